//! Keeping other edits away from a file or a folder, in this process or another.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use crate::cancel::CancelToken;
use crate::error::Result;

const PAUSE: Duration = Duration::from_millis(20);

/// Held until it is dropped or the process ends, and then nothing is left of it. It keeps no reader out.
///
/// Where the file system has no locks it is granted to all, so whoever replaces a file checks its stamp as well.
#[derive(Debug)]
pub(crate) struct Lock(Option<File>);

impl Lock {
    /// Polls, since a call that blocks could not be cancelled.
    pub(crate) fn wait_for(path: &Path, cancel: &CancelToken) -> Result<Self> {
        loop {
            if let Some(lock) = Self::try_on(path) {
                return Ok(lock);
            }
            cancel.check()?;
            std::thread::sleep(PAUSE);
        }
    }

    /// `None` while another holds it. The path is a real one.
    #[cfg(unix)]
    pub(crate) fn try_on(path: &Path) -> Option<Self> {
        use std::fs::{Metadata, TryLockError};
        use std::os::unix::fs::{FileExt, MetadataExt};

        let take = |writes| {
            let file = File::options().read(true).write(writes).open(path).map_err(TryLockError::Error)?;
            file.try_lock().map(|()| file)
        };
        // NFS locks only what is open for writing.
        let file = match take(false).or_else(|error| if is_held(&error) { Err(error) } else { take(true) }) {
            Ok(file) => file,
            Err(error) => return (!is_held(&error)).then_some(Self(None)),
        };
        let identity = |file: Metadata| (file.dev(), file.ino());
        let held = file.metadata().map(identity).ok();
        let lock = Self(Some(file));
        if path.is_dir() {
            return Some(lock);
        }
        // An index is replaced more than once while its folder is locked.
        let folder = File::open(super::target::folder_of(path));
        if folder.is_ok_and(|folder| folder.try_lock_shared().is_err_and(|error| is_held(&error))) {
            return None;
        }
        // The last holder may have replaced the file since we opened it.
        if path.metadata().is_ok_and(|there| Some(identity(there)) != held) {
            return None;
        }
        // On an SMB share the lock would keep out our own reads.
        let keeps_readers_out = File::open(path).and_then(|other| other.read_at(&mut [0], 0)).is_err();
        Some(if keeps_readers_out { Self(None) } else { lock })
    }

    /// A locked file can be neither read nor replaced here, so an empty one stands for it, which nobody else can open
    /// and which the system removes.
    #[cfg(windows)]
    pub(crate) fn try_on(path: &Path) -> Option<Self> {
        use std::os::windows::fs::OpenOptionsExt;

        const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
        const ERROR_SHARING_VIOLATION: i32 = 32;
        // An index may have its folder's name, so their tokens differ.
        let (folder, role) =
            if path.is_dir() { (path, "folder-lock") } else { (super::target::folder_of(path), "lock") };
        let token = super::temporary::companion(folder, path, role);
        let mut options = File::options();
        options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
        // Access is denied for a moment while the last holder's file is being removed.
        let again = |_| {
            std::thread::sleep(PAUSE);
            options.open(&token)
        };
        match options.open(&token).or_else(again) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => None,
            opened => Some(Self(opened.ok())),
        }
    }

    #[cfg(not(any(unix, windows)))]
    pub(crate) fn try_on(_: &Path) -> Option<Self> {
        Some(Self(None))
    }
}

impl Drop for Lock {
    /// Closing is not enough if the process has forked meanwhile.
    fn drop(&mut self) {
        if let Some(file) = &self.0 {
            let _ = file.unlock();
        }
    }
}

#[cfg(unix)]
fn is_held(error: &std::fs::TryLockError) -> bool {
    matches!(error, std::fs::TryLockError::WouldBlock)
}

//! A file in the making, and the ways in which each system lets it take the place of another.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

use super::target::folder_of;

pub(crate) const TEMPORARY_PREFIX: &str = ".djvukit-";

/// The one hidden name in `folder` that stands for `path` in this role. It is short however long the path's is.
#[cfg(feature = "edit")]
pub(crate) fn companion(folder: &Path, path: &Path, role: &str) -> std::path::PathBuf {
    let name = crate::source::fold_name(path.file_name().unwrap_or_default().as_encoded_bytes());
    folder.join(format!("{TEMPORARY_PREFIX}{:x}.{role}", twox_hash::XxHash3_128::oneshot(name.as_bytes()) as u64))
}

/// Calls `make` with an unused name beside `target`. The file goes when that name is dropped.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder_of(target), make).map(NamedTempFile::into_parts)
}

/// One that is to replace a file is private until it gets that file's permissions.
fn options(target: &Path) -> fs::OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if target.exists() { 0o600 } else { 0o666 });
    #[cfg(not(unix))]
    let _ = target;
    options.read(true).write(true);
    options
}

pub(super) fn create_named(target: &Path) -> io::Result<(File, TempPath)> {
    beside(target, |path| options(target).create_new(true).open(path))
}

/// A file without a name, of which nothing is left however the process ends.
#[cfg(target_os = "linux")]
pub(super) fn create_nameless(target: &Path) -> Option<File> {
    use std::os::unix::fs::OpenOptionsExt;
    options(target).custom_flags(rustix::fs::OFlags::TMPFILE.bits() as i32).open(folder_of(target)).ok()
}

#[cfg(not(target_os = "linux"))]
pub(super) fn create_nameless(_: &Path) -> Option<File> {
    None
}

/// Gives a nameless file a name that no file has.
#[cfg(target_os = "linux")]
pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let descriptor = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub(super) fn link_beside(file: &File, target: &Path) -> io::Result<TempPath> {
    beside(target, |path| link(file, path)).map(|((), path)| path)
}

/// Waits until the disk has the file, where the file system can tell.
pub(super) fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    // A Mac's shares refuse the full flush that `sync_all` asks for, and may grant the plain one.
    #[cfg(unix)]
    let synced = synced.or_else(|error| if is_refusal(&error) { Ok(rustix::fs::fsync(file)?) } else { Err(error) });
    synced.or_else(|error| if is_refusal(&error) { Ok(()) } else { Err(error) })
}

/// Whether the call is not offered here. Any other error may mean that bytes are lost.
fn is_refusal(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = [rustix::io::Errno::NOTSUP, rustix::io::Errno::NOTTY].map(rustix::io::Errno::raw_os_error);
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

pub(super) fn rename(mut new: TempPath, target: &Path) -> io::Result<()> {
    match fs::rename(&new, target) {
        Err(_) if cfg!(windows) && target.is_file() => rename_in_two_steps(&new, target),
        renamed => renamed,
    }?;
    new.disable_cleanup(true);
    Ok(())
}

/// Some of Windows' file systems cannot replace a file that is open, as by the document that is being saved over
/// itself. They can move it aside, and remove it once it is closed.
fn rename_in_two_steps(new: &Path, target: &Path) -> io::Result<()> {
    let ((), mut old) = beside(target, |aside| fs::rename(target, aside))
        .map_err(|error| io::Error::new(error.kind(), format!("it may be open in another program: {error}")))?;
    fs::rename(new, target).inspect_err(|_| {
        old.disable_cleanup(true);
        let _ = fs::rename(&old, target);
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_call_that_is_not_offered_counts_as_refused() {
        #[cfg(unix)]
        for (code, is_refused) in {
            use rustix::io::Errno;
            [(Errno::NOTSUP, true), (Errno::INVAL, true), (Errno::IO, false), (Errno::DQUOT, false)]
        } {
            assert_eq!(is_refusal(&code.into()), is_refused, "{code}");
        }
        assert!(!is_refusal(&ErrorKind::StorageFull.into()));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_refused_sync_is_no_failure() {
        let device = File::create("/dev/null").unwrap();
        assert!(device.sync_all().is_err() && sync(&device).is_ok());
    }

    #[test]
    fn two_steps_end_with_the_new_file_or_the_old_one() {
        let folder = tempfile::tempdir().unwrap();
        let [new, target] = ["new", "target"].map(|name| folder.path().join(name));
        let content = || (fs::read_to_string(&target).unwrap(), fs::read_dir(folder.path()).unwrap().count());
        fs::write(&target, "old").unwrap();
        assert!(rename_in_two_steps(&new, &target).is_err());
        assert_eq!(content(), ("old".into(), 1));
        fs::write(&new, "new").unwrap();
        rename_in_two_steps(&new, &target).unwrap();
        assert_eq!(content(), ("new".into(), 1));
    }
}

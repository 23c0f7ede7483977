//! What a file takes over from the one that it replaces.

use std::fs::File;
use std::path::Path;

/// Passes on the owner, the extended attributes and the permissions, each as far as the file system and our rights
/// allow. A memory card or a share may refuse all three, which must not cost the save.
#[cfg(unix)]
pub(super) fn inherit(file: &File, old_path: &Path) {
    use std::os::unix::fs::{MetadataExt, fchown};

    let Ok(old) = old_path.metadata() else { return };
    // Only root can give a file away, but a member can keep it in its group.
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    inherit_attributes(file, old_path);
    let _ = file.set_permissions(old.permissions());
}

#[cfg(not(unix))]
pub(super) fn inherit(_: &File, _: &Path) {}

#[cfg(unix)]
fn inherit_attributes(file: &File, old_path: &Path) {
    use xattr::FileExt;

    /// These vouch for the old bytes.
    const OF_THE_CONTENT: [&str; 3] = ["security.capability", "security.evm", "security.ima"];
    // Linux gives a new file its folder's access list, which the old one may not have had.
    let _ = file.remove_xattr("system.posix_acl_access");
    for name in xattr::list_deref(old_path).into_iter().flatten() {
        if !OF_THE_CONTENT.iter().any(|known| name == *known)
            && let Ok(Some(value)) = xattr::get_deref(old_path, &name)
        {
            let _ = file.set_xattr(&name, &value);
        }
    }
}

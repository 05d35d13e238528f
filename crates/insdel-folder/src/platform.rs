//! Names, permissions and owners, as far as the system has them.

use std::ffi::OsStr;
use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

/// The name in a sidecar of a `relative` path.
pub(crate) fn name_of(relative: &Path) -> Vec<u8> {
    relative.iter().map(OsStr::as_encoded_bytes).collect::<Vec<_>>().join(&b'/')
}

/// The path below `root` that `name` stands for. A part that this system would read as more than a
/// plain name, such as `C:` or `..\x`, is refused.
pub(crate) fn path_of(root: &Path, name: &[u8]) -> io::Result<PathBuf> {
    let mut path = root.to_owned();
    for part in name.split(|&byte| byte == b'/').filter(|_| !name.is_empty()) {
        let is_plain = |part: &&OsStr| Path::new(part).components().eq([Component::Normal(part)]);
        path.push(part_of(part).filter(is_plain).ok_or_else(|| {
            let name = String::from_utf8_lossy(name);
            io::Error::new(ErrorKind::InvalidFilename, format!("{name} is no name on this system"))
        })?);
    }
    Ok(path)
}

cfg_select! {
    unix => {
        use std::os::unix::ffi::OsStrExt;
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

        fn part_of(bytes: &[u8]) -> Option<&OsStr> {
            Some(OsStr::from_bytes(bytes))
        }

        pub(crate) fn mode_of(metadata: &Metadata) -> u32 {
            metadata.mode()
        }

        /// Gives `file` this `mode`, and the owner of `model`. Only root may give a file away, and a
        /// file system without permissions refuses both.
        pub(crate) fn set_access(file: &File, mode: u32, model: Option<&Metadata>) {
            let _ = fchown(file, None, model.map(MetadataExt::gid));
            let _ = file.set_permissions(std::fs::Permissions::from_mode(mode));
            let _ = fchown(file, model.map(MetadataExt::uid), None);
        }

        pub(crate) fn make_private(builder: &mut tempfile::Builder) {
            builder.permissions(std::fs::Permissions::from_mode(0o700));
        }

        pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
            std::os::unix::fs::DirBuilderExt::mode(&mut std::fs::DirBuilder::new(), 0o700).create(path)
        }
    }
    _ => {
        /// A colon would name a drive, or a hidden stream of another file.
        fn part_of(bytes: &[u8]) -> Option<&OsStr> {
            str::from_utf8(bytes).ok().filter(|part| !part.contains(':')).map(OsStr::new)
        }

        pub(crate) fn mode_of(metadata: &Metadata) -> u32 {
            let writable = if metadata.permissions().readonly() { 0 } else { 0o200 };
            writable | if metadata.is_dir() { 0o555 } else { 0o444 }
        }

        pub(crate) fn set_access(file: &File, mode: u32, _: Option<&Metadata>) {
            let _ = file.metadata().and_then(|metadata| {
                let mut permissions = metadata.permissions();
                permissions.set_readonly(mode & 0o200 == 0);
                file.set_permissions(permissions)
            });
        }

        pub(crate) fn make_private(_: &mut tempfile::Builder) {}

        pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
            std::fs::create_dir(path)
        }
    }
}

//! Whether two names or handles lead to one file.

use std::fs::{File, FileType, Metadata};
use std::io;

use same_file::Handle;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A regular file or a block device, which can be read again.
    Stored,
    #[cfg_attr(not(unix), allow(dead_code))]
    Pipe,
    /// Its two directions are apart, so it may be the input and the output.
    Socket,
    /// A terminal, a port or /dev/null, which holds nothing that one use could spoil for another.
    Device,
}

impl Kind {
    pub fn of(metadata: &Metadata) -> Self {
        if metadata.is_file() { Self::Stored } else { Self::of_special(metadata.file_type()) }
    }

    #[cfg(unix)]
    fn of_special(kind: FileType) -> Self {
        use std::os::unix::fs::FileTypeExt;
        match kind {
            _ if kind.is_block_device() => Self::Stored,
            _ if kind.is_fifo() => Self::Pipe,
            _ if kind.is_socket() => Self::Socket,
            _ => Self::Device,
        }
    }

    #[cfg(not(unix))]
    fn of_special(_: FileType) -> Self {
        Self::Device
    }
}

/// An open file, which is equal to every other handle of that file.
#[derive(PartialEq, Eq)]
pub struct Identity {
    pub kind: Kind,
    handle: Handle,
}

impl Identity {
    /// None for a [`Kind::Device`].
    pub fn of(file: &File) -> io::Result<Option<Self>> {
        // A console under Windows has no metadata.
        match file.metadata().map_or(Kind::Device, |metadata| Kind::of(&metadata)) {
            Kind::Device => Ok(None),
            kind => Ok(Some(Self { kind, handle: Handle::from_file(file.try_clone()?)? })),
        }
    }
}

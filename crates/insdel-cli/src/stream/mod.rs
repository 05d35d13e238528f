//! What `protect`, `damage`, `recover` and `demo` share.

mod counted;
mod settings;
mod summary;

use std::io::{self, Read};

use anyhow::{Context, Result};
use indicatif::ProgressBar;

pub use self::counted::Counted;
pub use self::settings::{Protection, UnitArg, rate};
pub use self::summary::{
    counted, describe_damage, describe_lost, describe_plan, describe_repairs, describe_survival,
};
use crate::files::Input;

/// The bytes read at one time.
pub const CHUNK_LEN: usize = 128 << 10;

/// Hands `each` the input as it arrives, and returns its length.
pub fn for_each_chunk(
    mut input: Input,
    bar: &ProgressBar,
    mut each: impl FnMut(&[u8]) -> Result<()>,
) -> Result<u64> {
    let (mut buffer, mut total) = (vec![0; CHUNK_LEN], 0);
    loop {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(total),
            Ok(len) => {
                each(&buffer[..len])?;
                total += len as u64;
                bar.set_position(total);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error).with_context(|| input.cannot_read()),
        }
    }
}

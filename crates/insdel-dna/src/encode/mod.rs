//! Files to strands.

mod encoder;
mod options;
mod order;
mod parity;
mod plan;
mod planner;
mod primers;
mod span;
mod trial;

use std::io::Cursor;

pub use self::encoder::{Encoder, Written};
pub use self::options::Options;
pub use self::plan::Plan;
use crate::Error;
use crate::progress::Progress;

/// The strands that hold one file.
#[derive(Clone, Debug)]
pub struct Pool {
    written: Written,
    /// The strands one after another, which all have one length.
    letters: String,
}

impl Pool {
    /// The strands to synthesise, primers included: the data and then the parity, with the headers
    /// spread among them. Neither their order nor their names matter to the decoder.
    pub fn strands(&self) -> impl ExactSizeIterator<Item = String> {
        let count = self.written.strands();
        let len = self.letters.len() / count;
        (0..count).map(move |number| self.letters[number * len..][..len].into())
    }

    /// How the pool is laid out, and what it will survive.
    pub fn plan(&self) -> &Plan {
        self.written.plan()
    }

    /// What tells it from others, and what it lacks.
    pub fn written(&self) -> &Written {
        &self.written
    }
}

/// Turns `file` into strands, on all cores. The same file and options give the same pool on every
/// machine. An [`Encoder`] also stores names, and takes files that do not fit in memory.
///
/// # Errors
///
/// If no pool of this size meets the options.
pub fn encode(file: &[u8], options: &Options) -> Result<Pool, Error> {
    Encoder::new(options).encode("", file, Progress::NONE)
}

impl Encoder {
    /// What [`write`](Self::write) makes of `file`, in memory.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn encode(&mut self, name: &str, file: &[u8], progress: Progress) -> Result<Pool, Error> {
        let mut letters = String::new();
        let keep = |_: &Written, strand: &str| {
            letters += strand;
            Ok(())
        };
        Ok(Pool { written: self.write(name, Cursor::new(file), keep, progress)?, letters })
    }
}

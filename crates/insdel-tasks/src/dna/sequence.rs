//! `dna sequence`: simulated reads of a pool.

use std::io;

use insdel_dna::{Sequencer, Strands};
use seq_files::Files;
use serde::{Deserialize, Serialize};

use crate::values::{apply, default_from_flags, number};
use crate::{Error, Progress, Result, damage};

/// The reads between two reports of progress.
const READS_A_STEP: usize = 256;

/// The channel. With no chance at all, each is 0.01.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The chance that a base is lost
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = number)]
    pub delete: Option<f64>,
    /// The chance that a base is gained
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = number)]
    pub insert: Option<f64>,
    /// The chance that a base is changed
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = number)]
    pub flip: Option<f64>,
    /// The mean number of reads for each strand that has not dropped out
    #[arg(long, value_name = "C", default_value_t = 5.0, allow_hyphen_values = true, value_parser = number)]
    pub coverage: f64,
    /// The share of strands that give no read
    #[arg(long, value_name = "D", default_value_t = 0.05, allow_hyphen_values = true, value_parser = number)]
    pub dropout: f64,
    /// The mean number of molecules for each strand [default: one for each read]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = number)]
    pub copies: Option<f64>,
    /// The errors for each base of a molecule, which all its reads share
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = number)]
    pub synthesis_error: Option<f64>,
    /// The chance that a molecule breaks at a base; pieces of under 20 bases are lost
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = number)]
    pub breaks: Option<f64>,
    /// Ends each read after at most so many bases
    #[arg(long, value_name = "N")]
    pub read_length: Option<usize>,
    /// Gives every strand the same number of molecules and of reads
    #[arg(long)]
    pub even: bool,
    /// The same seed gives the same reads
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
}
default_from_flags!(Options);

impl Options {
    /// The library's simulator.
    pub fn sequencer(&self) -> Result<Sequencer> {
        let mut sequencer = Sequencer::new()
            .with_coverage(self.coverage)?
            .with_dropout(self.dropout)?
            .with_even_coverage(self.even)
            .with_seed(self.seed);
        sequencer = apply(sequencer, self.copies, Sequencer::with_copies)?;
        sequencer = apply(sequencer, self.synthesis_error, Sequencer::with_synthesis_error)?;
        sequencer = apply(sequencer, self.breaks, Sequencer::with_breaks)?;
        sequencer = apply(sequencer, self.read_length, Sequencer::with_read_length)?;
        let chances = damage::chances([self.delete, self.insert, self.flip]);
        Ok(apply(sequencer, chances, |it, [delete, insert, flip]| {
            it.with_errors(delete, insert, flip)
        })?)
    }
}

/// A simulated run.
#[derive(Debug, Serialize)]
pub struct Sequenced {
    /// The strands of the pool.
    pub strands: usize,
    /// The reads of them.
    pub reads: usize,
    /// The channel, in words.
    pub channel: String,
}

/// The strands in `files`, which must be whole.
pub fn read_pool(files: &mut Files<'_>) -> Result<Strands> {
    let mut strands = Strands::new();
    while let Some(record) = files.next_strict()? {
        strands.push(record.sequence()).map_err(|it| Error::from(it).at_line(record.line()))?;
    }
    Ok(strands)
}

/// Hands `on_read` shuffled, damaged reads of `pool`, in both orientations.
pub fn run(
    pool: &Strands,
    options: &Options,
    mut on_read: impl FnMut(String) -> io::Result<()>,
    progress: Progress,
) -> Result<Sequenced> {
    let sequencer = options.sequencer()?;
    if pool.is_empty() {
        return Err(Error::Input("the pool holds no strands; give one that was encoded".into()));
    }
    let reads = sequencer.reads_of(pool)?;
    let count = reads.len();
    for (index, read) in reads.enumerate() {
        if index % READS_A_STEP == 0 {
            progress.report("sequencing", index, count)?;
        }
        on_read(read).map_err(Error::Write)?;
    }
    Ok(Sequenced { strands: pool.len(), reads: count, channel: sequencer.to_string() })
}

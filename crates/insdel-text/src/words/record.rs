//! One word as it was read.

use seq_files::Format;

use super::bases::Pairing;
use super::notation::Word;
use crate::error::Error;

/// The most ways to fill in the unknown symbols of a read that a guaranteed code tries. Each is one
/// more chance to take a read beyond the guarantee for another word.
pub const MAX_FILLINGS: usize = 64;

/// A symbol that the sequencer could not tell, such as N.
pub struct Unknown {
    pub position: usize,
    /// The two or more symbols that it may be.
    pub choices: Vec<u8>,
}

#[derive(Default)]
pub struct Record {
    pub format: Format,
    /// The header without its sign. Empty for a bare word.
    pub name: Vec<u8>,
    pub word: Word,
    /// The Phred scores, if the file has them.
    pub quality: Vec<u8>,
    /// Where the record starts.
    pub line: u64,
    /// The unknown symbols, up to the first that makes more than [`MAX_FILLINGS`].
    pub unknowns: Vec<Unknown>,
    /// What makes this read useless, though the file can be read on.
    pub fault: Option<Error>,
}

impl Record {
    /// Makes this a record with no symbols yet.
    pub fn start(&mut self, format: Format, line: u64, name: &[u8]) {
        (self.format, self.line) = (format, line);
        self.name.clear();
        self.name.extend_from_slice(name);
        self.word.clear();
        self.quality.clear();
        self.unknowns.clear();
        self.fault = None;
    }

    /// The number of ways to fill in the unknown symbols.
    pub fn fillings(&self) -> usize {
        self.unknowns.iter().map(|unknown| unknown.choices.len()).product()
    }

    pub fn has_header(&self) -> bool {
        self.format != Format::Lines
    }

    /// Whether a sequencer wrote it, which reads either strand.
    pub fn is_from_sequencer(&self) -> bool {
        matches!(self.format, Format::Fastq | Format::Sam | Format::Bam)
    }

    /// Makes this the other strand of `read`: backwards, with each symbol's complement.
    pub fn set_reverse_complement(&mut self, read: &Self, pairing: Pairing) {
        let complement = move |&symbol: &u8| if symbol < 4 { symbol ^ pairing.0 } else { symbol };
        self.start(read.format, read.line, &[]);
        self.quality.extend(read.quality.iter().rev());
        self.word.characters.extend(read.word.characters.iter().rev().map(complement));
        self.unknowns.extend(read.unknowns.iter().map(|unknown| Unknown {
            position: read.word.len() - 1 - unknown.position,
            choices: unknown.choices.iter().map(complement).collect(),
        }));
    }
}

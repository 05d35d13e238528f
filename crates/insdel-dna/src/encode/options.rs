//! What a pool must be like, and what it must survive.

use codes_core::{ParameterError, check};

use super::primers::Primers;
use crate::format::{Gc, Rules, STRAND_LENS, TAGS};
use crate::{Error, Sequencer, bases};

/// The settings of [`encode`](crate::encode). The decoder needs none of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(super) strand_len: usize,
    pub(super) primers: Primers,
    pub(super) error_rate: f64,
    pub(super) coverage: f64,
    pub(super) copies: Option<f64>,
    pub(super) synthesis_error: f64,
    pub(super) read_len: Option<usize>,
    pub(super) dropout: Option<f64>,
    pub(super) density: Option<f64>,
    pub(super) rules: Rules,
    /// With their reverse complements.
    pub(super) motifs: Vec<Vec<u8>>,
    pub(super) tag: Option<u8>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The most bytes in a file. Short strands hold less, since it has at most 4,096 blocks.
    pub const MAX_FILE_LEN: usize = u32::MAX as usize;
    /// The same with a tag. Such a pool has at most 2^24 strands.
    pub const MAX_TAGGED_LEN: usize = 1 << 30;
    /// The most motifs to avoid.
    pub const MAX_MOTIFS: usize = 256;

    /// Strands of 150 bases, with runs of at most 3 and 40 to 60% GC, for the channel of
    /// [`Sequencer::new`]: 3% errors, 5 reads a strand and 5% dropout.
    pub fn new() -> Self {
        Self {
            strand_len: 150,
            primers: Default::default(),
            error_rate: Sequencer::ERROR_RATE,
            coverage: Sequencer::COVERAGE,
            copies: None,
            synthesis_error: 0.0,
            read_len: None,
            dropout: None,
            density: None,
            rules: Rules::DEFAULT,
            motifs: Vec::new(),
            tag: None,
        }
    }

    /// Sets the bases of a strand, without its primers.
    ///
    /// # Errors
    ///
    /// Unless it is from 60 to 300.
    pub fn with_length(self, length: usize) -> Result<Self, Error> {
        check::size("length", length, STRAND_LENS)?;
        Ok(Self { strand_len: length, ..self })
    }

    /// Puts these bases before and after every strand, as they are to stand in it. The limit on
    /// runs then holds across the joints, and no strand holds a primer's inner 10 bases.
    ///
    /// # Errors
    ///
    /// Unless each is empty or has 8 to 100 letters, all A, C, G and T. Also if the 10 or 20 next
    /// to the strand are mostly a repeat, which a decoder cannot learn.
    pub fn with_primers(self, left: &str, right: &str) -> Result<Self, Error> {
        Ok(Self { primers: Primers::new(left, right)?, ..self })
    }

    /// Sets the edits to expect for each base of a read, of all three kinds together.
    ///
    /// # Errors
    ///
    /// Unless it is from 0 to 0.2. For noisier reads, give a density.
    pub fn with_error_rate(self, error_rate: f64) -> Result<Self, Error> {
        if !(0.0..=0.2).contains(&error_rate) {
            let rule = "give a share from 0 to 0.2, such as 0.03; for noisier reads give a density";
            return Err(ParameterError::invalid("error rate", error_rate, rule).into());
        }
        Ok(Self { error_rate, ..self })
    }

    /// Sets the mean number of reads for each strand that has not dropped out.
    ///
    /// # Errors
    ///
    /// As for [`Sequencer::with_coverage`].
    pub fn with_coverage(self, coverage: f64) -> Result<Self, Error> {
        Sequencer::new().with_coverage(coverage)?;
        Ok(Self { coverage, ..self })
    }

    /// Sets the mean number of molecules that the reads of a strand are copies of. The plan then also
    /// bears the strands that have none. Without this, every read is taken to be of its own molecule.
    ///
    /// # Errors
    ///
    /// As for [`Sequencer::with_copies`].
    pub fn with_copies(self, copies: f64) -> Result<Self, Error> {
        Sequencer::new().with_copies(copies)?;
        Ok(Self { copies: Some(copies), ..self })
    }

    /// Sets the edits to expect for each base of a molecule, which its reads have beside their own.
    ///
    /// # Errors
    ///
    /// As for [`Sequencer::with_synthesis_error`].
    pub fn with_synthesis_error(self, synthesis_error: f64) -> Result<Self, Error> {
        Sequencer::new().with_synthesis_error(synthesis_error)?;
        Ok(Self { synthesis_error, ..self })
    }

    /// Sets the bases of a read, or of each mate of a pair. No plan is made if that is less than
    /// [`Plan::mate_len`](crate::Plan::mate_len).
    ///
    /// # Errors
    ///
    /// If it is 0.
    pub fn with_read_length(self, length: usize) -> Result<Self, Error> {
        Sequencer::new().with_read_length(length)?;
        Ok(Self { read_len: Some(length), ..self })
    }

    /// Sets the share of strands that are lost before sequencing, however many copies the others have.
    ///
    /// # Errors
    ///
    /// Unless it is from 0 to 1.
    pub fn with_dropout(self, dropout: f64) -> Result<Self, Error> {
        check::probability("dropout", dropout)?;
        Ok(Self { dropout: Some(dropout), ..self })
    }

    /// Asks for at least `bits` of the file for each base, in place of a channel. The room that is
    /// left is split between the strand code and the parity. If a dropout is set, the parity gets what
    /// that takes, and the strand code the rest.
    ///
    /// # Errors
    ///
    /// Unless it is from 0.1 to 1.9.
    pub fn with_density(self, bits: f64) -> Result<Self, Error> {
        if !(0.1..=1.9).contains(&bits) {
            return Err(ParameterError::invalid(
                "density",
                bits,
                "give from 0.1 to 1.9 bits a base",
            )
            .into());
        }
        Ok(Self { density: Some(bits), ..self })
    }

    /// Sets the longest run of one base. 0 sets no limit.
    ///
    /// # Errors
    ///
    /// Unless it is 2, 3, 4 or 0: the decoder finds the constraints by trial, so there are few.
    pub fn with_max_run(self, max_run: usize) -> Result<Self, Error> {
        if !Rules::RUNS.contains(&max_run) {
            return Err(ParameterError::invalid(
                "max run",
                max_run,
                "give 2, 3, 4, or 0 for no limit",
            )
            .into());
        }
        Ok(Self { rules: Rules { max_run, ..self.rules }, ..self })
    }

    /// Keeps GC content from 40 to 60% in every `window` bases, and not only over the whole strand.
    /// 0 drops the rule altogether.
    ///
    /// # Errors
    ///
    /// Unless it is 20, 50 or 0.
    pub fn with_gc_window(self, window: usize) -> Result<Self, Error> {
        let gc = if window == 0 { Gc::Free } else { Gc::Window(window) };
        if !Rules::GCS.contains(&gc) {
            let rule =
                "give 20, 50, or 0 for no rule; without it the rule holds over the whole strand";
            return Err(ParameterError::invalid("GC window", window, rule).into());
        }
        Ok(Self { rules: Rules { gc, ..self.rules }, ..self })
    }

    /// Also keeps `motif` and its reverse complement out of every strand, and from forming across
    /// the joint with a primer. A primer itself may hold them.
    ///
    /// # Errors
    ///
    /// Unless it has 2 to 100 of the letters A, C, G and T, or beyond [`Self::MAX_MOTIFS`].
    pub fn with_avoided(mut self, motif: &str) -> Result<Self, Error> {
        let bases = bases::parse("motif", motif, 100)?;
        check::size("motif length", bases.len(), 2..=100)?;
        check::size("motifs", self.motifs.len() / 2 + 1, 1..=Self::MAX_MOTIFS)?;
        self.motifs.extend([bases::reverse_complement(&bases), bases]);
        Ok(self)
    }

    /// Writes version 1 of the format, which is about 6% denser, with this tag. It stores no name, and
    /// files with one tag cannot be told apart, so give each file of a tube another.
    ///
    /// # Errors
    ///
    /// If it is above 15.
    pub fn with_tag(self, tag: u8) -> Result<Self, Error> {
        check::size("tag", tag.into(), 0..=usize::from(TAGS - 1))?;
        Ok(Self { tag: Some(tag), ..self })
    }

    /// The channel to plan for. A joined pair counts as one read.
    pub(super) fn channel(&self) -> Result<Sequencer, Error> {
        let third = self.error_rate / 3.0;
        let channel = Sequencer::new()
            .with_errors(third, third, third)?
            .with_coverage(self.coverage)?
            .with_dropout(self.dropout.unwrap_or(Sequencer::DROPOUT))?
            .with_synthesis_error(self.synthesis_error)?;
        let channel = self.copies.into_iter().try_fold(channel, Sequencer::with_copies)?;
        self.single_read_len().into_iter().try_fold(channel, Sequencer::with_read_length)
    }

    /// The bases of a strand with its primers.
    pub(super) fn oligo_len(&self) -> usize {
        self.strand_len + self.primers.lens().iter().sum::<usize>()
    }

    /// The read length, unless it takes a pair to span an oligo.
    pub(super) fn single_read_len(&self) -> Option<usize> {
        self.read_len.filter(|&len| len >= self.oligo_len())
    }

    /// Whether `word` keeps the constraints that its code does not know, once it stands between the
    /// primers.
    pub(super) fn accepts(&self, word: &[u8]) -> bool {
        self.primers.keep_runs(word, self.rules.max_run)
            && !self.primers.anneal_to(word)
            && self.avoids_motifs(word)
    }

    fn avoids_motifs(&self, word: &[u8]) -> bool {
        if self.motifs.is_empty() {
            return true;
        }
        let (strand, [left, _]) = (self.primers.oligo(word), self.primers.lens());
        self.motifs.iter().all(|motif| {
            let start = left.saturating_sub(motif.len() - 1);
            let end = strand.len().min(left + word.len() + motif.len() - 1);
            !strand[start..end].windows(motif.len()).any(|window| window.iter().eq(motif))
        })
    }
}

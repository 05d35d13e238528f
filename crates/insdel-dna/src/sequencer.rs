//! A seeded stand-in for synthesis, storage and sequencing.

use std::fmt;
use std::ops::RangeInclusive;

use codes_channel::{Channel, Rng};
use codes_core::{ParameterError, check};

use crate::bases::{from_letter, letters, reverse_complement};
use crate::molecules::{Molecules, SYNTHESIS_PARTS, Template, rates};
use crate::strands::check_letters;
use crate::{Error, Strands};

/// The chances of 0, 1, 2, … reads or molecules of a strand: negative binomial with shape 4, which is
/// a Poisson count whose mean m varies by half from strand to strand.
///
/// ```text
/// p(0) = (4 / (4 + m))^4,    p(r + 1) = p(r) · (r + 4) / (r + 1) · m / (4 + m)
/// ```
pub(crate) fn read_count_chances(mean: f64) -> impl Iterator<Item = f64> {
    let root = 4.0 / (4.0 + mean);
    (0u32..).map(f64::from).scan(root * root * root * root, move |chance, reads| {
        let next = *chance * (reads + 4.0) / (reads + 1.0) * mean / (4.0 + mean);
        Some(std::mem::replace(chance, next))
    })
}

/// Turns strands into shuffled reads, in both orientations, with uneven coverage. Each read has
/// errors of its own, and shares those of its molecule with the other reads of that.
#[derive(Clone, Debug, PartialEq)]
pub struct Sequencer {
    errors: [f64; 3],
    coverage: f64,
    dropout: f64,
    copies: Option<f64>,
    synthesis_error: f64,
    breaks: f64,
    read_len: Option<usize>,
    even: bool,
    seed: u64,
}

impl Default for Sequencer {
    fn default() -> Self {
        Self::new()
    }
}

impl Sequencer {
    pub(crate) const ERROR_RATE: f64 = 0.03;
    pub(crate) const COVERAGE: f64 = 5.0;
    pub(crate) const DROPOUT: f64 = 0.05;
    /// The highest coverage.
    pub const MAX_COVERAGE: f64 = 10_000.0;
    /// The fewest and the most copies. With more, hardly two reads are of one molecule.
    const COPIES: RangeInclusive<f64> = 0.01..=10_000.0;
    /// About twice what the roughest synthesis, by photolithography, makes.
    const MAX_SYNTHESIS_ERROR: f64 = 0.2;
    /// The most reads of one run, and the most molecules. The order of the reads takes four bytes
    /// each, or twelve with synthesis errors or breaks.
    pub const MAX_READS: usize = 1 << 28;

    /// 1% each of deletions, insertions and substitutions, 5 reads a strand, 5% dropout and seed 0.
    pub fn new() -> Self {
        Self {
            errors: [Self::ERROR_RATE / 3.0; 3],
            coverage: Self::COVERAGE,
            dropout: Self::DROPOUT,
            copies: None,
            synthesis_error: 0.0,
            breaks: 0.0,
            read_len: None,
            even: false,
            seed: 0,
        }
    }

    /// Sets the chances, for each base, of the three kinds of error.
    ///
    /// # Errors
    ///
    /// If a chance, or their sum, lies outside [0, 1].
    pub fn with_errors(self, delete: f64, insert: f64, substitute: f64) -> Result<Self, Error> {
        Channel::new(delete, insert, substitute)?;
        Ok(Self { errors: [delete, insert, substitute], ..self })
    }

    /// Sets the mean number of reads for each strand that has not dropped out.
    ///
    /// # Errors
    ///
    /// Unless it is above 0 and at most [`Self::MAX_COVERAGE`].
    pub fn with_coverage(self, coverage: f64) -> Result<Self, Error> {
        if coverage > 0.0 && coverage <= Self::MAX_COVERAGE {
            return Ok(Self { coverage, ..self });
        }
        let rule = format!("give the reads a strand, above 0 and up to {}", Self::MAX_COVERAGE);
        Err(ParameterError::invalid("coverage", coverage, rule).into())
    }

    /// Sets the share of strands that give no read at any coverage.
    ///
    /// # Errors
    ///
    /// Unless it is from 0 to 1.
    pub fn with_dropout(self, dropout: f64) -> Result<Self, Error> {
        check::probability("dropout", dropout)?;
        Ok(Self { dropout, ..self })
    }

    /// Sets the mean number of molecules for each strand that has not dropped out. A strand gets reads
    /// in proportion to its molecules, and may have none. Without this, it has one for each read.
    ///
    /// # Errors
    ///
    /// Unless it is from 0.01 to 10,000.
    pub fn with_copies(self, copies: f64) -> Result<Self, Error> {
        if Self::COPIES.contains(&copies) {
            return Ok(Self { copies: Some(copies), ..self });
        }
        let (least, most) = Self::COPIES.into_inner();
        let rule =
            format!("give the molecules a strand, from {least} to {most}; for more, leave it out");
        Err(ParameterError::invalid("copies", copies, rule).into())
    }

    /// Sets the chance, for each base of a molecule, of an error that all its reads share. Of these,
    /// 60% are deletions, 35% substitutions and 5% insertions.
    ///
    /// # Errors
    ///
    /// Unless it is from 0 to 0.2.
    pub fn with_synthesis_error(self, synthesis_error: f64) -> Result<Self, Error> {
        if (0.0..=Self::MAX_SYNTHESIS_ERROR).contains(&synthesis_error) {
            return Ok(Self { synthesis_error, ..self });
        }
        let rule = format!("give a share from 0 to {}, such as 0.005", Self::MAX_SYNTHESIS_ERROR);
        Err(ParameterError::invalid("synthesis error", synthesis_error, rule).into())
    }

    /// Sets the chance, for each base, that it is lost and its molecule parts there. A read is then of
    /// one piece, and pieces of under 20 bases are lost.
    ///
    /// # Errors
    ///
    /// Unless it is from 0 to 1.
    pub fn with_breaks(self, breaks: f64) -> Result<Self, Error> {
        check::probability("breaks", breaks)?;
        Ok(Self { breaks, ..self })
    }

    /// Ends each read after at most so many bases. It starts at either end of its molecule or piece.
    ///
    /// # Errors
    ///
    /// If it is 0.
    pub fn with_read_length(self, length: usize) -> Result<Self, Error> {
        check::size("read length", length, 1..=usize::MAX)?;
        Ok(Self { read_len: Some(length), ..self })
    }

    /// Whether every strand gets the same number of molecules and of reads, as nearly as their means
    /// allow.
    #[must_use]
    pub fn with_even_coverage(self, even: bool) -> Self {
        Self { even, ..self }
    }

    /// The same seed gives the same reads.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(crate) fn coverage(&self) -> f64 {
        self.coverage
    }

    /// The mean number of molecules for each strand, if it was set.
    pub fn copies(&self) -> Option<f64> {
        self.copies
    }

    /// The chance, for each base, of a read's own error of any kind.
    pub fn error_rate(&self) -> f64 {
        self.errors.iter().sum()
    }

    /// The reads of `strands`, each made when it is asked for.
    ///
    /// # Errors
    ///
    /// If a strand has other letters than A, C, G and T, or beyond [`Self::MAX_READS`].
    pub fn reads<'a, S: AsRef<[u8]>>(
        &self,
        strands: &'a [S],
    ) -> Result<impl ExactSizeIterator<Item = String> + use<'a, S>, Error> {
        for (strand, number) in strands.iter().zip(1..) {
            check_letters(strand.as_ref(), number)?;
        }
        self.sample(strands.len(), |index| {
            strands[index].as_ref().iter().map(|&letter| from_letter(letter)).collect()
        })
    }

    /// The same for strands that were gathered one by one.
    ///
    /// # Errors
    ///
    /// Beyond [`Self::MAX_READS`].
    pub fn reads_of<'a>(
        &self,
        strands: &'a Strands,
    ) -> Result<impl ExactSizeIterator<Item = String> + use<'a>, Error> {
        self.sample(strands.len(), |index| strands.bases(index))
    }

    /// The reads of `count` strands, whose `bases` are asked for by their index.
    fn sample<F: Fn(usize) -> Vec<u8>>(
        &self,
        count: usize,
        bases: F,
    ) -> Result<impl ExactSizeIterator<Item = String> + use<F>, Error> {
        let expected = (count as f64 * self.coverage.max(1.0)) as usize;
        check::size("reads", expected, 0..=Self::MAX_READS)?;
        let molecules = self.molecules()?;
        let expected = (count as f64 * self.copies.unwrap_or(0.0)) as usize;
        check::size("molecules", expected, 0..=Self::MAX_READS)?;

        let (mut rng, mut order, mut templates) = (Rng::new(self.seed), Vec::new(), Vec::new());
        for index in 0..count as u32 {
            let (copies, mut reads) = self.counts(&mut rng);
            if let Some(molecules) = molecules.as_ref().filter(|_| reads > 0) {
                let all = molecules.templates(index, &bases(index as usize), copies);
                templates.extend(self.draw(all, reads, &mut rng));
                reads = templates.len() - order.len();
            }
            order.extend(std::iter::repeat_n(index, reads));
        }
        // The same draws put both in the same order.
        shuffle(&mut templates, &mut rng.clone());
        shuffle(&mut order, &mut rng);

        let [delete, insert, substitute] = self.errors;
        let mut link = Channel::new(delete, insert, substitute)?.link(rng.next_u64());
        let read_len = self.read_len.unwrap_or(usize::MAX);
        Ok(order.into_iter().enumerate().map(move |(place, index)| {
            let mut source = bases(index as usize);
            if let Some(molecules) = &molecules {
                source = molecules.bases(index, &source, templates[place]);
            }
            let read = link.transmit(source.as_slice(), 4);
            let read = if rng.below(2) == 0 { read } else { reverse_complement(&read) };
            letters(&read[..read.len().min(read_len)])
        }))
    }

    /// `None` if every molecule is just its strand.
    fn molecules(&self) -> Result<Option<Molecules>, Error> {
        let [delete, insert, substitute] = rates(self.synthesis_error, SYNTHESIS_PARTS);
        let synthesis = Channel::new(delete, insert, substitute)?;
        let molecules = Molecules { synthesis, breaks: self.breaks, seed: self.seed };
        Ok((self.synthesis_error > 0.0 || self.breaks > 0.0).then_some(molecules))
    }

    /// The molecules of a strand, and its reads.
    fn counts(&self, rng: &mut Rng) -> (usize, usize) {
        let (dropped, draw) = (rng.fraction() < self.dropout, rng.fraction());
        if dropped {
            return (0, 0);
        }
        let Some(copies) = self.copies else {
            let reads = self.count(self.coverage, draw);
            return (reads, reads);
        };
        // The strands differ in their molecules, and all molecules are equally likely to be read.
        let molecules = self.count(copies, draw);
        let mean = self.coverage * molecules as f64 / copies;
        (molecules, if self.even { self.count(mean, rng.fraction()) } else { poisson(mean, rng) })
    }

    /// The count with this `mean` that a uniform `draw` stands for.
    fn count(&self, mean: f64, mut draw: f64) -> usize {
        if self.even {
            return (mean + draw) as usize;
        }
        // The bound ends the walk if rounding keeps the chances from adding up to the draw.
        let chances = read_count_chances(mean).take(64 + 16 * mean as usize);
        chances
            .take_while(|chance| {
                draw -= chance;
                draw >= 0.0
            })
            .count()
    }

    /// What each of so many `reads` is of, unless nothing is left of the strand.
    fn draw(&self, mut templates: Vec<Template>, reads: usize, rng: &mut Rng) -> Vec<Template> {
        if self.even || self.copies.is_none() {
            shuffle(&mut templates, rng);
            return templates.into_iter().cycle().take(reads).collect();
        }
        (0..reads).filter_map(|_| templates.get(rng.position(templates.len())).copied()).collect()
    }
}

/// The Fisher-Yates shuffle.
fn shuffle<T>(items: &mut [T], rng: &mut Rng) {
    (1..items.len()).rev().for_each(|last| items.swap(last, rng.position(last + 1)));
}

/// A Poisson count: the arrivals within the time `mean`, with exponential waits between them.
fn poisson(mut mean: f64, rng: &mut Rng) -> usize {
    let arrival = || {
        mean += (1.0 - rng.fraction()).ln();
        (mean > 0.0).then_some(())
    };
    std::iter::from_fn(arrival).count()
}

impl fmt::Display for Sequencer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |share: f64| (share * 1e6).round() / 1e4;
        let mean = if self.even { "" } else { " on average" };
        write!(f, "{}% errors a base, ", percent(self.error_rate()))?;
        if self.synthesis_error > 0.0 {
            write!(f, "{}% more from synthesis, ", percent(self.synthesis_error))?;
        }
        if self.breaks > 0.0 {
            write!(f, "{}% breaks, ", percent(self.breaks))?;
        }
        write!(f, "{} reads", self.coverage)?;
        if let Some(len) = self.read_len {
            write!(f, " of up to {len} bases")?;
        }
        if let Some(copies) = self.copies {
            write!(f, " from {copies} molecule{}", if copies == 1.0 { "" } else { "s" })?;
        }
        write!(f, " a strand{mean} and {}% dropout", percent(self.dropout))
    }
}

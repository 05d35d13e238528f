//! A seeded stand-in for synthesis, storage and sequencing.

use std::fmt;

use codes_channel::{Channel, Rng};
use codes_core::{ParameterError, check};

use crate::bases::{from_letter, letters, reverse_complement};
use crate::strands::check_letters;
use crate::{Error, Strands};

/// The chances of 0, 1, 2, … reads of a strand: negative binomial with shape 4, which is a Poisson
/// count whose mean m varies by half from strand to strand.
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

/// Turns strands into shuffled reads, in both orientations, with independent errors and uneven
/// coverage.
#[derive(Clone, Debug, PartialEq)]
pub struct Sequencer {
    errors: [f64; 3],
    coverage: f64,
    dropout: f64,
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
    /// The most reads of one run. Their order takes four bytes each.
    pub const MAX_READS: usize = 1 << 28;

    /// 1% each of deletions, insertions and substitutions, 5 reads a strand, 5% dropout and seed 0.
    pub fn new() -> Self {
        let errors = [Self::ERROR_RATE / 3.0; 3];
        Self { errors, coverage: Self::COVERAGE, dropout: Self::DROPOUT, even: false, seed: 0 }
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

    /// Whether every strand gets the same number of reads, as nearly as the coverage allows.
    #[must_use]
    pub fn with_even_coverage(self, even: bool) -> Self {
        Self { even, ..self }
    }

    /// The same seed gives the same reads.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The chance, for each base, of an error of any kind.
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
        let (mut rng, mut order) = (Rng::new(self.seed), Vec::new());
        for number in 0..count as u32 {
            order.extend(std::iter::repeat_n(number, self.read_count(&mut rng)));
        }
        (1..order.len()).rev().for_each(|last| order.swap(last, rng.position(last + 1)));

        let [delete, insert, substitute] = self.errors;
        let mut link = Channel::new(delete, insert, substitute)?.link(rng.next_u64());
        Ok(order.into_iter().map(move |number| {
            let read = link.transmit(bases(number as usize).as_slice(), 4);
            letters(&if rng.below(2) == 0 { read } else { reverse_complement(&read) })
        }))
    }

    fn read_count(&self, rng: &mut Rng) -> usize {
        let (dropped, mut draw) = (rng.fraction() < self.dropout, rng.fraction());
        if dropped {
            return 0;
        }
        if self.even {
            return (self.coverage + draw) as usize;
        }
        // The bound ends the walk if rounding keeps the chances from adding up to the draw.
        let chances = read_count_chances(self.coverage).take(64 + 16 * self.coverage as usize);
        chances
            .take_while(|chance| {
                draw -= chance;
                draw >= 0.0
            })
            .count()
    }
}

impl fmt::Display for Sequencer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |share: f64| (share * 1e6).round() / 1e4;
        write!(
            f,
            "{}% errors a base, {} reads a strand{} and {}% dropout",
            percent(self.error_rate()),
            self.coverage,
            if self.even { "" } else { " on average" },
            percent(self.dropout)
        )
    }
}

//! How hard the decoder tries, and what it accepts.

use std::ops::Range;

use codes_core::{Error, ParameterError, check};

/// The width of pass 0. Each later pass is four times as wide.
const FIRST_WIDTH: usize = 16;
/// With the default odds it leaves 16. On nanopore reads at 1.8 bits a base, no slack refuses about
/// four times as many words, and spares few wrong ones.
const SLACK: f64 = 64.0;

/// The decoder's effort and the odds that it requires.
///
/// The decoder makes passes that keep 16, 64, 256, … prefixes, and stops at the first whose result
/// has the required odds. A failure costs time in proportion to the last width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    pub(crate) odds: f64,
    pub(crate) slack: f64,
    pub(crate) burst: Option<f64>,
    pub(crate) max_width: usize,
    pub(crate) only_pass: Option<usize>,
}

/// One run of the beam over the word.
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    /// The most prefixes kept.
    pub width: usize,
    /// A prefix is dropped once it is lighter than the heaviest by this power of two.
    pub depth: u64,
    /// The pass gives up once what it dropped outweighs what it kept by this factor.
    pub patience: f64,
    /// The chance for each symbol of an error in all reads, or 0 if none is reckoned with.
    pub shared_error: f64,
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}

impl Search {
    /// The widest pass.
    pub const MAX_WIDTH: usize = 16_384;

    /// Odds of 1,024 with a slack of 64, and widths up to 1,024.
    pub const fn new() -> Self {
        Self { odds: 1024.0, slack: SLACK, burst: None, max_width: 1024, only_pass: None }
    }

    /// A result needs at least these odds, if its reads are taken to err independently.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `odds` lies from 0 to 10^30.
    pub fn with_odds(self, odds: f64) -> Result<Self, Error> {
        if !(0.0..=1e30).contains(&odds) {
            return Err(ParameterError::invalid("odds", odds, "they lie from 0 to 1e30").into());
        }
        Ok(Self { odds, ..self })
    }

    /// Once the errors that several reads may share are allowed for, a result's odds may be so many
    /// times lower than the required ones.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `factor` lies from 1 to 10^30.
    pub fn with_slack(self, factor: f64) -> Result<Self, Error> {
        if !(1.0..=1e30).contains(&factor) {
            return Err(ParameterError::invalid("slack", factor, "it lies from 1 to 1e30").into());
        }
        Ok(Self { slack: factor, ..self })
    }

    /// The last pass keeps `width` prefixes.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `width` lies from 16 to [`Self::MAX_WIDTH`].
    pub fn with_max_width(self, width: usize) -> Result<Self, Error> {
        check::size("width", width, FIRST_WIDTH..=Self::MAX_WIDTH)?;
        Ok(Self { max_width: width, ..self })
    }

    /// The decoder expects errors in bursts: one follows another with this `chance`. Nanopore reads
    /// have about 0.25. At 0 errors are independent, and a pass is faster. That is the default of a
    /// [`Decoder`](crate::Decoder).
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `chance` lies from 0 to 0.8.
    pub fn with_bursts(self, chance: f64) -> Result<Self, Error> {
        if !(0.0..=0.8).contains(&chance) {
            return Err(ParameterError::invalid("burst", chance, "it lies from 0 to 0.8").into());
        }
        Ok(Self { burst: Some(chance), ..self })
    }

    /// Each pass as a search of its own, the narrowest first. A caller who has several guesses,
    /// such as the two orientations of a strand, can so try them all before widening any.
    pub fn passes(self) -> impl Iterator<Item = Self> {
        self.indices().map(move |index| self.only(index))
    }

    pub(crate) fn only(self, index: usize) -> Self {
        Self { only_pass: Some(index), ..self }
    }

    pub(crate) fn indices(&self) -> Range<usize> {
        let last = (0..).take_while(|index| FIRST_WIDTH << (2 * index) < self.max_width).count();
        self.only_pass.map_or(0..last + 1, |index| index..index + 1)
    }

    pub(crate) fn pass(&self, index: usize, reads: usize) -> Pass {
        let width = (FIRST_WIDTH << (2 * index)).min(self.max_width);
        Pass {
            width,
            // An error of synthesis stands in every read, and is charged once for each. The cap
            // keeps weights within the range of an `f64`.
            depth: (8 + index * (4 + 3 * reads)).min(400) as u64,
            patience: if width == self.max_width { 65_536.0 } else { 256.0 },
            shared_error: 0.0,
        }
    }
}

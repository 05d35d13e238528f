//! The two constraints on periods, and the test for them.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use codes_core::{BitSlice, Error, Symbols, check};

use crate::replace::{MAX_SPAN, Pattern, Stored, first_flaw};

/// Periods that no window of a word may have. A window has the period p if each of its symbols
/// equals the one p places on, as far as the window reaches.
///
/// ```
/// use constrained::{PeriodConstraint, parse_bits};
///
/// let word = parse_bits("100010101011001")?;
/// let found = PeriodConstraint::below(4, 8)?.first_violation(&word).unwrap();
/// assert_eq!((found.start(), found.period()), (3, 2));
/// assert_eq!(PeriodConstraint::single(3, 8)?.first_violation(&word), None);
/// # Ok::<(), constrained::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PeriodConstraint {
    window: usize,
    periods: RangeInclusive<usize>,
    patterns: Vec<Pattern>,
}

/// A window that breaks a [`PeriodConstraint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PeriodicWindow {
    start: usize,
    period: usize,
}

impl PeriodicWindow {
    /// The position of its first symbol, counting from 0.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The smallest forbidden period that it has.
    pub fn period(&self) -> usize {
        self.period
    }
}

impl PeriodConstraint {
    /// The longest window.
    pub const MAX_WINDOW: usize = MAX_SPAN;

    /// No window of `window` symbols has the period `p`: period avoidance, Definition 2 of
    /// Kobovich et al.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless 1 ≤ `p` < `window` ≤ [`Self::MAX_WINDOW`].
    pub fn single(p: usize, window: usize) -> Result<Self, Error> {
        check::size("p", p, 1..=MAX_SPAN - 1)?;
        check_window(window, p + 1, p)?;
        Ok(Self { window, periods: p..=p, patterns: [Pattern::periodic(window, p)].into() })
    }

    /// No window of `window` symbols has a period below `p`: least-period avoidance, Definition 3.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless 2 ≤ `p` ≤ `window` ≤ [`Self::MAX_WINDOW`].
    pub fn below(p: usize, window: usize) -> Result<Self, Error> {
        check::size("p", p, 2..=MAX_SPAN)?;
        check_window(window, p, p)?;
        // Every smaller period has a multiple among these.
        let patterns = (p.div_ceil(2)..p).map(|period| Pattern::periodic(window, period));
        Ok(Self { window, periods: 1..=p - 1, patterns: patterns.collect() })
    }

    /// The length of the windows.
    pub fn window(&self) -> usize {
        self.window
    }

    /// The forbidden periods.
    pub fn periods(&self) -> RangeInclusive<usize> {
        self.periods.clone()
    }

    /// The first window of `word` that has a forbidden period.
    pub fn first_violation(&self, word: &BitSlice) -> Option<PeriodicWindow> {
        self.search(word)
    }

    /// The same for one symbol to a byte.
    pub fn first_violation_qary(&self, word: &[u8]) -> Option<PeriodicWindow> {
        self.search(word)
    }

    pub(super) fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    fn search<S: Stored + ?Sized>(&self, word: &S) -> Option<PeriodicWindow> {
        let start = first_flaw(word, &self.patterns)?.start;
        let window = word.part(start..start + self.window);
        let period = self.periods().find(|&period| has_period(window, period))?;
        Some(PeriodicWindow { start, period })
    }
}

fn check_window(window: usize, least: usize, p: usize) -> Result<(), Error> {
    Ok(check::size("window", window, least..=MAX_SPAN)
        .map_err(|error| error.given(format_args!("p = {p}")))?)
}

/// For a `period` up to the length of `word`.
pub(super) fn has_period<S: Symbols + ?Sized>(word: &S, period: usize) -> bool {
    let len = word.symbol_count();
    word.common_prefix(word.part(period..len)) == len - period
}

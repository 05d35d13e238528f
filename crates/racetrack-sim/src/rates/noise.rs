//! The chances of errors.

use codes_core::{Error, check};

/// Where shifts can happen. Flips can happen anywhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShiftsIn {
    /// At every stored bit.
    #[default]
    Anywhere,
    /// Never inside a delimiter. The paper's figures hold under this assumption.
    Codeword,
}

/// Errors that strike each stored bit independently.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    p_shift: f64,
    p_flip: f64,
    shifts_in: ShiftsIn,
}

impl Noise {
    /// A bit is skipped with chance `p_shift / 2`, read twice with the same chance, and flipped
    /// with chance `p_flip`.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if either lies outside [0, 1].
    pub fn new(p_shift: f64, p_flip: f64) -> Result<Self, Error> {
        check::probability("p_shift", p_shift)?;
        check::probability("p_flip", p_flip)?;
        Ok(Self { p_shift: p_shift.abs(), p_flip: p_flip.abs(), shifts_in: ShiftsIn::Anywhere })
    }

    /// The same chances, with shifts only in `shifts_in`.
    #[must_use]
    pub fn with_shifts_in(self, shifts_in: ShiftsIn) -> Self {
        Self { shifts_in, ..self }
    }

    /// The chance of a shift at a bit.
    pub fn p_shift(&self) -> f64 {
        self.p_shift
    }

    /// The chance of a flip at a bit.
    pub fn p_flip(&self) -> f64 {
        self.p_flip
    }

    /// Where shifts can happen.
    pub fn shifts_in(&self) -> ShiftsIn {
        self.shifts_in
    }
}

//! Words in which no window has a short period.

mod constraint;
mod record;
mod segments;

use codes_core::{BitSlice, Error};

pub use self::constraint::{PeriodConstraint, PeriodicWindow};
pub use self::segments::Segmentation;
use self::segments::{MAX_P, Segments, Task};
use crate::shape::{MAX_LEN, constrained_code, one_longer};

/// Encodes bits so that no window has a period below p, for one redundant bit.
///
/// This is Construction 2 of Kobovich et al. For messages of m bits the window is the least ℓ > p
/// with 2^(ℓ−p−1) + ℓ − 2 ≥ m, about log2 m + p + 1. A window with several short periods is
/// recorded by the smallest. [`with_window`](Self::with_window) gives shorter windows for more
/// redundancy.
///
/// The time is that of one search, which grows with m·p, and a little more for each window that is
/// replaced. Random messages need at most one replacement on average, and periodic ones about m/ℓ.
/// No bound on the worst case is known, except that it ends.
///
/// ```
/// use constrained::{Code, LeastPeriodAvoiding, Segmentation};
///
/// let code = LeastPeriodAvoiding::for_message_len(1000, 4)?;
/// assert_eq!((code.window(), code.codeword_len()), (15, 1001));
///
/// let code = code.with_window(12)?;
/// assert_eq!((code.segmentation(), code.codeword_len()), (Segmentation::Guarded, 1022));
/// # Ok::<(), constrained::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LeastPeriodAvoiding {
    inner: Segments,
}

impl LeastPeriodAvoiding {
    /// The code with codewords of `n` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `n` is from 2 to [`Self::MAX_LEN`] and `p` from 2 to
    /// [`Self::MAX_P`].
    pub fn new(n: usize, p: usize) -> Result<Self, Error> {
        Task::new(n, p, 2)?.whole().map(|inner| Self { inner })
    }

    /// The code for messages of `m` bits.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`] with n = m + 1.
    pub fn for_message_len(m: usize, p: usize) -> Result<Self, Error> {
        Self::new(one_longer(m)?, p)
    }
}

/// [`LeastPeriodAvoiding`] over q symbols, one to a byte. The window is the least ℓ > p with
/// q^(ℓ−p−1) + ℓ − 2 ≥ m.
#[derive(Clone, Debug)]
pub struct LeastPeriodAvoidingQary {
    inner: Segments,
}

impl LeastPeriodAvoidingQary {
    /// The code with codewords of `n` symbols.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `n` is from 2 to [`Self::MAX_LEN`], `p` from 2 to
    /// [`Self::MAX_P`] and `q` from 2 to 256.
    pub fn new(n: usize, p: usize, q: u64) -> Result<Self, Error> {
        Task::new(n, p, q)?.whole().map(|inner| Self { inner })
    }

    /// The code for messages of `m` symbols.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`] with n = m + 1.
    pub fn for_message_len(m: usize, p: usize, q: u64) -> Result<Self, Error> {
        Self::new(one_longer(m)?, p, q)
    }
}

macro_rules! period_code {
    ($name:ident, $symbols:ty) => {
        impl $name {
            /// The longest codeword.
            pub const MAX_LEN: usize = MAX_LEN;
            /// The largest p.
            pub const MAX_P: usize = MAX_P;

            /// The code for the same messages and this window, by the [`Segmentation`] with the
            /// least redundancy. A window below the default makes codewords longer.
            ///
            /// # Errors
            ///
            /// [`Error::Parameter`] if no segmentation reaches so short a window, if it exceeds
            /// [`PeriodConstraint::MAX_WINDOW`], or if codewords would exceed [`Self::MAX_LEN`].
            pub fn with_window(self, window: usize) -> Result<Self, Error> {
                self.inner.task.cheapest(window).map(|inner| Self { inner })
            }

            /// The code for the same messages and the same window, by this segmentation.
            ///
            /// # Errors
            ///
            /// [`Error::Parameter`] if the window is too short for it, or if codewords would
            /// exceed [`Self::MAX_LEN`].
            pub fn with_segmentation(self, segmentation: Segmentation) -> Result<Self, Error> {
                self.inner.task.segmented(self.window(), segmentation).map(|inner| Self { inner })
            }

            /// The length of the windows that have no short period.
            pub fn window(&self) -> usize {
                self.inner.constraint.window()
            }

            /// How messages are cut up.
            pub fn segmentation(&self) -> Segmentation {
                self.inner.segmentation
            }

            /// The constraint that every codeword meets.
            pub fn constraint(&self) -> &PeriodConstraint {
                &self.inner.constraint
            }
        }

        constrained_code!($name, $symbols);
    };
}

period_code!(LeastPeriodAvoiding, BitSlice);
period_code!(LeastPeriodAvoidingQary, [u8]);

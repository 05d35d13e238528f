//! The synchronization vector (Section I), which cuts a word into blocks.

use codes_core::{BitSlice, BitVec, Error, Symbols};

use super::fields::unpack;
use super::shape::marker_len;
use crate::limits;

/// The synchronization vector of Sima and Bruck: where `word` has a pattern for `k` deletions.
///
/// A *marker* is ⌈log2 k⌉ + 5 ones in a row. Bit i of the result is set if a marker starts at i,
/// at least 3k − 1 bits come before it, and no marker starts at any of those 3k − 1.
///
/// ```
/// use kdeletion::{format_bits, parse_bits, synchronization_vector};
///
/// let vector = synchronization_vector(&parse_bits("00111111011111")?, 1)?;
/// assert_eq!(format_bits(&vector), "00100000010000");
/// # Ok::<(), kdeletion::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Parameter`] if `k` is not between 1 and [`SimaBruck::MAX_K`](crate::SimaBruck::MAX_K).
pub fn synchronization_vector(word: &BitSlice, k: usize) -> Result<BitVec, Error> {
    limits::check_k(k)?;
    let mut vector = BitSlice::zeros(word.len());
    positions(&unpack(word), k).into_iter().for_each(|position| vector.set(position, true));
    Ok(vector)
}

/// The positions of the vector's ones, counted from 0.
pub(super) fn positions(word: &[bool], k: usize) -> Vec<usize> {
    let detector = Detector::new(k);
    let mut state = detector.start();
    let mut found = Vec::new();
    for (position, &bit) in word.iter().enumerate() {
        let completes;
        (state, completes) = detector.step(state, bit);
        if completes {
            found.push(detector.marker_start(position));
        }
    }
    found
}

/// A finite automaton that finds the patterns as their last bit goes by.
///
/// A state is below 128. It holds the length of the current run of ones, and for how many bits
/// from the start of that run a marker would come too early to count.
#[derive(Clone, Copy)]
pub(super) struct Detector {
    marker_len: u32,
    lead_len: u32,
}

const RUN_STATES: u32 = 8;

impl Detector {
    pub(super) fn new(k: usize) -> Self {
        Self { marker_len: marker_len(k) as u32, lead_len: 3 * k as u32 - 1 }
    }

    pub(super) fn start(self) -> u32 {
        self.lead_len * RUN_STATES
    }

    /// The next state, and whether `bit` completes a pattern.
    #[inline]
    pub(super) fn step(self, state: u32, bit: bool) -> (u32, bool) {
        let (wait, run) = (state / RUN_STATES, state % RUN_STATES);
        match (bit, self.marker_len - run) {
            (true, 0) => (state, false),
            (true, 1) => (self.marker_len, wait == 0),
            (true, _) => (state + 1, false),
            (false, 0) => (self.lead_len.saturating_sub(run) * RUN_STATES, false),
            (false, _) => (wait.saturating_sub(run + 1) * RUN_STATES, false),
        }
    }

    /// The vector's one for a pattern whose last bit is at `end`.
    pub(super) fn marker_start(self, end: usize) -> usize {
        end + 1 - self.marker_len as usize
    }
}

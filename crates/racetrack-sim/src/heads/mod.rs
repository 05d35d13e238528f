//! One track under several heads.

mod search;

use codes_core::{BitSlice, BitVec, Code, Error, ParameterError, Symbols, WordError, check};
use constrained::LeastPeriodAvoiding;

use self::search::Search;

/// A bad shift of the track, which all heads meet at once.
///
/// A *position* of the track is named by the bit under the first head, from 0 at the codeword's start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slip {
    /// The track shifts too far: a burst of deletions.
    Skip {
        /// The first position that is passed unread.
        at: usize,
        /// How many are.
        len: usize,
    },
    /// The track sticks: a burst of sticky insertions.
    Repeat {
        /// The position that is read again.
        at: usize,
        /// How many more times.
        len: usize,
    },
}

/// A track with one word, read by several heads at equal distances. With one redundant bit, h heads
/// repair h − 1 [`Slip`]s, in any mix and at any places.
///
/// The heads meet a slip at different bits, and the word has no stretch with a short period in which
/// the slip could hide. The cells on either side, over which the heads come and go, hold a fixed
/// *guard*. A read takes a fixed number of steps, and the reader is told nothing of the slips.
///
/// ```
/// use racetrack_sim::{Heads, Slip, bits_from_bytes};
///
/// let message = bits_from_bytes(&[0; 125]);
/// let heads = Heads::new(1000, 2, 3)?;
/// assert_eq!((heads.code_len(), heads.spacing()), (1001, 45));
///
/// let track = heads.write(&message)?;
/// let readings = heads.read(&track, &[Slip::Skip { at: 500, len: 3 }])?;
/// assert_eq!(heads.decode(&readings)?, message);
/// # Ok::<(), racetrack_sim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Heads {
    code: LeastPeriodAvoiding,
    count: usize,
    burst: usize,
}

impl Heads {
    /// The most heads. The time of a refusal grows exponentially with their number.
    pub const MAX_HEADS: usize = 4;
    /// The most bits that all slips together may span: (heads − 1) · burst.
    pub const MAX_DRIFT: usize = 8;
    /// The longest message.
    pub const MAX_DATA_BITS: usize = 1 << 14;

    /// `heads` heads for messages of `data_bits` bits, and slips of up to `burst` bits each.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `heads` is from 2 to 4, the drift (heads − 1) · `burst` from 1
    /// to 8, and `data_bits` above twice the drift and at most 16,384.
    pub fn new(data_bits: usize, heads: usize, burst: usize) -> Result<Self, Error> {
        check::size("heads", heads, 2..=Self::MAX_HEADS)?;
        check::size("burst", burst, 1..=Self::MAX_DRIFT / (heads - 1))
            .map_err(|error| error.given(format_args!("heads = {heads}")))?;
        // Two explanations of one read differ in the track's position by less than this.
        let period = 2 * (heads - 1) * burst + 1;
        // A shorter codeword would hold no whole window.
        check::size("data_bits", data_bits, period..=Self::MAX_DATA_BITS)
            .map_err(|error| error.given(format_args!("heads = {heads} and burst = {burst}")))?;
        let code = LeastPeriodAvoiding::for_message_len(data_bits, period)?;
        Ok(Self { code, count: heads, burst })
    }

    /// The number of heads.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The longest slip that is repaired.
    pub fn burst(&self) -> usize {
        self.burst
    }

    /// The bits of a message.
    pub fn data_bits(&self) -> usize {
        self.code.message_len()
    }

    /// The bits of a codeword: one more.
    pub fn code_len(&self) -> usize {
        self.code.codeword_len()
    }

    /// The cells from one head to the next.
    pub fn spacing(&self) -> usize {
        // Let ℓ be the window, and suppose that two tracks explain one read. Together they have at
        // most 2(h − 1) slips; group those that are fewer than ℓ steps apart. Between groups the two
        // agree on the position. If not, the last head would see ℓ cells at an offset, which another
        // head saw at none, and those would have a short period. So each group but the last has two
        // slips or more, and at this spacing a group of c slips meets one cell at ⌈c/2⌉ heads at
        // most. For each cell that leaves a head that saw it alike on both tracks, so they are equal.
        2 * self.code.window() + 3 * self.burst
    }

    /// The cells of a track: the codeword and the guards.
    pub fn track_len(&self) -> usize {
        self.positions() + self.span()
    }

    /// The cells of both guards.
    pub fn guard_len(&self) -> usize {
        self.track_len() - self.code_len()
    }

    /// The steps of a read. They take the last head over the codeword even if the track sticks.
    pub fn steps(&self) -> usize {
        self.code_len() + self.span() + self.drift()
    }

    /// The positions at which all heads are over the track.
    pub fn positions(&self) -> usize {
        self.steps() + self.drift()
    }

    /// The cells from the last head to the first, and so those before the codeword.
    fn span(&self) -> usize {
        (self.count - 1) * self.spacing()
    }

    fn drift(&self) -> usize {
        (self.count - 1) * self.burst
    }

    /// The bit of the guard in `cell`, or `None` within the codeword. A guard has a one next to the
    /// codeword, and then at the least period that the code allows. So it lengthens a stretch of the
    /// codeword that has a shorter period by one period at most.
    fn guard(&self, cell: usize) -> Option<bool> {
        let before = self.span().checked_sub(cell + 1);
        let distance = before.or(cell.checked_sub(self.span() + self.code_len()))?;
        Some(distance.is_multiple_of(2 * self.drift() + 1))
    }

    /// The cells under the heads at `position`, the first head's first.
    fn under_heads(&self, position: usize) -> impl Iterator<Item = usize> + use<> {
        let spacing = self.spacing();
        (0..self.count).rev().map(move |ahead| position + ahead * spacing)
    }

    /// The track that stores `message`.
    ///
    /// # Errors
    ///
    /// [`Error::Message`] unless it has [`data_bits`](Self::data_bits) bits.
    pub fn write(&self, message: &BitSlice) -> Result<BitVec, Error> {
        let cells = 0..self.track_len();
        let mut track: BitVec = cells.map(|cell| self.guard(cell) == Some(true)).collect();
        self.code.encode_into(message, &mut track[self.span()..][..self.code_len()])?;
        Ok(track)
    }

    /// What the heads sense of `track` under `slips`: a byte for each step, whose lowest bit is the
    /// first head's. A skipped position is not repeated, and cells beyond the track read as zeros.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if the track has another length than [`track_len`](Self::track_len), or
    /// a slip starts beyond the [`positions`](Self::positions).
    pub fn read(&self, track: &BitSlice, slips: &[Slip]) -> Result<Vec<u8>, Error> {
        check::size("track length", track.len(), self.track_len()..=self.track_len())?;
        let mut visits = vec![1usize; self.positions()];
        for &slip in slips {
            let (Slip::Skip { at, len } | Slip::Repeat { at, len }) = slip;
            check::size("slip position", at, 0..=self.positions() - 1)?;
            match slip {
                Slip::Skip { .. } => visits[at..].iter_mut().take(len).for_each(|count| *count = 0),
                _ if visits[at] == 0 => {}
                Slip::Repeat { .. } => visits[at] = visits[at].saturating_add(len),
            }
        }
        let mut cells = vec![0; track.len()];
        track.copy_to_bytes(&mut cells);
        let sensed = |position| {
            self.under_heads(position).zip(0..).map(|(cell, head)| cells[cell] << head).sum()
        };
        let mut readings = Vec::with_capacity(self.steps());
        for (position, count) in visits.into_iter().enumerate() {
            let count = count.min(self.steps() - readings.len());
            readings.extend(std::iter::repeat_n::<u8>(sensed(position), count));
        }
        readings.resize(self.steps(), 0);
        Ok(readings)
    }

    /// The message behind the `readings` of one [`read`](Self::read). Beyond the guarantee it is a
    /// message whose track gives exactly these readings within the guarantee.
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] if there is no such message, and [`Error::Parameter`] unless there
    /// is a reading for each step, with a bit for each head.
    pub fn decode(&self, readings: &[u8]) -> Result<BitVec, Error> {
        check::size("readings", readings.len(), self.steps()..=self.steps())?;
        if let Some(step) = readings.first_outside(1 << self.count) {
            let rule = format!("step {step} has a bit beyond the {} heads", self.count);
            return Err(ParameterError::invalid("reading", readings[step], rule).into());
        }
        let reason = "no slips that these heads repair give their readings";
        Search::new(self, readings).run().ok_or(WordError::Unexplained { reason }.into())
    }
}

//! VT codes whose short runs tell where the error was.

use alloc::vec::Vec;
use core::ops::Range;

use codes_core::bits::Buffer;
use codes_core::{
    BitSlice, BitVec, Error, ErrorClass, ErrorModel, MessageError, ParameterError, Repair,
    SyndromeCode, WordError, bits, check,
};
use constrained::PeriodConstraint;
use vt_family::Vt;

use crate::rows::Rows;
use crate::shape::{MAX_LEN, check_len};
use crate::word::Word;

const RULE: &str = "a run of equal bits is too long";

/// The run-length-limited VT code (Definition 3): it repairs one insertion or deletion in a word
/// with short runs, and so places the error to within one run.
///
/// The syndrome is the moment Σ i·xᵢ modulo n + 1; a word with a longer run has none. The position
/// of a [`Repair`] is the start of the run that lost or gained the bit. `RunLimited` in the crate
/// `constrained` gives any message short runs.
#[derive(Clone, Debug)]
pub struct RunLimitedVt {
    vt: Vt,
    runs: PeriodConstraint,
}

impl RunLimitedVt {
    /// The longest word.
    pub const MAX_LEN: usize = MAX_LEN;
    /// The largest limit on runs.
    pub const MAX_RUN: usize = PeriodConstraint::MAX_WINDOW - 1;

    /// The code for words of `n` bits with runs of at most `max_run`.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `n` is from 3 to [`Self::MAX_LEN`] and `max_run` from 1 to
    /// [`Self::MAX_RUN`].
    pub fn new(n: usize, max_run: usize) -> Result<Self, Error> {
        check::size("n", n, 3..=MAX_LEN)?;
        check::size("max_run", max_run, 1..=Self::MAX_RUN)?;
        Ok(Self { vt: Vt::new(n)?, runs: PeriodConstraint::single(1, max_run + 1)? })
    }

    /// The longest run that a word may have.
    pub fn max_run(&self) -> usize {
        self.runs.window() - 1
    }

    fn long_run(&self, word: &BitSlice) -> Option<usize> {
        self.runs.first_violation(word).map(|run| run.start())
    }
}

impl SyndromeCode for RunLimitedVt {
    type Word = BitSlice;
    type Syndrome = u64;

    fn word_len(&self) -> usize {
        self.vt.word_len()
    }

    fn word_alphabet(&self) -> u64 {
        2
    }

    fn restores(&self) -> ErrorModel {
        ErrorClass::Indels(1).into()
    }

    fn syndrome(&self, word: &BitSlice) -> Result<u64, Error> {
        let syndrome = self.vt.syndrome(word)?;
        self.long_run(word).map_or(Ok(syndrome), |position| {
            Err(MessageError::Constraint { position, rule: RULE }.into())
        })
    }

    fn restore_into(
        &self,
        received: &BitSlice,
        syndrome: &u64,
        out: &mut BitSlice,
    ) -> Result<Repair, Error> {
        let repair = self.vt.restore_into(received, syndrome, out)?;
        self.long_run(out).map_or(Ok(repair), |position| {
            Err(WordError::Constraint { position, rule: RULE }.into())
        })
    }
}

/// [`RunLimitedVt`] on the first row of every level from 3 to b at once (Construction 3). The first
/// row at level i holds the bits at positions 0, i, 2i, ….
///
/// The syndrome lists the rows' syndromes, from level 3 up. It says nothing of the other rows, so
/// [`restore`](SyndromeCode::restore) only checks an undamaged word. After a burst of 3 to b bits,
/// [`restore_row`](Self::restore_row) gives that level's first row, and the window in which
/// [`ShiftedVt`](crate::ShiftedVt) repairs the others. `RowRunLimited` in the crate `constrained`
/// gives any message the short runs.
///
/// ```
/// use burst::{MultiLevelVt, SyndromeCode, format_bits, parse_bits};
///
/// let (code, word) = (MultiLevelVt::new(16, 4, 4)?, parse_bits("1001011011100101")?);
/// let syndrome = code.syndrome(&word)?;
///
/// let mut received = word.clone();
/// received.drain(7..11);
/// let restored = code.restore_row(&received, &syndrome)?;
/// assert_eq!(format_bits(restored.row()), "1010");
/// assert_eq!(restored.columns(), 1..6);
/// # Ok::<(), burst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MultiLevelVt {
    len: usize,
    rows: Vec<RunLimitedVt>,
}

/// What [`MultiLevelVt::restore_row`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RestoredRow {
    row: BitVec,
    columns: Range<usize>,
}

impl RestoredRow {
    /// The first row, at the level that is the burst's length.
    pub fn row(&self) -> &BitSlice {
        &self.row
    }

    /// The window of `max_run` + 1 columns in which every other row lost or gained its bit. It may
    /// pass the end of a row.
    pub fn columns(&self) -> Range<usize> {
        self.columns.clone()
    }
}

const LOWEST: usize = 3;

impl MultiLevelVt {
    /// The longest word.
    pub const MAX_LEN: usize = MAX_LEN;
    /// The highest level.
    pub const MAX_BURST: usize = constrained::RowRunLimited::MAX_LEVEL;

    /// The code for words of `n` bits, the levels 3 to `b`, and runs of at most `max_run`.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `b` is from 3 to [`Self::MAX_BURST`], `n` from 2b + 1 to
    /// [`Self::MAX_LEN`], and `max_run` from 1 to [`RunLimitedVt::MAX_RUN`].
    pub fn new(n: usize, b: usize, max_run: usize) -> Result<Self, Error> {
        check::size("b", b, LOWEST..=Self::MAX_BURST)?;
        check_len(n, 2 * b + 1, b)?;
        let rows = (LOWEST..=b).map(|level| RunLimitedVt::new(n.div_ceil(level), max_run));
        Ok(Self { len: n, rows: rows.collect::<Result<_, _>>()? })
    }

    /// The longest run that a first row may have.
    pub fn max_run(&self) -> usize {
        self.rows[0].max_run()
    }

    /// Restores one first row from a word that lost or gained 3 to b bits in a row.
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] for any other length, or if no row with short runs explains the
    /// received one. [`Error::Parameter`] if `syndrome` is out of range.
    pub fn restore_row(&self, received: &BitSlice, syndrome: &[u64]) -> Result<RestoredRow, Error> {
        self.check_syndrome(syndrome)?;
        let level = received.len().abs_diff(self.len);
        let index = level.checked_sub(LOWEST).filter(|&index| index < self.rows.len());
        let index =
            index.ok_or(WordError::Length { expected: self.len, actual: received.len() })?;
        let rows = Rows::of(Word::new(&Buffer::copy_of(received, 0), received.len()), level);
        let (row, repair) = self.rows[index].restore(rows.row(0).bits(), &syndrome[index])?;
        let start = crate::level::window_start(repair);
        Ok(RestoredRow { row, columns: start..start + self.max_run() + 1 })
    }

    fn check_syndrome(&self, syndrome: &[u64]) -> Result<(), ParameterError> {
        check::size("syndrome length", syndrome.len(), self.rows.len()..=self.rows.len())?;
        let mut pairs = syndrome.iter().zip(&self.rows);
        pairs.try_for_each(|(&value, row)| {
            check::range("syndrome", value, 0..=row.word_len() as u64)
        })
    }
}

impl SyndromeCode for MultiLevelVt {
    type Word = BitSlice;
    type Syndrome = Vec<u64>;

    fn word_len(&self) -> usize {
        self.len
    }

    fn word_alphabet(&self) -> u64 {
        2
    }

    fn restores(&self) -> ErrorModel {
        ErrorModel::NONE
    }

    fn syndrome(&self, word: &BitSlice) -> Result<Vec<u64>, Error> {
        check::message(word, self.len, 2)?;
        let buffer = Buffer::copy_of(word, 0);
        let of_level = |(code, level): (&RunLimitedVt, usize)| {
            let rows = Rows::of(Word::new(&buffer, self.len), level);
            if let Some(column) = code.long_run(rows.row(0).bits()) {
                let rule = "a run in a first row is too long";
                return Err(MessageError::Constraint { position: column * level, rule }.into());
            }
            code.vt.syndrome(rows.row(0).bits())
        };
        self.rows.iter().zip(LOWEST..).map(of_level).collect()
    }

    fn restore_into(
        &self,
        received: &BitSlice,
        syndrome: &Vec<u64>,
        out: &mut BitSlice,
    ) -> Result<Repair, Error> {
        self.check_syndrome(syndrome)?;
        check::output(out, self.len)?;
        check::received(received, self.len, 0, 2)?;
        if self.syndrome(received).as_ref() != Ok(syndrome) {
            let reason = "a first row has a long run or another syndrome";
            return Err(WordError::Unexplained { reason }.into());
        }
        bits::copy(received, out);
        Ok(Repair::CLEAN)
    }
}

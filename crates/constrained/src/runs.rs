//! Limits on runs, for one redundant symbol.

use codes_core::{BitSlice, Error, check};

use crate::replace::{Flaw, Limiter, Pattern, Rule, read_digits, write_digits};
use crate::shape::{MAX_LEN, check_alphabet, constrained_code, digits_for, one_longer};

/// Keeps every run of equal bits to ⌈log2 m⌉ + 3, for messages of m bits and one redundant bit.
///
/// This is Algorithm 1 in Appendix B of Schoeny et al. It appends a 0. Each run that is too long
/// then loses ⌈log2 m⌉ + 3 bits, and the word gains a 1, the run's place counting from 1, and 01.
///
/// ```
/// use constrained::{Code, RunLimited, format_bits, parse_bits};
///
/// let code = RunLimited::for_message_len(16)?;
/// let word = code.encode(&parse_bits("0111111111111111")?)?;
/// assert_eq!((format_bits(&word).as_str(), code.max_run()), ("01010010011001001", 7));
/// # Ok::<(), constrained::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RunLimited {
    inner: Limiter<EqualRuns>,
}

impl RunLimited {
    /// The longest codeword.
    pub const MAX_LEN: usize = MAX_LEN;

    /// The code with codewords of `n` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `n` is from 2 to [`Self::MAX_LEN`].
    pub fn new(n: usize) -> Result<Self, Error> {
        check::size("n", n, 2..=MAX_LEN)?;
        let rule = EqualRuns([Pattern::periodic(digits_for(n - 1, 2) + 4, 1)]);
        Ok(Self { inner: Limiter { rule, len: n } })
    }

    /// The code for messages of `m` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `m` is from 1 to one less than [`Self::MAX_LEN`].
    pub fn for_message_len(m: usize) -> Result<Self, Error> {
        Self::new(one_longer(m)?)
    }

    /// No codeword has a longer run.
    pub fn max_run(&self) -> usize {
        self.inner.rule.record_len()
    }
}

constrained_code!(RunLimited, BitSlice);

#[derive(Clone, Debug)]
struct EqualRuns([Pattern; 1]);

impl Rule for EqualRuns {
    const FRESH: u8 = 0;
    const STATEMENT: &'static str = "a run of equal bits is too long";

    fn alphabet(&self) -> u64 {
        2
    }

    fn patterns(&self) -> &[Pattern] {
        &self.0
    }

    /// One bit of the run stays, and tells its value.
    fn record_len(&self) -> usize {
        self.0[0].span() - 1
    }

    fn write_record(&self, flaw: Flaw, _: &[u8], record: &mut [u8]) {
        let [first, place @ .., zero, last] = record else { return };
        (*first, *zero, *last) = (1, 0, 1);
        write_digits(flaw.start + 1, 2, place);
    }

    fn read_record(
        &self,
        record: &[u8],
        symbol_at: impl Fn(usize) -> Option<u8>,
        removed: &mut [u8],
    ) -> Option<Flaw> {
        let start = read_digits(&record[1..record.len() - 2], 2)?.checked_sub(1)?;
        removed.fill(symbol_at(start)?);
        Some(Flaw { start, stride: 1 })
    }
}

/// Keeps every run of zeros to ⌈log2 m⌉ bits, or 1 if that is more, for messages of m bits and one
/// redundant bit.
///
/// This is Construction 1 in Kobovich et al., who credit it to Levy and Yaakobi. It appends a 1.
/// Each stretch of too many zeros then gives way to its place, counting from 1, and a 0 at the end
/// of the word.
#[derive(Clone, Debug)]
pub struct ZeroRunLimited {
    inner: Limiter<ZeroRuns>,
}

impl ZeroRunLimited {
    /// The longest codeword.
    pub const MAX_LEN: usize = MAX_LEN;

    /// The code with codewords of `n` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `n` is from 2 to [`Self::MAX_LEN`].
    pub fn new(n: usize) -> Result<Self, Error> {
        ZeroRuns::limiter(n, 2).map(|inner| Self { inner })
    }

    /// The code for messages of `m` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `m` is from 1 to one less than [`Self::MAX_LEN`].
    pub fn for_message_len(m: usize) -> Result<Self, Error> {
        Self::new(one_longer(m)?)
    }

    /// No codeword has a longer run of zeros.
    pub fn max_run(&self) -> usize {
        self.inner.rule.record_len() - 1
    }
}

constrained_code!(ZeroRunLimited, BitSlice);

/// [`ZeroRunLimited`] over q symbols, one to a byte. Logarithms are to the base q.
#[derive(Clone, Debug)]
pub struct ZeroRunLimitedQary {
    inner: Limiter<ZeroRuns>,
}

impl ZeroRunLimitedQary {
    /// The longest codeword.
    pub const MAX_LEN: usize = MAX_LEN;

    /// The code with codewords of `n` symbols.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `n` is from 2 to [`Self::MAX_LEN`] and `q` from 2 to 256.
    pub fn new(n: usize, q: u64) -> Result<Self, Error> {
        ZeroRuns::limiter(n, q).map(|inner| Self { inner })
    }

    /// The code for messages of `m` symbols.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`] with n = m + 1.
    pub fn for_message_len(m: usize, q: u64) -> Result<Self, Error> {
        Self::new(one_longer(m)?, q)
    }

    /// No codeword has a longer run of zeros.
    pub fn max_run(&self) -> usize {
        self.inner.rule.record_len() - 1
    }
}

constrained_code!(ZeroRunLimitedQary, [u8]);

#[derive(Clone, Debug)]
struct ZeroRuns {
    pattern: [Pattern; 1],
    q: u64,
}

impl ZeroRuns {
    fn limiter(n: usize, q: u64) -> Result<Limiter<Self>, Error> {
        check::size("n", n, 2..=MAX_LEN)?;
        check_alphabet(q)?;
        let count = digits_for(n - 1, q).max(1) + 1;
        let pattern = [Pattern { count, stride: 1, distance: 0 }];
        Ok(Limiter { rule: Self { pattern, q }, len: n })
    }
}

// Places are never zero and never fall, so the records hold no flaw, and every place fits.
impl Rule for ZeroRuns {
    const FRESH: u8 = 1;
    const STATEMENT: &'static str = "a run of zeros is too long";

    fn alphabet(&self) -> u64 {
        self.q
    }

    fn patterns(&self) -> &[Pattern] {
        &self.pattern
    }

    fn record_len(&self) -> usize {
        self.pattern[0].count
    }

    fn write_record(&self, flaw: Flaw, _: &[u8], record: &mut [u8]) {
        let [place @ .., last] = record else { return };
        *last = 0;
        write_digits(flaw.start + 1, self.q, place);
    }

    fn read_record(
        &self,
        record: &[u8],
        _: impl Fn(usize) -> Option<u8>,
        removed: &mut [u8],
    ) -> Option<Flaw> {
        let start = read_digits(&record[..record.len() - 1], self.q)?.checked_sub(1)?;
        removed.fill(0);
        Some(Flaw { start, stride: 1 })
    }
}

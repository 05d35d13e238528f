//! Construction 2, with an encoder.

use alloc::boxed::Box;
use alloc::vec::Vec;

use codes_core::bits::{self, Buffer};
use codes_core::{
    BitSlice, Code, Error, ErrorClass, ErrorModel, Repair, SyndromeCode, WordError, check,
};
use constrained::RunLimited;
use vt_family::Vt;

use super::layout::Layout;
use super::{MAX_BURST, repaired, store};
use crate::level::Level;
use crate::rows::Rows;
use crate::shape::{MAX_LEN, binary_code, check_len, shortest};

/// Repairs a burst of exactly b deletions or insertions, for about
/// log2 n + (b − 1)(log2 log2 n + 2) bits. A shorter burst is refused: for those, see
/// [`BurstUpTo`](crate::BurstUpTo).
///
/// This is Construction 2. The word is written column by column into b rows, which the message
/// fills one after another. The first row passes through a run-length limiter and a VT code, and so
/// places the burst. The others are words of [`ShiftedVt`](crate::ShiftedVt) with the syndrome 0.
/// For b = 1 it is the VT code alone.
///
/// ```
/// use burst::{BurstExactly, Code, bits_from_bytes};
///
/// let message = bits_from_bytes(b"a lost byte is a burst of exactly 8");
/// let code = BurstExactly::for_message_len(message.len(), 8)?;
/// let mut word = code.encode(&message)?;
/// word.drain(80..88);
/// assert_eq!(code.decode(&word)?.0, message);
/// # Ok::<(), burst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BurstExactly {
    form: Form,
    b: usize,
    message_len: usize,
    len: usize,
}

#[derive(Clone, Debug)]
enum Form {
    OneRow(Box<Vt>),
    Located(Box<Located>),
}

#[derive(Clone, Debug)]
struct Located {
    limiter: RunLimited,
    level: Level,
    layouts: Vec<Layout>,
}

/// The first row needs two bits beside its checks.
fn least_len(b: usize) -> usize {
    if b == 1 { 3 } else { b.saturating_mul(4).saturating_add(1) }
}

impl BurstExactly {
    /// The longest codeword.
    pub const MAX_LEN: usize = MAX_LEN;
    /// The longest burst.
    pub const MAX_BURST: usize = MAX_BURST;

    /// The code with codewords of `n` bits, which need not be a multiple of `b`.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `b` is from 1 to [`Self::MAX_BURST`] and `n` from 4b + 1 (3 for
    /// b = 1) to [`Self::MAX_LEN`].
    pub fn new(n: usize, b: usize) -> Result<Self, Error> {
        check::size("b", b, 1..=MAX_BURST)?;
        check_len(n, least_len(b), b)?;
        let first = Vt::new(n.div_ceil(b))?;
        if b == 1 {
            let message_len = first.message_len();
            return Ok(Self { form: Form::OneRow(first.into()), b, message_len, len: n });
        }
        let limiter = RunLimited::new(first.message_len())?;
        // Check bits lengthen runs, most at the start, where they crowd.
        let mut data = (0..).filter(|place| !usize::is_power_of_two(place + 1));
        let level = Level::new(n, b, data.nth(limiter.max_run()).unwrap_or(n))?;
        let first = Layout::new(first.codeword_len(), first.codeword_len() + 1);
        let others = level.others.iter().map(|code| Layout::new(code.word_len(), code.window()));
        let layouts: Vec<_> = [first].into_iter().chain(others).collect();
        let message_len = layouts.iter().map(Layout::message_len).sum::<usize>() - 1;
        let form = Form::Located(Located { limiter, level, layouts }.into());
        Ok(Self { form, b, message_len, len: n })
    }

    /// The shortest code for messages of `m` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `b` is from 1 to [`Self::MAX_BURST`], or if `m` is below `b` or
    /// needs more than [`Self::MAX_LEN`] bits.
    pub fn for_message_len(m: usize, b: usize) -> Result<Self, Error> {
        shortest(m, b, least_len(b), |n| Self::new(n, b))
    }
}

// Between the message and the rows lies the payload: the message with its first part limited.
impl Located {
    fn encode(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        let (first, rest) = message.split_at(self.limiter.message_len());
        let (limited, end) = (first.len() + 1, message.len() + 1);
        let mut payload = Buffer::zeros(end);
        self.limiter.encode_into(first, payload.bits_mut(0..limited))?;
        bits::copy(rest, payload.bits_mut(limited..end));
        let (mut rows, mut from) = (Rows::zeros(out.len(), self.level.b()), 0);
        for (row, layout) in self.layouts.iter().enumerate() {
            from = layout.encode(&payload, from, rows.storage_mut(row))?;
        }
        store(&rows, out);
        Ok(())
    }

    fn read_message(&self, rows: &Rows, out: &mut BitSlice) -> Result<(), Error> {
        let (mut payload, mut end) = (Buffer::zeros(out.len() + 1), 0);
        for (row, layout) in self.layouts.iter().enumerate() {
            end = layout.decode(rows.row(row), &mut payload, end)?;
        }
        let first_len = self.limiter.message_len();
        let first = self.limiter.decode_into(payload.bits(0..first_len + 1), &mut out[..first_len]);
        first.map_err(|_| WordError::NOT_A_CODEWORD)?;
        bits::copy(payload.bits(first_len + 1..end), &mut out[first_len..]);
        Ok(())
    }
}

impl Code for BurstExactly {
    binary_code!();

    fn message_len(&self) -> usize {
        self.message_len
    }

    fn codeword_len(&self) -> usize {
        self.len
    }

    fn corrects(&self) -> ErrorModel {
        ErrorClass::BurstExactly(self.b).into()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        match &self.form {
            Form::OneRow(code) => code.encode_into(message, out),
            Form::Located(code) => code.encode(message, out),
        }
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        check::output(out, self.message_len)?;
        match &self.form {
            Form::OneRow(code) => code.decode_into(received, out),
            Form::Located(code) => {
                let restore = |received: crate::word::Word<'_>| code.level.restore(received, |_| 0);
                let (rows, repair) = repaired(received, self.len, self.b, restore)?;
                code.read_message(&rows, out).map(|()| repair)
            }
        }
    }
}

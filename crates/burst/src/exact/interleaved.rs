//! The baseline: a VT code in every row.

use alloc::vec::Vec;

use codes_core::{BitSlice, Code, Error, ErrorClass, ErrorModel, Repair, check};
use vt_family::Vt;

use super::{MAX_BURST, repaired, store};
use crate::rows::{Restored, Rows, row_len};
use crate::shape::{MAX_LEN, binary_code, check_len, shortest};

/// Repairs a burst of exactly b deletions or insertions with b interleaved VT codes, for about
/// b·log2(n/b) bits.
///
/// This is Construction 1 of Cheng, Swart, Ferreira and Abdel-Ghaffar (2014), the paper's baseline.
/// The message fills the rows one after another. [`BurstExactly`](crate::BurstExactly) costs less
/// once rows have more than 32 bits.
#[derive(Clone, Debug)]
pub struct InterleavedVt {
    rows: Vec<Vt>,
    message_len: usize,
    len: usize,
}

impl InterleavedVt {
    /// The longest codeword.
    pub const MAX_LEN: usize = MAX_LEN;
    /// The longest burst.
    pub const MAX_BURST: usize = MAX_BURST;

    /// The code with codewords of `n` bits, which need not be a multiple of `b`.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `b` is from 1 to [`Self::MAX_BURST`] and `n` from 3b to
    /// [`Self::MAX_LEN`].
    pub fn new(n: usize, b: usize) -> Result<Self, Error> {
        check::size("b", b, 1..=MAX_BURST)?;
        check_len(n, 3 * b, b)?;
        let rows = (0..b).map(|row| Vt::new(row_len(n, b, row))).collect::<Result<Vec<_>, _>>()?;
        Ok(Self { message_len: rows.iter().map(Vt::message_len).sum(), rows, len: n })
    }

    /// The shortest code for messages of `m` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `b` is from 1 to [`Self::MAX_BURST`], or if `m` is below `b` or
    /// needs more than [`Self::MAX_LEN`] bits.
    pub fn for_message_len(m: usize, b: usize) -> Result<Self, Error> {
        shortest(m, b, b.saturating_mul(3), |n| Self::new(n, b))
    }
}

impl Code for InterleavedVt {
    binary_code!();

    fn message_len(&self) -> usize {
        self.message_len
    }

    fn codeword_len(&self) -> usize {
        self.len
    }

    fn corrects(&self) -> ErrorModel {
        ErrorClass::BurstExactly(self.rows.len()).into()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        let (mut rows, mut at) = (Rows::zeros(self.len, self.rows.len()), 0);
        for (row, code) in self.rows.iter().enumerate() {
            code.encode_into(&message[at..][..code.message_len()], rows.row_mut(row))?;
            at += code.message_len();
        }
        store(&rows, out);
        Ok(())
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        check::output(out, self.message_len)?;
        let (rows, repair) = repaired(received, self.len, self.rows.len(), |received| {
            Restored::by(&self.rows, received, self.len, |_| 0)
        })?;
        let mut at = 0;
        for (row, code) in self.rows.iter().enumerate() {
            code.decode_into(rows.row(row).bits(), &mut out[at..][..code.message_len()])?;
            at += code.message_len();
        }
        Ok(repair)
    }
}

//! The bit-parallel step of the Levenshtein distance (Myers, 1999).

use core::num::Wrapping;
use core::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl};

/// Moves one column on in the edit table, with a row to each bit of `T`.
///
/// Neighbouring cells differ by +1, 0 or −1. `pv` and `mv` mark the rows whose vertical difference
/// is plus and minus one, and `eq` those that match the column's symbol. `carry` is the horizontal
/// difference above the first row, as one bit for plus and one for minus. It returns the horizontal
/// differences of all rows in the same form.
#[inline(always)]
pub fn myers_step<T>(pv: &mut T, mv: &mut T, eq: T, carry: (T, T)) -> (T, T)
where
    T: Copy + Not<Output = T> + Shl<usize, Output = T>,
    T: BitAnd<Output = T> + BitOr<Output = T> + BitXor<Output = T>,
    Wrapping<T>: Add<Output = Wrapping<T>>,
{
    let (xv, eq) = (eq | *mv, eq | carry.1);
    let xh = ((Wrapping(eq & *pv) + Wrapping(*pv)).0 ^ *pv) | eq;
    let (ph, mh) = (*mv | !(xh | *pv), *pv & xh);
    let (ph_below, mh_below) = (ph << 1 | carry.0, mh << 1 | carry.1);
    (*pv, *mv) = (mh_below | !(xv | ph_below), ph_below & xv);
    (ph, mh)
}

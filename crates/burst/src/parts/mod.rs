//! The small codes that the burst codes are made of. Each also works alone.

mod adjacent;
mod run_limited;
mod shifted;
mod two_for_one;

pub use adjacent::BurstUpToTwo;
use codes_core::{BitSlice, Error, check};
pub use run_limited::{MultiLevelVt, RestoredRow, RunLimitedVt};
pub use shifted::ShiftedVt;
pub use two_for_one::{BurstTwoForOne, TwoForOneSyndrome};

/// Checks the arguments of `restore_into`, for a syndrome below `count`, and a word that may be
/// `slack` bits off.
fn restore_args(
    (received, slack): (&BitSlice, usize),
    (syndrome, count): (u64, u64),
    (out, len): (&BitSlice, usize),
) -> Result<(), Error> {
    check::range("syndrome", syndrome, 0..=count - 1)?;
    check::output(out, len)?;
    check::received(received, len, slack, 2)
}

//! Aligning in bytes or in bits, and telling which of the two a link edits.

use codes_core::progress::{Cancelled, Progress};

use super::align::{Event, align};
use crate::Unit;

/// The bytes of a changed stretch that are aligned as bits, at least and at most. Fewer could agree
/// by chance, and more tell no more.
const MIN_SLIPPED_LEN: usize = 64;
const MAX_SLIPPED_LEN: usize = 4096;
/// The longest so many stretches are tried, since some may just be overwritten.
const STRETCHES: usize = 4;

pub(super) fn mapped(bytes: &[u8], map: fn(u8) -> u8) -> Vec<u8> {
    bytes.iter().map(|&byte| map(byte)).collect()
}

/// The events in `unit`, and whether they are fewest with the least significant bit first.
pub(super) fn align_in(
    unit: Unit,
    sent: &[u8],
    received: &[u8],
    caution: usize,
    progress: Progress,
) -> Result<Option<(Vec<Event>, bool)>, Cancelled> {
    if unit == Unit::Byte {
        return Ok(align::<8>(sent, received, caution, progress)?.zip(Some(false)));
    }
    let msb_first = align::<1>(sent, received, caution, progress.part(0, 2))?;
    let reversed =
        |bytes| progress.report("aligning", 1, 2).map(|()| mapped(bytes, u8::reverse_bits));
    let (sent, received) = (reversed(sent)?, reversed(received)?);
    let lsb_first = align::<1>(&sent, &received, caution, progress.part(1, 2))?;
    let orders = msb_first.zip(Some(false)).into_iter().chain(lsb_first.zip(Some(true)));
    Ok(orders.min_by_key(|(events, _)| edits(events)))
}

fn edits(events: &[Event]) -> usize {
    events.iter().map(Event::edits).sum()
}

/// Whether some long stretch that `events` of bytes call changed agrees as shifted bits.
pub(super) fn has_bit_slips(
    events: &[Event],
    sent: &[u8],
    received: &[u8],
    caution: usize,
) -> bool {
    let (mut shift, mut stretches) = (0, Vec::new());
    for event in events {
        if event.substitutions >= MIN_SLIPPED_LEN {
            stretches.push((
                event.substitutions,
                event.start,
                event.start.saturating_add_signed(shift),
            ));
        }
        shift += event.insertions as isize - event.deletions as isize;
    }
    stretches.sort_unstable();
    stretches.into_iter().rev().take(STRETCHES).any(|(len, in_sent, in_received)| {
        let [sent, received] = [(sent, in_sent), (received, in_received)].map(|(bytes, start)| {
            let rest = bytes.get(start..).unwrap_or_default();
            &rest[..rest.len().min(len).min(MAX_SLIPPED_LEN)]
        });
        // Unrelated bits take over two edits for each byte.
        let in_bits = align_in(Unit::Bit, sent, received, caution, Progress::NONE);
        matches!(in_bits, Ok(Some((events, _))) if edits(&events) < sent.len())
    })
}

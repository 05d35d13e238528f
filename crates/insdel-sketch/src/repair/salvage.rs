//! What a copy that is beyond repair has of the data, moved back to its offsets.

use std::fmt;
use std::ops::Range;

use super::alignment::Piece;
use super::search::Search;

/// Two pieces belong together if their shifts differ by at most so many bytes, and one more for
/// each `BYTES_PER_DRIFT` between them. A false match has any shift, so it stands alone.
const NEAR: usize = 64;
const BYTES_PER_DRIFT: usize = 16;
/// A shorter piece shows no shift: at the edge of a hole, a changed byte passes for a lost one.
const MIN_PIECE_LEN: usize = 16;

/// The bytes of a copy at the offsets that they have in the data, as far as those are known.
/// Nothing vouches for any of them.
#[derive(Clone, PartialEq, Eq)]
pub struct Salvaged {
    data: Vec<u8>,
    shared_len: usize,
}

impl Salvaged {
    /// As many bytes as the data has. Zeros stand where the copy has none to offer.
    pub fn into_data(self) -> Vec<u8> {
        self.data
    }

    /// The bytes that were recognised. The others are placed like their neighbours.
    pub fn shared_len(&self) -> usize {
        self.shared_len
    }
}

impl fmt::Debug for Salvaged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Salvaged").field("shared_len", &self.shared_len).finish_non_exhaustive()
    }
}

/// Lays out the copy by what `search` has found, in which no block is longer than `block_len`.
pub(super) fn salvage(search: Search, start: usize, block_len: usize) -> Salvaged {
    let Search { received, mut data, mut alignment, .. } = search;
    let (byte, len) = (received.units(1), received.units(data.len()));
    let is_near = |a: &Piece, b: &Piece| {
        a.shift.abs_diff(b.shift) <= NEAR * byte + b.start.saturating_sub(a.end) / BYTES_PER_DRIFT
    };
    let covered = |pieces: &[Piece]| pieces.iter().map(|it| it.end - it.start).sum::<usize>();
    let mut found = alignment.sorted().to_vec();
    found.retain(|piece| piece.end - piece.start >= MIN_PIECE_LEN * byte);
    let runs = found.chunk_by(is_near).filter(|run| covered(run) > block_len * byte);
    let pieces: Vec<Piece> = runs.flatten().copied().collect();

    data.fill(0);
    let mut place = |Range { start, end }: Range<usize>, shift: isize| {
        let (start, end) = (start.div_ceil(byte), end.div_ceil(byte));
        received.read((start * byte) as isize + shift, &mut data[start..end]);
    };
    let (mut end, mut shift) = (0, (start * byte) as isize);
    for piece in &pieces {
        // Where in a hole the shift changes is unknown, so each neighbour fills its half, with as
        // much as the copy has between them. The guess at the start may be plainly wrong.
        let hole = piece.start.saturating_sub(end);
        let (left, right) = match hole.checked_add_signed(piece.shift - shift) {
            Some(between) => (between.min(hole / 2), between.min(hole - hole / 2)),
            None if end == 0 => (0, hole),
            None => (hole / 2, hole - hole / 2),
        };
        place(end..end + left, shift);
        place(piece.start - right..piece.end, piece.shift);
        (end, shift) = (piece.end, piece.shift);
    }
    place(end..len, shift);
    Salvaged { data, shared_len: covered(&pieces) / byte }
}

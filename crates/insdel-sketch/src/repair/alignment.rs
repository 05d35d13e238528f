//! Where in the copy each part of the data was found. All places count units.

use std::ops::Range;

/// A stretch of the data that stands `shift` units further on in the copy.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) shift: isize,
    /// False if the data holds the same stretch elsewhere, so that its place may be another's.
    pub(super) is_unique: bool,
}

impl Piece {
    fn in_copy(&self) -> Range<isize> {
        self.start as isize + self.shift..self.end as isize + self.shift
    }

    /// Takes in `next` if that continues this piece.
    fn absorb(&mut self, next: &Self) -> bool {
        let continues =
            (self.end, self.shift, self.is_unique) == (next.start, next.shift, next.is_unique);
        if continues {
            self.end = next.end;
        }
        continues
    }
}

/// Pieces that do not overlap in the data.
#[derive(Default)]
pub(super) struct Alignment {
    pieces: Vec<Piece>,
    /// The first so many are in the data's order.
    sorted: usize,
}

impl Alignment {
    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub(super) fn add(&mut self, piece: Piece) {
        let last = self.pieces[self.sorted..].last_mut();
        if piece.start < piece.end && !last.is_some_and(|last| last.absorb(&piece)) {
            self.pieces.push(piece);
        }
    }

    pub(super) fn sort(&mut self) {
        self.pieces.sort_by_key(|piece| piece.start);
        self.pieces.dedup_by(|next, piece| piece.absorb(next));
        self.sorted = self.pieces.len();
    }

    /// All pieces, in the data's order.
    pub(super) fn sorted(&mut self) -> &[Piece] {
        self.sort();
        &self.pieces
    }

    /// The pieces on either side of `place`, which lies in none, as of the last [`sort`](Self::sort).
    pub(super) fn neighbours(&self, place: usize) -> [Option<Piece>; 2] {
        let sorted = &self.pieces[..self.sorted];
        let (before, after) = sorted.split_at(sorted.partition_point(|piece| piece.start < place));
        [before.last().copied(), after.first().copied()]
    }

    /// Forgets the `ranges` of the data, which are in order.
    pub(super) fn remove(&mut self, ranges: &[Range<usize>]) {
        if ranges.is_empty() {
            return;
        }
        self.sorted = 0;
        for mut piece in std::mem::take(&mut self.pieces) {
            let first = ranges.partition_point(|range| range.end <= piece.start);
            for range in ranges[first..].iter().take_while(|range| range.start < piece.end) {
                self.add(Piece { end: range.start, ..piece });
                piece.start = range.end;
            }
            self.add(piece);
        }
    }

    /// The stretches of a copy of `len` units that no piece covers.
    pub(super) fn unused(&self, len: usize) -> Vec<Range<usize>> {
        let mut used: Vec<_> = self.pieces.iter().map(Piece::in_copy).collect();
        used.sort_by_key(|range| range.start);
        used.push(len as isize..len as isize);
        let (mut unused, mut end) = (Vec::new(), 0);
        for range in used {
            if end < range.start {
                unused.push(end as usize..range.start as usize);
            }
            end = end.max(range.end);
        }
        unused
    }

    pub(super) fn unique_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().filter(|piece| piece.is_unique)
    }
}

//! One simulated read of an array, in which only the damaged tracks exist.

use super::class::{Before, Classes};
use super::random::Random;
use crate::row::Row;
use crate::scheme::{Reread, Scheme};
use crate::track::Faults;

/// The index of detected failures in every pair of figures.
pub(super) const DUE: usize = 0;
/// The index of silent failures.
pub(super) const SDC: usize = 1;

/// A stored word between its neighbours.
pub(super) struct Stretch {
    pub(super) before: u128,
    pub(super) word: u128,
    pub(super) after: u128,
}

impl Stretch {
    #[inline(always)]
    fn read_once(&self, scheme: &Scheme, offset: isize, faults: &Faults) -> (Row, isize) {
        let len = scheme.word_len();
        let mut ahead = self.word | self.after << len;
        let distance = offset.unsigned_abs();
        if offset > 0 {
            ahead >>= distance;
        } else if offset < 0 {
            ahead = ahead << distance | self.before << distance >> len;
        }
        let (bits, offset) = faults.read(ahead, offset, len);
        let row = scheme.row.decode(bits);
        (row, offset - isize::from(row.offset))
    }

    /// The decoded word and the offset that is left, as a [`Memory`](crate::Memory) has them.
    #[inline(always)]
    pub(super) fn read(&self, scheme: &Scheme, offset: isize, faults: &Faults) -> (Row, isize) {
        let (row, offset) = self.read_once(scheme, offset, faults);
        if scheme.reads_again(&row) {
            self.read_again(scheme, offset, faults)
        } else {
            (row, offset)
        }
    }

    fn read_again(&self, scheme: &Scheme, offset: isize, faults: &Faults) -> (Row, isize) {
        self.read_once(scheme, offset, &faults.flips_only())
    }
}

/// [`DUE`], [`SDC`] or neither, for tracks whose `data` is the difference from what was written.
#[inline]
pub(super) fn failure(scheme: &Scheme, errors: &[(usize, Row)]) -> Option<usize> {
    let is_wrong = |&&(track, row): &&(usize, Row)| track < scheme.data_tracks() && row.data != 0;
    let (mut still_wrong, mut spoilt) = (errors.iter().filter(is_wrong).count(), false);
    let verdict = scheme.settle(errors.iter().copied(), |track, bits| {
        if track < scheme.data_tracks() && bits != 0 {
            let exact = errors.iter().any(|&(other, row)| other == track && row.data == bits);
            still_wrong -= usize::from(exact);
            spoilt |= !exact;
        }
    });
    if verdict.is_err() { Some(DUE) } else { (spoilt || still_wrong > 0).then_some(SDC) }
}

/// The word for `data`, which has no more bits than the scheme takes.
#[inline]
pub(super) fn word_for(scheme: &Scheme, data: u64) -> u128 {
    scheme.row.encode(data).unwrap_or_else(|error| unreachable!("{error}"))
}

pub(super) struct Sampler<'a> {
    scheme: &'a Scheme,
    classes: &'a Classes,
    independent_tracks: usize,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(scheme: &'a Scheme, classes: &'a Classes) -> Self {
        let independent_tracks = scheme.column.map_or(1, |column| column.independent_tracks());
        Self { scheme, classes, independent_tracks }
    }

    /// The failures in `trials` arrays that have one track of each class in `members`.
    pub(super) fn failures(&self, members: &[usize], trials: u64, random: &mut Random) -> [u64; 2] {
        let scheme = self.scheme;
        let mut order: Vec<usize> = (0..scheme.tracks()).collect();
        let (mut errors, mut array) = (Vec::with_capacity(members.len()), Vec::new());
        let mut failures = [0; 3];
        for _ in 0..trials {
            // With this many tracks, the check tracks tie their data together.
            if let Some(column) = &scheme.column
                && members.len() > self.independent_tracks
            {
                array.clear();
                array.extend((0..column.data_tracks).map(|_| random.bits(scheme.data_len())));
                column.extend(&mut array);
            }
            errors.clear();
            for (index, &class) in members.iter().enumerate() {
                order.swap(index, index + random.below(scheme.tracks() - index));
                let track = order[index];
                let data =
                    array.get(track).copied().unwrap_or_else(|| random.bits(scheme.data_len()));
                let row = self.read(class, data, random);
                errors.push((track, Row { data: row.data ^ data, ..row }));
            }
            failures[failure(scheme, &errors).unwrap_or(2)] += 1;
        }
        [failures[DUE], failures[SDC]]
    }

    #[inline(always)]
    fn read(&self, class: usize, data: u64, random: &mut Random) -> Row {
        let (scheme, class) = (self.scheme, &self.classes.list[class]);
        let mut stretch =
            Stretch { before: 0, word: word_for(scheme, data), after: random.bits(64).into() };
        let mut offset = 0;
        if class.before != Before::Aligned || scheme.reread() != Reread::Never {
            stretch.before = word_for(scheme, random.bits(scheme.data_len()));
        }
        if class.before != Before::Aligned {
            let faults = self.classes.earlier(class).draw(random).draw(scheme, random);
            offset = Stretch { before: 0, word: stretch.before, after: stretch.word }
                .read(scheme, 0, &faults)
                .1;
        }
        stretch.read(scheme, offset, &self.classes.own(class).draw(random).draw(scheme, random)).0
    }
}

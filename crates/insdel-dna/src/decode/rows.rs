//! The rows that have been decoded, and the file that they make.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use rangemap::RangeSet;
use rayon::prelude::*;

use crate::bases::median;
use crate::format::{self, Group, LENGTH_LEN, Layout, Shape, VERSION};

/// Headers are told apart by their layout and three bytes of the hash. A wrong row mostly errs in its
/// last bits, so two whole headers can be wrong alike, and would then pass for a second file.
const HEADER_KEY_LEN: usize = 10;

struct Row {
    /// Its place in [`Rows::bytes`], in rows.
    slot: u32,
    odds: f32,
    reads: u32,
}

/// A file whose hash matched.
pub struct Restored {
    pub file: Vec<u8>,
    pub layout: Layout,
    pub wrong: usize,
    pub margin: f64,
}

/// For each index, the row with the best odds.
pub struct Rows {
    shape: Shape,
    rows: HashMap<u32, Row>,
    bytes: Vec<u8>,
    /// For each header, the set of header strands that stated it.
    headers: BTreeMap<Vec<u8>, u16>,
    /// How often a row or a header was new, or replaced another.
    pub changes: usize,
}

impl Rows {
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            rows: HashMap::new(),
            bytes: Vec::new(),
            headers: BTreeMap::new(),
            changes: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Takes a strand's message, which `reads` further reads showed.
    pub fn add(&mut self, message: &[u8], odds: f64, reads: usize) {
        let ((index, bytes), odds) = (self.shape.split(message), odds as f32);
        if let Some(number) = index.checked_sub(self.shape.first_header()) {
            let key = &bytes[..bytes.len().min(HEADER_KEY_LEN)];
            let voters = self.headers.entry(key.to_vec()).or_default();
            self.changes += usize::from(*voters == 0);
            *voters |= 1 << number;
            return;
        }
        let slot = self.rows.len() as u32;
        let row = self.rows.entry(index as u32).or_insert(Row { slot, odds, reads: 0 });
        row.reads = row.reads.saturating_add(reads as u32);
        if row.slot == slot {
            self.bytes.extend_from_slice(bytes);
            self.changes += 1;
        } else if odds > row.odds {
            let kept = &mut self.bytes[row.slot as usize * bytes.len()..][..bytes.len()];
            self.changes += usize::from(kept != bytes);
            kept.copy_from_slice(bytes);
            row.odds = odds;
        }
    }

    fn row(&self, index: usize) -> Option<&[u8]> {
        let len = self.shape.row_len();
        self.rows.get(&(index as u32)).map(|row| &self.bytes[row.slot as usize * len..][..len])
    }

    /// The headers' versions and layouts, with their votes, the most first.
    fn votes(&self) -> Vec<(u32, u8, Layout)> {
        let vote = |(row, voters): (&Vec<u8>, &u16)| {
            let (version, layout) = Layout::from_header(row);
            (voters.count_ones(), version, layout)
        };
        let mut votes: Vec<_> = self.headers.iter().map(vote).collect();
        votes.retain(|(_, version, layout)| *version != VERSION || layout.fits(&self.shape));
        votes.sort_by_key(|vote| std::cmp::Reverse(vote.0));
        votes
    }

    /// The stated layouts, the likeliest first.
    fn layouts(&self) -> impl Iterator<Item = Layout> {
        self.votes().into_iter().filter(|vote| vote.1 == VERSION).map(|vote| vote.2)
    }

    pub fn layout(&self) -> Option<Layout> {
        self.layouts().next()
    }

    /// Whether two headers each have several votes.
    pub fn is_shared(&self) -> bool {
        self.votes().get(1).is_some_and(|vote| vote.0 >= 2)
    }

    /// The version that most headers state, if several do and it is a later one.
    pub fn later_version(&self) -> Option<u8> {
        self.votes().first().filter(|vote| vote.0 >= 2 && vote.1 > VERSION).map(|vote| vote.1)
    }

    /// The strands of the pool, and how many of them were found. Without a header, the indices
    /// seen give an estimate.
    pub fn census(&self, layout: Option<Layout>) -> (usize, usize) {
        let Some(layout) = layout else {
            let middle = median(self.rows.keys()).map_or(0, |&index| index as usize);
            return ((2 * middle).max(self.len() + 1), self.len());
        };
        let rows = self.rows.keys().filter(|&&index| (index as usize) < layout.rows()).count();
        let headers = self.headers.values().fold(0, |all, voters| all | voters).count_ones();
        (layout.strands(), rows + layout.headers.min(headers as usize))
    }

    /// The further rows that are needed at the least.
    pub fn lacking(&self) -> usize {
        let Some(layout) = self.layout() else { return 1 };
        let lacking = |number| self.group(&layout, number).spare().min(0).unsigned_abs();
        (0..layout.groups()).map(lacking).sum::<usize>().max(1)
    }

    /// The share of the rows that were found from one or two reads.
    pub fn thin_share(&self) -> f64 {
        self.rows.values().filter(|row| row.reads <= 2).count() as f64 / self.len().max(1) as f64
    }

    fn group(&self, layout: &Layout, number: usize) -> Group<'_> {
        Group::new(layout, number, |index| self.row(index))
    }

    /// The file, if the rows give one whose hash matches.
    pub fn restore(&self) -> Option<Restored> {
        self.layouts().take(3).filter(|layout| layout.data <= self.len()).find_map(|layout| {
            let row_len = self.shape.row_len();
            let groups: Vec<_> = (0..layout.groups())
                .into_par_iter()
                .map(|number| self.group(&layout, number))
                .collect();
            if groups.iter().any(|group| group.spare() < 0) {
                return None;
            }
            let restore = |group: Group<'_>| {
                let (spare, parity) = (group.spare() as f64, group.parity.len() as f64);
                let (rows, wrong) = group.restore(row_len)?;
                Some((rows, (wrong, ((spare - 2.0 * wrong as f64) / parity).max(0.0))))
            };
            let (parts, counts): (Vec<_>, Vec<_>) =
                groups.into_par_iter().map(restore).collect::<Option<_>>()?;
            Some(Restored {
                file: format::unwrap(format::gather(&parts, layout.data, row_len), row_len)?,
                layout,
                wrong: counts.iter().map(|count| count.0).sum(),
                margin: counts.iter().map(|count| count.1).fold(1.0, f64::min),
            })
        })
    }

    /// What there is of the file, with zeros for the rest, and the ranges of those zeros.
    pub fn salvage(&self) -> Option<(Vec<u8>, Vec<Range<usize>>)> {
        let (layout, row_len) = (self.layout()?, self.shape.row_len());
        let restore = |number| Some(self.group(&layout, number).restore(row_len)?.0);
        let parts: Vec<Option<Vec<u8>>> =
            (0..layout.groups()).into_par_iter().map(restore).collect();
        let (mut rows, mut holes) = (vec![0; layout.data * row_len], RangeSet::new());
        for (number, slot) in rows.chunks_mut(row_len).enumerate() {
            let restored = parts[number % parts.len()]
                .as_ref()
                .map(|part| &part[number / parts.len() * row_len..][..row_len]);
            match restored.or_else(|| self.row(layout.parity + number)) {
                Some(row) => slot.copy_from_slice(row),
                None => holes.insert(number * row_len..(number + 1) * row_len),
            }
        }
        let stated = format::stated_len(&rows, row_len).filter(|_| !holes.contains(&0));
        let len = stated.unwrap_or(rows.len().saturating_sub(LENGTH_LEN + format::HASH_LEN));
        let in_file = |at: usize| at.saturating_sub(LENGTH_LEN).min(len);
        let lost = holes.iter().map(|hole| in_file(hole.start)..in_file(hole.end));
        Some((rows[LENGTH_LEN..][..len].to_vec(), lost.filter(|range| !range.is_empty()).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::Rules;

    #[test]
    fn headers_that_err_alike_at_their_end_are_no_second_file() {
        let shape = Shape { strand_len: 150, message_len: 36, rules: Rules::DEFAULT, tag: 0 };
        let header = Layout { data: 50, parity: 20, headers: 4 }.header(&[7; 16], shape.row_len());
        let is_shared = |changed: usize| {
            let mut rows = Rows::new(shape);
            for number in 0..4 {
                let mut row = header.clone();
                row[changed] ^= 0x80 * u8::from(number >= 2);
                rows.add(&shape.join(shape.first_header() + number, &row), 100.0, 1);
            }
            rows.is_shared()
        };
        assert!(is_shared(8) && !is_shared(shape.row_len() - 1));
    }
}

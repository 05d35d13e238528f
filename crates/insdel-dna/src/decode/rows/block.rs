//! The rows of one block, and the bytes that they make.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;
use rangemap::RangeSet;
use rayon::prelude::*;

use crate::bases::median;
use crate::decode::tuning::rows::*;
use crate::format::{self, Fields, Group, HASH_LEN, LATEST_VERSION, LENGTH_LEN, Layout, Trailer};

/// What speaks for a row.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Evidence {
    pub odds: f32,
    pub reads: u32,
}

/// The bytes of a block whose hash matched.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Restored {
    pub content: Vec<u8>,
    pub hash: [u8; HASH_LEN],
    pub(super) layout: Layout,
    pub(super) rows_found: usize,
    pub wrong: usize,
    pub margin: f64,
}

/// For each index, the row with the best odds. They are dropped once the block is restored.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Block {
    pub fields: Fields,
    /// By index, with each row's place in `bytes`.
    rows: HashMap<u32, (u32, Evidence)>,
    bytes: Vec<u8>,
    /// For each header, the set of header strands that stated it.
    headers: BTreeMap<Vec<u8>, u16>,
    pub reads: u64,
    /// How often a sure row met another.
    conflicts: usize,
    /// The rows and headers that are new, or have replaced another, since the outer code was tried.
    changes: usize,
    /// How many layouts have been searched through since the last change.
    pub(super) searched: usize,
    pub restored: Option<Restored>,
    /// The reads of each index, once its rows are dropped.
    reads_of_rows: Vec<u32>,
}

impl Block {
    pub fn new(fields: Fields) -> Self {
        let (rows, bytes, headers) = Default::default();
        Self {
            fields,
            rows,
            bytes,
            headers,
            reads: 0,
            conflicts: 0,
            changes: 0,
            searched: 0,
            restored: None,
            reads_of_rows: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.restored.as_ref().map_or(self.rows.len(), |restored| restored.rows_found)
    }

    /// Takes a message without its id, and says whether its index is new.
    pub fn add(&mut self, message: &[u8], evidence: Evidence) -> bool {
        let (index, row) = self.fields.split(message);
        self.reads += u64::from(evidence.reads);
        match index.checked_sub(self.fields.first_header()) {
            Some(number) => {
                self.add_header(&row[..row.len().min(HEADER_KEY_LEN)], 1 << number);
                false
            }
            None => self.restored.is_none() && self.add_row(index as u32, row, evidence),
        }
    }

    fn add_header(&mut self, key: &[u8], strands: u16) {
        let voters = self.headers.entry(key.to_vec()).or_default();
        self.changes += usize::from(*voters == 0);
        *voters |= strands;
    }

    fn add_row(&mut self, index: u32, row: &[u8], Evidence { odds, reads }: Evidence) -> bool {
        let fresh = self.rows.len() as u32;
        let (slot, kept) = self.rows.entry(index).or_insert((fresh, Evidence { odds, reads: 0 }));
        kept.reads = kept.reads.saturating_add(reads);
        let is_new = *slot == fresh;
        if is_new {
            self.bytes.extend_from_slice(row);
        }
        let bytes = &mut self.bytes[*slot as usize * row.len()..][..row.len()];
        let differs = bytes != row;
        self.conflicts += usize::from(differs && odds.min(kept.odds) >= CONFLICT_ODDS);
        if is_new || differs && odds > kept.odds {
            bytes.copy_from_slice(row);
            (self.changes, self.searched) = (self.changes + 1, 0);
        }
        kept.odds = kept.odds.max(odds);
        is_new
    }

    /// Takes in what `other` knows of the same block.
    pub fn merge(&mut self, mut other: Self) {
        if other.restored.is_some() {
            std::mem::swap(self, &mut other);
        }
        (self.reads, self.conflicts) = (self.reads + other.reads, self.conflicts + other.conflicts);
        other.headers.iter().for_each(|(key, &strands)| self.add_header(key, strands));
        if self.restored.is_none() {
            for (&index, &(slot, evidence)) in &other.rows {
                self.add_row(index, other.row_at(slot), evidence);
            }
        }
    }

    fn row_at(&self, slot: u32) -> &[u8] {
        &self.bytes[slot as usize * self.fields.row_len..][..self.fields.row_len]
    }

    pub fn row(&self, index: usize) -> Option<&[u8]> {
        self.rows.get(&(index as u32)).map(|&(slot, _)| self.row_at(slot))
    }

    /// In no order.
    pub(super) fn rows(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.rows.iter().map(|(&index, &(slot, _))| (index as usize, self.row_at(slot)))
    }

    /// The headers that could be true, with their votes, the most first.
    fn votes(&self) -> Vec<(u32, &[u8], u8, Layout)> {
        let mut votes = Vec::new();
        for (key, voters) in &self.headers {
            let (version, layout) = Layout::from_header(key, &self.fields);
            if version > LATEST_VERSION
                || version == self.fields.version && layout.fits(&self.fields)
            {
                votes.push((voters.count_ones(), key.as_slice(), version, layout));
            }
        }
        votes.sort_by_key(|vote| std::cmp::Reverse(vote.0));
        votes
    }

    /// The header that most strands state, if several do.
    pub fn sure_header(&self) -> Option<&[u8]> {
        self.votes().first().filter(|vote| vote.0 >= 2).map(|vote| vote.1)
    }

    /// The stated layouts, the likeliest first.
    fn layouts(&self) -> impl Iterator<Item = Layout> {
        self.votes().into_iter().filter(|vote| vote.2 <= LATEST_VERSION).map(|vote| vote.3)
    }

    pub fn layout(&self) -> Option<Layout> {
        self.restored.as_ref().map(|restored| restored.layout).or_else(|| self.layouts().next())
    }

    /// Whether it holds the strands of two files: two headers each have several votes, or many rows clash.
    pub fn is_shared(&self) -> bool {
        self.votes().get(1).is_some_and(|vote| vote.0 >= 2)
            || self.conflicts >= CONFLICTS_IN.max(self.len() / CONFLICTS_IN)
    }

    /// The version that most headers state, if several do and it is a later one.
    pub fn later_version(&self) -> Option<u8> {
        self.votes()
            .first()
            .filter(|vote| vote.0 >= 2 && vote.2 > LATEST_VERSION)
            .map(|vote| vote.2)
    }

    /// Whether more rows are of no use.
    pub fn is_settled(&self) -> bool {
        self.restored.is_some() || self.later_version().is_some()
    }

    /// Its strands. Without a header, the indices seen give an estimate.
    pub fn strands(&self) -> usize {
        let estimate = || {
            (2 * median(self.rows.keys()).map_or(0, |&index| index as usize)).max(self.len() + 1)
        };
        self.layout().map_or_else(estimate, |layout| layout.strands())
    }

    /// Those of them that it takes.
    pub fn needed(&self) -> usize {
        let estimate = || ((USUAL_DATA_SHARE * self.strands() as f64) as usize).max(self.len() + 1);
        self.layout().map_or_else(estimate, |layout| layout.data)
    }

    /// Those that were decoded.
    pub fn found(&self) -> usize {
        let Some(layout) = self.layout() else { return self.len() };
        let beyond = self.rows.keys().filter(|&&index| index as usize >= layout.rows()).count();
        let headers = self.headers.values().fold(0, |all, voters| all | voters).count_ones();
        self.len() - beyond + layout.headers.min(headers as usize)
    }

    /// The further rows that are needed at the least, by a glance at their number.
    pub fn least_lacking(&self) -> usize {
        let needed =
            self.layout().map_or_else(|| self.strands() / LEAST_DATA_IN, |layout| layout.data);
        needed.saturating_sub(self.len()).max(1)
    }

    /// For each group, its rows beyond the fewest that could do.
    fn spares(&self, layout: &Layout) -> Vec<isize> {
        let groups = layout.groups();
        let mut spares = Vec::from_iter(
            (0..groups).map(|group| -((layout.data - group).div_ceil(groups) as isize)),
        );
        for index in
            self.rows.keys().map(|&index| index as usize).filter(|&index| index < layout.rows())
        {
            spares[index.checked_sub(layout.parity).unwrap_or(index) % groups] += 1;
        }
        spares
    }

    /// The same as [`least_lacking`](Self::least_lacking), group by group. Without a header it is an estimate.
    pub fn lacking(&self) -> usize {
        let Some(layout) = self.layout() else { return self.needed() - self.len() };
        self.spares(&layout).iter().map(|spare| spare.min(&0).unsigned_abs()).sum::<usize>().max(1)
    }

    /// The rows that were found from one or two reads.
    pub fn thin_rows(&self) -> usize {
        self.rows.values().filter(|(_, evidence)| evidence.reads <= 2).count()
    }

    /// Tries the outer code if the rows have changed: with `is_last` at all, and otherwise enough.
    pub fn try_restore(&mut self, is_last: bool) {
        let layout = self.layout();
        let step = if is_last {
            0
        } else {
            self.len() / layout.map_or(HEADLESS_CHANGES_IN, |_| CHANGES_IN)
        };
        let is_early = |layout: Layout| {
            let least = (step / layout.groups()) as isize;
            self.len() < layout.data + step
                || self.spares(&layout).iter().any(|&spare| spare < least)
        };
        if self.restored.is_some()
            || self.changes <= step
            || !is_last && layout.is_some_and(is_early)
        {
            return;
        }
        self.changes = 0;
        let stated: Vec<Layout> = self.layouts().take(LAYOUTS).collect();
        let implied =
            if self.sure_header().is_none() { self.implied_layouts() } else { Vec::new() };
        stated.into_iter().chain(implied).find(|&layout| self.restore(layout));
    }

    /// Whether the rows give a block of this layout whose hash matches.
    pub(super) fn restore(&mut self, layout: Layout) -> bool {
        self.restored_as(layout).map(|restored| self.settle(restored)).is_some()
    }

    pub(super) fn settle(&mut self, restored: Restored) {
        self.restored = Some(restored);
        self.reads_of_rows = self.reads_of_rows();
        (self.rows, self.bytes) = Default::default();
    }

    /// The reads of each row by its index. Without a layout there are none.
    pub fn reads_of_rows(&self) -> Vec<u32> {
        let reads =
            |index: usize| self.rows.get(&(index as u32)).map_or(0, |(_, evidence)| evidence.reads);
        let count = self
            .layout()
            .filter(|_| self.restored.is_some() || self.can_be_placed())
            .map_or(0, |it| it.rows());
        if self.rows.is_empty() {
            self.reads_of_rows.clone()
        } else {
            (0..count).map(reads).collect()
        }
    }

    fn restored_as(&self, layout: Layout) -> Option<Restored> {
        let spares = (layout.data <= self.len()).then(|| self.spares(&layout))?;
        let row_len = self.fields.row_len;
        if spares.iter().any(|&spare| spare < 0) {
            return None;
        }
        // The weakest groups go first, since the first that fails ends the work.
        let mut numbers = Vec::from_iter(0..layout.groups());
        numbers.sort_by_key(|&number| spares[number]);
        let restore = |&number: &usize| Some((number, self.restore_group(&layout, number)?));
        let mut groups: Vec<_> = numbers.par_iter().map(restore).collect::<Option<_>>()?;
        groups.sort_by_key(|&(number, _)| number);
        let (parts, wrong): (Vec<_>, Vec<_>) = groups.into_iter().map(|(_, group)| group).unzip();
        let content = format::unwrap(format::gather(&parts, layout.data, row_len), row_len)?;
        let left =
            spares.iter().zip(&wrong).map(|(&spare, &wrong)| spare as f64 - 2.0 * wrong as f64);
        let parity = layout.parity.div_ceil(layout.groups()) as f64;
        Some(Restored {
            hash: format::hash(&content),
            content,
            layout,
            rows_found: layout.data + spares.iter().sum::<isize>() as usize,
            wrong: wrong.iter().sum(),
            margin: (left.fold(parity, f64::min) / parity).max(0.0),
        })
    }

    /// A group's data rows, and how many of its rows were wrong.
    fn restore_group(&self, layout: &Layout, number: usize) -> Option<(Vec<u8>, usize)> {
        let mut group = Group::new(layout, number, |index| self.row(index));
        let wrong = group.erase_wrong_rows(usize::MAX)?;
        Some((group.restore(self.fields.row_len)?, wrong))
    }

    /// Its bytes, if the row that states them is there.
    pub fn stated_len(&self) -> Option<usize> {
        if let Some(restored) = &self.restored {
            return Some(restored.content.len());
        }
        let layout = self.layout()?;
        let len = format::stated_len(self.row(layout.parity)?)?;
        (Layout::data_rows(len, self.fields.row_len) == layout.data).then_some(len)
    }

    /// Its trailer, if the rows that hold it and the block's length are there.
    pub fn trailer(&self) -> Option<Trailer> {
        let (len, first, row_len) =
            (self.stated_len()?, self.layout()?.parity, self.fields.row_len);
        let byte = |at: usize| Some(self.row(first + at / row_len)?[at % row_len]);
        Trailer::parse(len, |range| match &self.restored {
            Some(restored) => Some(restored.content[range].to_vec()),
            None => range.map(|at| byte(LENGTH_LEN + at)).collect(),
        })
    }

    /// Whether enough of it is there to [`salvage`](Self::salvage).
    pub fn can_be_placed(&self) -> bool {
        self.layout().is_some_and(|layout| layout.data <= SALVAGED_IN * self.len())
    }

    /// What there is of the block, with zeros for the rest, and the ranges of those zeros. If its
    /// first row is lost, some bytes follow it.
    pub fn salvage(&self) -> Option<(Vec<u8>, Vec<Range<usize>>)> {
        if let Some(restored) = &self.restored {
            return Some((restored.content.clone(), Vec::new()));
        }
        let layout = self.layout().filter(|_| self.can_be_placed())?;
        let row_len = self.fields.row_len;
        let restore = |number| Some(self.restore_group(&layout, number)?.0);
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
        let most = rows.len().checked_sub(LENGTH_LEN + HASH_LEN)?;
        let stated = format::stated_len(&rows).filter(|_| !holes.contains(&0));
        let len =
            stated.filter(|&len| Layout::data_rows(len, row_len) == layout.data).unwrap_or(most);
        let in_block = |at: usize| at.saturating_sub(LENGTH_LEN).min(len);
        let lost = holes.iter().map(|hole| in_block(hole.start)..in_block(hole.end));
        Some((rows[LENGTH_LEN..][..len].to_vec(), lost.filter(|range| !range.is_empty()).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_that_err_alike_at_their_end_are_no_second_file() {
        let fields = Fields { version: 1, index_len: 2, row_len: 34 };
        let header = Layout { data: 50, parity: 20, headers: 4 }.header(&[7; 16], &fields);
        let is_shared = |changed: usize| {
            let mut block = Block::new(fields);
            for number in 0..4 {
                let mut row = header.clone();
                row[changed] ^= 0x80 * u8::from(number >= 2);
                block.add(
                    &fields.join(fields.first_header() + number, &row),
                    Evidence { odds: 100.0, reads: 1 },
                );
            }
            block.is_shared()
        };
        assert!(is_shared(8) && !is_shared(fields.row_len - 1));
    }
}

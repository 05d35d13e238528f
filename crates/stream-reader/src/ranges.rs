//! A set of offsets.

use std::collections::BTreeMap;
use std::ops::Range;

/// The end of each range, by its start. No two ranges touch.
#[derive(Default)]
pub(super) struct Ranges(BTreeMap<u64, u64>);

impl Ranges {
    pub(super) fn insert(&mut self, Range { mut start, mut end }: Range<u64>) {
        if start == end {
            return;
        }
        while let Some((&before, &after)) = self.0.range(..=end).next_back()
            && after >= start
        {
            self.0.remove(&before);
            (start, end) = (start.min(before), end.max(after));
        }
        self.0.insert(start, end);
    }

    /// The first offset from `offset` on that is not in the set.
    pub(super) fn first_absent(&self, offset: u64) -> u64 {
        self.0.range(..=offset).next_back().map_or(offset, |(_, &end)| end.max(offset))
    }

    /// The parts of `within` that are not in the set.
    pub(super) fn gaps(&self, within: Range<u64>) -> Vec<Range<u64>> {
        let (mut gaps, mut start) = (Vec::new(), self.first_absent(within.start));
        while start < within.end {
            let next = self.0.range(start..within.end).next().map_or(within.end, |(&next, _)| next);
            gaps.push(start..next);
            start = self.first_absent(next);
        }
        gaps
    }
}

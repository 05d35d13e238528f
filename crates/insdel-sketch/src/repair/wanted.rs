//! The hashes that a scan looks for, behind a bitmap that rules out nearly all others.

use std::ops::Range;

/// The filter's bits for each hash, and the most that it has, which still fit a cache.
const BITS_PER_HASH: usize = 512;
const MAX_FILTER_BITS: usize = 1 << 22;

pub(crate) struct Wanted {
    /// Indexed by the low bits of a hash.
    filter: Vec<u32>,
    index_bits: u32,
    /// The distinct hashes as keys in order, each with its part of `slots`. That is empty once taken.
    groups: Vec<(u32, Range<u32>)>,
    slots: Vec<u32>,
    remaining: usize,
}

impl Wanted {
    /// Takes pairs of a hash and the slot that it stands for.
    pub(crate) fn new(mut entries: Vec<(u32, u32)>) -> Self {
        let bits = (BITS_PER_HASH * entries.len().max(1)).next_power_of_two().min(MAX_FILTER_BITS);
        let (mut filter, index_bits) = (vec![0; bits / 32], bits.ilog2());
        for (hash, _) in &mut entries {
            filter[*hash as usize % bits / 32] |= 1 << (*hash % 32);
            // As keys, the hashes that share a bit of the filter stand together.
            *hash = hash.rotate_right(index_bits);
        }
        entries.sort_unstable_by_key(|&(key, slot)| u64::from(key) << 32 | u64::from(slot));
        let (mut groups, mut start) = (Vec::new(), 0);
        for group in entries.chunk_by(|a, b| a.0 == b.0) {
            groups.push((group[0].0, start..start + group.len() as u32));
            start += group.len() as u32;
        }
        let slots = entries.into_iter().map(|(_, slot)| slot).collect();
        Self { filter, index_bits, remaining: groups.len(), groups, slots }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.remaining == 0
    }

    /// The place of the first of `hashes` that is wanted, and all its slots. It is then wanted no
    /// more, which keeps the work linear on data that repeats.
    pub(crate) fn take_first(&mut self, hashes: &[u32]) -> Option<(usize, &[u32])> {
        let (place, group) = self.find_first(hashes)?;
        let slots = self.remove(group);
        Some((place, &self.slots[slots.start as usize..slots.end as usize]))
    }

    /// The place of the first of `hashes` that is wanted, and the number of its group of slots.
    pub(crate) fn find_first(&self, hashes: &[u32]) -> Option<(usize, usize)> {
        let (mut place, mut refused) = (0, None);
        loop {
            place += self.first_candidate(&hashes[place..])?;
            let key = hashes[place].rotate_right(self.index_bits);
            if refused.replace(key) != Some(key)
                && let Ok(group) = self.groups.binary_search_by_key(&key, |group| group.0)
                && !self.groups[group].1.is_empty()
            {
                return Some((place, group));
            }
            place += 1;
        }
    }

    pub(crate) fn slots(&self, group: usize) -> &[u32] {
        let slots = &self.groups[group].1;
        &self.slots[slots.start as usize..slots.end as usize]
    }

    fn first_candidate(&self, hashes: &[u32]) -> Option<usize> {
        const BATCH: usize = 8;
        let mask = self.filter.len().checked_sub(1)?;
        let bit = |&hash: &u32| self.filter[(hash as usize / 32) & mask] >> (hash % 32);
        codes_cpu::dispatch!(|_| {
            let is_clear =
                |batch: &&[u32; BATCH]| batch.iter().fold(0, |any, hash| any | bit(hash)) & 1 == 0;
            let clear = BATCH * hashes.as_chunks().0.iter().take_while(is_clear).count();
            Some(clear + hashes[clear..].iter().position(|hash| bit(hash) & 1 == 1)?)
        })
    }

    pub(crate) fn remove(&mut self, group: usize) -> Range<u32> {
        let slots = std::mem::take(&mut self.groups[group].1);
        self.remaining -= 1;
        let index_of = |key: u32| key >> (32 - self.index_bits);
        let index = index_of(self.groups[group].0);
        let shares_bit = |other: &&(u32, Range<u32>)| index_of(other.0) == index;
        let (before, after) = self.groups.split_at(group);
        let mut sharing =
            before.iter().rev().take_while(shares_bit).chain(after.iter().take_while(shares_bit));
        if sharing.all(|other| other.1.is_empty()) {
            self.filter[index as usize / 32] &= !(1 << (index % 32));
        }
        slots
    }
}

//! Which blocks make which file.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rangemap::RangeSet;

use super::{Block, CodeRows, Rows};
use crate::decode::tuning::rows::SALVAGED_IN;
use crate::format::{self, HASH_LEN, Shape, Trailer};

/// A file, as far as its blocks show it.
pub struct File<'a> {
    pub shape: Shape,
    /// The rows of its strand code, which know its channel.
    pub code: &'a CodeRows,
    /// In version 2, that of its first block, or of the first that was seen.
    pub id: Option<u32>,
    /// That of its first block. Only if some block is restored does a hash vouch for it.
    pub trailer: Option<Trailer>,
    /// By their numbers.
    pub blocks: BTreeMap<u32, &'a Block>,
}

impl CodeRows {
    fn files(&self) -> Vec<File<'_>> {
        let file = |id, trailer| File {
            shape: self.shape,
            code: self,
            id,
            trailer,
            blocks: BTreeMap::new(),
        };
        let with_trailer = |&id: &u32| (id, &self.blocks[&id], self.blocks[&id].trailer());
        let mut blocks = Vec::from_iter(self.real.iter().map(with_trailer));
        // The surest blocks say where files start and end.
        blocks
            .sort_by_key(|(id, block, trailer)| (block.restored.is_none(), trailer.is_none(), *id));
        let mut files = BTreeMap::<(u32, Option<Trailer>), File<'_>>::new();
        for (id, block, trailer) in blocks {
            let stated = trailer
                .and_then(|it| Some((id.checked_sub(it.number.into())?, Some(it.of_block(0)))));
            let before = files.range(..(id.saturating_add(1), None)).next_back();
            // Without a trailer, a file is a run of ids.
            let around = before.filter(|((first, trailer), file)| {
                block.restored.is_none()
                    && ((id - first) as usize) < file.count() + usize::from(trailer.is_none())
            });
            let key = around.map(|(key, _)| key.clone()).or(stated).unwrap_or((id, None));
            let (first, trailer) = key.clone();
            files
                .entry(key)
                .or_insert_with(|| file(Some(first), trailer))
                .blocks
                .insert(id - first, block);
        }
        let tagged =
            self.tagged().map(|block| File { blocks: [(0, block)].into(), ..file(None, None) });
        files.into_values().chain(tagged).collect()
    }
}

impl Rows {
    /// The files, the one with most reads first. Of two encodings of one file, a whole one stands for both.
    pub fn files(&self) -> Vec<File<'_>> {
        let mut files = Vec::from_iter(self.codes.values().flat_map(CodeRows::files));
        files.sort_by_cached_key(|file| (!file.is_restored(), Reverse(file.reads())));
        let mut whole = BTreeSet::new();
        files.retain(|file| match file.identity() {
            Some(identity) if file.is_restored() => whole.insert(identity),
            identity => identity.is_none_or(|identity| !whole.contains(&identity)),
        });
        files.sort_by_cached_key(|file| Reverse(file.reads()));
        files
    }
}

impl File<'_> {
    pub fn version(&self) -> u8 {
        1 + u8::from(self.id.is_some())
    }

    /// Its blocks, seen or not.
    fn count(&self) -> usize {
        self.trailer.as_ref().map_or(self.blocks.len(), |trailer| trailer.blocks.into())
    }

    pub fn unseen(&self) -> usize {
        self.count() - self.blocks.len()
    }

    pub fn sum(&self, of: impl Fn(&Block) -> usize) -> usize {
        self.blocks.values().map(|block| of(block)).sum()
    }

    /// The same, with an unseen block taken to be like the others.
    pub fn estimate(&self, of: impl Fn(&Block) -> usize) -> usize {
        self.sum(of) * self.count() / self.blocks.len()
    }

    pub fn any(&self, is: impl Fn(&Block) -> bool) -> bool {
        self.blocks.values().any(|block| is(block))
    }

    pub fn reads(&self) -> u64 {
        self.blocks.values().map(|block| block.reads).sum()
    }

    pub fn is_restored(&self) -> bool {
        self.unseen() == 0 && !self.any(|block| block.restored.is_none())
    }

    /// Whether more rows are of no use.
    pub fn is_settled(&self) -> bool {
        self.unseen() == 0 && !self.any(|block| !block.is_settled())
    }

    /// The share of the rows that it needs which are there.
    pub fn part(&self) -> f64 {
        let there = |block: &Block| match block.restored {
            Some(_) => block.needed(),
            None => block.len().min(block.needed() - 1),
        };
        self.sum(there) as f64 / self.estimate(Block::needed) as f64
    }

    /// In version 1 there is none before the file is restored.
    fn tagged_content(&self) -> Option<&super::block::Restored> {
        self.blocks.get(&0).filter(|_| self.id.is_none())?.restored.as_ref()
    }

    /// Its hash and its name, if they are known.
    pub fn identity(&self) -> Option<([u8; HASH_LEN], String)> {
        let stated = self.trailer.as_ref().map(|it| (it.hash, it.name.clone()));
        stated.or_else(|| Some((self.tagged_content()?.hash, String::new())))
    }

    pub fn len(&self) -> Option<u64> {
        let stated = self.trailer.as_ref().map(|trailer| trailer.file_len);
        stated.or_else(|| {
            Some(self.blocks.get(&0).filter(|_| self.id.is_none())?.stated_len()? as u64)
        })
    }

    /// The file, if its blocks are restored and match its hash.
    pub fn content(&self) -> Option<Vec<u8>> {
        let Some(trailer) = self.trailer.as_ref().filter(|_| self.is_restored()) else {
            return Some(self.tagged_content()?.content.clone());
        };
        let mut content = Vec::with_capacity(trailer.file_len as usize);
        for (&number, block) in &self.blocks {
            let len = trailer.of_block(number as u16).slice_len();
            content.extend_from_slice(&block.restored.as_ref()?.content[..len]);
        }
        (format::hash(&content) == trailer.hash).then_some(content)
    }

    /// Whether [`salvage`](Self::salvage) would give something. Without a trailer, a block that is
    /// alone is taken for the whole file.
    pub fn can_be_placed(&self) -> bool {
        let found = self.sum(|block| block.len() * block.fields.row_len) as u64;
        let is_borne_out = |trailer: &Trailer| trailer.file_len <= SALVAGED_IN as u64 * found;
        self.trailer.as_ref().map_or(self.blocks.len() == 1, is_borne_out)
            && self.any(Block::can_be_placed)
    }

    /// What there is of the file, with zeros for the rest, and the ranges of those zeros.
    pub fn salvage(&self) -> Option<(Vec<u8>, Vec<Range<usize>>)> {
        let Some(trailer) = self.can_be_placed().then_some(&self.trailer)? else {
            let (mut content, mut lost) = self.blocks.get(&0)?.salvage()?;
            let len = content.len().saturating_sub(self.id.map_or(0, |_| Trailer::FIXED_LEN));
            content.truncate(len);
            lost.retain_mut(|range| {
                range.end = range.end.min(len);
                range.start < len
            });
            return Some((content, lost));
        };
        let (mut content, mut lost) = (vec![0; trailer.file_len as usize], RangeSet::new());
        for trailer in (0..trailer.blocks).map(|number| trailer.of_block(number)) {
            let (start, len) = (trailer.slice().start as usize, trailer.slice_len());
            let saved = self.blocks.get(&trailer.number.into()).and_then(|block| block.salvage());
            let (bytes, holes) = saved.unwrap_or_default();
            let saved_len = bytes.len().min(len);
            content[start..][..saved_len].copy_from_slice(&bytes[..saved_len]);
            let holes = holes.into_iter().chain(Some(saved_len..len));
            lost.extend(
                holes
                    .map(|it| start + it.start..start + it.end.min(len))
                    .filter(|it| !it.is_empty()),
            );
        }
        Some((content, lost.into_iter().collect()))
    }
}

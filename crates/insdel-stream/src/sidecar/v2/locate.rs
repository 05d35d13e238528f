//! Finding blocks in a source.
//!
//! Each block is expected right after the last, and its anchor is looked for around there. Where that
//! chain breaks, the parts of the source that no block explains are searched for a new start.

use std::ops::Range;

use codes_core::progress::Progress;
use insdel_sketch::grid::{Mark, Search, copy_bits};
use rangemap::RangeSet;

use super::blocks::{Blocks, Place};
use crate::sidecar::Error;
use crate::sidecar::transfer::Transfer;

/// How far an anchor may be from where it is expected, in bytes.
const REACH: usize = 256;
/// Anchors recur in data such as tables. So a chain has a doubt, which each anchor lowers by one and
/// each miss raises, and its places count only at no doubt. It starts at the first, and ends beyond
/// the second.
const NEW_DOUBT: u32 = 4;
const MAX_DOUBT: u32 = 6;
/// A chain that has passed so many blocks with a place has joined another.
const MAX_KNOWN: usize = 8;
/// A search follows up so many matches of an anchor. After that the anchors of the next blocks must
/// stand within a few bytes, which is much quicker to see.
const FREE_TRIES: u8 = 2;
const CONFIRMING: usize = 2;
const CONFIRMING_REACH: usize = 48;
/// The anchors that one search looks for. More are thinned out, since chains find the rest.
const MAX_WANTED: usize = 32 << 10;
/// The bytes that are searched at a time.
const CHUNK_LEN: i64 = 128 << 10;
/// Where a search finds nothing it skips ahead, since chains also run backwards. It skips at most
/// these parts of the way since its last lead in that gap, and of the bytes that are missing.
const BARREN_PER_SKIPPED: i64 = 8;
const MISSING_PER_SKIPPED: i64 = 64;
/// A transfer in text mode is recognised in so many samples, each of a chunk and some blocks.
const TEXT_SAMPLES: usize = 8;
const BLOCKS_PER_SAMPLE: usize = 8;

pub(super) struct Locator<'b, 'a> {
    blocks: &'b mut Blocks<'a>,
    progress: Progress<'b>,
    /// The bytes of the source that need no search.
    explained: RangeSet<i64>,
    /// Whether those of damaged blocks are among them.
    trusts_anchors: bool,
    bytes: Vec<u8>,
}

impl<'b, 'a> Locator<'b, 'a> {
    pub(super) fn new(blocks: &'b mut Blocks<'a>, progress: Progress<'b>) -> Self {
        Self {
            blocks,
            progress,
            explained: RangeSet::new(),
            trusts_anchors: true,
            bytes: Vec::new(),
        }
    }

    /// Settles the blocks that repeat one byte. They would fit anywhere in a run of it, and mislead.
    pub(super) fn note_constants(&mut self) {
        let (Blocks { marks, places, block_len, .. }, mut known) = (&mut *self.blocks, [None; 256]);
        for (mark, place) in marks.iter().zip(places) {
            let Some(byte) = mark.repeated_byte() else { continue };
            let known = &mut known[usize::from(byte)];
            if mark == known.get_or_insert_with(|| Mark::of(&vec![byte; *block_len])) {
                *place = Place::Constant(byte);
            }
        }
    }

    /// Follows all blocks from the first, which has this `shift`. After a hole it goes on as before it.
    pub(super) fn follow_all(&mut self, shift: i64) -> Result<(), Error> {
        let (count, mut chain) = (self.blocks.places.len(), Chain::new(shift, NEW_DOUBT / 2));
        for block in 0..count {
            let place = self.blocks.places[block];
            let found = match place {
                Place::Constant(_) => continue,
                Place::Sure(shift) if chain.doubt > 0 || shift == chain.shift => Some(place),
                Place::Sure(_) => continue,
                _ => {
                    self.progress.report("searching", block, count)?;
                    self.probe_or_go_home(block, chain.shift)?
                }
            };
            self.extend(&mut chain, block, found);
            if chain.doubt > MAX_DOUBT {
                let shift = chain.trusted_shift;
                self.abandon(std::mem::replace(&mut chain, Chain::new(shift, NEW_DOUBT)));
            }
        }
        self.abandon(chain);
        Ok(())
    }

    fn probe_or_go_home(&mut self, block: usize, shift: i64) -> Result<Option<Place>, Error> {
        let (found, home) = (self.probe(block, shift)?, self.blocks.home);
        if matches!(found, Some(Place::Sure(_))) || shift == home {
            return Ok(found);
        }
        Ok(match self.probe(block, home)? {
            sure @ Some(Place::Sure(_)) => sure,
            at_home => found.or(at_home),
        })
    }

    /// Follows `blocks` from the first, which may have this `shift`, while they are found.
    fn follow(
        &mut self,
        blocks: impl Iterator<Item = usize>,
        shift: i64,
        doubt: u32,
    ) -> Result<(), Error> {
        let (mut chain, mut known) = (Chain::new(shift, doubt), 0);
        for block in blocks {
            known = match self.blocks.places[block] {
                Place::Constant(_) => continue,
                Place::Sure(_) | Place::Anchored(_) => known + 1,
                Place::Unknown | Place::Guessed(_) => 0,
            };
            self.progress.report("searching", block, self.blocks.places.len())?;
            let found = self.probe(block, chain.shift)?;
            known *= usize::from(!self.extend(&mut chain, block, found));
            if chain.doubt > MAX_DOUBT || known >= MAX_KNOWN {
                break;
            }
        }
        self.abandon(chain);
        Ok(())
    }

    /// The place of a `block` whose anchor is within reach of this `shift`.
    fn probe(&mut self, block: usize, shift: i64) -> Result<Option<Place>, Error> {
        let (mark, mut window) = (self.blocks.marks[block], [0; 2 * REACH + Mark::ANCHOR_LEN]);
        let start = self.blocks.start(block, shift) + 8 * (mark.offset() as i64 - REACH as i64);
        self.blocks.source.read_bits(start, &mut window)?;
        let found = mark.find_anchor(&window).map(|bits| shift + bits as i64);
        // The anchor of the last block may hold zeros that follow the end.
        let Some(shift) = found.or((block + 1 == self.blocks.places.len()).then_some(shift)) else {
            return Ok(None);
        };
        Ok(match self.blocks.fits(block, shift, &mut self.bytes)? {
            true => Some(Place::Sure(shift)),
            false if mark.has_head(&self.bytes) => found.map(Place::Anchored),
            false => found.map(Place::Guessed),
        })
    }

    /// Adds what was `found` of a `block` to the `chain`, and says whether that was news.
    fn extend(&mut self, chain: &mut Chain, block: usize, found: Option<Place>) -> bool {
        let Some(found @ (Place::Sure(shift) | Place::Anchored(shift))) = found else {
            chain.doubt += 1;
            if let Some(Place::Guessed(shift)) = found {
                chain.pending.push((block, Place::Guessed(shift)));
            }
            return false;
        };
        let is_intact = matches!(found, Place::Sure(_));
        chain.doubt = if is_intact { 0 } else { chain.doubt.saturating_sub(1) };
        chain.shift = shift;
        chain.pending.push((block, found));
        let is_news = match self.blocks.places[block] {
            Place::Sure(_) => false,
            Place::Anchored(_) => is_intact,
            _ => true,
        };
        if chain.doubt == 0 && (is_news || self.blocks.places[block] == found) {
            chain.trusted_shift = chain.shift;
            for (block, place) in chain.pending.drain(..) {
                match (self.blocks.places[block], place) {
                    (Place::Sure(_), _) | (Place::Anchored(_), Place::Guessed(_)) => {}
                    _ => self.blocks.places[block] = place,
                }
                (block.saturating_sub(1)..=block).for_each(|block| self.explain(block));
            }
        }
        is_news
    }

    fn abandon(&mut self, chain: Chain) {
        for (block, place) in chain.pending {
            if let (Place::Unknown, Some(shift)) = (self.blocks.places[block], place.shift()) {
                self.blocks.places[block] = Place::Guessed(shift);
            }
        }
    }

    /// A damaged block explains its bytes only if the next one follows it.
    fn explain(&mut self, block: usize) {
        let next = self.blocks.places.get(block + 1).and_then(|place| place.shift());
        let is_followed =
            |shift: i64| next.is_some_and(|next| next.abs_diff(shift) <= 8 * REACH as u64);
        let shift = match self.blocks.places[block] {
            Place::Sure(shift) => shift,
            Place::Anchored(shift) if self.trusts_anchors && is_followed(shift) => shift,
            _ => return,
        };
        let start = self.blocks.start(block, shift) >> 3;
        self.explained.insert(start..start + self.blocks.block_len as i64);
    }

    fn explain_all(&mut self, trusts_anchors: bool) {
        (self.explained, self.trusts_anchors) = (RangeSet::new(), trusts_anchors);
        (0..self.blocks.places.len()).for_each(|block| self.explain(block));
    }

    fn with_marks(&self, blocks: impl Iterator<Item = usize>) -> Vec<(usize, Mark)> {
        blocks.map(|block| (block, self.blocks.marks[block])).collect()
    }

    fn without_place(&self) -> impl Iterator<Item = usize> {
        self.blocks.unsettled().filter(|&block| self.blocks.places[block].shift().is_none())
    }

    /// Searches the source up to `end` for the anchors of blocks that have no place.
    pub(super) fn search_anchors(&mut self, end: u64) -> Result<(), Error> {
        self.explain_all(true);
        loop {
            let count = self.without_place().count();
            let wanted = self.without_place().step_by(count.div_ceil(MAX_WANTED).max(1));
            self.search(Search::by_anchor(self.with_marks(wanted)), end, count)?;
            if count <= MAX_WANTED || self.without_place().count() > count / 2 {
                return Ok(());
            }
        }
    }

    /// Searches all that intact blocks leave of the source for more of those, and says whether any are.
    pub(super) fn search_hashes(&mut self) -> Result<bool, Error> {
        self.explain_all(false);
        let wanted = self.with_marks(self.blocks.unsettled());
        let count = wanted.len();
        self.search(Search::by_hash(wanted, self.blocks.block_len), self.source_len(), count)?;
        Ok(self.blocks.unsettled().count() < count)
    }

    pub(super) fn source_len(&self) -> u64 {
        self.blocks.source.len()
    }

    pub(super) fn forget(&mut self, is_doubtful: impl Fn(Place) -> bool) {
        let places = self.blocks.places.iter_mut();
        places.filter(|place| is_doubtful(**place)).for_each(|place| *place = Place::Unknown);
    }

    /// The first stretch within `range` that is not explained, and has at least `len` bytes.
    fn next_gap(&self, range: Range<i64>, len: usize) -> Option<Range<i64>> {
        self.explained.gaps(&range).find(|gap| gap.end - gap.start >= len as i64)
    }

    fn is_placed(&self, block: usize) -> bool {
        match self.blocks.places[block] {
            Place::Anchored(_) => self.trusts_anchors,
            place => place.shift().is_some(),
        }
    }

    /// The `search` is for some or all of so many `missing` blocks.
    fn search(&mut self, mut search: Search, end: u64, missing: usize) -> Result<(), Error> {
        let (span, count, len) = (search.span(), self.blocks.places.len(), self.blocks.block_len);
        let (mut next, mut bytes, mut tries) = (0, Vec::new(), vec![0_u8; count]);
        let mut barren_since = 0;
        while next < end as i64 && !search.is_done() {
            let Some(gap) = self.next_gap(next..end as i64, span) else { break };
            self.progress.report_share("searching", gap.start as f64 / end as f64)?;
            barren_since = if gap.start > next { gap.start } else { barren_since };
            next = gap.end.min(gap.start + CHUNK_LEN);
            let scanned = (next - gap.start) as usize + span;
            // A short gap holds no chain.
            bytes.resize(scanned + scanned.min((CONFIRMING + 1) * len), 0);
            self.blocks.source.read(gap.start, &mut bytes)?;
            search.scan(&bytes[..scanned], |block, bit| {
                let has_misled = tries[block] >= FREE_TRIES && self.trusts_anchors;
                if !self.is_placed(block) && self.is_likely(block, (&bytes, bit), has_misled) {
                    barren_since = gap.start;
                    tries[block] = tries[block].saturating_add(1);
                    let shift = 8 * gap.start + bit as i64 - self.blocks.start(block, 0);
                    self.follow(block..count, shift, NEW_DOUBT)?;
                    if self.is_placed(block) {
                        self.follow((0..block).rev(), shift, 0)?;
                    }
                }
                Ok::<_, Error>(self.is_placed(block))
            })?;
            let skipped = ((gap.start - barren_since) / BARREN_PER_SKIPPED)
                .min(missing as i64 * len as i64 / MISSING_PER_SKIPPED);
            next = gap.end.min(next + if skipped >= CHUNK_LEN { skipped } else { 0 });
        }
        Ok(())
    }

    /// Whether a `block` whose anchor would start it at this `bit` of `bytes` has its head there too.
    /// If its anchor `has_misled`, those of the next blocks must follow.
    fn is_likely(&self, block: usize, (bytes, bit): (&[u8], isize), has_misled: bool) -> bool {
        let Blocks { marks, block_len, .. } = &*self.blocks;
        let (mut head, mut window) = ([0; 4], [0; 2 * CONFIRMING_REACH + Mark::ANCHOR_LEN]);
        copy_bits(bytes, bit, &mut head);
        let mut next = marks[block..].iter().enumerate().skip(1).take(CONFIRMING);
        let follows = |(count, mark): (usize, &Mark)| {
            let start = (count * block_len + mark.offset()) as isize - CONFIRMING_REACH as isize;
            copy_bits(bytes, bit + 8 * start, &mut window);
            mark.find_anchor(&window).is_some()
        };
        (bit < 0 || marks[block].has_head(&head)) && (!has_misled || next.all(follows))
    }

    /// If the source seems to have had its line ends converted, adds it once more with that undone. Data
    /// with both kinds of line end is found partly in each.
    pub(super) fn undo_text_mode(&mut self) -> Result<bool, Error> {
        let (Some(transfer), len) = (self.find_transfer()?, self.source_len()) else {
            return Ok(false);
        };
        let meter = self.progress.meter("converting", len);
        self.blocks.source.push_undone(transfer, |read| Ok(meter.advance(read)?))?;
        self.forget(|place| matches!(place, Place::Anchored(_) | Place::Guessed(_)));
        self.follow_all(8 * len as i64).map(|()| true)
    }

    /// The transfer whose undoing brings a block back, in samples of what is unexplained.
    fn find_transfer(&mut self) -> Result<Option<Transfer>, Error> {
        self.explain_all(false);
        let (len, end) = (self.blocks.block_len, self.blocks.source.len() as i64);
        let mut search = Search::by_hash(self.with_marks(self.blocks.unsettled()), len);
        let (mut next, mut bytes) = (0, Vec::new());
        for sample in 0..TEXT_SAMPLES as i64 {
            let start = next.max(end / TEXT_SAMPLES as i64 * sample);
            let Some(gap) = self.next_gap(start..end.max(start + 1), len / 2) else { break };
            next = end.min(gap.start + CHUNK_LEN + (BLOCKS_PER_SAMPLE * len) as i64);
            bytes.resize((next - gap.start) as usize, 0);
            self.blocks.source.read(gap.start, &mut bytes)?;
            for transfer in Transfer::TEXT.into_iter().filter(|it| it.may_explain(&bytes)) {
                let (text, mut is_found) = (transfer.undone(&bytes), false);
                search.scan(&text, |_, bit| {
                    let block = &text[bit as usize / 8..][..len];
                    is_found |= memchr::memmem::find(&bytes, block).is_none();
                    Ok::<_, Error>(true)
                })?;
                if is_found {
                    return Ok(Some(transfer));
                }
            }
        }
        Ok(None)
    }
}

/// Blocks that follow each other in the source.
struct Chain {
    shift: i64,
    doubt: u32,
    /// The shift when it last had no doubt, and the places that were found since.
    trusted_shift: i64,
    pending: Vec<(usize, Place)>,
}

impl Chain {
    fn new(shift: i64, doubt: u32) -> Self {
        Self { shift, doubt, trusted_shift: shift, pending: Vec::new() }
    }
}

//! Putting one stream together from the passes of its segments.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;

use super::chain::{Chain, Fit};
use super::engine::Delivery;
use super::pass::{Content, MAX_STRAY_LEN, Opening, is_real};
use super::position::BitPosition;
use super::ranges::Ranges;
use super::report::Report;
use super::scanner::News;
use super::slot::Slot;
use stream_format::wire::{DESCRIPTOR_LEN, Descriptor};

/// No output reaches further than this beyond the length of the input so far.
pub(super) const MAX_FILL: u64 = 1 << 32;
/// The segments that may wait behind a missing one, when the data must come out in order.
const MAX_SLOTS_IN_ORDER: usize = 64;
/// The broken segments that may wait for a repeat otherwise, and their bytes.
const MAX_SLOTS: usize = 4096;
const MAX_WAITING_LEN: usize = 256 << 20;
/// More segments than this are no stray, however little came of each.
const MAX_STRAY_SEGMENTS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// Data comes out in order, so a missing segment must be given up before the next goes on.
    Sequential,
    /// Data comes out as it is recovered, and nothing is given up before the end.
    Any,
}

pub(super) enum Piece {
    /// A whole segment that has its hash, and its offset.
    Verified(u64, Vec<u8>),
    /// Frames that passed their own checks, in a segment that is beyond repair.
    Salvaged(u64, Vec<u8>),
    /// So many bytes between sequential pieces are lost.
    Lost(u64),
    /// The segments for these offsets should have come by now, and are not whole.
    Missing(Range<u64>),
}

pub(super) struct Assembly {
    pub(super) order: Order,
    chain: Chain,
    slots: Vec<Slot>,
    /// The data that has been handed on or given up, and whether the last segment is among it.
    settled: Ranges,
    has_end: bool,
    /// In any order: what was handed on of segments that stay broken.
    salvaged: Ranges,
    /// In any order: the offset up to which missing data has been announced.
    announced: u64,
    /// The segment and the copy seen last.
    pub(super) cursor: (Descriptor, usize),
    /// Where the descriptor before the stream ends, and the one before its latest repeat.
    pub(super) start: BitPosition,
    pub(super) restart: Option<BitPosition>,
    /// Where its first and its latest pass were first seen.
    pub(super) first_seen: BitPosition,
    pub(super) active: BitPosition,
    /// The highest offset of a segment seen.
    pub(super) reach: u64,
    pub(super) joined_late: bool,
    pub(super) arrived: usize,
    pub(super) is_real: bool,
    /// Set with every new frame or segment.
    pub(super) gained: bool,
    /// Where the input had a segment that seemed to fit, and proved to be of a stream that begins alike.
    pub(super) rival: Option<Range<u64>>,
    pub(super) pieces: VecDeque<Piece>,
    pub(super) delivery: Delivery,
    pub(super) report: Report,
}

impl Assembly {
    pub(super) fn new(opening: &Opening, start: BitPosition, order: Order) -> Self {
        let Opening { descriptor, first, .. } = *opening;
        Self {
            order,
            chain: Chain::new(&descriptor),
            slots: Vec::new(),
            settled: Ranges::default(),
            has_end: false,
            salvaged: Ranges::default(),
            announced: 0,
            cursor: (descriptor, 0),
            start,
            restart: None,
            first_seen: first.position,
            active: first.position,
            reach: descriptor.offset,
            joined_late: descriptor.offset > 0 || first.copy > 1,
            arrived: 0,
            is_real: false,
            gained: false,
            rival: None,
            pieces: VecDeque::new(),
            delivery: Delivery::default(),
            report: Report::default(),
        }
    }

    pub(super) fn fit(&self, descriptor: &Descriptor) -> Fit {
        let latest = &self.cursor.0;
        match self.chain.fit(descriptor) {
            Fit::Possible if descriptor == latest || descriptor.follows(latest) => Fit::Linked,
            fit => fit,
        }
    }

    /// About which bytes of the input it took up, once a pass of it is over.
    pub(super) fn extent(&self) -> Option<Range<u64>> {
        let start = self.first_seen.byte().count();
        (self.arrived > 0).then(|| start..start + self.arrived as u64)
    }

    /// Whether `opening` lies no later in the stream than what was seen last.
    pub(super) fn goes_back(&self, opening: &Opening) -> bool {
        opening.first.position > self.active
            && (opening.descriptor.offset, opening.first.copy)
                <= (self.cursor.0.offset, self.cursor.1)
    }

    /// The first byte that has neither been handed on nor given up.
    fn next(&self) -> u64 {
        self.settled.first_absent(0)
    }

    fn is_settled(&self, descriptor: &Descriptor) -> bool {
        self.settled.first_absent(descriptor.offset) >= descriptor.end()
            && (self.has_end || !descriptor.last)
    }

    /// Whether all data has been handed on or given up.
    pub(super) fn has_ended(&self) -> bool {
        self.has_end && self.next() == self.chain.end()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.has_ended() && self.report.lost().is_empty()
    }

    /// Whether only a repeat could make it whole.
    pub(super) fn has_hole(&self) -> bool {
        !self.report.lost().is_empty() || self.announced > self.next()
    }

    /// Whether the segment seen last lacks frames that may still come.
    pub(super) fn is_mid_segment(&self) -> bool {
        self.slots.iter().any(|slot| slot.descriptor == self.cursor.0 && slot.has_hope())
    }

    /// Whether the sender has come to the end of the stream, as far as that matters.
    pub(super) fn is_over(&self) -> bool {
        self.cursor.0.last && !self.is_mid_segment()
    }

    /// Whether `descriptor` is surely the stream's last segment, and no stray from its end.
    pub(super) fn has_seen_end(&self, descriptor: &Descriptor) -> bool {
        descriptor.last
            && (self.chain.has_last()
                || descriptor.data_len() == 0 && self.chain.fit(descriptor) == Fit::Linked)
    }

    /// For a stream that is only told apart from the one being read.
    pub(super) fn drop_data(&mut self) {
        self.slots.clear();
        self.settled.insert(0..self.chain.end());
        self.chain.thin(&self.settled);
    }

    pub(super) fn take(&mut self, opening: &Opening, news: News) {
        let descriptor = opening.descriptor;
        if opening.first.position >= self.active {
            if self.goes_back(opening) {
                self.restart = Some(opening.boundary);
            }
            let latest =
                if let News::Closed(passage) = &news { passage.latest } else { opening.first };
            (self.cursor, self.active) = ((descriptor, latest.copy), opening.first.position);
        }
        self.reach = self.reach.max(descriptor.offset);
        let holds_data = descriptor.data_len() > 0 || descriptor.offset == 0;
        let is_real_pass = match &news {
            News::Opened => return,
            News::Real => true,
            News::Data(_) => holds_data,
            News::Closed(passage) => {
                self.arrived = self.arrived.saturating_add(passage.arrived.max(DESCRIPTOR_LEN));
                self.report.add_faults(&passage.faults);
                is_real(&descriptor, passage.arrived)
                    || holds_data && matches!(passage.content, Content::Whole(_))
            }
        };
        // A stray from a stream that begins alike must not shut out the true segment.
        if is_real_pass {
            self.chain.admit(&descriptor);
        }
        self.is_real |=
            is_real_pass || self.arrived > MAX_STRAY_LEN || self.slots.len() > MAX_STRAY_SEGMENTS;
        self.store(opening, news);
    }

    fn store(&mut self, opening: &Opening, news: News) {
        let descriptor = opening.descriptor;
        let index = match self.slots.iter().position(|slot| slot.descriptor == descriptor) {
            Some(index) => index,
            None if self.is_settled(&descriptor) || matches!(news, News::Real) => return,
            None => {
                self.slots.push(Slot::new(descriptor, opening.first.position));
                self.slots.len() - 1
            }
        };
        let slot = &mut self.slots[index];
        let before = slot.worth();
        match news {
            News::Data(data) => slot.add_data(data),
            News::Closed(passage) => slot.add_passage(*passage),
            News::Opened | News::Real => {}
        }
        self.gained |= slot.worth() > before;
    }

    /// Hands on what is ready, and gives up what has waited for too long.
    pub(super) fn settle(&mut self) {
        self.hand_on();
        match self.order {
            Order::Sequential => while self.is_overdue() && self.give_up_next() {},
            Order::Any => {
                let held = |slots: &[Slot]| slots.iter().map(Slot::size).sum::<usize>();
                // The oldest stay, so that each repeat of a broadcast completes some.
                while self.slots.len() > MAX_SLOTS || held(&self.slots) > MAX_WAITING_LEN {
                    self.give_up(self.slots.len() - 1);
                }
            }
        }
        self.chain.thin(&self.settled);
    }

    /// Whether more waits behind the next segment than one segment and a stray stretch.
    fn is_overdue(&self) -> bool {
        let next = self.next();
        let later =
            self.slots.iter().filter(|slot| slot.descriptor.offset > next).map(|slot| slot.arrived);
        let beyond_one = later.clone().sum::<usize>() - later.max().unwrap_or(0);
        self.slots.len() > MAX_SLOTS_IN_ORDER || beyond_one > MAX_STRAY_LEN
    }

    fn is_within_reach(&self, offset: u64) -> bool {
        offset <= self.active.byte().count() + MAX_FILL
    }

    fn is_due(&self, slot: &Slot) -> bool {
        let in_turn = match self.order {
            Order::Sequential => {
                slot.descriptor.offset == self.next()
                    && self.chain.fit(&slot.descriptor) != Fit::Foreign
            }
            Order::Any => {
                self.is_within_reach(slot.descriptor.offset)
                    && self.chain.fit(&slot.descriptor) == Fit::Linked
            }
        };
        in_turn && !self.is_settled(&slot.descriptor)
    }

    fn hand_on(&mut self) {
        while let Some(index) =
            self.slots.iter().position(|slot| slot.is_whole() && self.is_due(slot))
        {
            let descriptor = self.slots[index].descriptor;
            if let Content::Whole(data) =
                mem::replace(&mut self.slots[index].content, Content::Released)
            {
                self.emit(Piece::Verified(descriptor.offset, data));
            }
            self.chain.admit(&descriptor);
            self.mark_settled(&descriptor);
        }
        for slot in mem::take(&mut self.slots) {
            let is_outdated = || {
                self.is_settled(&slot.descriptor)
                    || self.order == Order::Sequential && slot.descriptor.offset < self.next()
            };
            match (slot.is_released(), slot.tally) {
                (true, Some(tally)) => self.report.add_segment(tally),
                (false, _) if is_outdated() => self.note_if_rival(&slot),
                _ => self.slots.push(slot),
            }
        }
    }

    fn note_if_rival(&mut self, slot: &Slot) {
        if self.chain.fit(&slot.descriptor) == Fit::Foreign {
            self.rival.get_or_insert(slot.extent());
        }
    }

    fn mark_settled(&mut self, descriptor: &Descriptor) {
        self.settled.insert(descriptor.offset..descriptor.end());
        self.has_end |= descriptor.last;
    }

    fn emit(&mut self, piece: Piece) {
        match (&piece, self.order) {
            (Piece::Verified(_, bytes) | Piece::Salvaged(_, bytes), _) if bytes.is_empty() => {
                return;
            }
            (Piece::Lost(0), _) | (Piece::Lost(_) | Piece::Missing(_), Order::Any) => return,
            (Piece::Verified(_, bytes) | Piece::Salvaged(_, bytes), Order::Sequential) => {
                self.report.add_data(bytes.len() as u64)
            }
            (Piece::Lost(len), _) => self.report.add_loss(*len),
            (Piece::Salvaged(offset, bytes), Order::Any) => {
                self.salvaged.insert(*offset..offset + bytes.len() as u64)
            }
            _ => {}
        }
        self.pieces.push_back(piece);
    }

    /// Gives up the hole or the broken segment that is next. False if no segment waits.
    fn give_up_next(&mut self) -> bool {
        let waiting = (0..self.slots.len()).filter(|&index| !self.slots[index].is_released());
        let rank =
            |&index: &usize| (self.slots[index].descriptor.offset, !self.slots[index].worth());
        let Some(index) = waiting.min_by_key(rank) else { return false };
        let (descriptor, next) = (self.slots[index].descriptor, self.next());
        if self.order == Order::Sequential
            && descriptor.offset > next
            && self.chain.admit(&descriptor)
        {
            self.give_up_until(descriptor.offset);
        } else {
            self.give_up(index);
        }
        self.hand_on();
        true
    }

    /// In order: gives up all from the next byte to `offset`.
    fn give_up_until(&mut self, offset: u64) {
        let hole = self.next()..offset;
        if !hole.is_empty() {
            self.emit(Piece::Missing(hole.clone()));
            self.emit(Piece::Lost(hole.end - hole.start));
            self.settled.insert(hole);
        }
    }

    /// Hands on what is left of a segment, if it belongs to the stream.
    fn give_up(&mut self, index: usize) {
        let slot = self.slots.remove(index);
        self.note_if_rival(&slot);
        let Slot { descriptor, content, tally, evidence, .. } = slot;
        if !self.chain.admit(&descriptor) {
            return;
        }
        if descriptor.data_len() == 0 {
            return self.mark_settled(&descriptor);
        }
        if let Some(tally) = tally {
            self.report.add_broken_segment(tally, evidence);
        }
        self.emit(Piece::Missing(descriptor.offset..descriptor.end()));
        let mut end = descriptor.offset;
        if let Content::Broken(frames) = content
            && (self.order == Order::Sequential || self.is_within_reach(descriptor.offset))
        {
            for (start, bytes) in frames.salvage() {
                let start = descriptor.offset + start as u64;
                self.emit(Piece::Lost(start - end));
                end = start + bytes.len() as u64;
                self.emit(Piece::Salvaged(start, bytes));
            }
        }
        self.emit(Piece::Lost(descriptor.end() - end));
        if self.order == Order::Sequential {
            self.mark_settled(&descriptor);
        }
    }

    /// When the input has run dry, the sender will not go back for what a live stream has skipped.
    /// If the line is `quiet` as well, that goes for the segment seen last too.
    pub(super) fn hurry(&mut self, quiet: bool) {
        let latest = self.cursor.0;
        let is_sure = || {
            let has_data = |slot: &Slot| slot.descriptor == latest && slot.is_whole();
            latest.data_len() > 0 && (self.is_settled(&latest) || self.slots.iter().any(has_data))
        };
        let end = if quiet && !self.is_mid_segment() && self.chain.end() >= latest.offset {
            latest.end()
        } else if quiet || is_sure() {
            latest.offset
        } else {
            return;
        };
        match self.order {
            Order::Sequential => while latest.live && self.next() < end && self.give_up_next() {},
            Order::Any => {
                self.pieces
                    .extend(self.settled.gaps(self.announced..end).into_iter().map(Piece::Missing));
                self.announced = self.announced.max(end);
            }
        }
    }

    /// Gives up all that is still missing, and completes the report.
    pub(super) fn finish(&mut self) {
        self.hand_on();
        while self.give_up_next() {}
        if self.order == Order::Sequential {
            // A segment can be known from its descriptors before any of its frames are.
            self.give_up_until(self.chain.end());
        } else {
            for gap in self.settled.gaps(0..self.chain.end()) {
                for lost in self.salvaged.gaps(gap) {
                    self.report.add_data(lost.start - self.report.data_len());
                    self.report.add_loss(lost.end - lost.start);
                }
            }
            self.report.add_data(self.chain.end() - self.report.data_len());
        }
        if !self.chain.has_last() {
            self.report.set_cut_short();
        }
        self.report.diagnose();
    }
}

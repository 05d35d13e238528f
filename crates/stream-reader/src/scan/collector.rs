//! Finding the frames of one segment in damaged input.
//!
//! Frames are read one after the other while each has at most one edit. After a worse one, a
//! search finds the next undamaged frame or descriptor, and the hole between is worked from both
//! ends, at offsets near those that the layout predicts.

use std::collections::VecDeque;

use stream_format::wire::{DESCRIPTOR_LEN, Descriptor, FrameCode, Layout, Places, sum_byte};

use super::frames::Frames;
use super::position::{BitPosition, Distance, Sighting};
use super::window::View;

/// A walk into a hole gives up after this many frames in a row.
const MAX_MISSES: usize = 8;
/// Each missed frame widens the offsets tried by this many units each way, up to `MAX_DRIFT`.
const DRIFT_PER_MISS: usize = 3;
const MAX_DRIFT: usize = 16;

/// A place that is known both in the input and in the segment.
#[derive(Clone, Copy)]
struct Anchor {
    position: BitPosition,
    /// In bytes from the start of the segment.
    offset: usize,
    /// The first frame after it.
    next: usize,
}

pub(crate) struct Collector {
    pub(crate) frames: Frames,
    layout: Layout,
    key: u64,
    /// The lengths of a unit and of a frame.
    unit: Distance,
    frame: Distance,
    places: Places,
    code: FrameCode,
    /// The last place found.
    anchor: Option<Anchor>,
    /// No undamaged frame that has not been taken starts before this.
    searched: BitPosition,
    shifted: Vec<u8>,
    repaired: Vec<u8>,
}

impl Collector {
    /// A collector that starts at `position`, and keeps its frames in `buffer`.
    pub(crate) fn new(descriptor: &Descriptor, position: BitPosition, buffer: Vec<u8>) -> Self {
        let (layout, key) = (descriptor.layout, descriptor.key());
        Self {
            frames: Frames::new(descriptor, buffer),
            layout,
            key,
            unit: Distance::bits(descriptor.unit.bits()),
            frame: Distance::bytes(layout.frame_len()),
            places: Places::new(&layout, key),
            code: FrameCode::new(descriptor),
            anchor: None,
            searched: position,
            shifted: vec![0; 2 * layout.frame_len()],
            repaired: vec![0; layout.payload_len],
        }
    }

    /// Leaves out the input before `position` when it searches.
    pub(crate) fn skip_to(&mut self, position: BitPosition) {
        self.searched = self.searched.max(position);
    }

    /// Takes every frame in `view`, and uses up `sightings`. A later call with more input goes on
    /// from there.
    pub(crate) fn feed(&mut self, view: View, sightings: &mut VecDeque<Sighting>) {
        self.searched = self.searched.max(view.start());
        loop {
            while let Some(anchor) = self.anchor
                && let Some((_, after)) = self.take_near(view, anchor, anchor.next, 0)
            {
                self.advance(after);
            }
            let passed =
                self.anchor.map_or(view.start(), |anchor| anchor.position.max(view.start()));
            while sightings.pop_front_if(|sighting| sighting.end() <= passed).is_some() {}
            let at_end = self.anchor.is_some_and(|anchor| anchor.next == self.layout.frames());
            if at_end && self.frames.is_enough() {
                return sightings.clear();
            }
            let limit = sightings.front().map_or(view.end(), |sighting| sighting.position);
            let found =
                self.search(view, limit).or_else(|| Some(self.place(sightings.pop_front()?)));
            match found {
                Some(right) => {
                    self.fill_hole(view, right);
                    self.anchor = Some(right);
                    self.searched = self.searched.max(right.position + Distance::bits(1));
                }
                None if self.walk_forward(view, view.end()) => {}
                None => return,
            }
        }
    }

    fn place(&self, Sighting { position, copy }: Sighting) -> Anchor {
        let offset = self.layout.copy_offset(self.key, copy);
        Anchor { position, offset, next: self.layout.frames_before(self.key, copy) }
    }

    fn advance(&mut self, after: Anchor) {
        self.anchor = Some(after);
        // An edit near a frame's end can leave that end in doubt by one unit.
        self.searched = self.searched.max(after.position - Distance::bytes(2));
    }

    /// Where `anchor` puts frame `index` in the input, and where that frame stands in the segment.
    #[inline]
    fn predict(&self, anchor: Anchor, index: usize) -> (BitPosition, usize) {
        let offset = self.places.frame_offset(index);
        (anchor.position + (Distance::bytes(offset) - Distance::bytes(anchor.offset)), offset)
    }

    fn predicted_middle(&self, anchor: Anchor, index: usize) -> BitPosition {
        self.predict(anchor, index).0 + Distance::bits(4 * self.layout.frame_len())
    }

    /// Looks for frame `index` within `drift` units of where `anchor` puts it. Returns its start
    /// and its end.
    #[inline]
    fn take_near(
        &mut self,
        view: View,
        anchor: Anchor,
        index: usize,
        drift: usize,
    ) -> Option<(Anchor, Anchor)> {
        if index >= self.layout.frames() {
            return None;
        }
        let (predicted, offset) = self.predict(anchor, index);
        let frame_len = self.layout.frame_len();
        (0..=2 * drift as isize).find_map(|step| {
            // 0, 1, −1, 2, −2, …
            let units = if step % 2 == 0 { -step / 2 } else { step / 2 + 1 };
            let start = predicted + self.unit * units;
            let received = view.get(start, frame_len + 1, &mut self.shifted)?;
            let (payload, edit) = self.code.open(index, received, &mut self.repaired)?;
            self.frames.add(index, edit, |out| self.code.scramble(index, payload, out));
            let position = start + self.frame + self.unit * edit.growth();
            let after = Anchor { position, offset: offset + frame_len, next: index + 1 };
            Some((Anchor { position: start, offset, next: index }, after))
        })
    }

    /// How far frame `index` may be from where `anchor` puts it, after `misses` damaged frames.
    /// Descriptors between the two may be damaged as well.
    fn drift(&self, anchor: Anchor, index: usize, misses: usize) -> usize {
        let distance = self.places.frame_offset(index).abs_diff(anchor.offset);
        let beyond_frames = distance - index.abs_diff(anchor.next) * self.layout.frame_len();
        let copies = beyond_frames / DESCRIPTOR_LEN;
        (1 + DRIFT_PER_MISS * (misses + 2 * copies)).min(MAX_DRIFT)
    }

    fn fill_hole(&mut self, view: View, right: Anchor) {
        let left = self.anchor.map_or(view.start(), |anchor| anchor.position);
        let (mut anchor, mut misses) = (right, 0);
        for index in (0..right.next).rev() {
            let middle = self.predicted_middle(anchor, index);
            if self.frames.has(index) || misses > MAX_MISSES || middle < left {
                break;
            }
            match self.take_near(view, anchor, index, self.drift(anchor, index, misses)) {
                Some((before, _)) => (anchor, misses) = (before, 0),
                None => misses += 1,
            }
        }
        // A hole that is just one frame has now been tried from both sides.
        let frame_len = self.layout.frame_len();
        if self.anchor.is_some_and(|left| left.offset + frame_len != anchor.offset) {
            while self.walk_forward(view, right.position) {}
        }
    }

    /// Takes the next missing frame that ends before about `limit`, if there is one nearby.
    fn walk_forward(&mut self, view: View, limit: BitPosition) -> bool {
        let Some(anchor) = self.anchor else { return false };
        for (index, misses) in (anchor.next..self.layout.frames()).zip(0..=MAX_MISSES) {
            let middle = self.predicted_middle(anchor, index);
            // Until the predicted place can be read, an earlier one would pass for an insertion.
            let spare_end = self.predict(anchor, index).0 + self.frame;
            if middle > limit || spare_end + Distance::bytes(1) > view.end() {
                break;
            }
            if !self.frames.has(index)
                && let Some((_, after)) =
                    self.take_near(view, anchor, index, self.drift(anchor, index, misses))
            {
                self.advance(after);
                return true;
            }
        }
        false
    }

    /// The next undamaged frame that starts before `limit`, at any bit offset. The sum of a
    /// payload slides along the input, and rules out all but one place in 256.
    fn search(&mut self, view: View, limit: BitPosition) -> Option<Anchor> {
        let (len, frame_len) = (self.layout.payload_len, self.layout.frame_len());
        // A frame is read with one byte to spare.
        let last_start = view.end() - Distance::bytes(frame_len + 1);
        let limit = limit.min(last_start + Distance::bits(1));
        let usual_shift = self.anchor.map_or(0, |anchor| anchor.position.shift());
        // Two frames cannot start within a frame's length, so any find in a block is the first.
        while self.searched < limit {
            let end = limit.min(self.searched + self.frame);
            for turn in 0..8 {
                let first = self.searched.next_with_shift(usual_shift + turn);
                let count = (end - first).covering_bytes();
                let block = view.get(first, count + frame_len, &mut self.shifted);
                let Some(block) = block else { continue };
                let mut sum = block[..len].iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
                for (at, (&leaving, &next)) in
                    block.iter().zip(&block[len..len + count]).enumerate()
                {
                    if sum_byte(sum) == next
                        && let Some(index) = self.code.identify(&block[at..], self.layout.frames())
                    {
                        let (position, offset) =
                            (first + Distance::bytes(at), self.places.frame_offset(index));
                        return Some(Anchor { position, offset, next: index });
                    }
                    sum = sum.wrapping_add(next.wrapping_sub(leaving));
                }
            }
            self.searched = end;
        }
        None
    }
}

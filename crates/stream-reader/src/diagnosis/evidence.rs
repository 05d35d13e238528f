//! What one broken segment shows of the link.

use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};

use stream_format::wire::{DESCRIPTOR_LEN, Descriptor, Edit};

use super::scatter::{Scatter, gaps};
use crate::scan::collector::Collector;
use crate::scan::faults::Mapping;
use crate::scan::position::{BitPosition, BytePosition, Distance};
use crate::scan::window::View;

/// Fewer frames than this tell nothing.
const MIN_FRAMES: usize = 8;
/// So many equal bytes in a row are no part of a stream, which looks random.
const FILL_LEN: usize = 16;
/// If the usual value comes this often, some value is absent by chance once in 35,000 times.
const MIN_USUAL_COUNT: usize = 16;
/// The input that is searched for frames in the other bit order. It holds seven of the longest.
const SLIP_SAMPLE_LEN: usize = 32 << 10;

/// The input around one reception of a segment.
pub(crate) struct Surroundings<'a> {
    pub(crate) view: View<'a>,
    pub(crate) mapping: Mapping,
    /// Where the segment starts by the first copy seen, and ends by the last.
    pub(crate) expected: Range<BitPosition>,
    /// The input between the descriptors of other segments.
    pub(crate) available: Range<BitPosition>,
    /// The numbers of those two copies.
    pub(crate) copies: RangeInclusive<usize>,
    pub(crate) copies_seen: usize,
}

/// A stretch of the stream that was lost or overwritten in one piece.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Hole {
    /// Where it lies, in proportion to the data. Holes that meet between segments touch.
    pub(super) data: Range<u64>,
    /// In bytes of the stream.
    pub(super) len: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Evidence {
    pub(super) descriptor: Descriptor,
    pub(super) lsb_first: bool,
    pub(super) holes: Vec<Hole>,
    /// The errors outside the holes.
    pub(super) scatter: Scatter,
    /// The bytes of input beyond the segment's start and end that no other segment claims.
    /// Negative if so many of its own never came.
    pub(super) room: [i64; 2],
    /// The bytes at its start and end in which nothing of it was found, whatever came there.
    pub(super) blank_ends: [usize; 2],
    /// The value that fills most of the holes.
    pub(super) fill: Option<u8>,
    /// Whether a hole that is full of noise begins in bare data, where nothing shows its start.
    pub(super) has_open_hole: bool,
    pub(super) missing_values: Vec<u8>,
    /// Whether the link slips by single bits, and orders them unlike the stream.
    pub(super) slips_in_other_order: bool,
}

impl Evidence {
    /// None if too little of the segment came to tell anything.
    pub(crate) fn new(
        descriptor: &Descriptor,
        found: &[Option<Edit>],
        around: &Surroundings,
    ) -> Option<Self> {
        let Surroundings { view, expected, available, .. } = around;
        let (start, end) = (expected.start.max(available.start), expected.end.min(available.end));
        let (input, frame_len) = (view.between(start, end), descriptor.layout.frame_len());
        if input.len() < MIN_FRAMES * frame_len + 2 * DESCRIPTOR_LEN {
            return None;
        }
        let (fill_len, fill) = fill(input);
        let (wire_len, came) = (descriptor.wire_len(), input.len() - fill_len);
        let gaps = gaps(found);
        // In version 2 the frames, and most copies, stand in a short part at the end.
        let framed_len = descriptor.layout.wire_len();
        let framed = view.between(start.max(expected.end - Distance::bytes(framed_len)), end);
        let framed_came = (framed.len() - self::fill(framed).0).min(framed_len);
        let bare_share =
            came.saturating_sub(framed_came) as f64 / descriptor.frames_offset().max(1) as f64;
        let bare_copies = bare_share.min(1.0) * descriptor.bare_copies() as f64;
        let mut scatter = Scatter::new(descriptor, found, &gaps, around.copies_seen, bare_copies);

        let place = |wire: usize| {
            descriptor.offset + wire as u64 * descriptor.data_len() as u64 / wire_len as u64
        };
        // The frames of version 2 follow the data, and are all placed at its end.
        let frame_place = |index: usize| match descriptor.bare_len {
            0 => place(wire_len * index / found.len()),
            _ => descriptor.end(),
        };
        let hole = |gap: &Range<usize>| Hole {
            data: frame_place(gap.start)..frame_place(gap.end),
            len: gap.len() * frame_len,
        };
        let mut holes: Vec<_> = gaps.iter().map(hole).collect();
        // Frames show no hole in bare data, nor among dense errors. The length of the input does,
        // beyond what scattered deletions explain.
        let in_frames: usize = holes.iter().map(|hole| hole.len).sum();
        let unseen = wire_len.saturating_sub(came + in_frames);
        if unseen > frame_len + scatter.most_deleted(came) {
            let lacks_start = *around.copies.start() > 0;
            let lacks_end = around.copies.end() + 1 < descriptor.copies();
            let start = if lacks_start { 0 } else { wire_len / 2 };
            let end = if lacks_end { wire_len } else { wire_len / 2 };
            holes.insert(0, Hole { data: place(start)..place(end), len: unseen });
            scatter
                .leave_out(framed_len.saturating_sub(framed_came + in_frames).div_ceil(frame_len));
        }

        let blank = |gap: Option<&Range<usize>>| gap.map_or(0, |gap| gap.len() * frame_len);
        let blank_ends = [
            blank(gaps.first().filter(|gap| gap.start == 0 && descriptor.bare_len == 0)),
            match *around.copies.end() < descriptor.bare_copies() {
                true => framed_len,
                false => blank(gaps.last().filter(|gap| gap.end == found.len())),
            },
        ];
        let bytes = |from: BitPosition, to: BitPosition| {
            (to - from).whole_bytes() as i64 - (from - to).whole_bytes() as i64
        };
        Some(Self {
            descriptor: *descriptor,
            lsb_first: around.mapping.lsb_first,
            fill: fill.filter(|_| 2 * fill_len > in_frames + unseen),
            has_open_hole: descriptor.bare_len > 0
                && gaps.first().is_some_and(|gap| gap.start == 0)
                && came + in_frames / 2 > wire_len,
            holes,
            blank_ends,
            scatter,
            room: [bytes(available.start, expected.start), bytes(expected.end, available.end)],
            missing_values: missing_values(input),
            slips_in_other_order: slips_in_other_order(descriptor, found, around),
        })
    }

    /// The offsets of the segment's data.
    pub(crate) fn data(&self) -> Range<u64> {
        self.descriptor.offset..self.descriptor.end()
    }
}

/// The bytes of `input` that stand in long runs of one value, and the value of the longest run.
fn fill(input: &[u8]) -> (usize, Option<u8>) {
    let runs: Vec<_> = input.chunk_by(|a, b| a == b).filter(|run| run.len() >= FILL_LEN).collect();
    let longest = runs.iter().max_by_key(|run| run.len());
    (runs.iter().map(|run| run.len()).sum(), longest.map(|run| run[0]))
}

/// The values that are absent though the others are common. What fills a hole, such as zeros or
/// text, has too few values to move the median.
fn missing_values(input: &[u8]) -> Vec<u8> {
    let mut counts = [0; 256];
    // The zeros that pad the end of the input did not come over the link.
    let input = &input[..input.len().saturating_sub(DESCRIPTOR_LEN)];
    input.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let usual = *counts.clone().select_nth_unstable(128).1;
    (0..=255).filter(|&value| usual >= MIN_USUAL_COUNT && counts[usize::from(value)] == 0).collect()
}

/// Whether the longest run of erased frames holds some that are shifted in the other bit order.
fn slips_in_other_order(
    descriptor: &Descriptor,
    found: &[Option<Edit>],
    around: &Surroundings,
) -> bool {
    let mut end = 0;
    let runs = found.chunk_by(|a, b| a.is_some() == b.is_some()).filter_map(|run| {
        end += run.len();
        run[0].is_none().then_some((run.len(), end - run.len() / 2))
    });
    let Some((_, middle)) = runs.max() else { return false };
    let offset = descriptor.frames_offset() + middle * descriptor.layout.frame_len();
    let middle = (around.expected.start + Distance::bytes(offset)).min(around.view.end());
    let reach = Distance::bytes(SLIP_SAMPLE_LEN / 2);
    let sample = around.view.between(middle - reach, middle + reach);
    let other = Mapping { lsb_first: !around.mapping.lsb_first, ..around.mapping };
    (1..8).any(|shift| {
        let shifted = sample.array_windows().map(|&[high, low]| {
            (other.apply(high) << shift | other.apply(low) >> (8 - shift)).reverse_bits()
        });
        let shifted: Vec<u8> = shifted.collect();
        let view = View::new(&shifted, BytePosition::default());
        let mut collector = Collector::new(descriptor, view.start(), Vec::new());
        collector.feed(view, &mut VecDeque::new());
        collector.frames.tally().found > 0
    })
}

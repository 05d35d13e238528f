//! Why a stream was beyond repair, as far as what came of it can tell.

mod advice;
mod evidence;
mod scatter;

use std::fmt;
use std::ops::Range;

use rangemap::RangeSet;
use stream_format::Unit;
use stream_format::plan::{HEADROOM, default_gap, rates};
use stream_format::wire::Version;

use self::evidence::Hole;
pub(crate) use self::evidence::{Evidence, Surroundings};
use self::scatter::SURE;

/// An estimate of what a link did to the segments that are beyond repair, from
/// [`Report::diagnosis`](crate::Report::diagnosis). It displays as a few sentences.
/// `measure` gives exact figures, but needs what was sent.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnosis {
    /// The segment with the most scattered errors.
    worst: Box<Evidence>,
    data_len: u64,
    live_segment_len: Option<usize>,
    /// Those of all segments, in order.
    holes: Vec<Hole>,
    fill: Option<u8>,
    has_open_hole: bool,
    is_broken_off: bool,
    slips_in_other_order: bool,
}

impl Diagnosis {
    /// From the broken `segments` among the first `data_len` bytes. None if there are none.
    pub(super) fn new(
        mut segments: Vec<Evidence>,
        lost: &[Range<u64>],
        data_len: u64,
        is_cut_short: bool,
    ) -> Option<Self> {
        segments.sort_by_key(|segment| segment.descriptor.offset);
        // Of rates that may well be the same, the one from the larger sample counts.
        let sure_rate = |segment: &Evidence| segment.scatter.rate(-SURE);
        let worst = segments.iter().rev().max_by(|a, b| sure_rate(a).total_cmp(&sure_rate(b)))?;
        let longest = segments.iter().map(|segment| segment.descriptor.data_len()).max();
        let mut diagnosis = Self {
            worst: Box::new(worst.clone()),
            data_len,
            live_segment_len: longest.filter(|_| worst.descriptor.live),
            holes: segments.iter().flat_map(|segment| segment.holes.clone()).collect(),
            fill: segments.iter().find_map(|segment| segment.fill),
            has_open_hole: segments.iter().any(|segment| segment.has_open_hole),
            is_broken_off: false,
            slips_in_other_order: segments.iter().any(|segment| segment.slips_in_other_order),
        };
        diagnosis.add_unheard(&segments, lost, is_cut_short);
        diagnosis.holes.sort_by_key(|hole| (hole.data.start, hole.data.end));
        diagnosis.holes.dedup_by(|next, hole| {
            let touches = next.data.start <= hole.data.end;
            if touches {
                (hole.data.end, hole.len) = (hole.data.end.max(next.data.end), hole.len + next.len);
            }
            touches
        });
        Some(diagnosis)
    }

    /// Adds the holes that took whole segments, and finds whether the input lacks an end.
    fn add_unheard(&mut self, segments: &[Evidence], lost: &[Range<u64>], is_cut_short: bool) {
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else { return };
        let heard: RangeSet<_> = segments.iter().map(Evidence::data).collect();
        let known: Vec<_> = lost.iter().map(|it| it.start..it.end.min(self.data_len)).collect();
        let unheard =
            known.iter().filter(|lost| !lost.is_empty()).flat_map(|lost| heard.gaps(lost));
        let (mut starts_input, growth) = (first.descriptor.offset == 0, self.growth());
        for data in unheard {
            if data.start == 0 {
                starts_input = data.end == first.descriptor.offset;
            } else {
                self.holes
                    .push(Hole { len: ((data.end - data.start) as f64 * growth) as usize, data });
            }
        }
        if starts_input {
            self.add_end(first, 0, first.data().start, first.descriptor.offset > 0);
        }
        if last.data().end == self.data_len {
            self.add_end(last, 1, self.data_len, is_cut_short);
        }
    }

    /// Judges the outer `side` of an outermost segment, which is `at` that offset. Only one value
    /// in the stream's place makes a hole there: noise also surrounds a transfer that broke off.
    fn add_end(&mut self, segment: &Evidence, side: usize, at: u64, has_more: bool) {
        let tolerated = default_gap(segment.data().end) + 2 * segment.descriptor.layout.frame_len();
        let (room, is_filled) = (segment.room[side], segment.fill.is_some());
        self.is_broken_off |= room < -(tolerated as i64)
            || !is_filled && (has_more || segment.blank_ends[side] > tolerated);
        if has_more && is_filled && room > 0 {
            self.holes.push(Hole { data: at..at, len: room as usize });
        }
    }

    /// The bytes of the stream for each byte of data.
    fn growth(&self) -> f64 {
        self.worst.descriptor.wire_len() as f64 / self.worst.descriptor.data_len() as f64
    }

    /// What the rates count.
    pub fn unit(&self) -> Unit {
        self.worst.descriptor.unit
    }

    /// The error events for each unit in the worst segment, outside the gaps.
    pub fn error_rate(&self) -> f64 {
        if self.worst.scatter.is_clean() { 0.0 } else { self.worst.scatter.rate(0.0) }
    }

    /// The rate of single edits that the segment was sized for. A stream does not state it, so it
    /// is inferred from the parity, and comes out higher if that was also meant for bursts or a
    /// long gap.
    pub fn planned_rate(&self) -> f64 {
        let descriptor = &self.worst.descriptor;
        let headroom = if descriptor.version == Version::Compact { HEADROOM } else { 1.0 };
        let basis = self.live_segment_len.map_or(descriptor.end(), |len| len as u64);
        rates::planned(&descriptor.layout, descriptor.unit, basis).unwrap_or(0.0) / headroom
    }

    /// The longest stretch that was lost or overwritten in one piece, in bytes. 0 if none stood out.
    pub fn gap(&self) -> usize {
        self.holes.iter().map(|hole| hole.len).max().unwrap_or(0)
    }

    /// The byte values that never came, though a stream has all of them.
    pub fn missing_values(&self) -> &[u8] {
        &self.worst.missing_values
    }

    /// Whether the stream was written for a live link.
    pub fn is_live(&self) -> bool {
        self.live_segment_len.is_some()
    }

    /// Whether the input lacks the stream's start or end, as when a transfer is joined late or
    /// aborted. No options help against that.
    pub fn is_broken_off(&self) -> bool {
        self.is_broken_off
    }

    /// Whether the link loses or gains single bits, and sends the bits of a byte in the other order
    /// than the stream was written for. `measure` with [`Unit::Bit`] finds the
    /// options for that.
    pub fn slips_in_other_order(&self) -> bool {
        self.slips_in_other_order
    }

    /// Whether bare data failed through damage of which its length and the frames show too little.
    fn is_unexplained(&self) -> bool {
        let Evidence { descriptor, scatter, .. } = &*self.worst;
        let basis = self.live_segment_len.map_or(self.data_len, |len| len as u64);
        self.has_open_hole
            || descriptor.version == Version::Compact
                && self.holes.iter().map(|hole| hole.len).sum::<usize>() <= default_gap(basis)
                && !scatter.has_bursts()
                && scatter.rate(-SURE) <= self.planned_rate()
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.slips_in_other_order {
            let (link, stream) =
                if self.worst.lsb_first { ("most", "least") } else { ("least", "most") };
            return write!(
                f,
                "The link loses or gains single bits, and sends the {link} significant bit first; \
                 the stream was written for the {stream} significant first."
            );
        }
        match self.error_rate() {
            0.0 => write!(f, "The link made hardly any scattered errors")?,
            rate => write!(f, "The link's error rate was about {rate:.1e} a {}", self.unit())?,
        }
        if self.worst.scatter.has_bursts() {
            write!(f, ", mostly in bursts")?;
        }
        write!(
            f,
            "; the stream was sized for single errors at about {:.1e}.",
            self.planned_rate()
        )?;
        let fate =
            self.fill.map_or("lost".into(), |value| format!("overwritten with 0x{value:02X}"));
        match (self.holes.len(), self.gap()) {
            _ if self.is_broken_off => write!(f, " The start or end of the stream never came.")?,
            (0, _) => {}
            (1, gap) => write!(f, " About {gap} bytes in a row were {fate}.")?,
            (count, gap) => {
                write!(f, " {count} stretches of up to about {gap} bytes were {fate}.")?
            }
        }
        if self.is_unexplained() && !self.is_broken_off {
            write!(f, " That is from its frames; the data before them had more damage.")?;
        }
        if !self.missing_values().is_empty() {
            write!(f, " {}", describe_absent(self.missing_values()))?;
        }
        Ok(())
    }
}

/// A sentence or two on byte values that a link swallows.
pub fn describe_absent(values: &[u8]) -> String {
    const LISTED: usize = 8;
    let listed: Vec<_> = values.iter().take(LISTED).map(|value| format!("0x{value:02X}")).collect();
    let more = if values.len() > LISTED {
        format!(" and {} more", values.len() - LISTED)
    } else {
        String::new()
    };
    let flow_control = values.contains(&0x11) && values.contains(&0x13);
    let hint = if flow_control { " Turn off XON/XOFF flow control along the link." } else { "" };
    format!("These byte values never arrive: {}{more}.{hint}", listed.join(", "))
}

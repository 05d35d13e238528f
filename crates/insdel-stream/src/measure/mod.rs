//! Measuring a link, from what was sent and what came.

mod advice;
mod align;
mod anchor;
mod bridge;
mod units;
mod word;

use std::borrow::Cow;
use std::collections::HashSet;
use std::{fmt, io};

use codes_core::check;
use codes_core::progress::Progress;
use stream_format::wire::MAX_WIRE_LEN;
use stream_reader::describe_absent;

use self::align::{Event, align};
use self::units::{align_in, has_bit_slips, mapped};
use crate::{Error, Options, Receiver, Unit};

/// The bytes from which the kind of data is judged.
const SAMPLE_LEN: usize = 64 << 10;
/// A value that was sent this often, and never came, was not lost by chance.
const MIN_SENT: usize = 6;

/// What a link did, from [`measure`]. It displays as a short report.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    unit: Unit,
    sent_len: u64,
    deletions: u64,
    insertions: u64,
    substitutions: u64,
    events: u64,
    bursts: u64,
    longest_burst: u64,
    longest_gap: u64,
    missing_values: Vec<u8>,
    inverted: bool,
    repetitive: bool,
    data_len: u64,
    options: Option<Options>,
    compact_options: Option<Options>,
}

/// Aligns `sent` with `received`, in near-linear time, and finds the cheapest options for the link.
///
/// Send a protected stream or random bytes, since in repetitive data a long edit can be mistaken
/// for many short ones. The counts are those of a shortest edit script wherever edits are sparse.
/// Inverted bits are undone first, and with [`Unit::Bit`] both bit orders are tried. The counts are
/// in `unit`, but the options are for bits whenever the link proves to slip by single bits.
///
/// ```
/// use insdel_stream::{Options, Unit, measure, protect};
///
/// let sent = protect(&[0; 50_000], &Options::new())?;
/// let mut received = sent.clone();
/// received.drain(20_000..23_000);
/// received[500] ^= 1;
///
/// let link = measure(&sent, &received, Unit::Byte)?;
/// assert_eq!((link.deletions(), link.substitutions(), link.longest_gap()), (3000, 1, 3000));
/// assert!(link.options().unwrap().gap() > Some(3000));
/// # Ok::<(), insdel_stream::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Unrelated`] if less than a quarter of the shorter input is found in the other,
/// [`Error::SevenBits`] if that is because the link drops each byte's highest bit, and
/// [`Error::Parameter`] if an input is empty or beyond [`Measurement::MAX_LEN`].
pub fn measure(sent: &[u8], received: &[u8], unit: Unit) -> Result<Measurement, Error> {
    measure_with_progress(sent, received, unit, Progress::NONE)
}

/// [`measure`] with an observer.
///
/// # Errors
///
/// As for [`measure`], or [`Error::Cancelled`].
pub fn measure_with_progress(
    sent: &[u8],
    received: &[u8],
    unit: Unit,
    progress: Progress,
) -> Result<Measurement, Error> {
    check::size("sent length", sent.len(), 1..=Measurement::MAX_LEN)?;
    check::size("received length", received.len(), 1..=Measurement::MAX_LEN)?;
    let repetitive = is_repetitive(sent);
    let caution = if repetitive { 4 } else { 1 };
    let aligned = |unit, received: &[u8]| align_in(unit, sent, received, caution, progress);
    let upright = aligned(unit, received)?;
    let inverted = upright.is_none();
    let restored =
        if inverted { Cow::Owned(mapped(received, |byte| !byte)) } else { received.into() };
    let Some((events, lsb_first)) = (if inverted { aligned(unit, &restored)? } else { upright })
    else {
        let [sent, received] =
            [sent, received].map(|bytes| mapped(sample(bytes), |byte| byte & 0x7F));
        let is_seven_bit = align::<8>(&sent, &received, caution, progress)?.is_some();
        return Err(if is_seven_bit { Error::SevenBits } else { Error::Unrelated });
    };

    let sum = |count: fn(&Event) -> usize| events.iter().map(count).sum::<usize>() as u64;
    let longest = |len: fn(&Event) -> usize| events.iter().map(len).max().unwrap_or(0) as u64;
    let data_len = data_len(sent, progress);
    // To bytes, all that follows a slip is one changed stretch, and no gap would cover the next.
    let slips = unit == Unit::Byte && has_bit_slips(&events, sent, &restored, caution);
    let in_bits = if slips { aligned(Unit::Bit, &restored)? } else { None };
    let (base, damage) = match &in_bits {
        Some((events, lsb_first)) => {
            (Options::new().with_unit(Unit::Bit).with_lsb_first(*lsb_first), events)
        }
        None => (Options::new().with_unit(unit).with_lsb_first(lsb_first), &events),
    };
    let cheapest =
        |base, part| advice::cheapest(base, damage, sent.len(), data_len, progress.part(part, 2));
    let is_version_2 =
        |options: &Options| options.plan(data_len).is_ok_and(|plan| plan.version() == 2);
    let cost = |options: Option<Options>| Some(options?.plan(data_len).ok()?.protected_len());
    let (options, compact) =
        (cheapest(base, 0), cheapest(base.with_compact(true), 1).filter(is_version_2));
    progress.report("planning", 1, 1)?;
    Ok(Measurement {
        unit,
        sent_len: sent.len() as u64,
        deletions: sum(|event| event.deletions),
        insertions: sum(|event| event.insertions),
        substitutions: sum(|event| event.substitutions),
        events: events.len() as u64,
        bursts: sum(|event| usize::from(event.edits() > 1)),
        longest_burst: longest(Event::width),
        longest_gap: (longest(|event| event.deletions + event.substitutions) * unit.bits() as u64)
            .div_ceil(8),
        missing_values: missing_values(sent, received, inverted),
        inverted,
        repetitive,
        data_len,
        options,
        compact_options: compact.filter(|_| cost(compact) < cost(options)),
    })
}

impl Measurement {
    /// The most bytes that can be compared, sent or received.
    pub const MAX_LEN: usize = 256 << 20;

    /// What the counts and the rate count.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// The units that were lost.
    pub fn deletions(&self) -> u64 {
        self.deletions
    }

    /// The units that were added.
    pub fn insertions(&self) -> u64 {
        self.insertions
    }

    /// The units that were changed.
    pub fn substitutions(&self) -> u64 {
        self.substitutions
    }

    /// The error events. Edits that are at most one byte or seven bits apart make one.
    pub fn events(&self) -> u64 {
        self.events
    }

    /// The error events for each unit sent.
    pub fn error_rate(&self) -> f64 {
        self.per_unit(self.events)
    }

    /// The events that have more than one edit.
    pub fn bursts(&self) -> u64 {
        self.bursts
    }

    /// The units in the longest event.
    pub fn longest_burst(&self) -> u64 {
        self.longest_burst
    }

    /// The most that one event lost or overwrote, in bytes whatever the unit.
    pub fn longest_gap(&self) -> u64 {
        self.longest_gap
    }

    /// The byte values that were sent at least six times and never came.
    pub fn missing_values(&self) -> &[u8] {
        &self.missing_values
    }

    /// Whether the link inverts every bit. A reader undoes that by itself.
    pub fn is_inverted(&self) -> bool {
        self.inverted
    }

    /// The cheapest options for format version 1 that would have worked with a margin, both for as
    /// much data as was sent and for a long stream. None if no stream survives this link.
    pub fn options(&self) -> Option<Options> {
        self.options
    }

    /// What those options add to as much data as was sent: 0.08 for 8%. If a protected stream was
    /// sent, that is the data in it.
    pub fn overhead(&self) -> Option<f64> {
        Some(self.options?.plan(self.data_len).ok()?.overhead())
    }

    /// The same as [`options`](Self::options) for format version 2. None if that is no cheaper.
    pub fn compact_options(&self) -> Option<Options> {
        self.compact_options
    }

    /// The same as [`overhead`](Self::overhead) for those options.
    pub fn compact_overhead(&self) -> Option<f64> {
        Some(self.compact_options?.plan(self.data_len).ok()?.overhead())
    }

    fn per_unit(&self, count: u64) -> f64 {
        count as f64 * self.unit.bits() as f64 / (8.0 * self.sent_len as f64)
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.unit;
        writeln!(f, "Sent:      {} bytes", self.sent_len)?;
        let counts = [
            ("Lost:", self.deletions),
            ("Inserted:", self.insertions),
            ("Changed:", self.substitutions),
            ("Events:", self.events),
        ];
        for (label, count) in counts {
            match count {
                0 => writeln!(f, "{label:11}0")?,
                _ => writeln!(f, "{label:11}{count} ({:.1e} a {unit})", self.per_unit(count))?,
            }
        }
        if self.bursts > 0 {
            writeln!(
                f,
                "Bursts:    {} of the events; the longest covers {} {unit}s",
                self.bursts, self.longest_burst
            )?;
            writeln!(f, "Gap:       up to {} bytes lost in a row", self.longest_gap)?;
        }
        if !self.missing_values.is_empty() {
            writeln!(f, "Note:      {}", describe_absent(&self.missing_values))?;
        }
        if self.inverted {
            writeln!(f, "Note:      The link inverts every bit, which `insdel recover` undoes.")?;
        }
        if self.options.is_some_and(|options| options.unit() != unit) {
            writeln!(
                f,
                "Note:      The link loses or gains single bits, so the options count bits."
            )?;
        }
        if self.repetitive {
            writeln!(
                f,
                "Note:      What was sent repeats itself, which can mislead. Send a protected stream instead."
            )?;
        }
        match self.options.zip(self.overhead()) {
            Some((options, overhead)) => write!(
                f,
                "Options:   {}\nOverhead:  {:.1}% for {} bytes of data",
                options.arguments().join(" "),
                100.0 * overhead,
                self.data_len
            ),
            None => write!(f, "Options:   none; no stream survives this much damage"),
        }?;
        if let Some((options, overhead)) = self.compact_options.zip(self.compact_overhead()) {
            let arguments = options.arguments().join(" ");
            write!(f, "\nSmaller:   {arguments}, for {:.1}%", 100.0 * overhead)?;
        }
        Ok(())
    }
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_LEN)]
}

/// Whether over a tenth of the four-byte stretches have come before, which random data never does.
fn is_repetitive(bytes: &[u8]) -> bool {
    let grams = sample(bytes).array_windows::<4>();
    10 * grams.clone().collect::<HashSet<_>>().len() < 9 * grams.len()
}

/// The bytes of data in `sent`, if that is a protected stream, or else its own length.
fn data_len(sent: &[u8], progress: Progress) -> u64 {
    // In a longer one, the two lengths give the same overhead.
    if sent.len() > MAX_WIRE_LEN {
        return sent.len() as u64;
    }
    let report = Receiver::new(sent).with_progress(progress).copy_to(io::sink());
    report.ok().map(|report| report.data_len()).filter(|&len| len > 0).unwrap_or(sent.len() as u64)
}

fn missing_values(sent: &[u8], received: &[u8], inverted: bool) -> Vec<u8> {
    let absent =
        absent_values(received).into_iter().map(|value| if inverted { !value } else { value });
    let mut missing: Vec<u8> = absent.collect();
    if !missing.is_empty() {
        let mut counts = [0; 256];
        sent.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        missing.retain(|&value| counts[usize::from(value)] >= MIN_SENT);
        missing.sort_unstable();
    }
    missing
}

/// The values that are not among `bytes`.
fn absent_values(bytes: &[u8]) -> Vec<u8> {
    let mut seen = [false; 256];
    for piece in bytes.chunks(SAMPLE_LEN) {
        piece.iter().for_each(|&byte| seen[usize::from(byte)] = true);
        if !seen.contains(&false) {
            break;
        }
    }
    (0..=255).filter(|&value| !seen[usize::from(value)]).collect()
}

//! What was seen of a stream that failed, and what to try.

use std::ops::Range;

use insdel_stream::{Error, Notice, Report};

use crate::summary::{counted, describe_lost};

/// The lost ranges that are listed without `--partial`.
const LISTED: usize = 10;
pub const CHECK_PORTS: &str = "check that both ends use the same speed, parity and stop bits";
const MEASURE: &str = "`insdel measure SENT RECEIVED` finds the cheapest options for a link.";
const MEASURE_BITS: &str =
    "`insdel measure SENT RECEIVED --unit bit` finds the options for this link.";
const NO_DESCRIPTOR: &str = "No copy of its description arrived whole, so either little of it came, or the link \
    spoils more than about one byte in 30.";

/// The bytes of output that a failed run leaves.
#[derive(Clone, Copy)]
pub enum Kept {
    Prefix(u64),
    Partial(u64),
}

fn describe_range(lost: &Range<u64>) -> String {
    describe_lost(&(lost.start, lost.end))
}

pub fn describe_notice(notice: &Notice) -> Option<String> {
    match notice {
        Notice::Missing(range) => Some(format!(
            "warning: bytes {} to {} did not arrive whole",
            range.start,
            range.end - 1
        )),
        Notice::StartsAt(offset) => Some(format!(
            "note: the stream was joined late; the output starts at its byte {offset}"
        )),
        Notice::Quiet => {
            Some("warning: the line has gone quiet before the stream is whole; waiting".into())
        }
        Notice::Noise(len) => {
            Some(format!("warning: {len} bytes have come, and hold no stream; {CHECK_PORTS}"))
        }
        Notice::Sidecar => Some(
            "warning: this is a sidecar, which does not hold its file; \
             use `insdel repair COPY SKETCH`"
                .into(),
        ),
        _ => None,
    }
}

pub fn describe_unreadable(error: &Error) -> String {
    format!("{error}\n{NO_DESCRIPTOR} {MEASURE}")
}

/// What the link seems to have done, and the options that would cover it.
pub fn describe_cause(report: &Report) -> Vec<String> {
    let Some(diagnosis) = report.diagnosis() else {
        let is_inner = |lost: &Range<u64>| lost.start > 0 && lost.end < report.data_len();
        return match report.segments() {
            0 => vec![format!("{NO_DESCRIPTOR} {MEASURE}")],
            _ => Vec::from_iter(report.lost().iter().any(is_inner).then(|| MEASURE.into())),
        };
    };
    let advice = match diagnosis.options() {
        Some(options) => {
            let is_no_longer_live = diagnosis.is_live() && options.segment_len().is_none();
            let remark =
                if is_no_longer_live { ", since short segments cannot bear this" } else { "" };
            format!("Try `insdel protect {}`{remark}. {MEASURE}", options.arguments().join(" "))
        }
        None if diagnosis.slips_in_other_order() => MEASURE_BITS.into(),
        None if diagnosis.is_broken_off() => format!("Send it again, from start to end. {MEASURE}"),
        None => MEASURE.into(),
    };
    vec![diagnosis.to_string(), advice]
}

/// How to get the second stream of an input, which starts after `position` bytes.
pub fn advise_on_second_stream(position: u64, can_reread: bool) -> String {
    match can_reread {
        true => format!(
            "for that one, pipe the input through `tail -c +{}`, or use --follow DIR for all",
            position + 1
        ),
        false => {
            "have the second sent again; a receiver with --follow DIR takes every stream".into()
        }
    }
}

/// The lost ranges, and what an output of `written` bytes has of the rest.
pub fn describe_kept(report: &Report, written: u64) -> Vec<String> {
    let (start, lost) = (report.start(), report.lost());
    let end = start + written;
    let from =
        if start > 0 { format!(" from byte {start} of the stream on") } else { String::new() };
    let has_zeros = lost.iter().any(|range| range.start < end && range.end > start);
    let zeros = if has_zeros { ", with zeros in place of the lost ones" } else { "" };
    let stops_early = end < report.data_len()
        && !lost.last().is_some_and(|last| last.start <= end && last.end == report.data_len());
    let stop = match (stops_early, written) {
        (false, _) => "",
        (true, 0) => {
            " The hole at the start is too large to fill; standard output would start after it."
        }
        (true, _) => " The hole that follows is too large to fill.",
    };
    let mut lines: Vec<_> = lost.iter().map(describe_range).collect();
    lines.push(format!("Wrote {}{from}{zeros}.{stop}", counted(written, "byte")));
    lines
}

pub fn survived(report: &Report) -> u64 {
    report.data_len() - report.lost().iter().map(|range| range.end - range.start).sum::<u64>()
}

/// `can_reread` says whether the user can pass the same input again.
pub fn describe_loss(report: Box<Report>, kept: Kept, can_reread: bool) -> String {
    let mut details = describe_cause(&report);
    match kept {
        Kept::Partial(written) => details.extend(describe_kept(&report, written)),
        Kept::Prefix(written) => {
            let (ranges, survived) = (report.lost(), survived(&report));
            details.extend(ranges.iter().take(LISTED).map(describe_range));
            details.extend(
                (ranges.len() > LISTED)
                    .then(|| format!("and {} more ranges", ranges.len() - LISTED)),
            );
            details.extend((survived > written).then(|| match can_reread {
                true => format!("Add --partial to keep the {survived} bytes that survived."),
                false => format!(
                    "{} more bytes survived, but standard output stops at a loss. \
                     In a later transfer, -o FILE or --partial keeps them.",
                    survived - written
                ),
            }));
        }
    }
    details.extend(report.second_stream().map(|position| {
        format!(
            "Another protected stream follows; {}.",
            advise_on_second_stream(position, can_reread)
        )
    }));
    details.insert(0, Error::Lost(report).to_string());
    details.join("\n")
}

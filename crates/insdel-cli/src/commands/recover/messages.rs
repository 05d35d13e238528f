//! What was seen of a stream that failed, and what to try.

use insdel_stream::{Error, Notice, Report};

/// The lost ranges that are listed without `--partial`.
const LISTED: usize = 10;
pub const CHECK_PORTS: &str = "check that both ends use the same speed, parity and stop bits";
const MEASURE: &str = "`insdel measure SENT RECEIVED` finds the cheapest options for a link.";
const NO_DESCRIPTOR: &str = "No copy of its description arrived whole, so either little of it came, or the link \
    spoils more than about one byte in 30.";

/// The bytes of output that a failed run leaves.
#[derive(Clone, Copy)]
pub enum Kept {
    Prefix(u64),
    Partial(u64),
}

pub fn describe_notice(notice: &Notice) -> Option<String> {
    match notice {
        Notice::Missing(range) => Some(format!(
            "warning: bytes {} to {} did not arrive whole",
            range.start,
            range.end - 1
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
        return Vec::from_iter(
            (report.segments() == 0).then(|| format!("{NO_DESCRIPTOR} {MEASURE}")),
        );
    };
    let advice = match diagnosis.options() {
        Some(options) => {
            format!("Try `insdel protect {}`. {MEASURE}", options.arguments().join(" "))
        }
        None if diagnosis.gap() > 0 => "Send it again, from start to end.".into(),
        None if diagnosis.error_rate() <= diagnosis.planned_rate() => MEASURE.into(),
        None => "No stream survives that much.".into(),
    };
    vec![diagnosis.to_string(), advice]
}

pub fn survived(report: &Report) -> u64 {
    report.data_len() - report.lost().iter().map(|range| range.end - range.start).sum::<u64>()
}

/// `can_reread` says whether the user can pass the same input again.
pub fn describe_loss(report: Box<Report>, kept: Kept, can_reread: bool) -> String {
    let (ranges, data_len) = (report.lost(), report.data_len());
    let listed =
        if matches!(kept, Kept::Partial(_)) { ranges.len() } else { ranges.len().min(LISTED) };
    let mut details: Vec<_> = ranges[..listed]
        .iter()
        .map(|range| format!("lost: bytes {} to {}", range.start, range.end - 1))
        .collect();
    if listed < ranges.len() {
        details.push(format!("and {} more ranges", ranges.len() - listed));
    }
    details.extend(describe_cause(&report));
    let survived = survived(&report);
    details.extend(match kept {
        Kept::Partial(written) if written < data_len => Some(format!(
            "The output stops after {written} bytes: the hole that follows is too large to fill."
        )),
        Kept::Partial(written) if ranges.is_empty() => Some(format!("Wrote {written} bytes.")),
        Kept::Partial(written) => {
            Some(format!("Wrote {written} bytes, with zeros in place of the lost ones."))
        }
        Kept::Prefix(written) => (survived > written)
            .then(|| format!("Add --partial to keep the {survived} bytes that survived.")),
    });
    details.extend(report.second_stream().filter(|_| can_reread).map(|position| {
        format!(
            "Another protected stream follows; for that one, pipe the input through `tail -c +{}`, \
             or use --follow DIR for all.",
            position + 1
        )
    }));
    details.insert(0, format!("error: {}", Error::Lost(report)));
    details.join("\n")
}

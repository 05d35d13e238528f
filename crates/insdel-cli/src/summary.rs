//! What was done to a stream, in words.

use insdel_tasks::damage::Damage;
use insdel_tasks::protect::{Options, Plan};
use insdel_tasks::recover::Report;

/// `count` and the `noun` in the number that fits.
pub fn counted(count: u64, noun: impl std::fmt::Display) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn describe_lost(&(start, stop): &(u64, u64)) -> String {
    format!("lost: bytes {start} to {}", stop - 1)
}

pub fn describe_plan(options: &Options, plan: &Plan) -> String {
    let overhead = match plan.data_len {
        0 => String::new(),
        _ => format!(", overhead {:.2}%", 100.0 * plan.overhead),
    };
    let format = match plan.version {
        1 if options.compact => "in version 1, which is the smaller here".into(),
        1 => format!("frames of {} bytes", plan.frame_len),
        version => format!("in version {version}"),
    };
    let shape = match plan.was_flushed {
        true => String::new(),
        false => format!("{overhead} ({}, {format})", counted(plan.segments, "segment")),
    };
    let (unit, burst) = (insdel_stream::Unit::from(options.unit), *options.burst.0.end());
    let errors = match burst {
        1 => "errors".into(),
        _ => format!("bursts of up to {burst} {unit}s"),
    };
    let gap = match plan.gap {
        0 => String::new(),
        gap => format!(", and {} lost in a row", counted(gap as u64, "byte")),
    };
    // The sizing of a sketch for bursts is generous, but has no computed tail.
    let chance = if plan.version > 1 && burst > 1 {
        String::new()
    } else {
        let odds = insdel_stream::Plan::FAILURE_CHANCE.recip().round();
        format!("; a segment fails at most once in {odds:e}")
    };
    format!(
        "Protected: {} became {}{shape}\nSurvives:  {errors} at {:e} a {unit}{gap}{chance}",
        counted(plan.data_len, "byte"),
        plan.protected_len,
        plan.error_rate,
    )
}

pub fn describe_damage(damage: &Damage) -> String {
    format!(
        "Damaged:   {} deleted, {} inserted, {} changed",
        counted(damage.deletions, insdel_stream::Unit::from(damage.unit)),
        damage.insertions,
        damage.substitutions,
    )
}

pub fn describe_repairs(report: &Report) -> String {
    let undone: String =
        report.line_faults.iter().map(|fault| format!("\nUndone:    {fault}")).collect();
    format!(
        "Recovered: {}; repaired {}, {} and {} that stood alone\n\
         Margin:    {:.0}% of the parity left in the worst segment; {} of {} frames were erased{undone}",
        counted(report.data_len, "byte"),
        counted(report.deletions, "deletion"),
        counted(report.insertions, "insertion"),
        counted(report.substitutions, "substitution"),
        (100.0 * report.margin).floor(),
        report.erased_frames,
        report.frames,
    )
}

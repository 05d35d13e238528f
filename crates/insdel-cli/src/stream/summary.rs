//! What was done to a stream, in words.

use std::ops::Range;

use codes_channel::Link;
use insdel_stream::{Options, Plan, Report, Unit};

/// `count` and the `noun` in the number that fits.
pub fn counted(count: u64, noun: impl std::fmt::Display) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn describe_lost(range: &Range<u64>) -> String {
    format!("lost: bytes {} to {}", range.start, range.end - 1)
}

pub fn describe_plan(options: &Options, plan: &Plan) -> String {
    let overhead = match plan.data_len() {
        0 => String::new(),
        _ => format!(", overhead {:.2}%", 100.0 * plan.overhead()),
    };
    let format = match plan.version() {
        1 if options.is_compact() => "in format 1, which is the smaller here".into(),
        1 => format!("frames of {} bytes", plan.frame_len()),
        version => format!("in format {version}"),
    };
    format!(
        "Protected: {} became {}{overhead} ({}, {format})\n{}",
        counted(plan.data_len(), "byte"),
        plan.protected_len(),
        counted(plan.segments(), "segment"),
        describe_survival(options, plan),
    )
}

pub fn describe_survival(options: &Options, plan: &Plan) -> String {
    let unit = options.unit();
    let errors = match options.burst() {
        1 => "errors".into(),
        burst => format!("bursts of up to {burst} {unit}s"),
    };
    let gap = match plan.gap() {
        0 => String::new(),
        gap => format!(", and {} lost in a row", counted(gap as u64, "byte")),
    };
    // The sizing of a sketch for bursts is generous, but has no computed tail.
    let chance = if plan.version() > 1 && options.burst() > 1 {
        String::new()
    } else {
        format!("; a segment fails at most once in {:e}", Plan::FAILURE_CHANCE.recip().round())
    };
    format!("Survives:  {errors} at {:e} a {unit}{gap}{chance}", options.error_rate())
}

pub fn describe_damage(link: &Link, unit: Unit) -> String {
    format!(
        "Damaged:   {} deleted, {} inserted, {} changed",
        counted(link.deletions(), unit),
        link.insertions(),
        link.substitutions(),
    )
}

pub fn describe_repairs(report: &Report) -> String {
    let undone: String =
        report.line_faults().iter().map(|fault| format!("\nUndone:    {fault}")).collect();
    format!(
        "Recovered: {}; repaired {}, {} and {} that stood alone\n\
         Margin:    {:.0}% of the parity left in the worst segment; {} of {} frames were erased{undone}",
        counted(report.data_len(), "byte"),
        counted(report.deletions(), "deletion"),
        counted(report.insertions(), "insertion"),
        counted(report.substitutions(), "substitution"),
        (100.0 * report.margin()).floor(),
        report.erased_frames(),
        report.frames(),
    )
}

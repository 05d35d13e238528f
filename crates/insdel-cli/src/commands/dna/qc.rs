//! The table and the plot of `insdel dna decode --qc` and `--plot`.

use std::path::PathBuf;

use anyhow::Result;
use insdel_dna::{FileQc, Position, Qc};
use insdel_report::{Plot, Scale, Table};

use crate::files::{Output, Outputs};

/// The points of the histogram. With more reads, each point stands for several counts.
const MAX_BINS: u32 = 60;

#[derive(clap::Args)]
pub struct QcArgs {
    /// Decodes every read, and writes the true margin, the reads of each strand, the errors at each base
    /// and why reads were dropped
    #[arg(long, value_name = "F.tsv")]
    qc: Option<PathBuf>,
    /// Decodes every read, and draws the reads of the strands and the errors at each base
    #[arg(long, value_name = "F.svg")]
    plot: Option<PathBuf>,
}

pub struct QcFiles {
    table: Option<Output>,
    plot: Option<Output>,
}

impl QcArgs {
    pub fn create(&self, outputs: &mut Outputs, replace: bool) -> Result<QcFiles> {
        Ok(QcFiles {
            table: self
                .qc
                .as_deref()
                .map(|path| outputs.create_text(Some(path), replace))
                .transpose()?,
            plot: self
                .plot
                .as_deref()
                .map(|path| outputs.create_plot(path, replace))
                .transpose()?,
        })
    }
}

impl QcFiles {
    pub fn is_wanted(&self) -> bool {
        self.table.is_some() || self.plot.is_some()
    }

    /// Without `qc`, the decoding did not reach its end, and nothing is written.
    pub fn save(self, qc: Option<&Qc>) -> Result<()> {
        let Some(qc) = qc else { return Ok(()) };
        self.table.map_or(Ok(()), |file| file.save(table(qc).tsv()))?;
        self.plot.map_or(Ok(()), |file| file.save(Plot::svg_of(&[coverage(qc), errors(qc)])?))
    }
}

type Count = fn(&Position) -> u32;

/// The errors of each kind, by name.
const KINDS: [(&str, Count); 3] = [
    ("deletions", |it| it.deletions),
    ("insertions", |it| it.insertions),
    ("substitutions", |it| it.substitutions),
];

fn fates(qc: &Qc) -> [(&'static str, u64); 8] {
    [
        ("reads", qc.reads),
        ("pairs_joined", qc.pairs_joined),
        ("parts_split", qc.parts_split),
        ("too_short", qc.dropped.too_short),
        ("too_long", qc.dropped.too_long),
        ("one_base", qc.dropped.one_base),
        ("other_primers", qc.dropped.other_primers),
        ("unmatched", qc.unmatched),
    ]
}

fn table(qc: &Qc) -> Table {
    let mut table = Table::new(["file", "measure", "block", "index", "position", "value"]);
    let mut row = |file: &str, measure: &str, places: [Option<usize>; 3], value: f64| {
        let places = places.map(|place| place.map_or(String::new(), |it| it.to_string()));
        table.row(
            [file.into(), measure.into()].into_iter().chain(places).chain([value.to_string()]),
        );
    };
    fates(qc).into_iter().for_each(|(measure, count)| row("", measure, [None; 3], count as f64));
    for FileQc { label, is_whole, margin, reads, reads_of_strands, positions, .. } in &qc.files {
        let totals = [
            ("is_whole", f64::from(*is_whole)),
            ("margin", *margin),
            ("reads_used", *reads as f64),
        ];
        totals.into_iter().for_each(|(measure, value)| row(label, measure, [None; 3], value));
        for (position, at) in positions.iter().zip(1..) {
            let counts = KINDS.map(|(measure, count)| (measure, count(position)));
            for (measure, count) in [("position_reads", position.reads)].into_iter().chain(counts) {
                row(label, measure, [None, None, Some(at)], count.into());
            }
        }
        for (block, reads) in reads_of_strands.iter().enumerate() {
            for (index, &reads) in reads.iter().enumerate() {
                row(label, "strand_reads", [Some(block), Some(index), None], reads.into());
            }
        }
    }
    table
}

/// The histogram of the strands of all files.
fn coverage(qc: &Qc) -> Plot {
    let mut reads = Vec::from_iter(qc.files.iter().flat_map(|file| file.reads_of_strands.concat()));
    reads.sort_unstable();
    // A few abundant strands must not squeeze all the others into one point.
    let most = reads.get(reads.len() * 995 / 1000).copied().unwrap_or(0);
    let width = most / MAX_BINS + 1;
    let below = |bin: u32| reads.partition_point(|&count| count < bin * width);
    let points = (0..=most / width)
        .map(|bin| (f64::from(bin * width), (below(bin + 1) - below(bin)) as f64));
    let mut plot =
        Plot::new("Reads of each strand", ("Reads", Scale::Linear), ("Strands", Scale::Linear));
    plot.curve(
        if width > 1 { format!("Strands, in steps of {width} reads") } else { "Strands".into() },
        points,
    );
    let whole = qc.files.iter().filter(|file| file.is_whole);
    let margin = whole.clone().map(|file| file.margin).reduce(f64::min);
    let margin = margin.map_or(String::new(), |it| {
        format!(", with {:.0}% of the parity left", (100.0 * it).floor())
    });
    plot.note(format!("Files that came back: {} of {}{margin}.", whole.count(), qc.files.len()));
    let lost = fates(qc).into_iter().skip(3).filter(|(_, count)| *count > 0);
    let lost =
        Vec::from_iter(lost.map(|(why, count)| format!("{count} {}", why.replace('_', " "))));
    plot.note(format!(
        "Reads that gave no strand: {}.",
        if lost.is_empty() { "none".into() } else { lost.join(", ") }
    ));
    plot
}

/// Those of the file with the most reads.
fn errors(qc: &Qc) -> Plot {
    let axes = [("Base of the strand", Scale::Linear), ("Percent of the reads", Scale::Linear)];
    let mut plot = Plot::new("Errors at each base", axes[0], axes[1]);
    let positions = qc.files.first().map_or(&[][..], |file| &file.positions);
    for (name, count) in KINDS {
        let rate =
            |position: &Position| 100.0 * f64::from(count(position)) / f64::from(position.reads);
        plot.curve(name, (1..).map(f64::from).zip(positions.iter().map(rate)));
    }
    plot
}

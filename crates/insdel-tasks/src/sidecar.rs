//! `sketch`, `repair` and `verify`: a small file that repairs a damaged copy of a file or a folder.

use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;

pub use insdel_folder::Tree;
use insdel_stream::sidecar::{self, Condition, Settings, Sidecar};
pub use insdel_stream::sidecar::{Files, Single};
use serde::{Deserialize, Serialize};

use crate::counted::Counted;
use crate::error::require;
use crate::recover::slices;
use crate::values::{Share, default_from_flags, number};
use crate::{Error, Progress, Result};

/// The size of a sidecar, or the edits that it must repair.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct SketchOptions {
    /// The sidecar's size beside the data, from 0.2% to 200% [default: 5%]
    #[arg(long, value_name = "P%", allow_hyphen_values = true)]
    pub overhead: Option<Share>,
    /// Writes version 1, which is smaller for edits alone: any K in each 4 MiB of one file
    #[arg(long, value_name = "K")]
    pub edits: Option<usize>,
    /// The same for independent edits at this rate for each byte, which costs less for each edit
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = number)]
    pub error_rate: Option<f64>,
}

/// What to keep after a loss.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct RepairOptions {
    /// Saves what can be saved after a loss, and writes the rest as the copy has it
    #[arg(long)]
    pub partial: bool,
}
default_from_flags!(SketchOptions, RepairOptions);

impl SketchOptions {
    /// The library's settings.
    pub fn settings(&self) -> Result<Settings> {
        match (self.overhead, self.edits, self.error_rate) {
            (None, None, None) => Ok(Settings::new()),
            (Some(Share(share)), None, None) => Ok(Settings::for_overhead(share)?),
            (None, Some(edits), None) => Ok(Settings::for_edits(edits)),
            (None, None, Some(rate)) => Ok(Settings::for_error_rate(rate)?),
            (None, ..) => Err(Error::refused("edits", "give either `edits` or `error_rate`")),
            _ => Err(Error::refused("overhead", "give `overhead` without `edits` or `error_rate`")),
        }
    }
}

/// The size of a sidecar, and what it repairs.
#[derive(Debug, Serialize)]
pub struct Sketched {
    /// The version of its format.
    pub version: u8,
    /// The bytes of data.
    pub data_len: u64,
    /// The bytes of the sidecar.
    pub sketch_len: u64,
    /// In version 1, any so many edits in each segment of 4 MiB, unless it is sized by a rate.
    pub edits: Option<usize>,
    /// Independent edits at this rate, if it is.
    pub error_rate: Option<f64>,
    /// So many bytes lost in a row; in version 1, in each segment and beside the edits.
    pub gap: u64,
    /// The files, if it is of a folder.
    pub files: Option<u64>,
    /// The links and special files in that, which it does not hold.
    pub skipped: Vec<String>,
}

impl Sketched {
    fn new(options: &SketchOptions, settings: &Settings, lens: [u64; 3]) -> Self {
        let ([data_len, sketch_len, gap], &SketchOptions { edits, error_rate, .. }) =
            (lens, options);
        let (version, files, skipped) = (settings.version(), None, Vec::new());
        Self { version, data_len, sketch_len, edits, error_rate, gap, files, skipped }
    }
}

/// Writes the sidecar of `data`. Version 2 passes both through temporary files if they are large.
pub fn sketch(
    data: impl Read,
    output: impl Write,
    options: &SketchOptions,
    progress: Progress,
) -> Result<Sketched> {
    let (settings, mut output) = (options.settings()?, Counted::new(output));
    let data_len = sidecar::sketch_to_with_progress(data, None, &mut output, &settings, progress)?;
    Ok(Sketched::new(options, &settings, [data_len, output.len, settings.gap(data_len)]))
}

/// Writes the sidecar of a file or a folder to an empty `output`.
pub fn sketch_files(
    data: &mut dyn Files,
    mut output: impl Write + Seek,
    options: &SketchOptions,
    progress: Progress,
) -> Result<Sketched> {
    let (settings, is_folder) = (options.settings()?, is_folder(data));
    require!(
        !is_folder || settings.version() > 1,
        if options.edits.is_some() { "edits" } else { "error_rate" },
        "`edits` and `error_rate` are for one file; size a folder's sidecar by `overhead`"
    );
    let gap = sidecar::sketch_files(data, &mut output, &settings, progress)?;
    let sketch_len = output.seek(SeekFrom::End(0)).map_err(Error::Write)?;
    let lens = data.entries().iter().filter_map(|entry| entry.file_len());
    Ok(Sketched {
        files: is_folder.then(|| lens.clone().count() as u64),
        skipped: names(data.skipped()),
        ..Sketched::new(options, &settings, [lens.sum(), sketch_len, gap])
    })
}

fn is_folder(files: &dyn Files) -> bool {
    files.entries().first().is_some_and(|root| root.file_len().is_none())
}

fn name(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

fn names(names: &[Vec<u8>]) -> Vec<String> {
    names.iter().map(|bytes| name(bytes)).collect()
}

/// The state of a copy and of its sidecar. The data of a folder is its files back to back.
#[derive(Debug, Serialize)]
pub struct Report {
    /// The bytes of the data that was sketched.
    pub data_len: u64,
    /// Its segments, each of which has a hash.
    pub segments: u64,
    /// Whether the copy is that data.
    pub intact: bool,
    /// Whether the sidecar is as it was written.
    pub sidecar_intact: bool,
    /// The share of the parity that was left where the damage was worst.
    pub margin: f64,
    /// The start and stop of each lost slice.
    pub lost: Vec<(u64, u64)>,
    /// The same for the blocks that the copy did not have intact. Version 1 does not tell.
    pub damaged: Vec<(u64, u64)>,
    /// The bytes of the copy that lie in bad sectors.
    pub unreadable: u64,
    /// After a loss, an estimate of the overhead that would have sufficed.
    pub sufficient_overhead: Option<f64>,
    /// Whether the copy's line ends had been converted.
    pub converted_line_ends: bool,
    /// Whether it had lost or gained single bits.
    pub bit_slips: bool,
    /// What is not intact in a folder.
    pub files: Vec<FileReport>,
    /// What the folder has gained, and the sidecar does not know.
    pub extra: Vec<String>,
    /// Its links and special files.
    pub skipped: Vec<String>,
}

/// A file or a folder that is not intact.
#[derive(Debug, Serialize)]
pub struct FileReport {
    /// Its path within the folder.
    pub name: String,
    /// `damaged`, `missing` or `renamed` if it can be restored, and else `lost`.
    pub condition: &'static str,
    /// The name that it has now, if it was renamed.
    pub found_as: Option<String>,
    /// The start and stop of each lost slice of it.
    pub lost: Vec<(u64, u64)>,
}

impl From<&sidecar::Report> for Report {
    fn from(report: &sidecar::Report) -> Self {
        let file = |file: &sidecar::FileReport| FileReport {
            name: name(file.name()),
            condition: match file.condition() {
                Condition::Missing => "missing",
                Condition::Renamed => "renamed",
                Condition::Lost => "lost",
                _ => "damaged",
            },
            found_as: file.found_as().map(name),
            lost: slices(file.lost()),
        };
        Self {
            data_len: report.data_len(),
            segments: report.segments(),
            intact: report.is_intact(),
            sidecar_intact: report.is_sidecar_intact(),
            margin: report.margin(),
            lost: slices(report.lost()),
            damaged: slices(report.damaged()),
            unreadable: report.unreadable_len(),
            sufficient_overhead: report.sufficient_overhead(),
            converted_line_ends: report.has_converted_line_ends(),
            bit_slips: report.has_bit_slips(),
            files: report.files().iter().map(file).collect(),
            extra: names(report.extra()),
            skipped: names(report.skipped()),
        }
    }
}

/// Writes the file that `sketch` was made of, from a damaged `copy`.
pub fn repair(
    copy: &mut dyn Files,
    sketch: impl Read + Seek,
    mut output: impl Write,
    options: &RepairOptions,
    progress: Progress,
) -> Result<Report> {
    if is_folder(copy) {
        return Err(Error::Input("a folder is repaired into a new folder, or in place".into()));
    }
    Ok(Report::from(&Sidecar::open(sketch)?.repair(
        copy,
        &mut output,
        options.partial,
        progress,
    )?))
}

/// Repairs a folder into a new one at `output`. Without that, repairs a folder or a file in place.
pub fn restore(
    copy: &mut Tree,
    sketch: impl Read + Seek,
    output: Option<&Path>,
    options: &RepairOptions,
    progress: Progress,
) -> Result<Report> {
    let mut sidecar = Sidecar::open(sketch)?;
    Ok(Report::from(&match output {
        Some(output) => copy.repair_to(&mut sidecar, output, options.partial, progress)?,
        None => copy.repair_in_place(&mut sidecar, options.partial, progress)?,
    }))
}

/// What a repair would find, with a loss as its error. Nothing is written.
pub fn check(copy: &mut dyn Files, sketch: impl Read + Seek, progress: Progress) -> Result<Report> {
    Ok(Report::from(&Sidecar::open(sketch)?.verify(copy, progress)?))
}

/// The same with a loss in the report.
pub fn verify(
    copy: &mut dyn Files,
    sketch: impl Read + Seek,
    progress: Progress,
) -> Result<Report> {
    match check(copy, sketch, progress) {
        Err(Error::Sidecar(sidecar::Error::Lost(report))) => Ok(Report::from(&*report)),
        result => result,
    }
}

//! What `sketch`, `repair` and `verify` share: their inputs, and their findings in words.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use insdel_report::printable;
use insdel_stream::sidecar::Error as Fault;
use insdel_tasks::Error;
use insdel_tasks::sidecar::{FileReport, Files, Report, Single, Tree};

use crate::files::{Input, Inputs, is_folder, name_of};
use crate::summary::{counted, describe_lost};

/// The most lines of one list. `--json` has all.
const MOST_LINES: usize = 50;

#[derive(clap::Args)]
pub struct PairArgs {
    /// The file or the folder, damaged or not; - is standard input
    copy: PathBuf,
    /// The sidecar; - is standard input
    sketch: PathBuf,
}

pub enum Data {
    Tree(Tree),
    File(Input),
}

impl PairArgs {
    pub fn is_folder(&self) -> bool {
        is_folder(&self.copy)
    }

    pub fn copy(&self) -> &Path {
        &self.copy
    }

    /// The copy, as a tree if it is a folder or `is_listed`; the sidecar; and their names.
    pub fn open(&self, inputs: &mut Inputs, is_listed: bool) -> Result<(Data, Input, Names)> {
        let (copy, name) = if is_listed || self.is_folder() {
            let mut tree = inputs.tree(&self.copy)?;
            tree.leave_out(&self.sketch);
            (Data::Tree(tree), name_of(&self.copy))
        } else {
            let input = inputs.open(Some(&self.copy))?;
            let name = input.name.clone();
            (Data::File(input), name)
        };
        if is_folder(&self.sketch) {
            bail!(
                "{} is a folder; give the copy first, and then its sidecar",
                name_of(&self.sketch)
            );
        }
        let sketch = inputs.open(Some(&self.sketch))?;
        let names = Names { copy: name, sketch: sketch.name.clone() };
        Ok((copy, sketch, names))
    }
}

impl Data {
    pub fn can_reread(&self) -> bool {
        if let Self::File(input) = self { input.can_reread() } else { true }
    }

    /// A pipe is first stored.
    pub fn into_files(self) -> Result<Box<dyn Files>> {
        Ok(match self {
            Self::Tree(tree) => Box::new(tree),
            Self::File(input) => {
                let cannot_read = input.cannot_read();
                Box::new(Single::new(input.into_seekable()?).context(cannot_read)?)
            }
        })
    }
}

pub struct Names {
    pub copy: String,
    pub sketch: String,
}

impl Names {
    /// The message of an `error` that means status 1. Any other is passed on.
    pub fn explain(&self, error: Error) -> Result<String> {
        let Self { copy, sketch } = self;
        let fault = match error {
            Error::Sidecar(fault) => fault,
            Error::Read(error) => return Err(error).context(format!("cannot read {copy}")),
            error => return Err(error.into()),
        };
        match fault {
            Fault::Lost(_) => Ok(fault.to_string()),
            Fault::SidecarLost => Ok(format!("{sketch}: {fault}; that says nothing of {copy}")),
            Fault::OtherFile => Ok(format!(
                "{sketch} is the sidecar of another file than {copy}, or that is damaged beyond recognition"
            )),
            Fault::NotASidecar { reason } => bail!(
                "{sketch} is not a sidecar: {reason}; give the copy first, and then what `insdel sketch` wrote"
            ),
            Fault::LaterVersion => bail!("{sketch}: {fault}; use a later insdel"),
            Fault::OtherKind { .. } => bail!("{sketch} does not go with {copy}: {fault}"),
            Fault::ReadSidecar(error) => Err(error).context(format!("cannot read {sketch}")),
            _ => Err(anyhow!(fault.to_string())),
        }
    }
}

/// The first of some `lines`, and how many more there are.
pub fn listed(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines = lines.into_iter();
    let mut shown: Vec<String> =
        lines.by_ref().take(MOST_LINES).map(|line| printable(&line).into()).collect();
    let more = lines.count();
    shown.extend((more > 0).then(|| format!("and {more} more, which --json lists")));
    shown
}

pub fn describe_skipped(names: &[String]) -> Vec<String> {
    listed(names.iter().map(|name| format!("skipped: {name} is a link or a special file")))
}

fn describe_file(FileReport { name, condition, found_as, lost }: &FileReport) -> String {
    let lost_len: u64 = lost.iter().map(|(start, stop)| stop - start).sum();
    match (found_as, &lost[..]) {
        (Some(other), _) => format!("{condition}: {name} is now {other}"),
        (_, []) => format!("{condition}: {name}"),
        (_, [(start, stop)]) => format!("{condition}: {name}, bytes {start} to {}", stop - 1),
        _ => format!("{condition}: {name}, {lost_len} bytes in {} places", lost.len()),
    }
}

/// A line for each thing that is wrong with the copy or the sidecar, or is worth knowing.
pub fn findings(report: &Report) -> Vec<String> {
    let (lost, saved): (Vec<_>, Vec<_>) =
        report.files.iter().partition(|file| !file.lost.is_empty());
    let mut lines = listed(saved.into_iter().map(describe_file));
    lines.extend(match report.files.is_empty() {
        true => listed(report.lost.iter().map(describe_lost)),
        false => listed(lost.into_iter().map(describe_file)),
    });
    lines.extend(listed(
        report.extra.iter().map(|name| format!("extra: {name} is not in the sidecar")),
    ));
    lines.extend(describe_skipped(&report.skipped));
    lines.extend((report.unreadable > 0).then(|| {
        format!("The disk failed to read {} of the copy.", counted(report.unreadable, "byte"))
    }));
    lines.extend(report.sufficient_overhead.map(|share| {
        let percent = (share * 1e4).round() / 100.0;
        format!("A sidecar with --overhead {percent}% would probably have sufficed.")
    }));
    lines.extend(
        (!report.sidecar_intact).then(|| {
            "The sidecar is damaged itself. Make a new one once the data is intact.".into()
        }),
    );
    lines
}

pub fn describe_margin(report: &Report) -> String {
    format!(
        "Margin:   {:.0}% of the parity left where the damage is worst",
        (100.0 * report.margin).floor()
    )
}

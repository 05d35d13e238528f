//! `insdel dna decode --all`.

use std::io;

use anyhow::{Result, bail};
use insdel_dna::Error::Lost;
use insdel_dna::PoolSummary;
use insdel_tasks::Error;
use insdel_tasks::dna::decode::{self, Loss, Options, Report};
use insdel_tasks::dna::input::Reads;
use insdel_tasks::dna::names::Names;
use serde::Serialize;

use super::decode::{Notes, describe_margin, fail_wholly};
use super::qc::QcFiles;
use crate::files::{Reporter, Target, name_of};
use crate::outcome::Outcome;
use crate::spelling::spelled;

/// What became of one file, and where it is.
#[derive(Serialize)]
struct Entry<T> {
    path: Option<String>,
    error: Option<String>,
    #[serde(flatten)]
    report: T,
}

#[derive(Default, Serialize)]
struct Tube {
    files: Vec<Entry<Report>>,
    lost: Vec<Entry<Option<Loss>>>,
}

/// The folder, and the names that are gone.
struct Saver {
    target: Target,
    names: Names,
    /// The names under which something else stood.
    blocked: Vec<String>,
}

impl Saver {
    /// Writes `content` under the first name for `pool` that is free, and returns its path.
    fn save(&mut self, pool: &PoolSummary, content: &[u8]) -> Result<String> {
        let mut first = None;
        let (path, is_new) = self.names.take_with(pool, |name| {
            let saved = self.target.save(name, content)?;
            first = first.take().or_else(|| saved.is_none().then(|| name.to_owned()));
            anyhow::Ok(saved)
        })?;
        self.blocked.extend(first.filter(|_| pool.is_whole && is_new));
        Ok(name_of(&path))
    }
}

pub fn run(
    reads: Reads<'_>,
    options: Options,
    target: Target,
    qc: QcFiles,
    reporter: &Reporter,
) -> Result<Outcome> {
    let options = Options { partial: options.partial || target.keeps_partial(), ..options };
    let mut saver = Saver { target, names: Names::default(), blocked: Vec::new() };
    let (notes, mut tube) = (Notes::default(), Tube::default());
    let on_file = |file: Vec<u8>, report: Report| {
        let path = saver
            .save(&report.pool, &file)
            .map_err(|error| Error::Write(io::Error::other(format!("{error:#}"))))?;
        tube.files.push(Entry { path: Some(path), error: None, report });
        Ok(())
    };
    let result =
        notes.watch(|on_note, progress| decode::all(reads, &options, on_file, on_note, progress));
    let saved = qc.save(notes.qc.get());
    let losses = match result {
        Ok(losses) => losses,
        Err(error) => {
            return fail_wholly(error, reporter).and(saved).and_then(|()| notes.after_loss());
        }
    };
    for error in losses {
        let loss = if let Error::Pool(Lost(loss), _) = &error { Some(&**loss) } else { None };
        let kept = loss.and_then(|loss| Some(saver.save(loss.report().pool(), loss.partial()?.0)));
        tube.lost.push(Entry {
            path: kept.transpose()?,
            error: Some(spelled(&error)),
            report: loss.map(Loss::from),
        });
    }
    tube.files.sort_by(|a, b| a.path.cmp(&b.path));
    reporter.report(&tube, |tube| describe(tube, options.qc))?;
    saved?;
    if let [name, others @ ..] = &saver.blocked[..] {
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(", and so for {} more", others.len())
        };
        bail!(
            "the folder holds another {name}, so this one has a longer name{others}; --force replaces a file, but no link, folder or input"
        );
    }
    if tube.lost.is_empty() { Ok(Outcome::Done) } else { notes.after_loss() }
}

fn describe(Tube { files, lost }: &Tube, is_qc: bool) -> String {
    let mut lines = Vec::new();
    for Entry { path, report, .. } in files {
        let (len, margin) = (report.pool.file_len.unwrap_or(0), describe_margin(report, is_qc));
        let path = path.as_deref().unwrap_or_default();
        lines.push(format!("Recovered: {path}, {len} bytes, with {margin}"));
    }
    for Entry { path, error, report } in lost {
        let state = report.as_ref().map(|loss| format!("{}; ", loss.report.pool.state()));
        let kept = path
            .as_ref()
            .map(|path| format!("; the rest is in {path}, with zeros for the lost bytes"));
        let [state, error, kept] = [state, error.clone(), kept].map(Option::unwrap_or_default);
        lines.push(format!("Lost:      {state}{error}{kept}"));
    }
    let reports = || {
        files
            .iter()
            .map(|it| &it.report)
            .chain(lost.iter().filter_map(|it| Some(&it.report.as_ref()?.report)))
    };
    if let Some(reads) = reports().map(Report::molecules).max() {
        lines.push(format!(
            "Reads:     at least {} of {reads} belong to these",
            reports().map(|it| it.reads_used).sum::<u64>()
        ));
    }
    lines.push(format!("Files:     {} recovered, {} lost", files.len(), lost.len()));
    lines.join("\n")
}

//! `insdel recover --follow`.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use insdel_stream::{Error, Notice, Receiver};
use insdel_tasks::recover::Report;
use serde_json::json;

use super::messages::{describe_cause, describe_kept, describe_unreadable};
use super::{Args, READ_TIMEOUT, announce};
use crate::files::{Cutoff, Inputs, Output, Outputs, name_of, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::signals::OnSignal;
use crate::summary::{counted, describe_repairs};

/// The file of a stream that is arriving. The receiver drops only that of a broken repeat, of
/// which nothing needs to be kept.
struct Arriving(Option<Output>);

impl Arriving {
    fn output(&mut self) -> io::Result<&mut Output> {
        self.0.as_mut().ok_or(io::ErrorKind::NotFound.into())
    }
}

impl Write for Arriving {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output()?.flush()
    }
}

impl Drop for Arriving {
    fn drop(&mut self) {
        // An empty file is removed. If this fails, there is only one partial file too many.
        let _ = self.0.as_ref().and_then(Output::seekable).map(|file| file.set_len(0));
    }
}

/// The line of `--json` for one stream.
fn line(path: Option<&Path>, report: Option<Report>, error: Option<&str>) -> serde_json::Value {
    json!({ "path": path.map(Path::to_string_lossy), "report": report, "error": error })
}

pub fn run(args: &Args, folder: &Path) -> Result<Outcome> {
    let mut inputs = Inputs::new();
    let mut source = inputs.open(args.file.as_deref())?;
    let mut outputs = Outputs::after(inputs);
    let (stdout, inbox) = (outputs.printer()?, outputs.inbox(folder)?);
    args.port.set_speed(source.port())?;
    source.set_timeout(Some(READ_TIMEOUT));
    source.cut_off_on_signal(OnSignal::Finish);
    source.end_at_cutoff();

    let (name, is_file) = (source.name.clone(), source.len.is_some());
    let bar = progress::bytes("receiving", source.len);
    let mut streams = Receiver::new(bar.wrap_read(&mut source))
        .with_partial(inbox.keeps_partial())
        .on_notice(|notice| {
            // Where a partial file starts is said when it is kept.
            if !matches!(notice, Notice::StartsAt(_)) {
                announce(&bar, &notice, is_file);
            }
        })
        .streams_into(|| Ok(Arriving(Some(inbox.create().map_err(io::Error::other)?))));
    let (mut whole, mut lost) = (0, 0);
    while let Some(stream) = streams.next() {
        let partial = streams.take_partial().and_then(|mut file| file.0.take());
        let (mut kept, mut found) = (None, None);
        let message = match stream {
            Ok((mut file, report)) => {
                let path = inbox.commit(file.0.take().context("the stream has no file")?)?;
                whole += 1;
                let report = Report::from(&report);
                bar.suspend(|| match args.json.json {
                    true => stdout.print(line(Some(&path), Some(report), None)),
                    false => stdout.print(path.display()).map(|()| tell(describe_repairs(&report))),
                })?;
                continue;
            }
            Err(Error::Io(error)) => {
                let context = format!("cannot copy from {name} to {}", name_of(folder));
                return Err(anyhow!(error).context(context));
            }
            Err(Error::Lost(report)) => {
                let mut lines = describe_cause(&report);
                found = Some(Report::from(&*report));
                if let Some(output) = partial {
                    let len =
                        output.seekable().map(File::metadata).transpose()?.map_or(0, |it| it.len());
                    let path = inbox.commit_partial(output)?;
                    lines.extend(describe_kept(&report, len));
                    lines.push(format!("What survived is kept as {}", name_of(&path)));
                    kept = Some(path);
                }
                lines.insert(0, Error::Lost(report).to_string());
                lines.join("\n")
            }
            Err(error @ Error::Unreadable { .. }) => describe_unreadable(&error),
            Err(error) => error.to_string(),
        };
        lost += 1;
        bar.suspend(|| tell(format_args!("error: {message}")));
        if args.json.json {
            bar.suspend(|| stdout.print(line(kept.as_deref(), found, Some(&message))))?;
        }
    }
    drop(streams);
    bar.finish_and_clear();
    ensure!(
        whole + lost > 0 || !is_file || source.was_interrupted(),
        "{name} holds no protected stream; give a file that `insdel protect` wrote"
    );
    tell(format_args!("Followed:  {} recovered, {lost} lost", counted(whole, "stream")));
    ensure!(
        source.cutoff() != Some(Cutoff::Reset),
        "cannot read {name}: the connection was reset, so later streams may be missing"
    );
    Ok(if lost == 0 { Outcome::Done } else { Outcome::DataLost })
}

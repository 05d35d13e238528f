//! `insdel recover --follow`.

use std::io;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use insdel_stream::{Error, Receiver};

use super::messages::{describe_cause, describe_unreadable};
use super::{Args, READ_TIMEOUT, announce};
use crate::files::{Cutoff, Inputs, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::signals::OnSignal;
use crate::stream::{counted, describe_repairs};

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
    let receiver = Receiver::new(bar.wrap_read(&mut source))
        .on_notice(|notice| announce(&bar, &notice, is_file));
    let (mut whole, mut lost) = (0, 0);
    for stream in receiver.streams_into(|| inbox.create().map_err(io::Error::other)) {
        let message = match stream {
            Ok((output, report)) => {
                let path = inbox.commit(output)?;
                bar.suspend(|| stdout.print(path.display()))?;
                whole += 1;
                bar.suspend(|| tell(describe_repairs(&report)));
                continue;
            }
            Err(Error::Io(error)) => {
                return Err(anyhow!(error)
                    .context(format!("cannot copy from {name} to {}", folder.display())));
            }
            Err(Error::Lost(report)) => {
                let cause = describe_cause(&report);
                [Error::Lost(report).to_string()]
                    .into_iter()
                    .chain(cause)
                    .collect::<Vec<_>>()
                    .join("\n")
            }
            Err(error @ Error::Unreadable { .. }) => describe_unreadable(&error),
            Err(error) => error.to_string(),
        };
        lost += 1;
        bar.suspend(|| tell(format_args!("error: {message}")));
    }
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

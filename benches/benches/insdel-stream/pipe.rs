//! `insdel protect | insdel recover` on long input: speed and memory.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use benches::{Plot, Report, Scale, Target, insdel_binary, peak_memory_of, throughput};

use crate::tables::Tables;
use crate::{MIB, noise};

struct Passage {
    seconds: f64,
    /// Of `protect` and of `recover`, in bytes.
    memory: [Option<f64>; 2],
}

fn start(command: &str, input: impl Into<Stdio>) -> Result<Child> {
    let mut program = Command::new(insdel_binary()?);
    Ok(program.arg(command).stdin(input).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?)
}

/// Sends `block` through `count` times, and compares what comes back.
fn pass(block: &[u8], count: usize) -> Result<Passage> {
    let begun = Instant::now();
    let mut protect = start("protect", Stdio::piped())?;
    let mut recover = start("recover", protect.stdout.take().context("no pipe")?)?;
    let (mut input, mut output) =
        protect.stdin.take().zip(recover.stdout.take()).context("no pipe")?;
    let ids = [protect.id(), recover.id()];
    let memory = std::thread::scope(|scope| {
        let sender = scope.spawn(move || {
            (0..count).try_for_each(|_| input.write_all(block)).ok()?;
            // Both still run, since the input is open.
            Some(ids.map(peak_memory_of))
        });
        let mut received = vec![0; block.len()];
        for _ in 0..count {
            output.read_exact(&mut received)?;
            ensure!(received == block, "the pipe gave wrong data");
        }
        drop(output);
        sender.join().ok().flatten().context("the pipe broke")
    })?;
    ensure!(protect.wait()?.success() && recover.wait()?.success(), "the pipe failed");
    Ok(Passage { seconds: begun.elapsed().as_secs_f64(), memory })
}

pub fn measure(report: &mut Report, tables: &mut Tables) -> Result<()> {
    let (block, sizes) = (noise(MIB), [10, 100, 1024]);
    let passages = sizes.into_iter().map(|size| pass(&block, size)).collect::<Result<Vec<_>>>()?;
    let each_mib = |index: usize| passages[index].seconds / sizes[index] as f64;
    let case = "`protect \\| recover` on all cores, for each MiB of 1 GiB";
    let name = format!("`protect \\| recover`, at {}", throughput(MIB, each_mib(2)));
    let memory = Vec::from_iter(passages[2].memory.into_iter().flatten());
    tables.large(&name, "1 GiB", &memory, each_mib(2) / each_mib(1));
    report.checks.speed(case, each_mib(2), ("of 100 MiB", each_mib(1)), Target::AtLeast(0.9));
    for (command, memory) in ["protect", "recover"].into_iter().zip(passages[2].memory) {
        if let Some(bytes) = memory {
            let figure = format!("Peak memory of `{command}`, 1 GiB through a pipe");
            report.checks.figure(&figure, bytes / 1e6, "MB", Target::AtMost(100.0));
        }
    }
    let mut plot =
        Plot::new("protect | recover against size", ("MiB", Scale::Log), ("seconds", Scale::Log));
    plot.curve(
        "insdel",
        sizes.into_iter().zip(&passages).map(|(size, passage)| (size as f64, passage.seconds)),
    );
    report.plot("growth", plot);
    Ok(())
}

//! Progress on standard error. It shows only on a terminal, and is cleared when dropped.

use std::fmt;
use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::thread;
use std::time::Duration;

use indicatif::{
    HumanDuration, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressState, ProgressStyle,
};
use insdel_tasks::Progress;

use crate::files::tell;

fn styled(bar: ProgressBar, label: &str, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    // Before the first step there is nothing to estimate from.
    let left = |state: &ProgressState, out: &mut dyn fmt::Write| {
        let _ = match state.pos() {
            0 => write!(out, "?"),
            _ => write!(out, "{:#}", HumanDuration(state.eta())),
        };
    };
    bar.with_style(style.with_key("left", left))
        .with_message(label.to_owned())
        .with_finish(ProgressFinish::AndClear)
}

/// Draws `bar` from then on, until it is dropped.
fn show_after(bar: &ProgressBar, delay: Duration) {
    const TICK: Duration = Duration::from_millis(200);
    let bar = bar.downgrade();
    // With no thread to be had, the work goes on without a clock. indicatif's own would panic.
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(delay);
        let hidden = bar.upgrade().filter(ProgressBar::is_hidden);
        hidden.into_iter().for_each(|bar| bar.set_draw_target(ProgressDrawTarget::stderr()));
        while bar.upgrade().filter(|bar| !bar.is_finished()).map(|bar| bar.tick()).is_some() {
            thread::sleep(TICK);
        }
    });
}

/// Does `work` with an observer that shows its stage and a bar. The stage is `label` at first.
pub fn watch<T>(label: &str, work: impl FnOnce(Progress) -> T) -> T {
    watch_and_tell(label, |progress, _| work(progress))
}

/// The same for work that also has messages, which go above the bar.
pub fn watch_and_tell<T>(
    label: &str,
    work: impl FnOnce(Progress, &(dyn Fn(String) + Sync)) -> T,
) -> T {
    const STEPS: u64 = 1_000_000;
    let template = "{msg} {wide_bar} {percent}% ({elapsed} gone, {left} left)";
    let bar = styled(ProgressBar::new(STEPS), label, template);
    if bar.is_hidden() {
        return work(Progress::NONE, &tell);
    }
    // The clock keeps running, since one step can take minutes.
    show_after(&bar, Duration::ZERO);
    let observer = |stage, share| {
        let position = (share * STEPS as f64) as u64;
        // Threads report a little out of order, and a new stage or round starts well back.
        if bar.message() != stage || position < bar.position() / 2 {
            bar.set_message(stage);
            bar.set_position(position);
            bar.reset_eta();
        }
        bar.set_position(position.max(bar.position()));
        ControlFlow::Continue(())
    };
    work(Progress::new(&observer), &|message| bar.suspend(|| tell(message)))
}

/// A bar over bytes, or a counter if their number is unknown.
pub fn bytes(label: &str, total: Option<u64>) -> ProgressBar {
    match total {
        Some(total) => styled(
            ProgressBar::new(total),
            label,
            "{msg} {wide_bar} {bytes}/{total_bytes} ({left} left)",
        ),
        None => styled(ProgressBar::no_length(), label, "{msg} {bytes} ({bytes_per_sec})"),
    }
}

/// Counts words. For a file of known length it also estimates how many there are.
pub struct WordBar {
    bar: ProgressBar,
    is_shown: bool,
    len: Option<u64>,
    /// Never drawn; it counts the bytes read.
    bytes: ProgressBar,
}

impl WordBar {
    /// The bar appears after a second, since these commands are mostly quick, and several share a
    /// terminal in a pipe.
    pub fn new(label: &str, len: Option<u64>, is_wanted: bool) -> Self {
        let template = match len {
            Some(_) => "{msg} {wide_bar} {human_pos} words ({elapsed} gone, {left} left)",
            None => "{msg} {human_pos} words ({elapsed} gone)",
        };
        let bar = styled(ProgressBar::hidden(), label, template);
        let is_shown = is_wanted && !ProgressDrawTarget::stderr().is_hidden();
        if is_shown {
            show_after(&bar, Duration::from_secs(1));
        }
        Self { bar, is_shown, len, bytes: ProgressBar::hidden() }
    }

    /// The input, with its bytes counted.
    pub fn watch<R: Read>(&self, reader: R) -> impl Read + use<R> {
        self.bytes.wrap_read(reader)
    }

    /// Does `work` with an observer that is told of each word, and its share of those that were read.
    pub fn observe<T>(&self, work: impl FnOnce(Progress) -> T) -> T {
        let count = |_, share| {
            self.bar.inc(1);
            if let Some(len) = self.len {
                let read = self.bytes.position().max(1) as f64 / len.max(1) as f64;
                self.bar.set_length((self.bar.position() as f64 / share / read) as u64);
            }
            ControlFlow::Continue(())
        };
        // Counting costs the threads a shared write for each word.
        work(if self.is_shown { Progress::new(&count) } else { Progress::NONE })
    }

    /// Runs `print` with the bar out of its way.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    /// `output`, which may be the bar's terminal.
    pub fn around<W: Write>(&self, output: W) -> impl Write {
        Around(self, output)
    }
}

struct Around<'a, W>(&'a WordBar, W);

impl<W: Write> Write for Around<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.suspend(|| self.1.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}

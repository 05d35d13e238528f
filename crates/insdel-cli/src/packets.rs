//! What `pack` and `unpack` share.

use std::path::PathBuf;

use indicatif::ProgressBar;
use insdel_tasks::packets::Framing;
use insdel_text::packets::Spelling;

use crate::files::{Cutoff, Input, Output, OutputArgs, PortArgs};
use crate::progress;
use crate::signals::OnSignal;

#[derive(clap::Args)]
pub struct PacketArgs {
    /// A file, a pipe or a serial port [default: standard input]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub framing: Framing,
    /// Lines are hexadecimal, for payloads of any bytes
    #[arg(long)]
    hex: bool,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub port: PortArgs,
}

impl PacketArgs {
    pub fn spelling(&self) -> Spelling {
        if self.hex { Spelling::Hex } else { Spelling::Text }
    }
}

/// Ctrl-C ends a live input, and what has come is kept. A file shows progress instead, unless its
/// packets scroll by on the screen.
pub fn watch(source: &mut Input, output: &Output, label: &str) -> ProgressBar {
    if !source.can_reread() {
        source.cut_off_on_signal(OnSignal::Finish);
    } else if !output.is_screen() {
        return progress::bytes(label, source.len);
    }
    ProgressBar::hidden()
}

/// Whether live input has come to one of its two proper ends: the user's signal, or a port's hang-up.
pub fn has_ended_live(source: &Input) -> bool {
    source.was_stopped() || source.cutoff() == Some(Cutoff::HangUp)
}

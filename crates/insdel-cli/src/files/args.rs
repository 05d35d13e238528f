//! The options that say where data goes.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::console::{Printer, Reporter};
use super::input::Input;
use super::inputs::Inputs;
use super::output::Output;
use super::outputs::Outputs;
use super::port::Port;

/// The options of a command that writes data.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// Writes to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Replaces OUT if it exists
    #[arg(long)]
    pub force: bool,
}

impl OutputArgs {
    /// The output for any bytes.
    pub fn create(&self, outputs: &mut Outputs) -> Result<Output> {
        outputs.create(self.output.as_deref(), self.force)
    }

    /// The output for lines of text.
    pub fn create_text(&self, outputs: &mut Outputs) -> Result<Output> {
        outputs.create_text(self.output.as_deref(), self.force)
    }

    /// Both ends of a command that has one input and one output, of any bytes.
    pub fn open_filter(&self, input: Option<&Path>) -> Result<(Input, Output, Outputs)> {
        let mut inputs = Inputs::new();
        let (input, mut outputs) = (inputs.open(input)?, Outputs::after(inputs));
        Ok((input, self.create(&mut outputs)?, outputs))
    }
}

/// The option of a command whose result goes to standard output.
#[derive(clap::Args)]
pub struct JsonArg {
    /// Prints one JSON object
    #[arg(long)]
    pub json: bool,
}

/// The option of a command that writes data, and reports on it.
#[derive(clap::Args)]
pub struct ReportArg {
    /// Prints the report as one JSON object, on standard output; the data then needs -o
    #[arg(long)]
    pub json: bool,
}

impl ReportArg {
    /// Call this once the other `outputs` are made.
    pub fn reporter(&self, mut outputs: Outputs) -> Result<Reporter> {
        self.reporter_in(&mut outputs)
    }

    /// The same before outputs that cannot be standard output.
    pub fn reporter_in(&self, outputs: &mut Outputs) -> Result<Reporter> {
        ensure!(
            !(self.json && outputs.has_taken_stdout()),
            "--json needs standard output; give -o and every other output a file name"
        );
        Ok(Reporter(self.json.then(|| outputs.printer()).transpose()?))
    }
}

/// The options of a command that can draw its results.
#[derive(clap::Args)]
pub struct PlotArgs {
    /// Draws the results on a log scale
    #[arg(long, value_name = "F.svg")]
    plot: Option<PathBuf>,
    /// Replaces the plot if it exists
    #[arg(long)]
    force: bool,
}

impl PlotArgs {
    /// The plot, and the printer of the results. With `--plot -` the plot takes the place of a
    /// table, but not of a `format` such as `--json`.
    pub fn create(&self, format: Option<&str>) -> Result<(Option<Output>, Printer)> {
        self.create_in(Outputs::without_inputs(), format)
    }

    /// The same for a command that has inputs.
    pub fn create_in(
        &self,
        mut outputs: Outputs,
        format: Option<&str>,
    ) -> Result<(Option<Output>, Printer)> {
        let Some(path) = &self.plot else { return Ok((None, outputs.printer()?)) };
        let plot = outputs.create_plot(path, self.force)?;
        if let Some(format) = format.filter(|_| outputs.has_taken_stdout()) {
            bail!("{format} needs standard output; give --plot a file name");
        }
        Ok((Some(plot), outputs.printer_unless_taken()?))
    }
}

/// The options of a command that may use a serial port.
#[derive(clap::Args)]
pub struct PortArgs {
    /// Sets the serial port's speed [default: the speed stays]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,
}

impl PortArgs {
    pub fn set_speed(&self, port: Option<&Port>) -> Result<()> {
        match (self.baud, port) {
            (None, _) => Ok(()),
            (Some(baud), Some(port)) => port.set_speed(baud),
            (Some(_), None) => {
                bail!(
                    "--baud needs a serial port, such as /dev/ttyUSB0, as the input or the output"
                )
            }
        }
    }
}

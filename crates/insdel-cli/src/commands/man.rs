//! `insdel man`.

use anyhow::Result;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::files::Outputs;
use crate::outcome::Outcome;

/// Prints the man page, which covers every command.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  insdel man | man -l -
  insdel man > ~/.local/share/man/man1/insdel.1")]
pub struct Args {}

pub fn run(_: Args) -> Result<Outcome> {
    let stdout = Outputs::without_inputs().printer()?;
    let mut program = crate::program().disable_help_subcommand(true);
    program.build();
    let (man, mut page) = (Man::new(program.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    let mut page = String::from_utf8(page)? + ".SH DESCRIPTION\n";
    describe(&program, &mut page)?;
    stdout.print(page)?;
    Ok(Outcome::Done)
}

/// Adds the options and examples of `command`, and then a section for each command under it.
fn describe(command: &clap::Command, page: &mut String) -> Result<()> {
    let (man, mut parts) = (Man::new(command.clone()), Vec::new());
    man.render_description_section(&mut parts)?;
    man.render_options_section(&mut parts)?;
    let parts = String::from_utf8(parts)?.replace(".SH DESCRIPTION\n", "");
    *page += &parts.replace(".SH ", ".SS ");
    if let Some(examples) = command.get_after_help() {
        let mut roff = Roff::new();
        roff.control("PP", []).control("nf", []).text([roman(examples.to_string())]);
        *page += &roff.control("fi", []).render();
    }
    for inner in command.get_subcommands() {
        let name = inner.get_bin_name().unwrap_or(inner.get_name()).to_uppercase();
        let usage = inner.clone().render_usage().to_string();
        *page += &Roff::new().control("SH", [&*name]).text([roman(usage)]).render();
        *page += ".PP\n";
        describe(inner, page)?;
    }
    Ok(())
}

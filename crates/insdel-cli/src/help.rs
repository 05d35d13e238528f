//! The list of commands in `insdel --help`, grouped by task.

use std::fmt::Write;

const GROUPS: [(&str, &[&str]); 9] = [
    ("A file on a bad link", &["demo", "protect", "recover", "measure", "damage"]),
    ("A file or a folder with a sidecar", &["sketch", "verify", "repair"]),
    ("Short packets", &["pack", "unpack"]),
    ("A file in DNA", &["dna"]),
    ("Barcodes and other sets of words", &["codebook"]),
    ("Codes for single words", &["codes", "info", "encode", "decode", "simulate"]),
    ("Studying and designing codes", &["enumerate", "design"]),
    ("Racetrack memory", &["racetrack", "delimiters"]),
    ("Help", &["completions", "man", "help"]),
];

/// `program` with its commands under these headings. clap itself has one heading for all of them.
pub fn grouped(program: clap::Command) -> clap::Command {
    let styles = program.get_styles();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let mut text = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS {
        let _ = writeln!(text, "\n{header}{title}:{header:#}");
        for name in names {
            // clap adds `help` only when it parses.
            let about = program.find_subcommand(name).and_then(clap::Command::get_about);
            let about = about.map_or("Prints the help of a command".into(), ToString::to_string);
            let _ = writeln!(text, "  {literal}{name:<12}{literal:#} {about}");
        }
    }
    let _ = write!(text, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    program.help_template(text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_command_stands_in_one_group() {
        let mut program = crate::program();
        program.build();
        let mut commands: Vec<_> = program.get_subcommands().map(clap::Command::get_name).collect();
        let mut listed = super::GROUPS.map(|(_, names)| names).concat();
        commands.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, commands);
    }
}

//! No command, and no path of one, stays out of the table from which this module is tested.

#[path = "../../tests/cli/commands.rs"]
mod commands;

use std::any::TypeId;
use std::collections::BTreeSet;
use std::path::PathBuf;

/// The name of each innermost command, alone and with each of its arguments that is a path.
fn paths(command: &clap::Command, name: &str, is_wanted: &dyn Fn(&str) -> bool) -> Vec<String> {
    if command.has_subcommands() {
        let inner = |inner| paths(inner, &format!("{name} {}", inner.get_name()), is_wanted);
        return command.get_subcommands().flat_map(inner).collect();
    }
    let is_path = |arg: &&clap::Arg| arg.get_value_parser().type_id() == TypeId::of::<PathBuf>();
    let ids = command.get_arguments().filter(is_path).map(|arg| arg.get_id().as_str());
    ids.filter(|id| is_wanted(id)).map(|id| format!("{name}: {id}")).chain([name.into()]).collect()
}

#[test]
fn every_command_and_every_path_is_in_the_table() {
    let program = crate::program();
    let mut listed = BTreeSet::new();
    for line in commands::COMMANDS {
        let args = ["insdel"].into_iter().chain(line.split(' ').take_while(|&word| word != ">"));
        let matches = program.clone().try_get_matches_from(args).unwrap();
        let (mut command, mut matches, mut name) = (&program, &matches, String::new());
        while let Some((inner, inner_matches)) = matches.subcommand() {
            (command, matches) = (command.find_subcommand(inner).unwrap(), inner_matches);
            name = format!("{name} {inner}");
        }
        listed.extend(paths(command, &name, &|id| matches.contains_id(id)));
    }
    assert_eq!(listed, BTreeSet::from_iter(paths(&program, "", &|_| true)));
}

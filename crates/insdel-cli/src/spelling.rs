//! The errors of tasks, with flags where those name options.

use insdel_tasks::{Error, Parameter};

/// The message of `error`. `is_option` tells an option's name from that of another quantity.
fn spelled_with(error: &Error, is_option: impl Fn(&str) -> bool) -> String {
    let Some(refused) = error.refusal().map(|refusal| refusal.name) else { return spelled(error) };
    let message = error.spelled(|parameter| match parameter {
        Parameter::Named(name) if name == refused && !is_option(name) => name.into(),
        _ => parameter.to_string(),
    });
    let flag = Parameter::Named(refused);
    message.replacen(&format!("{flag} = "), &format!("{flag} "), 1)
}

/// The message of an error that refuses no option.
pub fn spelled(error: &Error) -> String {
    error.spelled(|parameter| parameter.to_string())
}

/// The message of the `error` that stopped `command`, with all its causes.
pub fn describe(error: &anyhow::Error, command: &clap::Command) -> String {
    let is_option = |name: &str| {
        command.get_arguments().any(|arg| arg.get_id() == name && !arg.is_positional())
    };
    let causes = error.chain().map(|cause| match cause.downcast_ref() {
        Some(error) => spelled_with(error, is_option),
        None => cause.to_string(),
    });
    causes.collect::<Vec<_>>().join(": ")
}

//! The checks of one crate, as `verify` runs them.

use std::fmt::Debug;

use anyhow::{Result, ensure};
use codes_channel::{Code, Conformance, Report, all_words, sample_words};
use rayon::prelude::*;

use crate::docs::Generated;

type Job<T> = Box<dyn Fn() -> Result<T> + Send + Sync>;

/// A row of the table of guarantees.
pub struct Guarantee {
    /// A catalog name, or the name of a part.
    pub code: String,
    pub parameters: String,
    pub check: Job<Report>,
}

/// A row of the table of papers.
pub struct Fact {
    pub paper: &'static str,
    pub claim: String,
    /// Compares, and says what was found to agree.
    pub check: Job<String>,
}

pub struct Suite {
    pub crate_name: &'static str,
    pub guarantees: Vec<Guarantee>,
    pub facts: Vec<Fact>,
    /// Rows of the table of likely codes. Their `paper` is the code's name.
    pub chances: Vec<Fact>,
    pub tables: Vec<Generated>,
}

/// Which messages a guarantee is tried on.
#[derive(Clone, Copy)]
pub enum Messages {
    All,
    /// This many: random and degenerate ones in turn. Twelve include every degenerate one.
    Sampled(usize),
}

impl Suite {
    pub fn new(crate_name: &'static str) -> Self {
        Self {
            crate_name,
            guarantees: Vec::new(),
            facts: Vec::new(),
            chances: Vec::new(),
            tables: Vec::new(),
        }
    }

    /// Adds a check of a guarantee. Those of single specs stand in the catalog's entries.
    pub fn guarantee(
        &mut self,
        code: impl Into<String>,
        parameters: impl Into<String>,
        check: impl Fn() -> Result<Report> + Send + Sync + 'static,
    ) {
        let (code, parameters) = (code.into(), parameters.into());
        self.guarantees.push(Guarantee { code, parameters, check: Box::new(check) });
    }

    /// Adds a comparison with a paper's table or example, or with reference values.
    pub fn fact(
        &mut self,
        paper: &'static str,
        claim: impl Into<String>,
        check: impl Fn() -> Result<String> + Send + Sync + 'static,
    ) {
        self.facts.push(Fact { paper, claim: claim.into(), check: Box::new(check) });
    }

    /// Adds a measurement of the likely code `code`.
    pub fn chance(
        &mut self,
        code: &'static str,
        claim: impl Into<String>,
        check: impl Fn() -> Result<String> + Send + Sync + 'static,
    ) {
        self.chances.push(Fact { paper: code, claim: claim.into(), check: Box::new(check) });
    }

    /// Adds seeded trials of the likely code `code`, of which none may fail.
    pub fn trials(
        &mut self,
        code: &'static str,
        claim: impl Into<String>,
        check: impl Fn() -> Result<Report> + Send + Sync + 'static,
    ) {
        self.chance(code, claim, move || {
            let Report { patterns, failures, first_failure, .. } = check()?;
            let found = format!("{failures} of {patterns} trials failed");
            ensure!(
                patterns > 0 && failures == 0,
                "{found}: {}",
                first_failure.unwrap_or_default()
            );
            Ok(found)
        });
    }

    /// Adds a part of the document `file` that `render` writes.
    pub fn table(
        &mut self,
        file: &'static str,
        name: &'static str,
        render: fn() -> Result<String>,
    ) {
        self.tables.push(Generated { file, name, render });
    }
}

/// Fails with both values unless they are equal.
pub fn agree<A: PartialEq<B> + Debug, B: Debug>(what: &str, ours: A, expected: B) -> Result<()> {
    ensure!(ours == expected, "{what}: ours is {ours:?}, expected {expected:?}");
    Ok(())
}

/// Runs `conformance` on `code` with these messages.
pub fn check<C: Code + ?Sized>(code: &C, messages: Messages, conformance: Conformance) -> Report {
    let (len, alphabet) = (code.message_len(), code.message_alphabet());
    match messages {
        Messages::All => conformance.check(code, all_words::<C::Message>(len, alphabet)),
        Messages::Sampled(count) => {
            conformance.check(code, sample_words::<C::Message>(len, alphabet, 1).take(count))
        }
    }
}

/// Tallies `count` damaged copies of one file.
pub fn run_trials(count: usize, trial: impl Fn(usize) -> Result<(), String> + Sync) -> Report {
    let failure = |index| trial(index).err().map(|what| format!("trial {index}: {what}"));
    let failures: Vec<_> = (0..count).into_par_iter().filter_map(failure).collect();
    let mut report = Report::default();
    (report.messages, report.patterns, report.sampled) = (1, count as u64, true);
    (report.failures, report.first_failure) = (failures.len() as u64, failures.into_iter().next());
    report
}

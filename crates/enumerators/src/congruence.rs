//! One condition on a word.

use std::fmt;
use std::sync::Arc;

use codes_core::{Error, check};

/// The condition ρ(x) ≡ a (mod m) on a word x. The residue a starts as 0.
#[derive(Clone, Debug)]
pub struct Congruence {
    rule: Rule,
    modulus: u64,
    residue: u64,
}

type Function = dyn Fn(&[u64]) -> i64 + Send + Sync;

#[derive(Clone)]
enum Rule {
    Linear(Vec<i64>),
    Function(Arc<Function>),
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Linear(weights) => f.debug_tuple("Linear").field(weights).finish(),
            Self::Function(_) => f.write_str("Function"),
        }
    }
}

impl Congruence {
    /// ρ is the sum of each symbol times its weight.
    ///
    /// # Errors
    ///
    /// If `modulus` is 0.
    pub fn linear(weights: impl IntoIterator<Item = i64>, modulus: u64) -> Result<Self, Error> {
        let weights = weights.into_iter().collect();
        Self::new(Rule::Linear(weights), modulus)
    }

    /// ρ is any function of the word. Only brute force can count such a code.
    ///
    /// # Errors
    ///
    /// If `modulus` is 0.
    pub fn from_fn(
        function: impl Fn(&[u64]) -> i64 + Send + Sync + 'static,
        modulus: u64,
    ) -> Result<Self, Error> {
        Self::new(Rule::Function(Arc::new(function)), modulus)
    }

    fn new(rule: Rule, modulus: u64) -> Result<Self, Error> {
        check::range("modulus", modulus, 1..=u64::MAX)?;
        Ok(Self { rule, modulus, residue: 0 })
    }

    /// The same congruence with the residue `a`.
    ///
    /// # Errors
    ///
    /// If `a` is not below the modulus.
    pub fn with_residue(self, a: u64) -> Result<Self, Error> {
        check::range("a", a, 0..=self.modulus - 1)
            .map_err(|error| error.given(format_args!("the modulus {}", self.modulus)))?;
        Ok(Self { residue: a, ..self })
    }

    /// The modulus m.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The residue a.
    pub fn residue(&self) -> u64 {
        self.residue
    }

    pub(crate) fn weights(&self) -> Option<&[i64]> {
        match &self.rule {
            Rule::Linear(weights) => Some(weights),
            Rule::Function(_) => None,
        }
    }

    /// ρ(word), not reduced.
    pub(crate) fn value(&self, word: &[u64]) -> i128 {
        match &self.rule {
            Rule::Linear(weights) => {
                weights.iter().zip(word).map(|(&h, &x)| i128::from(h) * i128::from(x)).sum()
            }
            Rule::Function(function) => function(word).into(),
        }
    }

    pub(crate) fn reduce(&self, value: impl Into<i128>) -> u64 {
        value.into().rem_euclid(self.modulus.into()) as u64
    }

    pub(crate) fn holds(&self, word: &[u64]) -> bool {
        self.reduce(self.value(word)) == self.residue
    }
}

//! What the catalog knows of a code before it is built.

use crate::spec::Values;
use crate::{AnyCode, SpecError};

/// A named code and the keys of its spec.
#[derive(Debug)]
pub struct Entry {
    pub(crate) name: &'static str,
    pub(crate) crate_name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) keys: &'static [Key],
    pub(crate) example: &'static str,
    pub(crate) build: fn(&Values) -> Result<AnyCode, SpecError>,
}

impl Entry {
    /// The name that a spec starts with.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The crate that implements the code.
    pub fn crate_name(&self) -> &'static str {
        self.crate_name
    }

    /// What the code corrects or guarantees, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The keys that a spec may give.
    pub fn keys(&self) -> &'static [Key] {
        self.keys
    }

    /// A spec that works.
    pub fn example(&self) -> &'static str {
        self.example
    }
}

/// One parameter of a spec.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    name: &'static str,
    meaning: &'static str,
    default: Option<u64>,
}

impl Key {
    pub(crate) const N: Self = Self::new("n", "codeword length");
    pub(crate) const M: Self = Self::new("m", "message length");

    pub(crate) const fn new(name: &'static str, meaning: &'static str) -> Self {
        Self { name, meaning, default: None }
    }

    pub(crate) const fn or(self, default: u64) -> Self {
        Self { default: Some(default), ..self }
    }

    /// The name before the `=`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the value sets.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// The value when a spec leaves the key out, if that is a fixed number.
    pub fn default_value(&self) -> Option<u64> {
        self.default
    }
}

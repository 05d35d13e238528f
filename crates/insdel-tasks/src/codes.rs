//! `codes` and `info`: what the catalog holds.

use codes_catalog::{AnyCode, Code, Entry, entries};
use serde::{Serialize, Serializer};

use crate::Result;
use crate::values::Figure;

/// Every family of codes.
#[derive(Debug, Serialize)]
pub struct Catalog {
    /// In the catalog's order.
    pub codes: Vec<Family>,
}

/// A name that a spec may start with.
#[derive(Debug, Serialize)]
pub struct Family {
    /// What stands before the colon.
    pub name: &'static str,
    /// The crate that implements it.
    #[serde(rename = "crate")]
    pub crate_name: &'static str,
    /// `guaranteed` or `likely`.
    pub promise: &'static str,
    /// Whether the promise is `likely`.
    pub likely: bool,
    /// What it corrects or keeps.
    pub summary: &'static str,
    /// What may stand after the colon.
    pub keys: Vec<Key>,
    /// A spec that works.
    pub example: &'static str,
}

/// A parameter of a spec.
#[derive(Debug, Serialize)]
pub struct Key {
    /// What stands before the `=`.
    pub name: &'static str,
    /// What it sets.
    pub meaning: &'static str,
    /// Its value if it is left out.
    pub default: Option<u64>,
}

impl From<&Entry> for Family {
    fn from(entry: &Entry) -> Self {
        let key = |key: &codes_catalog::Key| Key {
            name: key.name(),
            meaning: key.meaning(),
            default: key.default_value(),
        };
        Self {
            name: entry.name(),
            crate_name: entry.crate_name(),
            promise: if entry.is_likely() { "likely" } else { "guaranteed" },
            likely: entry.is_likely(),
            summary: entry.summary(),
            keys: entry.keys().iter().map(key).collect(),
            example: entry.example(),
        }
    }
}

/// Lists the catalog.
pub fn list() -> Catalog {
    Catalog { codes: entries().map(Family::from).collect() }
}

/// A code with the spec that it was built from.
#[derive(Clone, Debug)]
pub struct NamedCode {
    /// As it was given.
    pub spec: String,
    /// The code.
    pub code: AnyCode,
    pub(crate) entry: &'static Entry,
}

impl NamedCode {
    /// The code of a spec such as `vt:n=64`.
    pub fn new(spec: &str) -> Result<Self> {
        Ok(Self { spec: spec.into(), code: spec.parse()?, entry: Entry::for_spec(spec)? })
    }
}

/// A code's lengths and promise.
#[derive(Debug, Serialize)]
pub struct Info {
    /// As it was given.
    pub spec: String,
    /// The symbols of a message.
    pub message_len: usize,
    /// The values of each.
    pub message_alphabet: u64,
    /// The symbols of a codeword.
    pub codeword_len: usize,
    /// The values of each.
    pub codeword_alphabet: u64,
    /// What a codeword could hold beyond its message.
    pub redundancy_bits: Figure,
    /// The redundancy that no such code goes below, where it is known.
    pub lower_bound_bits: Option<Figure>,
    /// The codes among which that bound holds, unless it does for all.
    pub lower_bound_scope: Option<&'static str>,
    /// `guaranteed` or `likely`.
    pub promise: &'static str,
    /// The errors that it repairs for certain.
    pub corrects: String,
    /// Whether the promise is `likely`.
    pub likely: bool,
    /// Further figures by name.
    pub details: Details,
    /// Each of those is also a key of its own.
    #[serde(flatten)]
    spread_details: Details,
    /// Its family.
    #[serde(skip)]
    pub family: Family,
}

/// Figures by name, which serialise as an object in this order.
#[derive(Clone, Debug)]
pub struct Details(pub Vec<(&'static str, f64)>);

impl Serialize for Details {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|&(name, value)| (name, Figure(value))))
    }
}

/// Describes a code.
pub fn info(NamedCode { spec, code, entry }: &NamedCode) -> Info {
    let (family, details) = (Family::from(*entry), Details(code.details().into()));
    Info {
        spec: spec.clone(),
        message_len: code.message_len(),
        message_alphabet: code.message_alphabet(),
        codeword_len: code.codeword_len(),
        codeword_alphabet: code.codeword_alphabet(),
        redundancy_bits: Figure(code.redundancy_bits()),
        lower_bound_bits: code.lower_bound_bits().map(Figure),
        lower_bound_scope: code.lower_bound_scope(),
        promise: family.promise,
        corrects: code.corrects().to_string(),
        likely: family.likely,
        spread_details: details.clone(),
        details,
        family,
    }
}

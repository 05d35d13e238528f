//! `delimiters`: bit patterns that show the shifts on a racetrack.

use racetrack_sim::{Delimiter, DelimiterModel};
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::values::default_from_flags;
use crate::{Error, Progress, Result};

/// The errors that the delimiters must show.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The largest net shift before the delimiter, up to 8
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    #[arg(required = true, default_value_t = 0, hide_default_value = true)]
    pub shifts: usize,
    /// The most flips inside the delimiter, up to 4
    #[arg(long, value_name = "F", default_value_t = 0, allow_negative_numbers = true)]
    pub flips: usize,
    /// Allows shifts and flips at once, instead of one or the other
    #[arg(long)]
    pub together: bool,
    /// The delimiters in the set, up to 256; the choice among C of them stores log2 C bits
    #[arg(long, value_name = "C", default_value_t = 1, allow_negative_numbers = true)]
    pub count: usize,
}
default_from_flags!(Options);

/// A valid set.
#[derive(Debug, Serialize)]
pub struct Set {
    /// The bits of each delimiter.
    pub length: usize,
    /// Their bits, as text.
    pub delimiters: Vec<String>,
    /// Below `length` only if the search gave up on a shorter one.
    pub lower_bound: usize,
}

/// The verdict on a given set.
#[derive(Debug, Serialize)]
pub struct Verdict {
    /// The bits of each delimiter.
    pub length: usize,
    /// Their bits, as text.
    pub delimiters: Vec<String>,
    /// Whether what is read always tells the net shift and the delimiter.
    pub valid: bool,
    /// If not, bits that have two explanations.
    pub clash: Option<String>,
}

impl Options {
    /// The errors, which display in words.
    pub fn model(&self) -> Result<DelimiterModel> {
        Ok(match self.together {
            true => DelimiterModel::shifts_and_flips(self.shifts, self.flips)?,
            false => DelimiterModel::shifts_or_flips(self.shifts, self.flips)?,
        })
    }
}

fn texts(set: &[Delimiter]) -> Vec<String> {
    set.iter().map(Delimiter::to_string).collect()
}

/// Finds the shortest set.
pub fn search(options: &Options, progress: Progress) -> Result<Set> {
    let set = options.model()?.shortest_with_progress(options.count, progress)?;
    let delimiters = texts(set.delimiters());
    Ok(Set { length: set.bit_len(), delimiters, lower_bound: set.lower_bound() })
}

/// Checks a `set` such as `["1001010", "0111101"]`.
pub fn check(set: &[impl AsRef<str>], options: &Options) -> Result<Verdict> {
    require!(options.count == 1, "count", "`count` is for a search; leave it out");
    let set =
        set.iter().map(|text| text.as_ref().parse()).collect::<Result<Vec<Delimiter>, _>>()?;
    let clash = options.model()?.find_clash(&set);
    let clash =
        clash.map_err(|error| Error::from(error).renamed("count", "number of delimiters"))?;
    let clash = clash.map(|clash| clash.to_string());
    let length = set.first().map_or(0, Delimiter::bit_len);
    Ok(Verdict { length, delimiters: texts(&set), valid: clash.is_none(), clash })
}

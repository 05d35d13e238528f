//! `enumerate`: exact counts of a congruence code's words and pairs.

use std::str::FromStr;

use clap::ArgAction;
use enumerators::{BigUint, Congruence, CongruenceCode, DistanceCounter, DistanceEnumerator};
use serde::{Deserialize, Serialize, Serializer};

use crate::error::require;
use crate::values::{default_from_flags, number};
use crate::{Error, Progress, Result};

/// The code, and what to count.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The Varshamov-Tenengolts code of length N: the weights 1 to N, modulo N + 1
    #[arg(long, value_name = "N")]
    pub vt: Option<usize>,
    /// The weight of each position
    #[arg(long, value_name = "W,W,...", allow_hyphen_values = true, action = ArgAction::Append)]
    pub weights: Vec<Weights>,
    /// The modulus that goes with --weights
    #[arg(long, value_name = "M")]
    pub modulus: Vec<u64>,
    /// The residue, below the modulus [default: 0]
    #[arg(long, value_name = "A", allow_negative_numbers = true, value_parser = residue)]
    pub residue: Vec<u64>,
    /// The number of symbols
    #[arg(long, value_name = "Q", default_value_t = 2)]
    pub q: u64,
    /// insdel and levenshtein take brute force, and so short codes
    #[arg(long, value_enum, ignore_case = true, default_value = "hamming")]
    pub distance: Distance,
    /// Every method gives the same integers
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    pub method: Method,
    /// Compares all residues, and names the best
    #[arg(long)]
    pub compare: bool,
    /// Adds the union bound on decoding errors when each bit flips with chance P
    #[arg(long, value_name = "P", value_delimiter = ',', allow_hyphen_values = true, value_parser = number)]
    pub flip: Vec<f64>,
    /// Counts codewords by their number of nonzero symbols instead
    #[arg(long)]
    pub by_weight: bool,
    /// Splits the pairs by the unreduced sums of both words: the extended enumerator
    #[arg(long)]
    pub extended: bool,
}
default_from_flags!(Options);

/// The weight of each position in one congruence.
#[derive(Clone, Debug, Deserialize)]
#[serde(transparent)]
pub struct Weights(pub Vec<i64>);

impl FromStr for Weights {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let weight = |item: &str| {
            let advice = |_| format!("{item:?} is no weight; give whole numbers, such as 1,2,4,7");
            item.trim().parse().map_err(advice)
        };
        text.split(',').map(weight).collect::<Result<_, _>>().map(Self)
    }
}

fn residue(text: &str) -> Result<u64, &'static str> {
    text.parse().map_err(|_| "give a whole number from 0 up, or use --compare for all residues")
}

/// How far apart two words are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Distance {
    /// Substitutions
    Hamming,
    /// Steps of a symbol, up or down and round
    Lee,
    /// Insertions and deletions
    Insdel,
    /// Insertions, deletions and substitutions
    Levenshtein,
}

impl From<Distance> for enumerators::Distance {
    fn from(distance: Distance) -> Self {
        match distance {
            Distance::Hamming => Self::Hamming,
            Distance::Lee => Self::Lee,
            Distance::Insdel => Self::Insdel,
            Distance::Levenshtein => Self::Levenshtein,
        }
    }
}

/// How pairs are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The cheaper of the two
    Auto,
    /// By the paper's sums over characters
    CharacterSum,
    /// Pair by pair
    BruteForce,
}

/// The counts of a code of length `n` over `q` symbols.
#[derive(Debug, Serialize)]
pub struct Enumeration {
    /// What was counted.
    #[serde(flatten)]
    pub counts: Counts,
    /// The length.
    pub n: usize,
    /// The number of symbols.
    pub q: u64,
    /// The code.
    #[serde(skip)]
    pub code: CongruenceCode,
}

/// What the options asked for.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Counts {
    /// The default.
    Pairs(Pairs),
    /// For `compare`.
    Comparison {
        /// Those of the best class.
        #[serde(flatten)]
        pairs: Pairs,
        /// Its residues.
        best: Vec<u64>,
        /// The residues that share their counts, the best first.
        classes: Vec<Pairs>,
    },
    /// For `by_weight`.
    Weights {
        /// The codewords.
        cardinality: Decimal<BigUint>,
        /// Those with 0, 1, 2 and more nonzero symbols.
        weight_counts: Vec<Decimal<BigUint>>,
    },
    /// For `extended`.
    Extended {
        /// As it was given.
        distance: Distance,
        /// The terms that are not zero.
        terms: Vec<Term>,
    },
}

/// An integer that serialises as its digits, since JSON's readers would round it.
#[derive(Clone, Debug)]
pub struct Decimal<T>(pub T);

impl<T: std::fmt::Display> Serialize for Decimal<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// A code's ordered pairs of codewords.
#[derive(Clone, Debug, Serialize)]
pub struct Pairs {
    /// As it was given.
    pub distance: Distance,
    /// The codewords.
    pub cardinality: Decimal<BigUint>,
    /// None for fewer than two codewords.
    pub minimum_distance: Option<usize>,
    /// The pairs at each distance from 0.
    pub counts: Vec<Decimal<BigUint>>,
    /// One for each chance in `flip`.
    pub union_bounds: Vec<UnionBound>,
    /// One for each congruence, or in a comparison all that have these counts.
    pub residues: Vec<u64>,
    /// The logarithm of a codeword's mean number of neighbours at each distance.
    #[serde(skip)]
    pub log10_neighbours: Vec<f64>,
}

/// The union bound on decoding errors over a binary symmetric channel.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct UnionBound {
    /// The chance of a flip.
    pub flip: f64,
    /// The bound.
    pub bound: f64,
}

/// The pairs at one distance whose words have certain unreduced sums.
#[derive(Debug, Serialize)]
pub struct Term {
    /// Between the two words.
    pub distance: usize,
    /// The first word's sum for each congruence.
    pub first: Vec<Decimal<i128>>,
    /// The second word's.
    pub second: Vec<Decimal<i128>>,
    /// The ordered pairs.
    pub count: Decimal<BigUint>,
}

fn decimals<T>(values: impl IntoIterator<Item = T>) -> Vec<Decimal<T>> {
    values.into_iter().map(Decimal).collect()
}

impl Options {
    fn check_conflicts(&self) -> Result<()> {
        let for_pairs = [
            ("method", self.method != Method::Auto),
            ("compare", self.compare),
            ("flip", !self.flip.is_empty()),
        ];
        let for_distances =
            [("distance", self.distance != Distance::Hamming), ("extended", self.extended)];
        let conflicts = [
            ("by_weight", self.by_weight, &for_distances[..]),
            ("by_weight", self.by_weight, &for_pairs),
            ("extended", self.extended, &for_pairs),
            ("compare", self.compare, &[("residue", !self.residue.is_empty())]),
        ];
        for (name, is_given, others) in conflicts {
            for &(other, is_also_given) in others {
                require!(!(is_given && is_also_given), other, "give either `{name}` or `{other}`");
            }
        }
        Ok(())
    }

    fn code(&self) -> Result<CongruenceCode> {
        let (n, congruences) = match (self.vt, self.weights.first()) {
            (Some(n), _) => {
                let is_alone = self.weights.is_empty() && self.modulus.is_empty();
                require!(is_alone, "weights", "give either `vt`, or `weights` and `modulus`");
                (n, CongruenceCode::vt(n)?.congruences().to_vec())
            }
            (None, Some(first)) => {
                let is_paired = self.modulus.len() == self.weights.len();
                require!(is_paired, "modulus", "give one `modulus` for each list of `weights`");
                let rules = self.weights.iter().zip(&self.modulus);
                let linear = rules.map(|(h, &m)| Congruence::linear(h.0.iter().copied(), m));
                (first.0.len(), linear.collect::<Result<_, _>>()?)
            }
            _ => {
                let advice = "name a code: `vt=15`, or `weights=1,2,4,7` `modulus=12`";
                return Err(Error::refused("weights", advice));
            }
        };
        require!(
            [0, congruences.len()].contains(&self.residue.len()),
            "residue",
            "give one `residue` for each congruence, or none"
        );
        require!(
            !self.compare || congruences.len() == 1,
            "modulus",
            "a comparison takes one congruence; with several, give each its `residue`"
        );
        let residues = self.residue.iter().chain(std::iter::repeat(&0));
        let rules = congruences.into_iter().zip(residues).map(|(rule, &a)| rule.with_residue(a));
        let rules = rules.collect::<Result<Vec<_>, _>>();
        let rules = rules.map_err(|error| Error::from(error).renamed("a", "residue"))?;
        Ok(CongruenceCode::new(n, self.q, rules)?)
    }

    fn pairs(&self, pairs: &DistanceEnumerator, residues: Vec<u64>) -> Result<Pairs> {
        let bound = |&flip: &f64| match pairs.union_bound(flip) {
            Ok(bound) => Ok(UnionBound { flip, bound }),
            Err(error) => Err(Error::from(error).renamed("p", "flip")),
        };
        Ok(Pairs {
            distance: self.distance,
            cardinality: Decimal(pairs.cardinality().clone()),
            minimum_distance: pairs.minimum_distance(),
            counts: decimals(pairs.counts().iter().cloned()),
            union_bounds: self.flip.iter().map(bound).collect::<Result<_>>()?,
            residues,
            log10_neighbours: pairs.log10_average(),
        })
    }

    fn count(&self, code: &CongruenceCode, progress: Progress) -> Result<Counts> {
        if self.by_weight {
            let counts = code.weight_enumerator_with_progress(progress)?;
            let cardinality = Decimal(counts.iter().sum());
            return Ok(Counts::Weights { cardinality, weight_counts: decimals(counts) });
        }
        if self.extended {
            let terms = code.extended_enumerator_with_progress(self.distance.into(), progress)?;
            let terms = terms.into_iter().map(|term| Term {
                distance: term.distance,
                first: decimals(term.first),
                second: decimals(term.second),
                count: Decimal(term.count),
            });
            return Ok(Counts::Extended { distance: self.distance, terms: terms.collect() });
        }
        let counter =
            DistanceCounter::new(self.distance.into()).with_method(match self.method {
                Method::Auto => enumerators::Method::Auto,
                Method::CharacterSum => enumerators::Method::CharacterSum,
                Method::BruteForce => enumerators::Method::BruteForce,
            })?;
        if !self.flip.is_empty() {
            // An empty code shows a mistake before the long count does.
            self.pairs(&counter.count_words::<[u8]>([], self.q)?, Vec::new())?;
        }
        let counter = counter.with_progress(progress);
        if !self.compare {
            let residues = code.congruences().iter().map(Congruence::residue).collect();
            return self.pairs(&counter.count(code)?, residues).map(Counts::Pairs);
        }
        let classes = counter.count_residues(code)?.into_iter();
        let classes = classes.map(|class| self.pairs(&class.enumerator, class.residues));
        let classes = classes.collect::<Result<Vec<_>>>()?;
        let (pairs, best) = (classes[0].clone(), classes[0].residues.clone());
        Ok(Counts::Comparison { pairs, best, classes })
    }
}

/// Counts what `options` ask for.
pub fn run(options: &Options, progress: Progress) -> Result<Enumeration> {
    options.check_conflicts()?;
    let renamed =
        |error: Error| if options.vt.is_some() { error.renamed("n", "vt") } else { error };
    let code = options.code().map_err(renamed)?;
    let counts = options.count(&code, progress).map_err(renamed)?;
    Ok(Enumeration { counts, n: code.codeword_len(), q: options.q, code })
}

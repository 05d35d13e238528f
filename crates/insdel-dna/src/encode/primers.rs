//! The primers of a pool, and what they ask of the strands between them.

use std::collections::BTreeSet;

use codes_core::ParameterError;

use crate::bases::{self, MIN_PRIMER_LEN, for_each_kmer, letters, reverse_complement};

/// No strand holds so many of a primer's innermost bases. A PCR primer anneals by that end, and would
/// also start a copy there.
const ANNEALING_LEN: usize = 10;
/// The innermost bases of a primer, by which a decoder finds where the strand starts.
const LEARNT_LEN: usize = 20;
/// Of the stretches of this length in each of those two ends, over half must differ. In a repeat,
/// reads do not show where the primer ends.
const COMPLEXITY_LEN: usize = 4;

/// The bases before and after every strand. Either may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Primers {
    left: Vec<u8>,
    right: Vec<u8>,
    /// The inner end of each: its length, and it and its reverse complement as k-mers.
    inner_ends: Vec<(usize, [u64; 2])>,
}

impl Primers {
    /// It refuses those that a decoder could not learn from the reads.
    pub fn new(left_text: &str, right_text: &str) -> Result<Self, ParameterError> {
        let [left, right] = bases::parse_primers(left_text, right_text)?;
        let refuse = |rule: &str| {
            Err(ParameterError::invalid("primers", format!("{left_text},{right_text}"), rule))
        };
        let innermost = |len: usize| {
            let ends = [&left[left.len().saturating_sub(len)..], &right[..len.min(right.len())]];
            ends.into_iter().filter(|end| !end.is_empty())
        };
        if innermost(MIN_PRIMER_LEN).any(|end| end.len() < MIN_PRIMER_LEN) {
            return refuse(
                "give 8 bases or more for each; a decoder cannot tell fewer from the strand",
            );
        }
        let lens = [LEARNT_LEN, ANNEALING_LEN];
        if let Some(end) = lens.into_iter().flat_map(innermost).find(|end| is_repetitive(end)) {
            return refuse(&format!(
                "{} is too repetitive for a decoder to learn where the strand starts; give \
                 primers with varied bases next to the strand",
                letters(end)
            ));
        }
        let kmer = |bases: &[u8]| bases.iter().fold(0, |kmer, &base| kmer << 2 | u64::from(base));
        let inner_ends = innermost(ANNEALING_LEN)
            .map(|end| (end.len(), [kmer(end), kmer(&reverse_complement(end))]))
            .collect();
        Ok(Self { left, right, inner_ends })
    }

    /// The bases of the left one and of the right one.
    pub fn lens(&self) -> [usize; 2] {
        [self.left.len(), self.right.len()]
    }

    /// `word` between the primers.
    pub fn oligo(&self, word: &[u8]) -> Vec<u8> {
        [&self.left, word, &self.right].concat()
    }

    /// `word`, and as much of each primer as a stretch of `len` bases that overlaps it can reach.
    fn around(&self, word: &[u8], len: usize) -> Vec<u8> {
        let (left, right) = (&self.left, &self.right);
        [&left[left.len().saturating_sub(len - 1)..], word, &right[..right.len().min(len - 1)]]
            .concat()
    }

    /// Whether `word` keeps the runs across both joints to `max_run`, of which 0 is no limit. A
    /// primer's own run may be longer, if the word does not add to it.
    pub fn keep_runs(&self, word: &[u8], max_run: usize) -> bool {
        max_run == 0
            || joint_run(self.left.iter().rev(), word.iter()) <= max_run
                && joint_run(self.right.iter(), word.iter().rev()) <= max_run
    }

    /// Whether a primer could anneal to `word`, or across a joint.
    pub fn anneal_to(&self, word: &[u8]) -> bool {
        self.inner_ends.iter().any(|&(len, kmers)| {
            let mut is_found = false;
            for_each_kmer(&self.around(word, len), len, |_, kmer| {
                is_found |= kmers.contains(&kmer)
            });
            is_found
        })
    }
}

fn is_repetitive(bases: &[u8]) -> bool {
    let stretches = bases.windows(COMPLEXITY_LEN);
    stretches.len() >= 2 * BTreeSet::from_iter(stretches).len()
}

/// The run in which `word` starts, with what `primer` adds. Both are read away from their joint.
fn joint_run<'a>(
    primer: impl Iterator<Item = &'a u8>,
    mut word: impl Iterator<Item = &'a u8>,
) -> usize {
    let first = word.next();
    let is_same = |base: &&u8| Some(*base) == first;
    primer.take_while(is_same).count() + 1 + word.take_while(is_same).count()
}

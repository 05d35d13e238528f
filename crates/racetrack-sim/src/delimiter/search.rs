//! The search for the shortest valid set.

use codes_core::progress::Progress;
use codes_core::{Error, ParameterError, check};
use codes_math::binomial_f64;

use super::clique::{self, Effort, GaveUp, STAGE};
use super::model::View;
use super::{Delimiter, DelimiterModel};

/// A valid set of delimiters, found by [`DelimiterModel::shortest`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DelimiterSet {
    delimiters: Vec<Delimiter>,
    lower_bound: usize,
}

impl DelimiterSet {
    /// The delimiters, in the order of their text.
    pub fn delimiters(&self) -> &[Delimiter] {
        &self.delimiters
    }

    /// The bits in each delimiter.
    pub fn bit_len(&self) -> usize {
        self.delimiters[0].len
    }

    /// No valid set of this size is shorter than this. It is below [`bit_len`](Self::bit_len) only
    /// if the search gave up on a shorter length.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }
}

impl DelimiterModel {
    /// The longest delimiters that [`shortest`](Self::shortest) tries.
    pub const MAX_SEARCH_LEN: usize = 24;

    /// The shortest valid set of `count` delimiters.
    ///
    /// The search at each length is exhaustive, within a fixed amount of work. Large sets can
    /// exceed that; the search then goes on to the next length, and
    /// [`DelimiterSet::lower_bound`] says what it has proved.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `count` is from 1 to 256, or if no set of up to 24 bits is found.
    pub fn shortest(&self, count: usize) -> Result<DelimiterSet, Error> {
        self.shortest_with_progress(count, Progress::NONE)
    }

    /// The same, and reports to `progress`. The share is that of the lengths up to the longest.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`].
    pub fn shortest_with_progress(
        &self,
        count: usize,
        progress: Progress,
    ) -> Result<DelimiterSet, Error> {
        check::size("count", count, 1..=Self::MAX_COUNT)?;
        let mut undecided = None;
        for len in 1..=Self::MAX_SEARCH_LEN {
            let effort = Effort::new(progress.part(len - 1, Self::MAX_SEARCH_LEN));
            let found = search(&self.views(len), len, count, effort);
            // This also tells a cancelled search from one that gave up.
            progress.report(STAGE, len, Self::MAX_SEARCH_LEN)?;
            match found {
                Ok(Some(mut found)) => {
                    found.sort_by_key(|bits| bits.reverse_bits());
                    let delimiters = found.iter().map(|&bits| Delimiter { bits, len }).collect();
                    return Ok(DelimiterSet { delimiters, lower_bound: undecided.unwrap_or(len) });
                }
                Ok(None) => {}
                Err(GaveUp) => undecided = undecided.or(Some(len)),
            }
        }
        let rule = format!("the search found no set of up to {} bits", Self::MAX_SEARCH_LEN);
        let error = ParameterError::invalid("count", count, rule).given(self);
        Err(error.with_hint("ask for fewer delimiters, shifts or flips").into())
    }
}

fn search(
    views: &[View],
    len: usize,
    count: usize,
    mut effort: Effort,
) -> Result<Option<Vec<u32>>, GaveUp> {
    // No two hypotheses share a window, so all of theirs must fit among the 2^len.
    let share_of_windows = |view: &View| {
        let known = view.known.count_ones() as usize;
        let near: f64 = (0..=view.flips as usize).map(|flips| binomial_f64(known, flips)).sum();
        near / f64::from(1 << known)
    };
    if views.iter().map(share_of_windows).sum::<f64>() * count as f64 > 1.0 {
        return Ok(None);
    }
    // Opposite shifts overlap least and so clash most often: they go first.
    let mut pairs: Vec<(usize, usize)> =
        (0..views.len()).flat_map(|a| (0..views.len()).map(move |b| (a, b))).collect();
    pairs.sort_by_key(|&(a, b)| {
        let overlap = (views[a].known & views[b].known).count_ones();
        i64::from(overlap) - 3 * i64::from(views[a].flips + views[b].flips)
    });
    let views_of = |&(a, b): &(usize, usize)| (views[a], views[b]);
    let own_pairs: Vec<_> = pairs.iter().filter(|(a, b)| a < b).map(views_of).collect();
    let pairs: Vec<_> = pairs.iter().map(views_of).collect();
    let first_clash =
        |pairs: &[(View, View)], a, b| pairs.iter().position(|(u, v)| u.meets(a, v, b));

    // The complement of a valid delimiter is valid.
    let mut valid = Vec::new();
    for literal in 0..1 << (len - 1) {
        if literal % (1 << 14) == 0 {
            effort.report()?;
        }
        let bits = Delimiter::written(literal, len).bits;
        if first_clash(&own_pairs, bits, bits).is_none() {
            valid.push(bits);
            if count == 1 {
                return Ok(Some(valid));
            }
        }
    }
    let complements: Vec<u32> = valid.iter().rev().map(|bits| bits ^ ((1 << len) - 1)).collect();
    valid.extend(complements);
    let compatible = |a, b, effort: &mut Effort| {
        let clash = first_clash(&pairs, a, b);
        effort.spend(4 + 2 * clash.unwrap_or(pairs.len()) as u64).map(|()| clash.is_none())
    };
    clique::find(&valid, count, &compatible, &mut effort)
}

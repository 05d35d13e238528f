//! Graphs whose errors look the same at every word.

use std::collections::BTreeMap;

use codes_core::{Error, ParameterError, check};

use super::{ErrorGraph, Way, check_weight};
use crate::space::Space;

/// What the offsets of an [`ErrorPattern`] do to the levels of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PatternKind {
    /// They flip bits of the levels. q is a power of two, and no offset is negative.
    Xor,
    /// They are added modulo q.
    Cyclic,
    /// They are added, and a word that would leave the range of levels is not struck. For bits,
    /// offsets of one sign are the paper's unidirectional errors.
    Bounded,
}

/// An error vector: an offset for each cell.
#[derive(Clone, Debug, PartialEq)]
pub struct ErrorPattern {
    offsets: Vec<i16>,
    weight: Option<f64>,
}

impl ErrorPattern {
    /// A pattern that counts as 1.
    pub fn new(offsets: impl Into<Vec<i16>>) -> Self {
        Self { offsets: offsets.into(), weight: None }
    }

    /// The same with a weight, such as the chance that it strikes a word.
    ///
    /// # Errors
    ///
    /// If `weight` is not a number from 0 to [`ErrorGraph::MAX_WEIGHT`].
    pub fn with_weight(self, weight: f64) -> Result<Self, Error> {
        check_weight(weight)?;
        Ok(Self { weight: Some(weight), ..self })
    }

    pub(super) fn is_weighted(&self) -> bool {
        self.weight.is_some()
    }
}

#[derive(Clone, Debug)]
struct Pattern {
    /// The positions that change, with their offsets.
    changes: Box<[(u8, i16)]>,
    /// What the offsets add to a word's number.
    shift: i32,
    weight: f64,
}

#[derive(Clone, Debug)]
pub struct Patterns {
    space: Space,
    kind: PatternKind,
    /// What going once around its levels adds to a word's number, for each position.
    turns: Vec<i32>,
    list: Vec<Pattern>,
}

impl Patterns {
    pub fn new(
        space: Space,
        kind: PatternKind,
        patterns: impl Iterator<Item = ErrorPattern>,
    ) -> Result<Self, Error> {
        let q = space.q as i16;
        if kind == PatternKind::Xor && !space.q.is_power_of_two() {
            return Err(ParameterError::invalid("q", q, "xor patterns need a power of two").into());
        }
        let allowed = if kind == PatternKind::Xor { 0..q } else { 1 - q..q };
        let mut weights = BTreeMap::new();
        for ErrorPattern { offsets, weight } in patterns {
            check::size("patterns", weights.len() + 1, 0..=ErrorGraph::MAX_PATTERNS)?;
            let refuse = |rule: &str| {
                Err(ParameterError::invalid("pattern", format_args!("{offsets:?}"), rule).into())
            };
            if offsets.len() != space.len || !offsets.iter().all(|step| allowed.contains(step)) {
                let (n, least) = (space.len, allowed.start);
                return refuse(&format!("it needs {n} offsets from {least} to {}", q - 1));
            }
            let reduce =
                |step: i16| if kind == PatternKind::Cyclic { (step + q) % q } else { step };
            let steps = (0..).zip(offsets.iter().copied().map(reduce));
            let changes: Box<[(u8, i16)]> = steps.filter(|change| change.1 != 0).collect();
            if changes.is_empty() {
                return refuse("it changes nothing");
            }
            if weights.insert(changes, weight.unwrap_or(1.0)).is_some() {
                return refuse("it is repeated");
            }
        }
        let stride = |position: usize| space.stride(position) as i32;
        let pattern = |(changes, weight): (Box<[(u8, i16)]>, f64)| {
            let shift = changes.iter().map(|&(at, step)| stride(at.into()) * i32::from(step)).sum();
            Pattern { changes, shift, weight }
        };
        let list = weights.into_iter().filter(|entry| entry.1 > 0.0).map(pattern).collect();
        let turns = (0..space.len).map(|position| stride(position) * i32::from(q)).collect();
        Ok(Self { space, kind, turns, list })
    }

    pub fn unweighted(&self) -> Self {
        let mut copy = self.clone();
        copy.list.iter_mut().for_each(|pattern| pattern.weight = 1.0);
        copy
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn total(&self, measure: fn(f64) -> f64) -> f64 {
        let (q, size) = (self.space.q, self.space.size());
        let struck = |pattern: &Pattern| match self.kind {
            PatternKind::Bounded => pattern
                .changes
                .iter()
                .fold(size, |words, change| words / q * (q - usize::from(change.1.unsigned_abs()))),
            _ => size,
        };
        self.list.iter().fold(0.0, |sum, p| sum + struck(p) as f64 * measure(p.weight))
    }

    #[inline]
    pub fn visit(&self, word: usize, way: Way, mut each: impl FnMut(usize, f64)) {
        if self.kind == PatternKind::Xor {
            return self.list.iter().for_each(|p| each(word ^ p.shift as usize, p.weight));
        }
        let (levels, q) = (self.space.levels(word), self.space.q as u16);
        let sign: i16 = if way == Way::Out { 1 } else { -1 };
        let overflows = |&&(position, step): &&(u8, i16)| {
            (i16::from(levels[usize::from(position)]) + sign * step) as u16 >= q
        };
        for Pattern { changes, shift, weight } in &self.list {
            let mut overflowing = changes.iter().filter(overflows);
            let turns: i32 = match self.kind {
                PatternKind::Cyclic => overflowing.map(|c| self.turns[usize::from(c.0)]).sum(),
                _ if overflowing.next().is_some() => continue,
                _ => 0,
            };
            each((word as i32 + i32::from(sign) * (shift - turns)) as usize, *weight);
        }
    }
}

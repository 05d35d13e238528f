//! The error models of the paper.

use codes_core::{Error, ParameterError, check};

use super::{CellModel, ErrorGraph, ErrorPattern, PatternKind};
use crate::space::Space;

/// Which way the cells of a word move in a limited-magnitude error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Drift {
    /// Levels only rise: asymmetric errors.
    Up,
    /// Levels only fall.
    Down,
    /// In one word, levels either rise or fall.
    Unidirectional,
    /// Each cell goes its own way.
    Mixed,
}

/// A cell that reads the same whatever was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StuckCell {
    /// Its place in the word, from 0.
    pub position: usize,
    /// What it reads.
    pub level: u8,
}

impl ErrorGraph {
    /// Up to `flips` of `n` bits flip (Figure 1). Unweighted.
    ///
    /// # Errors
    ///
    /// If `flips` is not from 1 to `n`, or beyond [`Self::MAX_WORDS`] or [`Self::MAX_PATTERNS`].
    pub fn bit_flips(n: usize, flips: usize) -> Result<Self, Error> {
        Space::new(n, 2)?;
        check::size("flips", flips, 1..=n)?;
        Self::from_patterns(n, 2, PatternKind::Xor, error_vectors(n, flips, &[1])?)
    }

    /// The cells in `faults` are stuck, and the others never fail (Figure 2). Unweighted.
    ///
    /// # Errors
    ///
    /// If a position is repeated or out of range, a level is not below `q`, or beyond
    /// [`Self::MAX_WORDS`] or [`Self::MAX_ALPHABET`].
    pub fn stuck_at(n: usize, q: u64, faults: &[StuckCell]) -> Result<Self, Error> {
        let (space, sound) = (Space::new(n, q)?, CellModel::new(q)?);
        let mut cells = vec![sound.clone(); n];
        for &StuckCell { position, level } in faults {
            check::size("position", position, 0..=n - 1)?;
            if cells[position] != sound {
                return Err(ParameterError::invalid("position", position, "it is repeated").into());
            }
            (0..space.q).try_for_each(|stored| cells[position].insert(stored as u8, level, 1.0))?;
        }
        Ok(Self::from_cells(&cells)?.unweighted())
    }

    /// Up to `cells` of `n` cells move by at most `magnitude` levels (Figure 3). Unweighted. For
    /// bits, [`Drift::Down`] is stuck-at-0 faults in places that are not known.
    ///
    /// # Errors
    ///
    /// If `magnitude` is not from 1 to `q` - 1, `cells` is not from 1 to `n`, or beyond
    /// [`Self::MAX_WORDS`], [`Self::MAX_ALPHABET`] or [`Self::MAX_PATTERNS`].
    pub fn limited_magnitude(
        n: usize,
        q: u64,
        magnitude: u8,
        cells: usize,
        drift: Drift,
    ) -> Result<Self, Error> {
        Space::new(n, q)?;
        check::range("magnitude", magnitude.into(), 1..=q - 1)?;
        check::size("cells", cells, 1..=n)?;
        let up: Vec<i16> = (1..=magnitude.into()).collect();
        let down: Vec<i16> = up.iter().map(|step| -step).collect();
        let choices = match drift {
            Drift::Up => vec![up],
            Drift::Down => vec![down],
            Drift::Unidirectional => vec![up, down],
            Drift::Mixed => vec![[up, down].concat()],
        };
        let lists = choices.iter().map(|steps| error_vectors(n, cells, steps));
        let patterns = lists.collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
        Self::from_patterns(n, q, PatternKind::Bounded, patterns)
    }

    /// Retention errors in `n` flash cells of four levels, with the weights of Table III. One cell
    /// in 10 000 fails: 46% of them from 0 to 1, 44% from 1 to 2, 5% from 1 to 3 and 2% from 2 to
    /// 3. An edge weighs the chance that its first word is stored, out of all words, and struck.
    ///
    /// # Errors
    ///
    /// If `n` is not from 1 to 11.
    pub fn flash_retention(n: usize) -> Result<Self, Error> {
        let mut cell = CellModel::new(4)?;
        for (from, to, weight) in [(0, 1, 4.6e-5), (1, 2, 4.4e-5), (1, 3, 5e-6), (2, 3, 2e-6)] {
            cell.insert(from, to, weight)?;
        }
        (0..4).try_for_each(|level| cell.insert(level, level, 0.249975))?;
        Self::from_cell(n, &cell)
    }
}

/// Every way to move 1 to `most` of `n` cells, each by one of `steps`.
fn error_vectors(n: usize, most: usize, steps: &[i16]) -> Result<Vec<ErrorPattern>, Error> {
    let (mut count, mut exactly) = (0, 1);
    for moved in 1..=most {
        exactly = exactly * (n + 1 - moved) as u64 * steps.len() as u64 / moved as u64;
        count += exactly;
    }
    check::range("patterns", count, 1..=ErrorGraph::MAX_PATTERNS as u64).map_err(|error| {
        error.with_hint("let fewer cells fail at once, or use a model of one cell")
    })?;
    let mut vectors = vec![(vec![0; n], 0)];
    for position in 0..n {
        for shorter in 0..vectors.len() {
            for &step in if vectors[shorter].1 < most { steps } else { &[] } {
                let (mut offsets, moved) = vectors[shorter].clone();
                offsets[position] = step;
                vectors.push((offsets, moved + 1));
            }
        }
    }
    Ok(vectors.into_iter().skip(1).map(|(offsets, _)| ErrorPattern::new(offsets)).collect())
}

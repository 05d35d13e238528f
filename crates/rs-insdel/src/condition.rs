//! The algebraic condition under which a Reed-Solomon code reaches the half-Singleton bound.

use std::fmt;

use codes_core::{Error, ParameterError, check};

use crate::CubicField;
use crate::field::{Base, Element, Extension, ONE, ZERO, on_base};

/// The most points, whose triples must all be held and sorted.
pub(crate) const MAX_POINTS: usize = 512;
/// The most pairs of position lists, times the cube of their length, for a dimension above 2.
const MAX_WORK: f64 = (1u64 << 31) as f64;

/// Why evaluation points fail the algebraic condition: two increasing lists of 2k - 1 positions,
/// I and J, that agree in at most k - 1 places and make the matrix V(I, J) singular.
///
/// Row i of that matrix is 1, x, ..., x^(k-1), y, ..., y^(k-1), where x is the point at Iᵢ and y
/// the point at Jᵢ. For k = 2, some codeword shows at I what another shows at J.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Witness {
    first: Vec<usize>,
    second: Vec<usize>,
}

impl Witness {
    /// The positions I, counted from 0.
    pub fn first(&self) -> &[usize] {
        &self.first
    }

    /// The positions J, counted from 0.
    pub fn second(&self) -> &[usize] {
        &self.second
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "positions {:?} and {:?}", self.first, self.second)
    }
}

/// Checks the algebraic condition (Proposition 1 in Singhvi's paper) for the Reed-Solomon code of
/// dimension `k` on `points`, which are symbols of the [`CubicField`] for `p`. The symbols below p
/// form the base field, so points of that field work too.
///
/// `None` means that the condition holds, and the code corrects n - 2k + 1 insertions and
/// deletions. For k = 2 a witness proves that it does not; above that, the condition is only known
/// to be sufficient.
///
/// The work grows fast, so the number of points n has a limit:
///
/// | k | 1 and 2 | 3 | 4 | 5 | 6 | 7 |
/// |---|---|---|---|---|---|---|
/// | Largest n | 512 | 16 | 14 | 14 | 15 | 16 |
///
/// ```
/// use rs_insdel::{RsInsdel, find_condition_witness};
///
/// assert_eq!(find_condition_witness(&RsInsdel::new(7, 7)?.points(), 2, 7)?, None);
///
/// // Evenly spaced points fail: a shifted codeword is another codeword.
/// let witness = find_condition_witness(&[1, 2, 3, 4], 2, 7)?.unwrap();
/// assert_eq!(witness.to_string(), "positions [0, 1, 2] and [1, 2, 3]");
/// # Ok::<(), rs_insdel::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Parameter`] if `p` gives no field, a point is repeated or not below p³, `k` is 0, or n
/// is below 2k - 1 or beyond the limit. The error names the limit for any `k`.
pub fn find_condition_witness(points: &[u64], k: usize, p: u64) -> Result<Option<Witness>, Error> {
    let (field, n) = (CubicField::new(p)?, points.len());
    check::size("n", n, 1..=MAX_POINTS)?;
    check::size("k", k, 1..=n.div_ceil(2)).map_err(|error| error.given(format_args!("n = {n}")))?;
    if let Some(beyond) = (2 * k..=n).find(|&n| k > 2 && work(n, 2 * k - 1) > MAX_WORK) {
        let error = ParameterError::too_large("n", n as u64, beyond as u64 - 1);
        return Err(error.given(format_args!("k = {k}")).into());
    }
    let points = field.distinct_points(points)?;
    Ok(on_base!(&field.0, field => match k {
        // The matrix is the single entry 1.
        1 => None,
        2 => equal_ratios(field, &points),
        _ => singular_matrix(field, &points, k),
    }))
}

/// An elimination for each pair of lists of `len` positions.
fn work(n: usize, len: usize) -> f64 {
    let lists = codes_math::binomial_f64(n, n - len);
    lists * (lists - 1.0) / 2.0 * (len as f64).powi(3)
}

/// For k = 2 the condition says that no two triples have the same ratio (Lemma 2). Sorting the
/// ratios takes O(n³ log n), where the determinants would take O(n⁶).
pub(crate) fn equal_ratios<B: Base>(field: &Extension<B>, points: &[Element]) -> Option<Witness> {
    let n = points.len();
    let mut ratios = Vec::with_capacity(n * (n - 1) * (n - 2) / 6);
    for_each_ratio(field, points, |_, ratio| ratios.push(ratio));
    ratios.sort_unstable();
    let shared = ratios.windows(2).find(|pair| pair[0] == pair[1])?[0];
    let mut triples = Vec::new();
    for_each_ratio(field, points, |triple, ratio| {
        triples.extend((ratio == shared).then_some(triple))
    });
    triples.sort_unstable();
    Some(Witness { first: triples[0].into(), second: triples[1].into() })
}

fn for_each_ratio<B: Base>(
    field: &Extension<B>,
    points: &[Element],
    mut visit: impl FnMut([usize; 3], u64),
) {
    for (third, &last) in points.iter().enumerate() {
        for (second, &middle) in points[..third].iter().enumerate() {
            let scale = field.inverse(field.sub(middle, last));
            let ratio = field.affine(scale, field.sub(ZERO, field.mul(scale, middle)));
            for (first, &point) in points[..second].iter().enumerate() {
                visit([first, second, third], field.base.pack(field.base.apply(&ratio, point)));
            }
        }
    }
}

fn singular_matrix<B: Base>(field: &Extension<B>, points: &[Element], k: usize) -> Option<Witness> {
    let powers_of = |&point| {
        std::iter::successors(Some(ONE), |&power| Some(field.mul(power, point))).take(k).collect()
    };
    let powers: Vec<Vec<Element>> = points.iter().map(powers_of).collect();
    let (lists, mut matrix) = (increasing_lists(points.len(), 2 * k - 1), Vec::new());
    // Swapping I and J only reorders the columns, so one order of each pair is enough.
    for (index, first) in lists.iter().enumerate() {
        for second in &lists[index + 1..] {
            let rows = first.iter().zip(second);
            if rows.clone().filter(|(i, j)| i == j).count() >= k {
                continue;
            }
            matrix.clear();
            for (&i, &j) in rows {
                matrix.extend_from_slice(&powers[i]);
                matrix.extend_from_slice(&powers[j][1..]);
            }
            if is_singular(field, &mut matrix, first.len()) {
                return Some(Witness { first: first.clone(), second: second.clone() });
            }
        }
    }
    None
}

/// All increasing lists of `len` positions below `n`, in lexicographic order.
fn increasing_lists(n: usize, len: usize) -> Vec<Vec<usize>> {
    let next = |list: &Vec<usize>| {
        let raised = (0..len).rfind(|&i| list[i] < n - len + i)?;
        Some(list[..raised].iter().copied().chain(list[raised] + 1..).take(len).collect())
    };
    std::iter::successors(Some((0..len).collect()), next).collect()
}

/// Gaussian elimination without division, on a square matrix stored row by row.
fn is_singular<B: Base>(field: &Extension<B>, matrix: &mut [Element], size: usize) -> bool {
    for column in 0..size {
        let Some(found) = (column..size).find(|row| matrix[row * size + column] != ZERO) else {
            return true;
        };
        (column..size).for_each(|at| matrix.swap(column * size + at, found * size + at));
        let (pivot, below) = matrix[column * size..].split_at_mut(size);
        for row in below.chunks_exact_mut(size) {
            for at in column + 1..size {
                let kept = field.mul(row[at], pivot[column]);
                row[at] = field.sub(kept, field.mul(pivot[at], row[column]));
            }
        }
    }
    false
}

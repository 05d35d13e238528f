//! The public code.

use std::fmt;

use codes_core::{Code, Error, ErrorClass, ErrorModel, ParameterError, Repair, WordError, check};

use crate::condition::{MAX_POINTS, equal_ratios};
use crate::construction::{Construction, Curve};
use crate::field::{Base, ByBase, Element, Extension, Gf256, Prime, is_base_order, on_base};
use crate::line::{self, Line, Points};
use crate::search::Search;
use crate::{CubicField, mixed};

/// A Reed-Solomon code of dimension 2 that repairs any mix of up to n - 3 insertions and deletions,
/// the most that a linear code can.
///
/// A message is two symbols m₁ and m₂ of a [`CubicField`], and its codeword lists m₁ + m₂·α for
/// each evaluation point α. The constructor fixes the points, and with them the decoder:
///
/// | Points | Three symbols | Up to n - 3 insertions and deletions |
/// |---|---|---|
/// | [`new`](Self::new), [`from_subset`](Self::from_subset) | O(1), Algorithm B | O(n log n) |
/// | [`from_points`](Self::from_points) | O(n²), Algorithm A | O(n³) |
///
/// There is no `for_message_len`: every message has two symbols.
#[derive(Clone)]
pub struct RsInsdel {
    field: CubicField,
    points: AnyPoints,
}

#[derive(Clone)]
enum AnyPoints {
    Construction(ByBase<Construction<Prime>, Construction<Gf256>>),
    Search(ByBase<Search<Prime>, Search<Gf256>>),
}

macro_rules! on_points {
    ($code:expr, $points:ident => $body:expr) => {
        match &$code.points {
            AnyPoints::Construction(inner) => on_base!(inner, $points => $body),
            AnyPoints::Search(inner) => on_base!(inner, $points => $body),
        }
    };
}

/// Builds a value over the base field of a [`CubicField`].
macro_rules! over {
    ($any:expr, $field:ident => $body:expr) => {
        match $any.0.clone() {
            ByBase::Prime($field) => ByBase::Prime($body),
            ByBase::Gf256($field) => ByBase::Gf256($body),
        }
    };
}

impl RsInsdel {
    /// The longest codeword, which needs the largest p.
    pub const MAX_LEN: usize = CubicField::MAX_P as usize;

    /// The most points that [`from_points`](Self::from_points) takes.
    pub const MAX_SEARCH_LEN: usize = MAX_POINTS;

    /// The explicit code of length `n` over the [`CubicField`] for `p`, on δ = 1, 2, ..., n.
    ///
    /// For a prime p the points are δ + δ²·γ (Construction 1), and n may reach p, where the last δ
    /// is 0. For p = 256 they are δ + γ/δ, and n may reach 255.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `p` gives no field, or `n` is below 3 or too large for `p`.
    pub fn new(n: usize, p: u64) -> Result<Self, Error> {
        let field = CubicField::new(p)?;
        check_len(&field, n)?;
        let points = over!(field, field => Construction::first(field, n));
        Ok(Self { field, points: AnyPoints::Construction(points) })
    }

    /// The explicit code on the given values of δ, in this order. Any subset and any order keep the
    /// guarantee and the closed-form decoder. The code holds a table of 4p bytes.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and if a δ is repeated, is not below `p`, or is 0 for p = 256.
    pub fn from_subset(deltas: &[u64], p: u64) -> Result<Self, Error> {
        let field = CubicField::new(p)?;
        check_len(&field, deltas.len())?;
        for &delta in deltas {
            check::range("delta", delta, least_delta(&field)..=p - 1)
                .map_err(|error| error.given(format_args!("p = {p}")))?;
        }
        let points = over!(field, field => Construction::chosen(field, deltas)?);
        Ok(Self { field, points: AnyPoints::Construction(points) })
    }

    /// The code on any evaluation points, given as symbols, with the search decoder.
    ///
    /// The points must satisfy the algebraic condition, since otherwise three symbols can belong to
    /// two messages. Checking it takes O(n³ log n) time and 4n³/3 bytes.
    ///
    /// ```
    /// use rs_insdel::{Code, RsInsdel};
    ///
    /// let code = RsInsdel::from_points(&[3, 141, 5926, 53_589, 793_238, 46], 101)?;
    /// let word = code.encode(&[5, 6])?;
    /// assert_eq!(code.decode(&[word[0], word[3], word[5]])?.0, [5, 6]);
    /// # Ok::<(), rs_insdel::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `p` gives no field, there are fewer than 3 points or more than
    /// [`MAX_SEARCH_LEN`](Self::MAX_SEARCH_LEN), one is repeated or not below p³, or they fail the
    /// condition. That error names a [`Witness`](crate::Witness).
    pub fn from_points(points: &[u64], p: u64) -> Result<Self, Error> {
        let field = CubicField::new(p)?;
        check::size("n", points.len(), 3..=Self::MAX_SEARCH_LEN)?;
        let points = field.distinct_points(points)?;
        if let Some(witness) = on_base!(&field.0, field => equal_ratios(field, &points)) {
            let given = format_args!("a list of {}", points.len());
            let rule = format_args!("{witness} have the same ratio, so two codewords look alike");
            let error = ParameterError::invalid("points", given, rule);
            return Err(error.with_hint("replace one of those points").into());
        }
        let points = over!(field, field => Search::new(field, points));
        Ok(Self { field, points: AnyPoints::Search(points) })
    }

    /// The field of the symbols.
    pub fn field(&self) -> &CubicField {
        &self.field
    }

    /// The evaluation points, as symbols.
    pub fn points(&self) -> Vec<u64> {
        on_points!(self, points => points.iter().map(|x| points.field().base.pack(x)).collect())
    }

    /// The positions, from 0, at which three symbols stood in their codeword. Three equal symbols
    /// come from a constant codeword and could have stood anywhere, which gives `None`.
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] if no codeword holds these symbols in this order.
    pub fn locate(&self, symbols: [u64; 3]) -> Result<Option<[usize; 3]>, Error> {
        self.check_received(&symbols, 3)?;
        let located = on_points!(self, points => {
            line::locate(points, symbols.map(|symbol| points.field().base.unpack(symbol)))?
        });
        Ok(located.map(|located| located.positions))
    }

    /// The whole codeword from three or more of its symbols, in order: the paper's decoder.
    ///
    /// The first three symbols give the answer, in O(n) on the explicit points, and every other one
    /// must fit it. Unlike [`decode`](Code::decode), this takes no symbol for an insertion, so it
    /// detects more on a channel that only deletes.
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] if there are fewer than three symbols, or no codeword holds all of
    /// them in this order.
    pub fn fill_deletions(&self, received: &[u64]) -> Result<Vec<u64>, Error> {
        self.check_received(received, self.codeword_len())?;
        let mut word = vec![0; self.codeword_len()];
        on_points!(self, points => {
            line::evaluate(points, line::after_deletions(points, received)?, &mut word);
        });
        Ok(word)
    }

    #[inline]
    fn check_received(&self, received: &[u64], longest: usize) -> Result<(), Error> {
        let (len, actual) = (self.codeword_len(), received.len());
        if actual < 3 {
            return Err(WordError::Missing { missing: len - actual, len, needed: 3 }.into());
        }
        if actual > longest {
            return Err(WordError::Length { expected: len, actual }.into());
        }
        check::received(received, actual, 0, self.field.order())
    }
}

fn least_delta(field: &CubicField) -> u64 {
    fn for_base<B: Curve>(_: &Extension<B>) -> u64 {
        B::LEAST_DELTA.into()
    }
    on_base!(&field.0, field => for_base(field))
}

/// Checks that the explicit construction has `n` points.
fn check_len(field: &CubicField, n: usize) -> Result<(), Error> {
    let p = field.base_order();
    check::size("n", n, 3..=usize::MAX)?;
    check::range("n", n as u64, 3..=p - least_delta(field)).map_err(|error| {
        let error = error.given(format_args!("p = {p}"));
        match (n as u64..=CubicField::MAX_P).find(|&p| p != 256 && is_base_order(p)) {
            Some(p) => error.with_hint(format_args!("p = {p} allows this n")).into(),
            None => error.into(),
        }
    })
}

impl Code for RsInsdel {
    type Message = [u64];
    type Word = [u64];

    fn message_len(&self) -> usize {
        2
    }

    fn codeword_len(&self) -> usize {
        on_points!(self, points => points.count())
    }

    fn message_alphabet(&self) -> u64 {
        self.field.order()
    }

    fn codeword_alphabet(&self) -> u64 {
        self.field.order()
    }

    fn corrects(&self) -> ErrorModel {
        match self.codeword_len() - 3 {
            0 => ErrorModel::NONE,
            most => ErrorClass::Indels(most).into(),
        }
    }

    fn encode_into(&self, message: &[u64], out: &mut [u64]) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        on_points!(self, points => {
            let [offset, slope]: [Element; 2] =
                [0, 1].map(|at| points.field().base.unpack(message[at]));
            line::evaluate(points, Line { offset, slope }, out);
        });
        Ok(())
    }

    fn decode_into(&self, received: &[u64], out: &mut [u64]) -> Result<Repair, Error> {
        check::output(out, 2)?;
        self.check_received(received, 2 * self.codeword_len() - 3)?;
        on_points!(self, points => {
            let (Line { offset, slope }, repair) = mixed::decode(points, received)?;
            out.copy_from_slice(&[offset, slope].map(|term| points.field().base.pack(term)));
            Ok(repair)
        })
    }
}

impl fmt::Debug for RsInsdel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RsInsdel")
            .field("n", &self.codeword_len())
            .field("field", &self.field)
            .finish_non_exhaustive()
    }
}

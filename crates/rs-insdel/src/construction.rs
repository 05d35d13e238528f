//! The explicit evaluation points, and the closed form that finds three of them (Algorithm B).
//!
//! The points are α = δ + y(δ)·γ for δ in the base field. The ratio β = (α₁ - α₂)/(α₂ - α₃) is then
//! λ·(1 + u·γ)/(1 + v·γ), where λ = (δ₁ - δ₂)/(δ₂ - δ₃), and u and v are the slopes of the chords
//! from δ₁ to δ₂ and from δ₂ to δ₃. So β gives λ, u and v, and these give each δ.

use codes_core::Error;

use crate::field::{Base, Element, Extension, Gf256, Prime, repeated};
use crate::line::{Located, Points};

/// The curve y(δ) over a base field.
pub(crate) trait Curve: Base {
    /// The least δ that has a point.
    const LEAST_DELTA: u32;

    fn height(&self, delta: u32) -> u32;

    /// δ₁, δ₂ and δ₃ from the slopes u and v of their chords, and from `share` = 1/(1 + λ).
    fn deltas(&self, u: u32, v: u32, share: u32) -> Option<[u32; 3]>;
}

/// y = δ² (Construction 1). A chord's slope is the sum of its ends.
impl Curve for Prime {
    const LEAST_DELTA: u32 = 0;

    #[inline(always)]
    fn height(&self, delta: u32) -> u32 {
        self.mul(delta, delta)
    }

    #[inline(always)]
    fn deltas(&self, u: u32, v: u32, share: u32) -> Option<[u32; 3]> {
        let doubled = self.dot([u, v], [share, self.sub(1, share)]);
        let middle = (doubled + doubled % 2 * self.order()) / 2;
        Some([self.sub(u, middle), middle, self.sub(v, middle)])
    }
}

/// y = 1/δ, as squaring is linear in characteristic 2. A chord's slope is one over the product of
/// its ends.
impl Curve for Gf256 {
    const LEAST_DELTA: u32 = 1;

    #[inline(always)]
    fn height(&self, delta: u32) -> u32 {
        self.inverse(delta)
    }

    #[inline(always)]
    fn deltas(&self, u: u32, v: u32, share: u32) -> Option<[u32; 3]> {
        let products = [self.inverse(u), self.inverse(v)];
        let middle = self.root(self.dot(products, [share, self.sub(1, share)]));
        let [first, last] = products.map(|product| self.mul(product, self.inverse(middle)));
        (first != 0 && last != 0).then_some([first, middle, last])
    }
}

#[derive(Clone)]
pub(crate) struct Construction<B> {
    field: Extension<B>,
    deltas: Vec<u32>,
    heights: Vec<u32>,
    /// For each δ, its position plus 1, or 0. The default points need no table.
    places: Option<Vec<u32>>,
}

impl<B: Curve> Construction<B> {
    /// δ = 1, 2, ..., n, where δ = p stands for 0. The curve must have `n` points.
    pub(crate) fn first(field: Extension<B>, n: usize) -> Self {
        let p = field.base.order();
        Self::new(field, (1..p).chain([0]).take(n).collect(), None)
    }

    /// The points of `deltas`, each of which must have one.
    pub(crate) fn chosen(field: Extension<B>, deltas: &[u64]) -> Result<Self, Error> {
        let mut places = vec![0; field.base.order() as usize];
        for (position, &delta) in deltas.iter().enumerate() {
            let earlier = std::mem::replace(&mut places[delta as usize], position as u32 + 1);
            if earlier != 0 {
                return Err(repeated("delta", delta, [earlier as usize - 1, position]));
            }
        }
        Ok(Self::new(field, deltas.iter().map(|&delta| delta as u32).collect(), Some(places)))
    }

    fn new(field: Extension<B>, deltas: Vec<u32>, places: Option<Vec<u32>>) -> Self {
        let heights = deltas.iter().map(|&delta| field.base.height(delta)).collect();
        Self { field, deltas, heights, places }
    }

    /// The position of `delta`. It is `count()` or more if the code leaves that point out.
    #[inline(always)]
    fn place(&self, delta: u32) -> usize {
        let place = match &self.places {
            Some(places) => places[delta as usize],
            None if delta == 0 => self.field.base.order(),
            None => delta,
        };
        (place as usize).wrapping_sub(1)
    }

    #[inline(always)]
    fn point(&self, delta: u32) -> Element {
        [delta, self.field.base.height(delta), 0]
    }
}

impl<B: Curve> Points for Construction<B> {
    type Base = B;

    #[inline(always)]
    fn field(&self) -> &Extension<B> {
        &self.field
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.deltas.len()
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = Element> {
        self.deltas.iter().zip(&self.heights).map(|(&delta, &height)| [delta, height, 0])
    }

    #[inline(always)]
    fn position_of(&self, point: Element) -> Option<usize> {
        let position = self.place(point[0]);
        (position < self.count() && point == self.point(point[0])).then_some(position)
    }

    #[inline(always)]
    fn locate(&self, above: Element, below: Element) -> Option<Located> {
        let (field, f) = (&self.field, &self.field.base);
        // The paper's coefficients of β and β·γ, all times `norm`, which spares a division.
        let (inverse, norm) = field.inverse_fraction(below);
        let beta = field.mul(above, inverse);
        let ([c, b, a], [t, s, r]) = (beta, field.times_gamma(beta));
        // β·(r - a·γ) has no γ² term. It is r·λ·(1 + u·γ), and v = -a/r.
        let minus_a = f.sub(0, a);
        let (lambda, lambda_u) = (f.dot([c, t], [r, minus_a]), f.dot([b, s], [r, minus_a]));
        let one = f.mul(r, norm);
        let one_plus_lambda = f.add(one, lambda);
        // One inversion serves three divisions. If a divisor is 0, no triple has this ratio.
        let partial = f.mul(r, lambda);
        let of_all = f.inverse(f.mul(partial, one_plus_lambda));
        if of_all == 0 {
            return None;
        }
        let of_partial = f.mul(of_all, one_plus_lambda);
        let u = f.mul(f.mul(lambda_u, r), of_partial);
        let v = f.mul(f.mul(minus_a, lambda), of_partial);
        let deltas = f.deltas(u, v, f.mul(f.mul(one, partial), of_all))?;
        let positions @ [first, second, third] = deltas.map(|delta| self.place(delta));
        ((first < second) & (second < third) & (third < self.count()))
            .then(|| Located { positions, points: [self.point(deltas[0]), self.point(deltas[1])] })
    }
}

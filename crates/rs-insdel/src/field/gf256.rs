//! GF(256), modulo x⁸ + x⁴ + x³ + x² + 1.

use std::array;
use std::sync::LazyLock;

use galois_2p8::{Field, IrreducablePolynomial, PrimitivePolynomialField};

use super::{Base, Element};

/// Stands for the logarithm of 0. Every power from here on is 0, so a product needs no branch.
const LOG_OF_ZERO: u16 = 511;

/// The arithmetic of `galois_2p8`, in tables whose look-ups inline.
struct Tables {
    logs: [u16; 256],
    powers: [u8; 1024],
    inverses: [u8; 256],
    roots: [u8; 256],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let field = PrimitivePolynomialField::new_might_panic(IrreducablePolynomial::Poly84320);
    let mut tables =
        Tables { logs: [LOG_OF_ZERO; 256], powers: [0; 1024], inverses: [0; 256], roots: [0; 256] };
    for log in 0..255 {
        let power = field.two_pow(log);
        tables.logs[usize::from(power)] = log.into();
        tables.powers[usize::from(log)] = power;
        tables.powers[usize::from(log) + 255] = power;
        tables.inverses[usize::from(power)] = field.div(1, power);
        tables.roots[usize::from(field.mult(power, power))] = power;
    }
    tables
});

#[derive(Clone)]
pub(crate) struct Gf256(&'static Tables);

#[inline(always)]
fn index(element: u32) -> usize {
    usize::from(element as u8)
}

impl Gf256 {
    pub(crate) fn new() -> Self {
        Self(&TABLES)
    }

    /// The one square root of `a`.
    #[inline(always)]
    pub(crate) fn root(&self, a: u32) -> u32 {
        self.0.roots[index(a)].into()
    }

    /// `offset` plus each multiple of `column`, as symbols.
    #[inline(always)]
    fn multiples(&self, column: Element, offset: Element) -> [u32; 256] {
        let bit_multiples: [u32; 8] =
            array::from_fn(|bit| self.pack(column.map(|c| self.mul(c, 1 << bit))) as u32);
        let mut table = [self.pack(offset) as u32; 256];
        for (bit, multiple) in bit_multiples.into_iter().enumerate() {
            let (done, next) = table.split_at_mut(1 << bit);
            next.iter_mut().zip(done).for_each(|(next, done)| *next = *done ^ multiple);
        }
        table
    }
}

impl Base for Gf256 {
    /// For each coefficient, what each of its values adds to the result.
    type Affine = [[u32; 256]; 3];

    #[inline(always)]
    fn order(&self) -> u32 {
        256
    }

    #[inline(always)]
    fn add(&self, a: u32, b: u32) -> u32 {
        a ^ b
    }

    #[inline(always)]
    fn sub(&self, a: u32, b: u32) -> u32 {
        a ^ b
    }

    #[inline(always)]
    fn dot<const N: usize>(&self, a: [u32; N], b: [u32; N]) -> u32 {
        let Tables { logs, powers, .. } = self.0;
        let product = |i: usize| powers[usize::from(logs[index(a[i])] + logs[index(b[i])]) % 1024];
        (0..N).fold(0, |sum, i| sum ^ u32::from(product(i)))
    }

    #[inline(always)]
    fn inverse(&self, a: u32) -> u32 {
        self.0.inverses[index(a)].into()
    }

    #[inline(always)]
    fn pack(&self, [c0, c1, c2]: Element) -> u64 {
        (c0 | c1 << 8 | c2 << 16).into()
    }

    #[inline(always)]
    fn unpack(&self, symbol: u64) -> Element {
        let [c0, c1, c2, ..] = symbol.to_le_bytes();
        [c0.into(), c1.into(), c2.into()]
    }

    #[inline(always)]
    fn affine(&self, [a, b, c]: [Element; 3], offset: Element) -> Self::Affine {
        [self.multiples(a, offset), self.multiples(b, [0; 3]), self.multiples(c, [0; 3])]
    }

    #[inline(always)]
    fn apply(&self, [a, b, c]: &Self::Affine, [x0, x1, x2]: Element) -> Element {
        self.unpack((a[index(x0)] ^ b[index(x1)] ^ c[index(x2)]).into())
    }
}

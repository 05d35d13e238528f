//! What the cubic extension needs of the field below it.

/// The coefficients of 1, γ and γ².
pub(crate) type Element = [u32; 3];

/// A finite field whose elements are the integers below its order.
pub(crate) trait Base: Clone {
    /// A prepared map x ↦ offset + Σ xᵢ·columnᵢ, for use on many elements.
    type Affine;

    fn order(&self) -> u32;

    fn add(&self, a: u32, b: u32) -> u32;

    fn sub(&self, a: u32, b: u32) -> u32;

    /// Σ aᵢ·bᵢ.
    fn dot<const N: usize>(&self, a: [u32; N], b: [u32; N]) -> u32;

    #[inline(always)]
    fn mul(&self, a: u32, b: u32) -> u32 {
        self.dot([a], [b])
    }

    /// 1/a, and 0 for 0.
    fn inverse(&self, a: u32) -> u32;

    /// The symbol c₀ + c₁·p + c₂·p², where p is the order.
    fn pack(&self, element: Element) -> u64;

    /// `symbol` must be below p³.
    fn unpack(&self, symbol: u64) -> Element;

    fn affine(&self, columns: [Element; 3], offset: Element) -> Self::Affine;

    fn apply(&self, map: &Self::Affine, x: Element) -> Element;
}

//! Codes defined by congruences.

use codes_core::{Error, ParameterError, Symbols, check};

use crate::Congruence;

/// All words of n symbols below q that satisfy some congruences: Nozaki's simultaneous congruence
/// code (Definition 2). It is a set to count, with no encoder.
///
/// Each count is refused at once if it would pass [`MAX_STEPS`](crate::DistanceCounter::MAX_STEPS)
/// or [`MAX_BYTES`](crate::DistanceCounter::MAX_BYTES).
#[derive(Clone, Debug)]
pub struct CongruenceCode {
    n: usize,
    q: u64,
    congruences: Vec<Congruence>,
}

impl CongruenceCode {
    /// The longest codeword.
    pub const MAX_LEN: usize = 4095;
    /// The largest alphabet.
    pub const MAX_ALPHABET: u64 = 1 << 32;
    /// The most congruences.
    pub const MAX_CONGRUENCES: usize = 64;

    /// The words of `n` symbols below `q` that satisfy all of `congruences`.
    ///
    /// # Errors
    ///
    /// If `n` is 0, `q` is below 2, either or the number of congruences is beyond its limit, or a
    /// linear congruence does not have `n` weights.
    pub fn new(
        n: usize,
        q: u64,
        congruences: impl IntoIterator<Item = Congruence>,
    ) -> Result<Self, Error> {
        check::size("n", n, 1..=Self::MAX_LEN)?;
        check::range("q", q, 2..=Self::MAX_ALPHABET)?;
        let congruences: Vec<_> = congruences.into_iter().collect();
        check::size("congruences", congruences.len(), 0..=Self::MAX_CONGRUENCES)?;
        let mut lengths = congruences.iter().filter_map(Congruence::weights).map(<[_]>::len);
        if let Some(len) = lengths.find(|&len| len != n) {
            let rule = format!("a congruence has {len} weights, and needs one for each symbol");
            return Err(ParameterError::invalid("n", n, rule).into());
        }
        Ok(Self { n, q, congruences })
    }

    /// The binary linear congruence code (Definition 1): the weights of the ones add up to 0
    /// modulo `modulus`.
    ///
    /// # Errors
    ///
    /// If `modulus` is 0, or there are no weights or more than [`Self::MAX_LEN`].
    pub fn binary_linear(weights: &[i64], modulus: u64) -> Result<Self, Error> {
        Self::new(weights.len(), 2, [Congruence::linear(weights.iter().copied(), modulus)?])
    }

    /// The Varshamov-Tenengolts code VT₀(n): the weights 1 to `n`, modulo `n` + 1.
    ///
    /// # Errors
    ///
    /// If `n` is 0 or above [`Self::MAX_LEN`].
    pub fn vt(n: usize) -> Result<Self, Error> {
        check::size("n", n, 1..=Self::MAX_LEN)?;
        Self::new(n, 2, [Congruence::linear(1..=n as i64, n as u64 + 1)?])
    }

    /// The same code with the residue `a` in its only congruence.
    ///
    /// # Errors
    ///
    /// If `a` is not below the modulus, or the code does not have exactly one congruence.
    pub fn with_residue(self, a: u64) -> Result<Self, Error> {
        let congruences = vec![self.only_congruence()?.clone().with_residue(a)?];
        Ok(Self { congruences, ..self })
    }

    /// The number of symbols in a codeword.
    pub fn codeword_len(&self) -> usize {
        self.n
    }

    /// Codeword symbols are below this number.
    pub fn codeword_alphabet(&self) -> u64 {
        self.q
    }

    /// The conditions that define the code.
    pub fn congruences(&self) -> &[Congruence] {
        &self.congruences
    }

    /// Whether `word` is a codeword.
    pub fn contains<S: Symbols + ?Sized>(&self, word: &S) -> bool {
        word.symbol_count() == self.n
            && word.first_outside(self.q).is_none()
            && self.satisfied_by(&word.to_symbols())
    }

    pub(crate) fn satisfied_by(&self, word: &[u64]) -> bool {
        self.congruences.iter().all(|congruence| congruence.holds(word))
    }

    pub(crate) fn only_congruence(&self) -> Result<&Congruence, ParameterError> {
        match &self.congruences[..] {
            [only] => Ok(only),
            all => Err(ParameterError::invalid("congruences", all.len(), "this needs exactly one")
                .with_hint("give each congruence its own residue")),
        }
    }

    /// The weights of each congruence, if all are linear.
    pub(crate) fn weights(&self) -> Option<Vec<&[i64]>> {
        self.congruences.iter().map(Congruence::weights).collect()
    }

    pub(crate) fn is_vt(&self) -> bool {
        let [only] = &self.congruences[..] else { return false };
        let rising = |weights: &[i64]| weights.iter().copied().eq(1..=self.n as i64);
        self.q == 2 && only.modulus() == self.n as u64 + 1 && only.weights().is_some_and(rising)
    }

    /// The product of the moduli.
    pub(crate) fn class_count(&self) -> f64 {
        self.congruences.iter().map(|congruence| congruence.modulus() as f64).product()
    }

    /// The mean number of codewords over all residues, or 1e300 if that is less.
    pub(crate) fn typical_size(&self) -> f64 {
        let check_bits: f64 = self.congruences.iter().map(|c| (c.modulus() as f64).log2()).sum();
        (self.word_bits() - check_bits).exp2().min(1e300)
    }

    /// log₂ of the number of words.
    pub(crate) fn word_bits(&self) -> f64 {
        self.n as f64 * (self.q as f64).log2()
    }
}

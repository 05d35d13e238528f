//! A code whose symbol types are known only at run time.

use std::fmt;
use std::sync::Arc;

use codes_core::likely::{self, LikelyCode, Rates, Read};

use crate::widened::Widened;
use crate::{BitSlice, Code, Error, ErrorModel, Repair, Symbols};

/// A code from the catalog. Parse it from a spec. Clones share the code.
#[derive(Clone)]
pub struct AnyCode {
    code: Widened,
    lower_bound: Option<f64>,
    bound_scope: Option<&'static str>,
    details: Vec<(&'static str, f64)>,
}

/// Work that is generic over a code's symbol types. See [`AnyCode::visit`].
pub trait Visitor {
    /// The result of the work.
    type Output;

    /// Does the work.
    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output;

    /// Does the work on a likely code. By default that is [`visit`](Self::visit).
    fn visit_likely<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn LikelyCode<Message = M, Word = W>,
    ) -> Self::Output
    where
        Self: Sized,
    {
        self.visit(code)
    }
}

impl AnyCode {
    fn new(code: Widened) -> Self {
        Self { code, lower_bound: None, bound_scope: None, details: Vec::new() }
    }

    pub(crate) fn bits(code: impl Code<Message = BitSlice, Word = BitSlice> + 'static) -> Self {
        Self::new(Widened::Bits(Arc::new(code)))
    }

    pub(crate) fn bytes(code: impl Code<Message = [u8], Word = [u8]> + 'static) -> Self {
        Self::new(Widened::Bytes(Arc::new(code)))
    }

    pub(crate) fn permutation(code: impl Code<Message = BitSlice, Word = [u32]> + 'static) -> Self {
        Self::new(Widened::Permutation(Arc::new(code)))
    }

    pub(crate) fn wide(code: impl Code<Message = [u64], Word = [u64]> + 'static) -> Self {
        Self::new(Widened::Wide(Arc::new(code)))
    }

    pub(crate) fn likely_bits(
        code: impl LikelyCode<Message = BitSlice, Word = [u8]> + 'static,
    ) -> Self {
        Self::new(Widened::LikelyBits(Arc::new(code)))
    }

    pub(crate) fn likely_bytes(
        code: impl LikelyCode<Message = [u8], Word = [u8]> + 'static,
    ) -> Self {
        Self::new(Widened::LikelyBytes(Arc::new(code)))
    }

    pub(crate) fn with_lower_bound(self, bits: f64) -> Self {
        Self { lower_bound: Some(bits), ..self }
    }

    /// Names the codes that the lower bound is for, where others do better.
    pub(crate) fn among(self, scope: &'static str) -> Self {
        Self { bound_scope: Some(scope), ..self }
    }

    pub(crate) fn with_detail(mut self, name: &'static str, value: f64) -> Self {
        self.details.push((name, value));
        self
    }

    /// Runs `visitor` on the code with its own symbol types, which spares the conversion to `u64`.
    pub fn visit<V: Visitor>(&self, visitor: V) -> V::Output {
        match &self.code {
            Widened::Bits(code) => visitor.visit(&**code),
            Widened::Bytes(code) => visitor.visit(&**code),
            Widened::Permutation(code) => visitor.visit(&**code),
            Widened::Wide(code) => visitor.visit(&**code),
            Widened::LikelyBits(code) => visitor.visit_likely(&**code),
            Widened::LikelyBytes(code) => visitor.visit_likely(&**code),
        }
    }

    /// Whether the code is a [`LikelyCode`]. Such a code repairs through
    /// [`decode_reads`](Self::decode_reads), while [`Code::decode`] keeps to [`Code::corrects`].
    pub fn is_likely(&self) -> bool {
        self.as_likely().is_some()
    }

    /// The message behind one or several reads of a word, what was undone, and the odds that it is
    /// right. A guaranteed code decodes each read alone and takes a [vote](likely::vote). It has
    /// no use for `rates`, and gives no odds.
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] if the reads give no message.
    pub fn decode_reads(
        &self,
        reads: &[Read<'_, [u64]>],
        rates: Option<Rates>,
    ) -> Result<(Vec<u64>, Repair, Option<f64>), Error> {
        let Some(code) = self.as_likely() else {
            let (message, repair) =
                likely::vote::<_, [u64]>(reads, |read| self.decode(read.symbols()))?;
            return Ok((message, repair, None));
        };
        let (message, estimate) = code.decode_reads(reads, rates)?;
        Ok((message, estimate.repair(), Some(estimate.odds())))
    }

    /// The bits that the codeword's symbols could hold, less those that a message holds.
    pub fn redundancy_bits(&self) -> f64 {
        let bits = |len: usize, alphabet: u64| len as f64 * (alphabet as f64).log2();
        bits(self.codeword_len(), self.codeword_alphabet())
            - bits(self.message_len(), self.message_alphabet())
    }

    /// The redundancy that no code of this length and guarantee can go below, where it is known.
    /// It may hold only for the codes that [`Self::lower_bound_scope`] names.
    pub fn lower_bound_bits(&self) -> Option<f64> {
        self.lower_bound
    }

    /// The codes that the lower bound is for, such as "codes of permutations", if it counts the
    /// price of a constraint on the words. A code without that constraint can go below it.
    pub fn lower_bound_scope(&self) -> Option<&'static str> {
        self.bound_scope
    }

    /// Further figures of this code by name, such as the `window` of `lpa`.
    pub fn details(&self) -> &[(&'static str, f64)] {
        &self.details
    }
}

impl Code for AnyCode {
    type Message = [u64];
    type Word = [u64];

    fn message_len(&self) -> usize {
        self.code.message_len()
    }

    fn codeword_len(&self) -> usize {
        self.code.codeword_len()
    }

    fn message_alphabet(&self) -> u64 {
        self.code.message_alphabet()
    }

    fn codeword_alphabet(&self) -> u64 {
        self.code.codeword_alphabet()
    }

    fn corrects(&self) -> ErrorModel {
        self.code.corrects()
    }

    fn as_likely(&self) -> Option<&dyn LikelyCode<Message = [u64], Word = [u64]>> {
        self.code.as_likely()
    }

    fn encode_into(&self, message: &[u64], out: &mut [u64]) -> Result<(), Error> {
        self.code.encode_into(message, out)
    }

    fn decode_into(&self, received: &[u64], out: &mut [u64]) -> Result<Repair, Error> {
        self.code.decode_into(received, out)
    }
}

impl fmt::Debug for AnyCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyCode")
            .field("message_len", &self.message_len())
            .field("codeword_len", &self.codeword_len())
            .field("corrects", &self.corrects())
            .finish_non_exhaustive()
    }
}

//! The code: its parameters, its encoder, and the way back from an undamaged word.

use codes_core::{
    BitSlice, Code, Error, ErrorModel, MessageError, Motifs, ParameterError, Repair, WordError,
    bits, check,
};

use crate::tree::Tree;
use crate::{Constraints, Search, capacity};

/// A hashed tree code of `m` message bits in `n` symbols.
///
/// Repairs go through [`LikelyCode`](crate::LikelyCode) or a [`Decoder`](crate::Decoder). As a
/// [`Code`] it corrects nothing, since it guarantees nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct TreeCode {
    pub(crate) tree: Tree,
    pub(crate) motifs: Motifs,
    pub(crate) search: Search,
    max_message_len: usize,
}

impl TreeCode {
    /// The longest codeword.
    pub const MAX_LEN: usize = 16_384;
    /// The most motifs.
    pub const MAX_MOTIFS: usize = Motifs::MAX_COUNT;

    /// The code for `m` bits in `n` symbols below `q`, without constraints.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `q` is 2 or 4, `n` is from 1 to [`Self::MAX_LEN`], and `m` is
    /// from 1 to the bits that `n` symbols hold.
    pub fn new(n: usize, m: usize, q: u64) -> Result<Self, Error> {
        if q != 2 && q != 4 {
            return Err(ParameterError::invalid("q", q, "a tree code has 2 or 4 symbols").into());
        }
        check::size("n", n, 1..=Self::MAX_LEN)?;
        let q = q as usize;
        Self::from_tree(Tree::new(q, n, 0, Constraints::NONE), n * q / 2).with_message_len(m)
    }

    /// The code for `m` bits in `n` bases that keep `constraints`. It tries 32 words to find how
    /// many bits fit; [`with_message_len`](Self::with_message_len) does not try again.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if a constraint is out of range, or if `m` bits do not fit. The error
    /// then names the most that do.
    pub fn dna(n: usize, m: usize, constraints: Constraints) -> Result<Self, Error> {
        check::size("n", n, 1..=Self::MAX_LEN)?;
        let constraints = constraints.checked(n)?;
        let most = capacity::max_message_len(n, constraints);
        Self::from_tree(Tree::new(4, n, 0, constraints), most).with_message_len(m)
    }

    fn from_tree(tree: Tree, max_message_len: usize) -> Self {
        Self { tree, motifs: Motifs::default(), search: Search::new(), max_message_len }
    }

    /// The same code for messages of `m` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `m` is from 1 to [`max_message_len`](Self::max_message_len).
    pub fn with_message_len(mut self, m: usize) -> Result<Self, Error> {
        let Tree { q, n, constraints, .. } = self.tree;
        check::size("m", m, 1..=self.max_message_len).map_err(|error| match constraints {
            Constraints::NONE if self.motifs == Motifs::default() => {
                error.given(format_args!("q = {q} and n = {n}"))
            }
            _ => error.given(format_args!("n = {n} under these constraints")),
        })?;
        self.tree.m = m;
        Ok(self)
    }

    /// The code with other codewords for the same messages, at no cost in length. To the decoder
    /// of one tag, the words of another are noise. The default is 0.
    #[must_use]
    pub fn with_tag(mut self, tag: u8) -> Self {
        self.tree.tag = tag;
        self
    }

    /// The code whose words contain none of `motifs`, on either strand. The encoder tries its 16
    /// roots in turn, so a decoder that lacks the list still decodes these words. If a share p of
    /// all words contain a motif, about p^16 of the messages have no codeword.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if q is not 4, a limit is exceeded, a symbol is not below 4, p is
    /// over 2/3, or the word has under 6 bits to spare.
    pub fn with_motifs(self, motifs: &[impl AsRef<[u8]>]) -> Result<Self, Error> {
        const WALKS: usize = 96;
        if motifs.is_empty() {
            return Ok(Self { motifs: Motifs::default(), ..self });
        }
        if self.tree.q != 4 {
            return Err(ParameterError::invalid("q", self.tree.q, "motifs need q = 4").into());
        }
        let motifs = Motifs::new(motifs)?;
        let word = |seed| self.tree.random_walk(seed).map(|(base, _)| base).collect::<Vec<_>>();
        let spoilt = (0..WALKS as u64).filter(|&seed| motifs.occur_in(&word(seed))).count();
        if 3 * spoilt > 2 * WALKS {
            let rule = format!(
                "{}% of such words contain a motif, and the most is 66%",
                100 * spoilt / WALKS
            );
            let error = ParameterError::invalid("n", self.tree.n, rule);
            return Err(error
                .with_hint("avoid fewer or longer motifs, or shorten the word")
                .into());
        }
        let (m, most) = (self.tree.m, (2 * self.tree.n).saturating_sub(capacity::SPARE_BITS));
        let max_message_len = self.max_message_len.min(most);
        Self { motifs, max_message_len, ..self }.with_message_len(m)
    }

    /// The same code, for which [`LikelyCode`](crate::LikelyCode) makes this search.
    #[must_use]
    pub fn with_search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// The most bits that words of this length and these constraints carry.
    pub fn max_message_len(&self) -> usize {
        self.max_message_len
    }

    /// A rate of edits somewhat below the highest that this code bears from so many reads: a wrong
    /// guess costs only near that limit. With r the redundant share of a word, the limit for q = 4 is
    /// near r^(2/reads) / 4. Square roots stand in for the power, as they round alike everywhere.
    pub(crate) fn bearable_rate(&self, reads: usize) -> f64 {
        let (q, n, m) = (self.tree.q as f64, self.tree.n as f64, self.tree.m as f64);
        let share = 1.0 - m / (n * q / 2.0);
        let power = match reads {
            ..=1 => share * share,
            2 => share,
            3 => (share * share.sqrt()).sqrt(),
            _ => share.sqrt(),
        };
        (0.05 * q * power).min(0.08)
    }

    /// The tag.
    pub fn tag(&self) -> u8 {
        self.tree.tag
    }

    /// Encodes as [`Code::encode_into`] does, but passes over each word that `accept` refuses, and
    /// returns the root that it used. [`Decoder`](crate::Decoder) needs no knowledge of `accept`.
    ///
    /// # Errors
    ///
    /// As for [`Code::encode_into`]; [`MessageError::NoCodeword`] if no root gives a word.
    pub fn encode_where(
        &self,
        message: &BitSlice,
        out: &mut [u8],
        mut accept: impl FnMut(&[u8]) -> bool,
    ) -> Result<usize, Error> {
        check::encode_args(self, message, out)?;
        let (tree, message) = (&self.tree, bits::to_words(message));
        let works = |&root: &usize| {
            tree.spell(root, &message, out)
                && !self.motifs.occur_in(out)
                && !tree.is_taken(root, out)
                && accept(out)
        };
        let reason = "none of its 16 words keeps the constraints; avoid fewer motifs, or lower m";
        Ok((0..tree.roots()).find(works).ok_or(MessageError::NoCodeword { reason })?)
    }
}

impl Code for TreeCode {
    type Message = BitSlice;
    type Word = [u8];

    fn message_len(&self) -> usize {
        self.tree.m
    }

    fn codeword_len(&self) -> usize {
        self.tree.n
    }

    fn message_alphabet(&self) -> u64 {
        2
    }

    fn codeword_alphabet(&self) -> u64 {
        self.tree.q as u64
    }

    fn corrects(&self) -> ErrorModel {
        ErrorModel::NONE
    }

    fn as_likely(&self) -> Option<&dyn crate::LikelyCode<Message = BitSlice, Word = [u8]>> {
        Some(self)
    }

    fn encode_into(&self, message: &BitSlice, out: &mut [u8]) -> Result<(), Error> {
        self.encode_where(message, out, |_| true).map(drop)
    }

    fn decode_into(&self, received: &[u8], out: &mut BitSlice) -> Result<Repair, Error> {
        check::decode_args(self, received, 0, out)?;
        if let Some(message) =
            (0..self.tree.roots()).find_map(|root| self.tree.read(root, received))
        {
            bits::store_words(&message, out);
            if self.encode(out).is_ok_and(|word| word == received) {
                return Ok(Repair::CLEAN);
            }
        }
        let reason = "it is no codeword, and a likely code repairs only in decode_reads";
        Err(WordError::Unexplained { reason }.into())
    }
}

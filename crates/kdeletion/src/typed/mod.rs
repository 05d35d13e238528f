//! Short words that people type.

mod gaps;
mod parameters;
mod search;
#[cfg(test)]
mod tests;

use std::fmt;

use codes_core::likely::{self, Estimate, LikelyCode, Rates, Read};
use codes_core::{Code, Error, ErrorModel, Repair, WordError, check};

use self::parameters::{Parameters, most_neighbours};
use crate::modular::Modulus;

/// A likely code for serial numbers, recovery keys and labels. It repairs up to k edits of any
/// kind: a symbol that is left out, added or wrong, or a swap of two neighbours. A swap with
/// another edit between its symbols counts as two.
///
/// A codeword is the message and then c check symbols, which make the word, read as a number in
/// base q, equal to a fixed residue modulo a prime P. [`decode_reads`](LikelyCode::decode_reads)
/// returns the nearest codeword within k edits, and refuses a tie. [`decode`](Code::decode) only
/// checks a word, and repairs nothing.
///
/// A symbol outside the alphabet, such as [`GAP`](Self::GAP), is a known gap: it stands for any one
/// symbol, or for none. It costs at most an edit, and mostly less. Beside the gaps the decoder looks
/// for as many edits as it can without trying more words than it may for k edits.
///
/// P is at least 10^6 times the number of words that the decoder tries. So about once in 10^6 at
/// most, a word with up to k edits is refused or misread, and one with more gives a wrong message.
/// That is a count, which takes the residues of those words as random. P is public, so crafted
/// input can defeat the code.
///
/// ```
/// use kdeletion::{Code, LikelyCode, Read, Typed};
///
/// let code = Typed::for_message_len(12, 10, 2)?;
/// let serial = [2, 0, 2, 6, 0, 0, 0, 0, 4, 7, 1, 1];
/// let mut word = code.encode(&serial)?;
/// assert_eq!(word.len(), 23);
///
/// word.swap(8, 9);
/// word.remove(5);
/// let (decoded, estimate) = code.decode_reads(&[Read::new(&word[..])], None)?;
/// assert_eq!(decoded, serial);
/// assert!(estimate.odds() > 1e6);
///
/// let mut smudged = code.encode(&serial)?;
/// smudged[3..7].fill(Typed::GAP);
/// assert_eq!(code.decode_reads(&[Read::new(&smudged[..])], None)?.0, serial);
/// # Ok::<(), kdeletion::Error>(())
/// ```
#[derive(Clone)]
pub struct Typed {
    q: usize,
    m: usize,
    n: usize,
    k: usize,
    modulus: Modulus,
    residue: u64,
    /// Entry i·q + v is v·q^(n−1−i) modulo P: what the symbol v adds at position i.
    terms: Vec<u64>,
}

impl Typed {
    /// The largest alphabet.
    pub const MAX_ALPHABET: u64 = 64;
    /// The most edits.
    pub const MAX_EDITS: usize = 3;
    /// The longest message. For three edits, m·q must also stay within 4096.
    pub const MAX_MESSAGE_LEN: usize = 256;
    /// Stands in a read for a symbol that cannot be made out.
    pub const GAP: u8 = u8::MAX;

    /// The code for messages of `m` symbols below `q`, which survives `k` edits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond the limits above, or if `m` or `k` is 0 or `q` below 2.
    pub fn for_message_len(m: usize, q: u64, k: usize) -> Result<Self, Error> {
        check::range("q", q, 2..=Self::MAX_ALPHABET)?;
        check::size("k", k, 1..=Self::MAX_EDITS)?;
        let q = q as usize;
        // The search for three edits takes about (n·q)² steps.
        let longest = Self::MAX_MESSAGE_LEN.min(if k == 3 { 4096 / q } else { usize::MAX });
        check::size("m", m, 1..=longest).map_err(|e| e.given(format_args!("q = {q}, k = {k}")))?;
        Ok(Self::with_parameters(m, q, k, Parameters::draw(m, q, k, parameters::ODDS)))
    }

    fn with_parameters(m: usize, q: usize, k: usize, parameters: Parameters) -> Self {
        let Parameters { check_len, prime, residue } = parameters;
        let (n, modulus) = (m + check_len, Modulus(prime));
        let (mut terms, mut weight) = (vec![0; n * q], 1);
        for row in terms.chunks_mut(q).rev() {
            (1..q).for_each(|symbol| row[symbol] = modulus.add(row[symbol - 1], weight));
            weight = modulus.add(row[q - 1], weight);
        }
        Self { q, m, n, k, modulus, residue, terms }
    }

    /// The edits that the decoder looks for.
    pub fn edits(&self) -> usize {
        self.k
    }

    /// The most words that the decoder tries, over P: its estimated chance of a wrong message when
    /// the damage is beyond repair. It is below 10^−6.
    pub fn wrong_chance(&self) -> f64 {
        most_neighbours(self.n, self.q, self.k) as f64 / self.modulus.0 as f64
    }

    /// What each symbol adds at `position`.
    fn terms_at(&self, position: usize) -> &[u64] {
        &self.terms[position * self.q..][..self.q]
    }

    /// The check symbols of `message`: the least number that gives the word its residue.
    fn checks(&self, message: &[u8], out: &mut [u8]) {
        let terms = message.iter().enumerate().map(|(at, &v)| self.terms_at(at)[usize::from(v)]);
        let mut missing = terms.fold(self.residue, |rest, term| self.modulus.sub(rest, term));
        for symbol in out.iter_mut().rev() {
            *symbol = (missing % self.q as u64) as u8;
            missing /= self.q as u64;
        }
    }

    /// For a word of n symbols below q.
    fn is_codeword(&self, word: &[u8]) -> bool {
        let mut expected = vec![0; self.n - self.m];
        self.checks(&word[..self.m], &mut expected);
        word[self.m..] == expected
    }

    fn is_gap(&self, symbol: u8) -> bool {
        usize::from(symbol) >= self.q
    }

    fn gaps_in(&self, read: &[u8]) -> usize {
        read.iter().filter(|&&symbol| self.is_gap(symbol)).count()
    }

    /// The message of the one nearest codeword.
    fn repair(&self, read: &[u8]) -> Result<(Vec<u8>, Estimate), Error> {
        check::received(read, self.n, self.k, u64::MAX)?;
        let (net, gaps) = (self.n as isize - read.len() as isize, self.gaps_in(read));
        let tried = |edits| gaps::candidates(self.n, self.q, gaps, edits, net);
        let (edits, mut nearest) = if gaps == 0 {
            search::nearest(self, read)
        } else {
            let most = most_neighbours(self.n, self.q, self.k);
            let reach = (0..=self.k).take_while(|&edits| tried(edits) <= most);
            let mut levels = reach.map(|edits| (edits, gaps::at_distance(self, read, edits)));
            levels.find(|(_, nearest)| !nearest.is_empty()).unwrap_or_default()
        };
        let reason = match nearest.pop() {
            Some((mut word, repair)) if nearest.is_empty() => {
                word.truncate(self.m);
                let odds = self.modulus.0 as f64 / tried(edits) as f64;
                return Ok((word, Estimate::new(repair, odds)));
            }
            Some(_) => "two codewords are equally near, and neither is guessed",
            None if gaps > 0 => "it has more gaps and edits than the code repairs",
            None => "it has more edits than the code repairs",
        };
        Err(WordError::Unexplained { reason }.into())
    }
}

impl Code for Typed {
    type Message = [u8];
    type Word = [u8];

    fn message_len(&self) -> usize {
        self.m
    }

    fn codeword_len(&self) -> usize {
        self.n
    }

    fn message_alphabet(&self) -> u64 {
        self.q as u64
    }

    fn codeword_alphabet(&self) -> u64 {
        self.q as u64
    }

    fn corrects(&self) -> ErrorModel {
        ErrorModel::NONE
    }

    fn as_likely(&self) -> Option<&dyn LikelyCode<Message = [u8], Word = [u8]>> {
        Some(self)
    }

    fn encode_into(&self, message: &[u8], out: &mut [u8]) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        let (start, checks) = out.split_at_mut(self.m);
        start.copy_from_slice(message);
        self.checks(message, checks);
        Ok(())
    }

    fn decode_into(&self, received: &[u8], out: &mut [u8]) -> Result<Repair, Error> {
        check::decode_args(self, received, 0, out)?;
        if !self.is_codeword(received) {
            let reason = "it is no codeword, and only `decode_reads` repairs a typed word";
            return Err(WordError::Unexplained { reason }.into());
        }
        out.copy_from_slice(&received[..self.m]);
        Ok(Repair::CLEAN)
    }
}

impl LikelyCode for Typed {
    /// Each read is repaired alone, and several take a vote. A swap is reported as two
    /// substitutions, and a filled gap as one. The odds are P over the number of words that are as near to the read as the
    /// result; `rates` and quality scores play no part.
    fn decode_reads_into(
        &self,
        reads: &[Read<'_, [u8]>],
        _rates: Option<Rates>,
        out: &mut [u8],
    ) -> Result<Estimate, Error> {
        check::output(out, self.m)?;
        let mut ballots = Vec::new();
        let (message, repair) = likely::vote::<_, [u8]>(reads, |read| {
            let (message, estimate) = self.repair(read.symbols())?;
            ballots.push((message.clone(), estimate.odds()));
            Ok((message, estimate.repair()))
        })?;
        out.copy_from_slice(&message);
        let odds = ballots.iter().filter(|ballot| ballot.0 == message).map(|ballot| ballot.1);
        // Every read was one more chance to be fooled.
        Ok(Estimate::new(repair, odds.fold(0.0, f64::max) / reads.len() as f64))
    }
}

impl fmt::Debug for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { q, m, n, k, modulus, .. } = self;
        write!(f, "Typed {{ q: {q}, m: {m}, n: {n}, k: {k}, prime: {} }}", modulus.0)
    }
}

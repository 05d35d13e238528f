//! A code of any symbol types as a code of `u64`.

use std::sync::Arc;

use codes_core::check;
use codes_core::likely::{Estimate, LikelyCode, Rates, Read};

use crate::{BitSlice, Code, Error, ErrorModel, Repair, Symbols};

type Shared<M, W> = Arc<dyn Code<Message = M, Word = W>>;
type Likely<M, W> = Arc<dyn LikelyCode<Message = M, Word = W>>;

#[derive(Clone)]
pub enum Widened {
    Bits(Shared<BitSlice, BitSlice>),
    Bytes(Shared<[u8], [u8]>),
    Permutation(Shared<BitSlice, [u32]>),
    Wide(Shared<[u64], [u64]>),
    LikelyBits(Likely<BitSlice, [u8]>),
    LikelyBytes(Likely<[u8], [u8]>),
}

macro_rules! with_code {
    ($any:expr, $code:ident => $body:expr) => {
        match $any {
            Widened::Bits($code) => $body,
            Widened::Bytes($code) => $body,
            Widened::Permutation($code) => $body,
            Widened::Wide($code) => $body,
            Widened::LikelyBits($code) => $body,
            Widened::LikelyBytes($code) => $body,
        }
    };
}

impl Code for Widened {
    type Message = [u64];
    type Word = [u64];

    fn message_len(&self) -> usize {
        with_code!(self, code => code.message_len())
    }

    fn codeword_len(&self) -> usize {
        with_code!(self, code => code.codeword_len())
    }

    fn message_alphabet(&self) -> u64 {
        with_code!(self, code => code.message_alphabet())
    }

    fn codeword_alphabet(&self) -> u64 {
        with_code!(self, code => code.codeword_alphabet())
    }

    fn corrects(&self) -> ErrorModel {
        with_code!(self, code => code.corrects())
    }

    fn as_likely(&self) -> Option<&dyn LikelyCode<Message = [u64], Word = [u64]>> {
        matches!(self, Self::LikelyBits(_) | Self::LikelyBytes(_)).then_some(self)
    }

    fn encode_into(&self, message: &[u64], out: &mut [u64]) -> Result<(), Error> {
        fn encode<C: Code + ?Sized>(code: &C, message: &[u64]) -> Result<Vec<u64>, Error> {
            Ok(code.encode(&C::Message::from_symbols(message))?.to_symbols())
        }
        check::encode_args(self, message, out)?;
        out.copy_from_slice(&with_code!(self, code => encode(&**code, message))?);
        Ok(())
    }

    fn decode_into(&self, received: &[u64], out: &mut [u64]) -> Result<Repair, Error> {
        fn decode<C: Code + ?Sized>(
            code: &C,
            received: &[u64],
            out: &mut [u64],
        ) -> Result<Repair, Error> {
            let (message, repair) = code.decode(&C::Word::from_symbols(received))?;
            out.copy_from_slice(&message.to_symbols());
            Ok(repair)
        }
        check::decode_args(self, received, usize::MAX, out)?;
        with_code!(self, code => decode(&**code, received, out))
    }
}

impl LikelyCode for Widened {
    fn decode_reads_into(
        &self,
        reads: &[Read<'_, [u64]>],
        rates: Option<Rates>,
        out: &mut [u64],
    ) -> Result<Estimate, Error> {
        check::output(out, self.message_len())?;
        let (message, estimate) = match self {
            Self::LikelyBits(code) => decode_narrowed(&**code, reads, rates)?,
            Self::LikelyBytes(code) => decode_narrowed(&**code, reads, rates)?,
            _ => unreachable!("`as_likely` gives out no guaranteed code"),
        };
        out.copy_from_slice(&message);
        Ok(estimate)
    }
}

fn decode_narrowed<M: Symbols + ?Sized>(
    code: &dyn LikelyCode<Message = M, Word = [u8]>,
    reads: &[Read<'_, [u64]>],
    rates: Option<Rates>,
) -> Result<(Vec<u64>, Estimate), Error> {
    // Saturating keeps a symbol that is outside the alphabet outside it.
    let narrow = |&symbol: &u64| u8::try_from(symbol).unwrap_or(u8::MAX);
    let words: Vec<Vec<u8>> =
        reads.iter().map(|read| read.symbols().iter().map(narrow).collect()).collect();
    let reads = reads.iter().zip(&words).map(|(wide, word)| {
        let read = Read::new(&word[..]);
        wide.quality().map_or(Ok(read), |scores| read.with_quality(scores))
    });
    let (message, estimate) = code.decode_reads(&reads.collect::<Result<Vec<_>, _>>()?, rates)?;
    Ok((message.to_symbols(), estimate))
}

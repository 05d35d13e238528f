//! A code of your own: every symbol sent twice, which survives one deletion. Once it implements
//! `Code`, it works with `Chain`, the conformance check and the simulator.

use codes_core::{Code, Error, ErrorClass, ErrorModel, Repair, WordError, check};

struct Doubled {
    message_len: usize,
}

impl Code for Doubled {
    type Message = [u8];
    type Word = [u8];

    fn message_len(&self) -> usize {
        self.message_len
    }

    fn codeword_len(&self) -> usize {
        2 * self.message_len
    }

    fn message_alphabet(&self) -> u64 {
        256
    }

    fn codeword_alphabet(&self) -> u64 {
        256
    }

    fn corrects(&self) -> ErrorModel {
        ErrorClass::Deletions(1).into()
    }

    fn encode_into(&self, message: &[u8], out: &mut [u8]) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        out.chunks_mut(2).zip(message).for_each(|(pair, &symbol)| pair.fill(symbol));
        Ok(())
    }

    fn decode_into(&self, received: &[u8], out: &mut [u8]) -> Result<Repair, Error> {
        check::decode_args(self, received, 1, out)?;
        // An even position holds the same symbol whether or not one before it was lost.
        out.iter_mut().zip(received.iter().step_by(2)).for_each(|(out, &symbol)| *out = symbol);
        // The decoder's promise: return no message whose codeword fails to explain the input.
        if !self.corrects().explains(&*self.encode(out)?, received) {
            return Err(WordError::NOT_A_CODEWORD.into());
        }
        Ok(Repair::new(self.codeword_len() - received.len(), 0, 0))
    }
}

fn main() -> Result<(), Error> {
    let code = Doubled { message_len: 5 };
    let mut word = code.encode(b"hello")?;
    word.remove(3);
    let (message, repair) = code.decode(&word)?;
    assert_eq!(message, b"hello");
    println!("{} -> {} ({repair})", word.escape_ascii(), message.escape_ascii());
    Ok(())
}

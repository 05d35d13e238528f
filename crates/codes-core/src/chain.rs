//! Two codes in a row.

use crate::{Code, Error, ErrorModel, ParameterError, Repair, WordError};

/// Two codes as one: the codewords of `First` are the messages of `Second`, which faces the
/// channel. The chain corrects what `Second` corrects, and allocates the word between the two.
#[derive(Clone, Debug)]
pub struct Chain<First, Second> {
    first: First,
    second: Second,
}

impl<First: Code, Second: Code<Message = First::Word>> Chain<First, Second> {
    /// Chains `first`, on the message side, to `second`, on the channel side.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if the codewords of `first` do not fit as messages of `second`.
    pub fn new(first: First, second: Second) -> Result<Self, Error> {
        let (len, alphabet) = (second.message_len(), second.message_alphabet());
        if first.codeword_len() != len {
            let rule = format_args!("the second code takes messages of {len} symbols");
            return Err(ParameterError::invalid("codeword_len", first.codeword_len(), rule).into());
        }
        if first.codeword_alphabet() > alphabet {
            let error =
                ParameterError::too_large("codeword_alphabet", first.codeword_alphabet(), alphabet);
            return Err(error.given("the second code").into());
        }
        Ok(Self { first, second })
    }

    /// The code on the message side.
    pub fn first(&self) -> &First {
        &self.first
    }

    /// The code on the channel side.
    pub fn second(&self) -> &Second {
        &self.second
    }
}

impl<First: Code, Second: Code<Message = First::Word>> Code for Chain<First, Second> {
    type Message = First::Message;
    type Word = Second::Word;

    fn message_len(&self) -> usize {
        self.first.message_len()
    }

    fn codeword_len(&self) -> usize {
        self.second.codeword_len()
    }

    fn message_alphabet(&self) -> u64 {
        self.first.message_alphabet()
    }

    fn codeword_alphabet(&self) -> u64 {
        self.second.codeword_alphabet()
    }

    fn corrects(&self) -> ErrorModel {
        self.second.corrects()
    }

    fn encode_into(&self, message: &Self::Message, out: &mut Self::Word) -> Result<(), Error> {
        self.second.encode_into(&*self.first.encode(message)?, out)
    }

    fn decode_into(&self, received: &Self::Word, out: &mut Self::Message) -> Result<Repair, Error> {
        crate::check::output(out, self.message_len())?;
        let (between, repair) = self.second.decode(received)?;
        // A further repair here would give a message whose codeword is too far from `received`.
        if !self.first.decode_into(&between, out)?.is_clean() {
            return Err(WordError::NOT_A_CODEWORD.into());
        }
        Ok(repair)
    }
}

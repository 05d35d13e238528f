//! Gives a Hamming code, which repairs a flip, the power to survive a slipped bit as well.

use vt_family::{
    BitSlice, Code, Error, ErrorClass, ErrorModel, Extended, MessageError, Repair, Vt, WordError,
    format_bits, parse_bits,
};

/// The (7,4) Hamming code, standing in for a code that you already use.
#[derive(Debug)]
pub struct Hamming;

const DATA: [usize; 4] = [2, 4, 5, 6];

/// The place of the flipped bit, counting from 1, or 0 for a codeword.
fn flipped_place(word: &BitSlice) -> usize {
    word.iter_ones().fold(0, |places, position| places ^ (position + 1))
}

impl Code for Hamming {
    type Message = BitSlice;
    type Word = BitSlice;

    fn message_len(&self) -> usize {
        4
    }
    fn codeword_len(&self) -> usize {
        7
    }
    fn message_alphabet(&self) -> u64 {
        2
    }
    fn codeword_alphabet(&self) -> u64 {
        2
    }
    fn corrects(&self) -> ErrorModel {
        ErrorClass::Substitutions(1).into()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        if message.len() != 4 {
            return Err(MessageError::Length { expected: 4, actual: message.len() }.into());
        }
        out.fill(false);
        message.iter_ones().for_each(|index| out.set(DATA[index], true));
        let checks = flipped_place(out);
        [1, 2, 4].into_iter().for_each(|place| out.set(place - 1, checks & place != 0));
        Ok(())
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        if received.len() != 7 {
            return Err(WordError::Length { expected: 7, actual: received.len() }.into());
        }
        let place = flipped_place(received);
        for (index, position) in DATA.into_iter().enumerate() {
            out.set(index, received[position] != (position + 1 == place));
        }
        Ok(Repair::substituted(usize::from(place != 0)))
    }
}

fn main() -> Result<(), Error> {
    let code = Extended::new(Hamming, Vt::for_message_len(7)?)?;
    println!(
        "{} bits in {}; corrects {}",
        code.message_len(),
        code.codeword_len(),
        code.corrects()
    );
    let word = code.encode(&parse_bits("1011")?)?;

    let (mut flipped, mut slipped) = (word.clone(), word.clone());
    flipped.set(5, !word[5]);
    slipped.remove(5);
    for received in [word, flipped, slipped] {
        let (message, repair) = code.decode(&received)?;
        println!("{:11} -> {} ({repair})", format_bits(&received), format_bits(&message));
    }
    Ok(())
}

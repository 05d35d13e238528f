//! The walker against the encoder, and priors against brute force.

use codes_channel::{Rng, all_words};
use codes_textbook::tree::likelihood;
use tree_code::*;

use crate::{USUAL, reads, sent, sequenced};

/// The message that `word` spells from some root.
fn walked(walker: &Walker, word: &[u8]) -> Option<BitVec> {
    (0..walker.roots()).find_map(|root| {
        let (mut prefix, mut message) = (walker.root(root), BitVec::new());
        for &symbol in word {
            let value = walker.step(&mut prefix, symbol)?;
            message.extend((0..prefix.bits() - message.len()).map(|bit| value >> bit & 1 == 1));
        }
        walker.is_whole(&prefix).then_some(message)
    })
}

#[test]
fn the_walker_reads_the_codewords_and_no_others() {
    let code = TreeCode::new(9, 5, 2).unwrap();
    for word in all_words::<[u8]>(9, 2) {
        assert_eq!(walked(&code.walker(), &word), code.decode(&word).ok().map(|found| found.0));
    }
    let (code, mut rng) = (TreeCode::dna(150, 280, USUAL).unwrap().with_tag(2), Rng::new(1));
    for _ in 0..200 {
        let (message, word) = sent(&code, &mut rng);
        assert_eq!(walked(&code.walker(), &word), Some(message));
        assert_eq!(walked(&code.walker(), &word[..149]), None);
    }
}

/// Bits 3 to 7 each repeat the bit before them, but for once in 50.
struct Repeats;

impl Prior for Repeats {
    fn watched(&self) -> &[bool] {
        &[false, false, true, true, true, true, true, true]
    }

    fn step(&self, last: u64, at: usize) -> [(f64, u64); 2] {
        [0, 1].map(|bit| (if at == 2 { 0.5 } else { [0.02, 0.98][usize::from(bit == last)] }, bit))
    }
}

#[test]
fn a_confident_result_has_the_highest_posterior_and_the_prior_makes_more_of_them() {
    let (mut decoder, mut rng) = (Decoder::new(), Rng::new(2));
    let (rates, search) = (Rates::even(0.15).unwrap(), Search::new().with_odds(10.0).unwrap());
    let code = TreeCode::new(8, 8, 4).unwrap();
    let mut accepted = [0, 0];
    for _ in 0..300 {
        let mut message = rng.word::<BitSlice>(8, 2);
        let repeated = message[2];
        message[3..].fill(repeated);
        let received = sequenced(&code.encode(&message).unwrap(), 4, 1, 0.15, &mut rng);
        let posterior = |message: &BitSlice| {
            let changes = (3..8).filter(|&at| message[at] != message[at - 1]).count() as i32;
            likelihood(&code.encode(message).unwrap(), &received[0], 4, 0.05) / 49f64.powi(changes)
        };
        let received = reads(&received);
        accepted[0] += usize::from(decoder.decode(&code, &received, rates, search).is_ok());
        if let Ok(found) =
            decoder.decode_with_prior(&code, Some(&Repeats), &received, rates, search)
        {
            let ours = posterior(&found.message);
            assert!(all_words::<BitSlice>(8, 2).all(|other| posterior(&other) <= ours));
            accepted[1] += 1;
        }
    }
    assert!(accepted[1] > accepted[0] + 30, "{accepted:?}");
}

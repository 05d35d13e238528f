//! Sweeps, against the plain loop over trials.

use codes_channel::progress::Progress;
use codes_channel::{BitSlice, Channel, Code, Error, ErrorModel, Repair, Sweep, Tally};
use codes_textbook::observer::assert_cancels;

/// Sends eight bits as they are.
struct Bare;

impl Code for Bare {
    type Message = BitSlice;
    type Word = BitSlice;

    fn message_len(&self) -> usize {
        8
    }

    fn codeword_len(&self) -> usize {
        8
    }

    fn message_alphabet(&self) -> u64 {
        2
    }

    fn codeword_alphabet(&self) -> u64 {
        2
    }

    fn corrects(&self) -> ErrorModel {
        ErrorModel::default()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        out.copy_from_bitslice(message);
        Ok(())
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        if received.len() != 8 {
            return Err(codes_core::WordError::NOT_A_CODEWORD.into());
        }
        out.copy_from_bitslice(received);
        Ok(Repair::default())
    }
}

#[test]
fn ranges_of_trials_add_up_to_the_plain_loop() {
    let sweep = Sweep::new(&[0.0, 0.05], &[], &[0.02], 1..=1).unwrap().with_seed(3);
    let [first, second] =
        [0..2500, 2500..3001].map(|trials| sweep.run(&Bare, trials, Progress::NONE).unwrap());
    for (index, [delete, insert, flip]) in sweep.chances().enumerate() {
        let channel = Channel::new(delete, insert, flip).unwrap();
        assert_eq!(first[index] + second[index], Tally::simulate(&Bare, &channel, 3, 0..3001));
    }
    assert!(first[0].refused == 0 && first[1].refused > 0);
}

#[test]
fn refuses_words_that_would_fill_the_memory() {
    let sweep = Sweep::new(&[], &[0.9], &[], 1..=1 << 20).unwrap();
    assert!(sweep.run(&Bare, 0..1, Progress::NONE).is_err());
}

#[test]
fn a_sweep_can_be_cancelled() {
    let sweep = Sweep::new(&[0.0, 0.05], &[], &[], 1..=1).unwrap();
    assert_cancels(|observer| {
        matches!(sweep.run(&Bare, 0..1000, Progress::new(observer)), Err(Error::Cancelled(_)))
    });
}

//! A quiet line: what it brings out, and what it must not count.

use codes_channel::Rng;
use insdel_packet::{Format, Receiver};

use crate::{format, frame, random_bytes, receive, receiver};

/// The repairs of each packet, when the line is idle after each of the `pieces`.
fn repairs<'a>(
    receiver: &mut Receiver<Vec<u8>>,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Vec<usize> {
    let mut repairs = Vec::new();
    for mut piece in pieces {
        repairs.extend(std::iter::from_fn(|| receiver.receive(&mut piece).map(|p| p.repairs())));
        repairs.extend(std::iter::from_fn(|| receiver.idle().map(|p| p.repairs())));
    }
    repairs
}

#[test]
fn pauses_in_clean_frames_are_neither_repairs_nor_losses() {
    let mut rng = Rng::new(1);
    for (edits, burst) in [(1, 0), (2, 0), (2, 16), (3, 0), (4, 0), (1, 64)] {
        for len in [0, 1, 5, 12] {
            let format = format(edits, burst);
            let line = frame(format, &random_bytes(&mut rng, len)).repeat(2);
            let once = (0..line.len()).map(|at| vec![&line[..at], &line[at..]]);
            for pieces in once.chain([line.chunks(1).collect()]) {
                let (mut receiver, mut found) = (receiver(format, len), Vec::new());
                for &piece in &pieces {
                    found.extend(repairs(&mut receiver, [piece]));
                    assert!(!receiver.settled_counts().has_loss(), "{format:?} {pieces:02X?}");
                }
                assert_eq!(found, [0, 0], "{format:?} {pieces:02X?}");
                let counts = receiver.counts();
                assert_eq!((counts.repairs(), counts.unusable_bytes()), (0, 0));
            }
        }
    }
}

#[test]
fn a_pause_adds_nothing_to_a_real_repair() {
    let sent = frame(Format::DEFAULT, b"a payload of some length");
    for new in [&[][..], &[77], &[77, sent[9]]] {
        let line = [&sent[..9], new, &sent[10..]].concat();
        for at in 0..line.len() {
            let mut receiver = receiver(Format::DEFAULT, 24);
            assert_eq!(repairs(&mut receiver, [&line[..at], &line[at..]]), [1], "{new:?} at {at}");
            assert_eq!(receiver.counts().unusable_bytes(), 0);
        }
    }
}

#[test]
fn at_the_end_of_the_input_a_missing_tail_is_a_repair() {
    let sent = frame(Format::DEFAULT, b"cut");
    let (payloads, counts) = receive(receiver(Format::DEFAULT, 3), &sent[..sent.len() - 3]);
    assert_eq!((payloads.len(), counts.repairs(), counts.has_loss()), (1, 2, false));
}

#[test]
fn a_loss_is_settled_once_no_frame_can_explain_it() {
    let good = frame(Format::DEFAULT, b"good");
    let ruined = [&good[..4], &[7; 8], &good[12..]].concat();
    let gaps = |line: &[u8], is_idle: bool| {
        let (mut receiver, mut line) = (receiver(Format::DEFAULT, 4), line);
        while receiver.receive(&mut line).is_some() {}
        while is_idle && receiver.idle().is_some() {}
        receiver.settled_counts().gaps()
    };
    assert_eq!(gaps(&ruined, false), 0);
    assert_eq!(gaps(&ruined, true), 1);
    assert_eq!(gaps(&[&ruined[..], &good].concat(), false), 1);
    assert_eq!(gaps(&ruined.repeat(3), false), 1);
    assert_eq!(gaps(&good[..9], true), 0);
    assert!(receive(receiver(Format::DEFAULT, 4), &good[..9]).1.has_loss());
    assert!(receive(receiver(Format::DEFAULT, 4), &good[..3]).1.has_loss());
    assert!(!receive(receiver(Format::DEFAULT, 4), &[]).1.has_loss());
}

//! Words back to back against the same words one by one.

use anyhow::{Result, ensure};
use benches::{Report, Target, range};
use codes_channel::Rng;
use codes_core::stream::{Event, Framed, Keep, Receiver};
use vt_family::{BitSlice, BitVec, Code, Symbols, Vt};

const WORDS: usize = 3000;

pub fn compare(report: &mut Report) -> Result<()> {
    let mut slower = Vec::new();
    for (n, every, slips) in [
        (64, usize::MAX, "no slip"),
        (64, 3, "a slip in every third"),
        (1024, 3, "a slip in every third"),
    ] {
        let (code, mut rng) = (Vt::new(n)?, Rng::new(1));
        let mut framed = Framed::new(code.clone(), Keep::Nothing);
        let (mut words, mut stream) = (Vec::new(), BitVec::new());
        for index in 1..=WORDS {
            let mut word = code.encode(&rng.word::<BitSlice>(code.message_len(), 2))?;
            match (index % every, rng.below(2), rng.position(n)) {
                (0, 0, place) => _ = word.remove(place),
                (0, _, place) => word.insert(place, rng.below(2) == 1),
                _ => {}
            }
            stream.extend(word.iter().chain(framed.marker()));
            words.push(word);
        }
        let mut message = BitSlice::zeros(code.message_len());
        let mut singly =
            || words.iter().filter(|word| code.decode_into(word, &mut message).is_ok()).count();
        let mut in_stream = || {
            let mut count = 0;
            let on_event =
                &mut |event: Event<'_>| count += usize::from(matches!(event, Event::Word { .. }));
            framed.feed(&stream, on_event);
            framed.end(on_event);
            count
        };
        ensure!([singly(), in_stream()] == [WORDS; 2], "a word is lost");
        let repeat = |&is_stream: &bool| {
            (0..50).map(|_| if is_stream { in_stream() } else { singly() }).sum::<usize>()
        };
        let [ours, single] =
            report.time_in_turn(21, [true, false], repeat).map(|time| time / (50 * WORDS) as f64);
        let case = format!("Stream of `Vt` words, n = {n}, {slips}");
        slower.push(ours / single);
        report.checks.speed(&case, ours, ("single words", single), Target::AtLeast(0.5));
    }
    report.paragraph(format!(
        "A stream of `Vt` words with markers takes {} times as long as single words, at n = 64 and \
         1024, with a slip in up to every third.",
        range(&slower)
    ));
    Ok(())
}

//! What the decoder tells of a run, and why it says that a file is lost.

use codes_channel::Rng;
use insdel_dna::{Cause, Decoder, Error, Loss, Qc, Read, Sequencer, decode, encode};

use crate::support::{PRIMERS, channel, dense, file, random_bases, reads, strands, tagged};

fn qc_of(reads: &[String]) -> Qc {
    let mut decoding = Decoder::new().with_qc(true).start();
    reads.iter().for_each(|read| _ = decoding.feed(&Read::new(read)).unwrap());
    decoding.end().unwrap().qc()
}

fn loss_of(reads: impl IntoIterator<Item = String>) -> Box<Loss> {
    match decode(reads) {
        Err(Error::Lost(loss)) => loss,
        other => panic!("{:?}", other.map(|(_, report)| report)),
    }
}

#[test]
fn the_margin_and_the_reads_of_each_strand_are_those_that_were_sent() {
    let pool = encode(&file(20_000, 1), &tagged(100, 0.8, 1)).unwrap();
    let (strands, plan) = (Vec::from_iter(pool.strands()), pool.plan());
    let sent =
        strands.iter().zip((0..10).cycle()).flat_map(|(strand, count)| vec![strand.clone(); count]);
    let even = channel(0.01, 1.0).with_even_coverage(true).with_dropout(0.0).unwrap();
    let qc = qc_of(&Vec::from_iter(even.reads(&Vec::from_iter(sent)).unwrap()));
    let file = &qc.files[0];
    let rows = (plan.data_strands() + plan.parity_strands()) as f64;
    assert!(
        file.is_whole
            && (file.margin - (1.0 - 0.1 * rows / plan.parity_strands() as f64)).abs() < 0.02,
        "{}",
        file.margin
    );
    for count in 0..10 {
        let strands = file.reads_of_strands[0].iter().filter(|&&reads| reads == count).count();
        assert!((strands as f64 / rows - 0.1).abs() < 0.005, "{strands} with {count} reads");
    }
}

#[test]
fn errors_are_counted_at_their_base_and_every_read_has_one_fate() {
    let options = dense(100, 1.0).with_primers(PRIMERS.0, PRIMERS.1).unwrap();
    let (strands, mut rng) = (strands(&file(5000, 2), &options), Rng::new(2));
    let spoil = |(strand, number): (&String, usize)| {
        let other = if strand.as_bytes()[60] == b'A' { "C" } else { "A" };
        if number.is_multiple_of(5) {
            format!("{}{other}{}", &strand[..60], &strand[61..])
        } else {
            strand.clone()
        }
    };
    let molecules = strands.iter().flat_map(|strand| [strand; 5]).zip(0..).map(spoil);
    let mut all = Vec::from_iter(molecules);
    let own = all.len() as u64;
    all.extend(["ACGTACGT".into(), "G".repeat(150), "G".repeat(151)]);
    all.extend([2000, 2000, 2000, 90, 90, 90, 90].map(|len| random_bases(len, &mut rng)));
    let Qc { reads, dropped, unmatched, files, .. } = qc_of(&all);
    assert_eq!((dropped.too_short, dropped.one_base, dropped.too_long, unmatched), (1, 2, 3, 4));
    assert_eq!((reads, files[0].reads), (own + 10, own));
    for (position, at) in files[0].positions.iter().zip(PRIMERS.0.len()..) {
        let expected = if at == 60 { position.reads / 5 } else { 0 };
        assert_eq!(
            (position.substitutions, position.deletions, position.insertions),
            (expected, 0, 0),
            "{at}"
        );
    }
    assert_eq!(files[0].positions.len(), 100);
}

#[test]
fn a_lost_file_has_its_qc_too() {
    let qc = qc_of(&reads(&strands(&file(5000, 3), &dense(100, 1.0)), 0.01, 0.8));
    let unread = qc.files[0].reads_of_strands[0].iter().filter(|&&reads| reads == 0).count();
    // Negative binomial coverage leaves 48% unread, and 5% drop out.
    let share = unread as f64 / qc.files[0].reads_of_strands[0].len() as f64;
    assert!(!qc.files[0].is_whole && (0.44..0.58).contains(&share), "{share}");
    assert_eq!(qc.files[0].reads + qc.unmatched, qc.reads);
}

#[test]
fn damaged_molecules_are_not_blamed_on_the_sequencing() {
    let strands = strands(&file(2000, 4), &tagged(100, 1.3, 1));
    let one_copy = Sequencer::new()
        .with_copies(1.0)
        .unwrap()
        .with_even_coverage(true)
        .with_dropout(0.0)
        .unwrap();
    let one_copy =
        one_copy.with_synthesis_error(0.03).unwrap().with_errors(0.0, 0.0, 0.002).unwrap();
    for coverage in [4.0, 12.0] {
        let loss =
            loss_of(one_copy.clone().with_coverage(coverage).unwrap().reads(&strands).unwrap());
        assert!(
            matches!(loss.cause(), Cause::DamagedMolecules { .. })
                && loss.more_sequencing().is_none(),
            "{loss}"
        );
    }
    let loss = loss_of(channel(0.01, 12.0).with_dropout(0.5).unwrap().reads(&strands).unwrap());
    assert_eq!((loss.cause(), loss.more_sequencing()), (Cause::Dropout, None));
}

#[test]
fn more_reads_of_broken_strands_are_advised_only_while_pieces_are_unread() {
    let file = file(10_000, 5);
    let strands = strands(&file, &tagged(140, 1.4, 1));
    let run = |copies: f64, coverage: f64| {
        let channel =
            channel(0.003, coverage).with_dropout(0.0).unwrap().with_breaks(0.023).unwrap();
        Vec::from_iter(channel.with_copies(copies).unwrap().reads(&strands).unwrap())
    };
    for coverage in [6.0, 12.0] {
        let loss = loss_of(run(30.0, coverage));
        let factor = loss
            .more_sequencing()
            .filter(|_| loss.cause() == Cause::Broken)
            .unwrap_or_else(|| panic!("{loss}"));
        assert!(
            coverage * factor < 100.0 && decode(run(30.0, coverage * factor)).unwrap().0 == file,
            "{loss}"
        );
    }
    let loss = loss_of(run(3.0, 40.0));
    assert_eq!((loss.cause(), loss.more_sequencing()), (Cause::Broken, None));
    assert!(decode(run(3.0, 200.0)).is_err());
    // Here hardly any piece is read twice, and there every one with many different errors.
    assert!(loss_of(run(10_000.0, 3.0)).more_sequencing().is_some());
    assert_eq!(loss_of(run(2.0, 100.0)).more_sequencing(), None);
}

#[test]
fn reads_of_no_pool_are_told_for_what_they_are() {
    let mut rng = Rng::new(6);
    let mut random =
        |count: usize, len: usize| Vec::from_iter((0..count).map(|_| random_bases(len, &mut rng)));
    let cases = [
        (random(300, 8), Cause::TooShort),
        (random(30, 3000), Cause::TooLong),
        (vec!["G".repeat(64); 300], Cause::OneBase),
        (reads(&random(24, 64), 0.01, 8.0), Cause::Foreign),
        (random(40, 64), Cause::Unrelated),
    ];
    for (reads, expected) in cases {
        let result = Decoder::new().with_length(64).unwrap().decode(reads);
        assert!(
            matches!(result, Err(Error::NoPool { cause, .. }) if cause == expected),
            "{expected:?}"
        );
    }
}

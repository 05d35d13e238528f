//! Reads that share errors: copies of a molecule, a cut end, a tail of one base.

use codes_channel::{Rng, with_random_edits};
use proptest::prelude::*;
use tree_code::Orientation::{Forward, Reverse};
use tree_code::*;

use crate::{USUAL, reads, seeded, sent, sequenced};

const G: u8 = 2;

fn reverse_complement(read: &[u8]) -> Vec<u8> {
    read.iter().rev().map(|&base| if base < 4 { 3 - base } else { base }).collect()
}

/// Whether `received` gives `message`. It must give no other.
fn gives(code: &TreeCode, received: &[Vec<u8>], rate: f64, message: &BitSlice) -> bool {
    let found = code.decode_reads(&reads(received), Rates::even(rate).ok());
    found.map(|found| assert_eq!(found.0, *message)).is_ok()
}

#[test]
fn many_reads_of_each_molecule_do_as_well_as_one() {
    let dna = |m| TreeCode::dna(150, m, USUAL).unwrap();
    let binary = TreeCode::new(256, 128, 2).unwrap();
    for (code, count, synthesis) in
        [(dna(150), 1, 0.03), (dna(225), 2, 0.03), (dna(250), 3, 0.04), (binary, 1, 0.015)]
    {
        let (q, mut rng, mut decoded) = (code.codeword_alphabet(), Rng::new(1), [0; 2]);
        for _ in 0..60 {
            let (message, word) = sent(&code, &mut rng);
            let molecules = sequenced(&word, q, count, synthesis, &mut rng);
            for (decoded, copies) in decoded.iter_mut().zip([1, 10]) {
                let read = |molecule: &Vec<u8>| sequenced(molecule, q, copies, 0.005, &mut rng);
                let received = Vec::from_iter(molecules.iter().flat_map(read));
                *decoded += usize::from(gives(&code, &received, synthesis + 0.005, &message));
            }
        }
        assert!(decoded[0] >= 55 && decoded[1] + 1 >= decoded[0], "{count}: {decoded:?}");
    }
}

#[test]
fn copies_are_found_behind_junk() {
    let (code, mut rng) = (TreeCode::dna(150, 150, USUAL).unwrap(), Rng::new(2));
    for _ in 0..10 {
        let (message, word) = sent(&code, &mut rng);
        let [left, right] = [(); 2].map(|()| rng.word::<[u8]>(20, 4));
        let molecule = [left, with_random_edits(&word[..], 4, 4, &mut rng), right].concat();
        assert!(gives(&code, &sequenced(&molecule, 4, 12, 0.005, &mut rng), 0.03, &message));
    }
}

#[test]
fn a_lost_end_is_refused_unless_it_held_no_bits() {
    // The last 5 bases of the first code carry no bits, and the last 13 of the second.
    for (n, m, lost, expected) in [(110, 198, 10, 0..=0), (150, 150, 8, 28..=30)] {
        let (code, mut rng) = (TreeCode::dna(n, m, USUAL).unwrap(), Rng::new(3));
        for tail in [&[][..], &[G; 40]] {
            let decodes = |_: &usize| {
                let (message, word) = sent(&code, &mut rng);
                let received = sequenced(&[&word[..n - lost], tail].concat(), 4, 5, 0.01, &mut rng);
                gives(&code, &received, 0.02, &message)
            };
            let count = (0..30).filter(decodes).count();
            assert!(expected.contains(&count), "{n}, {}: {count}", tail.len());
        }
    }
}

#[test]
fn copies_do_not_vouch_for_each_other() {
    // So dense a code often turns a damaged molecule into another codeword.
    let (code, mut rng) = (TreeCode::new(30, 54, 4).unwrap(), Rng::new(4));
    let (mut decoder, search) = (Decoder::new(), Search::new().with_max_width(16).unwrap());
    let (rates, mut wrong, mut predicted) = (Rates::even(0.01).unwrap(), 0.0, [0.0; 2]);
    for _ in 0..20_000 {
        let (message, word) = sent(&code, &mut rng);
        let molecule = sequenced(&word, 4, 1, 0.001, &mut rng).remove(0);
        let cluster = Cluster::new([Read::new(&molecule[..]); 3]);
        if let Ok(found) = decoder.decode_cluster(&code, None, &cluster, Forward, rates, search) {
            wrong += f64::from(u8::from(found.message != message));
            predicted[0] += 1.0 / (1.0 + found.independent_odds);
            predicted[1] += 1.0 / (1.0 + found.odds);
        }
    }
    assert!(2.0 * predicted[0] < wrong && wrong < predicted[1], "{wrong}, {predicted:?}");
}

#[test]
fn the_slack_bounds_the_odds() {
    let code = TreeCode::new(30, 54, 4).unwrap();
    let word = sent(&code, &mut Rng::new(5)).1;
    let (cluster, rates) = (Cluster::new([Read::new(&word[..]); 5]), Rates::even(0.01).unwrap());
    let decode = |slack| {
        let search = Search::new().with_odds(1e5)?.with_slack(slack)?;
        Decoder::new().decode_cluster(&code, None, &cluster, Forward, rates, search)
    };
    let needed = 1e5 / decode(1e5).unwrap().odds;
    assert!(decode(1.01 * needed).is_ok());
    assert!(matches!(decode(0.99 * needed), Err(Error::Uncorrectable(_))));
    assert!([0.5, f64::NAN].iter().all(|&slack| matches!(decode(slack), Err(Error::Parameter(_)))));
}

#[test]
fn reads_beyond_the_aligned_ones_show_further_molecules() {
    let (code, mut rng) = (TreeCode::dna(150, 250, USUAL).unwrap(), Rng::new(6));
    let (mut decoder, rates, mut decoded) = (Decoder::new(), Rates::even(0.05).unwrap(), [0; 2]);
    for _ in 0..20 {
        let molecules = sequenced(&sent(&code, &mut rng).1, 4, 4, 0.04, &mut rng);
        let read = |molecule: &Vec<u8>| sequenced(molecule, 4, 6, 0.005, &mut rng);
        let received = Vec::from_iter(molecules.iter().flat_map(read));
        for (decoded, count) in decoded.iter_mut().zip([6, 24]) {
            let cluster = Cluster::new(reads(&received[..count])).with_max_aligned(6);
            let found =
                decoder.decode_cluster(&code, None, &cluster, Forward, rates, Search::new());
            *decoded += usize::from(found.is_ok());
        }
    }
    assert!(decoded[0] <= 10 && decoded[1] >= 19, "{decoded:?}");
}

#[test]
fn paths_orientations_and_single_passes_give_the_same_bits() {
    let (code, mut rng) = (TreeCode::dna(100, 130, USUAL).unwrap(), Rng::new(7));
    let (rates, search) = (Rates::even(0.03).unwrap(), Search::new().with_max_width(256).unwrap());
    let (mut used, mut decoded) = (Decoder::new(), 0);
    for trial in 0..30 {
        let molecules = sequenced(&sent(&code, &mut rng).1, 4, 1 + trial % 3, 0.03, &mut rng);
        let read = |molecule: &Vec<u8>| vec![molecule.clone(); 1 + rng.position(8)];
        let received = Vec::from_iter(molecules.iter().flat_map(read));
        let cluster = Cluster::new(reads(&received));
        let mut pass = |pass| used.decode_cluster(&code, None, &cluster, Forward, rates, pass).ok();
        let expected = search.passes().find_map(&mut pass);
        let turned = Vec::from_iter(received.iter().map(|read| reverse_complement(read)));
        codes_cpu::for_each_path(|path| {
            let decode = |received, orientation| {
                let cluster = Cluster::new(reads(received));
                Decoder::new().decode_cluster(&code, None, &cluster, orientation, rates, search)
            };
            assert_eq!(decode(&received, Forward).ok(), expected, "{path:?}");
            // A vote may break its ties otherwise from the other end.
            let word = |found: Decoded| found.word;
            assert_eq!(decode(&turned, Reverse).ok().map(word), expected.clone().map(word));
        });
        decoded += usize::from(expected.is_some());
    }
    assert!(decoded >= 25, "{decoded}");
}

#[test]
fn the_longest_foreign_reads_end() {
    let (code, mut rng) = (TreeCode::new(16_384, 29_000, 4).unwrap(), Rng::new(8));
    let noise = Vec::from_iter((0..32).map(|_| rng.word::<[u8]>(100_000, 4)));
    let (cluster, rates) = (Cluster::new(reads(&noise)), Rates::even(0.05).unwrap());
    let found = Decoder::new().decode_cluster(&code, None, &cluster, Forward, rates, Search::new());
    assert!(matches!(found, Err(Error::Uncorrectable(_))));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_cluster_of_one_read_is_that_read(read in prop::collection::vec(0..5u8, 0..40), scores in prop::collection::vec(0..50u8, 40)) {
        let (code, mut decoder) = (TreeCode::dna(30, 30, USUAL).unwrap(), Decoder::new());
        let (rates, search) = (Rates::even(0.1).unwrap(), Search::new().with_odds(1e-3).unwrap());
        let scores = &scores[..read.len()];
        let turned = (reverse_complement(&read), Vec::from_iter(scores.iter().rev().copied()));
        let cluster = Cluster::new([Read::new(&turned.0[..]).with_quality(&turned.1).unwrap()]);
        prop_assert_eq!(
            decoder.decode_cluster(&code, None, &cluster, Reverse, rates, search),
            decoder.decode(&code, &[Read::new(&read[..]).with_quality(scores).unwrap()], rates, search)
        );
    }

    #[test]
    fn any_cluster_gives_a_codeword_or_a_refusal(
        n in 1..24usize, m in 1..24usize, rate in 0.0..1.0f64, odds in 0.0..2.0f64, aligned in 0..9usize,
        molecules in prop::collection::vec((prop::collection::vec(0..6u8, 0..24), 0..12usize, 1..6usize), 0..9),
    ) {
        let code = TreeCode::dna(n, m.min(n), Constraints::NONE.with_max_run(3));
        let code = code.unwrap_or_else(|_| TreeCode::new(n, m.min(n), 2).unwrap());
        let copies = |(start, tail, count): &(Vec<u8>, usize, usize)| vec![[&start[..], &vec![G; *tail]].concat(); *count];
        let received = Vec::from_iter(molecules.iter().flat_map(copies));
        let cluster = Cluster::new(reads(&received)).with_max_aligned(aligned);
        let search = Search::new().with_max_width(20).unwrap().with_odds(odds).unwrap();
        for orientation in [Forward, Reverse] {
            match Decoder::new().decode_cluster(&code, None, &cluster, orientation, Rates::even(rate).unwrap(), search) {
                Ok(found) => {
                    prop_assert!(found.odds >= odds / 64.0 && found.odds.is_finite());
                    prop_assert!(found.odds <= found.independent_odds * (1.0 + 1e-9));
                    prop_assert_eq!(code.decode(&found.word).is_ok_and(|it| it.0 != found.message), false);
                }
                Err(error) => prop_assert!(matches!(error, Error::Uncorrectable(_))),
            }
        }
    }
}

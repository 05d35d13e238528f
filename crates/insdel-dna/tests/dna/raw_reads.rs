//! Reads as sequencers write them.

use codes_channel::Rng;
use insdel_dna::{Decoder, Read, Sequencer, decode};

use crate::support::{
    ADAPTER, OTHER_PRIMERS, PRIMERS, channel, dense, file, random_bases, reads, reverse_complement,
    strands,
};

#[test]
fn the_report_matches_the_channel_on_any_number_of_threads() {
    let file = file(5000, 1);
    let strands = strands(&file, &dense(150, 1.1));
    let sequencer =
        channel(0.0, 8.0).with_errors(0.03, 0.01, 0.02).unwrap().with_dropout(0.1).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| decode(sequencer.reads(&strands).unwrap()).unwrap())
    });
    assert!(one == three && one.0 == file);
    let report = one.1;
    let rates = [report.deletion_rate(), report.insertion_rate(), report.substitution_rate()];
    assert!(
        rates
            .iter()
            .zip([0.03, 0.01, 0.02])
            .all(|(found, true_rate)| (found - true_rate).abs() < 0.004)
    );
    assert_eq!(report.strands(), strands.len());
    assert!((6.0..8.0).contains(&report.coverage()), "{report:?}");
    assert!((0.75..0.95).contains(&(report.strands_found() as f64 / strands.len() as f64)));
    assert!((0.1..0.7).contains(&report.margin()), "{report:?}");
}

#[test]
fn long_reads_with_adapters_junk_and_foreign_dna() {
    let (file, mut rng) = (file(3000, 2), Rng::new(2));
    let adapter = random_bases(28, &mut rng);
    let options =
        dense(113, 1.1).with_primers(&format!("{adapter}{}", PRIMERS.0), PRIMERS.1).unwrap();
    let mut all = reads(&strands(&file, &options), 0.06, 8.0);
    for read in &mut all {
        let [before, after] =
            [rng.position(30), rng.position(30)].map(|len| random_bases(len, &mut rng));
        let at = rng.position(read.len());
        read.replace_range(at..=at, "N");
        *read = format!("{before}{read}{after}\n").to_lowercase();
    }
    let genome = random_bases(3000, &mut rng);
    all.extend((0..600).map(|_| genome[rng.position(2800)..][..150].to_owned()));
    all.extend([String::new(), "G".repeat(150), "N".repeat(150), "ACGT".repeat(100_000)]);
    assert_eq!(decode(all).unwrap().0, file);
}

#[test]
fn short_strands_whose_reads_run_into_the_adapter() {
    for length in [60, 110, 140, 146] {
        let file = file(1500, 3);
        let reads = reads(&strands(&file, &dense(length, 0.8)), 0.01, 5.0);
        let reads =
            reads.iter().map(|read| format!("{read}{ADAPTER}{}", "G".repeat(40))[..150].to_owned());
        assert_eq!(decode(reads).unwrap().0, file, "{length}");
    }
}

#[test]
fn reads_of_several_times_the_strands_length() {
    let (file, mut rng) = (file(1500, 6), Rng::new(6));
    let (left, right) = OTHER_PRIMERS;
    for (length, is_dark) in [(60, true), (60, false), (110, true), (110, false)] {
        let options = dense(length, 0.8).with_primers(left, right).unwrap();
        let mut reads = reads(&strands(&file, &options), 0.01, 5.0);
        for read in &mut reads {
            let rest = if is_dark { "G".repeat(200) } else { random_bases(200, &mut rng) };
            *read = format!("{read}{ADAPTER}{rest}")[..300].to_owned();
        }
        for decoder in [Decoder::new(), Decoder::new().with_primers(left, right).unwrap()] {
            assert_eq!(decoder.decode(&reads).unwrap().0, file, "{length}, {is_dark}");
        }
    }
}

#[test]
fn primer_dimers_and_reads_that_start_after_a_primer() {
    let (file, (left, right)) = (file(2000, 7), OTHER_PRIMERS);
    let strands = strands(&file, &dense(100, 1.0).with_primers(left, right).unwrap());
    let dimers = vec![format!("{left}{right}"); strands.len() * 2 / 3];
    assert_eq!(decode(reads(&[strands.clone(), dimers].concat(), 0.01, 6.0)).unwrap().0, file);

    let reads = reads(&strands, 0.01, 6.0);
    let late = reads.iter().map(|read| format!("{}{}", &read[left.len()..], &ADAPTER[..30]));
    assert_eq!(Decoder::new().with_primers(left, right).unwrap().decode(late).unwrap().0, file);
}

#[test]
fn no_part_of_a_strand_with_many_noisy_reads_is_taken_for_a_primer() {
    // With so many deletions no vote shows the code, so every cluster is searched for primers.
    let channel = channel(0.0, 40.0).with_errors(0.06, 0.0, 0.07).unwrap().with_even_coverage(true);
    for seed in 0..4 {
        let file = file(4000, seed);
        let reads = channel
            .clone()
            .with_seed(seed)
            .reads(&strands(&file, &dense(150, 1.3)))
            .unwrap()
            .collect::<Vec<_>>();
        let (recovered, report) = decode(&reads).unwrap();
        assert!(
            recovered == file && report.reads_used() as usize > reads.len() * 7 / 10,
            "{report:?}"
        );
    }
}

#[test]
fn pcr_copies_do_not_outvote_other_molecules() {
    let file = file(2000, 4);
    let molecules = channel(0.05, 4.0).with_even_coverage(true);
    let mut reads: Vec<String> =
        molecules.reads(&strands(&file, &dense(150, 1.1))).unwrap().collect();
    for at in (0..reads.len()).step_by(3) {
        reads.extend(vec![reads[at].clone(); 15]);
    }
    assert_eq!(decode(reads).unwrap().0, file);
}

#[test]
fn mates_are_joined_in_every_arrangement() {
    let (file, mut rng) = (file(3000, 5), Rng::new(5));
    let strands = strands(&file, &dense(220, 1.1).with_primers(PRIMERS.0, PRIMERS.1).unwrap());
    // Each mate has errors of its own, and lost bases among them.
    let mut link = codes_channel::Channel::new(0.003, 0.0, 0.0).unwrap().link(5);
    let mut mate = |molecule: &str| {
        let mut read = link.transmit(&molecule.as_bytes()[..150], 256);
        read[rng.position(140)] = b'N';
        read
    };
    let molecules = reads(&strands, 0.01, 5.0);
    let pairs: Vec<_> =
        molecules.iter().map(|read| [mate(read), mate(&reverse_complement(read))]).collect();

    let in_turn = pairs.iter().flatten().map(Read::new).collect();
    let in_halves =
        (0..2).flat_map(|side| pairs.iter().map(move |pair| Read::new(&pair[side]))).collect();
    let named = |at: usize| {
        Read::new(&pairs[at / 2][at % 2]).with_name(format!("r{}/{} x", at / 2, at % 2 + 1))
    };
    let mut shuffled: Vec<Read> = (1..2 * pairs.len()).map(named).collect();
    shuffled.sort_by_cached_key(|_| rng.next_u64());
    for reads in [in_turn, in_halves, shuffled] {
        let (recovered, report) = decode(reads).unwrap();
        assert!(
            recovered == file && report.pairs_joined() as usize > pairs.len() * 9 / 10,
            "{report:?}"
        );
    }
}

#[test]
fn the_lowest_scores_mark_unread_bases_unless_they_are_placeholders() {
    assert_eq!(Read::new("ACGTACGT").with_quality("II#IIII$"), Read::new("ACNTACGT"));
    assert_eq!(Read::new("ACGTACGT").with_quality("!!!!!!!!"), Read::new("acgu acgt"));
}

#[test]
fn the_sequencer_has_the_stated_coverage() {
    let strands = vec!["AAAA"; 20_000];
    let reads: Vec<_> = channel(0.0, 5.0).reads(&strands).unwrap().collect();
    assert!(reads.len().abs_diff(95_000) < 1500);
    assert!(reads.iter().filter(|read| *read == "TTTT").count().abs_diff(reads.len() / 2) < 600);
    assert!(Sequencer::new().reads(&["ACGN"]).is_err());
}

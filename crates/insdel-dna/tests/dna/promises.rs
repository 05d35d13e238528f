//! What a plan promises of copies, read lengths and primers, held to reads of that kind.

use codes_channel::Channel;
use insdel_dna::progress::Progress;
use insdel_dna::{Options, Pool, decode, encode};
use proptest::prelude::*;

use crate::support::{
    OTHER_PRIMERS, PRIMERS, channel, dense, file, reads, reverse_complement, strands,
};

fn short() -> Options {
    Options::new().with_length(80).unwrap()
}

/// The file from the reads of the channel that `pool` states.
fn round_trip(pool: &Pool) -> Vec<u8> {
    let strands = Vec::from_iter(pool.strands());
    decode(pool.plan().channel().unwrap().reads(&strands).unwrap()).unwrap().0
}

#[test]
fn a_pool_for_one_copy_survives_what_the_usual_one_does_not() {
    let (file, usual) = (file(2000, 1), short().with_synthesis_error(0.02).unwrap());
    let pool = encode(&file, &usual.clone().with_copies(1.0).unwrap()).unwrap();
    assert_eq!(round_trip(&pool), file);
    let (plan, channel) = (pool.plan(), pool.plan().channel().unwrap());
    assert!(plan.parity_strands() as f64 > 0.44 * plan.strands() as f64);
    assert_eq!(plan.reads_needed(), Some(5 * plan.strands() as u64));
    assert!(decode(channel.reads(&strands(&file, &usual)).unwrap()).is_err());
}

#[test]
fn clean_copies_of_one_badly_made_molecule_show_their_code() {
    let (file, options) = (file(600, 1), short().with_error_rate(0.01).unwrap());
    let options = options.with_copies(1.0).unwrap().with_synthesis_error(0.11).unwrap();
    assert_eq!(round_trip(&encode(&file, &options.with_coverage(12.0).unwrap()).unwrap()), file);
}

#[test]
fn a_plan_bears_the_loss_of_six_strands_in_seven() {
    let file = file(1000, 2);
    for options in [short().with_dropout(0.85), short().with_copies(0.19)] {
        assert_eq!(round_trip(&encode(&file, &options.unwrap()).unwrap()), file);
    }
}

#[test]
fn a_file_that_is_too_large_for_its_loss_is_planned_at_the_size_that_is_advised() {
    let options = short().with_dropout(0.85).unwrap();
    for options in [options.clone(), options.with_tag(0).unwrap()] {
        let advice = options.plan(4_000_000, Progress::NONE).unwrap_err().to_string();
        let (_, rest) = advice.split_once("at most ").expect(&advice);
        let most = rest.split(' ').next().unwrap().parse().unwrap();
        assert!(most > 100_000 && options.plan(most, Progress::NONE).is_ok(), "{advice}");
    }
}

#[test]
fn single_reads_of_the_stated_length_suffice() {
    let file = file(2000, 3);
    for (left, right) in [("", ""), PRIMERS, (PRIMERS.0, "")] {
        let len = 80 + left.len() + right.len();
        let options = short().with_primers(left, right).unwrap().with_read_length(len).unwrap();
        let pool = encode(&file, &options).unwrap();
        let plan = pool.plan();
        assert_eq!((plan.oligo_len(), plan.read_len()), (len, len));
        assert_eq!(plan.has_primers(), !right.is_empty());
        assert!(plan.channel().unwrap().to_string().contains(&format!("up to {len} bases")));
        assert_eq!(round_trip(&pool), file);
    }
}

#[test]
fn a_plan_for_any_read_length_asks_for_one_that_cuts_hardly_a_read() {
    let pool = encode(&file(4000, 3), &short()).unwrap();
    let lens =
        Vec::from_iter(reads(&Vec::from_iter(pool.strands()), 0.03, 5.0).iter().map(String::len));
    let cut = |most: usize| lens.iter().filter(|&&len| len > most).count();
    assert!(cut(80) > lens.len() / 5 && cut(pool.plan().read_len()) < lens.len() / 200);
    assert!(pool.plan().read_len() < 90);
}

#[test]
fn pairs_that_follow_the_advice_on_short_reads_suffice() {
    let (file, options) =
        (file(3000, 4), Options::new().with_primers(PRIMERS.0, PRIMERS.1).unwrap());
    let with = |length: usize, read_length: usize| {
        options.clone().with_length(length).unwrap().with_read_length(read_length).unwrap()
    };
    let advice = with(150, 100).plan(0, Progress::NONE).unwrap_err().to_string();
    let after = |words: &str| -> usize {
        advice.split_once(words).unwrap().1.split(',').next().unwrap().parse().unwrap()
    };
    let (longer_reads, shorter_strands) = (after("at least "), after("up to "));
    for options in [with(150, longer_reads - 1), with(shorter_strands + 1, 100)] {
        assert!(options.plan(0, Progress::NONE).is_err());
    }
    for (length, read_length) in [(150, longer_reads), (shorter_strands, 100)] {
        let pool = encode(&file, &with(length, read_length)).unwrap();
        assert_eq!(pool.plan().mate_len(), read_length);
        let mut link = Channel::new(0.01, 0.01, 0.01).unwrap().link(4);
        let mut mate = |molecule: String| {
            let digit = |letter| "ACGT".find(letter).unwrap() as u8;
            let read = link.transmit(&Vec::from_iter(molecule.chars().map(digit))[..], 4);
            Vec::from_iter(read.iter().take(read_length).map(|&base| b"ACGT"[usize::from(base)]))
        };
        let molecules = reads(&Vec::from_iter(pool.strands()), 0.0, 5.0).into_iter();
        let pairs = molecules.flat_map(|it| [reverse_complement(&it), it].map(&mut mate));
        assert_eq!(decode(Vec::from_iter(pairs)).unwrap().0, file, "{length}");
    }
    let hopeless = with(150, 30).plan(0, Progress::NONE).unwrap_err().to_string();
    assert!(hopeless.contains("at least") && !hopeless.contains("up to"), "{hopeless}");
}

#[test]
fn primers_that_cannot_be_learnt_are_refused() {
    for repeat in ["A", "AC", "GAT", "ACGT", "AAAAAC"] {
        let primer = &repeat.repeat(20)[..20];
        for (left, right) in [(PRIMERS.0, primer), (primer, "")] {
            let error = Options::new().with_primers(left, right).unwrap_err().to_string();
            assert!(error.contains(&format!("{primer} is too repetitive")), "{error}");
        }
    }
    assert!(Options::new().with_primers("TTTTTTTT", "").is_err());
    assert!(Options::new().with_primers("", "AAAAAAAAAATGGATCTCGC").is_err());
    // A repeat that lies further out does no harm.
    let (file, tail) = (file(2000, 5), "A".repeat(20));
    let options =
        dense(100, 0.9).with_primers(PRIMERS.0, &format!("{}{tail}", OTHER_PRIMERS.1)).unwrap();
    assert_eq!(decode(reads(&strands(&file, &options), 0.02, 6.0)).unwrap().0, file);
}

#[test]
fn no_strand_of_a_large_pool_holds_the_inner_end_of_a_primer() {
    let ends = [&PRIMERS.0[10..], &PRIMERS.1[..10]];
    let sites = [ends.map(String::from), ends.map(reverse_complement)].concat();
    let has_site = |bases: &str| sites.iter().any(|site| bases.contains(site));
    let (file, options) = (file(300_000, 6), dense(150, 1.2));
    assert!(strands(&file, &options).iter().filter(|strand| has_site(strand)).count() > 2);
    let primed = strands(&file, &options.with_primers(PRIMERS.0, PRIMERS.1).unwrap());
    assert_eq!(primed.iter().find(|oligo| has_site(&oligo[11..179])), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8,
        max_shrink_iters: 8,
        rng_seed: proptest::test_runner::RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn runs_keep_their_limit_across_the_joints(
        byte in prop_oneof![Just(0), any::<u8>()],
        length in prop_oneof![Just(60), 60..=200usize],
        max_run in 2..=4usize,
        ends in ["A{1,5}|G{1,5}", "A{1,5}|C{1,5}"],
    ) {
        let left = format!("{}{}", PRIMERS.0, ends[0]);
        let right = format!("{}{}", ends[1], OTHER_PRIMERS.1);
        let (file, options) = (vec![byte; 1500], dense(length, 0.6).with_max_run(max_run)?);
        let strands = strands(&file, &options.with_primers(&left, &right)?);
        for strand in &strands {
            let mut start = 0;
            for run in strand.as_bytes().chunk_by(|a, b| a == b) {
                let is_in_primer = start + run.len() <= left.len() || start >= left.len() + length;
                prop_assert!(run.len() <= max_run || is_in_primer, "{}", strand);
                start += run.len();
            }
        }
        prop_assert_eq!(decode(channel(0.02, 6.0).reads(&strands)?)?.0, file);
    }
}

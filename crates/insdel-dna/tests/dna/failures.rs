//! Too few reads, foreign ones, and mixtures.

use codes_channel::Rng;
use insdel_dna::{Decoder, Error, Options, decode};

use crate::support::{OTHER_PRIMERS, PRIMERS, dense, file, random_bases, reads, strands};

fn pool_reads(seed: u64, options: Options, tag: u8, coverage: f64) -> Vec<String> {
    reads(&strands(&file(2000, seed), &options.with_tag(tag).unwrap()), 0.02, coverage)
}

#[test]
fn the_advised_sequencing_is_enough_and_not_far_too_much() {
    let file = file(5000, 1);
    let strands = strands(&file, &dense(100, 1.0));
    let Err(Error::Lost(loss)) = decode(reads(&strands, 0.01, 1.0)) else { panic!("not lost") };
    let factor = loss.more_sequencing().unwrap();
    assert!(loss.strands_needed() > 20 && loss.partial().is_none() && factor < 4.0, "{loss}");
    assert_eq!(decode(reads(&strands, 0.01, factor)).unwrap().0, file);
}

#[test]
fn a_part_has_its_bytes_in_place() {
    let file = file(3000, 2);
    let mut strands = strands(&file, &dense(100, 1.1));
    strands.drain(40..130);
    let result = Decoder::new().with_partial(true).decode(reads(&strands, 0.01, 30.0));
    let Err(Error::Lost(loss)) = result else { panic!("not lost") };
    assert_eq!(loss.more_sequencing(), None);
    let ((part, lost), mut expected) = (loss.partial().unwrap(), file);
    lost.iter().for_each(|range| expected[range.clone()].fill(0));
    assert!(part == expected && expected.iter().filter(|&&byte| byte != 0).count() > 500);
}

#[test]
fn reads_of_no_pool_are_refused() {
    let mut rng = Rng::new(3);
    let foreign: Vec<String> = (0..24).map(|_| random_bases(64, &mut rng)).collect();
    for reads in
        [reads(&foreign, 0.01, 8.0), vec![], vec!["ACGT".into()], vec![foreign[0].clone(); 500]]
    {
        let result = Decoder::new().with_length(64).unwrap().decode(reads);
        assert!(matches!(result, Err(Error::NoPool { .. })));
    }
}

#[test]
fn a_mixture_is_listed_and_each_pool_can_be_chosen() {
    let pools = [(100, 3, 6.0), (100, 7, 6.0), (80, 7, 9.0), (130, 12, 6.0)];
    let mixture: Vec<String> = (0..)
        .zip(pools)
        .flat_map(|(seed, (length, tag, coverage))| {
            pool_reads(seed, dense(length, 0.9), tag, coverage)
        })
        .collect();
    let error = decode(&mixture).unwrap_err();
    assert!(error.to_string().contains("two files share this tag"), "{error}");
    let Error::Mixture(list) = error else { panic!("{error}") };
    assert_eq!(list.len(), 4);
    for (place, pool) in list.iter().enumerate() {
        let seed = pools
            .iter()
            .position(|given| (given.0, given.1) == (pool.strand_len, pool.tag))
            .unwrap();
        let decoder = if pool.tag == 7 {
            Decoder::new().with_pick(place + 1)
        } else {
            Decoder::new().with_tag(pool.tag).unwrap()
        };
        assert_eq!(decoder.decode(&mixture).unwrap().0, file(2000, seed as u64));
    }
}

#[test]
fn a_rare_pool_is_found_by_its_tag() {
    let reads =
        [pool_reads(0, dense(64, 0.8), 1, 100.0), pool_reads(1, dense(72, 0.8), 2, 6.0)].concat();
    assert_eq!(Decoder::new().with_tag(2).unwrap().decode(&reads).unwrap().0, file(2000, 1));
    let absent =
        Decoder::new().with_tag(5).unwrap().with_length(64).unwrap().decode(&reads[..1000]);
    assert!(matches!(absent, Err(Error::OtherPools(list)) if list[0].tag == 1));
}

#[test]
fn two_files_with_one_tag_are_named_and_parted_by_their_primers() {
    // The second pair shares its left primer with the first.
    let pairs = [PRIMERS, (PRIMERS.0, OTHER_PRIMERS.1)];
    let primed = |(seed, (left, right))| {
        pool_reads(seed, dense(100, 0.9).with_primers(left, right).unwrap(), 4, 6.0)
    };
    let mixture: Vec<String> = (0..).zip(pairs).flat_map(primed).collect();
    assert!(matches!(decode(&mixture), Err(Error::SharedTag { tag: 4 })));
    for (seed, (left, right)) in (0..).zip(pairs) {
        let decoder = Decoder::new().with_primers(left, right).unwrap();
        assert_eq!(decoder.decode(&mixture).unwrap().0, file(2000, seed));
    }
    let absent = Decoder::new()
        .with_primers(OTHER_PRIMERS.0, "CATGCATTGACCAGTTAGCA")
        .unwrap()
        .decode(&mixture);
    assert!(matches!(absent, Err(Error::NoPrimers { .. })), "{absent:?}");
}

#[test]
fn a_file_that_shares_one_primer_is_not_taken_for_the_one_asked_for() {
    let primed = |seed, right, coverage| {
        pool_reads(seed, dense(100, 0.9).with_primers(PRIMERS.0, right).unwrap(), 4, coverage)
    };
    let (other, wanted) = (primed(1, PRIMERS.1, 150.0), primed(2, OTHER_PRIMERS.1, 5.0));
    let decoder = Decoder::new().with_primers(PRIMERS.0, OTHER_PRIMERS.1).unwrap();
    assert!(decoder.decode(&other[..2000]).is_err());
    assert_eq!(decoder.decode([other, wanted].concat()).unwrap().0, file(2000, 2));
}

#[test]
fn many_pools_with_primers_of_their_own_are_listed_and_chosen_by_tag() {
    let mut rng = Rng::new(4);
    let primed = |tag: u8| {
        let [left, right] = [(); 2].map(|()| random_bases(20, &mut rng));
        pool_reads(tag.into(), dense(100, 1.1).with_primers(&left, &right).unwrap(), tag, 6.0)
    };
    let mixture: Vec<String> = (0..10).flat_map(primed).collect();
    let error = decode(&mixture).unwrap_err();
    assert!(matches!(&error, Error::Mixture(list) if list.len() == 10), "{error}");
    assert_eq!(Decoder::new().with_tag(6).unwrap().decode(&mixture).unwrap().0, file(2000, 6));
}

#[test]
fn a_starved_run_of_which_only_the_pairs_decode_is_told_to_sequence_more() {
    let strands = strands(&file(30_000, 1), &dense(150, 1.5).with_tag(2).unwrap());
    let Err(Error::Lost(loss)) = decode(reads(&strands, 0.03, 0.6)) else { panic!("not lost") };
    assert!(loss.more_sequencing().is_some_and(|factor| factor > 5.0), "{loss}");
}

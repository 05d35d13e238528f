//! Many files in one tube, and reads that come slowly.

use std::collections::BTreeMap;

use codes_channel::Rng;
use insdel_dna::progress::Progress;
use insdel_dna::{Decoder, Encoder, Error, Options, Read, decode};

use crate::support::{all, dense, file, named, random_bases, reads, strands, tagged};

#[test]
fn files_of_all_sizes_and_both_versions_come_back_from_one_tube() {
    let (mut encoder, mut tube, mut expected) =
        (Encoder::new(&Options::new()), Vec::new(), BTreeMap::new());
    for number in 0..60 {
        let (name, len) = (format!("file {number}"), number * number * number / 50);
        let file = if number % 3 == 0 { vec![0; len] } else { file(len, number as u64) };
        tube.extend(encoder.encode(&name, &file, Progress::NONE).unwrap().strands());
        expected.insert(name, file);
    }
    // Under the tag 2 they have the very strand code of the others, and rows that are all alike.
    for (tag, density, byte) in [(2, 1.5, 0), (2, 1.2, 1), (7, 1.2, 2)] {
        let (file, options) = (vec![byte; 9000], tagged(150, density, tag));
        tube.extend(strands(&file, &options));
        expected.insert(format!("{:032x}", xxhash_rust::xxh3::xxh3_128(&file)), file);
    }
    for (files, losses) in [all(reads(&tube, 0.03, 12.0)), all(&tube)] {
        assert!(losses.is_empty(), "{losses:?}");
        assert_eq!(Vec::from_iter(files.keys()), Vec::from_iter(expected.keys()));
        assert!(files == expected);
    }
}

#[test]
fn several_files_are_listed_and_each_can_be_chosen() {
    let files = [
        ("large", file(30_000, 1)),
        ("tiny", file(300, 2)),
        ("", file(2000, 3)),
        ("tiny", file(400, 4)),
    ];
    let tube = reads(
        &files.each_ref().map(|(name, file)| named(name, file, &dense(100, 0.7))).concat(),
        0.02,
        6.0,
    );
    let Err(Error::Mixture(list)) = decode(&tube) else { panic!("no mixture") };
    assert!(list.len() == 4 && list.iter().all(|pool| pool.is_whole));
    for (pool, place) in list.iter().zip(1..) {
        let (name, file) =
            files.iter().find(|it| pool.file_len == Some(it.1.len() as u64)).unwrap();
        assert_eq!(pool.name.as_deref().unwrap_or_default(), *name);
        assert_eq!(Decoder::new().with_pick(place).decode(&tube).unwrap().0, *file);
        assert_eq!(
            Decoder::new().with_name(pool.hash.as_ref().unwrap()).decode(&tube).unwrap().0,
            *file
        );
    }
    let by_name = |name| Decoder::new().with_name(name).decode(&tube);
    assert_eq!(by_name("large").unwrap().0, files[0].1);
    assert!(matches!(
        (by_name("tiny"), by_name("none")),
        (Err(Error::Mixture(_)), Err(Error::OtherPools(_)))
    ));
}

#[test]
fn a_lost_file_is_listed_with_its_part_and_costs_no_other() {
    let [whole, half, trace] =
        [1, 2, 3].map(|seed| named(&format!("{seed}"), &file(5000, seed), &dense(100, 0.9)));
    let half: Vec<String> = half.iter().step_by(3).cloned().collect();
    let (files, losses) = all(reads(&[&whole[..], &half, &trace[100..106]].concat(), 0.02, 10.0));
    assert_eq!(Vec::from_iter(files), [("1".to_owned(), file(5000, 1))]);
    let [Error::Lost(half), Error::Lost(_)] = &losses[..] else { panic!("{losses:?}") };
    assert!((0.3..0.6).contains(&half.report().pool().part), "{half:?}");
    // A trace is no rival.
    let (found, report) =
        decode(reads(&[&whole[..], &trace[100..106]].concat(), 0.02, 10.0)).unwrap();
    assert!(found == file(5000, 1) && report.other_pools().len() == 1);
}

#[test]
fn two_encodings_of_one_file_are_one_file() {
    let file = file(3000, 1);
    let tube = [dense(100, 0.9), dense(100, 0.85), dense(150, 1.0)]
        .map(|options| named("a", &file, &options));
    assert_eq!(decode(reads(&tube.concat(), 0.02, 6.0)).unwrap().0, file);
}

#[test]
fn polls_show_each_file_grow_and_change_no_result() {
    let tube = [1, 2].map(|seed| named(&format!("{seed}"), &file(4000, seed), &dense(100, 0.9)));
    let reads = reads(&tube.concat(), 0.02, 9.0);
    let [mut polled, mut plain] = [(); 2].map(|()| Decoder::new().with_all(true).start());
    let (mut parts, mut files) = (Vec::new(), Vec::new());
    for chunk in reads.chunks(reads.len() / 8) {
        for read in chunk.iter().map(Read::new) {
            assert!(!polled.feed(&read).unwrap() && !plain.feed(&read).unwrap());
        }
        parts.push(polled.poll().unwrap().list().iter().map(|pool| pool.part).sum::<f64>());
        let keep = |file, _| {
            files.push((file, parts.len()));
            Ok::<_, ()>(())
        };
        polled.take_files(keep).unwrap();
    }
    assert!(parts[0] > 0.3 && parts[0] < parts[1] && parts[7] == 2.0, "{parts:?}");
    assert!(files.len() == 2 && files[1].1 < 7 && !polled.is_done());
    assert_eq!(polled.end().unwrap().list(), plain.end().unwrap().list());
    assert!(polled.losses().unwrap().is_empty());
}

#[test]
fn a_small_file_shows_among_much_foreign_dna() {
    let mut rng = Rng::new(5);
    let foreign = (0..600).map(|_| random_bases(100, &mut rng));
    let small = named("small", &file(200, 2), &dense(100, 0.3));
    let tube = [Vec::from_iter(foreign), named("large", &file(20_000, 1), &dense(100, 1.1)), small]
        .concat();
    assert_eq!(Vec::from_iter(all(reads(&tube, 0.02, 8.0)).0.into_keys()), ["large", "small"]);
}

fn labels(reads: &[String]) -> Vec<String> {
    let (files, losses) = all(reads);
    assert!(losses.is_empty(), "{losses:?}");
    files.into_keys().collect()
}

#[test]
fn files_with_primers_of_their_own_show_however_rare_they_are() {
    let (mut rng, left) = (Rng::new(6), random_bases(20, &mut Rng::new(7)));
    let mut primed = |number: u64| {
        // The second shares one primer with the large file.
        let left = if number < 2 { left.clone() } else { random_bases(20, &mut rng) };
        let options = dense(100, 0.6).with_primers(&left, &random_bases(20, &mut rng)).unwrap();
        named(
            &format!("{number:02}"),
            &file(if number == 0 { 20_000 } else { 400 }, number),
            &options,
        )
    };
    let tube = Vec::from_iter((0..40).flat_map(&mut primed));
    assert_eq!(
        labels(&reads(&tube, 0.02, 6.0)),
        Vec::from_iter((0..40).map(|it| format!("{it:02}")))
    );
}

#[test]
fn a_tiny_file_shows_at_one_read_a_strand_and_a_noisy_one_beside_a_clean_one() {
    let mut encoder =
        Encoder::new(&Options::new().with_length(100).unwrap().with_coverage(1.0).unwrap());
    let mut strands = |name, len| {
        Vec::from_iter(encoder.encode(name, &file(len, 1), Progress::NONE).unwrap().strands())
    };
    assert_eq!(
        labels(&reads(&[strands("large", 10_000), strands("tiny", 3)].concat(), 0.03, 1.0)),
        ["large", "tiny"]
    );

    let [clean, noisy] = [("clean", 20_000, 1.1), ("noisy", 1000, 0.6)]
        .map(|(name, len, it)| named(name, &file(len, 1), &dense(150, it)));
    assert_eq!(
        labels(&[reads(&clean, 0.02, 6.0), reads(&noisy, 0.14, 12.0)].concat()),
        ["clean", "noisy"]
    );
}

#[test]
fn a_name_that_was_not_read_is_not_denied() {
    let strands = named("a", &file(5000, 1), &dense(100, 0.9));
    let result = Decoder::new().with_name("a").decode(&strands[..200]);
    let Err(Error::NameUnread(list)) = result else { panic!("{result:?}") };
    let result = Decoder::new().with_name(&list[0].label()).decode(&strands[..200]);
    assert!(matches!(result, Err(Error::Lost(_))), "{result:?}");
}

//! Runs as labs have them: index reads, barcodes, joined strands, and much else in the tube.

use codes_channel::{Channel, Rng};
use insdel_dna::{Decoder, Options, Read, decode};

use crate::support::{
    ADAPTER, OTHER_PRIMERS, PRIMERS, channel, dense, file, named, random_bases, reads,
    reverse_complement, strands, tagged,
};

fn primed(length: usize, (left, right): (&str, &str)) -> Options {
    dense(length, 1.0).with_primers(left, right).unwrap()
}

/// Reads of each of `molecules` from either end.
fn once(molecules: &[String], error_rate: f64, seed: u64) -> Vec<String> {
    let channel = channel(error_rate, 1.0).with_even_coverage(true).with_dropout(0.0).unwrap();
    channel.with_seed(seed).reads(molecules).unwrap().collect()
}

#[test]
fn index_reads_beside_the_mates() {
    let (file, mut rng) = (file(2000, 1), Rng::new(1));
    let molecules = reads(&strands(&file, &primed(200, PRIMERS)), 0.01, 5.0);
    for has_names in [true, false] {
        let mut all = Vec::new();
        for (number, molecule) in molecules.iter().enumerate() {
            let [first, second] =
                [molecule.clone(), reverse_complement(molecule)].map(|it| it[..150].into());
            let four: [String; 4] = [first, random_bases(8, &mut rng), "ACGTTGCA".into(), second];
            let name = if has_names { format!("r{number} 1:N:0") } else { String::new() };
            all.extend(four.map(|read| Read::new(read).with_name(&name)));
        }
        let (recovered, report) = decode(all).unwrap();
        assert!(recovered == file && report.pairs_joined() as usize > molecules.len() * 9 / 10);
        assert_eq!(report.dropped().too_short as usize, 2 * molecules.len());
    }
}

#[test]
fn a_run_of_which_most_is_short_or_long() {
    let (file, mut rng) = (file(2000, 2), Rng::new(2));
    let own = reads(&strands(&file, &primed(150, PRIMERS)), 0.02, 5.0);
    for lens in [0..30, 30..60, 1100..3000] {
        let foreign = |_| random_bases(lens.start + rng.position(lens.len()), &mut rng);
        let mut all = [Vec::from_iter((0..4 * own.len()).map(foreign)), own.clone()].concat();
        all.sort_by_cached_key(|_| rng.next_u64());
        let (recovered, report) = decode(&all).unwrap();
        assert!(recovered == file, "{lens:?}");
        assert!(lens.start < 1000 || report.dropped().too_long as usize == 4 * own.len());
    }
}

#[test]
fn short_strands_before_an_adapter_and_noise() {
    let (file, mut rng) = (file(1500, 3), Rng::new(3));
    let mut reads = reads(&strands(&file, &dense(60, 0.8)), 0.01, 5.0);
    reads.iter_mut().for_each(|it| {
        *it = format!("{it}{}{}", &ADAPTER[..13], random_bases(90, &mut rng))[..150].into()
    });
    for decoder in [Decoder::new(), Decoder::new().with_primers("", &ADAPTER[..13]).unwrap()] {
        assert!(decoder.decode(&reads).unwrap().0 == file);
    }
}

#[test]
fn a_barcode_at_both_ends_makes_no_mates() {
    let file = file(1500, 4);
    let molecules = reads(&strands(&file, &primed(100, OTHER_PRIMERS)), 0.0, 6.0);
    for seed in 0..8 {
        let mut rng = Rng::new(seed);
        let barcode = random_bases(40, &mut rng);
        let mut junk = || random_bases(rng.position(25), &mut rng);
        let wrap = |it: &String| {
            format!("{}{barcode}{it}{}{}", junk(), reverse_complement(&barcode), junk())
        };
        let reads = once(&Vec::from_iter(molecules.iter().map(wrap)), 0.02, seed);
        let named = reads
            .iter()
            .zip(0..)
            .map(|(read, number)| Read::new(read).with_name(format!("r{number}")));
        let (recovered, report) = decode(named).unwrap();
        assert!(recovered == file && report.pairs_joined() == 0, "{seed}");
        assert!(report.reads_used() as usize > reads.len() * 9 / 10, "{seed}: {report:?}");
    }
}

#[test]
fn twelve_barcodes_with_long_primers_or_with_none() {
    let (file, mut rng) = (file(3000, 5), Rng::new(5));
    let [left, right, adapter] = [34, 34, 28].map(|len| random_bases(len, &mut rng));
    let barcodes = [(); 12].map(|()| random_bases(24, &mut rng));
    for options in [primed(140, (&left, &right)), dense(140, 1.0)] {
        let wrap = |molecule: &String| {
            let outer = format!(
                "{}{adapter}{}",
                random_bases(rng.position(20), &mut rng),
                barcodes[rng.position(12)]
            );
            format!("{outer}{molecule}{}", reverse_complement(&outer))
        };
        let molecules = Vec::from_iter(reads(&strands(&file, &options), 0.0, 8.0).iter().map(wrap));
        assert!(decode(once(&molecules, 0.04, 5)).unwrap().0 == file);
    }
}

#[test]
fn strands_that_are_joined_into_long_reads() {
    let file = file(5000, 6);
    let strands = strands(&file, &primed(150, PRIMERS));
    let either_way = reads(&strands, 0.0, 6.0);
    let turn =
        |it: &String| if it.starts_with(PRIMERS.0) { it.clone() } else { reverse_complement(it) };
    let one_way = Vec::from_iter(either_way.iter().map(turn));
    for (molecules, count) in [(&one_way, 6), (&either_way, 6), (&either_way, 600)] {
        let joined = Vec::from_iter(molecules.chunks(count).map(<[_]>::concat));
        let (recovered, report) = decode(once(&joined, 0.04, 6)).unwrap();
        assert!(
            recovered == file && report.reads_used() as usize > molecules.len() * 8 / 10,
            "{count}: {report:?}"
        );
    }
}

#[test]
fn one_strand_or_a_small_genome_as_most_of_the_reads() {
    let (file, mut rng) = (file(3000, 7), Rng::new(7));
    let genome = random_bases(5386, &mut rng);
    for (options, error_rate) in
        [(dense(150, 1.0), 0.01), (primed(110, PRIMERS), 0.01), (primed(110, PRIMERS), 0.08)]
    {
        let strands = strands(&file, &options);
        let own = reads(&strands, 0.0, 8.0);
        let spike = Vec::from_iter(
            (0..9 * own.len()).map(|_| genome[rng.position(5236)..][..150].to_owned()),
        );
        for most in [vec![strands[3].clone(); 9 * own.len()], spike] {
            let reads = once(&[most, own.clone()].concat(), error_rate, 7);
            assert!(decode(reads).unwrap().0 == file, "{error_rate}");
        }
    }
}

#[test]
fn a_primer_of_one_base() {
    let file = file(2000, 8);
    let wrap = |strand: &String| format!("{}{strand}{}", PRIMERS.0, "A".repeat(20));
    let strands = Vec::from_iter(strands(&file, &dense(150, 1.0)).iter().map(wrap));
    for error_rate in [0.0, 0.03] {
        assert!(decode(reads(&strands, error_rate, 5.0)).unwrap().0 == file, "{error_rate}");
    }
}

#[test]
fn a_small_share_of_another_pool_is_told() {
    let main = reads(&named("main", &file(20_000, 9), &dense(150, 1.0)), 0.03, 8.0);
    let others = [dense(150, 1.0), dense(150, 0.7), tagged(120, 1.0, 5), primed(130, PRIMERS)];
    for (options, (len, percent)) in
        others.iter().flat_map(|it| [(600, 3), (4500, 19), (20_000, 19)].map(|case| (it, case)))
    {
        let mut other = reads(&strands(&file(len, 10), options), 0.03, 30.0);
        other.truncate(main.len() * percent / (100 - percent));
        let mut all = [main.clone(), other].concat();
        let mut rng = Rng::new(9);
        all.sort_by_cached_key(|_| rng.next_u64());
        let count = match decode(&all) {
            Ok((_, report)) => 1 + report.other_pools().len(),
            Err(insdel_dna::Error::Mixture(list)) => list.len(),
            Err(error) => panic!("{error}"),
        };
        assert_eq!(count, 2, "{percent}% of {len} bytes");
    }
}

#[test]
fn mates_with_dotted_names_in_files_that_are_not_in_step() {
    let file = file(3000, 11);
    let molecules = reads(&strands(&file, &primed(220, PRIMERS)), 0.01, 5.0);
    let mut link = Channel::new(0.0, 0.0, 0.002).unwrap().link(11);
    let mut mate = |number: usize, side: usize| {
        let read =
            [molecules[number].clone(), reverse_complement(&molecules[number])][side].clone();
        Read::new(link.transmit(&read.as_bytes()[..150], 256)).with_name(format!(
            "S.{}.{}",
            number + 1,
            side + 1
        ))
    };
    // Four files give a record each in turn: R1 of two lanes, and then their R2.
    let half = molecules.len() / 2;
    let all = (0..half).flat_map(|at| [(at, 0), (half + at, 0), (at, 1), (half + at, 1)]);
    let (recovered, report) = decode(all.map(|(number, side)| mate(number, side))).unwrap();
    assert!(recovered == file && report.pairs_joined() as usize > molecules.len() * 9 / 10);
}

#[test]
fn the_densest_code_is_found_in_noisy_reads() {
    let file = file(19_000, 12);
    let options = tagged(76, 1.62, 1).with_max_run(0).unwrap().with_gc_window(0).unwrap();
    let channel = channel(0.12, 30.0).with_even_coverage(true).with_dropout(0.0).unwrap();
    assert!(decode(channel.reads(&strands(&file, &options)).unwrap()).unwrap().0 == file);
}

#[test]
fn one_very_noisy_read_of_each_strand() {
    let file = file(2000, 13);
    for (error_rate, density, dropout) in [(0.1, 0.6, 0.1), (0.2, 0.3, 0.25)] {
        let strands = strands(&file, &tagged(150, density, 7).with_dropout(dropout).unwrap());
        assert!(decode(once(&strands, error_rate, 13)).unwrap().0 == file, "{error_rate}");
    }
}

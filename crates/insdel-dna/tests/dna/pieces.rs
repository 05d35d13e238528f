//! Reads that hold only a part of their strand.

use codes_channel::{Channel, Rng};
use insdel_dna::{Cause, Decoder, Error, Options, Read, decode};

use crate::support::{
    ADAPTER, PRIMERS, all, channel, dense, file, named, random_bases, reads, reverse_complement,
    strands, tagged,
};

fn with_primers(options: Options) -> Options {
    options.with_primers(PRIMERS.0, PRIMERS.1).unwrap()
}

fn without_rules(options: Options) -> Options {
    options.with_max_run(0).unwrap().with_gc_window(0).unwrap()
}

/// Pairs of reads of `len` bases, which run on into the adapter.
fn pairs(molecules: &[String], len: usize) -> Vec<Read> {
    let (mut rng, mut link) = (Rng::new(1), Channel::new(0.0, 0.0, 0.002).unwrap().link(1));
    let mut mate = |molecule: String, name: String| {
        let read = format!("{molecule}{}{}", &ADAPTER[..13], random_bases(len, &mut rng));
        let digits =
            Vec::from_iter(read[..len].chars().map(|base| "ACGT".find(base).unwrap() as u8));
        let letters =
            link.transmit(digits.as_slice(), 4).into_iter().map(|base| b"ACGT"[usize::from(base)]);
        Read::new(Vec::from_iter(letters)).with_name(name)
    };
    let pair = |(it, number): (&String, u32)| {
        [
            mate(it.clone(), format!("r{number}/1")),
            mate(reverse_complement(it), format!("r{number}/2")),
        ]
    };
    molecules.iter().zip(0..).flat_map(pair).collect()
}

/// The single strands of so many `copies` after one base in 43 has broken. Long pieces are read more often,
/// and each has gained a tail of C and T.
fn decayed(strands: &[String], copies: f64, seed: u64) -> Vec<String> {
    let channel = channel(0.0, 2.0 * copies).with_errors(0.0007, 0.0, 0.003).unwrap();
    let (mut rng, mut pieces) = (Rng::new(seed), Vec::new());
    for molecule in channel.with_dropout(0.0).unwrap().with_seed(seed).reads(strands).unwrap() {
        let broken: String =
            molecule.chars().map(|base| if rng.below(43) == 0 { ' ' } else { base }).collect();
        for piece in broken.split(' ') {
            let tail: String = (0..6 + rng.below(3)).map(|_| ['C', 'T'][rng.position(2)]).collect();
            pieces.extend((20 + rng.position(80) <= piece.len()).then(|| format!("{piece}{tail}")));
        }
    }
    pieces.sort_by_cached_key(|_| rng.next_u64());
    pieces
}

#[test]
fn single_reads_from_both_ends_that_are_shorter_than_the_strand() {
    let file = file(3000, 1);
    let strands = strands(&file, &with_primers(Options::new()));
    for (error_rate, len, coverage) in [(0.003, 150, 10.0), (0.03, 150, 10.0), (0.003, 110, 10.0)] {
        let reads = reads(&strands, error_rate, coverage);
        assert!(
            decode(reads.iter().map(|read| &read[..len])).unwrap().0 == file,
            "{error_rate}, {len}"
        );
    }
}

#[test]
fn single_reads_from_one_end_are_told_to_be_too_short() {
    let strands = strands(&file(3000, 2), &with_primers(dense(150, 1.1)));
    let reads = reads(&strands, 0.003, 20.0);
    let forward = reads.iter().filter(|read| read.starts_with(&PRIMERS.0[..8]));
    let error = decode(forward.map(|read| &read[..130])).unwrap_err();
    let Error::Lost(loss) = error else { panic!("{error}") };
    assert_eq!(loss.more_sequencing(), None);
    assert!(
        matches!(loss.cause(), Cause::ShortReads { covered: 109..=111, strand_len: 150 }),
        "{loss}"
    );
}

#[test]
fn mates_that_barely_overlap_or_leave_a_gap() {
    let file = file(3000, 3);
    for options in [dense(150, 1.1), tagged(150, 1.1, 3)] {
        let molecules = reads(&strands(&file, &with_primers(options)), 0.002, 10.0);
        for len in [97, 95, 92] {
            assert!(decode(pairs(&molecules, len)).unwrap().0 == file, "{len}");
        }
    }
}

#[test]
fn decayed_strands_of_every_kind_of_pool() {
    let file = file(10_000, 4);
    let kinds = [
        without_rules(tagged(142, 1.55, 4)),
        tagged(150, 1.4, 4),
        dense(150, 1.2),
        with_primers(dense(110, 1.1)),
    ];
    for options in kinds {
        let pieces = decayed(&strands(&file, &options), 12.0, 4);
        let reads = pairs(&pieces, 150);
        assert!(decode(reads.clone()).unwrap().0 == file, "pairs, {options:?}");
        assert!(decode(reads.into_iter().step_by(2)).unwrap().0 == file, "single, {options:?}");
    }
}

#[test]
fn the_starts_of_strands_make_up_for_those_that_no_contig_spans() {
    let file = file(20_000, 5);
    for options in [tagged(142, 1.6, 5), dense(142, 1.42)] {
        let strands = strands(&file, &without_rules(options));
        let reads = pairs(&decayed(&strands, 7.5, 5), 150);
        assert!(Decoder::new().with_qc(true).decode(reads.clone()).unwrap().0 == file);
        let (recovered, report) = decode(reads).unwrap();
        let rows_needed = file.len() / if report.pool().version == 1 { 32 } else { 28 };
        assert!(recovered == file && report.strands_found() < rows_needed, "{report:?}");
    }
}

#[test]
fn decayed_strands_beside_a_spike_in_that_has_no_tails() {
    let (file, mut rng) = (file(3000, 9), Rng::new(9));
    let (pieces, genome) =
        (decayed(&strands(&file, &dense(150, 1.2)), 12.0, 9), random_bases(5400, &mut rng));
    for times in [0.4, 9.0] {
        let spike = (0..(times * pieces.len() as f64) as usize)
            .map(|_| genome[rng.position(5250)..][..40 + rng.position(110)].to_owned());
        let mut reads = Vec::from_iter(spike.chain(pieces.clone()));
        reads.sort_by_cached_key(|_| rng.next_u64());
        assert!(decode(pairs(&reads, 150)).unwrap().0 == file, "pairs, {times}");
        assert!(decode(reads).unwrap().0 == file, "{times}");
    }
}

#[test]
fn a_decayed_tube_with_foreign_dna_is_the_same_on_any_number_of_threads() {
    let (files, mut rng) = ([file(4000, 6), file(2000, 7), file(3000, 8)], Rng::new(6));
    let options = [dense(150, 1.0), dense(150, 1.0), dense(120, 0.9)];
    let mut strands =
        Vec::from_iter((0..3).flat_map(|at| named(&at.to_string(), &files[at], &options[at])));
    let genome = random_bases(20_000, &mut rng);
    strands.extend((0..600).map(|_| genome[rng.position(19_800)..][..200].to_owned()));
    let reads = pairs(&decayed(&strands, 14.0, 6), 150);
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (found, losses) = pool.install(|| all(reads.clone()));
        assert!(found.into_values().eq(files.clone()) && losses.is_empty(), "{losses:?}");
    }
}

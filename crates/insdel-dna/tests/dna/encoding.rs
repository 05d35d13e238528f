//! Constraints, densities and limits.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

use codes_textbook::observer::assert_cancels;
use insdel_dna::progress::Progress;
use insdel_dna::{Decoder, Encoder, Error, Options, decode, encode};
use proptest::prelude::*;

use crate::support::{channel, dense, file, named, reverse_complement, strands, tagged};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8,
        rng_seed: proptest::test_runner::RngSeed::Fixed(18),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_content_meets_the_constraints_and_comes_back(
        period in proptest::collection::vec(prop_oneof![Just(0), Just(255), any::<u8>()], 1..4),
        length in 60..=300usize,
        max_run in 2..=4usize,
        window in prop_oneof![Just(20), Just(50), Just(0)],
    ) {
        let file = period.repeat(1500 / period.len());
        let mut options = dense(length, 0.6).with_max_run(max_run).unwrap();
        if window > 0 {
            options = options.with_gc_window(window).unwrap();
        }
        let pool = encode(&file, &options).unwrap();
        prop_assert!(pool.plan().density() >= 0.6);
        let window = if window == 0 { length } else { window };
        for strand in pool.strands().map(String::into_bytes) {
            prop_assert_eq!(strand.len(), length);
            prop_assert!(strand.chunk_by(|a, b| a == b).all(|run| run.len() <= max_run));
            for bases in strand.windows(window) {
                let gc = bases.iter().filter(|base| b"GC".contains(base)).count();
                prop_assert!(5 * gc.max(window - gc) <= 3 * window);
            }
        }
        let strands: Vec<String> = pool.strands().collect();
        prop_assert_eq!(decode(channel(0.02, 6.0).reads(&strands).unwrap()).unwrap().0, file);
    }
}

#[test]
fn motifs_form_neither_within_a_strand_nor_across_a_joint() {
    // Each primer lacks one base of a site, and the left one holds a whole site too.
    let (left, right, motifs) = ("GAATTCACGTACGGAATT", "AGACCTTGACGTCAGTCA", ["GAATTC", "GGTCTC"]);
    let options = dense(100, 1.0).with_primers(left, right).unwrap();
    let avoiding = motifs.into_iter().try_fold(options.clone(), Options::with_avoided).unwrap();
    let has_motif = |strand: &&String| {
        motifs.iter().any(|motif| {
            strand[1..].contains(motif) || strand[1..].contains(&reverse_complement(motif))
        })
    };
    let file = file(4000, 3);
    assert!(strands(&file, &options).iter().filter(has_motif).count() > 100);
    let strands = strands(&file, &avoiding);
    assert!(strands.iter().all(|strand| strand.starts_with(left) && strand.ends_with(right)));
    assert_eq!(strands.iter().find(has_motif), None);
    assert_eq!(decode(channel(0.03, 6.0).reads(&strands).unwrap()).unwrap().0, file);
}

#[test]
fn impossible_pools_are_refused_with_the_cause() {
    let cases = [
        (
            19_000,
            dense(150, 1.9),
            "reaches at most 1.57 bits a base; ask for less, or state a channel instead",
        ),
        (19_000, dense(150, 1.7), "a pool with a tag can do it"),
        (19_000, tagged(150, 1.9, 0), "reaches at most 1.7"),
        (19_000, tagged(150, 1.5, 0).with_dropout(0.2).unwrap(), "this dropout"),
        (0, dense(150, 1.0), "at most 0 bits"),
        (
            19_000,
            dense(150, 1.0).with_avoided("ACG").unwrap().with_avoided("GT").unwrap(),
            "motifs",
        ),
        (19_000, Options::new().with_dropout(0.9).unwrap(), "under 86% of the strands, at any"),
        (19_000, Options::new().with_copies(0.02).unwrap(), "plan for more copies"),
        (19_000, dense(150, 1.0).with_read_length(75).unwrap(), "span an oligo of 150 bases"),
        (19_000, Options::new().with_coverage(0.1).unwrap(), "over 80%"),
        (1 << 30, Options::new().with_tag(0).unwrap(), "2^24 strands"),
        (1 << 31, Options::new().with_length(60).unwrap(), "4,096 blocks"),
        (1 << 32, Options::new(), "file size"),
    ];
    for (len, options, cause) in cases {
        let error = options.plan(len, Progress::NONE).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(dense(150, 1.2).plan(4_000_000_000, Progress::NONE).is_ok());
    assert!(Options::new().with_coverage(f64::NAN).is_err());
    assert!(Options::new().with_primers("ACGTACGN", "").is_err());
    assert!(Options::new().with_primers("CAGG", "").is_err());
}

#[test]
fn an_observer_cancels_at_each_stage() {
    let (file, options) = (file(1000, 4), dense(100, 0.8));
    let strands = strands(&file, &options);
    let is_cancelled = |progress: Progress| {
        let result = Encoder::new(&options)
            .encode("", &file, progress)
            .and_then(|_| Decoder::new().with_progress(progress).decode(&strands));
        matches!(result, Err(Error::Cancelled))
    };
    assert_cancels(|observer| is_cancelled(Progress::new(observer)));
    for stop in ["planning", "encoding", "reading", "clustering", "searching", "decoding"] {
        let observer = |stage, _| {
            if stage == stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        assert!(is_cancelled(Progress::new(&observer)), "{stop}");
    }
}

#[test]
fn a_dropout_beside_a_density_gets_its_parity_and_the_strands_the_rest() {
    let plan = |dropout| {
        tagged(150, 1.0, 0).with_dropout(dropout).unwrap().plan(19_000, Progress::NONE).unwrap()
    };
    let plans = [0.0, 0.1, 0.25, 0.43].map(|dropout| (dropout, plan(dropout)));
    for (dropout, plan) in &plans {
        assert!(
            plan.density() >= 1.0
                && plan.parity_strands() as f64 >= dropout * plan.strands() as f64
        );
    }
    assert!(plans.is_sorted_by(|a, b| a.1.data_strands() > b.1.data_strands()));
}

#[test]
fn files_of_one_order_are_written_as_if_alone_but_never_share_an_id() {
    let options = Options::new().with_length(60).unwrap();
    let mut encoder = Encoder::new(&options);
    let mut next = |file: &[u8]| encoder.encode("a", file, Progress::NONE).unwrap();
    let pools = [9000, 0, 300].map(|len| (len, next(&file(len, 1))));
    for (len, pool) in &pools {
        assert!(pool.strands().eq(named("a", &file(*len, 1), &options)));
    }
    assert_ne!(next(&[]).written().id(), pools[1].1.written().id());
}

/// A file whose first byte changes whenever it is read from the start.
struct Changing(Cursor<Vec<u8>>);

impl Read for Changing {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out)
    }
}

impl Seek for Changing {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.get_mut()[0] += 1;
        self.0.seek(to)
    }
}

#[test]
fn a_file_that_changes_while_it_is_read_is_refused() {
    let file = Changing(Cursor::new(vec![0; 1000]));
    let result = Encoder::new(&dense(100, 0.8)).write("", file, |_, _| Ok(()), Progress::NONE);
    assert!(matches!(result, Err(Error::Read(error)) if error.to_string().contains("changed")));
}

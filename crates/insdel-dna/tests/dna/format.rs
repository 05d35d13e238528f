//! The stored format, against a second writer and stored pools.

use insdel_dna::progress::Progress;
use insdel_dna::{Decoder, Encoder, Error, Options, Pool, decode, encode};
use xxhash_rust::xxh3::xxh3_128;

use crate::second_writer::{Writer, trailer};
use crate::support::{all, dense, file, named, reads, tagged};

const USUAL: [usize; 3] = [3, 60, 0];
const FORGER: Writer =
    Writer { n: 100, message_len: 20, rules: USUAL, tag: 2, parity: 12, headers: 4, id: Some(77) };

fn writer(pool: &Pool, message_len: usize, rules: [usize; 3]) -> Writer {
    let (plan, id) = (pool.plan(), pool.written().id());
    let [parity, headers] =
        [plan.parity_strands(), plan.header_strands()].map(|it| it / plan.blocks());
    Writer { n: plan.strand_len(), message_len, rules, tag: plan.tag().into(), parity, headers, id }
}

fn sorted(strands: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut strands = Vec::from_iter(strands);
    strands.sort();
    strands
}

#[test]
fn the_page_describes_every_strand_of_both_versions() {
    let cases = [
        (dense(150, 1.0), [30, 34], USUAL),
        (
            dense(61, 0.6).with_max_run(2).unwrap().with_gc_window(50).unwrap(),
            [12, 12],
            [2, 60, 50],
        ),
        (
            dense(110, 0.8).with_max_run(4).unwrap().with_gc_window(20).unwrap(),
            [22, 24],
            [4, 60, 20],
        ),
        (dense(300, 1.45).with_max_run(0).unwrap().with_gc_window(0).unwrap(), [66, 70], [0, 0, 0]),
    ];
    let (file, name) = (file(3000, 1), "Größe.txt");
    for (options, [first_len, second_len], rules) in cases {
        let first = encode(&file, &options.clone().with_tag(7).unwrap()).unwrap();
        assert!(
            sorted(first.strands()) == sorted(writer(&first, first_len, rules).block(&file)),
            "{options:?}"
        );
        let second = Encoder::new(&options).encode(name, &file, Progress::NONE).unwrap();
        let expected = writer(&second, second_len, rules).file(&file, name.as_bytes(), 1);
        assert!(sorted(second.strands()) == sorted(expected), "{options:?}");
        for pool in [first, second] {
            assert_eq!(decode(pool.strands()).unwrap().0, file, "{options:?}");
        }
    }
}

#[test]
fn a_large_pool_has_groups_and_three_byte_indices() {
    let file = file(660_000, 2);
    let pool = encode(&file, &tagged(60, 1.25, 0)).unwrap();
    let strands: Vec<String> = pool.strands().collect();
    assert!(pool.plan().data_strands() > 2 * 32_767 && pool.written().omitted() == 0);
    let numbers = [0, 20, 40_000, strands.len() - 2, strands.len() - 1];
    let expected = writer(&pool, 13, USUAL).strands(&file, numbers.into_iter());
    assert!(expected.iter().all(|strand| strands.contains(strand)));
    let (recovered, report) = decode(strands[..1000].iter().chain(&strands[3000..])).unwrap();
    assert!(recovered == file && report.margin() < 0.6);
}

#[test]
fn a_large_file_has_blocks_with_ids_that_count_up() {
    let file = file(600_001, 2);
    let pool = encode(&file, &dense(60, 0.9)).unwrap();
    let (strands, first) = (Vec::from_iter(pool.strands()), writer(&pool, 14, USUAL));
    assert_eq!(pool.plan().blocks(), 3);
    let last = Writer { id: first.id.map(|id| id + 2), ..first };
    let content = [&file[400_000..], &trailer(b"", xxh3_128(&file), 600_001, [3, 2])].concat();
    assert!(
        last.strands(&content, [0, 20, 25_020, 26_000].into_iter())
            .iter()
            .all(|it| strands.contains(it))
    );
}

const TEXT: &[u8] = b"DNA is kept for decades, so these pools must always decode.\n";

fn lines(fasta: &str) -> Vec<String> {
    fasta.lines().skip(1).step_by(2).map(Into::into).collect()
}

#[test]
fn stored_pools_decode_alone_and_in_one_tube() {
    let pools = [
        (include_str!("../data/default.fasta"), None),
        (include_str!("../data/constrained.fasta"), None),
        (include_str!("../data/named.fasta"), Some("decades.txt")),
        (include_str!("../data/blocks.fasta"), Some("три.txt")),
    ];
    for (pool, name) in pools.map(|(fasta, name)| (lines(fasta), name)) {
        for (file, report) in [decode(&pool).unwrap(), decode(reads(&pool, 0.03, 5.0)).unwrap()] {
            assert_eq!((&file[..], report.pool().name.as_deref()), (TEXT, name));
        }
    }
    let tube = [0, 2, 3].map(|number| lines(pools[number].0)).concat();
    let (files, losses) = all(reads(&tube, 0.02, 6.0));
    assert!(files.len() == 3 && files.values().all(|file| file == TEXT) && losses.is_empty());
}

#[test]
fn the_writers_give_the_stored_pools_with_and_without_vectors() {
    let pool = || named("decades.txt", TEXT, &Options::new());
    assert_eq!(pool(), lines(include_str!("../data/named.fasta")));
    assert_eq!(codes_cpu::with_path(codes_cpu::Path::Portable, pool), pool());
    let writer = Writer { n: 64, message_len: 12, parity: 14, id: Some(0xFFFF_FFFD), ..FORGER };
    assert_eq!(
        writer.file(TEXT, "три.txt".as_bytes(), 3),
        lines(include_str!("../data/blocks.fasta"))
    );
}

#[test]
fn a_later_version_is_named() {
    for writer in [FORGER, Writer { id: None, ..FORGER }, Writer { id: None, tag: 5, ..FORGER }] {
        let rows = writer.block(&file(1000, 1)).split_off(writer.headers);
        let result = decode([rows, writer.headers(&[0x37; 9])].concat());
        assert!(matches!(result, Err(Error::LaterVersion { version: 3 })), "{result:?}");
    }
}

#[test]
fn a_clash_of_ids_is_named_and_gives_no_wrong_bytes() {
    let files = [file(1000, 1), file(1000, 2)];
    let [first, second] =
        [0, 1].map(|number| FORGER.file(&files[number], &[b'a' + number as u8], 1));
    // With all headers, and without any.
    for skipped in [0, FORGER.headers] {
        let result = decode(reads(&[&first[skipped..], &second[skipped..]].concat(), 0.01, 8.0));
        assert!(matches!(result, Err(Error::SharedId { id: 77, prevailing: None })), "{result:?}");
    }
    let tube = [&first[..], &second[..5]].concat();
    let result = decode(&tube);
    assert!(
        matches!(&result, Err(Error::SharedId { prevailing: Some(name), .. }) if name == "a"),
        "{result:?}"
    );
    assert_eq!(Decoder::new().with_name("a").decode(&tube).unwrap().0, files[0]);
    assert!(matches!(all(&tube), (found, losses) if found["a"] == files[0] && losses.len() == 1));
}

#[test]
fn ids_that_differ_only_in_their_last_byte_are_two_files() {
    let (large, small) = (file(6000, 1), file(10, 2));
    let twin = Writer { id: Some(77 | 1 << 24), ..FORGER }.file(&small, b"small", 1);
    for skipped in [0, FORGER.headers] {
        let (files, losses) =
            all([&FORGER.file(&large, b"large", 1)[..], &twin[skipped..]].concat());
        assert!(files["large"] == large && files["small"] == small && losses.is_empty());
    }
}

#[test]
fn claims_that_the_rows_do_not_bear_out_are_refused() {
    let partial =
        |strands: Vec<String>| Decoder::new().with_partial(true).decode(strands).unwrap_err();
    // A header of version 1 that claims 16 million rows.
    let tagged = Writer { id: None, tag: 5, message_len: 21, ..FORGER };
    let rows = tagged.block(&file(1000, 1)).split_off(tagged.headers);
    let error = partial([rows, tagged.headers(&[0x17, 0, 0, 0xF0, 0, 0, 1])].concat());
    assert!(
        matches!(&error, Error::Lost(loss) if loss.partial().is_none() && !loss.can_be_placed()),
        "{error}"
    );

    let slice = file(1000, 1);
    let forged =
        |len, blocks| FORGER.block(&[&slice[..], &trailer(b"huge", 0, len, [blocks, 0])].concat());
    let error = partial(forged(65_535_000, 65_535));
    assert!(matches!(&error, Error::Lost(loss) if loss.partial().is_none()), "{error}");
    // A length that the slice contradicts, no blocks at all, and a wrong hash.
    for (len, blocks) in [(u64::MAX, 1), (1 << 40, 65_535), (1000, 0), (1000, 1)] {
        assert!(matches!(partial(forged(len, blocks)), Error::Malformed(_)), "{len}, {blocks}");
    }
}

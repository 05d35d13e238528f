//! No strand is indispensable.

use codes_channel::Rng;
use insdel_dna::{Decoder, Error, Options, Pool, decode, encode};

use crate::second_writer::Writer;
use crate::support::{dense, file, reads, tagged};

/// The strands of `pool` in their order, each with whether it is a header.
fn marked(pool: &Pool) -> Vec<(String, bool)> {
    let (plan, strands) = (pool.plan(), pool.strands());
    let [slots, headers] =
        [plan.strands(), plan.header_strands()].map(|all| all.div_ceil(plan.blocks()));
    let is_header =
        |slot| (0..headers).any(|number| (2 * number + 1) * slots / (2 * headers) == slot);
    strands.enumerate().map(|(place, strand)| (strand, is_header(place / plan.blocks()))).collect()
}

/// Without the headers, and without the stretch from `start` on that the pool is said to bear.
fn without(pool: &Pool, start: usize, len: usize) -> Vec<String> {
    let kept = marked(pool)
        .into_iter()
        .enumerate()
        .filter(|(place, it)| !it.1 && !(start..start + len).contains(place));
    kept.map(|(_, (strand, _))| strand).collect()
}

#[test]
fn any_stretch_of_the_stated_length_may_go_and_all_headers_with_it() {
    // More parity than data in the last two, so that a stretch can take all of the data.
    let cases = [
        dense(150, 1.2),
        tagged(150, 1.3, 2),
        tagged(100, 1.0, 9),
        dense(80, 0.4),
        tagged(80, 0.4, 0),
    ];
    for (options, file) in cases.iter().zip([file(3000, 1), vec![0; 3000]].iter().cycle()) {
        let pool = encode(file, options).unwrap();
        let (len, last) = (pool.written().bearable_loss(), pool.written().strands());
        assert_eq!(len, pool.plan().parity_strands());
        for start in
            [0, 1, 2, (last - len) / 2, pool.plan().data_strands().min(last - len) - 1, last - len]
        {
            let found = decode(without(&pool, start, len));
            assert!(
                found.as_ref().is_ok_and(|found| found.0 == *file),
                "{start}, {options:?}: {:?}",
                found.err()
            );
        }
    }
}

#[test]
fn that_holds_across_blocks_and_groups() {
    for (options, file) in
        [(dense(80, 1.0), file(800_000, 1)), (tagged(80, 1.2, 1), file(600_000, 1))]
    {
        let pool = encode(&file, &options).unwrap();
        let (plan, len) = (pool.plan(), pool.written().bearable_loss());
        assert!(!plan.is_one_word() && len + 20 > plan.parity_strands());
        for start in [0, plan.data_strands() - len / 2] {
            let found = decode(without(&pool, start, len));
            assert!(
                found.as_ref().is_ok_and(|found| found.0 == file),
                "{start}: {:?}",
                found.err()
            );
        }
    }
}

#[test]
fn the_layout_is_found_among_missing_and_wrong_rows() {
    let (file, mut rng) = (file(4000, 2), Rng::new(2));
    for (id, tag) in [(None, 3), (None, 2), (Some(5), 2)] {
        let writer =
            Writer { n: 100, message_len: 20, rules: [3, 60, 0], tag, parity: 131, headers: 4, id };
        let strands = if id.is_some() { writer.file(&file, b"", 1) } else { writer.block(&file) };
        // The first data row goes too, a fifth of the others, and the last three of the data.
        let last = strands.len() - writer.parity;
        let is_kept = |place: usize| place > writer.headers && !(last - 3..last).contains(&place);
        let mut kept = Vec::from_iter(
            (0..strands.len())
                .filter(|&it| is_kept(it) && rng.below(5) > 0)
                .map(|it| strands[it].clone()),
        );
        let row_len = if id.is_some() { 14 } else { 18 };
        let wrong = |index| vec![writer.strand(index, &vec![0xA5; row_len]); 3];
        kept.extend(
            [last + writer.parity - writer.headers - 2, 40_000].into_iter().flat_map(wrong),
        );
        assert_eq!(decode(reads(&kept, 0.01, 12.0)).unwrap().0, file, "{id:?}, {tag}");
    }
}

#[test]
fn a_default_pool_comes_through_its_channel_without_a_header() {
    let file = file(6000, 3);
    let pool = encode(&file, &Options::new()).unwrap();
    assert_eq!(decode(reads(&without(&pool, 0, 1), 0.03, 5.0)).unwrap().0, file);
}

#[test]
fn a_lost_block_costs_only_its_own_bytes() {
    let writer = Writer {
        n: 100,
        message_len: 20,
        rules: [3, 60, 0],
        tag: 2,
        parity: 4,
        headers: 4,
        id: Some(5),
    };
    let mut file = file(3000, 4);
    let strands = writer.file(&file, b"three", 3);
    let result = Decoder::new().with_partial(true).decode(&strands[strands.len() / 3..]);
    let Err(Error::Lost(loss)) = result else { panic!("not lost") };
    file[..1000].fill(0);
    assert_eq!(loss.partial(), Some((&file[..], &Vec::from_iter(Some(0..1000))[..])));
    let pool = loss.report().pool();
    assert_eq!((pool.name.as_deref(), pool.state().as_str()), (Some("three"), "66% there"));
}

//! One decoding in parts, as on several machines.

use insdel_dna::progress::Progress;
use insdel_dna::shards::{Keys, Labels, PASSES, Rows};
use insdel_dna::{Decoder, Options, Read};

use crate::support::{PRIMERS, file, named, reads, tagged};

/// What each owner gets, from what each sender sends.
fn shuffled<T>(sent: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut received = Vec::new();
    for parts in sent {
        received.resize_with(parts.len(), Vec::new);
        received.iter_mut().zip(parts).for_each(|(own, part)| own.push(part));
    }
    received
}

#[test]
fn three_owners_bring_back_a_tube_of_which_each_sees_a_third() {
    const OWNERS: usize = 3;
    let files = [
        ("zeros", vec![0; 20_000]),
        ("tiny", file(5, 1)),
        ("", file(9000, 2)),
        ("", file(9000, 3)),
    ];
    let options = [Options::new(), Options::new(), tagged(150, 1.1, 2), tagged(150, 1.1, 4)];
    let primed = options.map(|options| options.with_primers(PRIMERS.0, PRIMERS.1).unwrap());
    let tube =
        files.iter().zip(&primed).flat_map(|((name, file), options)| named(name, file, options));
    let (reads, decoder) = (reads(&Vec::from_iter(tube), 0.03, 5.0), Decoder::new().with_all(true));

    let shards = Vec::from_iter(
        reads
            .chunks(reads.len() / 4 + 1)
            .map(|it| decoder.shard(it.iter().map(Read::new)).unwrap()),
    );
    let mut labels = Labels::new(shards.iter().map(|shard| shard.size()).collect()).unwrap();
    for pass in 0..PASSES {
        let keys =
            shards.iter().zip(labels.split()).map(|(shard, own)| shard.keys(&own, pass, OWNERS));
        labels.join(shuffled(keys).into_iter().map(Keys::joins));
    }
    let dealt =
        shuffled(shards.iter().zip(labels.split()).map(|(shard, own)| shard.deal(&own, OWNERS)));
    let rows = shuffled(dealt.into_iter().map(|parts| decoder.rows(parts).unwrap().deal(OWNERS)));
    let merge = |parts| Rows::merge(parts, Progress::NONE).unwrap();
    let mut decoding = decoder.conclude(merge(rows.into_iter().map(merge).collect()));

    let mut found = Vec::new();
    let keep = |file, report: insdel_dna::Report| {
        found.push(file);
        if report.reads() == reads.len() as u64 { Ok(()) } else { Err(report.reads()) }
    };
    decoding.take_files(keep).unwrap();
    assert!(
        found.len() == 4 && files.iter().all(|(_, file)| found.contains(file)),
        "{:?}",
        decoding.list()
    );
    assert!(decoding.losses().unwrap().is_empty());
}

//! On streams of version 2 the reader never panics or hangs, and passes on only the right bytes.

#![no_main]

use std::io::Read;
use std::sync::LazyLock;

use codes_textbook::stream::Segment;
use insdel_sketch::{Budget, Sketch};
use insdel_stream::{Options, Reader, Unit, protect, recover};
use insdel_stream_fuzz::{data, edited};
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;

static OPTIONS: LazyLock<[Options; 4]> = LazyLock::new(|| {
    let options = Options::new().with_compact(true).with_gap(100).unwrap();
    let live = options.with_segment_len(6000).unwrap();
    [options, live, options.with_unit(Unit::Bit), live.with_lsb_first(true)]
});

/// A segment with right checksums, whose sketch may be anything.
fn forged(script: &mut Unstructured, data: &[u8]) -> Result<Vec<u8>> {
    let sketch = |data: &[u8]| Sketch::new(data, &Budget::edits(2)).unwrap().to_bytes();
    let (len, copies) = (sketch(data).len(), script.int_in_range(2..=9)?);
    let segment = Segment::new(data, 256, 1, copies).compact(len);
    let data_len =
        if script.ratio(3, 4)? { data.len() } else { script.int_in_range(0..=5 << 20)? };
    let (at, flips): (usize, u8) = (script.int_in_range(0..=len - 1)?, script.arbitrary()?);
    Ok(Segment { data_len, ..segment }.encode_compact(data, |bare| {
        let mut sketch = sketch(bare);
        sketch[at] ^= flips;
        sketch
    }))
}

fn run(script: &mut Unstructured) -> Result<()> {
    // The longer data has copies of the descriptor within its body.
    let least = if script.ratio(7, 8)? { 6000 } else { 64_000 };
    let data = data(script, least)?;
    let stream = match script.ratio(15, 16)? {
        true => protect(&data, script.choose(&OPTIONS[..])?).unwrap(),
        false => forged(script, &data)?,
    };
    let input = edited(script, &stream)?;
    assert!(recover(&input).ok().is_none_or(|(recovered, _)| recovered == data));
    let mut partial = Vec::new();
    let _ = Reader::partial(&input[..]).take(data.len() as u64).read_to_end(&mut partial);
    assert!(partial.iter().zip(&data).all(|(&found, &sent)| found == sent || found == 0));
    Ok(())
}

fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

//! Repair from a sidecar of version 2 never panics or hangs, gives only data that was sketched, and
//! no name that leads outside its folder.

#![no_main]

#[path = "../../tests/stream/sidecar_v2/memory.rs"]
mod memory;

use std::io::{Cursor, Read};

use insdel_stream::sidecar::{Settings, Sidecar, sketch_files};
use insdel_stream::{Options, Progress, Reader, protect};
use insdel_stream_fuzz::{data, edited};
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;

use self::memory::Memory;

fn run(script: &mut Unstructured) -> Result<()> {
    let names: &[&str] = if script.arbitrary()? { &[""] } else { &["a/b", "a/c/d", "e"] };
    let files = names.iter().map(|&name| Ok((name.to_string(), data(script, 0)?)));
    let files = files.collect::<Result<Vec<_>>>()?;
    let (mut whole, mut made) = (Memory::of(files.clone()), Cursor::new(Vec::new()));
    let settings = Settings::for_overhead(*script.choose(&[0.01, 0.05, 1.5])?).unwrap();
    sketch_files(&mut whole, &mut made, &settings, Progress::NONE).unwrap();

    let (made, mut content) = (made.into_inner(), Vec::new());
    Reader::new(&made[..]).read_to_end(&mut content).unwrap();
    // The fields and the table get edits of their own, since the marks are far longer.
    let (head, marks) = content.split_at(content.len().min(200));
    let forged = [edited(script, head)?, edited(script, marks)?].concat();
    let stored = match forged == content {
        true => made,
        false => [&protect(&forged, &Options::new()).unwrap(), &made[made.len() / 2..]].concat(),
    };
    let stored = edited(script, &stored)?;

    let mut copy = Vec::new();
    for (name, bytes) in files {
        let bytes = match script.int_in_range(0..=5)? {
            0 => bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]),
            1 => bytes.into_iter().filter(|&byte| byte != b'\r').collect(),
            2 if !name.is_empty() => continue,
            _ => bytes,
        };
        let is_renamed = !name.is_empty() && script.ratio(1, 4)?;
        copy.push((name + if is_renamed { "x" } else { "" }, edited(script, &bytes)?));
    }
    let (mut copy, mut out) = (Memory::of(copy), Memory::default());
    let start = script.int_in_range(0..=20_000)?;
    copy.bad.push((copy.entries.len() - 1, start..start + 1));

    let Ok(mut sidecar) = Sidecar::open(Cursor::new(stored)) else { return Ok(()) };
    let result = sidecar.repair(&mut copy, &mut out, script.arbitrary()?, Progress::NONE);
    for entry in out.entries.iter().skip(1) {
        assert!(entry.name().split(|&byte| byte == b'/').all(|part| !matches!(part, b"" | b"..")));
    }
    // A table that was changed before it was protected makes a sidecar of other data.
    assert!(result.is_err() || forged != content || out == whole);
    Ok(())
}

fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

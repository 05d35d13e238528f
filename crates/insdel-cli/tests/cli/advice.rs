//! What `recover` and `measure` advise, taken from their messages and followed.

use std::fs;

use tempfile::TempDir;

use crate::program::{Run, insdel, insdel_in};
use crate::stream::{sample, through};

/// What `text` has after `start`, up to `end`.
#[track_caller]
fn between<'a>(text: &'a str, start: &str, end: char) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("no {start} in {text}"));
    rest.split(end).next().unwrap()
}

/// Runs `args` in `folder`, with `stream` in the file `in`.
fn on_file(folder: &TempDir, args: &str, stream: &[u8]) -> Run {
    fs::write(folder.path().join("in"), stream).unwrap();
    insdel_in(folder.path(), args, "")
}

#[test]
fn the_options_for_protect_work() {
    type Link = fn(Vec<u8>) -> Vec<u8>;
    let zeroed: Link = |mut stream| {
        stream[20_000..][..320 << 10].fill(0);
        stream
    };
    let links: [(&str, Link, &str); 6] = [
        ("", zeroed, "bytes in a row were overwritten with 0x00"),
        ("--compact", zeroed, "bytes in a row were overwritten with 0x00"),
        ("--segment 4k", zeroed, "short segments cannot bear this"),
        ("--segment 64k", |stream| through("damage --flip 5e-3", stream), "--segment 65536"),
        ("--unit bit", |stream| through("damage --unit bit --delete 1e-3", stream), "--msb-first"),
        ("", |stream| through("damage --delete 4e-4 --burst 20-90", stream), "mostly in bursts"),
    ];
    let data = sample(1 << 20);
    for (options, link, finding) in links {
        let sent = |options| link(through(&format!("protect {options}"), &data));
        let run = insdel("recover", sent(options));
        run.assert_fails(1, finding);
        assert!(!run.stderr.contains("XON"), "{}", run.stderr);
        let better = between(&run.stderr, "Try `insdel protect ", '`');
        assert!(through("recover", sent(better)) == data, "{}", run.stderr);
    }
}

#[test]
fn slipped_bits_lead_to_measure_and_its_options_work() {
    let (folder, data) = (TempDir::new().unwrap(), sample(200_000));
    let link = |stream: &[u8]| through("damage --unit bit --lsb-first --delete 5e-5", stream);
    let sent = through("protect", &data);
    fs::write(folder.path().join("SENT"), &sent).unwrap();
    fs::write(folder.path().join("RECEIVED"), link(&sent)).unwrap();
    let run = |args: &str| insdel_in(folder.path(), args, "");

    let failure = run("recover RECEIVED");
    failure.assert_fails(1, "sends the least significant bit first");
    assert!(!failure.stderr.contains("insdel protect"));
    run("measure SENT RECEIVED").assert_fails(2, "add --unit bit");
    let measured = run(between(&failure.stderr, "`insdel ", '`'));
    let options = between(measured.text(), "Options:", '\n');
    assert!(options.contains("--unit bit") && options.contains("--lsb-first"));
    for options in [options, between(measured.text(), "Smaller:", ',')] {
        assert!(through("recover", link(&through(&format!("protect {options}"), &data))) == data);
    }
}

#[test]
fn a_second_stream_is_reached_as_advised() {
    let (first, second) = (through("protect", sample(100_000)), through("protect", "b"));
    for (first, status, whole) in [(&first[..], 2, 2), (&first[..60_000], 1, 1)] {
        let (folder, input) = (TempDir::new().unwrap(), [first, &second].concat());
        let run = on_file(&folder, "recover in", &input);
        run.assert_fails(status, "or use --follow DIR");
        let start: usize = between(&run.stderr, "tail -c +", '`').parse().unwrap();
        assert_eq!(through("recover", &input[start - 1..]), b"b");
        on_file(&folder, "recover in --follow DIR", &input);
        assert_eq!(fs::read_dir(folder.path().join("DIR")).unwrap().count(), whole);
        assert_eq!(fs::read(folder.path().join(format!("DIR/{whole:09}"))).unwrap(), b"b");

        let piped = insdel("recover", &input);
        piped.assert_fails(status, "have the second sent again");
        assert!(!piped.stderr.contains("tail") && !piped.stderr.contains("Add --partial"));
    }
}

#[test]
fn partial_keeps_as_much_as_was_promised() {
    let (folder, data) = (TempDir::new().unwrap(), vec![7; 100_000]);
    let mut stream = through("protect", &data);
    stream.drain(30_000..60_000);
    let run = on_file(&folder, "recover in", &stream);
    let promised: usize = between(&run.stderr, "Add --partial to keep the ", ' ').parse().unwrap();
    let piped = insdel("recover", &stream);
    piped.assert_fails(1, &format!("{promised} more bytes survived"));
    piped.assert_fails(1, "In a later transfer, -o FILE or --partial keeps them");

    insdel_in(folder.path(), "recover -o out", &stream);
    for kept in [
        on_file(&folder, "recover in --partial", &stream).stdout,
        fs::read(folder.path().join("out.partial")).unwrap(),
    ] {
        assert_eq!(kept.iter().filter(|&&byte| byte == 7).count(), promised);
    }
}

#[test]
fn a_transfer_that_broke_off_gets_no_options() {
    let stream = through("protect", sample(100_000));
    for part in [&stream[..60_000], &stream[60_000..]] {
        let run = insdel("recover", part);
        run.assert_fails(1, "Send it again, from start to end.");
        assert!(!run.stderr.contains("insdel protect"));
    }
    // No gap covers the segments beyond a cut, however little the last one heard has lost.
    let stream = through("protect --segment 16K", sample(100_000));
    for cut in (25_000..stream.len() - 25_000).step_by(1500) {
        for part in [&stream[..cut], &stream[cut..]] {
            let run = insdel("recover", part);
            assert!(run.status == 1 && !run.stderr.contains("insdel protect"), "{}", run.stderr);
        }
    }
}

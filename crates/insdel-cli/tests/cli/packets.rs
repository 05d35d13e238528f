//! `pack` and `unpack`, and typed words.

use crate::program::{insdel, insdel_in};

fn pack(options: &str, text: &str) -> Vec<u8> {
    let run = insdel(&format!("pack {options}"), text);
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stdout
}

#[test]
fn lines_come_back_repaired_and_counted() {
    assert_eq!(
        pack("--edits 1", "hello"),
        b"\0\x0C\x01\xF9\xBA\xC6\x42\x75\x31\x10\x46\xEF\x4C\x4B\0"
    );
    let mut frames = pack("", "\u{FEFF}one\r\n\n # two \nthree");
    frames.remove(5);
    frames.insert(35, 7);
    let run = insdel("unpack", &frames);
    assert_eq!(run.text(), "one\n\n # two \nthree\n");
    assert_eq!(run.stderr, "4 packets, 2 repairs in 2 of them, 0 unusable bytes\n");

    assert_eq!(
        insdel("unpack --hex", pack("", "a\0b\nc\n")).text().replace(' ', ""),
        "610062\n63\n"
    );

    let mut frames = pack("--burst 16", "twelve bytes\n");
    frames.drain(7..23);
    assert_eq!(insdel("unpack --burst 16", &frames).text(), "twelve bytes\n");
    assert_eq!(
        insdel("unpack", "").stderr,
        "0 packets, 0 repairs in 0 of them, 0 unusable bytes\n"
    );
}

#[test]
fn hexadecimal_carries_any_bytes() {
    let frames = pack("--hex", "# header\n00 0A:ff  # note\n\n0x1, 0X0203\n");
    assert_eq!(insdel("unpack --hex", &frames).text(), "000aff\n\n010203\n");
    insdel("unpack", &frames).assert_fails(1, "use --hex");
    insdel("pack --hex", "00\n0g").assert_fails(2, "line 2: \"0g\" is not hexadecimal");
    insdel("pack --hex", "abc").assert_fails(2, "two digits");
}

#[test]
fn what_is_lost_gives_status_1() {
    let mut frames = pack("", "first\nsecond\nthird\n");
    frames[20..26].fill(9);
    let run = insdel("unpack", &frames);
    run.assert_fails(1, "2 packets, 0 repairs in 0 of them, 16 unusable bytes");
    assert_eq!(run.stdout, b"first\nthird\n");
    insdel("unpack --edits 1", pack("", "other options")).assert_fails(1, "No frame was found");
}

#[test]
fn a_bad_line_costs_only_itself() {
    let folder = tempfile::tempdir().unwrap();
    for (options, bad) in [("", "0".repeat(300)), ("--hex", "0g".into()), ("--hex", "000".into())] {
        let args = format!("pack {options} -o out --force");
        insdel_in(folder.path(), &args, format!("01\n{bad}\n02\n"))
            .assert_fails(2, "skipped 1 line");
        assert_eq!(std::fs::read(folder.path().join("out")).unwrap(), pack(options, "01\n02"));
    }
}

#[test]
fn the_advice_works() {
    let long = "x".repeat(300);
    insdel("pack", &long).assert_fails(2, "`insdel protect`");
    assert_eq!(insdel("recover", insdel("protect", &long).stdout).text(), long);

    insdel("pack --hex", "text").assert_fails(2, "leave out --hex");
    assert_eq!(insdel("unpack", pack("", "text")).text(), "text\n");

    let frames = pack("--edits 3 --burst 9", "other options");
    insdel("unpack", &frames).assert_fails(1, "give the options that the sender gave");
    assert_eq!(insdel("unpack --edits 3 --burst 9", &frames).text(), "other options\n");

    let mut frames = pack("", "a frame that is hard to repair");
    frames.remove(30);
    frames.remove(9);
    insdel("unpack --budget 1", &frames).assert_fails(1, "or leave it out");
    assert_eq!(insdel("unpack", &frames).text(), "a frame that is hard to repair\n");
}

#[cfg(unix)]
#[test]
fn wrong_options_are_named_when_the_line_goes_quiet() {
    let line = crate::live::Line::new();
    let listener = line.listen(".".as_ref(), "unpack PORT --edits 1");
    line.send(&pack("", "temp=21.5"));
    listener.stderr.wait_for("give the options that the sender gave");
}

#[cfg(unix)]
#[test]
fn a_packet_does_not_command_the_screen() {
    let line = crate::live::Line::new();
    let (screen, text) = (line.tap(), format!("exec \"$0\" unpack > {} 2>&1", line.path));
    let mut listener = crate::live::Running::of(&mut crate::program::script(".".as_ref(), &text));
    listener.feed(&pack("", "a\x1b[2Jb"));
    screen.wait_for("[2Jb");
    assert!(!screen.bytes().contains(&0x1B));
}

#[test]
fn limits_are_named() {
    for len in [247, 100_000] {
        let run = insdel("pack", format!("fits\n{}\nlast", "x".repeat(len)));
        for part in ["line 2", "246 bytes", "insdel protect"] {
            run.assert_fails(2, part);
        }
        assert_eq!(run.stdout, pack("", "fits\nlast"));
    }
    insdel("pack --edits 5", "").assert_fails(2, "--edits must be 1 to 4");
    insdel("unpack --burst 65", "").assert_fails(2, "--burst must be 0 to 64");
    insdel("unpack --max-payload 247", "").assert_fails(2, "246");
}

#[cfg(unix)]
#[test]
fn packets_cross_ports_as_they_come() {
    use crate::live::{Line, wait_until};

    let (sending, receiving, here) = (Line::new(), Line::new(), std::path::Path::new("."));
    let (sent, echoed) = (sending.tap(), receiving.tap());
    let mut sender = sending.listen(here, "pack -o PORT --baud 9600");
    let listener = receiving.listen(here, "unpack PORT");

    // Neither a short first line nor the start of the next may hold a frame back.
    sender.feed(b"a\n");
    wait_until(|| sent.bytes() == pack("", "a"));
    sender.feed(b"second\nthi");
    wait_until(|| sent.bytes() == pack("", "a\nsecond"));

    // The second frame loses a byte and its closing zero, so only the silence brings it out.
    let frames = sent.bytes();
    receiving.send(&frames[..13]);
    listener.stdout.wait_for("a\n");
    receiving.send(&[&frames[13..20], &frames[21..30]].concat());
    listener.stdout.wait_for("a\nsecond\n");

    listener.signal(rustix::process::Signal::INT);
    listener.finish().assert_fails(0, "2 packets");
    assert!(echoed.bytes().is_empty());
}

#[test]
fn typed_words_are_read_as_people_write_them() {
    let spec = "typed:q=32,m=8,k=2 --alphabet 0123456789ABCDEFGHJKMNPQRSTVWXYZ";
    let run = insdel(&format!("encode {spec}"), "k3y0-42ab\n");
    let checks = run.text().strip_prefix("K3Y042AB").unwrap().to_lowercase();
    // A letter O for the zero, a swap, and a dash from a word processor.
    let typed = format!("k3yO \u{2013} 24ab-{checks}");
    assert_eq!(insdel(&format!("decode {spec}"), typed).text(), "K3Y042AB\n");
    insdel(&format!("encode {spec}"), "K3YO42AB").assert_fails(2, "\"O\" is no symbol");

    assert!(insdel("info typed:q=10,m=12,k=2", "").text().contains("about 6.7e-7"));
    let decimal = "decode typed:q=10,m=12,k=2";
    assert_eq!(insdel(decimal, "2026-000-7411-2760-8426-924").text(), "202600004711\n");
    // With the shift key down, digits become signs that could start a comment or a header.
    let shifted = "# Labels\n#0260000471127608426924\n@0260000471127608#26924 # last";
    assert_eq!(insdel(decimal, shifted).text(), "202600004711\n".repeat(2));
    insdel(decimal, "#1".repeat(1 << 21)).assert_fails(1, "4194304");
    insdel(decimal, "2026-000-7411-2760-8426-999").assert_fails(1, "more edits");
    // Where the hyphen is a letter, it counts. In a read it is an unknown base.
    let hyphen = "typed:q=3,m=2,k=1 --alphabet a-b";
    assert!(insdel(&format!("encode {hyphen}"), "-b").text().starts_with("-b"));
    let dna = "vt-qary:q=4,n=10 --alphabet ACGT";
    insdel(&format!("encode {dna}"), "ACGT-TGC").assert_fails(2, "no symbol");
    assert_eq!(insdel(&format!("decode {dna}"), "TAATT-GTCA").text(), "ACGTTGC\n");
}

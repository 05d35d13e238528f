//! Lines, and live pipes.

use std::io::ErrorKind;

use seq_files::{FaultKind, Found, Input, Lines, Reader, Record, Syntax};

use crate::support::{Drip, text};

#[test]
fn a_long_line_is_refused_and_the_next_one_read() {
    let file = [&b"one\r\n"[..], &[b'x'; 200_000], b"\r\n\0\xFF\r123456\n\n12345"].concat();
    for input in [Input::new("whole", &file[..]), Input::new("bytes", Drip::new(&file))] {
        let (mut lines, mut found) = (Lines::new(input.unwrap(), 5), Vec::new());
        loop {
            found.push(match lines.advance() {
                Ok(false) => break,
                Ok(true) => format!("{}:{}", lines.number(), text(lines.text())),
                Err(fault) => format!("{}:{:?}", fault.line().unwrap(), fault.kind()),
            });
        }
        assert_eq!(found, ["1:one", "2:Limit", "3:\0\u{FFFD}", "4:Limit", "5:", "6:12345"]);
    }
}

#[test]
fn a_failed_read_drops_the_unfinished_line_and_counts_it() {
    for len in 1..9 {
        let cut = Drip { bytes: &b"valve=10"[..len], end: || Err(ErrorKind::TimedOut.into()) };
        let mut lines = Lines::new(Input::new("pipe", cut).unwrap(), 99);
        assert_eq!(lines.advance().unwrap_err().kind(), FaultKind::Read(ErrorKind::TimedOut));
        assert_eq!(lines.unfinished_len(), len);
    }
}

#[test]
fn a_whole_record_comes_without_waiting_for_the_next() {
    let records = ["A\n", "A\r", "AC\n", "B\n", "ACGT\r\n", "@a\nA\n+\n@\n", "@a\nAC\n+\nI\nI\n"];
    let bases = ["A\n", "ACGT\n", "@a\nA\n+\n@\n", "name,dna\na,ACGTACGTAC\n"];
    let cases = records.map(|text| (text, Syntax::words()));
    for (text, syntax) in cases.into_iter().chain(bases.map(|text| (text, Syntax::bases()))) {
        let mut reader =
            Reader::with_syntax(Input::new("pipe", Drip::live(text.as_bytes())).unwrap(), syntax);
        assert_eq!(reader.read(&mut Record::default()), Ok(Some(Found::Record)), "{text:?}");
        assert!(reader.would_wait());
    }
}

#[test]
fn a_comment_or_half_a_record_is_no_reason_to_hold_results_back() {
    for (text, would_wait) in [
        ("10110\n# note\n\n01", true),
        ("10110\n# note\n\n01\n", false),
        ("@a\nA\n+\nI\n@b\nA\n+\n", true),
        ("@a\nA\n+\nI\n@b\nA\n+\nI\n", false),
        (">a\nA\n>b\nA\n", true),
    ] {
        let mut reader =
            Reader::with_syntax(Input::new("pipe", text.as_bytes()).unwrap(), Syntax::words());
        reader.read(&mut Record::default()).unwrap();
        assert_eq!(reader.would_wait(), would_wait, "{text:?}");
    }
}

//! Reads as sequencers write them.

use std::io::Write;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicU64, Ordering};

use codes_channel::{Code, Edit, ErrorClass, Rng, apply, random_pattern};
use flate2::Compression;
use flate2::write::GzEncoder;
use insdel_text::progress::Progress;
use insdel_text::{Converter, ErrorKind, Text};
use vt_family::{VtQary, VtQaryEdit};

/// A codeword of `VtQary::new(10, 4)`, and its message.
const STRAND: &str = "TAATTCGTCA";
const MESSAGE: &str = "ACGTTGC";

pub fn dna<C: Code>(code: &C) -> Converter<'_, C> {
    Converter::new(code, "the code").with_alphabet("ACGT").unwrap()
}

/// The lines written, and the reasons for those that are lost.
pub fn decode<C: Code>(
    converter: &Converter<'_, C>,
    reads: impl AsRef<[u8]>,
) -> (Vec<String>, Vec<String>) {
    let (mut output, mut reasons) = (Vec::new(), Vec::new());
    let text = Text::new("reads", reads.as_ref()).unwrap();
    converter.decode(text, &mut output, |error| reasons.push(error.to_string())).unwrap();
    (String::from_utf8(output).unwrap().lines().map(String::from).collect(), reasons)
}

pub fn spell(word: &[u8]) -> String {
    word.iter().map(|&symbol| b"ACGT"[usize::from(symbol)] as char).collect()
}

pub fn other_strand(read: &str) -> String {
    read.chars().rev().map(|base| b"TGCAN"["ACGTN".find(base).unwrap()] as char).collect()
}

#[test]
fn one_unknown_base_is_repaired_anywhere_under_any_letter() {
    let code = VtQaryEdit::new(20, 4).unwrap();
    let message = Rng::new(1).word::<[u8]>(code.message_len(), 4);
    let strand = spell(&code.encode(&message).unwrap());
    let reads = "NnRYSWKMBDHV.-".chars().flat_map(|letter| {
        let strand = &strand;
        (0..20).map(move |at| format!("{}{letter}{}\n", &strand[..at], &strand[at + 1..]))
    });
    assert_eq!(decode(&dna(&code), reads.collect::<String>()).0, vec![spell(&message); 14 * 20]);
}

#[test]
fn a_letter_stands_only_for_its_own_bases() {
    // This code repairs no substitution, so a letter works only if the true base is among its own.
    let code = VtQary::new(10, 4).unwrap();
    for entry in "RAG YCT SCG WAT KGT MAC BCGT DAGT HACT VACG NACGT".split(' ') {
        let (letter, bases) = entry.split_at(1);
        for base in "ACGT".chars() {
            let expected = if bases.contains(base) { MESSAGE } else { "?" };
            assert_eq!(
                decode(&dna(&code), STRAND.replacen(base, letter, 1)).0,
                [expected],
                "{entry} {base}"
            );
        }
    }
    let (lines, reasons) = decode(&dna(&code), "NNNNTCGTCA\n".to_owned() + &"N".repeat(1000));
    assert!(lines == ["?", "?"] && reasons.iter().all(|reason| reason.contains("too many")));
}

#[test]
fn unknown_bases_and_orientations_never_give_a_wrong_message_within_the_guarantee() {
    let (code, mut rng) = (VtQaryEdit::new(60, 4).unwrap(), Rng::new(2));
    let (mut reads, mut messages) = (String::new(), Vec::new());
    for turn in 0..2000 {
        let message = rng.word::<[u8]>(code.message_len(), 4);
        let word = code.encode(&message).unwrap();
        let model = code.corrects().or(ErrorClass::Indels(1));
        let edits: Vec<Edit> =
            if turn % 5 == 0 { Vec::new() } else { random_pattern(&model, &word[..], 4, &mut rng) };
        let mut read = spell(&apply(&word[..], &edits));
        for _ in 0..turn % 3 {
            let at = rng.position(read.len());
            read.replace_range(at..=at, "N");
        }
        reads += &(if turn % 2 == 0 { read } else { other_strand(&read) } + "\n");
        messages.push(spell(&message));
    }
    let (lines, reasons) = decode(&dna(&code).with_both_orientations().unwrap(), reads);
    assert!(lines.iter().zip(&messages).all(|(line, message)| line == "?" || line == message));
    assert!(lines.len() == 2000 && reasons.len() < 1000, "{}", reasons.len());
    for cause in ["both orientations", "more than one message"] {
        assert!(reasons.iter().any(|reason| reason.contains(cause)), "{cause}");
    }
}

#[test]
fn u_and_t_are_the_same_base() {
    let code = VtQary::new(10, 4).unwrap();
    assert_eq!(decode(&dna(&code), STRAND.replace('T', "u")).0, [MESSAGE]);
    let rna = Converter::new(&code, "the code").with_alphabet("acgu").unwrap();
    assert_eq!(decode(&rna.with_both_orientations().unwrap(), other_strand(STRAND)).0, ["acguugc"]);
}

#[test]
fn a_bad_read_is_lost_alone() {
    let (code, good) = (VtQary::new(10, 4).unwrap(), format!("@ok\n{STRAND}\n+\n@IIIIIIIII\n"));
    for (bad, reason) in [
        ("@bad\nTAAT*CGTCA\n+\nIIIIIIIIII\n", "column 5: \"*\" is no symbol"),
        ("@bad\nTAAT\u{E9}CGTCA\n+\nIIIIIIIIII\n", "is no symbol"),
        ("@bad\nTAATTCGTCA\n+\nIII\n", "quality scores"),
        ("@bad\nTAATTCGTCA\n+\nIIIIIIIIIIII\n", "quality scores"),
        ("@bad\nTAATTCGTCA\n+\n", "quality scores"),
        ("@bad\nTAATTCGTCA\n", "no + line"),
        ("@bad\n", "no + line"),
        ("@bad\n\n+\n\n", "0 symbols"),
        (">bad\nTAXTTCGTCA\n", "is no symbol"),
    ] {
        let (lines, reasons) = decode(&dna(&code), [bad, &good, bad, &good, bad].concat());
        assert_eq!(lines.join(" "), format!(">bad ? >ok {MESSAGE} ").repeat(2) + ">bad ?", "{bad}");
        assert!(
            reasons.len() == 3 && reasons.iter().all(|found| found.contains(reason)),
            "{reasons:?}"
        );
    }
    assert_eq!(decode(&dna(&code), format!("TA!\n{STRAND}")).0, ["?", MESSAGE]);
}

#[test]
fn gzip_of_several_members_is_read_and_every_word_is_counted() {
    let mut member = GzEncoder::new(Vec::new(), Compression::fast());
    write!(member, "@a\n{STRAND}\n+\nIIIIIIIIII\n").unwrap();
    let (code, done) = (VtQary::new(10, 4).unwrap(), AtomicU64::new(0));
    let on_word = |_, share| {
        assert!(0.0 < share && share <= 1.0);
        done.fetch_add(1, Ordering::Relaxed);
        Continue(())
    };
    let (lines, _) = decode(
        &dna(&code).with_progress(Progress::new(&on_word)),
        member.finish().unwrap().repeat(3),
    );
    assert_eq!((lines.join(" "), done.into_inner()), ([">a ACGTTGC"; 3].join(" "), 3));
}

#[test]
fn a_cancelled_converter_reads_no_further_batch() {
    let (code, reports) = (VtQary::new(10, 4).unwrap(), AtomicU64::new(0));
    let observer =
        |_, _| if reports.fetch_add(1, Ordering::Relaxed) < 9 { Continue(()) } else { Break(()) };
    let (text, mut output) = (format!("{STRAND}\n").repeat(100_000), Vec::new());
    let input = Text::new("reads", text.as_bytes()).unwrap();
    let result =
        dna(&code).with_progress(Progress::new(&observer)).decode(input, &mut output, drop);
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(reports.into_inner() <= 4096 && output.len() <= 9 * (MESSAGE.len() + 1));
}

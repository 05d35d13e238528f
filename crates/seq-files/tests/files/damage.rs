//! A bad record costs only itself, and a bad file only its rest.

use std::io::{self, ErrorKind, Read};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seq_files::{Found, Input, Reader, Record, Syntax};

use crate::support::{COMPRESSIONS, Drip, bam, entries, entries_as, packed};

const FIRST: &str = "@one\nACGTACGTAC\n+\n@IIIIIIIII\n";
const LAST: &str = "@3\nGGATTTGGAT\n+\n>IIIIIIIII\n";
const SOUND: [&str; 2] = ["one:ACGTACGTAC:@IIIIIIIII", "3:GGATTTGGAT:>IIIIIIIII"];

fn between(record: &[u8]) -> Vec<String> {
    let found = entries(&[FIRST.as_bytes(), record, LAST.as_bytes()].concat());
    let shown = String::from_utf8_lossy(record);
    assert_eq!([&found[0], &found[found.len() - 1]], SOUND, "{shown:?} gave {found:?}");
    found[1..found.len() - 1].into()
}

#[test]
fn no_change_of_one_byte_costs_another_record() {
    for scores in ["IIIIIIIIII", "@IIIIIIIII", ">IIIIIIIII", "+IIIIIIIII", "#IIIIIIIII"] {
        let record = format!("@two\nTAATTCGTCA\n+\n{scores}\n").into_bytes();
        // Without its last line ending, the record would run into the next header.
        for at in 0..record.len() - 1 {
            let (before, after) = record.split_at(at);
            between(&[before, &after[1..]].concat());
            for byte in b"@>+#;!A \n\0\xFF".chunks(1) {
                between(&[before, byte, after].concat());
                between(&[before, byte, &after[1..]].concat());
            }
        }
    }
}

#[test]
fn a_wrong_letter_or_number_of_scores_is_one_bad_record() {
    for sign in ["I", "@", ">", "+", "#"] {
        for count in (0..14).filter(|&count| count != 10) {
            let record = format!("@two\nTAATTCGTCA\n+\n{}\n", sign.repeat(count));
            assert_eq!(between(record.as_bytes()), ["Layout@5"], "{record}");
        }
        let found = between(format!("@two\n{sign}AATTCGTCA\n+\nIIIIIIIIII\n").as_bytes());
        assert!(found == ["Letter@6"] || found == ["Layout@5"], "{sign} gave {found:?}");
    }
}

#[test]
fn a_cut_file_gives_its_whole_records_and_says_so() {
    let file = [FIRST, LAST].concat().into_bytes();
    for end in FIRST.len() + 1..file.len() - 1 {
        assert_eq!(entries(&file[..end]), [SOUND[0], "CutShort@5"], "{end}");
    }
    for compression in COMPRESSIONS {
        let (first, last) = (packed(compression, FIRST.as_bytes()), packed(compression, &file));
        for end in 1..last.len() {
            let found = entries(&[&first, &last[..end]].concat());
            let (end, records) = found.split_last().unwrap();
            assert!(end == "end:CutShort" && !records.is_empty(), "{compression:?}: {found:?}");
            assert!(records.iter().all(|record| SOUND.contains(&record.as_str())));
        }
    }
    let (first, whole) =
        (bam(&[("a", 4, "AC", &[0; 2])]), bam(&[("a", 4, "AC", &[0u8; 2][..]); 2]));
    for end in first.len() + 1..whole.len() {
        assert_eq!(entries(&whole[..end]), ["a:AC:!!", "end:CutShort"]);
    }
    for end in 4..bam(&[]).len() {
        assert_eq!(entries(&whole[..end]), ["end:CutShort"]);
    }
}

#[test]
fn a_flipped_bit_or_zeros_in_compressed_data_end_the_file_aloud() {
    for compression in COMPRESSIONS {
        let (first, last) =
            (packed(compression, FIRST.as_bytes()), packed(compression, LAST.as_bytes()));
        for at in 0..last.len() {
            let mut file = [&first[..], &last].concat();
            file[first.len() + at] ^= 4;
            let found = entries_as(Syntax::bases(), Drip::new(&file));
            let is_told = found.last().unwrap().starts_with("end:");
            assert!(found[0] == SOUND[0] && (is_told || found == SOUND), "{found:?}");
        }
    }
    let padded = [packed(COMPRESSIONS[0], FIRST.as_bytes()), vec![0; 512]].concat();
    assert_eq!(entries(&padded), [SOUND[0], "end:Damaged"]);
    let mut reader = Reader::new(Input::new("padded", &padded[..]).unwrap());
    reader.read(&mut Record::default()).unwrap();
    let fault = reader.read(&mut Record::default()).unwrap_err();
    assert!(fault.to_string().contains("perhaps also in what was read before"), "{fault}");
}

#[test]
fn a_bam_record_with_wrong_fields_is_bad_and_one_with_a_wrong_length_ends_the_file() {
    let (start, file) = (bam(&[]).len(), bam(&[("a", 4, "AC", &[0u8; 2][..]); 2]));
    let with = |at: usize, byte| {
        let mut file = file.clone();
        file[start + at] = byte;
        entries(&file)
    };
    assert_eq!(with(4 + 16, 200), ["Layout@1", "a:AC:!!"]);
    assert_eq!(with(3, 0xF0), ["end:Damaged"]);
}

#[test]
fn a_failed_read_is_never_a_clean_end_and_never_the_decoders_fault() {
    let file = [FIRST, LAST].concat().into_bytes();
    for file in COMPRESSIONS.map(|compression| packed(compression, &file)).iter().chain([&file]) {
        for end in 0..=file.len() {
            let reset =
                Drip { bytes: &file[..end], end: || Err(ErrorKind::ConnectionReset.into()) };
            let found = entries_as(Syntax::bases(), reset);
            let (end, records) = found.split_last().unwrap();
            assert_eq!(end, "end:Read(ConnectionReset)", "{file:?}");
            assert_eq!(*records, SOUND[..records.len()]);
        }
    }
}

#[test]
fn limits_refuse_at_once() {
    let syntax = Syntax::bases().with_limit(16);
    assert_eq!(entries_as(syntax, io::repeat(b'A')), ["end:Limit"]);
    let long = format!(">a\n{}>b\nGGA\n", "ACGT\n".repeat(9));
    assert_eq!(entries_as(syntax, long.as_bytes()), ["Limit@1", "b:GGA"]);
    for header in [">a\n", "@a\n"] {
        let lines = "ACGT\n".repeat(5);
        let input = Input::new("endless", header.as_bytes().chain(Drip::live(lines.as_bytes())));
        let found = Reader::with_syntax(input.unwrap(), syntax).read(&mut Record::default());
        assert!(
            matches!(found, Ok(Some(Found::Bad(fault))) if fault.reason().contains("16 bytes"))
        );
    }
}

#[test]
fn utf16_without_its_mark_is_named() {
    let file: Vec<u8> = "ACGT\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let found = Reader::new(Input::new("wide", &file[..]).unwrap()).read(&mut Record::default());
    assert!(matches!(found, Ok(Some(Found::Bad(fault))) if fault.reason().contains("UTF-16")));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn any_text_reads_alike_in_any_pieces(text in "(@|>|\\+|=|#|,|\"|\t| |\n|\n|\n|\r|A|ACGT|I|dna){0,40}") {
        for syntax in [Syntax::bases(), Syntax::words().with_clusters(true).with_limit(9)] {
            let dripped = entries_as(syntax, Drip::new(text.as_bytes()));
            prop_assert_eq!(entries_as(syntax, text.as_bytes()), dripped);
        }
    }
}

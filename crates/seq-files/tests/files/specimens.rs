//! Each file in `tests/specimens`, as it is and as other programs would save it.

use std::fs;
use std::path::{Path, PathBuf};

use seq_files::Syntax;

use crate::support::{COMPRESSIONS, Drip, bam, entries, entries_as, packed};

const ALIGNED: &str = "a:ACGTN:ABCDE, b:GGAR:DCBA, #p/1:AC, #p/2:GT";
const ORDER: &str = "a:ACGTN, b:GGA";

/// Each file, with its entries as [`entries`] spells them.
const SPECIMENS: &[(&str, &str)] = &[
    ("aligned.sam", ALIGNED),
    ("bad-first-row.csv", "Layout@1, s2:GGATTTGGAT"),
    ("bad-letter.fasta", "Letter@3, b:GGA"),
    (
        "bad-records.fastq",
        "Letter@2, a:ACGTN:IIIII, Layout@9, b:GGA:III, Layout@17, c:TT:II, Layout@25, d:CC:II, \
         Layout@32, e:AA:II, CutShort@40",
    ),
    ("bad-rows.csv", "Layout@2, a:ACGTN, Layout@4, Layout@5, Letter@6, Layout@7, b:GGA"),
    ("empty-read.fastq", "a, b:GGA:III"),
    ("fenced.txt", ":ACGTN, :GGA"),
    ("groups.tsv", ORDER),
    ("headless.csv", "a:ACGTACGTAC, b:GGATTTGGAT"),
    ("headless.fastq", "Letter@1, b,c:GGA:III"),
    ("headless.sam", "a:ACGTN:IIIII, Layout@2, Layout@3, b:GGA"),
    ("id-dna.csv", ORDER),
    ("letter.txt", "Letter@1, :ACGT"),
    ("lines.txt", ":ACGTN, :gga"),
    ("mixed.txt", ":ACGTN, a:GGA, b:TT:II, :CC"),
    ("oligo.csv", "a:ACGTACGTAC"),
    ("one-column.csv", ":ACGTN, :GGA"),
    ("order.csv", ORDER),
    ("other-title.csv", "A:ACGTACGTAC, B:GGA"),
    ("plain.fastq", "a 1:ACGTN:@III#, b:GGA:#I>"),
    ("plate.csv", ORDER),
    ("preface.fasta", "Letter@1, Letter@2, a:ACGTN"),
    ("prose.txt", "Letter@1, Letter@2"),
    ("sam-in-header.fasta", "a\t4\t*\t0\t0\t*\t*\t0\t0\tAC\tII:GGA"),
    ("short-by-a-header.fastq", "Layout@1, b:GGA:III"),
    ("spreadsheet.csv", "a\nline:ACGTN, #b:GGA, :TT"),
    ("two-candidates.csv", "Layout@2"),
    ("two-orders.csv", ORDER),
    ("two-titles.csv", "end:Layout"),
    ("vague-title.csv", "A:ACGTACGTAC, C:GGA"),
    ("wrapped-scores.fastq", "r1:TAATTCGTCA:IIII@IIIII, r2:GGA:II@"),
    ("wrapped.fasta", "a:ACGtn, b:GGA"),
    ("wrapped.fastq", "a:ACGTN:@I+I#, b:GGA:III"),
];

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/specimens")
}

fn check_each(change: impl Fn(&str) -> Vec<u8>) {
    for (name, expected) in SPECIMENS {
        let file = change(&fs::read_to_string(folder().join(name)).unwrap());
        assert_eq!(entries(&file).join(", "), *expected, "{name}");
        let dripped = entries_as(Syntax::bases(), Drip::new(&file));
        assert_eq!(dripped.join(", "), *expected, "{name}, a byte at a time");
    }
}

#[test]
fn every_specimen_is_in_the_table_and_reads_as_it_says() {
    let listed: Vec<_> = SPECIMENS.iter().map(|(name, _)| folder().join(name)).collect();
    assert_eq!(seq_files::list(&folder()).unwrap(), listed);
    check_each(|text| text.into());
}

#[test]
fn line_endings_and_spaces_change_nothing() {
    check_each(|text| text.replace('\n', "\r\n").into());
    check_each(|text| text.replace('\n', "\r").into());
    check_each(|text| {
        text.replace("a\nline", "\0").replace('\n', " \n").replace('\0', "a\nline").into()
    });
    check_each(|text| text.trim_end().into());
    check_each(|text| format!("{text}\n  \n\n").into());
}

#[test]
fn a_byte_order_mark_gives_the_encoding() {
    let marked = |text: &str| format!("\u{FEFF}{text}");
    check_each(|text| marked(text).into());
    check_each(|text| marked(text).encode_utf16().flat_map(u16::to_be_bytes).collect());
    let little = |text: &str| marked(text).encode_utf16().flat_map(u16::to_le_bytes).collect();
    check_each(little);
    check_each(|text| packed(COMPRESSIONS[0], &little(text)));
}

#[test]
fn every_compression_may_have_several_members() {
    for compression in COMPRESSIONS {
        check_each(|text| packed(compression, text.as_bytes()));
        check_each(|text| {
            let (first, rest) = text.as_bytes().split_at(9);
            [first, b"", rest].map(|part| packed(compression, part)).concat()
        });
        assert!(entries(&packed(compression, b"")).is_empty());
    }
    let skippable = b"\x50\x2A\x4D\x18\x01\0\0\0x";
    check_each(|text| [&skippable[..], &packed(COMPRESSIONS[1], text.as_bytes())].concat());
}

#[test]
fn bam_gives_each_read_once_as_it_was_sequenced() {
    let file = bam(&[
        ("a", 0, "ACGTN", &[32, 33, 34, 35, 36]),
        ("a", 256, "", &[]),
        ("a", 2048, "AC", &[32, 33]),
        ("b", 16, "YTCC", &[32, 33, 34, 35]),
        ("#p", 99, "AC", &[0xFF; 2]),
        ("#p", 147, "AC", &[0xFF; 2]),
    ]);
    let blocks: Vec<u8> = file.chunks(50).flat_map(|part| packed(COMPRESSIONS[0], part)).collect();
    for syntax in [Syntax::bases(), Syntax::words()] {
        assert_eq!(entries_as(syntax, &blocks[..]).join(", "), ALIGNED);
        assert_eq!(entries_as(syntax, Drip::new(&file)).join(", "), ALIGNED);
    }
}

#[test]
fn short_inputs_and_text_that_starts_like_a_compression_are_text() {
    assert!(entries(b"").is_empty());
    for text in ["A", "AC", "ACG", "ACGT", "B", "BA", "BAM", "BZ", "BZh", "BZh9", "BZh, a word"] {
        assert_eq!(entries_as(Syntax::words(), text.as_bytes()), [format!(":{text}")]);
    }
}

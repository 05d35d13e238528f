//! `insdel dna`.

use std::fs;

use crate::program::{insdel, insdel_in};

pub const ENCODE: &str = "dna encode --length 80 --density 0.7";

pub fn file(first: u8) -> Vec<u8> {
    (first..=255).cycle().take(900).collect()
}

pub fn reads(file: &[u8], encode: &str, sequence: &str) -> String {
    let pool = insdel(&format!("{ENCODE} {encode}"), file);
    insdel(&format!("dna sequence {sequence}"), pool.text()).text().into()
}

#[test]
fn an_order_sheet_comes_back_through_two_files_of_which_one_is_cut_off() {
    let (folder, reads) = (tempfile::tempdir().unwrap(), reads(&file(0), "--csv", "--seed 3"));
    let middle = reads.find("@read300\n").unwrap();
    fs::write(folder.path().join("a.fq"), &reads[..middle]).unwrap();
    fs::write(folder.path().join("b.fq"), &reads[middle..reads.len() - 30]).unwrap();
    let run = insdel_in(folder.path(), "dna decode a.fq b.fq -o out", "");
    run.assert_fails(0, "b.fq: line ");
    assert!(run.stderr.contains("are cut off; that record is left out"));
    assert!(run.stderr.contains("Margin:") && run.stderr.contains("% deleted"));
    assert_eq!(fs::read(folder.path().join("out")).unwrap(), file(0));
    insdel_in(folder.path(), "dna decode a.fq b.fq -o b.fq --force", "")
        .assert_fails(2, "is an input");
}

#[test]
fn too_few_reads_give_status_1_and_no_data() {
    let reads = reads(&file(0), "", "--coverage 0.6 --flip 0.001");
    let run = insdel("dna decode", &reads);
    run.assert_fails(1, "times as many reads");
    assert!(run.stdout.is_empty());
    let run = insdel("dna decode --partial", &reads);
    run.assert_fails(1, "lost: bytes");
    assert!(run.stdout.len() >= 900);
}

#[test]
fn a_mixture_needs_a_tag() {
    let mixture = reads(&file(0), "--tag 1", "") + &reads(&file(9), "--tag 14", "");
    insdel("dna decode", &mixture).assert_fails(2, "tag 14, strands of 80 bases");
    let run = insdel("dna decode --tag 14", &mixture);
    assert_eq!((run.status, run.stdout), (0, file(9)));
}

#[test]
fn the_demo_reports_success() {
    assert!(insdel("dna demo - --length 60", "a few bytes").text().contains("identical"));
}

#[test]
fn mistakes_name_their_cause() {
    for (args, input, cause) in [
        ("dna decode", "", "holds no reads"),
        ("dna decode src", "", ".rs: line "),
        ("dna decode no-such-file", "", "check the path"),
        ("dna decode", "Dear reader\n", "'e' is no base"),
        ("dna sequence", ">a\nACGN\n", "other letters"),
        ("dna encode --length 59", "", "the least is 60"),
        ("dna encode --primers ACGT", "", "LEFT,RIGHT"),
        ("dna encode --density 1 --coverage 5", "", "either --density or --coverage"),
        (
            "dna encode Cargo.toml README.md --tag 1",
            "",
            "files with one --tag cannot be told apart",
        ),
        ("dna decode --all tube -o out", "", "cannot be used with"),
        ("dna encode --max-run 7", "", "2, 3, 4"),
    ] {
        insdel(args, input).assert_fails(2, cause);
    }
}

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
fn a_pool_sheet_keeps_its_name_as_text_and_is_read_back() {
    let sheet = insdel(&format!("{ENCODE} --csv --pool-name =1+1"), file(0));
    let (header, rows) = sheet.text().split_once('\n').unwrap();
    assert_eq!(header, "Pool name,Sequence");
    assert!(rows.lines().all(|row| row.starts_with("\"'=1+1\",")), "{rows}");
    assert_eq!(insdel("dna sequence", sheet.text()).text(), reads(&file(0), "", ""));
}

#[test]
fn the_summary_tells_what_the_laboratory_must_do() {
    let plain = insdel("dna encode --length 60 --read-length 60", "a few bytes");
    let strands = plain.text().lines().count() / 2;
    plain.assert_fails(0, &format!("{} reads of at least 60 bases", 5 * strands));
    plain.assert_fails(0, "cannot be amplified");
    plain.assert_fails(0, "every read is of its own molecule");

    let primers = "--primers ACACGACGCTCTTCCGATCT,AGATCGGAAGAGCACACGTC";
    let run = insdel(&format!("dna encode --length 60 --copies 3 {primers}"), "a few bytes");
    run.assert_fails(0, "100 bases with the primers");
    run.assert_fails(0, "from 3 molecules a strand");
    run.assert_fails(0, "or overlapping pairs of at least 2 x ");
    assert!(!run.stderr.contains("amplified") && !run.stderr.contains("own molecule"));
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
fn qc_is_written_whether_or_not_the_file_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("=name"), file(0)).unwrap();
    let pool = insdel_in(folder.path(), &format!("{ENCODE} =name"), "");
    let line = "dna decode -o out --force --qc qc.tsv --plot qc.svg";
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let reads = insdel("dna sequence --coverage 4 --even --dropout 0 --flip 0", pool.text());
    insdel_in(folder.path(), line, reads.text()).assert_fails(0, "Margin:    100% of");
    assert!(read("qc.tsv").starts_with("file\tmeasure\tblock\tindex\tposition\tvalue\n"));
    assert!(read("qc.tsv").contains("\n'=name\tstrand_reads\t0\t7\t\t4\n"));
    assert!(read("qc.svg").contains("Files that came back: 1 of 1, with 100%"));
    let reads = insdel("dna sequence --coverage 4 --dropout 0.7", pool.text());
    insdel_in(folder.path(), line, reads.text()).assert_fails(1, "too few strands");
    assert!(read("qc.tsv").contains("\tis_whole\t\t\t\t0\n") && read("qc.svg").contains("0 of 1"));
}

#[test]
fn qc_never_takes_the_place_of_a_recovered_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("name"), file(0)).unwrap();
    let pool = insdel_in(folder.path(), &format!("{ENCODE} name"), "");
    for is_there in [false, true] {
        let all = tempfile::tempdir().unwrap();
        if is_there {
            fs::write(all.path().join("name"), file(0)).unwrap();
        }
        let run = insdel_in(all.path(), "dna decode --all . --qc name --force", pool.text());
        let mut files = fs::read_dir(all.path()).unwrap().map(|it| fs::read(it.unwrap().path()));
        assert!(run.status == 2 && files.any(|it| it.unwrap() == file(0)), "{}", run.stderr);
    }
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
        ("dna encode --density 1 --copies 5", "", "either --density or --copies"),
        ("dna encode --synthesis-error 0.5", "", "--synthesis-error"),
        ("dna encode --copies 0.02", "", "plan for more copies"),
        ("dna encode --primers ACACGACGCTCTTCCGATCT,AAAAAAAAAAAAAAAAAAAA", "", "too repetitive"),
        ("dna encode --pool-name notes", "", "needs --csv"),
        ("dna encode --csv --pool-name=", "", "--pool-name is blank"),
        ("dna sequence --breaks 2", "ACGT\n", "--breaks"),
        ("dna sequence --read-length 0", "ACGT\n", "--read-length"),
    ] {
        insdel(args, input).assert_fails(2, cause);
    }
}

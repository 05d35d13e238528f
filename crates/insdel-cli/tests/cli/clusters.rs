//! Several reads of a word, and likely codes, through `decode` and `simulate`.

use crate::program::{insdel, insdel_in};

const TREE: &str = "tree:q=4,n=60,m=48,run=3,gc=60 --alphabet ACGT";

fn message(number: u64) -> String {
    format!("{:048b}", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 16)
}

fn strand(number: u64) -> String {
    insdel(&format!("encode {TREE}"), message(number)).text().trim().into()
}

/// `word` without its base at `lost`, with a G inserted ten bases later.
fn damaged(word: &str, lost: usize) -> String {
    format!("{}{}G{}", &word[..lost], &word[lost + 1..lost + 10], &word[lost + 10..])
}

#[test]
fn bits_become_fasta_and_come_back_in_order() {
    let messages: String = (0..5000).map(|number| message(number) + "\n").collect();
    let fasta = insdel(&format!("encode {TREE} --fasta"), &messages);
    assert!(fasta.text().starts_with(&format!(">1\n{}\n>2\n", strand(0))));
    let decoded = insdel(&format!("decode {TREE} --error-rate 0.01"), fasta.text());
    assert!(decoded.text().lines().skip(1).step_by(2).eq(messages.lines()));
}

#[test]
fn each_cluster_gives_a_line_and_a_row() {
    let (first, second, folder) = (strand(1), strand(2), tempfile::tempdir().unwrap());
    let reads = format!(
        "=====\n{}\n{}\n=\n== noise\n{}\n=\n{second}\n",
        damaged(&first, 5),
        damaged(&first, 30),
        "ACGGT".repeat(12)
    );
    let args = format!("decode {TREE} --clusters --report r.tsv");
    let run = insdel_in(folder.path(), &args, reads);
    run.assert_fails(1, "2 of 4 words");
    assert_eq!(run.stdout, format!("{}\n?\n?\n{}\n", message(1), message(2)).as_bytes());
    let report = std::fs::read_to_string(folder.path().join("r.tsv")).unwrap();
    let rows: Vec<Vec<_>> = report.lines().map(|row| row.split('\t').collect()).collect();
    assert_eq!(rows[1][..7], ["1", "", "repaired", "2", "2", "2", "0"]);
    assert!(rows[1][7].parse::<f64>().unwrap() >= 1024.0);
    assert_eq!(rows[2][..4], ["4", "", "lost", "0"]);
    assert_eq!(rows[3][..4], ["5", "noise", "lost", "1"]);
    assert_eq!(rows[4][..4], ["7", "", "clean", "1"]);
    insdel_in(folder.path(), &args, "").assert_fails(2, "--force");
}

#[test]
fn reads_may_be_fasta_or_fastq_and_have_unread_bases() {
    let mut read = damaged(&strand(3), 20);
    read.replace_range(7..9, "Nn");
    let (scores, expected) = ("=".repeat(read.len()), message(3) + "\n");
    for text in [
        format!("=\n{read}\n"),
        format!("=\n>a\n{}\n{}\n", &read[..30], &read[30..]),
        format!("\u{FEFF}=\r\n@a\r\n{read}\r\n+\r\n{scores}\r\n"),
    ] {
        assert_eq!(insdel(&format!("decode {TREE} --clusters"), &text).text(), expected, "{text}");
    }
}

#[test]
fn a_guaranteed_code_takes_a_vote() {
    let (right, other) = ("1010011000111010", "0000000000000000");
    let run = insdel(
        "decode vt:n=16 --clusters",
        format!("=\n{other}\n{right}\n{}\n1\n=\n{other}\n{right}\n", &right[1..]),
    );
    run.assert_fails(1, "none has the most votes");
    assert_eq!(run.stdout, b"10110011101\n?\n");
}

#[test]
fn any_line_that_starts_with_the_sign_starts_a_cluster() {
    let args = "decode vt-qary:q=4,n=10 --alphabet ACGT --clusters";
    for first in ["=1\n", "==a=\n", "=TAATTCGTCA\n", ""] {
        let run = insdel(args, format!("{first}TAATTCGTCA\n\n=2\n>a\nAAAAAAAAAA\n=\nTAATTCGTCA\n"));
        assert_eq!((run.text(), &run.stderr[..]), ("ACGTTGC\nAAAAAAA\nACGTTGC\n", ""), "{first}");
    }
    for reads in ["TAATTCGTCA\nAAAAAAAAAA\n", ">a\nTAATTCGTCA\n"] {
        let run = insdel(args, reads);
        run.assert_fails(2, "no line starts with =");
        assert!(run.stdout.is_empty());
    }
    let run = insdel(args, "=\nTAATTCGTCA\n-- 2 --\n=\nTAATTCGTCA\n@a\nAC\n+\nI\n");
    run.assert_fails(0, "left out 2 unusable reads");
    assert!(run.stderr.contains("line 3") && run.text() == "ACGTTGC\nACGTTGC\n");
}

#[test]
fn names_in_a_report_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["=1+1", "\"a", " @x", "-2+3", "b\tc", "\u{1b}[2J", "d"];
    let reads: String = names.iter().map(|name| format!(">{name}\nTAATTCGTCA\n")).collect();
    let args = "decode vt-qary:q=4,n=10 --alphabet ACGT --report r.tsv";
    assert!(!insdel_in(folder.path(), args, reads).text().contains('\u{1b}'));
    let report = std::fs::read_to_string(folder.path().join("r.tsv")).unwrap();
    let cells: Vec<_> = report.lines().skip(1).map(|row| row.split('\t').nth(1).unwrap()).collect();
    assert_eq!(cells, ["'=1+1", "\"\"\"a\"", "'@x", "'-2+3", "b\\tc", "\\u{1b}[2J", "d"]);
    assert!(report.ends_with("13\td\tclean\t1\t0\t0\t0\t\n"), "{report}");
}

#[test]
fn misuse_names_its_cause() {
    insdel(&format!("decode {TREE}"), "====\n").assert_fails(2, "add --clusters");
    insdel(&format!("decode {TREE} --error-rate 5"), "").assert_fails(2, "between 0 and 1");
    insdel(&format!("decode {TREE} --report -"), "").assert_fails(2, "a file of its own");
    insdel("decode vt:n=16 --error-rate 0.1", "").assert_fails(2, "is a guaranteed one");
    insdel("info tree:n=150,m=299,run=3", "").assert_fails(2, "the most is 29");
    insdel("simulate vt:n=16 --reads 0", "").assert_fails(2, "the least is 1");
}

#[test]
fn the_kind_of_promise_is_shown() {
    assert_eq!(insdel("info tree:n=60,m=48 --json", "").json()["promise"], "likely");
    assert_eq!(insdel("info vt:n=16 --json", "").json()["promise"], "guaranteed");
}

#[test]
fn more_reads_fail_less_often() {
    for (spec, chance) in [("tree:n=40,m=56,width=16", 0.03), ("vt:n=64", 0.02)] {
        let args = format!("simulate {spec} --delete {chance} --reads 1,4 --trials 200");
        for channel in ["", "--nanopore"] {
            let results = &insdel(&format!("{args} {channel} --json"), "").json()["results"];
            let right = |row: usize| results[row]["right"].as_u64().unwrap();
            assert!(results[1]["reads"] == 4 && right(0) < 170 && right(1) > 180, "{results}");
        }
        let sheet = insdel(&format!("{args} --csv"), "");
        assert!(sheet.text().starts_with("spec,") && sheet.text().lines().count() == 3);
    }
}

//! Words of any alphabet, and clusters.

use seq_files::{Input, Reader, Record, Syntax};

use crate::support::{entries_as, text};

fn clusters(file: &str) -> String {
    entries_as(Syntax::words().with_clusters(true), file.as_bytes()).join(" ")
}

#[test]
fn words_are_given_as_written_with_their_lines() {
    let file = "1,2\t3\n\n,,\n# note\n4 5\n\n>a\n x1\n\n# note\ny2 \n";
    let mut reader =
        Reader::with_syntax(Input::new("words", file.as_bytes()).unwrap(), Syntax::words());
    let (mut record, mut lines) = (Record::default(), Vec::new());
    while reader.read(&mut record).unwrap().is_some() {
        lines.extend(record.lines().map(|(number, line)| format!("{number}:{}", text(line))));
    }
    assert_eq!(lines, ["1:1,2\t3", "5:4 5", "8: x1", "11:y2 "]);
    assert_eq!(reader.blank_lines(), 2);
    let numbers = "1\t2\t3\t4\t5\t6\t7\t8\t9\t10\t11";
    assert_eq!(entries_as(Syntax::words(), numbers.as_bytes()), [format!(":{numbers}")]);
}

#[test]
fn typed_words_have_no_headers_and_comments_of_their_own() {
    let typed = Syntax::words().with_headers(false).with_comments(|line| line.starts_with(b"# "));
    assert_eq!(entries_as(typed, &b">1\n# note\n##2\n@3\n"[..]), [":>1", ":##2", ":@3"]);
}

#[test]
fn a_line_of_equals_signs_starts_a_cluster_unless_it_holds_scores() {
    assert_eq!(
        clusters("=1\nAC\n===\n>a\nACGT\n=\n@b\nAC\n+\n==\n= name\n"),
        "=1 :AC = a:ACGT = b:AC:== =name"
    );
    for scores in ["", "=IIIIIIII\n", "IIIIIIII\n", "III\n", "@IIIIIIIIIII\n"] {
        let file = format!("=1\n@a\nTAATTCGTCA\n+\n{scores}=2\n@b\nAC\n+\nII\n");
        assert_eq!(clusters(&file), "=1 Layout@2 =2 b:AC:II", "{scores}");
    }
    assert_eq!(clusters("@a\nAC\n=2\n"), "Layout@1 =2");
}

#[test]
fn each_character_needs_one_score_and_each_record_a_header() {
    assert_eq!(
        clusters("@a\nA\u{E9} C\n+\nIII\nACG\n+\nIII\n@b\nA\n+\nI"),
        "a:A\u{E9} C:III Layout@5 b:A:I"
    );
}

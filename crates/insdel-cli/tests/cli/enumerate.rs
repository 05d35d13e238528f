//! `insdel enumerate`.

use serde_json::json;

use crate::program::{insdel, insdel_in};

fn counts(args: &str) -> serde_json::Value {
    insdel(&format!("enumerate --json {args}"), "").json()["counts"].clone()
}

#[test]
fn counts_are_decimal_strings_from_distance_zero() {
    let example = json!(["6", "0", "8", "16", "6", "0"]);
    assert_eq!(counts("--vt 5"), example);
    assert_eq!(counts("--weights -5,2,3,4,5 --modulus 6 --method character-sum"), example);
    assert_eq!(counts("--vt 127 --residue 1")[2], "41870681867224849996469922398830854144");
    assert_eq!(counts("--vt 8 --distance insdel")[16], "2");
    // The words 00, 13, 22 and 31; the second congruence keeps 00 and 22.
    let sum = "--q 4 --distance lee --weights 1,1 --modulus 4";
    assert_eq!(counts(sum), json!(["4", "0", "8", "0", "4"]));
    assert_eq!(
        counts(&format!("{sum} --weights 1,0 --modulus 2")),
        json!(["2", "0", "0", "0", "2"])
    );
}

#[test]
fn tables_show_counts_averages_and_bounds() {
    let run = insdel("enumerate --vt 5 --flip 0.01", "");
    let words = run.text().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains("codewords: 6 minimum distance: 2"), "{words}");
    assert!(words.contains(" 3 16 2.6667 ") && words.ends_with("1e-2: 1.4426e-2"), "{words}");
    let run = insdel("enumerate --vt 255", "");
    assert!(run.text().contains("e147") && run.text().contains("--json gives every digit"));
}

#[test]
fn the_best_residues_are_named_and_plotted() {
    let folder = tempfile::tempdir().unwrap();
    let args = "enumerate --vt 15 --compare --plot all.svg";
    assert!(insdel_in(folder.path(), args, "").text().contains("best: a = 4, 12\n"));
    assert!(std::fs::read_to_string(folder.path().join("all.svg")).unwrap().contains("a = 0, 8"));
    insdel_in(folder.path(), args, "").assert_fails(2, "--force");
    let object = insdel("enumerate --vt 15 --compare --json", "").json();
    assert_eq!((&object["best"], &object["counts"][2]), (&json!([4, 12]), &json!("7152")));
}

#[test]
fn a_plot_on_standard_output_stands_alone() {
    for args in ["enumerate --vt 5", "simulate vt:n=8", "racetrack --scheme fc1 --trials 1e5"] {
        assert!(insdel(&format!("{args} --plot -"), "").text().trim_end().ends_with("</svg>"));
        insdel(&format!("{args} --plot - --json"), "").assert_fails(2, "give --plot a file name");
    }
}

#[test]
fn the_other_enumerators_are_offered() {
    let object = insdel("enumerate --vt 5 --by-weight --json", "").json();
    assert_eq!(object["weight_counts"], json!(["1", "0", "2", "2", "1", "0"]));
    let object = insdel("enumerate --vt 5 --extended --json", "").json();
    assert_eq!(
        object["terms"][1],
        json!({ "distance": 0, "first": ["6"], "second": ["6"], "count": "3" })
    );
}

#[test]
fn mistakes_say_what_to_do() {
    for (args, advice) in [
        ("", "name a code"),
        ("--weights 1,2,3", "one --modulus for each"),
        ("--weights 1,x --modulus 3", "whole numbers"),
        ("--vt 15 --residue 16", "the most is 15"),
        ("--vt 15 --residue all", "--compare"),
        ("--vt 100000", "the most is 4095"),
        ("--vt 64 --distance levenshtein", "the most is 2"),
        ("--vt 4000 --q 4", "the limit is"),
        ("--vt 4095 --flip 0.7", "between 0 and 0.5"),
    ] {
        insdel(&format!("enumerate {args}"), "").assert_fails(2, advice);
    }
}

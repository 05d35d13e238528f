//! `insdel design`.

use std::fs;

use serde_json::{Value, json};

use crate::program::{insdel, insdel_in};

const FLASH: &str = "from,to,weight\n0,1,0.000046\n1,2,0.000044\n1,3,0.000005\n2,3,0.000002\n\
                     0,0,0.249975\n1,1,0.249975\n2,2,0.249975\n3,3,0.249975\n";

fn design(args: &str, model: impl AsRef<[u8]>) -> Value {
    insdel(&format!("design --json {args}"), model).json()
}

fn weight(object: &Value) -> String {
    format!("{:.4e}", object["undetected_weight"].as_f64().unwrap())
}

#[test]
fn the_flash_model_gives_the_known_codes() {
    for method in ["exact", "best"] {
        let object = design(&format!("--data 2 --method {method}"), FLASH);
        assert_eq!(object["checks"], json!([3, 2, 1, 0, 2, 1, 0, 3, 1, 0, 3, 2, 0, 3, 2, 0]));
        assert_eq!(weight(&object), "1.7529e-11");
        assert_eq!(weight(&object["baselines"][0]), "1.8809e-11");
    }
    assert_eq!(weight(&design("--data 4 --method greedy", FLASH)), "1.9282e-7");
    assert_eq!(design("--data 2 --unweighted", FLASH)["undetected_edges"], 5);
    assert_eq!(design("--data 3 --check 2", FLASH)["undetected_edges"], 0);
    let run = insdel("design --data 2", FLASH);
    assert!(run.text().contains("linear, Gray") && run.text().contains("proven optimal"));
}

#[test]
fn spreadsheets_give_the_clean_result() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let german = FLASH.replace(',', ";").replace('.', ",");
    let reversed = |line: &str| line.split(',').rev().collect::<Vec<_>>().join(" , ") + "\n";
    let percent = FLASH.replace("0.0000", "0.00").replace("0.249975", "24.9975");
    let texts = [
        format!("\u{FEFF}{}", FLASH.replace('\n', "\r\n")),
        format!("sep=;\n{german}"),
        german.replace(';', "\t").replace('\n', "\r"),
        FLASH.to_uppercase().lines().map(reversed).collect(),
        format!("\"Retention, from 3\" wafers to date,,\n\n{}", FLASH.replace('\n', "\n,,\n\n")),
        FLASH.replace("0.000046", "4.6E-05").replace("0.000044", "0.0044%"),
        german.replace("0,000046", "4,6E-05").replace("0,249975", "24,9975\u{A0}%"),
        FLASH.replace("0.000046", "\"0,000046\"").replace("\n1,2", "\n1.0,2.00"),
        percent.replace("weight", "Weight (%)"),
        percent.replace("weight", "Weight [percent]"),
        FLASH.replace("0.0000", "").replace("0.2", "2").replace("weight", "weight (ppm)"),
        FLASH.replace('\n', ",note\n"),
    ];
    let mut files: Vec<Vec<u8>> = texts.map(String::into_bytes).into();
    files.push(utf16(&format!("\u{FEFF}{}", FLASH.replace(',', "\t")), u16::to_le_bytes));
    files.push(utf16(&format!("\u{FEFF}{german}"), u16::to_be_bytes));
    files.push([b"Me\xDFreihe\n", german.as_bytes()].concat());
    let clean = design("--data 2", FLASH);
    for file in files {
        assert_eq!(design("--data 2", &file), clean, "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn thousands_are_told_from_decimals() {
    let total = |rows: &str| {
        design("--data 1 --edges", format!("from;to;weight\n00;11;{rows}\n"))["weight"].clone()
    };
    assert_eq!(total("1,250\n11;00;0,5"), 1.75);
    for rows in ["1.234\n11;00;0,5", "1,234\n11;00;0.5", "1,234,567", "1.234,5", "1 234,5"] {
        insdel("design --data 1 --edges", format!("from;to;weight\n00;11;{rows}\n"))
            .assert_fails(2, "no mark between thousands");
    }
    insdel("design --data 1", "from,to,weight\n0,1,\"1,234\"").assert_fails(2, "or thousands");
}

#[test]
fn a_unit_that_is_not_exactly_known_is_refused() {
    for unit in
        ["(ppm, 95% CI)", "(per 1000)", "(x 1e-3)", "(ppm) [x10]", "(% of 1e3)", "(‱)", "(in)"]
    {
        let model = FLASH.replace("weight", &format!("\"weight {unit}\""));
        insdel("design --data 2", model)
            .assert_fails(2, &format!("\"weight {unit}\" is not known"));
    }
    let rows = "0,1,0.1\nFrom,To,Weight UNIT\n1,0,0.2\n";
    let joined = |unit| format!("from,to,weight (%)\n{}", rows.replace("UNIT", unit));
    for unit in ["(%)", "(ppm)", ""] {
        insdel("design --data 1", joined(unit)).assert_fails(2, "row 3: \"From\" is no level");
    }
    insdel("design --data 1", "from,to,weight %\n0,1,0.5").assert_fails(2, "unit in brackets");
}

#[test]
fn staying_is_one_minus_the_rest() {
    let short = "from,to,weight\n0,1,0.25\n1,0,0.125\n";
    let object = design("--data 2", short);
    assert_eq!(object, design("--data 2", format!("{short}0,0,0.75\n1,1,0.875")));
    assert_eq!(object["weight"], 8.0 - 1.625f64.powi(3));
}

#[test]
fn whole_words_are_read_in_any_spelling() {
    let clean = design("--data 2 --edges", "from,to\n000,011\n011,000\n001,101\n101,001\n");
    assert_eq!((&clean["edges"], &clean["undetected_edges"]), (&json!(4), &json!(0)));
    for rows in ["000,011\n001,101", "0,11\n1,101", "0 0 0,0 1 1\n0 0 1,1 0 1"] {
        assert_eq!(design("--data 2 --edges --undirected", format!("from,to\n{rows}")), clean);
    }
}

#[test]
fn tables_and_graphs_are_written_and_a_table_serves_as_an_outer_code() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| insdel_in(folder.path(), &format!("design {args}"), FLASH);
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    run("--data 2 --table t.csv --dot g.dot").text();
    assert!(read("t.csv").starts_with("data,check,codeword\n00,3,003\n01,2,012\n"));
    assert_eq!(read("g.dot").matches(" -> ").count(), 11);
    assert_eq!(run("--data 2 --table -").text(), read("t.csv"));
    run("--data 2 --table t.csv").assert_fails(2, "--force");
    run("--data 2 --table x --dot ./x --force").assert_fails(2, "a file of its own");
    let object = run("--data 3 --outer t.csv --json").json();
    assert_eq!((&object["undetected_edges"], &object["data_words"][1]), (&json!(0), &json!("012")));
    fs::write(folder.path().join("list.txt"), "00\n11\n").unwrap();
    assert_eq!(run("--data 2 --outer list.txt --json").json()["data_words"], json!(["00", "11"]));
}

#[test]
fn a_table_for_a_spreadsheet_keeps_its_leading_zeros() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| insdel_in(folder.path(), &format!("design {args}"), FLASH);
    let guarded = run("--data 2 --table - --spreadsheet");
    assert!(guarded.text().starts_with("data,check,codeword\n=\"00\",3,=\"003\"\n=\"01\",2,"));
    assert!(!guarded.stderr.contains("--spreadsheet"));
    assert!(run("--data 2 --table plain.csv").stderr.contains("--spreadsheet"));

    fs::write(folder.path().join("guarded.csv"), guarded.text()).unwrap();
    let outer = |name: &str| run(&format!("--data 3 --outer {name} --json")).json();
    assert_eq!(outer("guarded.csv"), outer("plain.csv"));

    fs::write(folder.path().join("list.txt"), "10\n21\n").unwrap();
    let without_zeros = run("--data 2 --outer list.txt --table -");
    assert!(without_zeros.text().contains("\n10,") && !without_zeros.stderr.contains("zeros"));
}

#[test]
fn a_decimal_comma_does_not_spill_into_a_named_column() {
    for (model, advice) in [
        (
            "from,to,weight,note\n0,1,0.1,hot\n1,0,0,5",
            "row 3: the weight 0 and the 5 under \"note\"",
        ),
        ("from,to,weight,note\n0,1,0,000046\n1,0,0,25", "write it as 0.000046"),
        ("from,to,weight,note\n0,1,4,6E-05", "write it as 4.6E-05"),
        ("from,to,weight (%),note\n0,1,2,5,hot", "write it as 2.5"),
        ("from,to,weight (%),note\n0,1,2,5\n1,0,3", "write it as 2.5"),
        ("from,to,weight,n\n0,1,0.1,100\n1,0,0,5,100", "row 3"),
        ("weight,from,to,note\n0,5,0,1", "write it as 0.5"),
    ] {
        insdel("design --data 1", model).assert_fails(2, advice);
    }
    let clean = design("--data 1", "from,to,weight\n0,1,0.02\n1,0,0");
    assert_eq!(design("--data 1", "from,to,weight,n\n0,1,0.02,100\n1,0,0,100"), clean);
    assert_eq!(design("--data 1", "weight (%),from,to\n2,0,1\n0,1,0"), clean);
    let run = insdel("design --data 1 --json", "from,to,weight (%),n\n0,1,2,100");
    assert!(run.json() == clean && run.stderr.contains("count as whole numbers"));
}

#[test]
fn a_graph_too_large_to_write_is_refused_before_the_design() {
    // The method would refuse too, so its message shows if it was started.
    let run = insdel("design --data 12 --method exact --dot -", "from,to,weight\n0,1,0.1\n1,0,0.1");
    run.assert_fails(2, "--dot would hold about");
    assert!(run.stdout.is_empty());
}

#[test]
fn bad_rows_are_named() {
    for (rows, advice) in [
        ("0,1,0.1\n\n1,2,-0.5", "row 5: weight = -0.5 does not work: a weight cannot be negative"),
        ("0,1,0.1\n1,2,0.1\n0,1,0.2", "row 5: this transition is repeated from row 3"),
        ("0,1,often", "row 3: the weight \"often\" is no number"),
        ("0,1,", "row 3: the weight \"\" is no number"),
        ("0,1,1e999", "row 3: weight = inf"),
        ("0,1,0,5", "row 3: \"5\" stands under no header"),
        ("0,1,0.1,\"note\n1,2,0.1", "row 3: a quotation mark"),
        ("A,B,0.1", "row 3: \"A\" is no level"),
        ("0,1,0.1\n#REF!,1,0.1", "row 4: \"#REF!\" is a comment or a broken cell"),
        ("1.5,0,0.1", "row 3: \"1.5\" is no level"),
        (
            "0,1,46",
            "add up to 46, which is more than 1; scale them to chances, or give the weight of staying",
        ),
        ("00,01,0.1", "--edges"),
        ("10,11,0.1", "--edges"),
        ("0,1,0", "has no error"),
        ("", "has no rows"),
    ] {
        insdel("design --data 2", format!("Title\nfrom,to,weight\n{rows}")).assert_fails(2, advice);
    }
}

#[test]
fn mistakes_say_what_to_do() {
    for (args, model, advice) in [
        ("--data 2", "0,1,0.1", "add the line from,to,weight"),
        ("--data 2", "from,to,rate\n0,1,0.1", "name one of them weight"),
        ("--data 2", "note,from,to,weight\n# old,0,1,0.1", "is a comment"),
        ("--data 2", "from|to|weight\n0|1|0.1", "add the line from,to,weight"),
        ("--data 2", "PK\x03\x04", "save the sheet as CSV"),
        ("--data 2 --q 3", FLASH, "row 4: level = 3"),
        ("--data 2 --edges", FLASH, "has 1 cells, not 3"),
        ("--data 16", FLASH, "the most is 11"),
        ("--data 7 --method exact", FLASH, "the limit is 2048; use the method best"),
        ("", FLASH, "--data"),
    ] {
        insdel(&format!("design {args}"), model).assert_fails(2, advice);
    }
}

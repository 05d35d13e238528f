//! `--json` on the commands that write data. The Python package's tests compare the fields.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::program::{Run, insdel_in};

fn folder_with_data() -> TempDir {
    let folder = TempDir::new().unwrap();
    let data: Vec<u8> = (0..60_000u32).flat_map(|n| n.pow(2).to_le_bytes()).collect();
    fs::write(folder.path().join("data"), data).unwrap();
    folder
}

fn objects(run: &Run) -> Vec<Value> {
    serde_json::Deserializer::from_slice(&run.stdout).into_iter().map(Result::unwrap).collect()
}

#[test]
fn the_reports_of_a_pipeline_agree_with_its_files() {
    let folder = folder_with_data();
    let len = |name| json!(fs::metadata(folder.path().join(name)).unwrap().len());
    let report = |args: &str| {
        let run = insdel_in(folder.path(), &format!("{args} --json"), "");
        assert_eq!(run.stderr, "", "{args}");
        run.json()
    };
    assert_eq!(report("protect data -o stream")["protected_len"], len("stream"));
    let lost = report("damage stream -o torn --delete 1e-4")["deletions"].as_u64().unwrap();
    assert_eq!(json!(len("torn").as_u64().unwrap() + lost), len("stream"));
    assert_eq!(report("recover torn -o again")["data_len"], len("data"));
    assert_eq!(report("sketch data -o sketch")["sketch_len"], len("sketch"));
    assert_eq!(report("repair again sketch --check")["intact"], true);
    let demo = report("demo data");
    assert_eq!((&demo["report"]["data_len"], &demo["error"]), (&len("data"), &Value::Null));

    let pool = report("dna encode sketch -o pool --density 1");
    let run = report("dna sequence pool -o reads --coverage 2 --even --dropout 0 --flip 0");
    assert_eq!(run["reads"], 2 * pool["strands"].as_u64().unwrap());
    assert_eq!(report("dna decode reads -o back")["tag"], pool["tag"]);
    assert_eq!(report("dna demo sketch --density 1")["encoded"], pool);
}

#[test]
fn a_loss_is_reported_too() {
    let folder = folder_with_data();
    let run = |args, input: &[u8]| insdel_in(folder.path(), args, input);
    let stream = run("protect data", b"").stdout;
    let torn = [&stream[..50_000], &stream[150_000..]].concat();
    let failed = run("recover -o out --json", &torn);
    failed.assert_fails(1, "beyond repair");
    let [start, stop] = [0, 1].map(|end| objects(&failed)[0]["lost"][0][end].as_u64().unwrap());
    assert!(failed.stderr.contains(&format!("lost: bytes {start} to {}", stop - 1)));

    run("sketch -o other", "another file".repeat(5000).as_bytes()).text();
    let foreign = run("repair data other --check --json", b"");
    assert!(foreign.status == 1 && objects(&foreign)[0]["error"].is_string());

    let line = [torn, run("protect", b"whole").stdout].concat();
    let [lost, whole] = &objects(&run("recover --follow inbox --json", &line))[..] else {
        panic!()
    };
    assert!(lost["error"].is_string() && lost["report"]["lost"][0][0] == start);
    assert_eq!(fs::read(folder.path().join(whole["path"].as_str().unwrap())).unwrap(), b"whole");

    let words = run("decode vt:n=7 -o words --json", b"0010011\n1\n");
    assert_eq!(
        (words.status, objects(&words)),
        (1, vec![json!({ "words": 2, "lost": 1, "notes": [] })])
    );
}

#[test]
fn a_report_never_mixes_with_data() {
    let folder = folder_with_data();
    for args in [
        "protect data",
        "damage data -o -",
        "recover data",
        "sketch data",
        "repair data data",
        "unpack data",
        "decode vt:n=7 data",
        "decode vt:n=7 data -o out --report -",
        "dna encode data",
        "dna sequence data",
        "dna decode data",
    ] {
        let run = insdel_in(folder.path(), &format!("{args} --json"), "");
        run.assert_fails(2, "--json needs standard output");
        assert!(run.stdout.is_empty(), "{args}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

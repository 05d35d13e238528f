//! Several files in one tube, and a run that is still going on.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use insdel_dna::progress::Progress;
use insdel_dna::{Encoder, Options};

use crate::dna::file;
use crate::program::{insdel, insdel_in};

fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entry = |entry: fs::DirEntry| {
        Some((entry.file_name().into_string().ok()?, fs::read(entry.path()).ok()?))
    };
    fs::read_dir(folder).unwrap().flatten().filter_map(entry).collect()
}

/// The strands of a file with any name, one a line.
fn named(name: &str, file: &[u8]) -> String {
    let options = Options::new().with_length(100).unwrap().with_density(0.7).unwrap();
    Encoder::new(&options)
        .encode(name, file, Progress::NONE)
        .unwrap()
        .strands()
        .map(|it| it + "\n")
        .collect()
}

#[test]
fn an_order_of_several_files_is_listed_and_comes_back_by_every_advice() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| insdel_in(folder.path(), args, "");
    fs::create_dir(folder.path().join("sub")).unwrap();
    for (name, content) in [("a.txt", file(0)), ("sub/a.txt", file(1)), ("empty", Vec::new())] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let order = run("dna encode a.txt sub/a.txt empty --length 80 -o order --json").json();
    assert_eq!(order["files"][1]["name"], "a.txt");
    assert_eq!(run("dna sequence order -o reads --json").json()["strands"], order["strands"]);
    let listed = run("dna decode reads");
    for advice in ["\"empty\", 0 bytes", ": whole", "--all DIR", "--name NAME"] {
        listed.assert_fails(2, advice);
    }
    assert_eq!(run("dna decode reads --name empty").text(), "");
    run("dna decode reads --name a.txt").assert_fails(2, "--pick");
    run("dna decode reads --name b.txt").assert_fails(2, "not among");

    for _ in 0..2 {
        assert_eq!(
            run("dna decode reads --all tube --json").json()["files"].as_array().unwrap().len(),
            3
        );
        let tube = contents(&folder.path().join("tube"));
        let [first, second, third] = &Vec::from_iter(tube.keys())[..] else {
            panic!("{:?}", tube.keys())
        };
        assert!(
            *first == "a.txt"
                && second.starts_with("a~")
                && second.ends_with(".txt")
                && *third == "empty"
        );
        assert!([file(0), file(1)].iter().all(|file| tube.values().any(|found| found == file)));
    }
}

#[test]
fn stored_names_stay_in_the_folder_and_in_their_line() {
    let names =
        ["../out", "/tmp/abs", "..", ".", "a\\b", "x\u{1b}[2J\ny", "CON", " ", &"é".repeat(127)];
    let strands: String = (0..).zip(names).map(|(first, name)| named(name, &file(first))).collect();
    let folder = tempfile::tempdir().unwrap();
    let run = insdel_in(folder.path(), "dna decode --all tube", &strands);
    run.assert_fails(0, "9 recovered, 0 lost");
    assert_eq!(
        (contents(&folder.path().join("tube")).len(), fs::read_dir(folder.path()).unwrap().count()),
        (9, 1)
    );
    let listed = insdel("dna decode", &strands);
    assert!(
        listed.stderr.lines().count() == 11 && !(listed.stderr + &run.stderr).contains('\u{1b}')
    );
}

#[test]
#[cfg(unix)]
fn only_force_replaces_a_file_and_never_through_a_link_or_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("tube")).unwrap();
    let strands = ["old", "link", "reads"].map(|name| named(name, &file(0))).concat();
    for (name, content) in [("tube/old", "old"), ("outside", "outside"), ("tube/reads", &strands)] {
        fs::write(path(name), content).unwrap();
    }
    std::os::unix::fs::symlink("../outside", path("tube/link")).unwrap();
    insdel_in(folder.path(), "dna decode tube/reads --all tube", "")
        .assert_fails(2, "for 2 more; --force");
    let tube = contents(&path("tube"));
    assert!(tube["old"] == b"old" && tube.values().filter(|found| **found == file(0)).count() == 3);
    insdel_in(folder.path(), "dna decode tube/reads --all tube --force", "")
        .assert_fails(0, "3 recovered");
    let tube = contents(&path("tube"));
    assert!(
        tube["old"] == file(0) && tube["reads"] == strands.as_bytes() && tube["link"] == b"outside"
    );
}

#[test]
fn a_lost_file_is_listed_and_what_is_left_of_a_pipe_is_kept() {
    let torn = named("torn", &file(1));
    let kept =
        torn.lines().enumerate().filter(|(place, _)| !(20..50).contains(place) && *place < 75);
    let strands = named("whole", &file(0))
        + &String::from_iter(kept.map(|(_, strand)| format!("{strand}\n")));
    let folder = tempfile::tempdir().unwrap();
    let run = insdel_in(folder.path(), "dna decode --all .", strands);
    run.assert_fails(1, "% there; too few strands of \"torn\"");
    let tube = contents(folder.path());
    assert!(
        tube["whole"] == file(0)
            && tube["torn.partial"][..200] == file(1)[..200]
            && tube.len() == 2
    );
}

#[test]
fn a_density_that_only_version_1_reaches_is_made_as_the_refusal_says() {
    let file = file(0).repeat(20);
    insdel("dna encode --density 1.7", &file).assert_fails(2, "version 1 can do it: add --tag 0");
    assert!(insdel("dna encode --density 1.7 --tag 0", &file).text().starts_with(">tag0_1\n"));
}

#[test]
#[cfg(unix)]
fn a_live_run_tells_how_far_it_is_and_ends_once_it_has_the_file() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;

    let reads =
        insdel("dna sequence --coverage 8", named("wanted", &file(0)) + &named("other", &file(1)))
            .stdout;
    let folder = tempfile::tempdir().unwrap();
    let mut command =
        crate::program::script(folder.path(), "exec insdel dna decode --name wanted -o out");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stdin, mut stderr) =
        (child.stdin.take().unwrap(), BufReader::new(child.stderr.take().unwrap()).lines());
    // Both parts end within a record, and the pipe stays open.
    let (first, rest) = reads[..reads.len() - 30].split_at(reads.len() / 16 + 7);
    stdin.write_all(first).unwrap();
    let progress = stderr.next().unwrap().unwrap();
    assert!(progress.starts_with("After ") && progress.contains("% there"), "{progress}");
    let _ = stdin.write_all(rest);
    let report = String::from_iter(stderr.map(Result::unwrap));
    assert!(child.wait().unwrap().success() && !report.contains("warning"), "{report}");
    assert_eq!(fs::read(folder.path().join("out")).unwrap(), file(0));
}

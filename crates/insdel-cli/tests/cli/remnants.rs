//! Transfers that broke off, and receivers that start late.

use std::fs;

use tempfile::TempDir;

use crate::program::{insdel, insdel_in};
use crate::stream::{sample, through};

#[test]
fn a_broken_transfer_beside_a_whole_stream_is_reported() {
    let (folder, data) = (TempDir::new().unwrap(), sample(40_000));
    let [a, b] = [&data[20_000..], &data[..20_000]].map(|data| through("protect", data));
    for len in [53, 600, 6000] {
        for input in [[&b, &a[..len]].concat(), [&a[..len], &b].concat()] {
            let run = insdel("recover", &input);
            run.assert_fails(1, "a protected stream that is broken off");
            insdel_in(folder.path(), "recover -o out --force", &input)
                .assert_fails(1, "broken off");
            assert!(run.stdout == data[..20_000]);
            assert!(fs::read(folder.path().join("out")).unwrap() == run.stdout);
        }
        assert!(through("recover", [&b[..len], &b, &b[..len]].concat()) == data[..20_000]);
    }
}

#[test]
fn a_clean_stream_reports_no_repairs() {
    insdel("recover", through("protect", [0; 14_609]))
        .assert_fails(0, "0 deletions, 0 insertions and 0 substitutions");
}

#[test]
fn a_late_receiver_of_a_live_log_starts_with_what_it_hears() {
    let (folder, data) = (TempDir::new().unwrap(), sample(40_000));
    let heard = &through("protect --segment 4000", &data)[30_000..];
    let run = insdel("recover --partial", heard);
    let start = data.len() - run.stdout.len();
    run.assert_fails(1, &format!("the output starts at its byte {start}\n"));
    assert!((15_000..30_000).contains(&start) && run.stdout == data[start..]);
    assert!(!run.stderr.contains("zeros") && !run.stderr.contains("too large"), "{}", run.stderr);

    insdel_in(folder.path(), "recover --partial -o out", heard).assert_fails(1, "with zeros");
    assert!(fs::read(folder.path().join("out")).unwrap() == [vec![0; start], run.stdout].concat());
}

#[test]
fn a_follower_keeps_what_survived_of_input_that_cannot_be_read_again() {
    let (folder, data) = (TempDir::new().unwrap(), sample(200_000));
    let a = through("protect", &data[..100_000]);
    let b = through("protect", &data[100_000..]);
    // The broken repeat of the whole stream is no loss.
    let line = [&a[..60_000], &b, &b[..60_000], &a[90_000..]].concat();
    let names = |name: &str| {
        let entries = fs::read_dir(folder.path().join(name)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        names
    };
    let run = insdel_in(folder.path(), "recover --follow piped", &line);
    run.assert_fails(1, "1 stream recovered, 2 lost");
    assert_eq!(names("piped"), ["000000001", "lost-000000001.partial", "lost-000000002.partial"]);
    let [start, end] = [1, 2].map(|number| {
        fs::read(folder.path().join(format!("piped/lost-{number:09}.partial"))).unwrap()
    });
    assert!(start.len() > 50_000 && data.starts_with(&start));
    assert!(end.len() > 10_000 && data[..100_000].ends_with(&end));
    run.assert_fails(1, &format!("from byte {} of the stream on", 100_000 - end.len()));

    fs::write(folder.path().join("line"), &line).unwrap();
    insdel_in(folder.path(), "recover line --follow stored", "").assert_fails(1, "2 lost");
    assert_eq!(names("stored"), ["000000001"]);
}

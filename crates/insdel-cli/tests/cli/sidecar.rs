//! `sketch`, `verify`, `repair` and `protect --compact`.

use std::fs;

use codes_channel::Rng;
use tempfile::TempDir;

use crate::program::insdel_in;

/// A folder with `file` and its sidecar `small`.
fn sketched(len: usize) -> (TempDir, Vec<u8>) {
    let (folder, data) = (TempDir::new().unwrap(), Rng::new(1).word::<[u8]>(len, 256));
    fs::write(folder.path().join("file"), &data).unwrap();
    insdel_in(folder.path(), "sketch file -o small", "").assert_fails(0, "Repairs:  any");
    (folder, data)
}

#[test]
fn a_copy_is_checked_and_repaired_from_files_and_pipes() {
    let (folder, data) = sketched(50_000);
    let run = |args, input: &[u8]| insdel_in(folder.path(), args, input);
    let copy = [&data[3..700], b"extra", &data[700..]].concat();
    fs::write(folder.path().join("copy"), &copy).unwrap();
    assert_eq!(run("repair file small --check", b"").text(), "intact\n");
    assert_eq!(run("repair copy small --check", b"").text(), "repairable\n");
    assert!(run("repair - small", &copy).stdout == data);
    for options in ["sketch --edits 2", "sketch --error-rate 1e-4"] {
        assert!(run("repair copy -", &run(options, &data).stdout).stdout == data);
    }
    run("repair copy small -o out", b"")
        .assert_fails(0, "Repaired: 50000 bytes, from a copy of 50002");
    assert!(fs::read(folder.path().join("out")).unwrap() == data);
    run("repair copy small -o ./copy --force", b"").assert_fails(2, "stays as it is");
    run("sketch copy -o copy --force", b"").assert_fails(2, "stays as it is");
    assert!(fs::read(folder.path().join("copy")).unwrap() == copy);
}

#[test]
fn a_failed_repair_leaves_nothing_worse_than_the_copy() {
    let (folder, data) = sketched(6 << 20);
    let (path, mut copy) = (|name| folder.path().join(name), data.clone());
    copy[5 << 20..].fill(0);
    fs::write(path("copy"), &copy).unwrap();
    let run = |args: &str, input: &[u8]| insdel_in(folder.path(), args, input);

    let check = run("repair copy small --check", b"");
    assert_eq!((check.status, &check.stdout[..]), (1, &b"lost\n"[..]));
    run("repair copy small -o file --force", b"").assert_fails(1, "Add --partial");
    assert!(fs::read(path("file")).unwrap() == data && fs::read_dir(&folder).unwrap().count() == 3);
    run("repair copy small -o out --partial", b"")
        .assert_fails(1, " to 6291455\nA sidecar with --overhead 20%");
    assert!(fs::read(path("out")).unwrap() == copy);

    let piped = run("repair - small", &copy);
    piped.assert_fails(1, "In a later run, -o FILE or --partial");
    assert!(piped.stdout == data[..4 << 20]);
    run("repair - small -o piped", &copy[1..]).assert_fails(1, "kept as");
    assert!(fs::read(path("piped.partial")).unwrap()[1..] == copy[1..] && !path("piped").exists());
    run("sketch file -o larger --overhead 20%", b"").assert_fails(0, "");
    assert!(run("repair copy larger", b"").stdout == data);
}

#[test]
fn a_copy_that_is_lost_whole_is_kept_only_when_asked() {
    let (folder, data) = sketched(50_000);
    fs::write(folder.path().join("copy"), &data[..20_000]).unwrap();
    insdel_in(folder.path(), "repair copy small -o out", "").assert_fails(1, " to 49999 are lost");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    insdel_in(folder.path(), "repair copy small -o out --partial", "")
        .assert_fails(1, "Wrote 50000");
    assert!(
        fs::read(folder.path().join("out")).unwrap() == [&data[..20_000], &[0; 30_000]].concat()
    );
}

#[test]
fn compact_streams_say_their_format_and_need_no_option_to_be_read() {
    let (folder, data) = sketched(200_000);
    let run = |args, input: &[u8]| insdel_in(folder.path(), args, input);
    run("protect --compact", b"short").assert_fails(0, "in version 1");
    let stream = run("protect file --compact", b"");
    stream.assert_fails(0, "in version 2");
    let torn = run("damage", &stream.stdout).stdout;
    assert!(run("recover", &torn).stdout == data);
    fs::write(folder.path().join("sent"), &stream.stdout).unwrap();
    let link = run("measure sent - --json", &torn).json();
    assert!(link["compact_options"].as_array().unwrap().contains(&"--compact".into()));
}

#[test]
fn mistakes_are_named_and_leave_no_file() {
    let (folder, _) = sketched(50_000);
    let run = |args| insdel_in(folder.path(), args, [7; 50_000]);
    run("repair - small -o out").assert_fails(1, "sidecar of another file");
    run("repair small file -o out").assert_fails(2, "give the copy first");
    run("recover small").assert_fails(0, "use `insdel repair COPY SKETCH`");
    run("repair - - -o out").assert_fails(2, "only one");
    run("sketch -o out --edits 3 --error-rate 1e-3")
        .assert_fails(2, "either --edits or --error-rate");
    run("sketch -o out --error-rate 2").assert_fails(2, "--error-rate 2 ");
    run("sketch -o out --overhead 5").assert_fails(2, "with its sign");
    run("sketch -o out --overhead 300%").assert_fails(2, "--overhead 300% does not work");
    run("sketch -o out --overhead 5% --edits 3").assert_fails(2, "--overhead without --edits");
    run("sketch . -o out --edits 3").assert_fails(2, "for one file");
    run("sketch . -o file --force").assert_fails(2, "stays as it is");
    run("repair . small").assert_fails(2, "give -o NEW-FOLDER, or --in-place");
    run("repair . small -o out").assert_fails(2, "of a file, not of a folder");
    run("repair - small --in-place").assert_fails(2, "needs a file or a folder");
    run("verify small .").assert_fails(2, "give the copy first");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn verify_tells_rot_in_the_data_from_rot_in_the_sidecar() {
    let (folder, mut data) = sketched(50_000);
    let verify = |args, input: &[u8]| {
        let run = insdel_in(folder.path(), args, input);
        (run.status, String::from_utf8_lossy(&run.stdout).into_owned() + &run.stderr)
    };
    let mut small = fs::read(folder.path().join("small")).unwrap();
    assert_eq!(
        verify("verify file small", b""),
        (0, "Intact:   50000 bytes, and the sidecar\n".into())
    );
    (data[0], small[5000]) = (!data[0], !small[5000]);
    for (args, input, message) in [
        ("verify - small", &data[..], "damaged: within bytes 0 to"),
        ("verify - small", &data[..9000], "Lost:"),
        ("verify file -", &small[..], "Intact:   50000 bytes, but not the sidecar"),
        ("verify file -", &small[..2000], "that says nothing of file"),
    ] {
        let (status, text) = verify(args, input);
        assert!(status == 1 && text.contains(message), "{text}");
    }
}

#[cfg(unix)]
#[test]
fn a_folder_is_sketched_verified_and_repaired() {
    let (folder, _) = sketched(50_000);
    let run = |script| crate::program::shell(folder.path(), script);
    run("mkdir -p tree/sub; mv file small tree/sub; echo a note > tree/note; ln -s / tree/link; \
         chmod 700 tree/sub; cp -pPR tree whole; insdel sketch tree -o tree/own.isk")
    .assert_fails(0, "skipped: link is a link");
    assert!(run("ls -l tree/own.isk").text().starts_with("-rw-------"));
    run("insdel verify tree tree/own.isk").assert_fails(0, "");
    let found = run("rm tree/note; mv tree/sub/small tree/moved; echo more >> tree/sub/file; \
                     insdel verify tree tree/own.isk >&2");
    found.assert_fails(
        1,
        "missing: note\ndamaged: sub/file\nrenamed: sub/small is now moved\nskipped",
    );
    run("insdel repair tree tree/own.isk -o new && diff -r -x link whole new")
        .assert_fails(0, "Repaired");
    run("insdel repair tree tree/own.isk -o new").assert_fails(2, "give the name of a new folder");
    run("insdel repair tree tree/own.isk --in-place && insdel verify tree tree/own.isk >&2")
        .assert_fails(0, "extra: moved is not in the sidecar\nextra: sub/file.damaged");
    run("insdel sketch tree -o tree/own.isk --force && insdel verify tree tree/own.isk >&2")
        .assert_fails(0, "and the sidecar");
    run("insdel sketch tree -o tree/note --force").assert_fails(2, "is an input");
}

//! No output of any command is one of its inputs or another of its outputs, or has a permission that
//! an input lacks.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;
use std::sync::LazyLock;

use tempfile::TempDir;

use crate::commands::COMMANDS;
use crate::program::{Run, insdel_in, shell};
use crate::stream::{sample, through};

static INPUTS: LazyLock<BTreeMap<&str, Vec<u8>>> = LazyLock::new(|| {
    let (data, messages) = (sample(300), b"1111\n0101\n".to_vec());
    let (stream, pool) = (through("protect", &data), through("dna encode", &data));
    BTreeMap::from([
        ("in.frames", through("pack", &messages)),
        ("in.model", b"from,to,weight\n0,1,0.01\n1,2,0.02\n".into()),
        ("in.more-reads", through("dna sequence --seed 1", &pool)),
        ("in.outer", b"0\n1\n".into()),
        ("in.reads", through("dna sequence", &pool)),
        ("in.set", b"ACACAC\nGGTTGG\n".into()),
        // Only an input with such a name could be taken for the plot.
        ("in.set.svg", b"ACACAC\nGGTTGG\n".into()),
        ("in.sketch", through("sketch", &data)),
        ("in.torn", through("damage", &stream)),
        ("in.words", through("encode vt:n=7", &messages)),
        ("in.data", data),
        ("in.messages", messages),
        ("in.pool", pool),
        ("in.stream", stream),
    ])
});

/// A line of the table, in a folder that holds its inputs.
struct Case {
    line: &'static str,
    folder: TempDir,
}

impl Case {
    fn new(line: &'static str) -> Self {
        let case = Self { line, folder: TempDir::new().unwrap() };
        for name in names(line, "in.") {
            fs::write(case.path(name), &INPUTS[name]).unwrap();
            case.set_mode(name, 0o644);
        }
        case
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.folder.path().join(name)
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    fn is_redirected(&self, output: &str) -> bool {
        self.line.ends_with(&format!("> {output}"))
    }

    /// Runs the line with these words replaced, and with `--force` if it names an output.
    fn run(&self, replacements: &[(&str, &str)]) -> Run {
        let replaced =
            |word| replacements.iter().find(|pair| pair.0 == word).map_or(word, |pair| pair.1);
        // With `>` the shell itself would empty the file.
        let words: Vec<_> = self
            .line
            .split(' ')
            .map(|word| if word == ">" { ">>" } else { replaced(word) })
            .collect();
        let force = if self.names_an_output() { "--force" } else { "" };
        shell(self.folder.path(), &format!("umask 022; insdel {} {force}", words.join(" ")))
    }

    /// Each name in the folder with its bytes, but for the empty files that the shell makes.
    fn contents(&self) -> BTreeMap<std::ffi::OsString, Vec<u8>> {
        let read = |entry: fs::DirEntry| Some((entry.file_name(), fs::read(entry.path()).ok()?));
        let entries = fs::read_dir(&self.folder).unwrap().map(Result::unwrap);
        entries.filter_map(read).filter(|(_, bytes)| !bytes.is_empty()).collect()
    }

    /// The modes of the files that the command has made.
    fn modes(&self) -> Vec<u32> {
        let followed = self.line.contains("inbox").then_some("inbox/000000001");
        let sorted = self.line.contains("sorted").then_some("sorted/unassigned.fasta");
        let mode = |name| fs::metadata(self.path(name)).unwrap().mode() & 0o7777;
        // A file without a name is called by its hash.
        let decoded = self.line.contains("tube").then_some("tube/c98bf4ec1e90ff53df9d8a6480873bfd");
        names(self.line, "out.").chain(followed).chain(sorted).chain(decoded).map(mode).collect()
    }

    fn names_an_output(&self) -> bool {
        names(self.line, "out.").any(|output| !self.is_redirected(output))
    }
}

fn names(line: &'static str, prefix: &'static str) -> impl Iterator<Item = &'static str> {
    line.split(' ').filter(move |word| word.starts_with(prefix))
}

/// Each way to reach the file `name` in `folder`, which must exist for a hard link.
fn ways_to(folder: &Path, name: &str) -> Vec<String> {
    fs::create_dir(folder.join("sub")).unwrap();
    symlink(name, folder.join("soft")).unwrap();
    symlink(".", folder.join("here")).unwrap();
    let mut ways = vec![
        name.into(),
        format!("./sub/../{name}"),
        format!("\"$PWD\"/{name}"),
        format!("here/{name}"),
        "soft".into(),
    ];
    if fs::hard_link(folder.join(name), folder.join("hard")).is_ok() {
        ways.extend(["hard".into(), format!("/dev/fd/7 7>> {name}")]);
    }
    ways
}

#[test]
fn every_line_of_the_table_works_as_it_stands() {
    for line in COMMANDS {
        let case = Case::new(line);
        case.run(&[]).assert_fails(0, "");
        let contents = case.contents();
        assert!(
            names(line, "out.").all(|name| contents.contains_key(std::ffi::OsStr::new(name))),
            "{line}"
        );
        // What was written is replaced only on request.
        if case.names_an_output() {
            shell(case.folder.path(), &format!("insdel {line}")).assert_fails(2, "add --force");
        }
    }
}

#[test]
fn no_output_is_an_input_or_another_output() {
    for line in COMMANDS {
        for output in names(line, "out.") {
            let others = names(line, "out.").filter(|&other| other != output);
            let inputs = names(line, "in.").map(|input| (input, true));
            for (victim, exists) in
                inputs.chain(others.flat_map(|name| [(name, true), (name, false)]))
            {
                let (case, is_input) = (Case::new(line), victim.starts_with("in."));
                if exists && !is_input {
                    fs::write(case.path(victim), "finished work").unwrap();
                }
                let message = if is_input { "stays as it is" } else { "the same place" };
                // A plot's name must end in .svg, or in nothing.
                let is_fit = |way: &String| output != "out.svg" || !way.contains(victim);
                let mut attempts: Vec<Vec<(&str, String)>> = Vec::new();
                for way in ways_to(case.folder.path(), victim).into_iter().filter(is_fit) {
                    // The shell opens a descriptor before it redirects to it.
                    if !(case.is_redirected(output) && way.starts_with("/dev/fd")) {
                        attempts.push(vec![(output, way)]);
                    }
                }
                if is_input && (is_fit(&victim.into()) || victim.ends_with(".svg")) {
                    attempts.push(vec![(output, victim.into()), (victim, format!("- < {victim}"))]);
                    attempts.push(vec![(output, victim.into()), (victim, "soft".into())]);
                }
                if is_input && !line.contains('>') {
                    attempts.push(vec![(output, format!("/dev/stdout >> {victim}"))]);
                }
                let before = case.contents();
                for attempt in attempts {
                    let pairs: Vec<_> =
                        attempt.iter().map(|(word, by)| (*word, by.as_str())).collect();
                    let run = case.run(&pairs);
                    assert!(
                        run.status == 2
                            && run.stderr.contains(message)
                            && case.contents() == before,
                        "{line} with {pairs:?}: {}",
                        run.stderr
                    );
                }
            }
        }
    }
}

#[test]
fn no_output_has_a_permission_that_an_input_lacks() {
    for line in COMMANDS {
        let check = |expected, replacements: &[(&str, &str)], prepare: &dyn Fn(&Case) -> bool| {
            let case = Case::new(line);
            // Not every user may change a group, and not every file system has ACLs.
            if prepare(&case) {
                case.run(replacements).assert_fails(0, "");
                let modes = case.modes();
                assert!(modes.iter().all(|&mode| mode == expected), "{line}: {:o}", modes[0]);
            }
        };
        let existing = |case: &Case, mode| {
            for output in names(line, "out.") {
                fs::write(case.path(output), "").unwrap();
                // The command does not replace a file that the shell has opened.
                case.set_mode(output, if case.is_redirected(output) { 0o600 } else { mode });
            }
            !["inbox", "sorted", "tube"].iter().any(|folder| line.contains(folder))
        };
        check(0o644, &[], &|_| true);
        check(0o600, &[], &|case| existing(case, 0o4600));
        for input in names(line, "in.") {
            let set = |case: &Case, mode| (case.set_mode(input, mode), true).1;
            check(0o600, &[], &|case| set(case, 0o600));
            check(0o640, &[], &|case| set(case, 0o6750));
            check(0o600, &[(input, &format!("- < {input}"))], &|case| set(case, 0o600));
            check(0o600, &[], &|case| set(case, 0o600) && existing(case, 0o666));
            check(0o600, &[], &|case| {
                set(case, 0o640) && chown(case.path(input), None, Some(54321)).is_ok()
            });
            check(0o600, &[], &|case| share(&case.path(input), "access"));
            check(0o600, &[], &|case| set(case, 0o640) && share(case.folder.path(), "default"));
        }
    }
}

/// Sets an ACL by which one more user may read, and the owning group and the others may not.
#[cfg(target_os = "linux")]
fn share(path: &Path, kind: &str) -> bool {
    let (owner, user, group, mask, others, nobody) = (1_u16, 2, 4, 16, 32, u32::MAX);
    let entries = [
        (owner, 7_u16, nobody),
        (user, 4, 54321),
        (group, 0, nobody),
        (mask, 4, nobody),
        (others, 0, nobody),
    ];
    let mut acl = 2_u32.to_le_bytes().to_vec();
    for (tag, permissions, id) in entries {
        acl.extend(
            [&tag.to_le_bytes()[..], &permissions.to_le_bytes(), &id.to_le_bytes()].concat(),
        );
    }
    let name = format!("system.posix_acl_{kind}");
    rustix::fs::setxattr(path, name, &acl, rustix::fs::XattrFlags::empty()).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn share(_: &Path, _: &str) -> bool {
    false
}

#[test]
fn a_sidecar_does_not_hand_its_file_to_everybody() {
    let folder = TempDir::new().unwrap();
    let script = "umask 022; printf %042d 7 > key; chmod 600 key; : > empty
        insdel sketch key -o key.isk && insdel repair empty key.isk -o out && cmp key out";
    shell(folder.path(), script).assert_fails(0, "Repaired");
    assert_eq!(fs::metadata(folder.path().join("out")).unwrap().mode() & 0o777, 0o600);
}

#[test]
fn a_log_with_content_keeps_its_readers() {
    let folder = TempDir::new().unwrap();
    let script = "umask 022; echo 1011 > key; chmod 600 key; echo old > log
        insdel encode vt:n=7 key >> log && insdel encode vt:n=7 key -o /dev/fd/7 7> new";
    shell(folder.path(), script).assert_fails(0, "");
    let mode = |name| fs::metadata(folder.path().join(name)).unwrap().mode() & 0o777;
    assert_eq!(["log", "new"].map(mode), [0o644, 0o600]);
}

#[test]
fn a_failure_without_a_result_replaces_nothing() {
    let (folder, long) = (TempDir::new().unwrap(), "x".repeat(300));
    let good = folder.path().join("good");
    fs::write(&good, "good").unwrap();
    for (args, input, status) in
        [("unpack --edits 3", through("pack", "1\n2\n3\n"), 1), ("pack", long.into(), 2)]
    {
        let run = insdel_in(folder.path(), &format!("{args} -o good --force"), input);
        assert_eq!((run.status, fs::read(&good).unwrap()), (status, b"good".into()));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn a_damaged_archive_costs_only_its_rest() {
    let read = "@r\\nTAATTCGTCA\\n+\\nIIIIIIIIII\\n";
    for (command, line, result) in [
        ("decode vt-qary:q=4,n=10 --alphabet ACGT", read, b">r\nACGTTGC\n".into()),
        ("encode vt:n=7", "1011\\n", b"0010011\n".into()),
        ("pack", "one\\n", through("pack", "one")),
    ] {
        let folder = TempDir::new().unwrap();
        let script = format!(
            "(printf '{line}' | gzip; head -c 100 /dev/zero) > in; insdel {command} in -o out"
        );
        shell(folder.path(), &script).assert_fails(2, "kept as ");
        assert!(fs::read(folder.path().join("out.partial")).unwrap() == result, "{command}");
        assert!(!folder.path().join("out").exists());
    }
}

#[test]
fn what_holds_no_data_may_be_shared() {
    let case = Case::new("decode vt:n=7 in.words -o out.txt --report out.tsv");
    case.run(&[("out.txt", "/dev/null"), ("out.tsv", "/dev/null")]).assert_fails(0, "");
    // Standard output is no output of a command that does not write to it.
    shell(case.folder.path(), "insdel sketch in.words -o small >> in.words").assert_fails(0, "");
}

#[test]
fn a_link_to_a_file_yet_to_be_made_is_followed() {
    let folder = TempDir::new().unwrap();
    let script =
        "ln -s new link; echo hi | insdel protect -o link && test -L link && insdel recover new";
    assert_eq!(shell(folder.path(), script).text(), "hi\n");
    shell(folder.path(), "insdel protect new -o folder/").assert_fails(2, "give a file name");
}

/// The node stands for no device, so that a failure of this test harms none.
#[cfg(target_os = "linux")]
#[test]
fn a_disk_is_not_overwritten_unasked() {
    use rustix::fs::{CWD, FileType, Mode, mknodat};
    let folder = TempDir::new().unwrap();
    // Only root may make one.
    if mknodat(CWD, folder.path().join("disk"), FileType::BlockDevice, Mode::RWXU, 1).is_ok() {
        shell(folder.path(), "echo | insdel protect -o disk").assert_fails(2, "add --force");
        shell(folder.path(), "echo | insdel protect -o disk --force")
            .assert_fails(2, "cannot open");
    }
}

#[test]
fn names_do_not_command_the_terminal() {
    let folder = TempDir::new().unwrap();
    for command in ["protect", "protect - -o nowhere/", "info", "codes"] {
        let run = shell(
            folder.path(),
            &format!(
                "insdel {command}{}'a\x1b[2Jb' < /dev/null",
                if command.ends_with('/') { "" } else { " " }
            ),
        );
        assert!(run.status == 2 && !run.stderr.contains('\x1b'), "{command}: {}", run.stderr);
    }
}

//! Folders on disk: what is written, and what is left alone.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::Cursor;
use std::ops::ControlFlow::{Break, Continue};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, SystemTime};

use codes_channel::Rng;
use insdel_folder::Tree;
use insdel_stream::Progress;
use insdel_stream::sidecar::{Error, Files, Report, Settings, Sidecar, sketch_files};
use tempfile::TempDir;

type Stored = Sidecar<Cursor<Vec<u8>>>;
/// The mode, the time and the bytes of each file and folder.
type Snapshot = BTreeMap<PathBuf, (u32, SystemTime, Vec<u8>)>;

fn snapshot(root: &Path) -> Snapshot {
    let found = walkdir::WalkDir::new(root).into_iter().map(Result::unwrap);
    let state = |found: walkdir::DirEntry| {
        let (metadata, bytes) = (found.metadata().unwrap(), fs::read(found.path()));
        let state = (metadata.mode(), metadata.modified().unwrap(), bytes.unwrap_or_default());
        (found.path().strip_prefix(root).unwrap().into(), state)
    };
    found.map(state).collect()
}

/// The same without the times of folders, which change with each name in them.
fn files(root: &Path) -> Snapshot {
    snapshot(root).into_iter().filter(|(name, _)| !root.join(name).is_dir()).collect()
}

fn sketched(path: &Path, settings: Settings) -> Stored {
    let mut stored = Cursor::new(Vec::new());
    sketch_files(&mut Tree::open(path).unwrap(), &mut stored, &settings, Progress::NONE).unwrap();
    Sidecar::open(stored).unwrap()
}

/// A temporary folder, the tree in it, and the sidecar of that.
fn sample() -> (TempDir, PathBuf, Stored) {
    let (outer, mut rng) = (TempDir::new().unwrap(), Rng::new(1));
    let root = outer.path().join("tree");
    for folder in ["a/deep", "b", "empty"] {
        fs::create_dir_all(root.join(folder)).unwrap();
    }
    let names = ["a/deep/x", "a/y", "a.txt", "b/line\nbreak", "b/z", "big"].map(str::as_bytes);
    let odd = cfg!(target_os = "linux").then_some(&b"b/\xFF"[..]);
    for (name, number) in names.into_iter().chain(odd).zip(0..) {
        let path = root.join(OsStr::from_bytes(name));
        fs::write(&path, rng.word::<[u8]>(if name == b"big" { 90_000 } else { 100 * number }, 256))
            .unwrap();
        let (file, age) = (File::open(&path).unwrap(), Duration::new(999 * number as u64, 500));
        file.set_modified(SystemTime::UNIX_EPOCH + age).unwrap();
        file.set_permissions(Permissions::from_mode([0o400, 0o640, 0o755][number % 3])).unwrap();
    }
    fs::set_permissions(root.join("a/deep"), Permissions::from_mode(0o710)).unwrap();
    fs::set_permissions(root.join("a"), Permissions::from_mode(0o1777)).unwrap();
    let sidecar = sketched(&root, Settings::new());
    (outer, root, sidecar)
}

fn in_place(root: &Path, sidecar: &mut Stored, partial: bool) -> Result<Report, Error> {
    Tree::open(root).unwrap().repair_in_place(sidecar, partial, Progress::NONE)
}

fn spoil(root: &Path) {
    fs::remove_dir_all(root.join("a")).unwrap();
    fs::remove_dir(root.join("empty")).unwrap();
    fs::rename(root.join("b/z"), root.join("moved")).unwrap();
    fs::write(root.join("big"), &fs::read(root.join("big")).unwrap()[700..]).unwrap();
}

#[test]
fn a_new_folder_has_every_byte_permission_and_time() {
    let (outer, root, mut sidecar) = sample();
    let (whole, new) = (snapshot(&root), outer.path().join("new"));
    spoil(&root);
    let (spoiled, mut tree) = (snapshot(&root), Tree::open(&root).unwrap());
    tree.repair_to(&mut sidecar, &new, false, Progress::NONE).unwrap();
    assert!(snapshot(&new) == whole && snapshot(&root) == spoiled);
    assert!(matches!(
        tree.repair_to(&mut sidecar, &new, false, Progress::NONE),
        Err(Error::Write(_))
    ));
    assert_eq!(fs::read_dir(&outer).unwrap().count(), 2);
}

#[test]
fn a_repair_in_place_touches_only_the_damage_and_keeps_it() {
    let (_outer, root, mut sidecar) = sample();
    let (mut expected, deep) = (files(&root), snapshot(&root.join("a")));
    let intact = || {
        fs::metadata(root.join("a.txt")).map(|it| (it.ino(), it.ctime(), it.ctime_nsec())).unwrap()
    };
    let before = intact();
    spoil(&root);
    fs::write(root.join("big.damaged"), "from an earlier repair").unwrap();
    for (old, new) in [("moved", "moved"), ("big.damaged", "big.damaged"), ("big", "big.2.damaged")]
    {
        expected.insert(new.into(), files(&root)[Path::new(old)].clone());
    }
    in_place(&root, &mut sidecar, false).unwrap();
    assert!(
        files(&root) == expected
            && snapshot(&root.join("a")) == deep
            && root.join("empty").is_dir()
    );
    let repaired = snapshot(&root);
    assert!(in_place(&root, &mut sidecar, false).unwrap().is_intact());
    assert!(snapshot(&root) == repaired && intact() == before);
}

#[test]
fn the_longest_names_are_set_aside_and_a_disks_own_folder_is_passed_over() {
    let root = TempDir::new().unwrap();
    let paths = ["a", "b"].map(|end| root.path().join("字".repeat(84) + end));
    paths.iter().for_each(|path| fs::write(path, "whole").unwrap());
    fs::create_dir(root.path().join("lost+found")).unwrap();
    let mut sidecar = sketched(root.path(), Settings::new());
    paths.iter().for_each(|path| fs::write(path, "rotten").unwrap());
    assert_eq!(in_place(root.path(), &mut sidecar, false).unwrap().skipped(), [b"lost+found"]);
    let contents = Vec::from_iter(files(root.path()).into_values().map(|(_, _, bytes)| bytes));
    assert_eq!(contents, [&b"rotten"[..], b"rotten", b"whole", b"whole"]);
}

#[test]
fn links_are_named_and_never_written_through() {
    let (outer, root, mut sidecar) = sample();
    let (whole, outside) = (files(&root), outer.path().join("outside"));
    fs::create_dir(&outside).unwrap();
    fs::write(outside.join("y"), "not ours").unwrap();
    fs::remove_dir_all(root.join("a")).unwrap();
    symlink(&outside, root.join("a")).unwrap();
    for name in ["a.txt", "b/z"] {
        fs::remove_file(root.join(name)).unwrap();
    }
    symlink(outside.join("new"), root.join("a.txt")).unwrap();
    fs::create_dir(root.join("b/z")).unwrap();
    let before = snapshot(&outside);
    assert_eq!(in_place(&root, &mut sidecar, false).unwrap().skipped(), [&b"a"[..], b"a.txt"]);
    assert!(snapshot(&outside) == before && root.join("a.damaged").is_symlink());
    let after = files(&root);
    assert!(whole.iter().all(|(name, state)| after[name] == *state));
}

#[test]
fn a_loss_or_a_cancelled_repair_changes_nothing() {
    let (_outer, root, mut sidecar) = sample();
    spoil(&root);
    let spoiled = files(&root);
    for allowed in (0..).step_by(7) {
        let reports = AtomicUsize::new(0);
        let observer = |_, _| {
            if reports.fetch_add(1, Ordering::Relaxed) < allowed { Continue(()) } else { Break(()) }
        };
        match Tree::open(&root).unwrap().repair_in_place(
            &mut sidecar,
            false,
            Progress::new(&observer),
        ) {
            Err(Error::Cancelled) => assert!(files(&root) == spoiled),
            result => {
                assert!(result.is_ok() && allowed > 0);
                break;
            }
        }
    }

    let (_outer, root, mut sidecar) = sample();
    let whole = files(&root);
    fs::rename(root.join("b/z"), root.join("moved")).unwrap();
    fs::remove_file(root.join("big")).unwrap();
    let spoiled = snapshot(&root);
    assert!(matches!(in_place(&root, &mut sidecar, false), Err(Error::Lost(_))));
    assert!(snapshot(&root) == spoiled);
    assert!(matches!(in_place(&root, &mut sidecar, true), Err(Error::Lost(_))));
    assert!(
        files(&root)[Path::new("b/z")] == whole[Path::new("b/z")] && !root.join("big").exists()
    );
}

#[test]
fn one_file_keeps_its_own_permissions_with_either_version() {
    for settings in [Settings::new(), Settings::for_edits(5)] {
        let (_outer, root, _) = sample();
        let (path, whole) = (root.join("big"), files(&root));
        let mut sidecar = sketched(&path, settings);
        assert!(in_place(&path, &mut sidecar, false).unwrap().is_intact() && files(&root) == whole);
        let (mode, _, bytes) = &whole[Path::new("big")];
        fs::write(&path, &bytes[3..]).unwrap();
        in_place(&path, &mut sidecar, false).unwrap();
        assert!(fs::read(&path).unwrap() == *bytes && fs::metadata(&path).unwrap().mode() == *mode);
        assert!(fs::read(root.join("big.damaged")).unwrap() == bytes[3..]);
    }
}

#[test]
fn a_file_that_changes_after_it_was_listed_is_named() {
    let (_outer, root, _) = sample();
    let mut tree = Tree::open(&root).unwrap();
    assert_eq!(tree.entries()[0].name(), b"");
    fs::write(root.join("big"), vec![0; 90_000]).unwrap();
    let made = sketch_files(&mut tree, Cursor::new(Vec::new()), &Settings::new(), Progress::NONE);
    assert_eq!(made.unwrap_err().to_string(), "big: it changed while it was read");
}

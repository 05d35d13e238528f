//! The command as a guest in another program. This test has a process to itself, since it looks at
//! the process's signals and threads.

#![cfg(target_os = "linux")]
#![allow(clippy::disallowed_methods)]

/// Which signals are caught and ignored, and the number of threads.
fn state() -> Vec<String> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let is_wanted =
        |line: &&str| ["SigCgt", "SigIgn", "Threads"].iter().any(|key| line.starts_with(key));
    status.lines().filter(is_wanted).map(String::from).collect()
}

#[test]
fn neither_a_handler_nor_a_thread_stays_behind() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("out").display().to_string();
    rayon::ThreadPoolBuilder::new().build_global().unwrap();
    let before = state();
    assert_eq!(insdel_cli::run(["protect", "README.md", "-o", &output]), 0);
    // Linux counts a thread for a moment after it has been joined.
    let is_back =
        |_| (std::thread::sleep(std::time::Duration::from_millis(10)), state() == before).1;
    assert!((0..1000).any(is_back), "{before:?} became {:?}", state());
}

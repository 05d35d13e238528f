//! Running the program while the test goes on, and pseudo-terminals for it to use as ports.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{LocalModes, Termios, tcgetattr};

use crate::program::Run;

/// The limit only keeps a failing test from hanging.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        thread::sleep(Duration::from_millis(10));
    }
}

/// All that some stream has given so far.
pub struct Tap(Arc<Mutex<Vec<u8>>>, JoinHandle<()>);

impl Tap {
    pub fn new(mut source: impl Read + Send + 'static) -> Self {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let (shared, mut buffer) = (bytes.clone(), [0; 4096]);
        let copy = move || {
            while let Ok(len @ 1..) = source.read(&mut buffer) {
                shared.lock().unwrap().extend(&buffer[..len]);
            }
        };
        Self(bytes, thread::spawn(copy))
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.lock().unwrap().clone()
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        wait_until(|| String::from_utf8_lossy(&self.bytes()).contains(text));
    }

    fn finish(self) -> Vec<u8> {
        self.1.join().unwrap();
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

/// Ends the program if a test fails.
struct Guard(Child);

impl Drop for Guard {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

pub struct Running {
    child: Guard,
    pub stdout: Tap,
    pub stderr: Tap,
}

impl Running {
    /// Starts `insdel` with the space-separated `args`. Its standard input stays open.
    pub fn new(directory: &Path, args: &str) -> Self {
        Self::of(
            Command::new(env!("CARGO_BIN_EXE_insdel")).current_dir(directory).args(args.split(' ')),
        )
    }

    pub fn of(command: &mut Command) -> Self {
        Self::with_input(command, Stdio::piped())
    }

    pub fn with_input(command: &mut Command, input: Stdio) -> Self {
        let mut child =
            command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (stdout, stderr) =
            (Tap::new(child.stdout.take().unwrap()), Tap::new(child.stderr.take().unwrap()));
        Self { child: Guard(child), stdout, stderr }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.child.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn close_input(&mut self) {
        self.child.0.stdin = None;
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child.0), signal).unwrap();
    }

    /// For a command that leads a process group of its own.
    pub fn signal_group(&self, signal: Signal) {
        kill_process_group(Pid::from_child(&self.child.0), signal).unwrap();
    }

    /// Waits for the program to end by itself. The status is −1 if it died of a signal.
    #[track_caller]
    pub fn finish(mut self) -> Run {
        wait_until(|| self.child.0.try_wait().unwrap().is_some());
        let status = self.child.0.wait().unwrap().code().unwrap_or(-1);
        let stderr = String::from_utf8(self.stderr.finish()).unwrap();
        Run { status, stdout: self.stdout.finish(), stderr }
    }
}

/// A pseudo-terminal in its default mode. Dropping it hangs up.
pub struct Line {
    pub far_end: File,
    pub port: File,
    pub path: String,
}

impl Line {
    pub fn new() -> Self {
        let far_end = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&far_end, rustix::io::FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&far_end).and_then(|()| pty::unlockpt(&far_end)).unwrap();
        let path = pty::ptsname(&far_end, Vec::new()).unwrap().into_string().unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let port = rustix::fs::open(&path, flags, Mode::empty()).unwrap();
        Self { far_end: far_end.into(), port: port.into(), path }
    }

    pub fn settings(&self) -> Termios {
        tcgetattr(&self.port).unwrap()
    }

    /// Starts the program with this line in place of `PORT`, and waits until it has set it raw.
    #[track_caller]
    pub fn listen(&self, directory: &Path, args: &str) -> Running {
        let running = Running::new(directory, &args.replace("PORT", &self.path));
        self.wait_until_raw();
        running
    }

    #[track_caller]
    pub fn wait_until_raw(&self) {
        wait_until(|| !self.settings().local_modes.contains(LocalModes::ICANON));
    }

    pub fn send(&self, bytes: &[u8]) {
        (&self.far_end).write_all(bytes).unwrap();
    }

    /// What the program writes to the port, or the port echoes.
    pub fn tap(&self) -> Tap {
        Tap::new(self.far_end.try_clone().unwrap())
    }
}

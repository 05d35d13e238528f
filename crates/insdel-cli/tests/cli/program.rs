//! Running the program.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub struct Run {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

/// Runs `insdel` with the space-separated `args`, and `input` on standard input.
pub fn insdel(args: &str, input: impl AsRef<[u8]>) -> Run {
    insdel_in(Path::new(env!("CARGO_MANIFEST_DIR")), args, input)
}

/// The same in `directory`.
pub fn insdel_in(directory: &Path, args: &str, input: impl AsRef<[u8]>) -> Run {
    let mut child = Command::new(env!("CARGO_BIN_EXE_insdel"))
        .current_dir(directory)
        .args(args.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The program may stop reading early.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    output.into()
}

/// The shell, about to run `text` in `directory`. There `insdel` and `"$0"` are the program.
#[cfg(unix)]
pub fn script(directory: &Path, text: &str) -> Command {
    let (mut shell, program) = (Command::new("sh"), Path::new(env!("CARGO_BIN_EXE_insdel")));
    let text = format!("PATH=\"${{0%/*}}:$PATH\"; {text}");
    shell.current_dir(directory).args(["-c", &text]).arg(program);
    shell
}

#[cfg(unix)]
pub fn shell(directory: &Path, text: &str) -> Run {
    script(directory, text).output().unwrap().into()
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Self { status: output.status.code().unwrap(), stdout: output.stdout, stderr }
    }
}

impl Run {
    /// Standard output, after checking that the status is 0.
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.status, 0, "{}", self.stderr);
        std::str::from_utf8(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(self.text()).unwrap()
    }

    /// Checks the status, and that standard error contains `message`.
    #[track_caller]
    pub fn assert_fails(&self, status: i32, message: &str) {
        assert!(
            self.status == status && self.stderr.contains(message),
            "status {}: {}",
            self.status,
            self.stderr
        );
    }
}

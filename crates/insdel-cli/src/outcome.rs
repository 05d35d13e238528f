//! The exit status.

/// How a command ended, unless it was stopped by bad arguments, input or I/O.
pub enum Outcome {
    Done = 0,
    /// Some data could not be recovered, and the command has said which.
    DataLost = 1,
}

impl Outcome {
    pub fn lost_if(is_lost: bool) -> Self {
        if is_lost { Self::DataLost } else { Self::Done }
    }
}

/// The status of a command that was stopped.
pub const STOPPED: u8 = 2;

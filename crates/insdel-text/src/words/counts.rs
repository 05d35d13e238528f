//! The totals of a file of words.

/// What became of the words of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The words read.
    pub words: u64,
    /// Those of them that were beyond repair, and were written as `?`.
    pub lost: u64,
    /// The blank lines between bare words. The output has no line for them.
    pub blank_lines: u64,
    /// The reads in clusters that were left out, for a broken record or a stray character.
    pub unusable_reads: u64,
    /// The line of the first of those.
    pub first_unusable_line: Option<u64>,
}

impl Counts {
    /// A sentence for the user about each kind of input that was passed over.
    pub fn notes(&self) -> impl Iterator<Item = String> + use<> {
        let some = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let blank = (self.blank_lines > 0).then(|| {
            let lines = some(self.blank_lines, "blank line");
            format!("skipped {lines} between words, so the results after that move up")
        });
        let unusable = self.first_unusable_line.map(|line| {
            let reads = some(self.unusable_reads, "unusable read");
            format!(
                "left out {reads}, broken or with a stray character; the first is on line {line}"
            )
        });
        blank.into_iter().chain(unusable)
    }
}

//! FASTA, FASTQ and bare lines, which may follow each other in one file.

use super::Found;
use super::syntax::{Kind, Syntax, content};
use crate::{Fault, FaultKind, Format, Lines, Record};

#[derive(Debug, Default)]
pub struct Fastx {
    /// The format of the last record.
    last: Option<Format>,
    /// The last record was broken, and its remains come before the next.
    has_remains: bool,
    pub blank_lines: u64,
}

impl Fastx {
    #[inline]
    pub fn read(
        &mut self,
        lines: &mut Lines<'_>,
        syntax: &Syntax,
        record: &mut Record,
    ) -> Result<Option<Found>, Fault> {
        if std::mem::take(&mut self.has_remains) {
            skip_remains(lines, syntax, self.last == Some(Format::Fastq))?;
        }
        let mut blanks = 0;
        let kind = loop {
            if !lines.advance()? {
                return Ok(None);
            }
            match syntax.kind(lines.text()) {
                Kind::Blank => blanks += 1,
                Kind::Comment => {}
                kind => break kind,
            }
        };
        let format = match kind {
            Kind::Fasta => Format::Fasta,
            Kind::Fastq => Format::Fastq,
            _ => Format::Lines,
        };
        record.start(format, lines.number());
        if kind == Kind::Sequence {
            return Ok(Some(self.bare_line(lines, syntax, record, blanks).into()));
        }
        let header = content(lines.text());
        if kind == Kind::Cluster {
            let signs = header.iter().take_while(|&&byte| byte == b'=').count();
            record.name.extend_from_slice(header[signs..].trim_ascii());
            return Ok(Some(Found::Cluster));
        }
        record.name.extend_from_slice(header[1..].trim_ascii_end());
        self.last = Some(format);
        let checked = match kind {
            Kind::Fasta => self.fasta(lines, syntax, record)?,
            _ => self.fastq(lines, syntax, record)?,
        };
        Ok(Some(checked.into()))
    }

    #[inline]
    fn bare_line(
        &mut self,
        lines: &Lines<'_>,
        syntax: &Syntax,
        record: &mut Record,
        blanks: u64,
    ) -> Result<(), Fault> {
        let checked = syntax.push(lines.text(), record.line, record);
        // Only bases can be told from what is left of a record whose header is lost.
        if self.last == Some(Format::Fastq) && !(syntax.has_bases && checked.is_ok()) {
            (record.format, self.has_remains) = (Format::Fastq, true);
            let reason = "a header should start here; check the FASTQ record before it";
            return Err(Fault::new(FaultKind::Layout, reason).at_line(record.line).at_column(1));
        }
        if self.last == Some(Format::Lines) {
            self.blank_lines += blanks;
        }
        self.last = self.last.or(Some(Format::Lines));
        checked
    }

    /// The outer fault is the file's, and the inner one the record's.
    fn fasta(
        &mut self,
        lines: &mut Lines<'_>,
        syntax: &Syntax,
        record: &mut Record,
    ) -> Result<Result<(), Fault>, Fault> {
        let mut checked = Ok(());
        while lines.advance()? {
            let kind = syntax.kind(lines.text());
            if kind.is_opening() {
                lines.step_back();
                break;
            }
            if kind == Kind::Sequence {
                checked = checked.and(syntax.push(lines.text(), lines.number(), record));
                if let Err(fault) = syntax.check_size(record) {
                    return Ok(self.broken(fault));
                }
            }
        }
        Ok(checked)
    }

    #[inline]
    fn fastq(
        &mut self,
        lines: &mut Lines<'_>,
        syntax: &Syntax,
        record: &mut Record,
    ) -> Result<Result<(), Fault>, Fault> {
        let (mut checked, mut line_count, start) = (Ok(()), 0, record.line);
        let fault = |kind, reason: &str| Fault::new(kind, reason).at_line(start);
        loop {
            if !lines.advance()? {
                let reason = "the FASTQ record has no + line; it is cut off";
                return Ok(Err(fault(FaultKind::CutShort, reason)));
            }
            let (line, kind) = (lines.text(), syntax.kind(lines.text()));
            if let [b'+', title @ ..] = content(line).trim_ascii_end()
                // Right after the header, other text is a sequence with a wrong first letter.
                && (line_count > 0 || title.is_empty() || title == record.name)
            {
                break;
            }
            if matches!(kind, Kind::Fastq | Kind::Cluster) {
                lines.step_back();
                return Ok(self.broken(fault(FaultKind::Layout, "the FASTQ record has no + line")));
            }
            if kind != Kind::Blank {
                checked = checked.and(syntax.push(line, lines.number(), record));
                line_count += 1;
            }
            if let Err(fault) = syntax.check_size(record) {
                return Ok(self.broken(fault));
            }
        }
        let count = syntax.symbol_count(record);
        let Some(kind) = read_scores(lines, syntax, count, line_count > 1, &mut record.quality)?
        else {
            return Ok(checked);
        };
        let mismatch = match kind {
            FaultKind::CutShort => "are cut off",
            _ => "do not match that number",
        };
        let reason =
            format!("the FASTQ record has {count} bases, and its quality scores {mismatch}");
        Ok(self.broken(checked.err().unwrap_or_else(|| fault(kind, &reason))))
    }

    fn broken(&mut self, fault: Fault) -> Result<(), Fault> {
        self.has_remains = true;
        Err(fault)
    }

    /// Whether the lines that have arrived hold another record like the last.
    pub fn has_record_waiting(&self, lines: &Lines<'_>, syntax: &Syntax) -> bool {
        let mut kinds = lines.waiting().map(|line| syntax.kind(line));
        match self.last {
            Some(Format::Fastq) => kinds.filter(|&kind| kind != Kind::Blank).nth(3).is_some(),
            Some(Format::Fasta) => kinds.filter(|kind| kind.is_opening()).nth(1).is_some(),
            _ => kinds.any(|kind| !kind.is_skipped()),
        }
    }
}

/// Reads `count` scores. If the record has another number, it says why, and goes back to their start.
///
/// A line of scores may start like a header or a comment, so only their number tells where they end.
#[inline]
fn read_scores(
    lines: &mut Lines<'_>,
    syntax: &Syntax,
    count: usize,
    is_wrapped: bool,
    scores: &mut Vec<u8>,
) -> Result<Option<FaultKind>, Fault> {
    lines.mark();
    // Among several lines, one that starts like a header may be the start of the next record.
    let (mut has_opening, mut is_doubtful) = (false, false);
    let mut first_separator_len = None;
    let mismatch = loop {
        match lines.advance() {
            Ok(true) => {}
            Ok(false) if count == 0 => break None,
            Ok(false) | Err(_) if is_doubtful => break Some(FaultKind::Layout),
            Ok(false) => break Some(FaultKind::CutShort),
            Err(fault) => return Err(fault),
        }
        let line = lines.text().trim_ascii();
        if line.len() == count && scores.is_empty() {
            scores.extend_from_slice(line);
            break None;
        }
        let kind = syntax.kind(line);
        if count == 0 && kind.is_opening() {
            lines.step_back();
            break None;
        }
        if kind == Kind::Cluster && scores.is_empty() {
            first_separator_len = Some(line.len());
        } else if kind == Kind::Cluster && !is_wrapped {
            break Some(FaultKind::Layout);
        }
        has_opening |= kind.is_opening();
        is_doubtful |= has_opening && !scores.is_empty() && !line.is_empty();
        scores.extend_from_slice(line);
        if scores.len() > count || lines.is_far_from_mark() {
            break Some(FaultKind::Layout);
        }
        if scores.len() == count {
            break (is_doubtful && is_sequence_next(lines, syntax)).then_some(FaultKind::Layout);
        }
    };
    if mismatch.is_none() {
        lines.unmark();
        return Ok(None);
    }
    lines.rewind();
    // A line of `=` that is nearer to the right number of scores than to none is scores.
    if first_separator_len.is_some_and(|len| 2 * len > count) {
        lines.advance()?;
    }
    Ok(mismatch)
}

fn is_sequence_next(lines: &mut Lines<'_>, syntax: &Syntax) -> bool {
    // A fault needs no care: one in reading comes again, and an overlong line is no header.
    match lines.advance() {
        Ok(true) => {
            let kind = syntax.kind(lines.text());
            lines.step_back();
            kind == Kind::Sequence
        }
        Ok(false) => false,
        Err(fault) => fault.kind() == FaultKind::Limit,
    }
}

/// Passes over the rest of a broken record.
fn skip_remains(lines: &mut Lines<'_>, syntax: &Syntax, has_scores: bool) -> Result<(), Fault> {
    while lines.advance()? {
        let kind = syntax.kind(lines.text());
        if kind.is_opening() {
            lines.step_back();
            if !has_scores || kind == Kind::Cluster || is_record_next(lines, syntax, kind) {
                break;
            }
            lines.advance()?;
        }
    }
    Ok(())
}

/// Whether the next line, which starts like a `header`, goes on like one and is not a line of scores.
fn is_record_next(lines: &mut Lines<'_>, syntax: &Syntax, header: Kind) -> bool {
    lines.mark();
    lines.look_ahead();
    let (mut has_sequence, mut is_closed) = (false, header == Kind::Fasta);
    while lines.look_ahead() {
        let (kind, is_plus) = (syntax.kind(lines.text()), content(lines.text()).starts_with(b"+"));
        if is_plus || kind.is_opening() {
            is_closed =
                if header == Kind::Fastq { is_plus } else { !is_plus && kind != Kind::Fastq };
            break;
        }
        has_sequence |= header == Kind::Fastq || kind == Kind::Sequence;
    }
    lines.rewind();
    has_sequence && is_closed
}

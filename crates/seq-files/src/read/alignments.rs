//! SAM and BAM: each read once, as the sequencer gave it.

use std::io::Read;

use noodles_sam::alignment::record::Flags;

use super::Found;
use super::syntax::{Kind, Syntax};
use crate::{Fault, FaultKind, Format, Lines, Record, bases};

/// What FASTQ adds to a Phred score.
const SCORE_OFFSET: u8 = b'!';

/// Whether the record is a further alignment of a read that has its own record.
fn is_repeat(flags: Flags) -> bool {
    flags.is_secondary() || flags.is_supplementary()
}

/// Completes `record`, which has its name and scores, with the `letters` of an alignment.
fn restore(
    letters: &[u8],
    flags: Flags,
    syntax: &Syntax,
    record: &mut Record,
) -> Result<(), Fault> {
    if flags.is_segmented() && flags.is_first_segment() != flags.is_last_segment() {
        record.name.extend_from_slice(if flags.is_first_segment() { b"/1" } else { b"/2" });
    }
    let line = record.line;
    // The column within the field would not be the one within the line.
    let pushed = syntax.push(letters, line, record);
    pushed.map_err(|fault| Fault::new(fault.kind(), fault.reason()).at_line(line))?;
    let count = record.sequence.len();
    if !record.quality.is_empty() && record.quality.len() != count {
        let reason = format!(
            "the record has {count} bases, and its quality scores do not match that number"
        );
        return Err(Fault::new(FaultKind::Layout, reason).at_line(line));
    }
    if flags.is_reverse_complemented() {
        bases::reverse_complement(&mut record.sequence);
        record.quality.reverse();
    }
    Ok(())
}

#[derive(Debug, Default)]
pub struct Sam(noodles_sam::Record);

impl Sam {
    /// A reader, if the first line is a header or an alignment of SAM.
    pub fn open(lines: &mut Lines<'_>, syntax: &Syntax) -> Option<Self> {
        lines.mark();
        let mut is_sam = false;
        while lines.look_ahead() {
            let (line, kind) = (lines.text(), syntax.kind(lines.text()));
            if !kind.is_skipped() {
                // The header of a FASTA or FASTQ record may quote an alignment.
                is_sam = is_header(line) || !kind.is_opening() && is_alignment(line);
                break;
            }
        }
        lines.rewind();
        is_sam.then(Self::default)
    }

    pub fn read(
        &mut self,
        lines: &mut Lines<'_>,
        syntax: &Syntax,
        record: &mut Record,
    ) -> Result<Option<Found>, Fault> {
        while lines.advance()? {
            let line = lines.text().trim_ascii();
            // A read's name may start like a comment.
            let is_skipped = match syntax.kind(line) {
                Kind::Comment => !is_alignment(line),
                kind => kind == Kind::Blank || is_header(line),
            };
            if is_skipped {
                continue;
            }
            record.start(Format::Sam, lines.number());
            let parsed = noodles_sam::io::Reader::new(line).read_record(&mut self.0);
            let Ok(flags) = parsed.and_then(|_| self.0.flags()) else {
                let reason = "a SAM record needs 11 fields with tabs between, and numeric flags";
                return Ok(Some(Found::Bad(
                    Fault::new(FaultKind::Layout, reason).at_line(record.line),
                )));
            };
            if !is_repeat(flags) {
                record.name.extend_from_slice(self.0.name().map_or(&[], |name| name));
                record.quality.extend_from_slice(self.0.quality_scores().as_ref());
                return Ok(Some(restore(self.0.sequence().as_ref(), flags, syntax, record).into()));
            }
        }
        Ok(None)
    }
}

fn is_header(line: &[u8]) -> bool {
    [b"@HD\t", b"@SQ\t", b"@RG\t", b"@PG\t", b"@CO\t"].iter().any(|tag| line.starts_with(*tag))
}

/// Whether `line` has the eleven fields, with flags, a position and a CIGAR string in their places.
fn is_alignment(line: &[u8]) -> bool {
    let fields: Vec<_> = line.split(|&byte| byte == b'\t').take(11).collect();
    let [_, flags, _, position, _, cigar, _, _, _, _, _] = fields[..] else { return false };
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    is_number(flags)
        && is_number(position)
        && matches!(cigar, b"*" | [b'0'..=b'9', .., b'A'..=b'Z' | b'='])
}

#[derive(Debug, Default)]
pub struct Bam {
    parsed: noodles_bam::Record,
    letters: Vec<u8>,
    count: u64,
}

impl Bam {
    const MAGIC: &[u8] = b"BAM\x01";
    /// The fields that every record has.
    const MIN_RECORD_LEN: usize = 32;

    /// A reader, if the input is BAM. It passes over the header itself, because noodles would
    /// allocate whatever the lengths in a damaged one ask for.
    pub fn open(lines: &mut Lines<'_>) -> Result<Option<Self>, Fault> {
        if !lines.starts_with(Self::MAGIC)? {
            return Ok(None);
        }
        lines.bytes(Self::MAGIC.len())?;
        skip_field(lines)?;
        for _reference in 0..length(lines.bytes(4)?)? {
            skip_field(lines)?;
            length(lines.bytes(4)?)?;
        }
        Ok(Some(Self::default()))
    }

    pub fn read(
        &mut self,
        lines: &mut Lines<'_>,
        syntax: &Syntax,
        record: &mut Record,
    ) -> Result<Option<Found>, Fault> {
        loop {
            let len = match lines.bytes(4)? {
                [] => return Ok(None),
                bytes => length(bytes)?,
            };
            self.count += 1;
            record.start(Format::Bam, self.count);
            if !(Self::MIN_RECORD_LEN..=syntax.limit).contains(&len) {
                let (least, most) = (Self::MIN_RECORD_LEN, syntax.limit);
                let reason = format!("the BAM record claims {len} bytes, not {least} to {most}");
                return Err(Fault::new(FaultKind::Damaged, reason).at_line(self.count));
            }
            let (prefix, body) = ((len as u32).to_le_bytes(), lines.bytes(len)?);
            if body.len() < len {
                return Err(cut_off());
            }
            let mut reader = noodles_bam::io::Reader::from(prefix.chain(body));
            if reader.read_record(&mut self.parsed).is_err() {
                let reason = "the fields of the BAM record do not fit its length";
                return Ok(Some(Found::Bad(
                    Fault::new(FaultKind::Layout, reason).at_line(self.count),
                )));
            }
            let Self { parsed, letters, .. } = self;
            if !is_repeat(parsed.flags()) {
                record.name.extend_from_slice(parsed.name().map_or(&[], |name| name));
                let spell = |score: u8| score.saturating_add(SCORE_OFFSET).min(b'~');
                record.quality.extend(parsed.quality_scores().iter().map(spell));
                letters.clear();
                letters.extend(parsed.sequence().iter());
                return Ok(Some(restore(letters, parsed.flags(), syntax, record).into()));
            }
        }
    }
}

fn cut_off() -> Fault {
    Fault::new(FaultKind::CutShort, "the BAM data is cut off")
}

fn length(bytes: &[u8]) -> Result<usize, Fault> {
    bytes.try_into().map(|bytes| u32::from_le_bytes(bytes) as usize).map_err(|_| cut_off())
}

/// Passes over a length and that many bytes, a piece at a time.
fn skip_field(lines: &mut Lines<'_>) -> Result<(), Fault> {
    const PIECE: usize = 1 << 12;
    let mut left = length(lines.bytes(4)?)?;
    while left > 0 {
        match lines.bytes(left.min(PIECE))?.len() {
            0 => return Err(cut_off()),
            len => left -= len,
        }
    }
    Ok(())
}

//! Lines to packet frames and back, one packet a line.
//!
//! ```
//! use insdel_packet::{Format, Receiver};
//! use insdel_text::Text;
//! use insdel_text::packets::{Spelling, pack, unpack};
//!
//! let (mut frames, mut lines) = (Vec::new(), Vec::new());
//! let text = Text::new("example", &b"on\noff\n"[..])?;
//! pack(text, Format::DEFAULT, Spelling::Text, &mut frames, |skipped| panic!("{skipped}"))?;
//! frames.remove(5);
//! unpack(&frames[..], Receiver::new(Format::DEFAULT), Spelling::Hex, &mut lines, |_| ())?;
//! assert_eq!(lines, b"6f6e\n6f6666\n");
//! # Ok::<(), insdel_text::Error>(())
//! ```

use std::io::{self, Read, Write};

use insdel_packet::{Counts, Format, Packet, Receiver};
use insdel_report::printable;
use seq_files::{FaultKind, Lines};

use crate::Text;
use crate::error::{Error, Parameter, Result, fault, require};

/// Far more than the spelling of any payload, with a comment.
const LONGEST_LINE: usize = 1 << 16;

/// How a line spells a payload. An empty line is an empty payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// The line's bytes, without its LF, CRLF or CR.
    Text,
    /// The same, but [`unpack`] escapes what could command a terminal or start a line.
    Printable,
    /// Two hexadecimal digits a byte. On input they may have either case and the prefix `0x`, with
    /// spaces, commas, colons or hyphens between bytes, and `#` starts a comment.
    Hex,
}

/// What [`unpack`] has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unpacked {
    /// The receiver's totals.
    pub counts: Counts,
    /// The packets that hold a line feed, and so became several lines of [`Spelling::Text`].
    pub split_packets: u64,
}

/// Writes a frame for each line, without waiting for the next. Returns the number of frames.
///
/// A line that is too long, not hexadecimal, or broken off by a failed read goes to `on_skipped`,
/// and costs no other.
///
/// # Errors
///
/// If a read or a write fails. The frames before a failed read have been written.
pub fn pack(
    input: Text<'_>,
    format: Format,
    spelling: Spelling,
    output: impl Write,
    mut on_skipped: impl FnMut(Error),
) -> Result<u64> {
    let name = input.name().to_owned();
    let mut lines = Lines::new(input.into(), LONGEST_LINE);
    let (mut output, mut buffer) = (io::BufWriter::new(output), [0; Format::MAX_FRAME_LEN]);
    let mut skip = |error: Error, line| on_skipped(error.at_line(line).within(&name));
    let mut count = 0;
    let ended = loop {
        if lines.would_wait() {
            output.flush().map_err(Error::writing)?;
        }
        let frame = match lines.advance() {
            Ok(true) => frame_of(lines.text(), format, spelling, &mut buffer),
            Ok(false) => break Ok(count),
            Err(fault) if fault.kind() == FaultKind::Limit => Err(too_long(format)),
            Err(fault) => {
                if lines.unfinished_len() > 0 {
                    skip(fault!(Layout, "the line had not ended"), lines.number() + 1);
                }
                break Err(Error::from(fault).within(format_args!("cannot read {name}")));
            }
        };
        match frame {
            Ok(frame) => {
                output.write_all(frame).map_err(Error::writing)?;
                count += u64::from(!frame.is_empty());
            }
            Err(error) => skip(error, lines.number()),
        }
    };
    output.flush().map_err(Error::writing).and(ended)
}

/// The frame of a line, which is empty for a comment.
fn frame_of<'a>(
    line: &[u8],
    format: Format,
    spelling: Spelling,
    buffer: &'a mut [u8],
) -> Result<&'a [u8]> {
    let frame = match spelling {
        Spelling::Text | Spelling::Printable => format.encode(line, buffer),
        Spelling::Hex if line.trim_ascii_start().starts_with(b"#") => return Ok(&[]),
        Spelling::Hex => format.encode(&read_hex(line)?, buffer),
    };
    frame.map_err(|_| too_long(format))
}

fn too_long(format: Format) -> Error {
    fault!(
        Limit,
        "the line is too long: the limit is {} bytes a packet; for longer data use the stream \
         format (`insdel protect`)",
        format.max_payload()
    )
}

fn read_hex(line: &[u8]) -> Result<Vec<u8>> {
    let (line, mut bytes) = (String::from_utf8_lossy(line), Vec::new());
    let content = line.split('#').next().unwrap_or_default();
    for token in content.split(|c: char| c.is_whitespace() || ",:-".contains(c)) {
        let prefixed = token.strip_prefix("0x").or(token.strip_prefix("0X"));
        let digits = prefixed.unwrap_or(token).chars().map(|c| c.to_digit(16).map(|d| d as u8));
        let fault = |rule| {
            let shown: String = token.chars().take(24).collect();
            fault!(Value, "{shown:?} {rule}")
        };
        match digits.collect::<Option<Vec<u8>>>().as_deref() {
            None => {
                let advice = fault("is not hexadecimal; to send text, leave out ");
                return Err(advice.then(Parameter::Switch("hex")));
            }
            Some(&[digit]) if prefixed.is_some() => bytes.push(digit),
            Some(digits) => {
                let is_whole = digits.len() % 2 == 0 && prefixed != Some("");
                require!(is_whole, fault("is not whole bytes; write two digits for each"));
                bytes.extend(digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]));
            }
        }
    }
    Ok(bytes)
}

/// Writes a line for each packet in `input`, before it waits for more. A read that fails with
/// [`io::ErrorKind::TimedOut`] is an [idle](Receiver::idle) line: `on_idle` gets the
/// [settled counts](Receiver::settled_counts), and reading goes on.
///
/// # Errors
///
/// If a read or a write fails. The packets before a failed read have been written.
pub fn unpack<M: AsMut<[u8]>>(
    mut input: impl Read,
    mut receiver: Receiver<M>,
    spelling: Spelling,
    mut output: impl Write,
    mut on_idle: impl FnMut(Counts),
) -> Result<Unpacked> {
    let (mut buffer, mut text, mut split_packets) = (vec![0; 1 << 14], Vec::new(), 0);
    loop {
        let mut spell = |packet: Packet<'_>| {
            match spelling {
                Spelling::Text => {
                    split_packets += u64::from(packet.payload().contains(&b'\n'));
                    text.extend_from_slice(packet.payload());
                }
                Spelling::Printable => {
                    text.extend(printable(&String::from_utf8_lossy(packet.payload())).bytes())
                }
                Spelling::Hex => {
                    let digits = packet.payload().iter().flat_map(|byte| [byte >> 4, byte & 15]);
                    text.extend(digits.map(|digit| b"0123456789abcdef"[usize::from(digit)]));
                }
            }
            text.push(b'\n');
        };
        let read = input.read(&mut buffer);
        match &read {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            &Ok(len @ 1..) => {
                let mut bytes = &buffer[..len];
                while receiver.receive(&mut bytes).map(&mut spell).is_some() {}
            }
            Err(error) if error.kind() == io::ErrorKind::TimedOut => {
                while receiver.idle().map(&mut spell).is_some() {}
                on_idle(receiver.settled_counts());
            }
            _ => while receiver.finish().map(&mut spell).is_some() {},
        }
        output.write_all(&text).and_then(|()| output.flush()).map_err(Error::writing)?;
        text.clear();
        match read {
            Ok(0) => return Ok(Unpacked { counts: receiver.counts(), split_packets }),
            Err(error) if error.kind() != io::ErrorKind::TimedOut => {
                return Err(Error::reading(error));
            }
            _ => {}
        }
    }
}

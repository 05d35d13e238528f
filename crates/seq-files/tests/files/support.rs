//! What the tests share.

use std::io::{self, Read, Write};

use niffler::compression::Format as Compression;
use seq_files::{Fault, Found, Input, Reader, Record, Syntax};

pub const COMPRESSIONS: [Compression; 4] =
    [Compression::Gzip, Compression::Zstd, Compression::Lzma, Compression::Bzip];

pub fn packed(compression: Compression, data: &[u8]) -> Vec<u8> {
    if compression == Compression::Lzma {
        return liblzma::encode_all(data, 0).unwrap();
    }
    if compression == Compression::Zstd {
        // Unlike the zstd program, niffler writes no checksum.
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.include_checksum(true).and_then(|()| encoder.write_all(data)).unwrap();
        return encoder.finish().unwrap();
    }
    let mut packed = Vec::new();
    let writer = niffler::get_writer(Box::new(&mut packed), compression, niffler::Level::One);
    writer.unwrap().write_all(data).unwrap();
    packed
}

/// Gives a byte at a time, and then what `end` says.
pub struct Drip<'a> {
    pub bytes: &'a [u8],
    pub end: fn() -> io::Result<usize>,
}

impl<'a> Drip<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, end: || Ok(0) }
    }

    /// A pipe that stays open, where a further read would hang.
    pub fn live(bytes: &'a [u8]) -> Self {
        Self { bytes, end: || panic!("the reader waits for more") }
    }
}

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes.is_empty() { (self.end)() } else { self.bytes.read(&mut buffer[..1]) }
    }
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// All that a file holds: `name:sequence:scores` for a record, `Kind@line` for a bad one, `=name`
/// for a cluster, and `end:Kind` if the rest is lost.
pub fn entries_as(syntax: Syntax, file: impl Read + Send) -> Vec<String> {
    let end = |fault: Fault| format!("end:{:?}", fault.kind());
    let mut reader = match Input::new("specimen", file) {
        Ok(input) => Reader::with_syntax(input, syntax),
        Err(fault) => return vec![end(fault)],
    };
    let (mut record, mut entries) = (Record::default(), Vec::new());
    while let Some(found) = reader.read(&mut record).transpose() {
        entries.push(match found {
            Ok(Found::Record) => {
                let parts = [record.name(), record.sequence(), record.quality()].map(text);
                parts.join(":").trim_end_matches(':').into()
            }
            Ok(Found::Bad(fault)) => format!("{:?}@{}", fault.kind(), fault.line().unwrap()),
            Ok(_) => format!("={}", text(record.name())),
            Err(fault) => end(fault),
        });
    }
    entries
}

pub fn entries(file: &[u8]) -> Vec<String> {
    entries_as(Syntax::bases(), file)
}

/// BAM without its compression, laid out as in section 4.2 of the SAM specification.
pub fn bam(reads: &[(&str, u16, &str, &[u8])]) -> Vec<u8> {
    let sized = |bytes: &[u8]| [&(bytes.len() as u32).to_le_bytes(), bytes].concat();
    let references = [&1u32.to_le_bytes()[..], &sized(b"x\0"), &99u32.to_le_bytes()].concat();
    let mut file = [&b"BAM\x01"[..], &sized(b"@HD\tVN:1.6\n"), &references].concat();
    for &(name, flags, bases, scores) in reads {
        let mut body = vec![0xFF; 8];
        body.extend([name.len() as u8 + 1, 0, 0x48, 0x12, 0, 0]);
        body.extend(flags.to_le_bytes());
        body.extend((bases.len() as u32).to_le_bytes());
        body.extend([[0xFF; 4], [0xFF; 4], [0; 4]].concat());
        body.extend(name.bytes().chain([0]));
        let code = |base: &u8| "=ACMGRSVTWYHKDBN".find(char::from(*base)).unwrap() as u8;
        let pair = |pair: &[u8]| code(&pair[0]) << 4 | pair.get(1).map_or(0, code);
        body.extend(bases.as_bytes().chunks(2).map(pair));
        body.extend(scores);
        file.extend(sized(&body));
    }
    file
}

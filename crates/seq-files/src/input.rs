//! From the bytes of a file to its content: decompression, and the text encoding.

use std::fmt;
use std::io::{self, Cursor, ErrorKind, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use liblzma::read::XzDecoder;
use liblzma::stream::{CONCATENATED, Stream};
use niffler::send::compression::Format;

use crate::fault::{Fault, Unpacking};

type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// The bytes by which niffler tells a compression.
const MAGIC_LEN: usize = 5;
/// The bytes that the text decoder waits for.
const MARK_LEN: usize = 3;
/// Four times what `xz -9` needs.
const MAX_XZ_MEMORY: u64 = 256 << 20;

/// The content of a file, with a name for messages.
pub struct Input<'a> {
    content: Bytes<'a>,
    name: String,
}

impl<'a> Input<'a> {
    /// Opens `reader`. Gzip, zstd, xz and bzip2 are unpacked. A byte-order mark is dropped, and the
    /// UTF-16 that it announces becomes UTF-8. All other bytes pass unchanged.
    ///
    /// It never waits for input beyond the first line.
    ///
    /// # Errors
    ///
    /// If not even one byte can be read.
    pub fn new(name: impl Into<String>, mut reader: impl Read + Send + 'a) -> Result<Self, Fault> {
        let (mut start, mut len) = ([0; MAGIC_LEN], 0);
        let rest: Bytes<'a> = match read_start(&mut reader, &mut start, &mut len) {
            Ok(true) => Box::new(reader),
            Ok(false) => Box::new(io::empty()),
            Err(error) if len == 0 => return Err(error.into()),
            Err(error) => Box::new(Failed(error.kind(), Some(error))),
        };
        let bytes = unpacked(start, Box::new(Cursor::new(start).take(len as u64).chain(rest)))?;
        let content = if len < MARK_LEN {
            bytes
        } else {
            Box::new(
                DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes),
            )
        };
        Ok(Self { content, name: name.into() })
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// Reads the first `len` bytes, and says whether more may follow. It stops at the end of a line, since
/// a live pipe may send no more until that is answered.
fn read_start(reader: &mut impl Read, start: &mut [u8], len: &mut usize) -> io::Result<bool> {
    while *len < start.len() && memchr::memchr2(b'\n', b'\r', start).is_none() {
        match reader.read(&mut start[*len..]) {
            Ok(0) => return Ok(false),
            Ok(count) => *len += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(true)
}

/// Gives the error that came after the first bytes, once those are read.
struct Failed(ErrorKind, Option<io::Error>);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.1.take().unwrap_or_else(|| self.0.into()))
    }
}

fn unpacked(start: [u8; MAGIC_LEN], mut bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let (_, format) = niffler::send::sniff(Box::new(&start[..])).map_err(io::Error::other)?;
    // pzstd starts its files with a skippable frame, which niffler does not know.
    let is_skippable = matches!(start, [0x50..=0x5F, 0x2A, 0x4D, 0x18, _]);
    let name = match format {
        _ if is_skippable => "zstd",
        Format::Gzip => "gzip",
        Format::Zstd => "zstd",
        Format::Lzma => "xz",
        // niffler looks only at `BZ`, with which a word or a name may start too.
        Format::Bzip if matches!(start[2..], [b'h', b'1'..=b'9', 0x31 | 0x17]) => "bzip2",
        Format::Bzip | Format::No => return Ok(bytes),
    };
    // niffler would take a failure to read these for a short file.
    let mut magic = Vec::new();
    bytes.by_ref().take(MAGIC_LEN as u64).read_to_end(&mut magic)?;
    let bytes = Box::new(Cursor::new(magic).chain(Packed(bytes)));
    let decoder: Bytes<'_> = if format == Format::Lzma {
        // niffler's decoder stops after one member, and has no memory limit.
        let stream = Stream::new_stream_decoder(MAX_XZ_MEMORY, CONCATENATED)?;
        Box::new(XzDecoder::new_stream(bytes, stream))
    } else if is_skippable {
        Box::new(zstd::Decoder::new(bytes)?)
    } else {
        let cut = |_| Unpacking::error(name, ErrorKind::UnexpectedEof.into());
        niffler::send::get_reader(bytes).map_err(cut)?.0
    };
    Ok(Box::new(Unpacked { decoder, name }))
}

/// Marks the errors of the source, so that they are not taken for the decoder's.
struct Packed<'a>(Bytes<'a>);

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| io::Error::new(error.kind(), error))
    }
}

struct Unpacked<'a> {
    decoder: Bytes<'a>,
    name: &'static str,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            error.downcast::<io::Error>().unwrap_or_else(|own| Unpacking::error(self.name, own))
        })
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.content.read(buffer)
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

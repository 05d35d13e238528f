//! `std::io` and `embedded-io`.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};

use insdel_packet::embedded::{self, WriteError};
use insdel_packet::{Error, Format, Receiver};

use crate::frame;

const FORMAT: Format = Format::DEFAULT;

/// Gives each read one byte or one error.
struct Script(VecDeque<Result<u8, ErrorKind>>);

impl Script {
    /// A frame with a failed read in place of two bytes, then one that ends in silence.
    fn new() -> Self {
        let (first, second) = (frame(FORMAT, b"first"), frame(FORMAT, b"second"));
        let mut reads: VecDeque<_> = first.iter().chain(&second).copied().map(Ok).collect();
        reads.remove(6);
        reads[6] = Err(ErrorKind::Other);
        reads.pop_back();
        reads.extend([Err(ErrorKind::TimedOut); 2]);
        Self(reads)
    }
}

impl io::Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(next) = self.0.pop_front() else { return Ok(0) };
        buffer[0] = next?;
        Ok(1)
    }
}

impl embedded_io::ErrorType for Script {
    type Error = embedded_io::ErrorKind;
}

impl embedded_io::Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        io::Read::read(self, buffer).map_err(|error| match error.kind() {
            ErrorKind::TimedOut => embedded_io::ErrorKind::TimedOut,
            _ => embedded_io::ErrorKind::Other,
        })
    }
}

#[test]
fn a_std_reader_goes_on_after_errors_and_timeouts() {
    let mut reader = insdel_packet::io::Reader::new(Script::new(), Receiver::new(FORMAT));
    reader.get_mut().0.push_front(Err(ErrorKind::Interrupted));
    assert_eq!(reader.read_packet().unwrap_err().kind(), ErrorKind::Other);
    assert_eq!(reader.read_packet().unwrap().unwrap().payload(), b"first");
    assert_eq!(reader.read_packet().unwrap().unwrap().payload(), b"second");
    assert_eq!(reader.read_packet().unwrap_err().kind(), ErrorKind::TimedOut);
    assert!(reader.read_packet().unwrap().is_none());
    assert_eq!(reader.counts().repairs(), 2);
}

#[test]
fn an_embedded_reader_goes_on_after_errors_and_timeouts() {
    let mut reader = embedded::Reader::new(Script::new(), Receiver::new(FORMAT));
    assert_eq!(reader.read_packet(), Err(embedded_io::ErrorKind::Other));
    assert_eq!(reader.read_packet().unwrap().unwrap().payload(), b"first");
    assert_eq!(reader.read_packet().unwrap().unwrap().payload(), b"second");
    assert_eq!(reader.read_packet(), Err(embedded_io::ErrorKind::TimedOut));
    assert_eq!(reader.read_packet(), Ok(None));
}

#[test]
fn a_std_reader_delivers_the_rest_and_then_reports_a_loss() {
    let mut ruined = frame(FORMAT, b"ruined");
    ruined[4..12].fill(7);
    let line = [frame(FORMAT, b"first"), ruined, frame(FORMAT, b"last")].concat();
    let mut reader = insdel_packet::io::Reader::new(&line[..], Receiver::new(FORMAT));
    assert_eq!(reader.read_packet().unwrap().unwrap().payload(), b"first");
    assert_eq!(reader.read_packet().unwrap().unwrap().payload(), b"last");
    assert_eq!(reader.read_packet().unwrap_err().kind(), ErrorKind::InvalidData);
    assert!(reader.read_packet().unwrap().is_none());
}

#[test]
fn many_packets_cross_the_buffer() {
    let mut line = Vec::new();
    (0..200)
        .for_each(|len| insdel_packet::io::write_packet(&mut line, FORMAT, &vec![0; len]).unwrap());
    let mut reader = insdel_packet::io::Reader::new(&line[..], Receiver::new(FORMAT));
    (0..200)
        .for_each(|len| assert_eq!(reader.read_packet().unwrap().unwrap().payload().len(), len));
    assert!(reader.read_packet().unwrap().is_none());
}

#[test]
fn a_long_payload_writes_nothing() {
    let mut line = Vec::new();
    let error = insdel_packet::io::write_packet(&mut line, FORMAT, &[0; 247]).unwrap_err();
    assert_eq!((error.kind(), line.len()), (ErrorKind::InvalidInput, 0));
    let result = embedded::write_packet(&mut [0; 300][..], FORMAT, &[0; 247]);
    assert!(matches!(result, Err(WriteError::Packet(Error::PayloadTooLong { .. }))));
    let result = embedded::write_packet(&mut [0; 5][..], FORMAT, b"full");
    assert!(matches!(result, Err(WriteError::Io(_))));
}

//! Short packets on a byte stream.

use codes_core::check;
use insdel_packet::{Error, Format, Packet, Receiver};
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::threads::{alone, poll};
use crate::value::Fields;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Setting { name, value, min, max, .. } => {
                Self::parameter(name, error).with(json!({ "nearest": value.clamp(min, max) }))
            }
            Error::PayloadTooLong { len, max, .. } => Self::input(format_args!(
                "a payload of {len} bytes is too long: the limit is {max} bytes with these \
                 options; for longer data use insdel.protect"
            ))
            .with(json!({ "actual": len, "limit": max })),
            _ => Self::input(error),
        }
    }
}

fn format(options: &Options<'_>) -> Result<Format> {
    let format = Format::new(options.get("edits")?)?.with_burst(options.get("burst")?)?;
    Ok(format.with_margin(options.get("margin")?)?)
}

#[pyfunction]
pub fn pack(py: Python<'_>, payload: &[u8], options: Options) -> PyResult<Vec<u8>> {
    let format = format(&options)?;
    alone(py, || Ok(format.encode(payload, &mut [0; Format::MAX_FRAME_LEN])?.to_vec()))
}

/// The fields of Python's `Packet`, in order.
type Found = (Vec<u8>, usize, usize, usize, usize);

fn found(packet: Packet<'_>) -> Found {
    let (payload, framing) = (packet.payload().to_vec(), packet.framing_edits());
    (payload, packet.deletions(), packet.insertions(), packet.substitutions(), framing)
}

#[pyclass(module = "insdel._native")]
pub struct Unpacker(Receiver<Vec<u8>>);

#[pymethods]
impl Unpacker {
    #[new]
    fn new(options: Options) -> PyResult<Self> {
        let format = format(&options)?;
        let most = options.get::<Option<usize>>("max_payload")?.unwrap_or(format.max_payload());
        check::size("max_payload", most, 0..=format.max_payload()).map_err(Failure::from)?;
        let receiver = Receiver::with_memory(format, most, vec![0; format.receiver_memory(most)]);
        let budget = options.get::<Option<u32>>("budget")?.unwrap_or(u32::MAX);
        Ok(Self(receiver.map_err(Failure::from)?.with_budget(budget)))
    }

    fn feed(&mut self, py: Python<'_>, data: &[u8]) -> PyResult<Vec<Found>> {
        alone(py, || {
            let mut packets = Vec::new();
            // Each frame's worth of noise can start a long search.
            for mut piece in data.chunks(Format::MAX_FRAME_LEN) {
                packets.extend(std::iter::from_fn(|| self.0.receive(&mut piece).map(found)));
                poll()?;
            }
            Ok(packets)
        })
    }

    fn idle(&mut self, py: Python<'_>) -> PyResult<Vec<Found>> {
        alone(py, || Ok(std::iter::from_fn(|| self.0.idle().map(found)).collect()))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<Found>> {
        alone(py, || Ok(std::iter::from_fn(|| self.0.finish().map(found)).collect()))
    }

    /// Whether there is a loss for certain, its gaps, and the searches that the budget cut short.
    fn losses(&self) -> (bool, u64, u64) {
        let counts = self.0.settled_counts();
        (counts.has_loss(), counts.gaps(), counts.abandoned_searches())
    }

    fn counts(&self) -> Fields {
        let counts = self.0.counts();
        Fields(json!({
            "packets": counts.packets(),
            "repaired_packets": counts.repaired_packets(),
            "repairs": counts.repairs(),
            "unusable_bytes": counts.unusable_bytes(),
            "gaps": counts.gaps(),
        }))
    }
}

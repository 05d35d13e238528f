//! The protected stream, through its public API.

mod advice;
mod cancelling;
mod compact;
mod faults;
mod following;
mod forged;
mod format;
mod io;
mod loss;
mod measuring;
mod planning;
mod properties;
mod receiving;
mod remnants;
mod salvage;
mod sidecar_v1;
mod sidecar_v2;
mod support;

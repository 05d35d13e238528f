//! The decoder without a driver. The tests of `insdel-stream` cover the drivers.

mod cuts;
mod future;
mod support;
mod waits;

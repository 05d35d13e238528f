//! Putting one stream together from the receptions of its segments.

mod any_order;
mod buffer;
mod chain;
mod history;
mod in_order;
mod slot;
mod stream;

pub(crate) use self::chain::{Chain, Fit};
pub(crate) use self::in_order::OnLoss;
pub use self::stream::Order;
pub(crate) use self::stream::{Delivery, Stream};

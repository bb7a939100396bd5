//! The Informal Trace Format, which Apalache and Quint write and their test tools read.

mod read;
mod shape;
mod write;

pub(super) use read::read;
pub use write::write;

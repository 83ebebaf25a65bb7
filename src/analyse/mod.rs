//! Properties of a code that need no simulation.

mod girth;
mod tanner;
pub mod trapping;

pub use girth::girth;
pub(crate) use tanner::Tanner;

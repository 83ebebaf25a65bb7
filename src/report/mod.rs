//! Results as files: the CSV, its plot, and a way to write them that loses nothing.

mod facts;
pub(crate) mod files;
mod plot;
mod table;

pub use facts::{ChainFacts, Facts};
pub use plot::svg;
pub use table::csv;

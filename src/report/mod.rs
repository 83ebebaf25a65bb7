//! Results as text: the CSV, sums of CSVs, the plot, and the facts of a code.

mod facts;
mod merge;
mod plot;
mod reading;
mod row;
mod table;

pub use facts::{ChainFacts, Facts};
pub use merge::merge;
pub use plot::svg;
pub(crate) use reading::rows_as_written;
pub use table::csv;

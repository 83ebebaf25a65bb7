//! Results as text: the CSV, sums of CSVs, the plot, and the facts of a code.

mod facts;
mod floor;
mod merge;
mod plot;
mod reading;
mod row;
mod table;

pub use facts::{ChainFacts, Facts, Limits};
pub use floor::{FloorMark, floor_csv, floor_marks};
pub use merge::merge;
pub use plot::svg;
pub(crate) use reading::{Cells, rows_as_written, table_of};
pub use table::csv;

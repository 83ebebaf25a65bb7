//! Results as text: the CSV, sums of CSVs, the plot of a sweep, and the facts of a code.

pub use crate::facts::{ChainFacts, Facts, Limits};
pub use crate::plot::svg;
pub use crate::table::{FloorMark, csv, floor_csv, floor_json, floor_marks, json, merge};

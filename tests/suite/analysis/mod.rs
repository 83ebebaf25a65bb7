//! What is said of a code without a simulation.

mod cycles;
mod distances;
mod limits;
mod thresholds;

//! Error floors: why frames fail, which sets make them fail, and how often.
//!
//! The estimate follows Richardson, "Error Floors of LDPC Codes", and Cole, Wilson, Hall and
//! Giallorenzi, "A General Method for Finding Low Error Rates of LDPC Codes". Everything here runs
//! on the threads of rayon's pool, and gives the same result on any number of them.

mod decoder;
mod diagnosis;
mod estimate;
mod impulses;
mod mixture;
mod options;
mod plain;
mod proposal;
mod ranking;
mod retry;
mod review;
mod sampling;
mod search;
mod study;

use decoder::{LARGEST_SET, StudiedDecoder, require_binary, require_gaussian};
pub use diagnosis::{Cause, Diagnosis, diagnose};
pub use estimate::{ClassShare, Doubt, FloorEstimate};
pub(crate) use options::FloorSpec;
pub use options::Options;
pub(crate) use plain::PlainSimulation;
pub use review::{Fault, Finding, review};
pub use search::search;
pub use study::Study;

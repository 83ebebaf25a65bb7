//! The whole work of each command, from a config or a code to its answers.
//!
//! The command line and the Python package both call these functions, and only translate their
//! arguments and results. The jobs work on rayon's pool, and a [`crate::progress::Monitor`] can
//! follow and cancel them. A job that makes a single file returns its bytes, which
//! [`crate::store::write_named`] saves.

mod bench;
mod design;
mod devices;
mod distance;
mod doubts;
mod export;
mod failures;
mod figure;
mod floor;
mod info;
mod look;
mod low_floor;
mod merge;
mod replay;
mod required_snr;
mod run;
mod selftest;
mod thresholds;
mod trapping_sets;

use std::ffi::OsStr;
use std::path::Path;

pub use bench::{Throughput, Workload, built_in_workloads};
pub(crate) use design::design_unless;
pub use design::{Designed, closed_form, design, positions_to_keep};
pub use devices::{Devices, devices};
pub use distance::{LightestWord, distance};
pub use doubts::warnings_about_codes;
pub use export::{ExportOptions, export};
pub use failures::{PointFailures, failures};
pub(crate) use figure::{AXES, Choices, LIMITS, RATES, is_page};
pub use figure::{FigureOptions, figure};
pub(crate) use floor::FloorJob;
pub use floor::{FloorOptions, FloorResults, floor, floors};
pub use info::{CycleCount, info, picture_of_matrix};
pub use look::Look;
pub use low_floor::{
    Assessment, ChainShape, DesignObserver, DesignOptions, LowFloorDesign, Report, design_chain,
    design_lift,
};
pub use merge::{Merged, merge};
pub use replay::{FrameReplay, StoredFailure, picture_of_replay, replay, stored_failures};
pub use required_snr::{RequiredSnr, SnrFigure, SnrSearch, Target, required_snr};
pub(crate) use run::Runner;
pub use run::{Flow, Observer, RunOptions, RunResults, run};
pub use selftest::{GpuWorth, SelfTest, SelfTestCase, StressTest, selftest};
pub use thresholds::{Threshold, ThresholdOptions, Thresholds, thresholds};
pub use trapping_sets::trapping_sets;

use crate::Result;
use crate::schedule::PointResult;
use crate::store::Store;
use crate::sweep::Sweep;

/// The results of this sweep that runs have saved under a path such as `results/wifi`.
pub fn saved_results(out: &Path, sweep: &Sweep) -> Result<Vec<PointResult>> {
    let (folder, name) = folder_and_name(out);
    Store::results(folder, name, sweep)
}

/// Splits a path such as `results/wifi` into the folder and the name of the result files.
fn folder_and_name(out: &Path) -> (&Path, &OsStr) {
    (out.parent().unwrap_or(out), out.file_name().unwrap_or_default())
}

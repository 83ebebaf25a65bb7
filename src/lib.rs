//! A Monte-Carlo simulator for spatially coupled and quasi-cyclic LDPC codes.
//!
//! A [`config::Config`] describes a code, a channel and decoders. It becomes a
//! [`simulate::Sweep`], which runs on a [`simulate::Backend`]:
//!
//! ```
//! use std::num::NonZeroUsize;
//! use std::ops::ControlFlow;
//!
//! use scldpc::simulate::{Backend, Crew};
//! use scldpc::{SimdLevel, config::Config};
//!
//! let config = Config::parse(
//!     r#"
//!     code = { name = "tanner-155-64" }
//!     channel = { ebn0_db = [1.0, 3.0] }
//!     stop = { frame_errors = 50 }
//!     "#,
//! )?;
//! let sweep = config.sweep(&mut Vec::new())?;
//! let crew = Crew::new(Backend::Cpu(SimdLevel::detect()?), NonZeroUsize::MIN);
//! let results = sweep.run(&crew, |_| ControlFlow::Continue(()))?;
//! assert!(results[1].tally.bler().high < results[0].tally.bler().low);
//! # Ok::<(), scldpc::Error>(())
//! ```
//!
//! Frame i of a point depends on the seed, the code, the channel point and i, and on nothing
//! else. With an integer precision, all counts are therefore equal on every back end, vector
//! level and thread count.
//!
//! To save results and go on from them, see [`store::Store`].
//! For rates below the reach of a simulation, see [`floor::Study`].
//! To work on your own frames, see [`encode::Encoder`] and [`simulate::Executor::decode`].

pub mod analyse;
pub mod channel;
#[doc(hidden)]
pub mod cli;
pub mod code;
pub mod config;
mod construct;
pub mod decode;
pub mod design;
pub mod encode;
mod error;
mod field;
pub mod floor;
pub mod format;
pub mod gpu;
pub mod limits;
mod picture;
mod plot;
pub mod report;
pub mod simulate;
pub mod store;
mod vector;

pub use error::{Error, ErrorKind, Result};
pub use vector::SimdLevel;

/// A thread's panic reaches the caller through its scope, so the others need not add their own.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

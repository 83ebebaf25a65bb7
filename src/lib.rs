//! A Monte-Carlo simulator for spatially coupled and quasi-cyclic LDPC codes.
//!
//! A [`config::Config`] describes a code, a channel and decoders. It becomes a
//! [`simulate::Sweep`], which a [`simulate::WorkerPool`] of threads or GPUs runs:
//!
//! ```
//! use scldpc::{config::Config, simulate::WorkerPool};
//!
//! let config = Config::parse("code.name = 'tanner-155-64'\nchannel.ebn0_db = [1, 3]")?;
//! let sweep = config.sweep(&mut Vec::new())?;
//! let results = sweep.run(&WorkerPool::cpu()?, |_| std::ops::ControlFlow::Continue(()))?;
//! assert!(results[1].tally.bler().high < results[0].tally.bler().low);
//! # Ok::<(), scldpc::Error>(())
//! ```
//!
//! Frame i of a point depends on the seed, the code, the channel point and i, and on nothing
//! else. With an integer precision, all counts are therefore equal on every back end, vector
//! level and thread count.
//!
//! | To | See |
//! |---|---|
//! | Follow or cancel a run | [`simulate::Update`], [`simulate::Cancel`] |
//! | Modulate, fade or retransmit | [`channel::Modem`], [`code::Code::with_transmissions`] |
//! | Plug in a check rule or a channel | [`decode::CustomRule`], [`channel::CustomChannel`] |
//! | Save results, and go on from them | [`store::Store`] |
//! | Work on your own frames | [`encode::Encoder`], [`simulate::Executor::decode`] |
//! | Reach rates below those of a simulation | [`floor::Study`] |
//! | Do the whole job of a command, such as `required-snr` | [`jobs`], [`progress::Monitor`] |
//! | Predict a code, or find a better one | [`analyse`], [`design`] |

// Some of what the CPU shares with the shaders serves only them.
#![cfg_attr(not(feature = "gpu"), allow(dead_code, unused_imports))]

pub mod analyse;
mod auto;
mod backend;
pub mod channel;
#[doc(hidden)]
pub mod cli;
mod cluster;
pub mod code;
pub mod config;
mod construct;
mod counts;
pub mod decode;
pub mod design;
pub mod encode;
mod error;
mod experiment;
mod facts;
mod field;
pub mod floor;
pub mod format;
#[cfg_attr(not(feature = "gpu"), path = "gpu/absent.rs")]
pub mod gpu;
pub mod jobs;
mod keys;
pub mod limits;
mod picture;
mod plot;
pub mod progress;
mod quantiser;
mod renamed;
pub mod report;
mod schedule;
pub mod simulate;
mod slurm;
mod source;
pub mod store;
mod sweep;
mod table;
mod vector;

pub use error::{Error, ErrorKind, Result};
pub use vector::SimdLevel;

/// A thread's panic reaches the caller through its scope, so the others need not add their own.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// The name of a user's rule or channel. It is unlike any built-in one, and safe within quotes.
fn custom_name(name: &str) -> &'static str {
    format!("custom {}", name.replace(|c: char| c.is_control() || "\"\\".contains(c), "_")).leak()
}

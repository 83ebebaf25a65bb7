//! Where the waterfall of an ensemble lies: PEXIT on the Gaussian channel, and density evolution
//! on the BEC.

mod ensemble;
mod evolution;
mod noise;
mod question;

pub use ensemble::{Cost, Ensemble};
pub use noise::Noise;
pub use question::Question;

//! Properties of a code that need no simulation.

mod girth;

pub use girth::girth;

pub mod analyse;
pub mod channel;
pub mod code;
pub mod decode;
pub mod encode;
mod error;
mod field;
pub mod limits;
mod vector;

pub use error::{Error, ErrorKind, Result};

//! The conformance suite alone, which builds quickly enough for another platform.

#![allow(dead_code, reason = "the other tests use the rest of the support")]

#[macro_use]
#[path = "suite/support.rs"]
mod support;

#[path = "suite/conformance.rs"]
mod conformance;

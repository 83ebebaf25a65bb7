//! The vector decoder: one generic kernel for every rule, number type and instruction set.
//!
//! F interleaved frames of a code with circulant Z are one code with circulant Z·F and shifts
//! s·F. So the lanes of a vector run along the circulant and across frames at once. A large
//! circulant takes F = 1 and stays in the first cache; an unstructured code takes a frame a lane.

mod columns;
mod driver;
mod kernel;
mod lanes;
mod min_sum;
mod rule;
mod sum_product;

use std::sync::Arc;

use fearless_simd::prelude::*;

pub(crate) use driver::{Finished, Group, Traffic};
pub(crate) use lanes::{Lanes, Seating};
pub(crate) use min_sum::{FloatMinSum, IntegerMinSum};
pub(crate) use rule::CheckRule;
pub(crate) use sum_product::{NOISE, SumProduct};

use super::Settings;
use super::plan::Plan;
use crate::code::Code;
use crate::vector::Number;
pub(crate) use driver::Decoder;

/// A plan and the number of frames that share its vectors.
#[derive(Clone)]
pub(crate) struct Layout {
    pub plan: Arc<Plan>,
    /// A power of two, at most the lanes of a vector.
    pub frames: usize,
}

impl Layout {
    /// A frame a lane needs no rotation, and wins while its state fits the second cache.
    const FLAT_STATE_BYTES: usize = 1 << 20;

    pub fn new<S: Simd, N: Number>(code: &Code, settings: &Settings) -> Self {
        let (plan, lanes) = (Plan::by_circulant(code, settings), N::Vector::<S>::LEN);
        let z = plan.circulant;
        let flat_bytes = (plan.column_slots + plan.message_slots) * z * S::u8s::LEN;
        // Lanes of a window wait for their slowest frame at every step.
        let prefers_flat = flat_bytes <= Self::FLAT_STATE_BYTES && plan.steps.len() == 1;
        let fills_vectors = |frames: &usize| {
            z * frames >= lanes && (z * frames).next_multiple_of(lanes) * 8 <= z * frames * 9
        };
        let frames = (0..lanes.ilog2()).map(|power| 1 << power).find(fills_vectors);
        let frames = frames.filter(|_| !prefers_flat);
        let frames = std::env::var("FRAMES").map_or(frames, |v| v.parse().ok());
        match frames {
            Some(frames) => Self { plan: Arc::new(plan), frames },
            None if z == 1 => Self { plan: Arc::new(plan), frames: lanes },
            None => Self { plan: Arc::new(Plan::flat(code, settings)), frames: lanes },
        }
    }
}

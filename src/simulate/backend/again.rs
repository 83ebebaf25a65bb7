//! Chosen frames of a point once more, under any decoder.

use std::sync::Arc;

use rayon::prelude::*;

use super::on_cpu;
use crate::Result;
use crate::channel::Channel;
use crate::decode::Settings;
use crate::simulate::{Experiment, Outcome};
use crate::vector::SimdLevel;

/// The LLRs that one thread holds at a time.
const MOST_VALUES: usize = 1 << 22;

impl Experiment {
    /// What a run on the CPU would count of these frames.
    pub(crate) fn outcomes(
        self: &Arc<Self>,
        settings: &Settings,
        channel: Channel,
        frames: &[u64],
        level: SimdLevel,
    ) -> Result<Vec<Outcome>> {
        settings.check(self.code())?;
        let (point, factory) = (self.point(settings, channel)?, on_cpu(level, self, settings)?);
        let share = frames.len().div_ceil(rayon::current_num_threads());
        let batches = frames.par_chunks(share.min(MOST_VALUES / self.code().bits()).clamp(1, 64));
        let outcomes = batches.map_init(&factory, |engine, frames| {
            let mut received = engine.noise(&point, frames);
            let transmit =
                |(&frame, values): (&u64, &mut Vec<f32>)| self.transmit(&point, frame, values);
            let sent: Vec<_> =
                frames.iter().zip(&mut received).map(transmit).collect::<Result<_>>()?;
            let decoded = engine.decode(&point.arithmetic, &received)?;
            let judged = |at: usize| self.judge(&point, frames[at], &sent[at], &decoded[at]);
            Ok(Vec::from_iter((0..frames.len()).map(judged)))
        });
        Ok(outcomes.collect::<Result<Vec<_>>>()?.concat())
    }
}

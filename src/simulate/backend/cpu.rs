//! Feeds the vector decoder with simulated frames, or with a caller's own.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use super::Engine;
use super::link::Link;
use super::watch::{Sight, Watched};
use crate::Result;
use crate::code::Matrix;
use crate::decode::simd::{
    ByteTable, CheckRule, Decoder, Finished, FixedPoint, Floats, Group, Lanes, Layout, MinSum,
    PrefixMinSum, Seating, SumProduct, Traffic,
};
use crate::decode::{Arithmetic, Decoded, Precision, Rule, Settings};
use crate::simulate::experiment::Point;
use crate::simulate::stopwatch::Stopwatch;
use crate::simulate::{Experiment, Outcome};
use crate::vector::{Number, SimdLevel, with_simd};

/// An engine that can show how it decodes.
pub(super) trait Watchable: Engine {
    fn watch(
        &mut self,
        matrix: &Matrix,
        point: &Point,
        frame: u64,
        onlooker: &mut dyn FnMut(Sight),
    ) -> Outcome;
}

type Factory = Box<dyn Fn() -> Box<dyn Watchable> + Send + Sync>;

pub(super) fn factory(
    level: SimdLevel,
    experiment: &Arc<Experiment>,
    settings: &Settings,
) -> Factory {
    with_simd!(level, simd => by_rule(simd, level, experiment.clone(), settings.clone()))
}

fn by_rule<S: Simd>(
    simd: S,
    level: SimdLevel,
    experiment: Arc<Experiment>,
    settings: Settings,
) -> Factory {
    if const { ByteTable::<S>::IS_FAST } && ByteTable::<S>::serves(&settings) {
        return factory_for::<S, PrefixMinSum<S>>(simd, level, experiment, settings);
    }
    let factory = match (settings.rule, settings.precision) {
        (Rule::SumProduct, _) => factory_for::<S, SumProduct<S>>,
        (_, Precision::F32) => factory_for::<S, MinSum<Floats<S>>>,
        (_, Precision::I16) => factory_for::<S, MinSum<FixedPoint<S, i16>>>,
        (_, Precision::I8) => factory_for::<S, MinSum<FixedPoint<S, i8>>>,
    };
    factory(simd, level, experiment, settings)
}

fn factory_for<S: Simd, R: CheckRule<S>>(
    simd: S,
    level: SimdLevel,
    experiment: Arc<Experiment>,
    settings: Settings,
) -> Factory {
    let layout = Layout::new::<S, R::Number>(experiment.code(), &settings);
    Box::new(move || {
        let lanes = Lanes::new(layout.frames);
        let link = Link::new(simd, level, experiment.clone(), lanes);
        Box::new(Cpu::<S, R> { decoder: Decoder::new(simd, &layout, &settings), link, lanes })
    })
}

struct Cpu<S: Simd, R: CheckRule<S>> {
    decoder: Decoder<S, R>,
    link: Link<S>,
    lanes: Lanes,
}

impl<S: Simd, R: CheckRule<S>> Engine for Cpu<S, R> {
    /// A few frames for each lane, or the last slow frame would leave most lanes idle.
    fn grain(&self) -> u64 {
        (self.lanes.count * self.lanes.count.min(4)) as u64
    }

    fn simulate(
        &mut self,
        point: &Point,
        frames: Range<u64>,
        clock: &mut Stopwatch,
    ) -> Result<Vec<Outcome>> {
        let mut transmission = self.link.transmission(point, frames, clock);
        self.decoder.run(&point.arithmetic, &mut transmission);
        Ok(transmission.outcomes)
    }

    fn decode(&mut self, arithmetic: &Arithmetic, frames: &[Vec<f32>]) -> Result<Vec<Decoded>> {
        let decoded = vec![Decoded::default(); frames.len()];
        let mut given = Given { frames, decoded, lanes: self.lanes.count, next: 0 };
        self.decoder.run(arithmetic, &mut given);
        Ok(given.decoded)
    }
}

impl<S: Simd, R: CheckRule<S>> Watchable for Cpu<S, R> {
    fn watch(
        &mut self,
        matrix: &Matrix,
        point: &Point,
        frame: u64,
        onlooker: &mut dyn FnMut(Sight),
    ) -> Outcome {
        let (lanes, clock) = (self.lanes.count, &mut Stopwatch::default());
        let mut watched = Watched {
            traffic: self.link.transmission(point, frame..frame + 1, clock),
            matrix,
            lane: ((frame % lanes as u64) as usize, lanes),
            posteriors: vec![0.0; matrix.columns()],
            onlooker,
        };
        self.decoder.run(&point.arithmetic, &mut watched);
        watched.traffic.outcomes[0]
    }
}

/// Frames whose channel values are known beforehand.
struct Given<'a> {
    frames: &'a [Vec<f32>],
    decoded: Vec<Decoded>,
    lanes: usize,
    next: usize,
}

impl<S: Simd, N: Number> Traffic<S, N> for Given<'_> {
    fn receive(&mut self, received: &mut [N]) -> Option<Group> {
        let frames = self.frames[self.next..].chunks(self.lanes).next()?;
        for (lane, frame) in frames.iter().enumerate() {
            let places = received[lane..].iter_mut().step_by(self.lanes);
            places.zip(frame).for_each(|(place, &value)| *place = N::from_f32(value));
        }
        let group = Group { first_frame: self.next as u64, lanes: u64::MAX >> (64 - frames.len()) };
        self.next += frames.len();
        Some(group)
    }

    fn seat(&mut self, _: &Seating<S, N>) {}

    fn deliver(&mut self, posteriors: &[N], finished: &[Finished]) {
        for &Finished { frame, lane, iterations, converged } in finished {
            let own = posteriors[lane..].iter().step_by(self.lanes).take(self.frames[0].len());
            let posteriors = own.map(|&value| value.into()).collect();
            self.decoded[frame as usize] = Decoded { posteriors, iterations, converged };
        }
    }
}

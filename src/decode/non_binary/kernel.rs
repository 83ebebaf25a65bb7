//! The state of the frames in flight, and the passes over it.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use super::Layout;
use super::beliefs::{Beliefs, Domain, contenders};
use super::decisions::Decisions;
use super::majority::Majority;
use super::min_sum::MinSum;
use super::ring::{Choice, Place, Ring};
use super::sum_product::SumProduct;
use super::sweep::{Sweep, present};
use crate::decode::plan::{Layer, Step};
use crate::decode::simd::{Decoder, Lanes, Passes, Seating};
use crate::decode::{Arithmetic, EarlyStop, Rule, Schedule, Settings, SoftStop};
use crate::encode::ones_of;
use crate::vector::{load, store};

/// The kernel is compiled for each size of field, so that a small one stays in registers.
pub(crate) fn decoder<S: Simd>(
    simd: S,
    layout: &Arc<Layout>,
    settings: &Settings,
) -> Decoder<S, f32> {
    let kernel = match layout.plan.order() {
        2 => Kernel::<S, 2>::boxed,
        4 => Kernel::<S, 4>::boxed,
        8 => Kernel::<S, 8>::boxed,
        16 => Kernel::<S, 16>::boxed,
        32 => Kernel::<S, 32>::boxed,
        64 => Kernel::<S, 64>::boxed,
        128 => Kernel::<S, 128>::boxed,
        _ => Kernel::<S, 256>::boxed,
    };
    Decoder::new(simd, &layout.plan, layout.frames, settings, kernel(simd, layout, settings))
}

struct Kernel<S: Simd, const Q: usize> {
    simd: S,
    layout: Arc<Layout>,
    lanes: Lanes,
    rule: Rule,
    domain: Domain,
    /// The rule at the channel point in hand.
    checks: Option<Checks<S, Q>>,
    posteriors: Ring<Q>,
    snapshot: Option<Ring<Q>>,
    decisions: Option<Decisions<S>>,
    stops_on_syndrome: bool,
    messages: Vec<Beliefs<S, Q>>,
    places: Vec<Place>,
    held: Vec<Beliefs<S, Q>>,
    /// The layer that last failed its checks, and so is the likeliest to fail again.
    suspect: u32,
}

enum Checks<S: Simd, const Q: usize> {
    SumProduct(SumProduct<S, Q>),
    MinSum(MinSum<S, Q>),
    Majority(Majority<S>),
}

impl<S: Simd, const Q: usize> Kernel<S, Q> {
    const BITS: usize = Q.ilog2() as usize;
    const LEN: usize = S::f32s::LEN;

    fn boxed(simd: S, layout: &Arc<Layout>, settings: &Settings) -> Box<dyn Passes<S, f32>> {
        let (plan, blank) = (&layout.plan, [S::f32s::splat(simd, 0.0); Q]);
        Box::new(Self {
            simd,
            layout: layout.clone(),
            lanes: Lanes::new(layout.frames),
            rule: settings.rule,
            domain: Domain::Probabilities,
            checks: None,
            posteriors: Ring::new(layout),
            snapshot: (settings.schedule == Schedule::Flooding).then(|| Ring::new(layout)),
            decisions: Decisions::new(simd, layout),
            stops_on_syndrome: settings.early_stop == EarlyStop::Syndrome,
            messages: vec![blank; plan.message_slots * layout.length().div_ceil(Self::LEN)],
            places: vec![Place::default(); plan.max_degree],
            held: vec![blank; plan.max_degree],
            suspect: 0,
        })
    }

    /// Each vector of these block columns, as its block column and its first element.
    #[inline(always)]
    fn vectors(layout: &Layout, columns: Range<u32>) -> impl Iterator<Item = (u32, usize)> {
        let vectors = layout.length().div_ceil(Self::LEN);
        columns.flat_map(move |column| (0..vectors).map(move |vector| (column, vector * Self::LEN)))
    }

    /// Moves each lane's beliefs to the values of its scaled symbol, or else back.
    fn scale(
        layout: &Layout,
        scales: &[u8],
        element: usize,
        is_back: bool,
        beliefs: &mut Beliefs<S, Q>,
    ) {
        let before = *beliefs;
        for lane in ones_of(present::<S>(layout, element)) {
            let scale = scales[(element + lane) / layout.frames];
            for (value, &scaled) in layout.labels.alphabet().multiples(scale).iter().enumerate() {
                let (to, from) =
                    if is_back { (value, scaled.into()) } else { (scaled.into(), value) };
                beliefs[to % Q][lane] = before[from % Q][lane];
            }
        }
    }

    /// Those of the `passing` lanes that satisfy this layer too.
    #[inline(always)]
    fn passing(&mut self, layer: &Layer, mut passing: u64, scratch: &mut Beliefs<S, Q>) -> u64 {
        let (layout, mut ring) = (&*self.layout, self.posteriors.view(self.simd, &self.layout));
        if let Some(decisions) = self.decisions.as_mut() {
            return passing & !decisions.failures((layer, self.domain), layout, &mut ring, scratch);
        }
        let none = S::mask32s::splat(self.simd, false);
        for element in (0..layout.length()).step_by(Self::LEN) {
            let (mut syndrome, mut fails) = ([none; 8], none);
            for edge in layer.edges() {
                let symbols = ring.read(Place::of_edge::<Q>(layout, edge), element);
                let bits = contenders::<S, Q>(
                    #[inline(always)]
                    |value| symbols.get(value),
                    scratch,
                );
                for (sum, &[zero, one]) in syndrome[..Self::BITS].iter_mut().zip(&bits) {
                    *sum ^= one.simd_gt(zero);
                    fails |= self.domain.is_tie::<S>([zero, one]);
                }
            }
            for &sum in &syndrome[..Self::BITS] {
                fails |= sum;
            }
            passing &= !self.lanes.owners(fails.to_bitmask() & present::<S>(layout, element));
            if passing == 0 {
                break;
            }
        }
        passing
    }
}

impl<S: Simd, const Q: usize> Passes<S, f32> for Kernel<S, Q> {
    fn tune(&mut self, arithmetic: &Arithmetic) {
        let (simd, degree) = (self.simd, self.layout.plan.max_degree);
        if self.rule != Rule::SumProduct {
            self.domain = Domain::Logarithms(arithmetic.posterior_limit);
        }
        self.checks = Some(match self.rule {
            Rule::SumProduct => {
                Checks::SumProduct(SumProduct::new(simd, degree, self.snapshot.is_some()))
            }
            Rule::MinSum { .. } => Checks::MinSum(MinSum::new(simd, degree, arithmetic)),
            Rule::WeightedMajority { .. } | Rule::Voting(_) | Rule::Custom(_) => {
                Checks::Majority(Majority::new(simd, degree, arithmetic))
            }
        });
    }

    fn admit(&mut self, columns: Range<u32>, received: &[f32], seating: &Seating<S, f32>) {
        self.decisions.iter_mut().for_each(Decisions::forget);
        let (simd, layout, domain) = (self.simd, &*self.layout, self.domain);
        let mut ring = self.posteriors.view(simd, layout);
        simd.vectorize(
            #[inline(always)]
            || {
                let taken = Choice::new(simd, self.lanes.spread(seating.to));
                let (mut llrs, mut beliefs) =
                    ([domain.neutral(simd); 8], [domain.neutral(simd); Q]);
                for (column, element) in Self::vectors(layout, columns) {
                    for (bit, llr) in llrs[..Self::BITS].iter_mut().enumerate() {
                        let at = |lane| {
                            layout.first_bit(column, element + lane, Self::BITS)
                                + bit * layout.frames
                        };
                        let waiting = match layout.frames == Self::LEN {
                            true => load(simd, received, at(0)),
                            false => S::f32s::from_fn(simd, |lane| received[at(lane)]),
                        };
                        *llr = seating.merge(waiting, waiting);
                    }
                    let place = Place::of_column::<Q>(layout, column);
                    let mut symbols = ring.at(place, element, taken);
                    if let Some(scales) = layout.scales(column) {
                        domain.spread::<S, Q>(
                            &llrs,
                            #[inline(always)]
                            |value, belief| beliefs[value] = belief,
                        );
                        Self::scale(layout, scales, element, false, &mut beliefs);
                        for (value, &belief) in beliefs.iter().enumerate() {
                            symbols.set(value, belief);
                        }
                    } else {
                        domain.spread::<S, Q>(
                            &llrs,
                            #[inline(always)]
                            |value, belief| symbols.set(value, belief),
                        );
                    }
                    if element + Self::LEN >= layout.length() {
                        ring.mend(place);
                    }
                }
            },
        );
    }

    fn clear_messages(&mut self, layers: Range<u32>) {
        let vectors = self.layout.length().div_ceil(Self::LEN);
        for layer in self.layout.plan.layers(layers) {
            let own = &mut self.messages[layer.first_message as usize * vectors..];
            own[..layer.degree as usize * vectors]
                .as_flattened_mut()
                .fill(self.domain.neutral(self.simd));
        }
    }

    fn iterate(&mut self, step: usize, active: u64, fresh: u64) {
        self.decisions.iter_mut().for_each(Decisions::forget);
        let (simd, layout, lanes) = (self.simd, &*self.layout, self.lanes);
        if let Some(snapshot) = &mut self.snapshot {
            snapshot.copy_from(&self.posteriors);
        }
        let sweep = Sweep {
            simd,
            layout,
            ring: self.posteriors.view(simd, layout),
            snapshot: self.snapshot.as_mut().map(|snapshot| snapshot.view(simd, layout)),
            decisions: self.decisions.as_mut().filter(|_| self.stops_on_syndrome),
            messages: &mut self.messages,
            places: &mut self.places,
            held: &mut self.held,
            active: lanes.spread(active),
            fresh: (lanes.spread(fresh), self.domain.neutral(simd)),
            has_waiting_frames: active != lanes.all(),
        };
        let step = &layout.plan.steps[step];
        match self.checks.as_mut().expect("the driver tunes a kernel first") {
            Checks::SumProduct(rule) => sweep.run(step, rule),
            Checks::MinSum(rule) => sweep.run(step, rule),
            Checks::Majority(rule) => sweep.run(step, rule),
        }
    }

    fn satisfied(&mut self, layers: Range<u32>, watcher: Option<&Step>, asked: u64) -> u64 {
        let (simd, plan) = (self.simd, self.layout.plan.clone());
        let start = if layers.contains(&self.suspect) { self.suspect } else { layers.start };
        simd.vectorize(
            #[inline(always)]
            || {
                let (mut passing, mut scratch) = (asked, [S::f32s::splat(simd, 0.0); Q]);
                for index in (start..layers.end).chain(layers.start..start) {
                    let layer = &plan.layers[index as usize];
                    if watcher.is_none_or(|step| plan.is_watched(layer, step)) {
                        passing = self.passing(layer, passing, &mut scratch);
                    }
                    if passing == 0 {
                        self.suspect = index;
                        break;
                    }
                }
                passing
            },
        )
    }

    fn reliable(&mut self, rule: &SoftStop, step: &Step, asked: u64) -> u64 {
        let (simd, layout, domain) = (self.simd, &*self.layout, self.domain);
        let mut ring = self.posteriors.view(simd, layout);
        simd.vectorize(
            #[inline(always)]
            || {
                let (mut passing, mut doubts, mut beliefs) =
                    (asked, [0; 16], [domain.neutral(simd); Q]);
                for (column, element) in Self::vectors(layout, step.first_column..step.end_decided)
                {
                    let symbols = ring.read(Place::of_column::<Q>(layout, column), element);
                    symbols.copy_to(&mut beliefs);
                    let certainty = domain.certainty::<S, Q>(&mut beliefs);
                    for at in ones_of(present::<S>(layout, element) & self.lanes.spread(passing)) {
                        let lane = at & (layout.frames - 1);
                        doubts[lane] += u64::from(rule.weight(certainty[at]));
                        passing &= !(u64::from(doubts[lane] >= SoftStop::BUDGET.into()) << lane);
                    }
                    if passing == 0 {
                        break;
                    }
                }
                passing
            },
        )
    }

    fn export(&mut self, columns: Range<u32>, frames: &mut [f32]) {
        let (simd, layout, domain) = (self.simd, &*self.layout, self.domain);
        let mut ring = self.posteriors.view(simd, layout);
        simd.vectorize(
            #[inline(always)]
            || {
                let (mut beliefs, mut scratch) =
                    ([domain.neutral(simd); Q], [domain.neutral(simd); Q]);
                for (column, element) in Self::vectors(layout, columns) {
                    let bits = match &mut self.decisions {
                        Some(decisions) => *decisions.of(column, layout, &mut ring, &mut scratch),
                        None => {
                            ring.read(Place::of_column::<Q>(layout, column), element)
                                .copy_to(&mut beliefs);
                            if let Some(scales) = layout.scales(column) {
                                Self::scale(layout, scales, element, true, &mut beliefs);
                            }
                            contenders::<S, Q>(
                                #[inline(always)]
                                |value| beliefs[value],
                                &mut scratch,
                            )
                        }
                    };
                    for (bit, &contenders) in bits[..Self::BITS].iter().enumerate() {
                        let at = |lane| {
                            layout.first_bit(column, element + lane, Self::BITS)
                                + bit * layout.frames
                        };
                        let llr = domain.llr::<S>(contenders);
                        match layout.frames == Self::LEN {
                            true => store(llr, frames, at(0)),
                            false => ones_of(present::<S>(layout, element))
                                .for_each(|lane| frames[at(lane)] = llr[lane]),
                        }
                    }
                }
            },
        );
    }
}

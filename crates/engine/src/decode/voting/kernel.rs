//! The voting decoders with a frame in each lane of a vector.
//!
//! All follow one flooding iteration. They differ in the input Q, the weight w and the update f:
//!
//! ```text
//! vote(c→v) = w · the product of sign Q(u→c) over all u ≠ v
//! sum(v)    = the sum of vote(c→v) over all c
//! P(v)      = f(P(v), sum(v))
//!
//! posteriors, sums   │ variable node 0: a frame in each lane │ variable node 1 │ …
//! ```

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use crate::decode::plan::{Layer, Plan, Step};
use crate::decode::simd::{LaneAssignment, Passes, VectorDecoder};
use crate::decode::{Arithmetic, Settings, SoftStop, Voting};
use crate::vector::{Aligned, Number, VectorMask, counted, load, stage, store};

/// Makes a voting decoder. The plan must have circulant size 1.
pub(crate) fn decoder<S: Simd, N: Number>(
    simd: S,
    plan: &Arc<Plan>,
    voting: Voting,
    settings: &Settings,
) -> VectorDecoder<S, N> {
    let (zeros, lanes) = (|count: usize| counted(N::zeros(simd), count), N::Vector::<S>::LEN);
    let is_gallager = usize::from(voting == Voting::GallagerB);
    let mut is_checked = vec![false; plan.block_columns];
    plan.edges.iter().for_each(|edge| is_checked[edge.column as usize] = true);
    let kernel = VotingKernel {
        simd,
        plan: plan.clone(),
        voting,
        limit: N::zeros(simd),
        // The padding after the last variable node is read when errors are counted.
        posteriors: Aligned::zeroed(plan.block_columns * lanes + 64),
        sums: zeros(plan.block_columns),
        inputs: zeros(plan.max_degree),
        is_checked,
        received: Aligned::zeroed(is_gallager * plan.block_columns * lanes),
        votes: zeros(is_gallager * plan.edges.len()),
    };
    VectorDecoder::new(simd, plan, lanes, settings, Box::new(kernel))
}

struct VotingKernel<S: Simd, N: Number> {
    simd: S,
    plan: Arc<Plan>,
    voting: Voting,
    /// The largest channel value.
    limit: N::Vector<S>,
    posteriors: Aligned<N>,
    /// The sum of each variable node's votes in this iteration.
    sums: Vec<N::Vector<S>>,
    /// The inputs of the current check.
    inputs: Vec<N::Vector<S>>,
    is_checked: Vec<bool>,
    /// The channel values, which only Gallager B keeps.
    received: Aligned<N>,
    /// The last vote on each edge, which Gallager B takes out of that edge's next input.
    votes: Vec<N::Vector<S>>,
}

impl<S: Simd, N: Number> VotingKernel<S, N> {
    const LEN: usize = N::Vector::<S>::LEN;

    #[inline(always)]
    fn mask(&self, lanes: u64) -> VectorMask<S, N> {
        SimdMask::from_bitmask(self.simd, lanes)
    }

    #[inline(always)]
    fn posterior(&self, column: usize) -> N::Vector<S> {
        load(self.simd, &self.posteriors, column * Self::LEN)
    }

    #[inline(always)]
    fn plus(a: N::Vector<S>, b: N::Vector<S>) -> N::Vector<S> {
        N::saturating_sub::<S>(a, -b)
    }

    /// Adds the votes of a check to the sums. Returns the lanes in which it is violated.
    #[inline(always)]
    fn poll(&mut self, voting: Voting, layer: &Layer, fresh: VectorMask<S, N>) -> VectorMask<S, N> {
        let (zero, one) = (N::zeros(self.simd), N::Vector::<S>::splat(self.simd, N::from(1)));
        let [mut is_odd, mut has_erasure, mut has_two] = [self.mask(0); 3];
        let mut least = self.limit;
        for (index, edge) in layer.edges().enumerate() {
            let column = self.plan.edges[edge].column as usize;
            let mut input = self.posterior(column);
            if voting == Voting::GallagerB {
                // The posterior counts votes twice and the channel once. The input leaves out this
                // edge's vote, and counts the channel once more so that it breaks ties.
                let received = load(self.simd, &self.received, column * Self::LEN);
                let change = Self::plus(received, -fresh.select(zero, self.votes[edge]));
                input = Self::plus(input, Self::plus(change, change));
            }
            let is_erased = input.simd_eq(zero);
            is_odd ^= input.simd_lt(zero);
            has_two |= has_erasure & is_erased;
            has_erasure |= is_erased;
            least = is_erased.select(least, least.min(input.max(-input)));
            self.inputs[index] = input;
        }
        let weight = match voting {
            Voting::WeightedBitFlip => least,
            Voting::BitFlip => (is_odd | has_erasure).select(one, zero),
            _ => one,
        };
        let for_erased = has_two.select(zero, is_odd.select(-weight, weight));
        let for_positive = has_erasure.select(zero, for_erased);
        for (&input, edge) in self.inputs.iter().zip(layer.edges()) {
            let vote = input.simd_lt(zero).select(-for_positive, for_positive);
            let vote = input.simd_eq(zero).select(for_erased, vote);
            let sum = &mut self.sums[self.plan.edges[edge].column as usize];
            *sum = Self::plus(*sum, vote);
            if voting == Voting::GallagerB {
                self.votes[edge] = vote;
            }
        }
        is_odd & !has_erasure
    }

    /// Returns how far a variable node is outvoted, and the lanes in which it can flip.
    #[inline(always)]
    fn opposition(&self, column: usize) -> (N::Vector<S>, VectorMask<S, N>) {
        let (posterior, sum, zero) = (self.posterior(column), self.sums[column], N::default());
        let can_flip =
            if self.is_checked[column] { !posterior.simd_eq(zero) } else { self.mask(0) };
        (posterior.simd_lt(zero).select(sum, -sum), can_flip)
    }

    #[inline(always)]
    fn flip(&mut self, mut lanes: VectorMask<S, N>) {
        let mut most = -N::Vector::<S>::splat(self.simd, N::from_f32(f32::MAX));
        for column in 0..self.sums.len() {
            let (opposition, can_flip) = self.opposition(column);
            most = can_flip.select(most.max(opposition), most);
        }
        for column in 0..self.sums.len() {
            let (posterior, (opposition, can_flip)) =
                (self.posterior(column), self.opposition(column));
            let flips = lanes & can_flip & opposition.simd_eq(most);
            store(flips.select(-posterior, posterior), &mut self.posteriors, column * Self::LEN);
            if self.voting == Voting::WeightedBitFlip {
                lanes &= !flips;
            }
        }
    }

    #[inline(always)]
    fn count_votes(&mut self, voting: Voting, active: VectorMask<S, N>) {
        let (zero, limit) = (N::zeros(self.simd), self.limit);
        for column in 0..self.sums.len() {
            let (old, sum) =
                (self.posterior(column), std::mem::replace(&mut self.sums[column], zero));
            let moved = Self::plus(old, sum).max(-limit).min(limit);
            let new = match voting {
                Voting::GallagerB => Self::plus(
                    Self::plus(sum, sum),
                    load(self.simd, &self.received, column * Self::LEN),
                ),
                Voting::MajorityLogic => {
                    Self::plus(Self::plus(sum, sum), old.max(-limit).min(limit))
                }
                Voting::BitFlip | Voting::WeightedBitFlip => old.simd_eq(zero).select(moved, old),
                Voting::SoftReliability | Voting::HardReliability => moved,
            };
            store(active.select(new, old), &mut self.posteriors, column * Self::LEN);
        }
    }

    /// Runs one iteration. It is inlined with a constant `voting`, so that a rule can get separate
    /// loops.
    #[inline(always)]
    fn iterate_as(&mut self, voting: Voting, active: u64, fresh: u64) {
        let (plan, mut violated) = (self.plan.clone(), self.mask(0));
        let (active, fresh) = (self.mask(active), self.mask(fresh));
        for layer in &plan.layers {
            violated |= self.poll(voting, layer, fresh);
        }
        if matches!(voting, Voting::BitFlip | Voting::WeightedBitFlip) {
            self.flip(violated & active);
        }
        self.count_votes(voting, active);
    }
}

impl<S: Simd, N: Number> Passes<S, N> for VotingKernel<S, N> {
    fn tune(&mut self, arithmetic: &Arithmetic) {
        self.limit = SimdBase::splat(self.simd, N::from_f32(arithmetic.quantiser.limit));
    }

    fn admit(&mut self, _: Range<u32>, received: &[N], assignment: &LaneAssignment<S, N>) {
        let received = &received[..self.sums.len() * Self::LEN];
        assignment.merge_all(received, &mut self.posteriors);
        if self.voting == Voting::GallagerB {
            assignment.merge_all(received, &mut self.received);
        }
    }

    fn clear_messages(&mut self, _: Range<u32>) {
        self.votes.fill(N::zeros(self.simd));
    }

    fn iterate(&mut self, _: usize, active: u64, fresh: u64) {
        stage::update(
            self.simd,
            #[inline(always)]
            || match self.voting {
                Voting::GallagerB => self.iterate_as(Voting::GallagerB, active, fresh),
                Voting::WeightedBitFlip => self.iterate_as(Voting::WeightedBitFlip, active, fresh),
                other => self.iterate_as(other, active, fresh),
            },
        );
    }

    fn satisfied(&mut self, _: Range<u32>, _: Option<&Step>, asked: u64) -> u64 {
        stage::stop_test(
            self.simd,
            #[inline(always)]
            || {
                let mut passing = asked;
                for layer in &self.plan.layers {
                    let [mut is_odd, mut has_erasure] = [self.mask(0); 2];
                    for edge in &self.plan.edges[layer.edges()] {
                        let posterior = self.posterior(edge.column as usize);
                        is_odd ^= posterior.simd_lt(N::default());
                        has_erasure |= posterior.simd_eq(N::default());
                    }
                    passing &= !(is_odd | has_erasure).to_bitmask();
                    if passing == 0 {
                        break;
                    }
                }
                passing
            },
        )
    }

    /// Passes no lane. Votes are not LLRs, so the settings refuse the soft stop rule.
    fn reliable(&mut self, _: &SoftStop, _: &Step, _: u64) -> u64 {
        0
    }

    fn export(&mut self, _: Range<u32>, frames: &mut [N]) {
        frames[..self.posteriors.len()].copy_from_slice(&self.posteriors);
    }

    fn whole_frames(&self) -> Option<&[N]> {
        Some(&self.posteriors)
    }
}

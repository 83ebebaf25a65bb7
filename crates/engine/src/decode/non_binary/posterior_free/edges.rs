//! The beliefs that the edges hold, and their updates.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::DOMAIN;
use super::links::LinkedEdge;
use crate::decode::non_binary::NonBinaryLayout;
use crate::decode::non_binary::lane_mask::LaneMask;
use crate::decode::non_binary::regrouping::BitVectors;
use crate::decode::non_binary::spectra::{Spectrum, join};
use crate::vector::{Aligned, load, store};

pub(super) struct EdgeStore<S: Simd, const Q: usize> {
    simd: S,
    /// Q vectors for each edge. The edge that its variable node meets next holds its input, and
    /// every other edge holds the reciprocal of its message.
    values: Aligned<f32>,
    /// For each factor and each value, where the vector of their product starts.
    multiples: Vec<[u16; Q]>,
    /// The posterior of the variable node that was finished last, by the values of its symbol
    /// without any label.
    posterior: Aligned<f32>,
}

impl<S: Simd, const Q: usize> EdgeStore<S, Q> {
    const LEN: usize = S::f32s::LEN;
    /// The number of floats for one edge.
    const SIZE: usize = Q * Self::LEN;

    pub fn new(simd: S, layout: &NonBinaryLayout) -> Self {
        let places = |factor: usize| {
            let multiples = layout.labels.alphabet().multiples(factor as u8);
            std::array::from_fn(|value| u16::from(multiples[value]) * Self::LEN as u16)
        };
        Self {
            simd,
            values: Aligned::zeroed(layout.plan.edges.len() * Self::SIZE),
            multiples: (0..Q).map(places).collect(),
            posterior: Aligned::zeroed(Self::SIZE),
        }
    }

    #[inline(always)]
    fn span(edge: u32) -> Range<usize> {
        edge as usize * Self::SIZE..edge as usize * Self::SIZE + Self::SIZE
    }

    /// Returns where the vector of a multiple of `value` starts. The mask changes no value, and
    /// spares the loops a bounds check.
    #[inline(always)]
    fn place(multiples: &[u16; Q], value: usize) -> usize {
        usize::from(multiples[value]) & (Self::SIZE - Self::LEN)
    }

    /// Makes the channel's beliefs the input of a variable node's first edge, in the `fresh` lanes.
    #[inline(always)]
    pub fn start(&mut self, link: &LinkedEdge, llrs: &BitVectors<S, f32>, fresh: LaneMask<S>) {
        let input = &mut self.values[Self::span(link.edge)];
        let multiples = &self.multiples[usize::from(link.label)];
        DOMAIN.spread::<S, Q>(
            llrs,
            #[inline(always)]
            |value, belief| fresh.store(belief, input, Self::place(multiples, value)),
        );
    }

    #[inline(always)]
    pub fn variable_to_check(&self, link: &LinkedEdge, spectrum: &mut Spectrum<S, Q>) {
        let input = &self.values[Self::span(link.edge)];
        spectrum.take_input(
            #[inline(always)]
            |value| load(self.simd, input, value * Self::LEN),
        );
    }

    /// Takes in a check node's message, and leaves the variable node's next edge its input. The old
    /// message of that edge counts only in the `current` lanes.
    #[inline(always)]
    pub fn pass_on(&mut self, link: &LinkedEdge, spectrum: &Spectrum<S, Q>, current: LaneMask<S>) {
        self.check_to_variable(link, spectrum, Some(current));
    }

    /// Takes in the message on the last edge of a variable node, and returns the node's posterior.
    #[inline(always)]
    pub fn finish(&mut self, link: &LinkedEdge, spectrum: &Spectrum<S, Q>) -> &[f32] {
        self.check_to_variable(link, spectrum, None);
        &self.posterior
    }

    #[inline(always)]
    fn check_to_variable(
        &mut self,
        link: &LinkedEdge,
        spectrum: &Spectrum<S, Q>,
        current: Option<LaneMask<S>>,
    ) {
        let spans = [Self::span(link.edge), Self::span(link.next)];
        let [this, next] = self.values.get_disjoint_mut(spans).expect("the next edge is another");
        let (this, next) = (&mut this[..Self::SIZE], &mut next[..Self::SIZE]);
        let (simd, scale, finished) =
            (self.simd, spectrum.scale, &mut self.posterior[..Self::SIZE]);
        let (onward, home) =
            (&self.multiples[usize::from(link.onward)], &self.multiples[usize::from(link.home)]);
        spectrum.send_message(
            #[inline(always)]
            |value, message| {
                let (here, there) = (value * Self::LEN, Self::place(onward, value));
                let [posterior, kept] =
                    join::<S, Q>(scale * load::<S, S::f32s>(simd, this, here), message);
                let input = posterior * load::<S, S::f32s>(simd, next, there);
                match current {
                    Some(current) => store(current.select(input, posterior), next, there),
                    None => {
                        store(input, next, there);
                        store(posterior, finished, Self::place(home, value));
                    }
                }
                store(kept, this, here);
            },
        );
    }
}

//! [`Quantiles::at`] for a block of uniforms.

use fearless_simd::prelude::*;

use super::fixed_point::Quantiles;
use super::line::Block;
use crate::vector::{load, store};

const NODES: usize = 2048;

pub(super) struct VectorQuantiles {
    /// The value at each node, and how much it rises to the next. One load reads both.
    pieces: Box<[[i32; 2]; NODES]>,
    /// The piece of each uniform of the current block.
    chosen: Block<[i32; 2]>,
}

impl VectorQuantiles {
    pub fn new(Quantiles(nodes): &Quantiles) -> Self {
        let piece =
            |node: usize| [nodes[node], nodes[(node + 1) % NODES].wrapping_sub(nodes[node])];
        Self { pieces: Box::new(std::array::from_fn(piece)), chosen: Block::default() }
    }

    /// Writes the quantile of each uniform to `values`.
    #[inline(always)]
    pub fn at<S: Simd>(&mut self, simd: S, uniforms: &[u32], values: &mut Block<i32>) {
        let length = S::i32s::LEN;
        // `values` first holds the node of each uniform, above the ten bits of its share of the
        // next.
        for at in (0..uniforms.len()).step_by(length) {
            let uniforms: S::u32s = load(simd, uniforms, at);
            let tails = uniforms.min(!uniforms).bitcast::<S::i32s>();
            let exact = tails.simd_ge(1 << 24).select(tails & !127, tails.max(1));
            let places = exact.to_float::<S::f32s>().bitcast::<S::i32s>() - 1f32.to_bits() as i32;
            // The node fills the upper half of the word, so that reading it needs no shift.
            let nodes = (uniforms >> 31 << 26).bitcast::<S::i32s>();
            store(nodes | places >> 2, &mut values.0, at);
        }
        self.choose(&values.0[..uniforms.len()]);
        for at in (0..uniforms.len()).step_by(length) {
            let pairs = self.chosen.0.as_flattened();
            let (early, late): (S::i32s, S::i32s) =
                (load(simd, pairs, 2 * at), load(simd, pairs, 2 * at + length));
            let shares = load::<S, S::i32s>(simd, &values.0, at) >> 6 & 1023;
            store(
                early.unzip_low(late) + ((early.unzip_high(late) * shares + 512) >> 10),
                &mut values.0,
                at,
            );
        }
    }

    /// Inlined among vector code this would use gathers, which take longer than plain loads.
    #[inline(never)]
    fn choose(&mut self, places: &[i32]) {
        let pieces = &*self.pieces;
        for (chosen, places) in
            self.chosen.0.as_chunks_mut::<8>().0.iter_mut().zip(places.as_chunks::<8>().0)
        {
            for (chosen, &place) in chosen.iter_mut().zip(places) {
                *chosen = pieces[(place >> 16) as usize % NODES];
            }
        }
    }
}

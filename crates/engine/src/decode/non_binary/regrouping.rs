//! Converts between the LLRs of whole frames, which lie symbol by symbol, and one vector for each
//! bit of a symbol.

use fearless_simd::prelude::*;

use crate::vector::{Number, VectorMask};

/// A vector for each bit. A field of 2^p elements uses the first p.
pub(super) type BitVectors<S, N> = [<N as Number>::Vector<S>; 8];

/// A permutation of the elements of p vectors.
pub(super) struct Regrouping<S: Simd, N: Number> {
    /// For each vector of the result, the places of its bytes within their sources.
    bytes: [S::u8s; 8],
    /// For each vector of the result and each source, the lanes that come from there.
    lanes: [[VectorMask<S, N>; 8]; 8],
}

impl<S: Simd, N: Number> Regrouping<S, N> {
    /// Returns the permutations from frames to bits and back. A vector with a frame in each lane
    /// needs none, and gets `None`.
    pub fn both_ways(simd: S, bits: usize, frames: usize) -> Option<[Self; 2]> {
        let length = N::Vector::<S>::LEN;
        let (mut to_bits, mut to_frames) = ([0; 512], [0; 512]);
        for bit in 0..bits {
            for lane in 0..length {
                let in_frames = (lane / frames * bits + bit) * frames + lane % frames;
                to_bits[bit * length + lane] = in_frames;
                to_frames[in_frames] = bit * length + lane;
            }
        }
        (frames < length).then(|| [Self::new(simd, &to_bits), Self::new(simd, &to_frames)])
    }

    fn new(simd: S, sources: &[usize]) -> Self {
        let length = N::Vector::<S>::LEN;
        let source = |vector: usize, lane: usize| sources[vector * length + lane];
        let bytes = |vector| {
            let size = size_of::<N>();
            S::u8s::from_fn(simd, |byte| {
                (source(vector, byte / size) % length * size + byte % size) as u8
            })
        };
        let lanes = |vector, from| {
            let lanes = (0..length).filter(|&lane| source(vector, lane) / length == from);
            VectorMask::<S, N>::from_bitmask(simd, lanes.map(|lane| 1 << lane).sum())
        };
        Self {
            bytes: std::array::from_fn(bytes),
            lanes: std::array::from_fn(|vector| std::array::from_fn(|from| lanes(vector, from))),
        }
    }

    #[inline(always)]
    pub fn apply(&self, vectors: &mut BitVectors<S, N>, count: usize) {
        let sources = *vectors;
        for (index, vector) in vectors[..count].iter_mut().enumerate() {
            *vector = sources[0].swizzle_dyn(self.bytes[index]);
            for (source, lanes) in sources[1..count].iter().zip(&self.lanes[index][1..]) {
                *vector = lanes.select(source.swizzle_dyn(self.bytes[index]), *vector);
            }
        }
    }
}

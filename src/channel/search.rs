//! Two fast ways to find the level of a uniform among the channel's thresholds.

use fearless_simd::prelude::*;
use fearless_simd::{u8x64, u16x32, u32x16};

use super::Level;
use crate::vector::Number;

/// The uniforms of one conversion.
pub(super) type Uniforms<S> = [u32x16<S>; 4];

/// Starts a linear search from a table of the uniform's leading bits, where it mostly ends.
pub(super) struct GuideTable<N> {
    starts: Box<[u16; 1 << GUIDE_BITS]>,
    /// Each value with the last uniform that gives it.
    levels: Vec<(u32, N)>,
}

const GUIDE_BITS: u32 = 12;

impl<N: Number> GuideTable<N> {
    pub fn new(levels: &[Level]) -> Self {
        let start = |bin: usize| {
            let first = (bin as u32) << (u32::BITS - GUIDE_BITS);
            levels.partition_point(|level| level.last < first) as u16
        };
        Self {
            starts: Box::new(std::array::from_fn(start)),
            levels: levels.iter().map(|level| (level.last, N::from_f32(level.value))).collect(),
        }
    }

    #[inline(always)]
    pub fn level(&self, uniform: u32) -> N {
        let mut index = usize::from(self.starts[(uniform >> (u32::BITS - GUIDE_BITS)) as usize]);
        while uniform > self.levels[index].0 {
            index += 1;
        }
        self.levels[index].1
    }
}

/// A binary search on the upper halves of 64 uniforms at once, for up to 64 small levels.
///
/// A lane's path through the tree is its index into each table, first turn in the lowest bit.
pub(super) struct SearchTree {
    /// For each depth, the threshold at the end of each path.
    nodes: [[u16; 32]; DEPTH],
    /// For each whole path, the first threshold that the uniform does not exceed.
    successors: [u16; 64],
    values: [u8; 64],
}

const DEPTH: usize = 6;

impl SearchTree {
    pub fn new(levels: &[Level]) -> Option<Self> {
        let is_small = |level: &Level| f32::from(level.value as i8) == level.value;
        let level = |rank: usize| levels[rank.min(levels.len() - 1)];
        let upper = |rank: usize| (level(rank).last >> 16) as u16;
        let rank = |path: usize| path.reverse_bits() >> (usize::BITS - DEPTH as u32);
        (levels.len() <= 1 << DEPTH && levels.iter().all(is_small)).then(|| Self {
            nodes: std::array::from_fn(|depth| {
                std::array::from_fn(|path| upper(rank(path) + (32 >> depth) - 1))
            }),
            successors: std::array::from_fn(|path| upper(rank(path))),
            values: std::array::from_fn(|path| level(rank(path)).value as i8 as u8),
        })
    }

    /// The levels, and a mask of the lanes whose upper half does not settle theirs.
    #[inline(always)]
    pub fn levels<S: Simd>(&self, simd: S, uniforms: Uniforms<S>) -> ([i8; 64], u64) {
        let (low, low_open) = self.paths(simd, uniforms[0], uniforms[1]);
        let (high, high_open) = self.paths(simd, uniforms[2], uniforms[3]);
        let paths = (low >> 1).to_bytes().unzip_low((high >> 1).to_bytes());
        let values = u8x64::load_array(simd, self.values).swizzle_dyn(paths & 63);
        (bytemuck::cast(values.to_array()), low_open | high_open << 32)
    }

    /// Each path p as the byte pair (2p, 2p + 1), which picks a 16-bit entry from a table.
    #[inline(always)]
    fn paths<S: Simd>(&self, simd: S, first: u32x16<S>, second: u32x16<S>) -> (u16x32<S>, u64) {
        let upper = first.bitcast::<u16x32<S>>().unzip_high(second.bitcast::<u16x32<S>>());
        let mut path = u16x32::splat(simd, 0x0100);
        for (depth, nodes) in self.nodes.iter().enumerate() {
            let node = match depth {
                0 => u16x32::splat(simd, nodes[0]),
                _ => u16x32::load_array_ref(simd, nodes).swizzle_dyn(path.to_bytes()),
            };
            path = upper.simd_gt(node).select(path + (0x0202 << depth), path);
        }
        let early = u16x32::from_slice(simd, &self.successors[..32]);
        let late = u16x32::from_slice(simd, &self.successors[32..]);
        (path, upper.simd_eq(early.concat_swizzle_dyn(late, path.to_bytes())).to_bitmask())
    }
}

//! Sets of interleaved frames, and their moves between lanes.

use fearless_simd::prelude::*;
use scldpc_core::encode::ones_of;

use crate::vector::{Number, VectorMask, load, stage, store};

/// F interleaved frames. Element i of any array belongs to lane i mod F, and a set of lanes is
/// a word with one bit for each.
#[derive(Clone, Copy)]
pub(crate) struct Lanes {
    pub count: usize,
    /// A one at every multiple of `count`.
    repeat: u64,
}

impl Lanes {
    pub fn new(count: usize) -> Self {
        Self { count, repeat: (0..64).step_by(count).map(|bit| 1 << bit).sum() }
    }

    #[inline(always)]
    pub fn all(self) -> u64 {
        u64::MAX >> (64 - self.count)
    }

    /// Returns the elements of a vector that belong to these lanes, as bits.
    #[inline(always)]
    pub fn spread(self, set: u64) -> u64 {
        set * self.repeat
    }

    #[inline(always)]
    pub fn mask<S: Simd, N: Number>(self, simd: S, set: u64) -> VectorMask<S, N> {
        SimdMask::from_bitmask(simd, self.spread(set))
    }

    /// Returns the lanes to which any of these elements belong.
    #[inline(always)]
    pub fn owners(self, mut elements: u64) -> u64 {
        if self.count == 1 {
            return (elements != 0).into();
        }
        let mut width = 32;
        while width >= self.count {
            elements |= elements >> width;
            width /= 2;
        }
        elements & self.all()
    }
}

/// Moves waiting frames into free lanes.
#[derive(Clone, Copy)]
pub(crate) struct LaneAssignment<S: Simd, N: Number> {
    /// The lanes that the frames come from.
    pub from: u64,
    /// The lanes that the frames move to, in the same order.
    pub to: u64,
    taken: VectorMask<S, N>,
    /// The elements of the lanes in `from`, as bits. `taken_bits` has the elements of `to`.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    left_bits: u64,
    taken_bits: u64,
    /// For each byte of a vector, the byte that moves into it.
    bytes: S::u8s,
}

impl<S: Simd, N: Number> LaneAssignment<S, N> {
    /// Pairs the waiting lanes with the free lanes from the lowest up, until either set runs out.
    #[inline(always)]
    pub fn new(simd: S, lanes: Lanes, waiting: u64, free: u64) -> Self {
        let (mut from, mut to, mut moves) = (0, 0, [0u8; 64]);
        for (source, lane) in ones_of(waiting).zip(ones_of(free)) {
            (from, to) = (from | 1 << source, to | 1 << lane);
            moves[lane] = ((source ^ lane) * size_of::<N>()) as u8;
        }
        let index = S::u8s::from_fn(simd, |byte| byte as u8);
        let lane_of_byte = (index >> size_of::<N>().ilog2()) & (lanes.count - 1) as u8;
        let moves = S::u8s::from_slice(simd, &moves[..S::u8s::LEN]).swizzle_dyn(lane_of_byte);
        Self {
            from,
            to,
            taken: lanes.mask::<S, N>(simd, to),
            left_bits: lanes.spread(from),
            taken_bits: lanes.spread(to),
            bytes: index ^ moves,
        }
    }

    /// Returns `assigned`, with the elements of the new frames moved in from `waiting`.
    #[inline(always)]
    pub fn merge(&self, waiting: N::Vector<S>, assigned: N::Vector<S>) -> N::Vector<S> {
        self.taken.select(waiting.swizzle_dyn(self.bytes), assigned)
    }

    /// Applies [`Self::merge`] to whole arrays.
    pub fn merge_all(&self, waiting: &[N], assigned: &mut [N]) {
        let (simd, length) = (self.bytes.token(), N::Vector::<S>::LEN);
        stage::transfer(
            simd,
            #[inline(always)]
            || {
                for (assigned, waiting) in
                    assigned.chunks_exact_mut(length).zip(waiting.chunks_exact(length))
                {
                    store(self.merge(load(simd, waiting, 0), load(simd, assigned, 0)), assigned, 0);
                }
            },
        );
    }

    /// Applies [`Self::merge`] to 64 elements of one bit each.
    #[inline(always)]
    pub fn merge_bits(&self, waiting: u64, assigned: u64) -> u64 {
        let (simd, mut moved) = (self.bytes.token(), 0);
        // Some processors without AVX-512 take hundreds of cycles for `pext` and `pdep`.
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = simd.level().as_avx512() {
            fearless_simd::kernel!(
                #[inline(always)]
                fn gather_and_scatter(avx512: Avx512, bits: u64, from: u64, to: u64) -> u64 {
                    std::arch::x86_64::_pdep_u64(std::arch::x86_64::_pext_u64(bits, from), to)
                }
            );
            fearless_simd::kernel!(
                #[inline(always)]
                fn scatter(avx512: Avx512, bits: u64, to: u64) -> u64 {
                    std::arch::x86_64::_pdep_u64(bits, to)
                }
            );
            // The two instructions share one unit, and a single run of bits needs only a shift.
            let first = self.left_bits.trailing_zeros() % 64;
            let run = self.left_bits >> first;
            let moved = match run & run.wrapping_add(1) {
                0 => scatter(avx512, waiting >> first, self.taken_bits),
                _ => gather_and_scatter(avx512, waiting, self.left_bits, self.taken_bits),
            };
            return moved | assigned & !self.taken_bits;
        }
        let (one, zero) = (N::Vector::<S>::splat(simd, N::from(-1i8)), N::zeros(simd));
        for bit in (0..64).step_by(N::Vector::<S>::LEN) {
            let signs = VectorMask::<S, N>::from_bitmask(simd, waiting >> bit).select(one, zero);
            moved |= N::is_negative(signs.swizzle_dyn(self.bytes)).to_bitmask() << bit;
        }
        moved & self.taken_bits | assigned & !self.taken_bits
    }
}

//! A table so small that one instruction looks up a whole vector of indices in it.

use fearless_simd::prelude::*;

use super::load;

/// Up to 32 words, of which an instruction set reaches the first [`Self::entries`].
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct SmallTable(pub [i32; 32]);

impl SmallTable {
    /// The number of entries that one instruction reaches, or 0 if the level has no such
    /// instruction.
    pub const fn entries<S: Simd>() -> usize {
        match S::i32s::LEN {
            16 => 32,
            8 => 8,
            _ => 0,
        }
    }

    /// Returns the entries at these indices, which must be below [`Self::entries`].
    #[inline(always)]
    pub fn at<S: Simd>(&self, indices: S::i32s) -> S::i32s {
        let simd = indices.token();
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{
                __m256i, __m512i, _mm256_permutevar8x32_epi32, _mm512_permutex2var_epi32,
            };

            use bytemuck::{cast_slice, pod_read_unaligned as read};
            let (table, indices) = (cast_slice::<i32, u8>(&self.0), indices.to_bytes());
            if const { S::i32s::LEN == 16 }
                && let Some(avx512) = simd.level().as_avx512()
            {
                fearless_simd::kernel!(
                    #[inline(always)]
                    fn pick(
                        avx512: Avx512,
                        low: __m512i,
                        high: __m512i,
                        indices: __m512i,
                    ) -> __m512i {
                        _mm512_permutex2var_epi32(low, indices, high)
                    }
                );
                let picked =
                    pick(avx512, read(&table[..64]), read(&table[64..]), read(indices.as_slice()));
                return load(simd, cast_slice(&[picked]), 0);
            }
            if const { S::i32s::LEN == 8 }
                && let Some(avx2) = simd.level().as_avx2()
            {
                fearless_simd::kernel!(
                    #[inline(always)]
                    fn pick(avx2: Avx2, table: __m256i, indices: __m256i) -> __m256i {
                        _mm256_permutevar8x32_epi32(table, indices)
                    }
                );
                return load(
                    simd,
                    cast_slice(&[pick(avx2, read(&table[..32]), read(indices.as_slice()))]),
                    0,
                );
            }
        }
        let picked: [i32; 16] =
            std::array::from_fn(|lane| self.0[indices[lane % S::i32s::LEN] as usize % 32]);
        load(simd, &picked, 0)
    }
}

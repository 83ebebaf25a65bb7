//! Channel LLRs for several frames at once, drawn straight into the decoder's layout.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::search::{GuideTable, SearchTree, Uniforms};
use super::{Distribution, Key, SEGMENT, STREAMS};
use crate::encode::ones_of;
use crate::vector::{Number, load, math, store};

/// Draws the same LLRs as [`Key::uniforms`] and [`super::Sampler::llr`], a vector at a time.
pub(crate) struct VectorNoise<S, N> {
    simd: S,
    key: Key,
    method: Method<N>,
}

enum Method<N> {
    Gaussian { mean: f32, deviation: f32, limit: f32 },
    Guide(GuideTable<N>),
    Tree(Box<SearchTree>, GuideTable<N>),
}

impl<S: Simd, N: Number> VectorNoise<S, N> {
    /// Symbols are drawn in multiples of this.
    pub const GRAIN: usize = 4 * STREAMS;

    pub fn new(simd: S, key: Key, distribution: &Distribution) -> Self {
        let method = match distribution {
            &Distribution::Gaussian { mean, deviation, limit } => {
                Method::Gaussian { mean, deviation, limit }
            }
            Distribution::Levels(levels) => {
                let guide = GuideTable::new(levels);
                // The tree pays only where one instruction shuffles all 64 bytes.
                match SearchTree::new(levels).filter(|_| S::u8s::LEN == 64) {
                    Some(tree) => Method::Tree(Box::new(tree), guide),
                    None => Method::Guide(guide),
                }
            }
        };
        Self { simd, key, method }
    }

    /// Sets `llrs[symbol * frames + f]` for frames `first + f`, as if all symbols were 0.
    /// `frames` is a power of two.
    pub fn draw(&self, first: u64, frames: usize, llrs: &mut [N]) {
        self.simd.vectorize(
            #[inline(always)]
            || match &self.method {
                &Method::Gaussian { mean, deviation, limit } if N::IS_FLOAT => self.draw_with(
                    (first, frames, llrs),
                    #[inline(always)]
                    |uniforms| gaussian(self.simd, uniforms, mean, deviation, limit),
                ),
                Method::Tree(tree, guide) if S::u8s::LEN == 64 => self.draw_with(
                    (first, frames, llrs),
                    #[inline(always)]
                    |uniforms| {
                        let (levels, open) = tree.levels(self.simd, uniforms);
                        let mut levels = levels.map(N::from);
                        for lane in ones_of(open) {
                            levels[lane] = guide.level(flatten(uniforms)[lane]);
                        }
                        levels
                    },
                ),
                Method::Guide(guide) => self.draw_with(
                    (first, frames, llrs),
                    #[inline(always)]
                    |uniforms| flatten(uniforms).map(|uniform| guide.level(uniform)),
                ),
                _ => unreachable!("`new` and the sampler choose no other method for these types"),
            },
        );
    }

    /// One draw of every stream of every frame gives `STREAMS * frames` consecutive values.
    /// So each vector of 16 streams fills every `frames`-th run of 16, and nothing is transposed.
    #[inline(always)]
    fn draw_with(
        &self,
        (first, frames, llrs): (u64, usize, &mut [N]),
        convert: impl Fn(Uniforms<S>) -> [N; 64],
    ) {
        for (segment, llrs) in llrs.chunks_mut(SEGMENT * frames).enumerate() {
            for run in 0..frames {
                let mut states = [[0; 16]; 4];
                for lane in 0..16 {
                    let index = (run * 16 + lane) as u32;
                    let (turn, frame) = (index >> frames.ilog2(), index & (frames as u32 - 1));
                    let stream = (segment * STREAMS) as u32 + turn;
                    [states[0][lane], states[1][lane], states[2][lane], states[3][lane]] =
                        self.key.state(first | u64::from(frame), stream);
                }
                let mut streams = Xoshiro(states.map(|words| u32x16::load_array(self.simd, words)));
                for llrs in llrs.chunks_exact_mut(Self::GRAIN * frames) {
                    let drawn = [streams.next(), streams.next(), streams.next(), streams.next()];
                    for (draw, values) in convert(drawn).chunks_exact(16).enumerate() {
                        llrs[(draw * frames + run) * 16..][..16].copy_from_slice(values);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn flatten<S: Simd>([a, b, c, d]: Uniforms<S>) -> [u32; 64] {
    bytemuck::cast([a.to_array(), b.to_array(), c.to_array(), d.to_array()])
}

#[inline(always)]
fn gaussian<S: Simd, N: Number>(
    simd: S,
    uniforms: Uniforms<S>,
    mean: f32,
    deviation: f32,
    limit: f32,
) -> [N; 64] {
    let (uniforms, mut llrs) = (flatten(uniforms), [0.0; 64]);
    for at in (0..64).step_by(S::f32s::LEN) {
        let normal = math::normal_quantile::<S>(load(simd, &uniforms, at));
        store(normal.mul_add_precise(deviation, mean).max(-limit).min(limit), &mut llrs, at);
    }
    llrs.map(N::from_f32)
}

/// Sixteen xoshiro128++ generators.
struct Xoshiro<S: Simd>([u32x16<S>; 4]);

impl<S: Simd> Xoshiro<S> {
    #[inline(always)]
    fn next(&mut self) -> u32x16<S> {
        let [a, b, c, d] = self.0;
        let (sum, mixed) = (a + d, d ^ b);
        self.0 = [a ^ mixed, a ^ b ^ c, a ^ c ^ (b << 9), mixed << 11 | mixed >> 21];
        (sum << 7 | sum >> 25) + a
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Channel, Quantiser, Sampler};
    use super::*;
    use crate::vector::{SimdLevel, with_simd};

    fn assert_matches_plain_draws<N: Number>(channel: Channel, quantiser: Quantiser, within: f32) {
        let (key, sampler) = (Key::new(7, channel), Sampler::new(channel, 0.5, quantiser));
        let (first, symbols) = (5 << 32 | 64, SEGMENT + 64);
        for level in SimdLevel::available() {
            for frames in [1, 4, 64] {
                let mut llrs = vec![N::default(); symbols * frames];
                with_simd!(level, simd => {
                    VectorNoise::new(simd, key, &sampler.distribution).draw(first, frames, &mut llrs);
                });
                for frame in 0..frames {
                    let drawn = llrs[frame..].iter().step_by(frames);
                    for (&llr, uniform) in drawn.zip(key.uniforms(first + frame as u64, symbols)) {
                        let error = (llr.into() - sampler.llr(uniform)).abs();
                        assert!(error <= within, "{channel} at {level}: off by {error}");
                    }
                }
            }
        }
    }

    #[test]
    fn every_method_matches_the_plain_draws() {
        for channel in [Channel::AwgnEbN0(1.0), Channel::Bsc(0.1), Channel::Bec(0.0)] {
            let stepped = |step, limit| Quantiser { step: Some(step), limit };
            assert_matches_plain_draws::<i8>(channel, stepped(0.25, 31.0), 0.0);
            assert_matches_plain_draws::<i16>(channel, stepped(0.02, 511.0), 0.0);
            assert_matches_plain_draws::<f32>(channel, Quantiser { step: None, limit: 80.0 }, 3e-5);
        }
    }
}

//! The random number generator of the streams, on vectors.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::streams::{DATA_STREAM, StreamKey};

/// Sixteen xoshiro128++ generators.
#[derive(Clone, Copy)]
pub(crate) struct Xoshiro<S: Simd>(pub [u32x16<S>; 4]);

impl<S: Simd> Xoshiro<S> {
    /// Starts sixteen streams. `address` gives the frame and the stream number of each lane.
    #[inline(always)]
    pub fn new(simd: S, key: StreamKey, address: impl Fn(usize) -> (u64, u32)) -> Self {
        let [mut a, mut b, mut c, mut d] = [[0; 16]; 4];
        for lane in 0..16 {
            let (frame, stream) = address(lane);
            [a[lane], b[lane], c[lane], d[lane]] = key.state(frame, stream);
        }
        Self([
            u32x16::load_array(simd, a),
            u32x16::load_array(simd, b),
            u32x16::load_array(simd, c),
            u32x16::load_array(simd, d),
        ])
    }

    #[inline(always)]
    pub fn next(&mut self) -> u32x16<S> {
        let [a, b, c, d] = self.0;
        let (sum, mixed) = (a + d, d ^ b);
        self.0 = [a ^ mixed, a ^ b ^ c, a ^ c ^ (b << 9), mixed << 11 | mixed >> 21];
        (sum << 7 | sum >> 25) + a
    }
}

impl StreamKey {
    /// Starts the generators of [`Self::data`] for sixteen groups of frames, from `first` on.
    #[inline(always)]
    pub(crate) fn data_streams<S: Simd>(self, simd: S, first: u64) -> Xoshiro<S> {
        Xoshiro::new(
            simd,
            self,
            #[inline(always)]
            |lane| (first + lane as u64, DATA_STREAM),
        )
    }
}

//! Tests checks on the posteriors as they stand between iterations.

use fearless_simd::prelude::*;

use super::geometry::{Geometry, Route};
use super::routes::{LOOKAHEAD, by_degree};
use crate::vector::{Number, prefetch};

/// Gathers, element by element, whether any check so far is odd or has a tie.
pub(super) struct Syndrome<S: Simd, N: Number, G> {
    geometry: G,
    /// Negative where a check was odd.
    odd: N::Vector<S>,
    /// Zero where a posterior was.
    weakest: N::Vector<S>,
}

impl<S: Simd, N: Number, G: Geometry<S, N>> Syndrome<S, N, G> {
    #[inline(always)]
    pub fn new(simd: S, geometry: G) -> Self {
        Self { geometry, odd: N::zeros(simd), weakest: SimdBase::splat(simd, N::from(1i8)) }
    }

    /// A look at the result costs as much as a small layer.
    #[inline(always)]
    pub fn layers_between_looks(&self) -> u32 {
        if G::IS_FLAT { 64 } else { 4 }
    }

    /// Adds the first `layers` layers of these routes. `scratch` holds a column.
    #[inline(always)]
    pub fn include(
        &mut self,
        ring: &[N],
        routes: &[Route],
        degree: usize,
        layers: usize,
        is_remote: bool,
        scratch: &mut [N::Vector<S>],
    ) {
        by_degree!(S, degree, DEGREE => {
            let routes = routes.as_chunks::<DEGREE>().0;
            for (layer, own) in routes[..layers].iter().enumerate() {
                if G::IS_FLAT && is_remote && let Some(later) = routes.get(layer + LOOKAHEAD) {
                    for route in later {
                        prefetch(self.odd.token(), ring, route.origin as usize);
                    }
                }
                self.include_layer(ring, own, scratch);
            }
            return;
        });
        for own in routes[..layers * degree].chunks_exact(degree.max(1)) {
            self.include_layer(ring, own, scratch);
        }
    }

    #[inline(always)]
    fn include_layer(&mut self, ring: &[N], routes: &[Route], scratch: &mut [N::Vector<S>]) {
        let simd = self.odd.token();
        let mut registers = [N::zeros(simd); 2];
        let signs = &mut if G::VECTORS.is_some() { &mut registers } else { scratch }
            [..self.geometry.vectors()];
        signs.fill(N::zeros(simd));
        for &route in routes {
            self.geometry.read(
                simd,
                ring,
                route,
                #[inline(always)]
                |vector, value| {
                    signs[vector] = N::multiply_signs(signs[vector], value);
                    self.weakest = N::keep_zeros(self.weakest, value);
                },
            );
        }
        for signs in signs {
            self.odd = Bytes::from_bytes(self.odd.to_bytes() | signs.to_bytes());
        }
    }

    /// The elements of a vector in which a check has failed, as bits.
    #[inline(always)]
    pub fn failures(&self) -> u64 {
        (N::is_negative(self.odd) | self.weakest.simd_eq(N::default())).to_bitmask()
    }
}

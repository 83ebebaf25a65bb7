//! Lifts a protograph by random circulants, avoiding short cycles edge by edge.

use super::coupling::Component;
use super::random::Chooser;
use crate::error::require;
use crate::{Result, limits};

/// Paths up to this length are searched, so cycles of length 4 and 6 are avoided where possible.
const DEPTH: u8 = 5;

/// Gives each edge in turn a random one of the shifts that close the longest cycles.
pub(crate) fn choose_shifts(protograph: &mut Component, z: usize, seed: u64) -> Result<()> {
    let Component { rows, columns, ref mut edges } = *protograph;
    let [height, width, ones] = [rows, columns, edges.len()].map(|count| count.saturating_mul(z));
    limits::check_matrix(height, width, ones)?;
    let mut graph = Graph {
        z,
        neighbours: vec![vec![]; rows + columns],
        distances: vec![u8::MAX; height + width],
    };
    let mut chooser = Chooser::new(seed);
    for (row, cpm) in edges {
        let (check, symbol) = (*row, rows + cpm.column as usize);
        let parallel = graph.neighbours[check].iter().filter(|edge| edge.0 == symbol);
        let parallel: Vec<_> = parallel.map(|edge| edge.1).collect();
        require!(
            parallel.len() < z,
            "circulant size {z} is too small for the parallel edges of this protograph",
            "make `circulant` at least the largest entry"
        );
        let reached = graph.search_from(check);
        // Two parallel edges half a turn apart form a cycle that uses each of them twice.
        let is_opposite =
            |shift: usize| parallel.iter().any(|other| 2 * shift.abs_diff(*other) == z);
        let distance = |shift: usize| {
            graph.distances[symbol * z + shift].min(if is_opposite(shift) { 3 } else { u8::MAX })
        };
        let shift = chooser.best(z, distance);
        reached.into_iter().for_each(|node| graph.distances[node] = u8::MAX);
        graph.neighbours[check].push((symbol, shift));
        graph.neighbours[symbol].push((check, (z - shift) % z));
        cpm.shift = shift as u32;
    }
    Ok(())
}

/// The lifted graph so far. Copy i of protograph node v is node v·Z + i, with checks first.
struct Graph {
    z: usize,
    /// For each protograph node, its neighbours and the shift towards each.
    neighbours: Vec<Vec<(usize, usize)>>,
    distances: Vec<u8>,
}

impl Graph {
    /// Fills in the distances from copy 0 of a node, and returns the nodes that got one.
    fn search_from(&mut self, root: usize) -> Vec<usize> {
        let (mut reached, mut next) = (vec![root * self.z], 0);
        self.distances[root * self.z] = 0;
        while let Some(&node) = reached.get(next).filter(|&&node| self.distances[node] < DEPTH) {
            for &(neighbour, shift) in &self.neighbours[node / self.z] {
                let copy = neighbour * self.z + (node + shift) % self.z;
                if self.distances[copy] == u8::MAX {
                    self.distances[copy] = self.distances[node] + 1;
                    reached.push(copy);
                }
            }
            next += 1;
        }
        reached
    }
}

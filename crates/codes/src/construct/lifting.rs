//! Lifts a protograph by random permutations and circulants, avoiding short cycles.

use scldpc_core::code::{Cpm, Matrix};
use scldpc_core::error::require;
use scldpc_core::keys::{Conditional, conflict, spec};
use scldpc_core::progress::checkpoint;
use scldpc_core::random::Chooser;
use scldpc_core::{Error, Result, limits};

use super::coupling::{Component, Coupling};
use super::form::{Context, Purpose};
use super::permutations;

/// Paths up to this length are searched, so cycles of length 4 and 6 are avoided where possible.
const DEPTH: u8 = 5;

spec! {
    pub(super) struct LiftingSpec {
        /// The size Z of a circulant block.
        circulant: Option<usize>,
        /// Lifts a protograph, or the mask of a coupling, by this size first.
        prelift: Conditional<usize>,
        /// In place of `circulant`: the size of the random permutations that lift a protograph.
        lifting: Option<usize>,
    }
}

impl LiftingSpec {
    /// The lifting that the keys ask for, or `None` if they give no size to lift by.
    pub fn optional(&self, context: &Context) -> Result<Option<Lifting>> {
        let (permutation, circulant) = match (self.circulant, self.lifting) {
            (None, None) => return Ok(None),
            (Some(_), Some(_)) => return Err(conflict("circulant", "lifting")),
            // Under a mask, `prelift` lifts the mask and not this protograph.
            (Some(circulant), None) if context.is_masked => (1, circulant),
            (Some(circulant), None) => (self.prelift.get()?.unwrap_or(1), circulant),
            (None, Some(_)) if context.is_masked => {
                let error = Error::input("a mask works on circulants, and `lifting` makes none");
                return Err(error.remedy("use `circulant`").of_key("lifting"));
            }
            (None, Some(_)) if self.prelift.get()?.is_some() => {
                return Err(conflict("lifting", "prelift"));
            }
            (None, Some(size)) => (size, 1),
        };
        let lifting = Lifting { permutation, circulant, seed: context.seed()? };
        // The protograph of an ensemble can be read off H only after a lifting by circulants. That
        // does not help if H is reshaped later, since unwrapping makes another protograph.
        let is_for_protograph = context.purpose == Purpose::Ensemble && context.reshaping.is_none();
        Ok(Some(if is_for_protograph {
            Lifting::by_circulants(lifting.size(), lifting.seed)
        } else {
            lifting
        }))
    }

    /// The lifting that the keys ask for. If they give no size and only the ensemble is wanted, a
    /// small lifting stands in for it.
    pub fn required(&self, protograph: &Component, context: &mut Context) -> Result<Lifting> {
        if let Some(lifting) = self.optional(context)? {
            return Ok(lifting);
        }
        require!(
            context.purpose == Purpose::Ensemble,
            "a protograph alone is an ensemble, not a code",
            "add `circulant` or `lifting`, the size to lift it by"
        );
        // The size is at least 2, or else other blocks than the protograph's could be found in H.
        let size = protograph.most_parallel_edges().max(2);
        context.stand_in = Some(size);
        Ok(Lifting::by_circulants(size, context.seed()?))
    }
}

/// A lifting in two steps: by random permutations, and then by circulants. A step of size 1 does
/// nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lifting {
    pub permutation: usize,
    pub circulant: usize,
    pub seed: u64,
}

impl Lifting {
    pub fn by_circulants(circulant: usize, seed: u64) -> Self {
        Self { permutation: 1, circulant, seed }
    }

    /// The number of copies of each node.
    pub fn size(self) -> usize {
        self.permutation.saturating_mul(self.circulant)
    }

    /// Lifts the protograph of a block code.
    pub fn of_block(self, protograph: &Component) -> Result<Matrix> {
        let Component { rows, columns, edges } = protograph;
        let [rows, columns, edges] =
            [*rows, *columns, edges.len()].map(|count| count.saturating_mul(self.size()));
        limits::check_matrix(rows, columns, edges)?;
        self.repeated(protograph, protograph)
    }

    /// Lifts a chain. The random choices repeat after `period` positions, if that is given.
    pub fn of_chain(self, coupling: &Coupling, period: Option<usize>) -> Result<Matrix> {
        let (chain, most) = (coupling.chain(self.size())?, limits::CHAIN_LIFTING);
        require!(
            self.circulant > 1 || self.permutation <= most,
            "the encoder of a chain with a `lifting` above {most} would take too long and too \
             much memory",
            "use a small `prelift` and a large `circulant`"
        );
        // One period with its rows wrapped around has every cycle of the chain, and some more. So
        // choices that suit this folded graph suit the chain.
        let mut folded = chain.clone();
        if let Some(period) = period.filter(|&period| period < coupling.positions) {
            (folded.rows, folded.columns) = (period * coupling.step, period * coupling.width());
            folded.edges.retain(|(_, cpm)| (cpm.column as usize) < folded.columns);
            folded.edges.iter_mut().for_each(|(row, _)| *row %= folded.rows);
        }
        self.repeated(&chain, &folded)
    }

    /// Chooses permutations and shifts for the edges of `part`, and repeats them over the edges of
    /// `whole`.
    fn repeated(self, whole: &Component, part: &Component) -> Result<Matrix> {
        let size = self.permutation;
        require!(
            self.circulant > 1 || size == 1 || part.most_parallel_edges() <= size,
            "permutations of size {size} are too small for the parallel edges of this protograph",
            "make `lifting` at least the largest entry"
        );
        let permutations = match size {
            1 => vec![vec![0]; part.edges.len()],
            _ => permutations::choose(part, size, self.seed),
        };
        let mut whole = permuted(whole, size, &permutations);
        if self.circulant > 1 || size == 1 {
            let mut part = permuted(part, size, &permutations);
            choose_shifts(&mut part, self.circulant, self.seed)?;
            for ((_, cpm), (_, chosen)) in whole.edges.iter_mut().zip(part.edges.iter().cycle()) {
                cpm.shift = chosen.shift;
            }
        }
        whole.to_matrix(self.circulant)
    }
}

/// The protograph with `size` copies of each node. Its edges take the permutations in turn.
fn permuted(protograph: &Component, size: usize, permutations: &[Vec<u32>]) -> Component {
    let mut edges = Vec::with_capacity(protograph.edges.len() * size);
    for (&(row, cpm), permutation) in protograph.edges.iter().zip(permutations.iter().cycle()) {
        let variable = |copy: &u32| Cpm { column: cpm.column * size as u32 + copy, shift: 0 };
        edges.extend((row * size..).zip(permutation.iter().map(variable)));
    }
    Component { rows: protograph.rows * size, columns: protograph.columns * size, edges }
}

/// Gives each edge in turn a shift, drawn from those whose shortest new cycle is longest.
fn choose_shifts(protograph: &mut Component, z: usize, seed: u64) -> Result<()> {
    let Component { rows, columns, ref mut edges } = *protograph;
    let mut graph = ShiftGraph {
        z,
        neighbours: vec![vec![]; rows + columns],
        distances: vec![u8::MAX; (rows + columns) * z],
    };
    let mut chooser = Chooser::new(seed);
    for (row, cpm) in edges {
        checkpoint();
        let (check, symbol) = (*row, rows + cpm.column as usize);
        let parallel = graph.neighbours[check].iter().filter(|edge| edge.0 == symbol);
        let parallel: Vec<_> = parallel.map(|edge| edge.1).collect();
        require!(
            parallel.len() < z,
            "circulant size {z} is too small for the parallel edges of this protograph",
            "make `circulant` at least the largest entry"
        );
        let reached = graph.search_from(check);
        // Two parallel edges whose shifts differ by Z/2 form a cycle of length 4 that uses each
        // twice.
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
struct ShiftGraph {
    z: usize,
    /// For each protograph node, its neighbours and the shift towards each.
    neighbours: Vec<Vec<(usize, usize)>>,
    distances: Vec<u8>,
}

impl ShiftGraph {
    /// Fills in the distances from copy 0 of a node, up to [`DEPTH`], and returns the nodes
    /// reached.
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

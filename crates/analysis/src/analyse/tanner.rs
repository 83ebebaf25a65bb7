//! The Tanner graph as flat lists, for searches that walk it billions of times.

use scldpc_core::code::Matrix;

pub(crate) struct Tanner {
    by_symbol: AdjacencyLists,
    by_check: AdjacencyLists,
}

struct AdjacencyLists {
    starts: Vec<u32>,
    nodes: Vec<u32>,
}

impl Tanner {
    pub fn new(matrix: &Matrix) -> Self {
        Self {
            by_symbol: AdjacencyLists::rows_of(&matrix.transposed()),
            by_check: AdjacencyLists::rows_of(matrix),
        }
    }

    /// Makes the graph of the transpose of a matrix.
    pub fn of_transpose(transpose: &Matrix) -> Self {
        let Self { by_symbol, by_check } = Self::new(transpose);
        Self { by_symbol: by_check, by_check: by_symbol }
    }

    pub fn symbols(&self) -> usize {
        self.by_symbol.starts.len() - 1
    }

    pub fn checks(&self) -> usize {
        self.by_check.starts.len() - 1
    }

    #[inline]
    pub fn checks_of(&self, symbol: u32) -> &[u32] {
        self.by_symbol.get(symbol)
    }

    #[inline]
    pub fn symbols_of(&self, check: u32) -> &[u32] {
        self.by_check.get(check)
    }

    pub fn symbol_degrees(&self) -> impl Iterator<Item = usize> + Clone {
        self.by_symbol.starts.windows(2).map(|ends| (ends[1] - ends[0]) as usize)
    }

    /// Splits sorted variable nodes into the connected parts, which share no check with each other.
    pub fn components(&self, symbols: &[u32]) -> Vec<Vec<u32>> {
        let (mut is_taken, mut parts) = (vec![false; symbols.len()], vec![]);
        for first in 0..symbols.len() {
            let (mut part, mut reached) = (vec![], vec![first]);
            while let Some(index) = reached.pop() {
                if !std::mem::replace(&mut is_taken[index], true) {
                    part.push(symbols[index]);
                    let checks = self.checks_of(symbols[index]).iter();
                    let neighbours = checks.flat_map(|&check| self.symbols_of(check));
                    reached
                        .extend(neighbours.filter_map(|other| symbols.binary_search(other).ok()));
                }
            }
            part.sort_unstable();
            parts.extend((!part.is_empty()).then_some(part));
        }
        parts
    }
}

impl AdjacencyLists {
    fn rows_of(matrix: &Matrix) -> Self {
        let (mut starts, mut nodes) = (vec![0], Vec::with_capacity(matrix.edges()));
        for row in 0..matrix.rows() {
            nodes.extend(matrix.row(row).map(|column| column as u32));
            starts.push(nodes.len() as u32);
        }
        Self { starts, nodes }
    }

    #[inline]
    fn get(&self, node: u32) -> &[u32] {
        &self.nodes[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

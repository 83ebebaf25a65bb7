//! Spatial coupling: components laid along the diagonal of H.

use scldpc_core::code::{Cpm, Matrix};
use scldpc_core::error::require;
use scldpc_core::keys::spec;
use scldpc_core::{Result, limits};

/// A matrix of blocks as a list of edges, usually those of one position's symbols. Parallel edges
/// are listed once each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Component {
    pub rows: usize,
    pub columns: usize,
    /// Each edge as its block row and its CPM.
    pub edges: Vec<(usize, Cpm)>,
}

impl Component {
    /// The component with one unshifted edge at every place where `has_edge` holds.
    pub fn from_pattern(
        rows: usize,
        columns: usize,
        has_edge: impl Fn(usize, usize) -> bool,
    ) -> Result<Self> {
        limits::check_matrix(rows, columns, rows.saturating_mul(columns).saturating_mul(16))?;
        let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let edge = |(row, column)| (row, Cpm { column: column as u32, shift: 0 });
        Ok(Self {
            rows,
            columns,
            edges: places.filter(|&(i, j)| has_edge(i, j)).map(edge).collect(),
        })
    }

    /// The component of one position of a time-invariant H(D). `polynomials` has the exponents of D
    /// as its shifts.
    pub fn from_exponents(polynomials: &Self) -> Self {
        let delayed = |&(row, cpm): &(usize, Cpm)| {
            (row + cpm.shift as usize * polynomials.rows, Cpm { shift: 0, ..cpm })
        };
        let memory = polynomials.edges.iter().map(|(_, cpm)| cpm.shift as usize).max().unwrap_or(0);
        let edges = polynomials.edges.iter().map(delayed).collect();
        Self { rows: (memory + 1) * polynomials.rows, columns: polynomials.columns, edges }
    }

    /// The largest number of edges between one check node and one variable node.
    pub fn most_parallel_edges(&self) -> usize {
        let mut blocks = Vec::from_iter(self.edges.iter().map(|(row, cpm)| (row, cpm.column)));
        blocks.sort_unstable();
        blocks.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0)
    }

    /// The component as a matrix with circulants of this size.
    pub fn to_matrix(&self, circulant: usize) -> Result<Matrix> {
        limits::check_matrix(self.rows, self.columns, 0)?;
        let mut degrees = vec![0; self.rows];
        self.edges.iter().for_each(|&(row, _)| degrees[row] += 1);
        let mut block_rows = Vec::from_iter(degrees.into_iter().map(Vec::with_capacity));
        self.edges.iter().for_each(|&(row, cpm)| block_rows[row].push(cpm));
        Matrix::new(circulant, self.columns, block_rows)
    }
}

/// A chain of components, each `step` block rows below the last.
#[derive(Clone, Debug)]
pub(crate) struct Coupling {
    /// The components that the positions use in turn. All have one size, and there is at least one.
    pub components: Vec<Component>,
    pub step: usize,
    pub positions: usize,
    /// Whether the rows past the last position wrap around, instead of terminating the chain.
    pub tail_biting: bool,
}

spec! {
    pub(super) struct Length {
        /// The number of positions in the chain.
        positions: usize,
        /// Whether the chain closes on itself.
        tail_biting: Option<bool>,
    }
}

impl Length {
    pub fn of(&self, components: Vec<Component>, step: usize) -> Coupling {
        Coupling {
            components,
            step,
            positions: self.positions,
            tail_biting: self.tail_biting.unwrap_or(false),
        }
    }

    /// The chain whose component is the parts B0, B1, B2, … stacked from top to bottom.
    pub fn stacking(&self, parts: &[Component]) -> Coupling {
        let (mut stack, mut step) = (Component::default(), 0);
        for part in parts {
            stack.edges.extend(part.edges.iter().map(|&(row, cpm)| (stack.rows + row, cpm)));
            (stack.rows, stack.columns, step) = (stack.rows + part.rows, part.columns, part.rows);
        }
        self.of(vec![stack], step)
    }
}

impl Coupling {
    /// H of the whole chain, with the shifts that the components have.
    pub fn matrix(&self, circulant: usize) -> Result<Matrix> {
        self.chain(circulant)?.to_matrix(circulant)
    }

    /// The number of block columns in a position.
    pub fn width(&self) -> usize {
        self.components[0].columns
    }

    /// The number of block rows that a position's symbols span.
    pub fn height(&self) -> usize {
        self.components[0].rows
    }

    /// How many positions a check reaches back.
    pub fn memory(&self) -> usize {
        let rows = self.components.iter().flat_map(|component| &component.edges).map(|edge| edge.0);
        rows.max().unwrap_or(0) / self.step
    }

    /// The whole chain as one component. The limits on H are checked for circulants of this size.
    pub fn chain(&self, circulant: usize) -> Result<Component> {
        let Self { step, positions, .. } = *self;
        let (height, width, memory) = (self.height(), self.width(), self.memory());
        require!(
            positions > 0 && step <= height,
            "there is no chain of {positions} positions with a step of {step} rows",
            "use at least 1 position, and a step of at most the {height} rows of a component"
        );
        require!(
            !self.tail_biting || positions > memory,
            "a tail-biting chain of {positions} positions would meet itself",
            "use more positions than the memory, which is {memory}"
        );
        let rows = positions.saturating_mul(step).saturating_add(if self.tail_biting {
            0
        } else {
            height - step
        });
        let columns = positions.saturating_mul(width);
        let most_edges =
            self.components.iter().map(|component| component.edges.len()).max().unwrap_or(0);
        let [all_rows, all_columns, all_edges] =
            [rows, columns, most_edges.saturating_mul(positions)]
                .map(|count| count.saturating_mul(circulant));
        limits::check_matrix(all_rows, all_columns, all_edges)?;
        let position = |(t, component): (usize, &Component)| {
            let placed = |&(row, cpm): &(usize, Cpm)| {
                ((t * step + row) % rows, Cpm { column: (t * width) as u32 + cpm.column, ..cpm })
            };
            Vec::from_iter(component.edges.iter().map(placed))
        };
        let edges = (0..positions).zip(self.components.iter().cycle()).flat_map(position).collect();
        Ok(Component { rows, columns, edges })
    }
}

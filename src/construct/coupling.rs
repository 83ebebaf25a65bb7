//! Spatial coupling: components laid along the diagonal of H.

use crate::code::{Cpm, Matrix};
use crate::error::require;
use crate::{Result, limits};

/// The edges of one position's symbols, in blocks. Parallel edges are repeated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Component {
    pub rows: usize,
    pub columns: usize,
    /// Each with its block row.
    pub edges: Vec<(usize, Cpm)>,
}

impl Component {
    /// One unshifted edge at every place where `has_edge` holds.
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

    /// B0 over B1 over B2 and so on.
    pub fn stacked(parts: Vec<Self>) -> Self {
        parts.into_iter().fold(Self::default(), |mut stack, part| {
            stack.edges.extend(part.edges.into_iter().map(|(row, cpm)| (stack.rows + row, cpm)));
            Self { rows: stack.rows + part.rows, columns: part.columns, edges: stack.edges }
        })
    }

    /// From H(D), given as the component whose shifts are the exponents of D.
    pub fn from_exponents(polynomials: &Self) -> Self {
        let delayed = |&(row, cpm): &(usize, Cpm)| {
            (row + cpm.shift as usize * polynomials.rows, Cpm { shift: 0, ..cpm })
        };
        let memory = polynomials.edges.iter().map(|(_, cpm)| cpm.shift as usize).max().unwrap_or(0);
        let edges = polynomials.edges.iter().map(delayed).collect();
        Self { rows: (memory + 1) * polynomials.rows, columns: polynomials.columns, edges }
    }

    /// The most edges between one check and one variable node.
    pub fn most_parallel_edges(&self) -> usize {
        let mut blocks = Vec::from_iter(self.edges.iter().map(|(row, cpm)| (row, cpm.column)));
        blocks.sort_unstable();
        blocks.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0)
    }

    /// The component as a whole matrix.
    pub fn to_matrix(&self, circulant: usize) -> Result<Matrix> {
        limits::check_matrix(self.rows, self.columns, 0)?;
        let mut block_rows = vec![vec![]; self.rows];
        self.edges.iter().for_each(|&(row, cpm)| block_rows[row].push(cpm));
        Matrix::new(circulant, self.columns, block_rows)
    }
}

/// A chain of components, each `step` block rows below the last.
#[derive(Clone, Debug)]
pub(crate) struct Coupling {
    /// Used in turn. All have one size, and there is at least one.
    pub components: Vec<Component>,
    pub step: usize,
    pub positions: usize,
    /// Whether the rows past the last position wrap around, instead of terminating the chain.
    pub tail_biting: bool,
}

impl Coupling {
    /// Block columns of a position.
    pub fn width(&self) -> usize {
        self.components[0].columns
    }

    /// Block rows that a position's symbols span.
    pub fn height(&self) -> usize {
        self.components[0].rows
    }

    /// How many positions a check reaches back.
    pub fn memory(&self) -> usize {
        let rows = self.components.iter().flat_map(|component| &component.edges).map(|edge| edge.0);
        rows.max().unwrap_or(0) / self.step
    }

    /// All positions as one component, to be made a matrix with this circulant size.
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

/// Classical unwrapping: cuts H into `steps` strips of columns along its diagonal, and moves
/// what lies above the cut to below the matrix.
pub(crate) fn unwrap(matrix: &Matrix, steps: usize) -> Result<Vec<Component>> {
    let (rows, columns) = (matrix.block_rows().len(), matrix.block_columns());
    let (height, width) = (matrix.rows(), matrix.columns());
    require!(
        steps > 1 && rows.is_multiple_of(steps) && columns.is_multiple_of(steps),
        "an H of {height} x {width} cannot be unwrapped in {steps} steps",
        "`memory` + 1 must be at least 2 and divide both sizes"
    );
    let (step, strip) = (rows / steps, columns / steps);
    let mut components = vec![Component { rows, columns: strip, edges: vec![] }; steps];
    for (row, cpms) in matrix.block_rows().iter().enumerate() {
        for cpm in cpms {
            let (t, column) = (cpm.column as usize / strip, cpm.column % strip as u32);
            components[t].edges.push(((row + rows - t * step) % rows, Cpm { column, ..*cpm }));
        }
    }
    Ok(components)
}

/// The mask of one position of Aquino's superposition code, with `m` × `n` blocks a position.
///
/// The modified structure moves parity column j down by j rows. The parity part of a position
/// is then triangular, so each parity block follows from one partial syndrome.
pub(crate) fn superposition_mask(
    dv: usize,
    [m, n]: [usize; 2],
    modified: bool,
) -> Result<Component> {
    let drop = |column: usize| if modified { (column + m).saturating_sub(n) } else { 0 };
    Component::from_pattern(dv + drop(n - 1), n, |row, column| {
        (drop(column)..drop(column) + dv).contains(&row)
    })
}

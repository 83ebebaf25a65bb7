//! The three ways to give `mask`: as a matrix, by circulants, or by its degrees.

use super::{Recipe, entries};
use crate::Result;
use crate::code::{Cpm, Matrix};
use crate::config::node::{Node, Value};
use crate::config::table::Table;
use crate::construct::coupling::Component;
use crate::construct::mask::replicate_and_mask;
use crate::construct::peg;
use crate::error::require;

impl Recipe<'_> {
    pub fn masked(&self, base: &Matrix, node: &Node) -> Result<Matrix> {
        let (rows, columns) = (base.block_rows().len(), base.block_columns());
        let mask = if let Value::List(_) = node.value {
            entries::pattern(node)?.to_matrix(1)?
        } else {
            let table = Table::new(node, &["circulants", "column_degrees", "row_degrees"])?;
            let mask = match table.exactly_one(&["circulants", "column_degrees"])? {
                generators if *generators.key == *"circulants" => circulants(generators, rows)?,
                _ => degrees(&table, [rows, columns])
                    .and_then(|(by_column, by_row)| peg::grow(&by_column, &by_row, self.seed()?))?,
            };
            table.finish("a mask of circulants").map(|()| mask)?
        };
        let (height, width) = (mask.rows(), mask.columns());
        require!(
            (height, width) == (rows, columns),
            "the mask is {height} x {width}, and the base matrix {rows} x {columns}",
            "make them one size; `rows` and `columns` cut the base matrix"
        );
        replicate_and_mask(base, &mask)
    }
}

/// Square circulants side by side, each given by the ones of its first row.
fn circulants(generators: &Node, size: usize) -> Result<Matrix> {
    let mut row = Component { rows: 1, columns: generators.list()?.len(), edges: vec![] };
    for (column, generator) in (0..).zip(generators.list()?) {
        row.edges.extend(
            generator.indices()?.into_iter().map(|shift| (0, Cpm { column, shift: shift as u32 })),
        );
    }
    row.to_matrix(size)
}

/// The degree of each column and each row. Rows share the edges evenly unless told otherwise.
pub(super) fn degrees(
    table: &Table,
    [rows, columns]: [usize; 2],
) -> Result<(Vec<usize>, Vec<usize>)> {
    let by_column = distribution(table.required("column_degrees")?, columns)?;
    let edges: usize = by_column.iter().sum();
    let by_row = table.optional("row_degrees", |node| distribution(node, rows))?;
    Ok((by_column, by_row.unwrap_or_else(|| (0..rows).map(|row| (edges + row) / rows).collect())))
}

/// One degree for all, or `{ 2 = 0.5, 3 = 0.5 }` with the share or number of nodes of each.
/// The heaviest come first, which leaves light columns for the parity.
fn distribution(node: &Node, nodes: usize) -> Result<Vec<usize>> {
    let entries = match &node.value {
        Value::Table(entries) if !entries.is_empty() => entries,
        _ => return Ok(vec![node.size()?; nodes]),
    };
    let share = |entry: &Node| match (entry.key.parse::<u16>(), entry.number()?) {
        (Ok(degree), share) if share > 0.0 && share < 1e9 => Ok((usize::from(degree), share)),
        _ => Err(entry
            .error(format!("`{} = {entry}` is not a degree with its share", entry.key))
            .remedy("write { 2 = 0.5, 3 = 0.5 }")),
    };
    let mut shares: Vec<_> = entries.iter().map(share).collect::<Result<_>>()?;
    shares.sort_by_key(|&(degree, _)| std::cmp::Reverse(degree));
    let (total, mut so_far, mut degrees) =
        (shares.iter().map(|share| share.1).sum::<f64>(), 0.0, vec![]);
    for (degree, share) in shares {
        so_far += share;
        degrees.resize((so_far / total * nodes as f64).round() as usize, degree);
    }
    Ok(degrees)
}

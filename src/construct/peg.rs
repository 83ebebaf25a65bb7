//! Progressive edge growth (Hu, Eleftheriou and Arnold), for codes and for masks.

use std::cmp::Reverse;

use super::random::Chooser;
use crate::Result;
use crate::code::Matrix;
use crate::error::require;

/// Each edge takes a search of the whole graph, so the time grows as the square of this.
const MOST_EDGES: usize = 1 << 18;

/// A matrix with exactly these column degrees, and with these row degrees as nearly as it can.
///
/// Light columns go first. Each edge goes to the farthest row that has room, and among those to
/// one with the most room.
pub(crate) fn grow(column_degrees: &[usize], row_degrees: &[usize], seed: u64) -> Result<Matrix> {
    let (rows, edges) = (row_degrees.len(), column_degrees.iter().sum::<usize>());
    require!(
        edges <= MOST_EDGES,
        "{edges} edges are too many for progressive edge growth",
        "use at most {MOST_EDGES}, or lift a protograph"
    );
    require!(
        column_degrees.iter().all(|&degree| degree <= rows),
        "a column's degree is above the number of rows",
        "use degrees of at most {rows}"
    );
    let (mut by_row, mut by_column) = (vec![vec![]; rows], vec![vec![]; column_degrees.len()]);
    let mut order = Vec::from_iter(0..column_degrees.len());
    order.sort_by_key(|&column| (column_degrees[column], Reverse(column)));
    let mut chooser = Chooser::new(seed);
    for column in order {
        for _ in 0..column_degrees[column] {
            let distances = distances_from(column, &by_column, &by_row);
            let row = chooser.best(rows, |row| {
                let room = row_degrees[row] as i64 - by_row[row].len() as i64;
                // A cycle of length 4 is worse than a row above its degree.
                (distances[row].min(2), room > 0, distances[row], room)
            });
            by_row[row].push(column);
            by_column[column].push(row);
        }
    }
    Matrix::from_rows(column_degrees.len(), by_row)
}

/// For each row, how many other rows lie on the shortest path from a column.
fn distances_from(column: usize, by_column: &[Vec<usize>], by_row: &[Vec<usize>]) -> Vec<u32> {
    let (mut distances, mut reached, mut next) =
        (vec![u32::MAX; by_row.len()], by_column[column].clone(), 0);
    reached.iter().for_each(|&row| distances[row] = 0);
    while let Some(&row) = reached.get(next).filter(|_| reached.len() < by_row.len()) {
        for &neighbour in by_row[row].iter().flat_map(|&column| &by_column[column]) {
            if distances[neighbour] == u32::MAX {
                distances[neighbour] = distances[row] + 1;
                reached.push(neighbour);
            }
        }
        next += 1;
    }
    distances
}

//! The way of each symbol from check to check.

use crate::decode::non_binary::Layout;
use crate::decode::{EarlyStop, Rule, Schedule, Settings};

/// An edge of the plan, with the factors that take its label times its symbol elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub column: u32,
    /// The symbol's next edge. The first follows the last.
    pub next: u32,
    pub label: u8,
    /// To the next edge's label times the symbol.
    pub onward: u8,
    /// To the symbol itself.
    pub home: u8,
    pub is_first: bool,
    pub is_last: bool,
}

pub(in crate::decode::non_binary) fn serves(layout: &Layout, settings: &Settings) -> bool {
    let plan = &layout.plan;
    plan.circulant == 1
        && matches!(plan.steps[..], [whole] if whole.iterations > 0)
        && (settings.rule, settings.schedule) == (Rule::SumProduct, Schedule::Layered)
        && settings.early_stop == EarlyStop::Syndrome
        && settings.reset_period.is_none()
        && edges_by_column(layout).iter().all(|edges| edges.len() > 1)
}

pub(super) fn legs(layout: &Layout) -> Vec<Leg> {
    let (alphabet, labels) = (layout.labels.alphabet(), &layout.factors.labels);
    let by_column = edges_by_column(layout);
    let leg = |(index, &label): (usize, &u8)| {
        let column = layout.plan.edges[index].column;
        let edges = &by_column[column as usize];
        let turn = edges.partition_point(|&edge| edge < index);
        let next = edges[(turn + 1) % edges.len()];
        Leg {
            column,
            next: next as u32,
            label,
            onward: alphabet.divide(labels[next], label),
            home: alphabet.divide(1, label),
            is_first: turn == 0,
            is_last: next < index,
        }
    };
    labels.iter().enumerate().map(leg).collect()
}

fn edges_by_column(layout: &Layout) -> Vec<Vec<usize>> {
    let mut edges = vec![vec![]; layout.plan.block_columns];
    for (index, edge) in layout.plan.edges.iter().enumerate() {
        edges[edge.column as usize].push(index);
    }
    edges
}

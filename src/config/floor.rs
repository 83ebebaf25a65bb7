//! The `[floor]` table.

use super::node::Node;
use super::table::Table;
use crate::floor::Options;
use crate::{Result, limits};

pub(super) const KEYS: &[&str] = &["effective_errors", "frames", "effort"];

pub(super) fn read(node: &Node) -> Result<Options> {
    let (table, usual) = (Table::new(node, KEYS)?, Options::default());
    let count = |node: &Node| node.whole::<u64>(1..=1 << 50);
    let effort = |node: &Node| match node.number()? {
        effort if limits::EFFORT.contains(&effort) => Ok(effort),
        _ => Err(node.expected("a factor from 0.001 to a million, such as 10")),
    };
    let errors = table.optional("effective_errors", count)?;
    Ok(Options {
        effective_errors: errors.map_or(usual.effective_errors, |errors| errors as f64),
        frames: table.optional("frames", count)?,
        effort: table.optional("effort", effort)?.unwrap_or(usual.effort),
    })
}

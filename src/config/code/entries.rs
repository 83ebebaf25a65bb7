//! Matrices typed into a config: shifts, polynomials in D, and numbers of edges.

use crate::code::Cpm;
use crate::config::node::{Node, Value};
use crate::construct::coupling::Component;
use crate::{Result, limits};

/// More parallel edges than any protograph has.
const MOST_PARALLEL: i128 = 1 << 10;

/// -1 is no edge, and a list is a sum.
pub(super) fn shifts(node: &Node) -> Result<Component> {
    component(node, |entry| {
        let shifts =
            entry.one_or_more()?.iter().map(|shift| shift.whole::<i64>(-1..=u32::MAX.into()));
        let shifts: Vec<_> = shifts.collect::<Result<_>>()?;
        Ok(shifts.into_iter().filter_map(|shift| u32::try_from(shift).ok()).collect())
    })
}

/// Entries such as `"1 + D + D^3"`, `0` and `1`, with their exponents as shifts.
pub(super) fn polynomials(node: &Node) -> Result<Component> {
    component(node, |entry| {
        let text = match &entry.value {
            Value::Text(text) => text.replace(char::is_whitespace, "").to_uppercase(),
            _ => entry.to_string(),
        };
        let exponent = |term: &str| match term {
            "1" => Some(0),
            "D" => Some(1),
            _ => term
                .strip_prefix("D^")
                .or(term.strip_prefix("D**"))?
                .trim_matches(['{', '}'])
                .parse()
                .ok(),
        };
        let exponents =
            if text == "0" { Some(vec![]) } else { text.split('+').map(exponent).collect() };
        exponents.ok_or_else(|| entry.expected("a polynomial such as \"1 + D + D^3\", or 0"))
    })
}

/// Each entry is the number of parallel edges.
pub(super) fn protograph(node: &Node) -> Result<Component> {
    component(node, |entry| Ok(vec![0; entry.whole(0..=MOST_PARALLEL)?]))
}

/// Zeros and ones.
pub(super) fn pattern(node: &Node) -> Result<Component> {
    component(node, |entry| Ok(vec![0; entry.whole(0..=1)?]))
}

/// A list of matrices of one size.
pub(super) fn several(node: &Node, read: fn(&Node) -> Result<Component>) -> Result<Vec<Component>> {
    let parts: Vec<_> = node.list()?.iter().map(read).collect::<Result<_>>()?;
    let size = |part: &Component| (part.rows, part.columns);
    match parts.iter().position(|part| size(part) != size(&parts[0])) {
        Some(odd) => Err(node.list()?[odd]
            .error(format!("this matrix of `{}` is not of the first one's size", node.key))
            .remedy(format!("make them all {} x {}", parts[0].rows, parts[0].columns))),
        None => Ok(parts),
    }
}

fn component(node: &Node, shifts: impl Fn(&Node) -> Result<Vec<u32>>) -> Result<Component> {
    let (rows, mut edges) = (node.rows()?, vec![]);
    for (row, entries) in rows.iter().enumerate() {
        for (column, entry) in (0..).zip(*entries) {
            edges.extend(shifts(entry)?.into_iter().map(|shift| (row, Cpm { column, shift })));
            limits::check_matrix(0, 0, edges.len() * 64).map_err(|error| entry.blame(error))?;
        }
    }
    Ok(Component { rows: rows.len(), columns: rows[0].len(), edges })
}

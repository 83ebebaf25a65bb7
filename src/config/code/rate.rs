//! `puncture` and `shorten`. Both name columns of the mother code.

use super::{Construction, Recipe};
use crate::Result;
use crate::config::node::{Node, Value};

impl Recipe<'_> {
    pub fn with_rate(&self, mut built: Construction) -> Result<Construction> {
        if let Some(node) = self.table.get("puncture") {
            let is_punctured = self.selection(node, &built)?;
            built.code = built
                .code
                .with_puncturing(|column| is_punctured[column])
                .map_err(|error| node.blame(error))?;
        }
        if let Some(node) = self.table.get("shorten") {
            let is_shortened = self.selection(node, &built)?;
            let code = built
                .code
                .shortened(|column| is_shortened[column])
                .map_err(|error| node.blame(error))?;
            built.coupling = built.coupling.filter(|coupling| {
                code.chain().is_some()
                    || coupling.tail_biting && code.matrix().columns() % coupling.positions == 0
            });
            (built.code, built.theorems) = (code.with_recovered_circulant(), None);
        }
        Ok(built)
    }

    /// For each column, whether a pattern such as `"0XX0"` or a list of columns picks it.
    fn selection(&self, node: &Node, built: &Construction) -> Result<Vec<bool>> {
        let (columns, scale) = (built.code.matrix().columns(), self.scale());
        let mut is_picked = vec![false; columns];
        match &node.value {
            Value::Text(text) => {
                let unit = self.table.optional("pattern_unit", Node::size)?;
                let unit = unit.map_or(built.unit, |unit| unit * scale);
                let marks = text.chars().filter(|&c| !c.is_whitespace() && !",()".contains(c));
                let marks =
                    marks.map(|mark| matches!(mark, '0' | 'X' | 'x').then_some(mark != '0'));
                let most = columns.div_ceil(unit);
                let pattern = marks
                    .collect::<Option<Vec<_>>>()
                    .filter(|marks| (1..=most).contains(&marks.len()));
                let pattern = pattern.ok_or_else(|| {
                    node.expected(&format!(
                        "1 to {most} marks: X to take a block column out, 0 to keep it"
                    ))
                })?;
                is_picked
                    .chunks_mut(unit)
                    .zip(pattern.iter().cycle())
                    .for_each(|(block, &mark)| block.fill(mark));
            }
            Value::List(items) if items.is_empty() => {}
            Value::List(_) | Value::Table(_) => {
                for column in node.indices()? {
                    let past_end = || {
                        node.error(format!("there is no column {column}"))
                            .remedy(format!("H has {}, counted from 0", columns / scale))
                    };
                    is_picked.chunks_mut(scale).nth(column).ok_or_else(past_end)?.fill(true);
                }
            }
            _ => return Err(node.expected("a pattern such as \"0XX0\", or a list of columns")),
        }
        Ok(is_picked)
    }
}

//! The keys that change the rate: `puncture` and `shorten`, which name columns of the mother code,
//! then `doping` and `terminated`.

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

    pub fn with_doping(&self, mut built: Construction) -> Result<Construction> {
        let Some(node) = self.table.get("doping") else { return Ok(built) };
        let chain = built.code.chain().ok_or_else(|| {
            node.error("`doping` names positions of a chain with two ends")
                .remedy("use `shorten` for a block code or a tail-biting one")
        })?;
        let is_empty = matches!(&node.value, Value::List(items) if items.is_empty());
        let mut is_doped = vec![false; chain.positions];
        for position in if is_empty { vec![] } else { node.indices()? } {
            *is_doped.get_mut(position).ok_or_else(|| {
                node.error(format!("there is no position {position}"))
                    .remedy(format!("the chain has {}, counted from 0", chain.positions))
            })? = true;
        }
        let is_marked = match self.table.get("doping_pattern") {
            Some(pattern) if self.table.has("shorten") => {
                return Err(pattern
                    .error("`doping_pattern` cannot go with `shorten`, which moves the columns")
                    .remedy("dope whole positions"));
            }
            Some(pattern) => pattern.text().and_then(|_| self.selection(pattern, &built))?,
            None => vec![true; chain.columns],
        };
        let doped = built.code.with_doping(|column| {
            is_doped[column / chain.columns] && is_marked[column % chain.columns]
        });
        (built.code, built.theorems) = (doped.map_err(|error| node.blame(error))?, None);
        Ok(built)
    }

    pub fn with_end(&self, mut built: Construction) -> Result<Construction> {
        let Some(node) = self.table.get("terminated") else { return Ok(built) };
        if !node.boolean()? {
            let endless = built.code.without_termination();
            (built.code, built.theorems) = (endless.map_err(|error| node.blame(error))?, None);
        } else if built.code.chain().is_none() {
            return Err(node
                .error("only a chain with two ends is `terminated`")
                .remedy("remove it"));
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

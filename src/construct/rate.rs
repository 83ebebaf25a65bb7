//! What changes the rate: puncturing and shortening, which name columns of the mother code, then
//! doping, and the end of a chain.

use serde_json::{Value as Json, json};

use super::construction::Construction;
use super::form::Context;
use crate::error::{OfKey, require};
use crate::keys::{Conditional, Indices, KeyValue, Lists, Node, Value, spec};
use crate::{Error, Result};

spec! {
    pub(super) struct RateSpec {
        /// Columns that are not sent: a pattern such as "0XX0", or a list.
        pub puncture: Option<Selection>,
        /// Columns that are fixed at zero: a pattern, or a list.
        shorten: Option<Selection>,
        /// The columns that one mark of a pattern stands for.
        pattern_unit: Conditional<usize>,
        /// The positions whose symbols are known to the decoder.
        doping: Option<Positions>,
        /// Which block columns of those positions, such as "X0". By default all.
        doping_pattern: Conditional<Pattern>,
        /// Whether the chain ends in termination rows. If not, it stands for the endless chain.
        terminated: Option<bool>,
    }
}

pub(super) enum Selection {
    Pattern(Pattern),
    Columns(Positions),
}

/// For each block column in turn, whether it is picked.
#[derive(Clone)]
pub(super) struct Pattern(Vec<bool>);

/// Indices, or none.
pub(super) struct Positions(Vec<usize>);

impl RateSpec {
    pub fn apply(&self, mut built: Construction, context: &mut Context) -> Result<Construction> {
        if let Some(selection) = &self.puncture {
            let is_punctured = self.picked(selection, &built, context).of_key("puncture")?;
            let own = built.code.punctured().iter().zip(&is_punctured);
            let now_sent = own.filter(|&(&was, &is)| was && !is).count();
            if now_sent > 0 && is_punctured.contains(&true) {
                context.warn(format!(
                    "`puncture` replaces the code's own puncturing, so {now_sent} columns that it leaves out are now sent\n  help: to keep them out, name them in `puncture` too"
                ));
            }
            built.code =
                built.code.with_puncturing(|column| is_punctured[column]).of_key("puncture")?;
        }
        if let Some(selection) = &self.shorten {
            built = self.shortened(selection, built, context).of_key("shorten")?;
        }
        if let Some(positions) = &self.doping {
            built = self.doped(positions, built, context).of_key("doping")?;
        }
        match self.terminated {
            Some(false) => {
                let code = built.code.without_termination().of_key("terminated")?;
                Ok(Construction { code, theorems: None, ..built })
            }
            Some(true) if built.code.chain().is_none() => {
                let error = Error::input("only a chain with two ends is `terminated`");
                Err(error.remedy("remove it").of_key("terminated"))
            }
            Some(true) | None => Ok(built),
        }
    }

    fn shortened(
        &self,
        selection: &Selection,
        built: Construction,
        context: &Context,
    ) -> Result<Construction> {
        let is_shortened = self.picked(selection, &built, context)?;
        let code = built.code.shortened(|column| is_shortened[column])?;
        let coupling = built.coupling.filter(|coupling| {
            code.chain().is_some()
                || coupling.tail_biting && code.matrix().columns() % coupling.positions == 0
        });
        Ok(Construction {
            code: code.with_recovered_circulant(),
            coupling,
            theorems: None,
            ..built
        })
    }

    fn doped(
        &self,
        positions: &Positions,
        built: Construction,
        context: &Context,
    ) -> Result<Construction> {
        let chain = built.code.chain().ok_or_else(|| {
            Error::input("`doping` names positions of a chain with two ends")
                .remedy("use `shorten` for a block code or a tail-biting one")
        })?;
        let (count, mut is_doped) = (chain.positions, vec![false; chain.positions]);
        for &position in &positions.0 {
            require!(
                position < count,
                "there is no position {position}",
                "the chain has {count}, counted from 0"
            );
            is_doped[position] = true;
        }
        let is_marked = match self.doping_pattern.get()? {
            Some(pattern) => {
                require!(
                    self.shorten.is_none(),
                    "`doping_pattern` cannot go with `shorten`, which moves the columns",
                    "dope whole positions"
                );
                self.picked(&Selection::Pattern(pattern), &built, context)
                    .of_key("doping_pattern")?
            }
            None => vec![true; chain.columns],
        };
        let is_known =
            |column| is_doped[column / chain.columns] && is_marked[column % chain.columns];
        Ok(Construction { code: built.code.with_doping(is_known)?, theorems: None, ..built })
    }

    /// For each column, whether it is picked.
    fn picked(
        &self,
        selection: &Selection,
        built: &Construction,
        context: &Context,
    ) -> Result<Vec<bool>> {
        let (columns, scale) = (built.code.matrix().columns(), context.scale());
        let mut is_picked = vec![false; columns];
        match selection {
            Selection::Pattern(Pattern(marks)) => {
                let unit = self.pattern_unit.get()?.map_or(built.unit, |unit| unit * scale);
                let (count, most) = (marks.len(), columns.div_ceil(unit));
                require!(
                    count <= most,
                    "this pattern has {count} marks",
                    "use 1 to {most} marks, one for each block column"
                );
                let blocks = is_picked.chunks_mut(unit).zip(marks.iter().cycle());
                blocks.for_each(|(block, &mark)| block.fill(mark));
            }
            Selection::Columns(Positions(picked)) => {
                let count = columns / scale;
                for &column in picked {
                    require!(
                        column < count,
                        "there is no column {column}",
                        "H has {count}, counted from 0"
                    );
                    is_picked[column * scale..][..scale].fill(true);
                }
            }
        }
        Ok(is_picked)
    }
}

impl KeyValue for Selection {
    const LISTS: Lists = Lists::UnlessOfTexts;

    fn read(node: &Node) -> Result<Self> {
        match node.value {
            Value::Text(_) => Pattern::read(node).map(Self::Pattern),
            Value::List(_) | Value::Table(_) => Positions::read(node).map(Self::Columns),
            _ => Err(node.expected("a pattern such as \"0XX0\", or a list of columns")),
        }
    }

    fn schema() -> Json {
        json!({ "anyOf": [Pattern::schema(), Indices::schema(), { "type": "array", "items": Pattern::schema() }] })
    }
}

impl KeyValue for Pattern {
    fn read(node: &Node) -> Result<Self> {
        let marks = node.text()?.chars().filter(|&c| !c.is_whitespace() && !",()".contains(c));
        let marks = marks.map(|mark| matches!(mark, '0' | 'X' | 'x').then_some(mark != '0'));
        let pattern = marks.collect::<Option<Vec<_>>>().filter(|marks| !marks.is_empty());
        pattern
            .map(Self)
            .ok_or_else(|| node.expected("marks: X to take a block column out, 0 to keep it"))
    }

    fn schema() -> Json {
        String::schema()
    }
}

impl KeyValue for Positions {
    const LISTS: Lists = Lists::UnlessOfTexts;

    fn read(node: &Node) -> Result<Self> {
        let is_empty = matches!(&node.value, Value::List(items) if items.is_empty());
        Ok(Self(if is_empty { vec![] } else { Indices::read(node)?.0 }))
    }

    fn schema() -> Json {
        Indices::schema()
    }
}

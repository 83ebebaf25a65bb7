//! The `[channel]` table.

use std::collections::HashSet;

use super::node::Node;
use super::table::Table;
use crate::analyse::threshold::Noise;
use crate::channel::Channel;
use crate::simulate::Source;
use crate::{Result, limits};

pub(super) const KEYS: &[&str] = &["model", "ebn0_db", "esn0_db", "probability", "source"];

type Model = fn(f64) -> Channel;

pub(super) fn read(
    node: &Node,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Channel>, Option<Source>)> {
    let table = Table::new(node, KEYS)?;
    let discrete = discrete_model(&table)?;
    let source = table.optional("source", |node| {
        node.choice(&[("random", Source::Random), ("zero", Source::Zero)])
    })?;
    let keys: &[_] = if discrete.is_some() { &["probability"] } else { &["ebn0_db", "esn0_db"] };
    table.at_most_one(keys)?;
    table.finish(if discrete.is_some() {
        "this `model`, which takes a `probability`"
    } else {
        "`model = \"awgn\"`"
    })?;
    let values = table.exactly_one(keys)?;
    let model = discrete.unwrap_or(if *values.key == *"ebn0_db" {
        Channel::AwgnEbN0
    } else {
        Channel::AwgnEsN0
    });

    let (mut points, mut seen) = (vec![], HashSet::new());
    for value in values.numbers(limits::GRID)? {
        let point = model(value).check().map_err(|error| values.blame(error))?;
        if !seen.insert(point.value().to_bits()) {
            return Err(values
                .error(format!("the point {value} stands twice"))
                .remedy("remove one: both would get the same frames"));
        }
        if point.probability().is_some_and(|probability| probability > 0.0 && probability < 1e-7) {
            warnings.push(format!("{}: {value} is rounded to a multiple of 2^-32", values.place));
        }
        points.push(point);
    }
    Ok((points, source))
}

/// The model that has a threshold, whatever the points.
pub(super) fn noise(node: &Node) -> Result<Noise> {
    let table = Table::new(node, KEYS)?;
    match discrete_model(&table)?.map(|model| model(0.0)) {
        None => Ok(Noise::Gaussian),
        Some(Channel::Bec(_)) => Ok(Noise::Erasures),
        Some(_) => Err(table.required("model")?.expected("\"awgn\" or \"bec\" for a threshold")),
    }
}

fn discrete_model(table: &Table) -> Result<Option<Model>> {
    let models: [(_, Option<Model>); 3] =
        [("awgn", None), ("bsc", Some(Channel::Bsc)), ("bec", Some(Channel::Bec))];
    Ok(table.optional("model", |node| node.choice(&models))?.flatten())
}

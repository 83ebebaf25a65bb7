//! Reads one combination of the `[channel]` table.

use super::sections;
use crate::Result;
use crate::analyse::threshold::Noise;
use crate::channel::{Channel, ChannelSpec, Model};
use crate::keys::{Named, Node, Spec};
use crate::source::Source;

pub(super) struct Points {
    pub points: Vec<Channel>,
    /// The channel at any value.
    pub channel: fn(f64) -> Channel,
    pub source: Option<Source>,
}

pub(super) fn read(node: &Node, warnings: &mut Vec<String>) -> Result<Points> {
    let table = sections::table(node)?;
    let spec = ChannelSpec::read(&table)?;
    let axis = spec.axis().map_err(|error| table.locate(error))?;
    table.finish(&format!(
        "`model = \"{}\"`, whose points are `{}`",
        spec.model().word(),
        axis.key
    ))?;
    let points = axis.points().map_err(|error| table.locate(error))?;
    for tiny in
        points.iter().filter_map(|point| point.probability()).filter(|&p| p > 0.0 && p < 1e-7)
    {
        warnings.push(format!(
            "{}: {tiny} is rounded to a multiple of 2^-32",
            table.required(axis.key)?.place
        ));
    }
    Ok(Points { points, channel: axis.channel, source: spec.source })
}

/// The model that has a threshold, whatever the points.
pub(super) fn noise(node: &Node) -> Result<Noise> {
    let table = sections::table(node)?;
    match ChannelSpec::read(&table)?.model() {
        Model::Awgn => Ok(Noise::Gaussian),
        Model::Bec => Ok(Noise::Erasures),
        Model::Bsc => Err(table.required("model")?.expected("\"awgn\" or \"bec\" for a threshold")),
    }
}

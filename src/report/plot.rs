//! The plot that goes with the results of a sweep.

use super::FloorMark;
use crate::picture::{Axis, Dot, Figure, Picture, Rate, Series};
use crate::simulate::{Curve, PointResult, Sweep};

/// A panel for each rate, over a legend. A point without errors is an arrow from its upper bound,
/// and a dashed line continues a curve through any estimates of its `floor`.
pub fn svg(title: &str, sweep: &Sweep, results: &[PointResult], floor: &[FloorMark]) -> String {
    let simulated = |own: &PointResult| Dot {
        x: own.channel.value(),
        rates: [
            Some(own.tally.bler()),
            Some(sweep.ber(own)),
            Some(sweep.ser(own)),
            sweep.position_error_rate(own),
        ],
        is_trusted: true,
    };
    let estimated = |&FloorMark { channel, rates: [bler, ber], is_trusted, .. }: &FloorMark| Dot {
        x: channel.value(),
        rates: [Some(bler), Some(ber), None, None],
        is_trusted,
    };
    let empty =
        |curve: &Curve| Series { label: curve.label.clone(), simulated: vec![], estimated: vec![] };
    let mut series = Vec::from_iter(sweep.curves.iter().map(empty));
    results.iter().for_each(|own| series[own.curve].simulated.push(simulated(own)));
    floor.iter().for_each(|own| series[own.curve].estimated.push(estimated(own)));
    // The BLER of an endless chain only tells how long a piece of it was simulated.
    let is_endless = sweep.experiment.code().chain().is_some_and(|chain| !chain.terminated);
    let mut rates = vec![if is_endless { Rate::Position } else { Rate::Bler }, Rate::Ber];
    rates.extend(sweep.experiment.code().labels().map(|_| Rate::Ser));
    let axis = sweep.points.first().map_or(Axis::Ebn0, |&point| Axis::of(point));
    Figure { title: title.into(), axis, rates, series, guides: vec![] }.svg()
}

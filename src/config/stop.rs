//! The `[stop]` table.

use std::time::Duration;

use super::node::{Node, Value};
use super::table::Table;
use crate::Result;
use crate::simulate::Stop;

pub(super) const KEYS: &[&str] = &["frame_errors", "frames", "time", "bler"];

pub(super) fn read(node: &Node) -> Result<Stop> {
    let table = Table::new(node, KEYS)?;
    let count = |node: &Node| node.whole(1..=i64::MAX.into());
    let rate = |node: &Node| match node.number()? {
        rate if rate > 0.0 && rate <= 1.0 => Ok(rate),
        _ => Err(node.expected("a rate above 0 and at most 1, such as 1e-8")),
    };
    let stop = Stop {
        frame_errors: table.optional("frame_errors", count)?,
        frames: table.optional("frames", count)?,
        time: table.optional("time", duration)?,
        bler: table.optional("bler", rate)?,
    };
    stop.check().map(|()| stop).map_err(|error| node.blame(error))
}

fn duration(node: &Node) -> Result<Duration> {
    let duration = match &node.value {
        // In this crate's syntax a capital M is a month, which nobody means here.
        Value::Text(text) => humantime::parse_duration(&text.trim().to_lowercase()).ok(),
        _ => node.number().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
    };
    let duration = duration.filter(|duration| !duration.is_zero());
    duration.ok_or_else(|| {
        node.expected("a time such as \"30s\", \"1h 30m\" or \"2d\", or a number of seconds")
    })
}

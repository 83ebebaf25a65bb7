//! The `[stop]` table.

use std::time::{Duration, SystemTime};

use jiff::civil::{DateTime, Time};
use jiff::{Timestamp, ZonedDateTime};

use super::node::{Node, Value};
use super::table::Table;
use crate::Result;
use crate::simulate::Stop;

pub(super) const KEYS: &[&str] = &["frame_errors", "frames", "time", "bler", "budget", "until"];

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
        budget: table.optional("budget", duration)?,
        until: table.optional("until", |node| deadline(node, &ZonedDateTime::now()))?,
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

/// A time of day means the next time that the local clock shows it.
fn deadline(node: &Node, now: &ZonedDateTime) -> Result<SystemTime> {
    let text = node.text().unwrap_or_default().trim();
    let local = |time: DateTime| now.time_zone().to_timestamp(time).ok();
    let next = |time: Time| {
        let day = if time > now.time() { now.date() } else { now.date().tomorrow().ok()? };
        local(day.to_datetime(time))
    };
    let of_day = ["%H:%M", "%H:%M:%S", "%I%p", "%I:%M%p"]
        .iter()
        .find_map(|format| Time::strptime(format, text.replace(' ', "")).ok());
    let moment = of_day.and_then(next).or_else(|| text.parse::<Timestamp>().ok());
    let moment = moment.or_else(|| local(text.parse().ok()?));
    moment
        .and_then(|moment| moment.try_into().ok())
        .ok_or_else(|| node.expected("a local time such as \"07:00\" or \"2030-01-31 07:00\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_of_day_is_the_next_one() {
        let now = "2030-01-31T22:30+02:00[+02:00]".parse::<ZonedDateTime>().unwrap();
        let minutes = |value: &str| {
            let root = Node::parse("", &format!("until = {value}")).unwrap();
            let end =
                deadline(Table::new(&root, KEYS).unwrap().get("until").unwrap(), &now).ok()?;
            Some(end.duration_since(now.timestamp().try_into().unwrap()).unwrap().as_secs() / 60)
        };
        for seven in [
            "'07:00'",
            "'7:00'",
            "07:00:00",
            "'7 am'",
            "'2030-02-01 07:00'",
            "2030-02-01T05:00:00Z",
        ] {
            assert_eq!(minutes(seven), Some(510), "{seven}");
        }
        assert_eq!(
            ["'23:00'", "'22:30'", "'25:00'", "7"].map(minutes),
            [Some(30), Some(1440), None, None]
        );
    }
}

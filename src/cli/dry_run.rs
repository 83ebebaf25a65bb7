//! What `run` would do with a config.

use std::path::Path;

use super::columns::aligned;
use super::progress::clock;
use crate::Result;
use crate::simulate::{Crew, Curve, Shard, Stop, Sweep};
use crate::store::Store;

/// The name, the code and the hardware.
pub(super) fn heading(title: &str, sweep: &Sweep, crew: &Crew) -> String {
    let experiment = &sweep.experiment;
    let (n, k) = (experiment.code().transmitted(), experiment.dimension());
    let field =
        experiment.code().alphabet().map_or(String::new(), |field| format!(" over {field}"));
    let shard = if sweep.shard == Shard::WHOLE {
        String::new()
    } else {
        format!("; shard {}", sweep.shard)
    };
    format!("{title}: ({n}, {k}) code of rate {:.4}{field}; {crew}{shard}", experiment.rate())
}

/// Writes no file.
pub(super) fn plan(config: &Path, out: &Path, sweep: &Sweep, crew: &Crew) -> Result<String> {
    let name = config.file_stem().unwrap_or_default();
    let saved = Store::results(out, name, sweep)?;
    let cells = |(index, Curve { label, settings }): (usize, &Curve)| {
        let own =
            saved.iter().filter(|own| own.curve == index && sweep.points.contains(&own.channel));
        let mut cells = vec![
            label.clone(),
            own.map(|own| u128::from(own.tally.frames)).sum::<u128>().to_string(),
        ];
        for backend in &crew.backends {
            cells.push(match (backend.memory(&sweep.experiment, settings)?, backend.device()) {
                (None, _) => "one frame a thread".into(),
                (Some(bytes), Some(_)) => format!("at most {}", size(bytes)),
                (Some(bytes), None) => {
                    format!("{} ({} a thread)", size(bytes * crew.threads.get()), size(bytes))
                }
            });
        }
        Ok(cells)
    };
    let rows: Vec<_> = sweep.curves.iter().enumerate().map(cells).collect::<Result<_>>()?;
    let memories =
        Vec::from_iter(crew.backends.iter().map(|own| format!("decoder memory, {}", own.name())));
    let header = Vec::from_iter(
        ["curve", "saved frames"].into_iter().chain(memories.iter().map(String::as_str)),
    );
    let points = sweep.points[1..].iter().map(|point| format!(", {}", point.value()));
    Ok(format!(
        "{}\npoints   {}{}\nlimits   {}\nresults  {}\n{}",
        heading(&name.to_string_lossy(), sweep, crew),
        sweep.points[0],
        String::from_iter(points),
        limits(&sweep.stop),
        Store::csv_of(out, name, sweep.shard).display(),
        aligned(&header, rows.into_iter(), |column| column == 0)
    ))
}

fn limits(stop: &Stop) -> String {
    let limits = [
        stop.frame_errors.map(|count| format!("{count} frame errors")),
        stop.frames.map(|count| format!("{count} frames")),
        stop.time.map(|time| format!("{} a point", clock(time))),
        stop.bler.map(|rate| format!("a BLER below {rate:e}")),
        stop.time_for_sweep().map(|time| format!("{} in all", clock(time))),
    ];
    Vec::from_iter(limits.into_iter().flatten()).join(", or ")
}

fn size(bytes: usize) -> String {
    indicatif::HumanBytes(bytes as u64).to_string()
}

//! The report: one page of HTML without scripts or links to other files.

use rayon::prelude::*;

use super::name_of;
use super::origin::Origin;
use super::probe::Probe;
use super::track::{MEAN_ITERATIONS, Reading, Track};
use crate::counts::Estimate;
use crate::facts::Facts;
use crate::picture::{Axis, Bars, Figure, Picture, Structure, printable};
use crate::store::Store;
use crate::{Result, config};

pub(super) fn write(
    figure: &Figure,
    tracks: &[Track],
    origins: &[Option<Origin>],
) -> Result<String> {
    let title = element("h1", if figure.title.is_empty() { "Error rates" } else { &figure.title });
    let mut body =
        format!("{title}\n{}\n<p>Bars and ranges are 95% intervals.</p>\n", figure.svg());
    let (points, mut codes) =
        (tracks.iter().map(|own| own.simulated.len()).sum(), Vec::<(&Origin, Vec<&str>)>::new());
    for (track, origin) in tracks.iter().zip(origins) {
        body += &element("h2", &track.label);
        body += &counts(track, figure.axis);
        if let Some(origin) = origin {
            body += &probes(track, origin, figure.axis, points)?;
            let is_same = |own: &(&Origin, _)| {
                own.0.sweep.experiment.code() == origin.sweep.experiment.code()
            };
            match codes.iter().position(is_same) {
                Some(index) => codes[index].1.push(&track.label),
                None => codes.push((origin, vec![&track.label])),
            }
        }
        body.extend(config(track).map(|own| format!("<h3>Config</h3>\n<pre>{own}</pre>\n")));
    }
    for (origin, labels) in codes {
        let (built, heading) =
            (origin.construction()?, element("h2", &format!("The code of {}", labels.join(", "))));
        let row = |(name, value): &(&str, String)| {
            format!("<tr>{}{}</tr>\n", element("th", name), element("td", value))
        };
        let facts = String::from_iter(Facts::of(&built)?.lines().iter().map(row));
        body += &format!(
            "{heading}\n{}\n<table class=\"facts\">\n{facts}</table>\n",
            Structure(&built.code).svg()
        );
    }
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         {}\n<style>\n{}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        element("title", if figure.title.is_empty() { "scldpc report" } else { &figure.title }),
        include_str!("page.css")
    ))
}

fn counts(track: &Track, axis: Axis) -> String {
    let rate = |own: Option<Estimate>| match own {
        Some(Estimate { rate: 0.0, high, .. }) => format!("< {high:.2e}"),
        Some(Estimate { rate, low, high }) if low < high => {
            format!("{rate:.2e} ({low:.1e} to {high:.1e})")
        }
        own => own.map_or(String::new(), |own| format!("{:.2e}", own.rate)),
    };
    let start = |own: &Reading| vec![place(own, axis), rate(own.rates[0]), rate(own.rates[1])];
    let simulated = track.simulated.iter().map(|own| {
        let mut counts = own.counts.clone();
        counts[MEAN_ITERATIONS] = counts[MEAN_ITERATIONS]
            .parse()
            .map_or(counts[MEAN_ITERATIONS].clone(), |mean: f64| format!("{mean:.2}"));
        [start(own), counts.into()].concat()
    });
    let estimated =
        track.estimated.iter().map(|own| [start(own), vec![own.warnings.clone()]].concat());
    let header = [
        axis.name(),
        "BLER",
        "BER",
        "Frames",
        "Frame errors",
        "Bit errors",
        "Undetected",
        "Iterations",
        "Ended by",
        "Back end",
    ];
    table(&header, simulated)
        + &table(&[axis.name(), "Estimated BLER", "Estimated BER", "Warnings"], estimated)
}

/// Empty without rows.
fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let row = |cells: Vec<String>| {
        format!("<tr>{}</tr>\n", String::from_iter(cells.iter().map(|own| element("td", own))))
    };
    let (header, rows) = (
        String::from_iter(header.iter().map(|own| element("th", own))),
        String::from_iter(rows.map(row)),
    );
    if rows.is_empty() { rows } else { format!("\n<table>\n<tr>{header}</tr>\n{rows}</table>\n") }
}

fn probes(track: &Track, origin: &Origin, axis: Axis, shares: usize) -> Result<String> {
    // A state that is missing or damaged only leaves the rare failures out.
    let records = Store::records(&track.path.with_file_name("."), name_of(&track.path).as_ref())
        .unwrap_or_default();
    let probes =
        track.simulated.par_iter().map(|own| Probe::of(&origin.sweep, &records, own, shares));
    let (mut iterations, mut positions) = (String::new(), String::new());
    for (reading, probe) in track.simulated.iter().zip(probes.collect::<Result<Vec<_>>>()?) {
        let figure = |(bars, frames): (Bars, usize), kind: &str| {
            let caption =
                format!("{} {}: the first {frames} {kind}", axis.name(), place(reading, axis));
            format!("<figure>{}{}</figure>\n", bars.svg(), element("figcaption", &caption))
        };
        if let Some(probe) = probe {
            iterations += &figure(probe.iterations, "frames");
            positions.extend(probe.positions.map(|own| figure(own, "failed frames")));
        }
    }
    let sections = [("Iteration histogram", iterations), ("Errors by chain position", positions)];
    let section =
        |(name, figures)| format!("<details open><summary>{name}</summary>\n{figures}</details>\n");
    Ok(sections.into_iter().filter(|own| !own.1.is_empty()).map(section).collect())
}

/// The config of the first row with the points of all, escaped, with a line for each table.
fn config(track: &Track) -> Option<String> {
    let readings = if track.simulated.is_empty() { &track.estimated } else { &track.simulated };
    let config = config::joined(readings.iter().map(|reading| reading.config.as_str()))?;
    Some(config.lines().map(|line| escaped(line) + "\n").collect())
}

fn place(reading: &Reading, axis: Axis) -> String {
    let place = reading.place(axis).unwrap_or_default();
    let digits = if matches!(axis, Axis::Ebn0 | Axis::Esn0) { 1e4 } else { 1e12 };
    ((place * digits).round() / digits).to_string()
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escaped(text))
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

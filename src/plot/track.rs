//! The curves of result files. A CSV needs no more than a channel point and a BLER.

use std::path::{Path, PathBuf};

use super::{aff3ct, name_of};
use crate::Result;
use crate::config::Config;
use crate::counts::Estimate;
use crate::error::require;
use crate::format::text;
use crate::picture::Axis;
use crate::table::{self, Cells};

/// The columns that a page shows as they stand.
pub(super) const COUNTS: [&str; 7] = [
    "frames",
    "frame_errors",
    "bit_errors",
    "undetected_errors",
    "mean_iterations",
    "stop_reason",
    "backend",
];

/// The places among them of the two that are read as numbers too.
pub(super) const FRAMES: usize = 0;
pub(super) const MEAN_ITERATIONS: usize = 4;

/// One curve of one result.
pub(super) struct Track {
    pub path: PathBuf,
    /// Its name within the file, and in the legend.
    pub curve: String,
    pub label: String,
    /// Its axis, where the file tells that in another way than by a config.
    pub axis: Option<Axis>,
    pub simulated: Vec<Reading>,
    /// Estimates of its floor.
    pub estimated: Vec<Reading>,
}

#[derive(Default)]
pub(super) struct Reading {
    /// Eb/N0, Es/N0 and the probability.
    pub point: [Option<f64>; 3],
    /// The BLER, BER, SER and error rate by position.
    pub rates: [Option<Estimate>; 4],
    /// By [`COUNTS`]. Like the cells below, they are empty where the file has none.
    pub counts: [String; 7],
    pub warnings: String,
    pub hash: String,
    pub config: String,
}

impl Track {
    pub fn new(path: &Path, curve: String) -> Self {
        Self {
            path: path.into(),
            curve,
            label: String::new(),
            axis: None,
            simulated: vec![],
            estimated: vec![],
        }
    }

    pub fn readings(&self) -> impl Iterator<Item = &Reading> {
        self.simulated.iter().chain(&self.estimated)
    }

    /// The one that its points were given on.
    pub fn axis(&self) -> Axis {
        let is_filled = |&axis: &Axis| self.readings().all(|own| own.place(axis).is_some());
        let stated =
            self.axis.or_else(|| Config::point_of(&self.readings().next()?.config).map(Axis::of));
        stated
            .into_iter()
            .chain([Axis::Ebn0, Axis::Esn0])
            .find(is_filled)
            .unwrap_or(Axis::Probability)
    }
}

impl Reading {
    pub fn place(&self, axis: Axis) -> Option<f64> {
        self.point[(axis as usize).min(2)]
    }

    /// Refuses what cannot be drawn.
    pub fn checked(self) -> Result<Self> {
        let mut point = self.point.iter().flatten().peekable();
        require!(
            point.peek().is_some() && point.all(|own| own.abs() <= 1e3),
            "this row has no channel point",
            "give it an `ebn0_db`, an `esn0_db` or a `probability`"
        );
        let is_rate = |own: &Estimate| {
            [own.rate, own.low, own.high].iter().all(|own| (0.0..=1.0).contains(own))
        };
        require!(
            self.rates[0].is_some() && self.rates.iter().flatten().all(is_rate),
            "this row has no error rates between 0 and 1",
            "use the file as it was written"
        );
        Ok(self)
    }

    fn of(cells: &Cells) -> Result<Self> {
        let number = |column: &str| {
            if cells.text(column).is_ok() { cells.optional(column) } else { Ok(None) }
        };
        let estimate = |column: &str| -> Result<_> {
            let (low, high) =
                (number(&format!("{column}_low"))?, number(&format!("{column}_high"))?);
            Ok(number(column)?.map(|rate| Estimate {
                rate,
                low: low.unwrap_or(rate),
                high: high.unwrap_or(rate),
            }))
        };
        let text = |column: &str| cells.text(column).unwrap_or_default().to_owned();
        let reading = Self {
            point: [number("ebn0_db")?, number("esn0_db")?, number("probability")?],
            rates: [
                estimate("bler")?,
                estimate("ber")?,
                estimate("ser")?,
                estimate("position_error_rate")?,
            ],
            counts: COUNTS.map(text),
            warnings: text("warnings"),
            hash: text("hash"),
            config: text("config"),
        };
        reading.checked()
    }
}

/// At least one track. Estimates of a floor join the curve that has their names.
pub(super) fn read_all(paths: &[PathBuf]) -> Result<Vec<Track>> {
    let mut tracks = Vec::<Track>::new();
    for (_, path) in
        paths.iter().enumerate().filter(|&(index, path)| !paths[..index].contains(path))
    {
        let (text, name) = (text::read(path)?, path.display().to_string());
        if let Some(track) = aff3ct::read(path, &text)? {
            tracks.push(track);
            continue;
        }
        let row = |cells: &Cells| {
            let curve = cells.text("curve").unwrap_or_default().to_owned();
            Ok((curve, cells.text("biased_frames").is_ok(), Reading::of(cells)?))
        };
        for (_, (curve, is_floor, reading)) in table::table_of(&text, &name, ("run", "bler"), row)?
        {
            let is_own = |own: &Track| {
                own.curve == curve
                    && own.path.parent() == path.parent()
                    && name_of(&own.path) == name_of(path)
            };
            let track = match tracks.iter().rposition(is_own) {
                Some(index) => &mut tracks[index],
                None => tracks.push_mut(Track::new(path, curve)),
            };
            if is_floor { &mut track.estimated } else { &mut track.simulated }.push(reading);
        }
    }
    require!(!tracks.is_empty(), "there is nothing to plot", "name at least one result");
    let labels = Vec::from_iter(tracks.iter().map(|track| label(track, &tracks)));
    tracks.iter_mut().zip(labels).for_each(|(track, label)| track.label = label);
    Ok(tracks)
}

/// As much of the folder, the file and the curve as tells a track from the others.
fn label(track: &Track, all: &[Track]) -> String {
    if !track.label.is_empty() {
        return track.label.clone();
    }
    let name = name_of(&track.path);
    let (siblings, twins): (Vec<_>, Vec<_>) = all
        .iter()
        .filter(|own| name_of(&own.path) == name)
        .partition(|own| own.path.parent() == track.path.parent());
    let name =
        if twins.is_empty() { name } else { track.path.with_file_name(name).display().to_string() };
    match siblings.len() {
        1 => name,
        count if count == all.len() => track.curve.clone(),
        _ => format!("{name}: {}", track.curve),
    }
}

//! Results from files, side by side: as a figure, or as a page that tells all about them.

mod aff3ct;
mod guides;
mod of_sweep;
mod origin;
mod page;
mod probe;
mod track;

use std::path::{Path, PathBuf};

pub(crate) use guides::Limit;
pub use of_sweep::svg;
use origin::Origin;
use track::{Reading, Track};

use crate::error::require;
use crate::picture::{Axis, Dot, Figure, Rate, Series};
use crate::{Error, Result};

/// What a user can choose about a figure. Whatever is empty has a default.
pub(crate) struct Wishes {
    pub title: Option<String>,
    pub labels: Vec<String>,
    pub rates: Vec<Rate>,
    pub axis: Option<Axis>,
    pub limits: Vec<Limit>,
    /// Where the paths of the results' configs start.
    pub matrices: Option<PathBuf>,
}

pub(crate) struct Overlay {
    tracks: Vec<Track>,
    axis: Axis,
    wishes: Wishes,
}

impl Overlay {
    pub fn read(paths: &[PathBuf], wishes: Wishes) -> Result<Self> {
        let mut tracks = track::read_all(paths)?;
        let (curves, labels) = (tracks.len(), wishes.labels.len());
        require!(
            labels == 0 || labels == curves,
            "there are {curves} curves and {labels} labels",
            "give one `--label` for each curve, in the order of the files"
        );
        tracks
            .iter_mut()
            .zip(&wishes.labels)
            .for_each(|(track, label)| track.label.clone_from(label));
        let own = Vec::from_iter(tracks.iter().map(Track::axis));
        let axis = wishes.axis.unwrap_or(match own[0] {
            first if own.iter().all(|&other| other == first) => first,
            Axis::Ebn0 | Axis::Esn0 => Axis::Ebn0,
            _ => Axis::Probability,
        });
        match tracks.iter().find(|track| track.readings().any(|own| own.place(axis).is_none())) {
            Some(odd) => {
                Err(Error::input(format!("this result has no place on the axis {}", axis.name()))
                    .in_file(&odd.path)
                    .remedy("plot decibels and probabilities apart, or choose another `--axis`"))
            }
            None => Ok(Self { tracks, axis, wishes }),
        }
    }

    pub fn figure(&self, warnings: &mut Vec<String>) -> Result<Figure> {
        let origins = if self.wishes.limits.is_empty() { vec![] } else { self.origins(warnings) };
        self.figure_with(&origins, warnings)
    }

    /// One self-contained page of HTML.
    pub fn page(&self, warnings: &mut Vec<String>) -> Result<String> {
        let origins = self.origins(warnings);
        page::write(&self.figure_with(&origins, warnings)?, &self.tracks, &origins)
    }

    /// For each track, unless it has no config or its code cannot be built here.
    fn origins(&self, warnings: &mut Vec<String>) -> Vec<Option<Origin>> {
        let origin = |track: &Track| {
            let origin = Origin::of(track, self.wishes.matrices.as_deref());
            let warning = |error| {
                format!("{}: what needs the code is left out: {error}", track.path.display())
            };
            origin.map_err(|error| warnings.push(warning(error))).ok()?
        };
        let origins = self.tracks.iter().map(origin).collect();
        warnings.dedup();
        origins
    }

    fn figure_with(
        &self,
        origins: &[Option<Origin>],
        warnings: &mut Vec<String>,
    ) -> Result<Figure> {
        let dots = |readings: &[Reading]| {
            let dot = |own: &Reading| {
                Some(Dot {
                    x: own.place(self.axis)?,
                    rates: own.rates,
                    is_trusted: own.warnings.is_empty(),
                })
            };
            readings.iter().filter_map(dot).collect()
        };
        let series = |own: &Track| Series {
            label: own.label.clone(),
            simulated: dots(&own.simulated),
            estimated: dots(&own.estimated),
        };
        let has = |&rate: &Rate| {
            self.tracks
                .iter()
                .flat_map(Track::readings)
                .any(|own| own.rates[rate as usize].is_some())
        };
        let mut rates = self.wishes.rates.clone();
        require!(
            rates.iter().all(has),
            "no result has the rate that is asked for",
            "use another `--rate`"
        );
        rates.extend(
            [Rate::Bler, Rate::Ber]
                .into_iter()
                .filter(|rate| self.wishes.rates.is_empty() && has(rate)),
        );
        rates.truncate(4);
        Ok(Figure {
            title: self.wishes.title.clone().unwrap_or_default(),
            axis: self.axis,
            rates,
            series: self.tracks.iter().map(series).collect(),
            guides: guides::of(&self.wishes.limits, origins, self.axis, warnings)?,
        })
    }
}

/// The name of a result, which its floor estimates share.
fn name_of(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.strip_suffix(".floor").unwrap_or(&stem).into()
}

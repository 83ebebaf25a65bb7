//! The key to a figure. It stands below the panels, where it hides no curve.

use plotters::prelude::*;

use super::pen::Pen;
use crate::picture::series::{Guide, Series};
use crate::picture::{Area, Drawn, TEXT, printable};

const LINE: usize = 22;
const INDENT: usize = 40;
/// The width of the sample before a label, and the most that a usual letter takes.
const SAMPLE: usize = 40;
const LETTER: usize = 8;
/// More labels than this would help nobody.
const MOST_ENTRIES: usize = 200;

#[derive(Clone, Copy)]
enum Sample {
    Series,
    Guide(usize),
    UpperBound,
    Estimate { is_trusted: bool },
}

pub(super) struct Legend {
    /// Each label is wrapped into lines.
    entries: Vec<(Sample, Pen, Vec<String>)>,
    columns: usize,
    width: usize,
}

impl Legend {
    pub fn of(all: &[Series], guides: &[Guide], width: u32) -> Self {
        let series = all
            .iter()
            .enumerate()
            .map(|(index, series)| (Sample::Series, Pen::of(index), &*series.label));
        let guides = guides
            .iter()
            .map(|guide| (Sample::Guide(guide.kind), Pen::of_guide(guide), &*guide.label));
        let mut rates =
            all.iter().flat_map(|series| &series.simulated).flat_map(|dot| dot.rates).flatten();
        let has_estimate = |is_trusted| {
            all.iter().flat_map(|series| &series.estimated).any(|dot| dot.is_trusted == is_trusted)
        };
        let signs = [
            (
                rates.any(|estimate| estimate.rate == 0.0 && estimate.high > 0.0),
                Sample::UpperBound,
                "No errors: upper bound",
            ),
            (
                has_estimate(true),
                Sample::Estimate { is_trusted: true },
                "Floor by importance sampling",
            ),
            (
                has_estimate(false),
                Sample::Estimate { is_trusted: false },
                "Floor estimate with a warning",
            ),
        ];
        let signs = signs
            .into_iter()
            .filter(|sign| sign.0)
            .map(|(_, sample, label)| (sample, Pen::GREY, label));
        let entries = Vec::from_iter(series.chain(guides).take(MOST_ENTRIES).chain(signs));
        let width = width as usize - INDENT;
        let longest = entries.iter().map(|entry| entry.2.chars().count()).max().unwrap_or(0);
        let wrapped = |(sample, pen, label): (_, _, &str)| {
            let letters = Vec::from_iter(printable(label).chars());
            (
                sample,
                pen,
                letters.chunks((width - SAMPLE) / LETTER).take(4).map(String::from_iter).collect(),
            )
        };
        let columns = (width / (SAMPLE + LETTER * (longest + 1))).max(1);
        Self { entries: entries.into_iter().map(wrapped).collect(), columns, width }
    }

    fn by_column(&self) -> impl Iterator<Item = &[(Sample, Pen, Vec<String>)]> {
        self.entries.chunks(self.entries.len().div_ceil(self.columns).max(1))
    }

    pub fn height(&self) -> u32 {
        let lines =
            self.by_column().map(|column| column.iter().map(|entry| entry.2.len().max(1)).sum());
        (LINE * lines.max().unwrap_or(0usize) + LINE / 2) as u32
    }

    pub fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        for (column, entries) in self.by_column().enumerate() {
            let (x, mut y) =
                ((INDENT + column * self.width / self.columns) as i32, LINE as i32 / 2);
            for &(sample, pen, ref lines) in entries {
                let (stroke, middle) = (vec![(x, y), (x + 32, y)], (x + 16, y));
                match sample {
                    Sample::Series => pen.line(area, stroke).and(pen.marker(area, middle))?,
                    Sample::Guide(kind) => pen.guide(area, stroke, kind)?,
                    Sample::UpperBound => pen.upper_bound(area, (middle.0, y - 7))?,
                    Sample::Estimate { is_trusted } => {
                        pen.dashes(area, stroke).and(pen.estimate(area, middle, is_trusted))?
                    }
                }
                for (top, line) in (y - 6..).step_by(LINE).zip(lines) {
                    area.draw(&Text::new(&**line, (x + SAMPLE as i32, top), TEXT))?;
                }
                y += (LINE * lines.len().max(1)) as i32;
            }
        }
        Ok(())
    }
}

//! Error rates with their intervals on a logarithmic axis, over a legend.

mod legend;
mod pen;

use std::ops::Range;

use legend::Legend;
use pen::Pen;
use plotters::prelude::*;

use super::series::{Axis, Dot, Guide, Rate, Series};
use super::{Area, Drawn, Picture, TEXT, TITLE, chart, printable};
use crate::counts::Estimate;

const PANEL: (u32, u32) = (540, 480);
/// No axis goes below this.
const LEAST_RATE: f64 = 1e-100;

pub(crate) struct Figure {
    pub title: String,
    pub axis: Axis,
    /// One panel for each.
    pub rates: Vec<Rate>,
    pub series: Vec<Series>,
    pub guides: Vec<Guide>,
}

impl Picture for Figure {
    fn size(&self) -> (u32, u32) {
        (self.width(), PANEL.1 + Legend::of(&self.series, &self.guides, self.width()).height())
    }

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let (mut panels, legend) = area.split_vertically(PANEL.1);
        if !self.title.is_empty() {
            panels = panels.margin(6, 0, 0, 0).titled(&printable(&self.title), TITLE)?;
        }
        let panels = panels.split_evenly((1, self.rates.len()));
        panels.iter().zip(&self.rates).try_for_each(|(area, &rate)| self.panel(area, rate))?;
        Legend::of(&self.series, &self.guides, self.width()).draw(&legend)
    }
}

type Mark = (f64, Estimate, bool);

impl Figure {
    fn width(&self) -> u32 {
        (PANEL.0 * self.rates.len() as u32).max(640)
    }

    fn panel<B: DrawingBackend>(&self, area: &Area<B>, rate: Rate) -> Drawn<B> {
        let both =
            |series: &Series| [&series.simulated, &series.estimated].map(|dots| marks(dots, rate));
        let series = Vec::from_iter(self.series.iter().map(both));
        let all = series.iter().flatten().flatten();
        let rates = decades(all.clone().map(|mark| mark.1));
        let guides = self.guides.iter().filter(|guide| rate == Rate::Bler || !guide.is_of_blocks);
        let guides = Vec::from_iter(guides.map(|guide| (guide, course(guide, &rates))));
        let places = all
            .map(|mark| mark.0)
            .chain(guides.iter().flat_map(|guide| &guide.1).map(|point| point.0));
        let mut chart =
            chart(area).build_cartesian_2d(padded(places), rates.clone().log_scale())?;
        chart
            .configure_mesh()
            .x_desc(self.axis.name())
            .y_desc(
                ["Block error rate", "Bit error rate", "Symbol error rate", "Position error rate"]
                    [rate as usize],
            )
            .x_labels(8)
            .y_labels(14)
            .x_max_light_lines(0)
            .x_label_formatter(&|x| format!("{}", (x * 1e9).round() / 1e9 + 0.0))
            .y_label_formatter(&|&y| power_of_ten(y))
            .label_style(TEXT)
            .light_line_style(BLACK.mix(0.05))
            .bold_line_style(BLACK.mix(0.15))
            .draw()?;
        // Marks are drawn on the whole panel, where its frame does not cut them.
        let (left, top) = area.get_base_pixel();
        let pixel = |x: f64, y: f64| {
            let (x, y) = chart.backend_coord(&(x, y.clamp(rates.start, rates.end)));
            (x - left, y - top)
        };
        for (guide, course) in guides {
            Pen::of_guide(guide).guide(
                area,
                course.into_iter().map(|(x, y)| pixel(x, y)).collect(),
                guide.kind,
            )?;
        }
        let place = |mark: &Mark| pixel(mark.0, mark.1.rate);
        for (pen, [simulated, estimated]) in (0..).map(Pen::of).zip(&series) {
            let (measured, bounds): (Vec<Mark>, _) =
                simulated.iter().partition(|mark| mark.1.rate > 0.0);
            pen.line(area, measured.iter().map(place).collect())?;
            let before = measured
                .last()
                .filter(|last| estimated.first().is_some_and(|first| last.0 < first.0));
            pen.dashes(area, before.into_iter().chain(estimated).map(place).collect())?;
            for &(x, Estimate { low, high, .. }, _) in measured.iter().chain(estimated) {
                pen.interval(area, [pixel(x, low), pixel(x, high)])?;
            }
            measured.iter().try_for_each(|mark| pen.marker(area, place(mark)))?;
            estimated.iter().try_for_each(|mark| pen.estimate(area, place(mark), mark.2))?;
            bounds.iter().try_for_each(|mark| pen.upper_bound(area, pixel(mark.0, mark.1.high)))?;
        }
        Ok(())
    }
}

/// From left to right.
fn marks(dots: &[Dot], rate: Rate) -> Vec<Mark> {
    let marks =
        dots.iter().filter_map(|dot| Some((dot.x, dot.rates[rate as usize]?, dot.is_trusted)));
    let mut marks = Vec::from_iter(marks.filter(|mark| mark.1.high > 0.0));
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    marks
}

fn course(guide: &Guide, rates: &Range<f64>) -> Vec<(f64, f64)> {
    // Towards a rate of 1, a bound on the BLER runs off to the left.
    let (top, steps) = if guide.is_of_blocks { (rates.end.min(0.3), 16) } else { (rates.end, 1) };
    let rate = |step| top * (rates.start / top).powf(f64::from(step) / f64::from(steps));
    (0..=steps).map(rate).map(|rate| ((guide.place)(rate), rate)).collect()
}

/// Whole decades around the estimates. The interval of a single error is cut short.
fn decades(estimates: impl Iterator<Item = Estimate>) -> Range<f64> {
    let (low, high) = estimates.fold((1.0, 0.0), |(low, high): (f64, f64), estimate| {
        let bottom = if estimate.rate > 0.0 {
            estimate.low.max(estimate.rate / 3.0)
        } else {
            estimate.high / 2.0
        };
        (low.min(bottom).max(LEAST_RATE), high.max(estimate.high))
    });
    let top = high.max(low).log10().ceil();
    // The axis would lose the label of a decade that lies exactly on its end.
    0.999 * 10f64.powf(low.log10().floor().min(top - 1.0))..10f64.powf(top)
}

fn padded(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let [low, high] = [f64::min, f64::max].map(|pick| values.clone().reduce(pick).unwrap_or(0.0));
    let margin = if high - low > 1e-9 { (high - low) / 20.0 } else { (low.abs() / 10.0).max(0.01) };
    low - margin..high + margin
}

/// Ticks between decades go without a label.
fn power_of_ten(rate: f64) -> String {
    let raised = |letter: char| {
        letter.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
    };
    match format!("{rate:.0e}").strip_prefix("1e") {
        Some("0") => "1".into(),
        Some(exponent) => format!(
            "10{}",
            String::from_iter(exponent.chars().map(|letter| raised(letter).unwrap_or('⁻')))
        ),
        None => String::new(),
    }
}

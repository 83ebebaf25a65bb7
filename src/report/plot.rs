//! BLER, BER and SER curves with their intervals, as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::FloorMark;
use crate::channel::Channel;
use crate::simulate::{Estimate, PointResult, Sweep};

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const FONT: &str = "sans-serif";
const PANEL_WIDTH: u32 = 520;
const PANEL_HEIGHT: u32 = 500;
const LEGEND_LINE: u32 = 22;
const FLOOR_LEGEND: &str = "Dashed: importance sampling on the trapping sets found. A cross marks an estimate with a warning.";

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Rate = fn(&Sweep, &PointResult) -> Estimate;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A panel for each rate, over a legend. A point without errors is a triangle at its upper bound.
pub fn svg(title: &str, sweep: &Sweep, results: &[PointResult]) -> String {
    svg_with_floor(title, sweep, results, &[])
}

/// Like [`svg`], with each curve continued by a dashed line through estimates of its floor.
pub fn svg_with_floor(
    title: &str,
    sweep: &Sweep,
    results: &[PointResult],
    floor: &[FloorMark],
) -> String {
    let rates: [(&str, Rate); 3] = [
        ("Block error rate", |_, result| result.tally.bler()),
        ("Bit error rate", Sweep::ber),
        ("Symbol error rate", Sweep::ser),
    ];
    let rates = &rates[..if sweep.experiment.code().labels().is_some() { 3 } else { 2 }];
    let (mut text, width) = (String::new(), PANEL_WIDTH * rates.len() as u32);
    let longest = sweep.curves.iter().map(|curve| curve.label.len()).max().unwrap_or(0) as u32;
    let legend_columns = ((width - 80) / (70 + 8 * longest)).max(1);
    let legend_lines = (sweep.curves.len() as u32).div_ceil(legend_columns);
    let height = PANEL_HEIGHT + LEGEND_LINE * (legend_lines + 1 + u32::from(!floor.is_empty()));
    let draw = |root: Area| -> Drawn {
        root.fill(&WHITE)?;
        let (panels, legend) = root.split_vertically(PANEL_HEIGHT);
        let panels = panels.titled(&printable(title), (FONT, 24))?.split_evenly((1, rates.len()));
        for (index, (area, (name, rate))) in panels.iter().zip(rates).enumerate() {
            let dot = |curve, channel: Channel, y, is_trusted| Dot {
                curve,
                x: channel.value(),
                y,
                is_trusted,
            };
            let simulated =
                results.iter().map(|own| dot(own.curve, own.channel, rate(sweep, own), true));
            let estimated = floor.iter().filter_map(|own| {
                Some(dot(own.curve, own.channel, *own.rates.get(index)?, own.is_trusted))
            });
            panel(area, name, sweep, &sorted(simulated), &sorted(estimated))?;
        }
        if !floor.is_empty() {
            let place = (80, (legend_lines * LEGEND_LINE + LEGEND_LINE / 2) as i32 - 6);
            legend.draw(&Text::new(FLOOR_LEGEND, place, (FONT, 17)))?;
        }
        for (index, curve) in (0..).zip(&sweep.curves) {
            let x = (80 + index % legend_columns * (width - 80) / legend_columns) as i32;
            let y = (index / legend_columns * LEGEND_LINE + LEGEND_LINE / 2) as i32;
            let style = style(index as usize);
            legend.draw(&PathElement::new([(x, y), (x + 30, y)], style.stroke_width(2)))?;
            legend.draw(&Circle::new((x + 15, y), 4, style))?;
            legend.draw(&Text::new(printable(&curve.label), (x + 38, y - 6), (FONT, 17)))?;
        }
        root.present()
    };
    draw(SVGBackend::with_string(&mut text, (width, height)).into_drawing_area())
        .expect("the drawing goes into memory");
    text
}

#[derive(Clone, Copy)]
struct Dot {
    curve: usize,
    x: f64,
    y: Estimate,
    is_trusted: bool,
}

fn sorted(dots: impl Iterator<Item = Dot>) -> Vec<Dot> {
    let mut dots = Vec::from_iter(dots);
    dots.sort_by(|a, b| a.curve.cmp(&b.curve).then(a.x.total_cmp(&b.x)));
    dots
}

fn panel(area: &Area, name: &str, sweep: &Sweep, simulated: &[Dot], estimated: &[Dot]) -> Drawn {
    let all = simulated.iter().chain(estimated);
    let rates = decades(all.clone().map(|dot| dot.y));
    let axis = match sweep.points.first() {
        Some(Channel::AwgnEsN0(_)) => "Es/N0 (dB)",
        Some(Channel::Bsc(_)) => "Crossover probability",
        Some(Channel::Bec(_)) => "Erasure probability",
        _ => "Eb/N0 (dB)",
    };
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(68)
        .build_cartesian_2d(padded(all.map(|dot| dot.x)), rates.clone().log_scale())?;
    chart
        .configure_mesh()
        .x_desc(axis)
        .y_desc(name)
        .x_labels(8)
        .x_max_light_lines(0)
        .x_label_formatter(&|x| format!("{}", (x * 1e9).round() / 1e9 + 0.0))
        .y_label_formatter(&|y| format!("{y:.0e}"))
        .label_style((FONT, 17))
        .light_line_style(BLACK.mix(0.05))
        .bold_line_style(BLACK.mix(0.15))
        .draw()?;
    let (place, bottom) = (|dot: &Dot| (dot.x, dot.y.rate), rates.start);
    let bar = |dot: &Dot| {
        PathElement::new([(dot.x, dot.y.low.max(bottom)), (dot.x, dot.y.high)], style(dot.curve))
    };
    for curve in simulated.chunk_by(|a, b| a.curve == b.curve) {
        let (style, measured) =
            (style(curve[0].curve), curve.iter().filter(|dot| dot.y.rate > 0.0));
        chart.draw_series(LineSeries::new(measured.clone().map(place), style.stroke_width(2)))?;
        chart.draw_series(measured.clone().map(bar))?;
        chart.draw_series(measured.map(|dot| Circle::new(place(dot), 3, style)))?;
        let bounds = curve.iter().filter(|dot| dot.y.rate == 0.0);
        let triangle = || Polygon::new([(-5, 0), (5, 0), (0, 9)], style.color);
        chart.draw_series(bounds.map(|dot| EmptyElement::at((dot.x, dot.y.high)) + triangle()))?;
    }
    for curve in estimated.chunk_by(|a, b| a.curve == b.curve) {
        let (first, line) = (curve[0], style(curve[0].curve).color.stroke_width(2));
        let mut measured =
            simulated.iter().filter(|dot| dot.curve == first.curve && dot.y.rate > 0.0);
        let last_measured = measured.next_back().filter(|dot| dot.x < first.x);
        let path = Vec::from_iter(last_measured.into_iter().chain(curve).map(place));
        chart.draw_series(DashedLineSeries::new(path, 7, 5, line))?;
        chart.draw_series(curve.iter().map(bar))?;
        let (trusted, doubted): (Vec<&Dot>, Vec<&Dot>) =
            curve.iter().partition(|dot| dot.is_trusted);
        chart.draw_series(trusted.into_iter().map(|dot| Circle::new(place(dot), 5, line.color)))?;
        chart.draw_series(doubted.into_iter().map(|dot| Cross::new(place(dot), 5, line)))?;
    }
    Ok(())
}

/// Markers are filled for the first round of colours, and hollow for the next.
fn style(curve: usize) -> ShapeStyle {
    let colour = COLOURS[curve % COLOURS.len()];
    if (curve / COLOURS.len()).is_multiple_of(2) { colour.filled() } else { colour.into() }
}

/// Whole decades around the estimates. The interval of a single error is cut short.
fn decades(estimates: impl Iterator<Item = Estimate>) -> Range<f64> {
    let (low, high) = estimates.fold((1.0, 0.0), |(low, high): (f64, f64), estimate| {
        let bottom = if estimate.rate > 0.0 {
            estimate.low.max(estimate.rate / 3.0)
        } else {
            estimate.high / 2.0
        };
        (low.min(bottom), high.max(estimate.high))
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

/// The SVG writer escapes markup, but XML has no way to write a control character.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

//! BLER, BER and SER curves with their intervals, as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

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

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Rate = fn(&Sweep, &PointResult) -> Estimate;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A panel for each rate, over a legend. A point without errors is a triangle at its upper bound.
pub fn svg(title: &str, sweep: &Sweep, results: &[PointResult]) -> String {
    let rates: [(&str, Rate); 3] = [
        ("Block error rate", |_, result| result.tally.bler()),
        ("Bit error rate", Sweep::ber),
        ("Symbol error rate", Sweep::ser),
    ];
    let rates = &rates[..if sweep.experiment.code().labels().is_some() { 3 } else { 2 }];
    let (mut text, width) = (String::new(), PANEL_WIDTH * rates.len() as u32);
    let longest = sweep.curves.iter().map(|curve| curve.label.len()).max().unwrap_or(0) as u32;
    let legend_columns = ((width - 80) / (70 + 8 * longest)).max(1);
    let height =
        PANEL_HEIGHT + LEGEND_LINE * ((sweep.curves.len() as u32).div_ceil(legend_columns) + 1);
    let draw = |root: Area| -> Drawn {
        root.fill(&WHITE)?;
        let (panels, legend) = root.split_vertically(PANEL_HEIGHT);
        let panels = panels.titled(&printable(title), (FONT, 24))?.split_evenly((1, rates.len()));
        for (area, (name, rate)) in panels.iter().zip(rates) {
            panel(area, name, sweep, results, |result| rate(sweep, result))?;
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

fn panel(
    area: &Area,
    name: &str,
    sweep: &Sweep,
    results: &[PointResult],
    estimate: impl Fn(&PointResult) -> Estimate,
) -> Drawn {
    let mut points: Vec<_> = results
        .iter()
        .map(|result| (result.curve, result.channel.value(), estimate(result)))
        .collect();
    points.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let rates = decades(points.iter().map(|point| point.2));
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
        .build_cartesian_2d(
        padded(points.iter().map(|point| point.1)),
        rates.clone().log_scale(),
    )?;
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
    for curve in points.chunk_by(|a, b| a.0 == b.0) {
        let style = style(curve[0].0);
        let measured =
            curve.iter().filter(|point| point.2.rate > 0.0).map(|&(_, x, estimate)| (x, estimate));
        chart.draw_series(LineSeries::new(
            measured.clone().map(|(x, y)| (x, y.rate)),
            style.stroke_width(2),
        ))?;
        let bar = |(x, y): (f64, Estimate)| {
            PathElement::new([(x, y.low.max(rates.start)), (x, y.high)], style)
        };
        chart.draw_series(measured.clone().map(bar))?;
        chart.draw_series(measured.map(|(x, y)| Circle::new((x, y.rate), 3, style)))?;
        let bounds = curve.iter().filter(|point| point.2.rate == 0.0);
        let triangle = || Polygon::new([(-5, 0), (5, 0), (0, 9)], style.color);
        chart.draw_series(bounds.map(|&(_, x, y)| EmptyElement::at((x, y.high)) + triangle()))?;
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

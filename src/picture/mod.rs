//! Drawings as SVG, PNG or PDF, and charts for pgfplots too. This module knows what to draw, and not where the numbers come from.

mod bars;
pub(crate) mod chart;
mod curves;
mod label;
mod matrix;
mod series;
mod surface;
mod wave;

use std::path::Path;

pub(crate) use bars::Bars;
pub(crate) use curves::{Figure, Style};
pub(crate) use label::Label;
pub(crate) use matrix::Structure;
use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
pub(crate) use series::{Axis, Dot, Guide, Rate, Series};
pub(crate) use wave::Wave;

use crate::{Error, Result};

const FONT: &str = "sans-serif";
const TEXT: (&str, u32) = (FONT, 17);
const TITLE: (&str, u32) = (FONT, 22);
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

type Area<B> = DrawingArea<B, Shift>;
type Drawn<B, T = ()> = Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    /// By the extension.
    pub fn of(path: &Path) -> Result<Self> {
        match path
            .extension()
            .map(|extension| extension.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            Some("pdf") => Ok(Self::Pdf),
            _ => Err(Error::input("this name does not say what kind of picture to write")
                .in_file(path)
                .remedy("end it in .svg, .png or .pdf")),
        }
    }
}

pub(crate) trait Picture {
    fn size(&self) -> (u32, u32);
    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B>;

    fn svg(&self) -> String {
        let mut text = String::new();
        paint(self, SVGBackend::with_string(&mut text, self.size()));
        text
    }

    fn bytes(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Svg => self.svg().into(),
            _ => surface::file(format, self.size(), |surface| {
                paint(self, surface::Adapter { surface, size: self.size() })
            }),
        }
    }
}

fn paint(picture: &(impl Picture + ?Sized), backend: impl DrawingBackend) {
    let root = backend.into_drawing_area();
    let drawn = root.fill(&WHITE).and_then(|()| picture.draw(&root)).and_then(|()| root.present());
    drawn.expect("the drawing goes into memory");
}

/// Room for the labels of both axes.
fn chart<'a, 'b, B: DrawingBackend>(area: &'a Area<B>) -> ChartBuilder<'a, 'b, B> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(16).margin_right(24).x_label_area_size(44).y_label_area_size(68);
    builder
}

/// Draws the axes, without a grid.
fn axes<B: DrawingBackend, X, Y>(
    chart: &mut ChartContext<B, Cartesian2d<X, Y>>,
    [x, y]: [&str; 2],
) -> Drawn<B>
where
    X: Ranged + ValueFormatter<X::ValueType>,
    Y: Ranged + ValueFormatter<Y::ValueType>,
{
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc(x)
        .y_desc(y)
        .x_labels(7)
        .y_labels(7)
        .label_style(TEXT)
        .draw()
}

/// The SVG writer escapes markup, but XML has no way to write a control character.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

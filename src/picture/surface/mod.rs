//! What a picture is drawn on. Its units are pixels of an SVG, from the top left.

mod adapter;
mod pdf;
mod png;
mod svg;

use std::sync::LazyLock;

pub(super) use adapter::Adapter;
use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{Face, GlyphId};

use super::Format;
use super::label::Run;

/// A unit in points, at which the usual text comes to 8 points.
pub(super) const POINTS: f32 = 0.584;
/// Italics lean by this much of their height.
const SLANT: f32 = 0.2;

/// Built in, so that a picture is the same on every machine.
static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the font is built in"));

pub(super) type Point = [f32; 2];
pub(super) type Colour = [u8; 3];

#[derive(Clone, Copy)]
pub(super) struct Ink {
    pub colour: Colour,
    /// The width of the outline, or `None` to fill the shape.
    pub width: Option<f32>,
    /// The lengths of a dash and of a gap.
    pub dashes: Option<[f32; 2]>,
}

impl Ink {
    pub fn filled(colour: Colour) -> Self {
        Self { colour, width: None, dashes: None }
    }

    pub fn line(colour: Colour, width: f32) -> Self {
        Self { width: Some(width), ..Self::filled(colour) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct TextPlace {
    pub anchor: Point,
    /// The share of the width that lies before the anchor.
    pub before: f32,
    /// How far the baseline lies below the anchor, in sizes of the text.
    pub baseline: f32,
    /// Clockwise.
    pub degrees: f32,
    pub size: f32,
}

pub(super) trait Surface {
    fn polyline(&mut self, points: &[Point], ink: Ink);
    fn circle(&mut self, centre: Point, radius: f32, ink: Ink);
    fn text(&mut self, runs: &[Run], place: TextPlace, colour: Colour);
}

/// The bytes of a file with what `draw` puts on a white surface.
pub(super) fn file(
    format: Format,
    size: (u32, u32),
    draw: impl FnOnce(&mut dyn Surface),
) -> Vec<u8> {
    match format {
        Format::Svg => svg::file(size, draw).into(),
        Format::Png => png::file(size, draw),
        Format::Pdf => pdf::file(size, draw),
    }
}

/// In sizes of the text.
pub(super) fn width_of(runs: &[Run]) -> f32 {
    let width = |run: &Run| {
        run.size_and_rise().0 * run.text.chars().map(|letter| advance(glyph(letter))).sum::<f32>()
    };
    runs.iter().map(width).sum()
}

fn glyph(letter: char) -> GlyphId {
    FACE.glyph_index(letter).unwrap_or_default()
}

fn advance(glyph: GlyphId) -> f32 {
    f32::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)) / f32::from(FACE.units_per_em())
}

/// Each text, with what takes a font of size 1, whose y points up, to its place.
fn placed(runs: &[Run], place: TextPlace) -> impl Iterator<Item = (&str, Transform)> {
    let TextPlace { anchor: [x, y], before, baseline, degrees, size } = place;
    let line = Transform::from_translate(x, y).pre_rotate(degrees).pre_scale(size, -size);
    let mut start = -before * width_of(runs);
    runs.iter().map(move |run| {
        let ((size, rise), slant) = (run.size_and_rise(), if run.is_italic { SLANT } else { 0.0 });
        let own = Transform::from_row(size, 0.0, slant * size, size, start, rise - baseline);
        start += width_of(std::slice::from_ref(run));
        (&*run.text, line.pre_concat(own))
    })
}

fn path_of(points: &[Point]) -> Option<Path> {
    let (mut path, ([x, y], rest)) = (PathBuilder::new(), points.split_first()?);
    path.move_to(*x, *y);
    rest.iter().for_each(|&[x, y]| path.line_to(x, y));
    if rest.len() > 2 && points.first() == points.last() {
        path.close();
    }
    path.finish()
}

//! The lines and marks of one series, in pixels. Shapes tell series apart without colour.

use plotters::prelude::*;

use crate::picture::series::Guide;
use crate::picture::{Area, COLOURS, Drawn};

type Pixel = (i32, i32);

/// None points down, since that marks an upper bound.
const SHAPES: [&[Pixel]; 5] = [
    &[],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -5), (5, 0), (0, 5), (-5, 0)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(6, 0), (-4, 5), (-4, -5)],
];
/// The length of a dash and of a gap, for each kind of guide.
const GUIDE_DASHES: [(usize, usize); 5] = [(14, 4), (2, 3), (4, 3), (8, 4), (3, 7)];

#[derive(Clone, Copy)]
pub(super) struct Pen {
    colour: RGBColor,
    shape: &'static [Pixel],
}

impl Pen {
    pub const GREY: Self = Self { colour: RGBColor(70, 70, 70), shape: &[] };

    pub fn of(series: usize) -> Self {
        Self { colour: COLOURS[series % COLOURS.len()], shape: SHAPES[series % SHAPES.len()] }
    }

    pub fn of_guide(guide: &Guide) -> Self {
        guide.series.map_or(Self::GREY, Self::of)
    }

    pub fn line<B: DrawingBackend>(self, area: &Area<B>, points: Vec<Pixel>) -> Drawn<B> {
        area.draw(&PathElement::new(points, self.colour.stroke_width(2)))
    }

    pub fn dashes<B: DrawingBackend>(self, area: &Area<B>, points: Vec<Pixel>) -> Drawn<B> {
        dashed(area, &points, (7, 5), self.colour.stroke_width(2))
    }

    pub fn guide<B: DrawingBackend>(
        self,
        area: &Area<B>,
        points: Vec<Pixel>,
        kind: usize,
    ) -> Drawn<B> {
        dashed(area, &points, GUIDE_DASHES[kind % GUIDE_DASHES.len()], self.colour.into())
    }

    pub fn interval<B: DrawingBackend>(
        self,
        area: &Area<B>,
        [(x, low), (_, high)]: [Pixel; 2],
    ) -> Drawn<B> {
        let bar = [(x - 3, low), (x + 3, low), (x, low), (x, high), (x - 3, high), (x + 3, high)];
        area.draw(&PathElement::new(bar, self.colour))
    }

    pub fn marker<B: DrawingBackend>(self, area: &Area<B>, (x, y): Pixel) -> Drawn<B> {
        match Vec::from_iter(self.shape.iter().map(|corner| (x + corner.0, y + corner.1))) {
            corners if corners.is_empty() => {
                area.draw(&Circle::new((x, y), 4, self.colour.filled()))
            }
            corners => area.draw(&Polygon::new(corners, self.colour)),
        }
    }

    pub fn estimate<B: DrawingBackend>(
        self,
        area: &Area<B>,
        place: Pixel,
        is_trusted: bool,
    ) -> Drawn<B> {
        match is_trusted {
            true => area.draw(&Circle::new(place, 5, self.colour)),
            false => area.draw(&Cross::new(place, 5, self.colour.stroke_width(2))),
        }
    }

    /// An arrow that hangs from the bound.
    pub fn upper_bound<B: DrawingBackend>(self, area: &Area<B>, (x, y): Pixel) -> Drawn<B> {
        area.draw(&PathElement::new([(x - 5, y), (x + 5, y), (x, y), (x, y + 7)], self.colour))?;
        area.draw(&Polygon::new([(x - 4, y + 6), (x + 4, y + 6), (x, y + 14)], self.colour))
    }
}

/// The dashes of plotters round at each one, and drift off the line.
fn dashed<B: DrawingBackend>(
    area: &Area<B>,
    points: &[Pixel],
    (dash, gap): (usize, usize),
    style: ShapeStyle,
) -> Drawn<B> {
    let steps = points.windows(2).flat_map(|ends| {
        let ((x, y), dx, dy) =
            (ends[0], f64::from(ends[1].0 - ends[0].0), f64::from(ends[1].1 - ends[0].1));
        let shares =
            (0..dx.hypot(dy).round() as u32).map(move |step| f64::from(step) / dx.hypot(dy));
        shares.map(move |share| (x + (dx * share).round() as i32, y + (dy * share).round() as i32))
    });
    let stroke =
        |pixels: &[Pixel]| PathElement::new([pixels[0], pixels[dash.min(pixels.len() - 1)]], style);
    Vec::from_iter(steps).chunks(dash + gap).try_for_each(|pixels| area.draw(&stroke(pixels)))
}

//! A back end for plotters that draws smooth pixels, with a font that is built in.

use std::convert::Infallible;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use tiny_skia::{FillRule, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};
use ttf_parser::{Face, OutlineBuilder};

/// Pixels for each unit, which makes one panel 300 dpi at the width of a page's text.
const SCALE: u32 = 3;
/// A very tall picture gets fewer.
const MOST_PIXELS: u32 = 1 << 26;
/// Plotters gives the height of a line, which is so many em.
const LINE: f32 = 1.24;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

pub(super) struct Canvas<'a> {
    pixmap: &'a mut Pixmap,
    scale: u32,
    face: Face<'static>,
}

pub(super) fn png((width, height): (u32, u32), draw: impl FnOnce(Canvas)) -> Vec<u8> {
    let scale = (MOST_PIXELS / width / height).isqrt().clamp(1, SCALE);
    let mut pixmap = Pixmap::new(width * scale, height * scale).expect("a picture has a size");
    let face = Face::parse(dejavu::sans::regular(), 0).expect("the font is built in");
    draw(Canvas { pixmap: &mut pixmap, scale, face });
    pixmap.encode_png().expect("the file goes into memory")
}

impl Canvas<'_> {
    fn transform(&self) -> Transform {
        Transform::from_scale(self.scale as f32, self.scale as f32)
    }

    fn shape(&mut self, path: Option<Path>, style: &impl BackendStyle, is_filled: bool) -> Drawn {
        let (paint, transform) = (paint(style.color()), self.transform());
        let stroke = Stroke { width: style.stroke_width() as f32, ..Stroke::default() };
        match path {
            Some(path) if is_filled => {
                self.pixmap.fill_path(&path, &paint, FillRule::Winding, transform, None)
            }
            Some(path) => self.pixmap.stroke_path(&path, &paint, &stroke, transform, None),
            None => {}
        }
        Ok(())
    }
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.pixmap.width() / self.scale, self.pixmap.height() / self.scale)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        a: BackendCoord,
        b: BackendCoord,
        style: &S,
        is_filled: bool,
    ) -> Drawn {
        self.shape(polyline([a, (b.0, a.1), b, (a.0, b.1), a]), style, is_filled)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        self.shape(polyline(points), style, false)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        self.shape(polyline(points), style, true)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        is_filled: bool,
    ) -> Drawn {
        self.shape(PathBuilder::from_circle(x as f32, y as f32, radius as f32), style, is_filled)
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        let mut pen = Pen { path: PathBuilder::new(), advance: 0.0 };
        for glyph in text.chars().map(|letter| self.face.glyph_index(letter).unwrap_or_default()) {
            self.face.outline_glyph(glyph, &mut pen);
            pen.advance += f32::from(self.face.glyph_hor_advance(glyph).unwrap_or(0));
        }
        let (em, anchor) = (f32::from(self.face.units_per_em()), style.anchor());
        let before = match anchor.h_pos {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        let baseline = match anchor.v_pos {
            VPos::Top => 0.76,
            VPos::Center => 0.3,
            VPos::Bottom => -0.3,
        };
        let degrees = match style.transform() {
            FontTransform::None => 0.0,
            FontTransform::Rotate90 => 90.0,
            FontTransform::Rotate180 => 180.0,
            FontTransform::Rotate270 => 270.0,
        };
        let size = style.size() as f32 / LINE / em;
        let place = self
            .transform()
            .pre_translate(x as f32, y as f32)
            .pre_rotate(degrees)
            .pre_scale(size, -size);
        if let Some(path) = pen.path.finish() {
            let place = place.pre_translate(-before * pen.advance, -baseline * em);
            self.pixmap.fill_path(&path, &paint(style.color()), FillRule::Winding, place, None);
        }
        Ok(())
    }
}

fn paint(BackendColor { alpha, rgb: (red, green, blue) }: BackendColor) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (alpha * 255.0).round() as u8);
    paint
}

fn polyline(points: impl IntoIterator<Item = BackendCoord>) -> Option<Path> {
    let (mut path, mut points) = (PathBuilder::new(), points.into_iter());
    let (x, y) = points.next()?;
    path.move_to(x as f32, y as f32);
    points.for_each(|(x, y)| path.line_to(x as f32, y as f32));
    path.finish()
}

/// Joins the outlines of glyphs, each so far to the right.
struct Pen {
    path: PathBuilder,
    advance: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(x + self.advance, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(x + self.advance, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(x1 + self.advance, y1, x + self.advance, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(x1 + self.advance, y1, x2 + self.advance, y2, x + self.advance, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

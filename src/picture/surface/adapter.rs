//! Lets plotters draw on a surface.

use std::convert::Infallible;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};

use super::{Colour, Ink, Point, Run, Surface, TextPlace};

/// Plotters gives the height of a line, which is so many sizes of its text.
const LINE: f32 = 1.24;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

pub(in crate::picture) struct Adapter<'a> {
    pub surface: &'a mut dyn Surface,
    pub size: (u32, u32),
}

impl Adapter<'_> {
    fn shape(
        &mut self,
        points: impl IntoIterator<Item = BackendCoord>,
        style: &impl BackendStyle,
        is_filled: bool,
    ) -> Drawn {
        self.surface
            .polyline(&Vec::from_iter(points.into_iter().map(point)), ink(style, is_filled));
        Ok(())
    }
}

impl DrawingBackend for Adapter<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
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
        self.shape([from, to], style, false)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        a: BackendCoord,
        b: BackendCoord,
        style: &S,
        is_filled: bool,
    ) -> Drawn {
        self.shape([a, (b.0, a.1), b, (a.0, b.1), a], style, is_filled)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        self.shape(points, style, false)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        self.shape(points, style, true)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        is_filled: bool,
    ) -> Drawn {
        self.surface.circle(point(centre), radius as f32, ink(style, is_filled));
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        anchor: BackendCoord,
    ) -> Drawn {
        let place = TextPlace {
            anchor: point(anchor),
            before: match style.anchor().h_pos {
                HPos::Left => 0.0,
                HPos::Center => 0.5,
                HPos::Right => 1.0,
            },
            baseline: match style.anchor().v_pos {
                VPos::Top => 0.76,
                VPos::Center => 0.3,
                VPos::Bottom => -0.3,
            },
            degrees: match style.transform() {
                FontTransform::None => 0.0,
                FontTransform::Rotate90 => 90.0,
                FontTransform::Rotate180 => 180.0,
                FontTransform::Rotate270 => 270.0,
            },
            size: style.size() as f32 / LINE,
        };
        self.surface.text(
            &[Run { text: text.into(), ..Run::default() }],
            place,
            on_white(style.color()),
        );
        Ok(())
    }
}

fn point((x, y): BackendCoord) -> Point {
    [x as f32, y as f32]
}

fn ink(style: &impl BackendStyle, is_filled: bool) -> Ink {
    Ink {
        width: (!is_filled).then(|| style.stroke_width() as f32),
        ..Ink::filled(on_white(style.color()))
    }
}

/// Publishers refuse a PDF with transparency.
fn on_white(BackendColor { alpha, rgb }: BackendColor) -> Colour {
    Colour::from(rgb).map(|part| (255.0 - alpha * f64::from(255 - part)).round() as u8)
}

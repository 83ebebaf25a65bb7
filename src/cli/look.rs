//! The arguments that set the look of a figure.

use std::path::Path;

use clap::Args;

use crate::Result;
use crate::picture::chart::{Chart, Width};
use crate::picture::{Format, Label, Style};

#[derive(Args)]
pub(super) struct Look {
    /// A title; this and every label may have $mathematics$
    #[arg(long, allow_hyphen_values = true)]
    pub title: Option<String>,
    /// The width in print, such as 88mm or 7in [default for .pdf and .tex: a column]
    #[arg(long, value_name = "LENGTH")]
    width: Option<Width>,
    /// The range of the horizontal axis
    #[arg(long, value_name = "FROM,TO", value_parser = range, allow_hyphen_values = true)]
    x_range: Option<[f64; 2]>,
    /// That of the vertical one
    #[arg(long, value_name = "FROM,TO", value_parser = range, allow_hyphen_values = true)]
    pub y_range: Option<[f64; 2]>,
    /// The name of the horizontal axis
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    x_label: Option<String>,
    /// That of the vertical one
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    y_label: Option<String>,
}

impl Look {
    /// Refuses a name that is no chart's.
    pub fn check(path: &Path) -> Result<()> {
        if Chart::is_for_print(path) {
            return Ok(());
        }
        Format::of(path)
            .map(drop)
            .map_err(|error| error.remedy("end it in .svg, .png, .pdf or .tex"))
    }

    /// For a file of this name.
    pub fn style(&self, path: &Path) -> Style {
        Style {
            title: Label::with_math(self.title.as_deref().unwrap_or_default()),
            width: self.width.or(Chart::is_for_print(path).then_some(Width::COLUMN)),
            names: [&self.x_label, &self.y_label].map(|name| name.as_deref().map(Label::with_math)),
            ranges: [self.x_range, self.y_range],
        }
    }
}

fn range(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |end: &str| end.trim().parse().ok().filter(|end: &f64| end.abs() < 1e15);
    let ends = text.split_once(',').and_then(|(from, to)| Some([number(from)?, number(to)?]));
    ends.filter(|[from, to]| to - from > 1e-6 * to.abs().max(1e-200))
        .ok_or("use two rising numbers, such as 1,3.5 or 1e-6,1")
}

//! Counts as bars.

use plotters::prelude::*;

use super::{Area, COLOURS, Drawn, Picture, axes, chart};

/// Beyond this, neighbouring values share a bar.
const MOST_BARS: usize = 100;

pub(crate) struct Bars {
    /// Of the values, and of their counts.
    names: [&'static str; 2],
    counts: Vec<usize>,
    /// The values in one bar.
    width: usize,
}

impl Bars {
    /// From values below `end`, each with a count.
    pub fn new(
        names: [&'static str; 2],
        end: usize,
        values: impl Iterator<Item = (usize, usize)>,
    ) -> Self {
        let width = end.div_ceil(MOST_BARS);
        let mut counts = vec![0; end.div_ceil(width)];
        values.for_each(|(value, count)| counts[value / width] += count);
        Self { names, counts, width }
    }
}

impl Picture for Bars {
    fn size(&self) -> (u32, u32) {
        (360, 220)
    }

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let most = self.counts.iter().copied().fold(1, usize::max);
        let end = self.counts.len() * self.width;
        let mut chart = chart(area).build_cartesian_2d(0..end, 0..most + most / 20)?;
        axes(&mut chart, self.names)?;
        let bar = |(index, &count): (usize, &usize)| {
            let corners = [(index * self.width, count), ((index + 1) * self.width, 0)];
            let mut bar = Rectangle::new(corners, COLOURS[0].filled());
            bar.set_margin(0, 0, 0, 1);
            bar
        };
        let bars = self.counts.iter().enumerate().filter(|bar| *bar.1 > 0);
        chart.draw_series(bars.map(bar)).map(drop)
    }
}

//! What the default quantisers lose to floats, and min* to sum-product, in dB at a block error rate of 1e-2.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::thread::available_parallelism;

use scldpc::config::Config;
use scldpc::simulate::{Backend, PointResult, WorkerPool};
use scldpc::{Result, SimdLevel};

const BLER: f64 = 1e-2;
const PRECISIONS: &str = "precision = ['f32', 'i16', 'i8']";

/// Each code with a min-sum scale that suits it, and an Eb/N0 at which min-sum is still above
/// [`BLER`], and one at which sum-product is.
const CASES: [(&str, f64, f64, f64); 9] = [
    ("5g-nr-19200-3840", 0.75, 0.35, -0.1),
    ("rm-irregular-19812", 0.875, 0.8, 0.5),
    ("dvb-s2-16200-7200", 0.875, 0.8, 0.55),
    ("rm-regular-10160", 0.75, 1.5, 1.35),
    ("ccsds-ar4ja-8192-4096", 0.75, 1.1, 0.85),
    ("peg-1008-504", 0.75, 1.8, 1.8),
    ("eg-1365-765", 0.375, 2.5, 2.4),
    ("ff-3969-3243", 0.25, 3.6, 3.45),
    ("ff-16200-15125", 0.625, 4.6, 4.55),
];

fn main() -> Result<()> {
    let backend = Backend::Cpu(SimdLevel::detect()?);
    let pool = WorkerPool::new(backend, available_parallelism().unwrap_or(NonZeroUsize::MIN));
    println!(
        "{:<24}{:>12}{:>8}{:>8}{:>14}{:>10}{:>8}{:>8}",
        "dB", "min-sum f32", "i16", "i8", "sum-product", "min* f32", "i16", "i8"
    );
    for (name, scale, from, from_for_sum_product) in CASES {
        let at = |decoder: &str, from| crossings(&pool, name, decoder, from);
        let min_sum = at(&format!("scale = {scale}, {PRECISIONS}"), from)?;
        let exact = at("rule = 'sum-product'", from_for_sum_product)?[0];
        let min_star = at(&format!("rule = 'min-star', {PRECISIONS}"), from_for_sum_product)?;
        println!(
            "{name:<24}{:>12.2}{:>+8.3}{:>+8.3}{exact:>14.2}{:>+10.3}{:>+8.3}{:>+8.3}",
            min_sum[0],
            min_sum[1] - min_sum[0],
            min_sum[2] - min_sum[0],
            min_star[0] - exact,
            min_star[1] - exact,
            min_star[2] - exact
        );
    }
    Ok(())
}

/// The Eb/N0 at which each curve of these decoder keys comes to [`BLER`].
fn crossings(pool: &WorkerPool, name: &str, decoder: &str, from: f64) -> Result<Vec<f64>> {
    let config = Config::parse(&format!(
        "code.name = '{name}'\n\
        channel.ebn0_db = {{ from = {from}, to = 9, step = 0.05 }}\n\
        decoder = {{ {decoder} }}\n\
        stop = {{ frame_errors = 200, frames = 3e4, bler = {BLER} }}"
    ))?;
    let results = config.sweep(&mut vec![])?.run(pool, |_| ControlFlow::Continue(()))?;
    let crossing = |curve: &[PointResult]| match curve {
        [.., above, below] => {
            let [high, low] = [above, below].map(|point| point.tally.bler().rate.ln());
            above.channel.value() + 0.05 * (high - BLER.ln()) / (high - low)
        }
        _ => f64::NAN,
    };
    Ok(results.chunk_by(|a, b| a.curve == b.curve).map(crossing).collect())
}

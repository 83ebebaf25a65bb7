//! The result CSV.

use serde::Serialize;

use crate::simulate::{Backend, PointResult, Sweep};

#[derive(Serialize)]
struct Row {
    curve: String,
    ebn0_db: Option<f64>,
    esn0_db: Option<f64>,
    probability: Option<f64>,
    frames: u64,
    frame_errors: u64,
    bits: u128,
    bit_errors: u128,
    undetected_errors: u64,
    bler: f64,
    bler_low: f64,
    bler_high: f64,
    ber: f64,
    ber_low: f64,
    ber_high: f64,
    mean_iterations: f64,
    iterations_deviation: f64,
    max_iterations: f64,
    seconds: f64,
    stop_reason: String,
    backend: &'static str,
    seed: u64,
    quantiser_step: Option<f64>,
}

/// One row for each result, under a header.
pub fn csv(sweep: &Sweep, backend: &Backend, results: &[PointResult]) -> Vec<u8> {
    let row = |result: &PointResult| {
        let (experiment, tally) = (&sweep.experiment, result.tally);
        let (bler, ber) = (tally.bler(), sweep.ber(result));
        let [mean_iterations, iterations_deviation, max_iterations] = sweep.iterations(result);
        let (ebn0_db, esn0_db) = result.channel.decibels(experiment.rate()).unzip();
        Row {
            curve: as_text(&sweep.curves[result.curve].label),
            ebn0_db,
            esn0_db,
            probability: result.channel.probability(),
            frames: tally.frames,
            frame_errors: tally.frame_errors,
            bits: u128::from(tally.frames) * experiment.counted_symbols() as u128,
            bit_errors: tally.bit_errors,
            undetected_errors: tally.undetected_errors,
            bler: bler.rate,
            bler_low: bler.low,
            bler_high: bler.high,
            ber: ber.rate,
            ber_low: ber.low,
            ber_high: ber.high,
            mean_iterations,
            iterations_deviation,
            max_iterations,
            seconds: result.elapsed.as_micros() as f64 / 1e6,
            stop_reason: result
                .stop_reason
                .map_or("interrupted".into(), |reason| reason.to_string()),
            backend: backend.name(),
            seed: experiment.seed,
            quantiser_step: sweep.quantiser_step(result),
        }
    };
    let mut writer = csv::Writer::from_writer(vec![]);
    results
        .iter()
        .try_for_each(|result| writer.serialize(row(result)))
        .expect("a flat row goes into memory");
    writer.into_inner().expect("memory needs no flush")
}

/// Keeps a spreadsheet from taking a label for a formula.
fn as_text(label: &str) -> String {
    let is_formula = label.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{label}", if is_formula { "'" } else { "" })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_never_becomes_a_formula() {
        assert_eq!(super::as_text("\t=1+1"), "'\t=1+1");
        assert_eq!(super::as_text("window=8"), "window=8");
    }
}

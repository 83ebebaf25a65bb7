//! Runs the vector decoders on a channel of your own, and prints the usual CSV.

use std::ops::ControlFlow;

use scldpc::channel::{CustomChannel, Transmission};
use scldpc::config::Config;
use scldpc::simulate::WorkerPool;

/// BPSK under Rayleigh fading, with a gain for each bit that the receiver knows.
fn rayleigh(bits: &[bool], frame: &mut Transmission) -> Vec<f32> {
    let variance = 1.0 / (2.0 * frame.rate * 10f64.powf(frame.point / 10.0));
    let llr = |&bit: &bool| {
        let gain = (-frame.uniform().ln()).sqrt();
        let received = if bit { -gain } else { gain } + variance.sqrt() * frame.normal();
        (2.0 * gain * received / variance) as f32
    };
    bits.iter().map(llr).collect()
}

fn main() -> scldpc::Result<()> {
    let config = Config::parse("code.name = 'tanner-155-64'\nchannel.ebn0_db = [3, 4, 5]")?;
    let mut sweep = config.sweep(&mut Vec::new())?;
    let channel = CustomChannel::in_decibels("rayleigh", rayleigh);
    sweep.points.iter_mut().for_each(|point| *point = channel.at(point.value()));

    let results = sweep.run(&WorkerPool::cpu()?, |_| ControlFlow::Continue(()))?;
    print!("{}", String::from_utf8_lossy(&scldpc::report::csv(&sweep, &results)));
    Ok(())
}

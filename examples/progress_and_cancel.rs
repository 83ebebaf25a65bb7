//! Follows a run that would take days, and cancels it from another thread.

use std::ops::ControlFlow;
use std::thread;
use std::time::Duration;

use scldpc::config::Config;
use scldpc::simulate::{Update, WorkerPool};

fn main() -> scldpc::Result<()> {
    let config = "code.name = 'tanner-155-64'\nchannel.ebn0_db = 8\nstop.frame_errors = 1e6";
    let (sweep, pool) = (Config::parse(config)?.sweep(&mut Vec::new())?, WorkerPool::cpu()?);

    let signal = pool.cancel.clone();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(500));
        signal.cancel();
    });
    let progress = |update: Update| {
        update.results.iter().for_each(|point| eprintln!("{} frames", point.tally.frames));
        ControlFlow::Continue(())
    };
    for point in sweep.run(&pool, progress)? {
        println!("{}: BLER below {:.2e}", point.channel, point.tally.bler().high);
    }
    Ok(())
}

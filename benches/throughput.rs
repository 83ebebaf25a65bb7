//! The speed and memory targets of the CPU back end. Each ratio is the median of alternating
//! runs, so that a machine whose speed drifts affects both sides alike.

use std::num::NonZeroUsize;
use std::time::Duration;

use scldpc::config::Config;
use scldpc::simulate::{Backend, Measurement, Sweep};
use scldpc::{Result, SimdLevel};

const ROUNDS: usize = 9;
const TIME: Duration = Duration::from_millis(400);

/// One thing to time.
#[derive(Clone)]
struct Case {
    sweep: Sweep,
    level: SimdLevel,
    threads: usize,
}

impl Case {
    /// A workload of `scldpc bench` with some keys changed.
    fn new(workload: &str, assignments: &[&str]) -> Result<Self> {
        let path = format!("{}/configs/bench/{workload}.toml", env!("CARGO_MANIFEST_DIR"));
        let mut config = Config::read(path.as_ref())?;
        assignments.iter().try_for_each(|assignment| config.set(assignment))?;
        Ok(Self { sweep: config.sweep(&mut vec![])?, level: SimdLevel::detect()?, threads: 1 })
    }

    fn run(&self, time: Duration) -> Result<Measurement> {
        let (sweep, threads) =
            (&self.sweep, NonZeroUsize::new(self.threads).unwrap_or(NonZeroUsize::MIN));
        sweep.measure(&sweep.curves[0], sweep.points[0], &Backend::Cpu(self.level), threads, time)
    }
}

fn median(sample: impl FnMut() -> Result<f64>) -> Result<f64> {
    let mut samples: Vec<_> = std::iter::repeat_with(sample).take(ROUNDS).collect::<Result<_>>()?;
    samples.sort_by(f64::total_cmp);
    Ok(samples[ROUNDS / 2])
}

fn ratio(above: &Case, below: &Case, figure: fn(Measurement) -> f64) -> Result<f64> {
    median(|| Ok(figure(above.run(TIME)?) / figure(below.run(TIME)?)))
}

/// A line of /proc/self/status in MB, on Linux.
fn memory(field: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1)?.parse().ok());
    kilobytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}

fn report(what: &str, value: f64, target: &str) {
    println!("{what:<62}{value:>10.0$}   {target}", if value < 100.0 { 2 } else { 0 });
}

fn main() -> Result<()> {
    let frames = |measured: Measurement| measured.frames_per_second;
    let edges = |measured: Measurement| measured.edge_updates_per_second;
    let coupled = Case::new("coupled", &[])?;
    println!("vector level: {}", coupled.level);
    report(
        "coupled: frames/s on one thread",
        median(|| coupled.run(TIME).map(frames))?,
        "at least 35000",
    );
    let two_threads = Case { threads: 2, ..coupled.clone() };
    report("two threads over one", ratio(&two_threads, &coupled, frames)?, "at least 1.9");
    report("peak resident memory, MB", memory("VmHWM"), "under 100");

    if let [.., narrower, _] = SimdLevel::available()[1..] {
        let narrow = Case { level: narrower, ..coupled.clone() };
        report(
            &format!("{narrower} over {}", coupled.level),
            ratio(&narrow, &coupled, frames)?,
            "at least 0.45",
        );
    }
    for workload in ["coupled", "ethernet", "unstructured", "wifi", "dvb-s2"] {
        let (zero, random) =
            (Case::new(workload, &["channel.source=zero"])?, Case::new(workload, &[])?);
        report(
            &format!("{workload}: time with random data over the zero word"),
            ratio(&zero, &random, frames)?,
            "at most 1.2",
        );
    }

    let fixed = ["decoder.early_stop=false", "decoder.iterations=10", "channel.ebn0_db=4"];
    let (whole, window) = (
        Case::new("coupled", &fixed)?,
        Case::new("coupled", &[&fixed[..], &["decoder.window=8"]].concat())?,
    );
    report(
        "window of 8 over whole graph, edge updates/s",
        ratio(&window, &whole, edges)?,
        "at least 0.8",
    );
    let chain =
        |positions| Case::new("coupled", &["decoder.window=12", "channel.ebn0_db=2.5", positions]);
    let bits = |measured: Measurement| measured.megabits_per_second;
    let slowdown = ratio(&chain("code.positions=40")?, &chain("code.positions=400")?, bits)?;
    report("window of 12: time for a bit, 400 positions over 40", slowdown, "at most 1.2");

    let serial = Case { threads: 128, ..Case::new("wifi", &[])? }
        .run(Duration::from_secs(10))?
        .shares
        .serial;
    report(
        "wifi on 128 threads: serial share, parts in a million",
        serial * 1e6,
        "far below 7800, which is 1/128",
    );
    Ok(())
}

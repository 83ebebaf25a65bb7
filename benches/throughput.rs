//! The speed and memory targets of the CPU back end on binary codes.

mod support;

use std::time::Duration;

use scldpc::simulate::Measurement;
use scldpc::{Result, SimdLevel};
use support::{Case, TIME, median, memory, ratio, report};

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

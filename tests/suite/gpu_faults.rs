//! Several adapters, and adapters that fail.

use crate::support::{Exit, Folder, column, finish};

const SWEEP: &str = "code.name = 'tanner-155-64'\nchannel.ebn0_db = 2.5\ndecoder.iterations = 8\nstop.frames = 1500\n";

fn run(arguments: &str, faults: &str) -> (Folder, Exit) {
    let folder = Folder::new();
    let mut command = folder.write("c.toml", SWEEP).command(&format!("run c.toml {arguments}"));
    let exit = finish(command.env("SCLDPC_GPU_FAULTS", faults), b"");
    assert!(!exit.stderr.contains("panicked"), "{}", exit.stderr);
    (folder, exit)
}

/// Asserts the counts of the CPU, and returns the `backend` cell.
fn assert_survives(arguments: &str, faults: &str, phrases: &[&str]) -> String {
    let (folder, exit) = run(arguments, faults);
    assert!(
        exit.status == 0 && phrases.iter().all(|phrase| exit.stderr.contains(phrase)),
        "{}",
        exit.stderr
    );
    assert_eq!(folder.counts("results/c.csv"), run("--backend cpu", "").0.counts("results/c.csv"));
    folder.rows("results/c.csv")[0]["backend"].clone()
}

#[test]
fn each_fault_is_survived_on_gpu() {
    let cases = [
        ("lost:0", "opening it anew"),
        ("lost:1,lost:2", "opening it anew"),
        ("time-out:1", "gave no answer"),
        ("marks:1", "had not finished"),
        ("memory:0..", "in parts of 64 frames"),
    ];
    for (faults, phrase) in cases {
        assert_eq!(assert_survives("--backend gpu --threads 1", faults, &[phrase]), "gpu");
    }
}

#[test]
fn after_repeated_faults_auto_continues_on_the_cpu_on_gpu() {
    let phrases = ["5 times in a row", "continuing on cpu"];
    assert_eq!(assert_survives("--adapter 0 --threads 1", "marks:1..", &phrases), "cpu + gpu");
}

#[test]
fn after_repeated_faults_gpu_saves_and_fails_on_gpu() {
    let (folder, exit) = run("--backend gpu --threads 1", "lost:1..");
    assert!(exit.status == 1 && exit.stderr.contains("5 times in a row"), "{}", exit.stderr);
    assert_eq!(column(&folder.rows("results/c.csv"), "stop_reason"), ["interrupted"]);
    folder.call("run c.toml --backend cpu").text();
    assert_eq!(folder.counts("results/c.csv"), run("--backend cpu", "").0.counts("results/c.csv"));
}

#[test]
fn a_wrong_count_stops_even_auto_and_is_not_saved_on_gpu() {
    let (folder, exit) = run("--adapter all --threads 1", "wrong:1");
    assert!(exit.status == 1 && exit.stderr.contains("computes wrongly"), "{}", exit.stderr);
    assert_eq!(column(&folder.rows("results/c.csv"), "frames"), ["64"]);
}

#[test]
fn two_devices_and_the_cpu_share_a_point_on_gpu() {
    assert_survives(
        "--backend gpu --adapter 0 --adapter adapter --with-cpu",
        "",
        &["adapter) + gpu", "+ cpu"],
    );
    run("--adapter abacus", "").1.assert_refused(&["no adapter `abacus`"]);
    run("--backend cpu --adapter 0", "").1.assert_refused(&["uses none"]);
    run("--backend gpu", "fire:1").1.assert_refused(&["SCLDPC_GPU_FAULTS", "time-out"]);
}

//! Several adapters, and adapters that fail.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use scldpc::simulate::{PointResult, WorkerPool, fastest_pool};

use crate::support::{Exit, Folder, column, cpu, finish, gpu, sweep};

const SWEEP: &str = "code.name = 'tanner-155-64'\nchannel.ebn0_db = 2.5\ndecoder.iterations = 8\nstop.frames = 1500\n";

fn run(arguments: &str, faults: &str) -> (Folder, Exit) {
    let folder = Folder::new();
    let mut command = folder.write("c.toml", SWEEP).command(&format!("run c.toml {arguments}"));
    let exit = finish(command.env("SCLDPC_GPU_FAULTS", faults), b"");
    assert!(!exit.stderr.contains("panicked"), "{}", exit.stderr);
    (folder, exit)
}

/// Asserts that a run with these faults prints the phrases and ends with the counts of the CPU.
/// Returns the `backend` cell of its result.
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
    assert_eq!(
        assert_survives("--adapter 0 --threads 1 --gpu-patience 0", "marks:1..", &phrases),
        "cpu + gpu"
    );
}

#[test]
fn a_run_resumes_when_its_device_comes_back_on_gpu() {
    let phrases = ["5 times in a row", "trying it again for 10m"];
    assert_eq!(assert_survives("--backend gpu --threads 1", "lost:1..7", &phrases), "gpu");
}

#[test]
fn the_cpu_works_while_a_device_is_lost_on_gpu() {
    let phrases = ["trying it again for 10m; continuing on cpu"];
    assert_eq!(assert_survives("--adapter 0 --threads 1", "lost:1..", &phrases), "cpu + gpu");
}

#[test]
fn a_helper_device_takes_integer_curves_but_no_float_curves_on_gpu() {
    let config = SWEEP.replace("frames = 1500", "frames = 1e12");
    let sweep = sweep(&format!(
        "{config}decoder.precision = ['f32', 'i8']\nstop.budget = '80s'\nstop.frame_errors = 1e12"
    ));
    let mut pool = WorkerPool::new(cpu(), NonZeroUsize::MIN);
    pool.helpers.push(gpu().clone());
    let has_helped =
        |result: &PointResult| result.makers.iter().any(|maker| maker.backend == "gpu");
    let results = sweep.run(&pool, |update| match update.results.iter().any(has_helped) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    let [floats, integers] = &results.unwrap()[..] else { panic!() };
    assert!(!has_helped(floats) && has_helped(integers));
    let limit = format!("frames = {}\nstop.frame_errors = 1e12", integers.tally.frames);
    let alone = crate::support::sweep(&SWEEP.replace("frames = 1500", &limit));
    let alone = alone.run(&WorkerPool::cpu().unwrap(), |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(alone[0].tally, integers.tally);
}

#[test]
fn floats_stay_with_the_device_that_began_them_on_gpu() {
    let sweep = sweep(&SWEEP.replace("frames = 1500", "frames = 64\ndecoder.precision = 'f32'"));
    let begun = sweep
        .run(&WorkerPool::new(gpu().clone(), NonZeroUsize::MIN), |_| ControlFlow::Continue(()))
        .unwrap();
    for (saved, name) in [(&[][..], "cpu"), (&begun, "gpu")] {
        let pool = fastest_pool(&sweep, vec![gpu().clone()], NonZeroUsize::MIN, saved).unwrap();
        assert!(
            pool.helpers.is_empty()
                && pool.backends.iter().map(|backend| backend.name()).eq([name])
        );
    }
}

#[test]
#[ignore = "slow"]
fn the_selftest_finds_the_one_back_end_that_is_wrong_on_gpu() {
    let folder = Folder::new();
    let exit = finish(folder.command("selftest --time 0").env("SCLDPC_GPU_FAULTS", "wrong:1"), b"");
    let report = String::from_utf8(exit.stdout).unwrap();
    let failures = Vec::from_iter(report.lines().filter(|line| line.starts_with("FAILED")));
    assert!(exit.status == 1 && failures.len() == 1, "{report}");
    assert!(failures[0].starts_with("FAILED gpu 0, unstructured"), "{report}");
    let under_load = report.split("\n\n").find(|table| table.starts_with("under a full load"));
    assert_eq!(under_load.unwrap().lines().filter(|line| line.ends_with("ok")).count(), 7);
    assert!(!report.contains(" 0 of ") && !report.contains("41 of 41"), "{report}");
}

#[test]
fn after_repeated_faults_a_run_without_fallback_saves_and_fails_on_gpu() {
    let (folder, exit) = run("--backend gpu --threads 1 --gpu-patience 1s", "lost:1..");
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

#[test]
fn an_nvidia_card_without_a_vulkan_adapter_is_named_with_its_remedy() {
    let folder = Folder::new();
    folder.write("c.toml", SWEEP);
    let stderr = |arguments: &str, variables: &[(&str, &str)]| {
        let mut command = folder.command(arguments);
        // Vulkan's loader finds no driver here, as in a container without the graphics capability.
        command.envs([("VK_ICD_FILENAMES", "none.json"), ("VK_DRIVER_FILES", "none.json")]);
        command.env("WGPU_BACKEND", "vulkan").env_remove("CUDA_VISIBLE_DEVICES");
        command.env("NVIDIA_VISIBLE_DEVICES", "all").envs(variables.iter().copied());
        finish(&mut command, b"").stderr
    };
    for arguments in ["run c.toml", "run c.toml --backend gpu", "devices"] {
        let stderr = stderr(arguments, &[]);
        assert!(stderr.contains("NVIDIA_DRIVER_CAPABILITIES=all"), "{arguments}: {stderr}");
    }
    assert!(!stderr("run c.toml --backend cpu", &[]).contains("NVIDIA"));
    assert!(!stderr("run c.toml", &[("CUDA_VISIBLE_DEVICES", "-1")]).contains("NVIDIA"));
}

#[test]
fn dvb_s2_is_pointed_to_its_circulant_form_on_gpu() {
    let folder = Folder::new();
    folder.write("c.toml", "code.name = 'dvb-s2-16200-7200'\nchannel.ebn0_db = 2");
    let is_pointed = |arguments: &str| {
        let exit = folder.call(&format!("run c.toml --dry-run {arguments}"));
        assert_eq!(exit.status, 0, "{}", exit.stderr);
        exit.stderr.contains("reorder = \"circulant\"")
    };
    assert!(is_pointed("--backend gpu"));
    assert!(
        !is_pointed("--backend cpu") && !is_pointed("--backend gpu --set code.reorder=circulant")
    );
}

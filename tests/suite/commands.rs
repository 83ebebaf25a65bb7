//! The commands as a user runs them.

use std::collections::HashMap;
#[cfg(unix)]
use std::io::{BufRead, BufReader};

use crate::support::{Folder, column, finish, in_project};

const SMALL: &str = "[code]\nname = 'tanner-155-64'\n[channel]\nebn0_db = [1, 9]\n[stop]\nframe_errors = 10\nframes = 300\n";

/// Runs the smoke config, and returns its rows without the columns that depend on the back end.
fn smoke_rows(backend: &str, simd: &str) -> Vec<HashMap<String, String>> {
    let folder = Folder::new();
    let mut command = folder.command(&format!("run --backend {backend}"));
    let exit = finish(command.arg(in_project("configs/smoke.toml")).env("SCLDPC_SIMD", simd), b"");
    assert!(
        exit.status == 0 && exit.stderr.contains(&format!("back end: {backend}")),
        "{}",
        exit.stderr
    );
    let mut rows = folder.rows("results/smoke.csv");
    for row in &mut rows {
        assert!(row.remove("backend").unwrap() == backend);
        assert!(row.remove("seconds").and(row.remove("device")).is_some());
    }
    assert_eq!(column(&rows, "stop_reason"), ["frame_errors", "frames", "frame_errors", "frames"]);
    rows
}

#[test]
fn the_smoke_run_is_the_same_at_the_lowest_vector_level() {
    assert_eq!(smoke_rows("cpu", "scalar"), smoke_rows("cpu", "avx512"));
}

#[test]
fn the_smoke_run_is_the_same_on_gpu() {
    assert_eq!(smoke_rows("gpu", ""), smoke_rows("cpu", ""));
}

#[test]
fn without_an_adapter_auto_takes_the_cpu_and_gpu_fails() {
    let folder = Folder::new();
    folder.write("c.toml", SMALL);
    let run = |backend| {
        finish(
            folder.command(&format!("run c.toml --backend {backend}")).env("WGPU_BACKEND", "noop"),
            b"",
        )
    };
    assert!(run("gpu").status == 1 && !folder.path("results").exists());
    assert!(run("auto").stderr.contains("back end: cpu"));
}

#[test]
fn the_csv_has_a_row_for_each_curve_and_point() {
    let folder = Folder::new();
    let grid = "--set decoder.precision=['i8','f32'] --set decoder.iterations=[2,20]";
    assert_eq!(
        folder.write("c.toml", SMALL).call(&format!("run c.toml --out a/b {grid}")).text(),
        ""
    );
    let rows = folder.rows("a/b/c.csv");
    assert_eq!((rows.len(), &rows[2]["curve"][..]), (8, "precision=i8 iterations=20"));
    for row in &rows {
        let number = |name: &str| row[name].parse::<f64>().unwrap();
        assert_eq!((number("bits"), &row["probability"][..]), (64.0 * number("frames"), ""));
        assert!((number("bler") - number("frame_errors") / number("frames")).abs() < 1e-15);
        assert!((number("ber") - number("bit_errors") / number("bits")).abs() < 1e-15);
        assert!((number("esn0_db") - number("ebn0_db") + 3.8415).abs() < 1e-4);
        assert!(number("bler_low") <= number("bler") && number("bler") <= number("bler_high"));
        assert!(number("ber_low") <= number("ber") && number("ber") < number("ber_high"));
        assert!(
            1.0 <= number("mean_iterations")
                && number("mean_iterations") <= number("max_iterations")
        );
    }
    let plot = folder.read("a/b/c.svg");
    assert!(
        plot.contains("precision=f32 iterations=2")
            && plot.contains("<polyline fill=\"#")
            && plot.contains("<circle")
    );
}

#[test]
fn earlier_files_are_kept() {
    let folder = Folder::new();
    folder.write("c.toml", SMALL).write("results/c.csv", "first").write("h.qc", "mine");
    assert!(folder.call("run c.toml").stderr.contains("c.previous-1.csv"));
    let second = folder.read("results/c.csv");
    folder.call("run c.toml --set seed=2").text();
    folder.call("export c.toml h.qc").text();
    let kept = ["results/c.previous-1.csv", "results/c.previous-2.csv", "h.previous-1.qc"]
        .map(|name| folder.read(name));
    assert_eq!(kept, ["first", &second, "mine"]);
}

#[test]
fn paths_are_relative_to_the_config() {
    let folder = Folder::new();
    folder.write("sub/c.toml", SMALL.replace("name = 'tanner-155-64'", "file = 'h.qc'"));
    folder.call("export 5g-nr-19200-3840 sub/h.qc --set code.circulant=4").text();
    let facts: serde_json::Value =
        serde_json::from_str(&folder.call("info sub/c.toml --json").text()).unwrap();
    assert_eq!(
        [&facts["columns"], &facts["transmitted"], &facts["k"], &facts["field"]],
        [208, 200, 40, 2]
    );
    assert_eq!(facts["rate"], 0.2);
}

#[test]
fn a_built_in_code_shows_a_config_that_builds_it() {
    let folder = Folder::new();
    assert!(folder.call("codes").text().contains("dvb-s2-64800-32400"));
    folder.write("mine.toml", folder.call("codes ff-4608-2304").text());
    assert_eq!(folder.call("info mine.toml").text(), folder.call("info ff-4608-2304").text());
}

#[test]
fn the_environment_caps_the_vector_level() {
    let devices = |cap| finish(Folder::new().command("devices").env("SCLDPC_SIMD", cap), b"");
    let lowest = if cfg!(target_arch = "aarch64") { "neon" } else { "scalar" };
    assert!(devices("scalar").text().starts_with(&format!("cpu  {lowest}")));
    devices("avx3").assert_refused(&["SCLDPC_SIMD", "no level `avx3`"]);
}

#[cfg(unix)]
#[test]
fn markup_in_a_file_name_is_escaped_in_the_plot() {
    let folder = Folder::new();
    folder.write("<b>&\u{7}.toml", SMALL).call("run <b>&\u{7}.toml").text();
    assert!(folder.read("results/<b>&\u{7}.svg").contains("&lt;b&gt;&amp; "));
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_keeps_its_counts() {
    let folder = Folder::new();
    folder.write("c.toml", SMALL.replace("frames = 300", "").replace("[1, 9]", "[1, 30]"));
    let mut child = folder.command("run c.toml --backend cpu --threads 1").spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.contains("left")), "a log gets a line on the running point");
    crate::support::signal("INT", child.id());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(
        column(&folder.rows("results/c.csv"), "stop_reason"),
        ["frame_errors", "interrupted"]
    );
}

fn measure(arguments: &str) -> serde_json::Value {
    let (folder, config) = (Folder::new(), SMALL.replace("[1, 9]", "3"));
    let exit = folder
        .write("c.toml", config)
        .call(&format!("bench c.toml --json --time 0.3s {arguments}"));
    serde_json::from_str::<serde_json::Value>(&exit.text()).unwrap()[0].take()
}

#[test]
fn the_figures_of_a_measurement_agree_with_each_other() {
    let row = measure("--backend cpu --set decoder.early_stop=false --set decoder.iterations=4");
    let for_frame =
        |key: &str| row[key].as_f64().unwrap() / row["frames_per_second"].as_f64().unwrap();
    assert!((for_frame("megabits_per_second") - 64e-6).abs() < 1e-12);
    assert!((for_frame("edge_updates_per_second") - 4.0 * 465.0).abs() < 1e-6);
    let shares = Vec::from_iter(
        row["shares"].as_object().unwrap().values().map(|share| share.as_f64().unwrap()),
    );
    assert!(
        shares.iter().all(|&share| share > 0.0) && (shares.iter().sum::<f64>() - 1.0).abs() < 1e-9
    );
}

#[test]
fn the_shaders_of_a_config_are_written_for_either_kind_of_adapter() {
    let folder = Folder::new();
    folder.write("c.toml", "code.name = 'rm-regular-10160'\nchannel.ebn0_db = 2");
    for (option, has_halves) in [("", true), ("--portable", false)] {
        let listed = folder.call(&format!("shaders c.toml --out {has_halves} {option}")).text();
        assert_eq!(listed.lines().count(), 8);
        let source = folder.read(&format!("{has_halves}/decode.wgsl"));
        assert_eq!(source.contains("enable f16"), has_halves);
        let spirv = std::fs::read(folder.path(&format!("{has_halves}/decode.spv"))).unwrap();
        assert!(
            spirv.starts_with(&0x0723_0203u32.to_le_bytes())
                && spirv.windows(6).any(|name| name == b"decode")
        );
    }
    folder
        .call("shaders c.toml --out none --set decoder.rule=bit-flip")
        .assert_refused(&["no bit-flip"]);
}

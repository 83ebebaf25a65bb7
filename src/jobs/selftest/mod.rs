//! Checks every back end of this machine against the reference decoder, and times them.

mod stress;
mod worth;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::time::Duration;

use scldpc_core::progress::checkpoint;
use scldpc_engine::counts::Outcome;
use serde::Serialize;
pub use stress::StressTest;
pub use worth::GpuWorth;

use super::Observer;
use crate::backend::Backend;
use crate::config::Config;
use crate::gpu::Adapter;
use crate::hardware::{inject_faults, unreachable_card};
use crate::schedule::all_cores;
use crate::sweep::Sweep;
use crate::{Error, Result, SimdLevel};

const CHAIN: &str = "components = [[[1, 1]], [[1, 1]], [[1, 1]]], positions = 10, circulant = 67";

/// The end of the title of an adapter that is opened with no more than WebGPU guarantees.
const PORTABLE: &str = " portable";
const FADING: &str = "16-QAM, fading";

/// Each case has a name, an Eb/N0 at which some frames fail, and the keys of its code and decoder.
/// Together the cases take every path of the kernels and the shaders.
const CASES: [(&str, f64, &str, &str); 12] = [
    ("chain, i8", 1.5, "name = 'rm-regular-10160'", "iterations = 20"),
    ("unstructured, i8", 1.5, "name = 'peg-1008-504'", "iterations = 20"),
    ("chain, sum-product", 2.0, CHAIN, "rule = 'sum-product', iterations = 10"),
    ("window, i8", 2.5, CHAIN, "window = 5, stop_rule = 'reliable', iterations = 5"),
    (
        "soft stop, i16",
        2.5,
        CHAIN,
        "window = 5, soft_threshold = 1e-4, precision = 'i16', iterations = 5",
    ),
    ("flooding, offset", 2.0, "name = 'tanner-155-64'", "schedule = 'flooding', offset = 0.4"),
    (
        "5G, f32",
        2.5,
        "name = '5g-nr-19200-3840', circulant = 8",
        "precision = 'f32', iterations = 4",
    ),
    ("high degree", 3.5, "construction = 'array', circulant = 29, rows = 4", "iterations = 10"),
    (FADING, 6.5, "name = '5g-nr-400-200'", "iterations = 10"),
    ("GF(4)", 1.5, "name = 'tanner-155-64', alphabet = 4", "rule = 'sum-product', iterations = 8"),
    (
        "GF(8), min*",
        1.5,
        "name = 'tanner-155-64', alphabet = 8",
        "rule = 'min-star', iterations = 4",
    ),
    (
        "GF(64)",
        2.0,
        "construction = 'peg', length = 16, checks = 8, column_degrees = 2, alphabet = 64",
        "rule = 'sum-product', iterations = 5",
    ),
];
/// This many cases, from the first, are also timed.
const TIMED: usize = 3;
/// The frames of each case. Their indices straddle 2^32, and they fill no whole number of vectors.
const FRAMES: Range<u64> = (1 << 32) - 21..(1 << 32) + 20;
/// Under a decoder in floats, rounding may change the outcome of this many frames.
const ROUNDED_FRAMES: usize = 2;

/// The report of [`selftest`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SelfTest {
    /// One line with the version, the system and the threads, and one line for each GPU.
    pub machine: Vec<String>,
    /// The titles of the back ends, in the order in which each case has their results.
    pub backends: Vec<String>,
    /// The codes and decoders that were tried.
    pub cases: Vec<SelfTestCase>,
    /// The tests of each GPU under a full load.
    pub stress: Vec<StressTest>,
    /// The speed of each GPU that passed all tests. The list is empty if nothing was timed.
    pub worth: Vec<GpuWorth>,
    /// What went wrong. The list is empty if all back ends agree with the reference.
    pub failures: Vec<String>,
}

/// The results of all back ends on one code and decoder.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SelfTestCase {
    /// What the case tries, in a few words.
    pub name: &'static str,
    /// The frames that each back end decoded.
    pub frames: usize,
    /// The frames that the reference decoder got wrong.
    pub frame_errors: usize,
    /// For each back end, whether it agreed with the reference.
    pub passed: Vec<bool>,
    /// For each back end that passed, the speed of one core or one GPU. The whole list is `None`
    /// if the case was not timed.
    pub frames_per_second: Option<Vec<Option<f64>>>,
}

/// Runs every case on every back end, and then each GPU under a full load. It measures some cases
/// and the workloads of `bench` for this `time`, unless that is zero. `on_case` gets the name of
/// each case as it starts. A back end that fails is no error here, but an entry in
/// [`SelfTest::failures`].
pub fn selftest(
    time: Duration,
    observer: &mut dyn Observer,
    mut on_case: impl FnMut(&str),
) -> Result<SelfTest> {
    let mut report = SelfTest {
        machine: vec![machine()],
        backends: vec![],
        cases: vec![],
        stress: vec![],
        worth: vec![],
        failures: vec![],
    };
    let backends = observer.warnings_of(|warnings| backends(&mut report, warnings))?;
    report.backends = backends.iter().map(|(title, _)| title.clone()).collect();
    for (index, (name, ebn0_db, code, decoder)) in CASES.into_iter().enumerate() {
        on_case(name);
        let modem = if name == FADING { ", model = 'rayleigh', modulation = '16qam'" } else { "" };
        let channel = format!("ebn0_db = {ebn0_db}{modem}");
        let sweep = sweep_of(code, &channel, decoder)?;
        let expected = outcomes(&sweep, &Backend::Reference)?;
        let is_timed = index < TIMED && !time.is_zero();
        let (mut passed, mut speeds) = (vec![], vec![]);
        for titled @ (_, backend) in &backends {
            checkpoint();
            let speed = compare(&sweep, backend, &expected)
                .and_then(|()| is_timed.then(|| speed(&sweep, backend, time)).transpose());
            let speed = report.checked(titled, name, speed);
            passed.push(speed.is_some());
            speeds.push(speed.flatten());
        }
        report.cases.push(SelfTestCase {
            name,
            frames: expected.len(),
            frame_errors: expected.iter().filter(|outcome| outcome.bit_errors > 0).count(),
            passed,
            frames_per_second: is_timed.then_some(speeds),
        });
    }
    // A run uses all that an adapter offers, so the portable shaders are left out from here on.
    let is_whole_gpu = |(title, backend): &&(String, Backend)| {
        backend.device().is_some() && !title.ends_with(PORTABLE)
    };
    for (index, gpu) in backends.iter().enumerate().filter(|(_, backend)| is_whole_gpu(backend)) {
        let passed_stress = stress::test(gpu, &mut report, &mut on_case)?;
        if passed_stress && report.cases.iter().all(|case| case.passed[index]) && !time.is_zero() {
            worth::measure(gpu, time, &mut report, &mut on_case)?;
        }
    }
    Ok(report)
}

fn sweep_of(code: &str, channel: &str, decoder: &str) -> Result<Sweep> {
    let config =
        format!("code = {{ {code} }}\nchannel = {{ {channel} }}\ndecoder = {{ {decoder} }}");
    Config::parse(&config)?.sweep(&mut vec![])
}

impl SelfTest {
    /// Lists the error of a test, and the faults that the back end survived meanwhile, as failures.
    /// Returns the result of the test if there were neither.
    fn checked<T>(
        &mut self,
        (title, backend): &(String, Backend),
        name: &str,
        result: Result<T>,
    ) -> Option<T> {
        let mut problems = backend.take_notices();
        problems.extend(result.as_ref().err().map(|error| error.message().into()));
        self.failures.extend(problems.iter().map(|problem| format!("{title}, {name}: {problem}")));
        result.ok().filter(|_| problems.is_empty())
    }
}

fn speed(sweep: &Sweep, backend: &Backend, time: Duration) -> Result<f64> {
    let (curve, point) = (&sweep.curves[0], sweep.points[0]);
    Ok(sweep.measure(curve, point, backend, NonZeroUsize::MIN, time)?.frames_per_second)
}

fn machine() -> String {
    let (system, processor) = (std::env::consts::OS, std::env::consts::ARCH);
    let (version, threads) = (env!("CARGO_PKG_VERSION"), all_cores());
    format!("scldpc {version} on {system}, {processor}, {threads} threads")
}

/// Opens every back end, and returns each with its title. An adapter is opened twice: with all that
/// it offers, and with the limits that the portable shaders keep to.
fn backends(report: &mut SelfTest, warnings: &mut Vec<String>) -> Result<Vec<(String, Backend)>> {
    let levels = SimdLevel::available().into_iter();
    let mut backends = Vec::from_iter(levels.map(|level| (level.to_string(), Backend::Cpu(level))));
    let mut adapters = Adapter::all();
    warnings.extend(unreachable_card(&adapters));
    if adapters.first().is_some_and(|best| !best.is_software()) {
        adapters = Adapter::granted(&adapters);
    }
    for (index, adapter) in adapters.iter().enumerate() {
        report.machine.push(format!("gpu {index}: {adapter}, driver {}", adapter.driver()));
        for (kind, device) in [("", adapter.open()), (PORTABLE, adapter.open_with_default_limits())]
        {
            let title = format!("gpu {index}{kind}");
            match device {
                Ok(device) if backends.iter().all(|(_, other)| other.device().is_none()) => {
                    inject_faults(&device, warnings)?;
                    backends.push((title, Backend::Gpu(device)));
                }
                Ok(device) => backends.push((title, Backend::Gpu(device))),
                Err(error) => report.failures.push(format!("{title}: {}", error.message())),
            }
        }
    }
    Ok(backends)
}

fn outcomes(sweep: &Sweep, backend: &Backend) -> Result<Vec<Outcome>> {
    backend
        .executor(&sweep.experiment, &sweep.curves[0].settings)?
        .simulate(sweep.points[0], FRAMES)
}

/// Fails if the back end decodes the frames otherwise than the reference did.
fn compare(sweep: &Sweep, backend: &Backend, expected: &[Outcome]) -> Result<()> {
    let is_exact = sweep.curves[0].settings.widths().is_some();
    // A decoder that does not converge amplifies rounding, until other bits are wrong.
    let course = |outcome: &Outcome| (outcome.iterations, outcome.bit_errors > 0);
    let differ = |found: &Outcome, expected: &Outcome| match is_exact {
        true => found != expected,
        false => course(found) != course(expected),
    };
    let allowed = if is_exact { 0 } else { ROUNDED_FRAMES };
    let pairs = FRAMES.zip(outcomes(sweep, backend)?.into_iter().zip(expected));
    match pairs.filter(|(_, (found, expected))| differ(found, expected)).nth(allowed) {
        Some((frame, (found, expected))) => Err(Error::failure(format!(
            "frame {frame} has {found}, and {expected} in the reference"
        ))),
        None => Ok(()),
    }
}

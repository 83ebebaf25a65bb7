//! The shaders of a decoder as files, for a look at what a card would run.

use naga::back::{pipeline_constants, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{ValidationFlags, Validator};
use scldpc_engine::decode::Settings;
use scldpc_engine::experiment::Experiment;

use super::capabilities::Capabilities;
use super::{Program, shader};
use crate::{Error, Result};

/// One entry point of the shaders.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shader {
    /// The name of the entry point.
    pub entry_point: &'static str,
    /// The WGSL source of the module that has the entry point.
    pub wgsl: String,
    /// The SPIR-V that wgpu makes of it for Vulkan 1.3 with robust buffers.
    pub spirv: Vec<u8>,
}

impl Shader {
    /// Returns the shaders that a current desktop GPU would run, or with `is_portable` a GPU with
    /// no more than WebGPU guarantees. This needs no adapter.
    pub fn all(
        experiment: &Experiment,
        settings: &Settings,
        is_portable: bool,
    ) -> Result<Vec<Self>> {
        let code = experiment.code();
        settings.check(code)?;
        let device = if is_portable { Capabilities::portable() } else { Capabilities::desktop() };
        let program = Program::within(&device, experiment, settings)?;
        let channel = shader::channel_source(&program);
        let mut sources = vec![
            ("transmit", channel.clone()),
            ("decode", shader::decoder_source(&program)),
            ("count", channel.clone()),
            ("summarise", shader::summary_source(&program)),
        ];
        sources.extend(program.modem.as_ref().map(|_| ("demodulate", channel.clone())));
        sources.extend((code.symbol_bits() > 1).then_some(("count_symbols", channel)));
        let translated = |(entry_point, wgsl): (_, String)| {
            let words = spirv(&wgsl, entry_point)
                .map_err(|error| Error::fault(format!("the shader `{entry_point}`: {error:?}")))?;
            let spirv = words.into_iter().flat_map(u32::to_le_bytes).collect();
            Ok(Self { entry_point, wgsl, spirv })
        };
        sources.into_iter().map(translated).collect()
    }
}

/// Translates an entry point to SPIR-V, with the options of
/// `wgpu_hal::vulkan::Adapter::device_from_raw`.
fn spirv(
    wgsl: &str,
    entry_point: &str,
) -> std::result::Result<Vec<u32>, Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))?;
    let info = Validator::new(ValidationFlags::all(), naga::valid::Capabilities::all())
        .validate(&module)?;
    let shader_stage = naga::ShaderStage::Compute;
    let (module, info) = pipeline_constants::process_overrides(
        &module,
        &info,
        Some((shader_stage, entry_point)),
        &Default::default(),
    )?;
    let options = spv::Options {
        lang_version: (1, 6),
        flags: spv::WriterFlags::LABEL_VARYINGS | spv::WriterFlags::FORCE_POINT_SIZE,
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::Native,
        force_loop_bounding: true,
        emit_int_div_checks: true,
        ..Default::default()
    };
    let pipeline = spv::PipelineOptions { shader_stage, entry_point: entry_point.into() };
    Ok(spv::write_vec(&module, &info, &options, Some(&pipeline))?)
}

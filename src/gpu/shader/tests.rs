//! Checks of the shaders that need no GPU.

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, MemoryDecorations, Module, StorageAccess, TypeInner};
use scldpc_engine::backend::transfer::Record;
use scldpc_engine::channel::Level;
use scldpc_engine::counts::RightFrames;
use scldpc_engine::decode::plan::Step;
use scldpc_engine::experiment::Experiment;

use super::*;
use crate::config::Config;
use crate::gpu::band::Turn;
use crate::gpu::capabilities::Capabilities as Offer;
use crate::gpu::interface::Parameters;
use crate::gpu::shape::WorkgroupShape;
use crate::gpu::tables::{CpmRecord, LayerRecord, TermRecord};

/// Returns the shape, and the shaders of the channel, the decoder and the summary, of every curve.
fn modules(config: &str, device: &Offer) -> Vec<(WorkgroupShape, [Module; 3])> {
    let config = Config::parse(config).unwrap();
    let experiment = Experiment::new(config.construction(&mut vec![]).unwrap().code).unwrap();
    let experiment = experiment.with_modem(config.modem(&mut vec![]).unwrap()).unwrap();
    let parse = |source: String| {
        naga::front::wgsl::parse_str(&source)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
    };
    let compiled =
        config.curves(experiment.code(), &mut vec![]).unwrap().into_iter().map(|curve| {
            let program = Program::within(device, &experiment, &curve.settings).unwrap();
            (
                program.shape,
                [channel_source, decoder_source, summary_source]
                    .map(|source| parse(source(&program))),
            )
        });
    compiled.collect()
}

#[test]
fn every_variant_is_valid_and_translates_for_vulkan_metal_and_directx() {
    let axes = "schedule = ['layered', 'flooding']\nwindow = [4, 'whole']";
    let variants = [
        format!(
            "code.name = 'rm-regular-10160'\n[decoder]\nprecision = ['i8', 'i16', 'f32']\n{axes}"
        ),
        format!(
            "code.name = 'compact-c3'\n[decoder]\nrule = 'sum-product'\nsoft_threshold = 1e-6\n{axes}"
        ),
        "code.name = 'tanner-155-64'\n[decoder]\nrule = 'min-star'\nskip_settled = true\nprecision = ['i8', 'f32']".into(),
        "code.name = '5g-nr-800-400'\nchannel = { model = 'rayleigh', modulation = '64qam' }".into(),
        "code.name = 'rm-regular-10080-gf8'\nchannel.modulation = '8psk'\ndecoder.rule = 'sum-product'".into(),
        format!("code.name = 'rm-regular-10080-gf8'\n[decoder]\nrule = 'sum-product'\n{axes}"),
        "code.name = 'rm-regular-10080-gf8'\n[decoder]\nrule = ['min-sum', 'min-star']\nprecision = ['i8', 'i16']\nwindow = 8\nstop_rule = 'reliable'".into(),
        "code.name = 'rm-regular-10160-gf4'\ndecoder = { rule = 'sum-product', window = 8 }".into(),
    ];
    let portable =
        Vec::from_iter(variants.iter().flat_map(|config| modules(config, &Offer::portable())));
    for placement in [Placement::Chip, Placement::Band, Placement::Device] {
        assert!(portable.iter().any(|(shape, _)| shape.placement == placement));
    }
    assert!(portable.iter().any(|(shape, _)| shape.together));
    let with_f16 = modules(
        &format!(
            "code.name = 'rm-regular-10160'\n[decoder]\nrule = ['min-sum', 'min-star']\n{axes}"
        ),
        &Offer::desktop(),
    );
    let needs = [(portable, Capabilities::empty()), (with_f16, Capabilities::SHADER_FLOAT16)];
    let modules = needs.iter().flat_map(|(variants, needed)| {
        variants.iter().flat_map(|(_, modules)| modules).map(|module| (module, *needed))
    });
    for (module, needed) in modules {
        let info = Validator::new(
            ValidationFlags::all(),
            needed | Capabilities::MEMORY_DECORATION_COHERENT,
        )
        .validate(module)
        .unwrap();
        spv::write_vec(module, &info, &Default::default(), None).unwrap();
        let metal = msl::Options { lang_version: (3, 2), ..Default::default() };
        let (_, translation) =
            msl::write_string(module, &info, &metal, &Default::default()).unwrap();
        assert!(translation.entry_point_names.iter().all(Result::is_ok));
        let options = hlsl::Options { shader_model: hlsl::ShaderModel::V6_2, ..Default::default() };
        let pipeline = Default::default();
        let reflection =
            hlsl::Writer::new(String::new(), &options, &pipeline).write(module, &info, None);
        assert!(reflection.unwrap().entry_point_names.iter().all(Result::is_ok));
    }
}

/// The threads of the decoder share every buffer that they write, except for the report, of which
/// each plain word has a single writer and no reader.
#[test]
fn the_buffers_that_the_decoder_writes_are_coherent_wherever_that_can_be_said() {
    for has_coherent in [true, false] {
        let offer = Offer { has_coherent, ..Offer::desktop() };
        let (_, [_, decoder, _]) = &modules("code.name = 'wifi-648-540'", &offer)[0];
        let written = decoder.global_variables.iter().filter(|(_, variable)| {
            matches!(variable.space, AddressSpace::Storage { access } if access.contains(StorageAccess::STORE))
                && variable.name.as_deref() != Some("report")
        });
        let marks =
            written.map(|(_, buffer)| buffer.memory_decorations == MemoryDecorations::COHERENT);
        assert_eq!(Vec::from_iter(marks), [has_coherent; 3]);
    }
}

#[test]
fn shader_structs_have_the_fields_and_sizes_of_their_twins() {
    let [binary, non_binary] = [2, 4].map(|alphabet| {
        let code = format!("code = {{ name = 'tanner-155-64', alphabet = {alphabet} }}");
        modules(&format!("{code}\ndecoder.rule = 'sum-product'"), &Offer::portable()).remove(0)
    });
    let layout_in = |modules: &[Module], name: &str| {
        let mut types = modules.iter().flat_map(|module| module.types.iter());
        match &types.find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap().1.inner {
            TypeInner::Struct { members, span } => (
                Vec::from_iter(members.iter().map(|member| member.name.clone().unwrap())),
                *span as usize,
            ),
            other => panic!("{name} is {other:?}"),
        }
    };
    let layout = |name| layout_in(&binary.1, name);
    fn twin<T: Default + std::fmt::Debug>() -> (Vec<String>, usize) {
        let text = format!("{:?}", T::default());
        let fields = text.split_whitespace().filter_map(|word| word.strip_suffix(':'));
        (fields.map(String::from).collect(), size_of::<T>())
    }
    let (mut fields, size) = twin::<Parameters>();
    fields.retain(|field| field != "padding");
    assert_eq!(layout("Parameters"), (fields, size));
    for (shape, modules) in [&binary, &non_binary] {
        let fields = ["iterations", "marks", "errors"].map(String::from).into();
        assert_eq!(layout_in(modules, "Outcome"), (fields, 4 * shape.outcome_words()));
    }
    assert_eq!(layout_in(&non_binary.1, "Edge"), twin::<TermRecord>());
    assert_eq!(layout("RightFrames"), twin::<RightFrames>());
    let (fields, size) = twin::<Record>();
    assert_eq!(layout("Record"), (fields[..5].into(), size));
    assert_eq!(layout("Level"), twin::<Level>());
    assert_eq!(layout("Edge"), twin::<CpmRecord>());
    assert_eq!(layout("Layer"), twin::<LayerRecord>());
    assert_eq!(layout("Step"), twin::<Step>());
    let (_, band) = &modules("code.name = 'rm-regular-10160'", &Offer::portable())[0];
    assert_eq!(layout_in(band, "Turn"), twin::<Turn>());
    let skipping =
        modules("code.name = 'peg-1008-504'\ndecoder.skip_settled = true", &Offer::portable());
    for (shape, modules) in [&binary, &skipping[0]] {
        assert_eq!(layout_in(modules, "Registers").1 * shape.threads, shape.register_bytes());
    }
}

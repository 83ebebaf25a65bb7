//! The configs that the manual shows and the project ships.

use scldpc::config::Config;
use scldpc::simulate::Experiment;

use crate::support::{cpu, in_project};

fn files(folder: &str, extension: &str) -> Vec<std::path::PathBuf> {
    let paths = std::fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

#[test]
fn shipped_configs_are_ready_to_run() {
    for path in files("configs", "toml") {
        let mut warnings = vec![];
        Config::read(&path).unwrap().sweep(&mut warnings).unwrap().check(&cpu()).unwrap();
        assert_eq!(warnings, [""; 0], "{}", path.display());
    }
}

#[test]
fn every_config_in_the_manual_works() {
    let mut count = 0;
    for page in files("docs", "md").into_iter().chain([in_project("README.md")]) {
        let text = std::fs::read_to_string(page).unwrap();
        for block in text.split("```toml\n").skip(1).map(|rest| rest.split_once("```").unwrap().0) {
            let (config, mut warnings) = (Config::parse(block).unwrap(), vec![]);
            let result = match block.contains("[channel]") {
                true => config.sweep(&mut warnings).and_then(|sweep| sweep.check(&cpu())),
                false => config
                    .construction(&mut warnings)
                    .and_then(|built| Experiment::new(built.code))
                    .map(drop),
            };
            assert!(result.is_ok() && warnings.is_empty(), "{result:?} {warnings:?}\n{block}");
            count += 1;
        }
    }
    assert!(count > 20);
}

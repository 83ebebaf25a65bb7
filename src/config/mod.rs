//! From TOML to codes and sweeps, with errors that point at the line.

mod channel;
mod code;
mod decoder;
mod floor;
mod node;
mod schema;
mod stop;
mod table;
mod threshold;
mod values;

use std::path::{Path, PathBuf};

use code::Purpose;
pub use code::{BuiltIn, Construction, CouplingFacts, built_in_codes};
use node::{Node, Place, Value};
pub use schema::schema;
use table::Table;

use crate::channel::Channel;
use crate::code::Code;
pub use crate::construct::constraint::Theorems;
use crate::format::text;
use crate::simulate::{Curve, ErrorsOver, Experiment, Sweep};
use crate::{Result, limits};

const TOP_KEYS: &[&str] = &["seed", "errors_over", "code", "channel", "decoder", "stop", "floor"];
const SECTIONS: [(&str, &[&str]); 5] = [
    ("code", code::KEYS),
    ("channel", channel::KEYS),
    ("decoder", decoder::KEYS),
    ("stop", stop::KEYS),
    ("floor", floor::KEYS),
];

/// The table that has this key, with an empty name for the top of the file.
fn section_of(key: &str) -> Option<&'static str> {
    let mut sections = [("", TOP_KEYS)].into_iter().chain(SECTIONS);
    sections.find(|(_, keys)| keys.contains(&key)).map(|(name, _)| name)
}

/// A config that has been parsed, and whose values are checked as they are used.
///
/// Methods that take `warnings` add to it whatever is doubtful but can be run.
#[derive(Clone, Debug)]
pub struct Config {
    root: Node,
    /// Paths are relative to this.
    folder: PathBuf,
}

impl Config {
    /// Reads a config file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::of_file(path, &text::read(path)?)
    }

    /// Parses the text of a config. Its paths are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        Self::of_file(Path::new("config"), text)
    }

    /// The same config, with its paths relative to this folder.
    pub fn in_folder(self, folder: &Path) -> Self {
        Self { folder: folder.into(), ..self }
    }

    fn of_file(path: &Path, text: &str) -> Result<Self> {
        let root = Node::parse(&path.display().to_string(), &without_title(text))?;
        Ok(Self { root, folder: path.parent().unwrap_or(path).into() })
    }

    /// The config for a config file, a matrix file or the name of a built-in code.
    pub fn for_code(code: &Path) -> Result<Self> {
        let name = code.to_string_lossy();
        let is_toml =
            code.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        // Only a regular file can be looked into and then read again.
        if is_toml
            || code.is_file()
                && text::read(code)?.lines().any(|line| line.trim_start().starts_with("[code"))
        {
            return Self::read(code);
        }
        let is_file = !code.is_dir() && code.exists() || name.contains(['.', '/', '\\']);
        let place = Place::named(name.clone());
        let mut root = Node::empty(place.clone());
        root.put(
            &["code", if is_file { "file" } else { "name" }],
            Some(Value::Text(name.into())),
            &place,
        )?;
        Ok(Self { root, folder: PathBuf::new() })
    }

    /// Overrides one key, as in `decoder.window=8`. Nothing after the `=` removes the key.
    pub fn set(&mut self, assignment: &str) -> Result<()> {
        self.root.set(assignment)
    }

    /// Builds the code.
    pub fn construction(&self, warnings: &mut Vec<String>) -> Result<Construction> {
        code::read(self.code_node()?, &self.folder, Purpose::Code, warnings)
    }

    /// The decoders, one for each combination of the lists in `[decoder]`.
    pub fn curves(&self, code: &Code, warnings: &mut Vec<String>) -> Result<Vec<Curve>> {
        let node = self.section("decoder")?;
        let curves = decoder::read(&node, code, warnings)?;
        decoder::check_windows(&node, &curves, code, warnings).map(|()| curves)
    }

    /// The channel points.
    pub fn points(&self) -> Result<Vec<Channel>> {
        Ok(channel::read(&self.section("channel")?, &mut vec![])?.0)
    }

    /// The point of a result, from its `config` cell.
    pub(crate) fn point_of(cell: &str) -> Option<Channel> {
        Self::parse(cell).and_then(|config| config.points()).ok()?.first().copied()
    }

    /// How hard to work on an estimate of the error floor.
    pub fn floor(&self) -> Result<crate::floor::Options> {
        floor::read(&self.section("floor")?)
    }

    /// Builds the code and its encoder, and checks everything that a run needs.
    pub fn sweep(&self, warnings: &mut Vec<String>) -> Result<Sweep> {
        let (top, code_node) = (self.top()?, self.code_node()?);
        let (points, source) = channel::read(&self.section("channel")?, warnings)?;
        let stop = top.optional("stop", stop::read)?.unwrap_or_default();
        let counted =
            [("information", ErrorsOver::Information), ("codeword", ErrorsOver::Codeword)];
        let errors_over = top.optional("errors_over", |node| node.choice(&counted))?;
        let seed = top.optional("seed", Node::seed)?;

        let code = self.construction(warnings)?.code;
        let curves = self.curves(&code, warnings)?;
        let decoder_node = self.section("decoder")?;
        if curves.len() * points.len() > limits::GRID {
            let error = decoder_node.error(format!(
                "{} curves of {} points are too many",
                curves.len(),
                points.len()
            ));
            return Err(error.remedy(format!("use at most {} in all", limits::GRID)));
        }
        let mut experiment = Experiment::new(code).map_err(|error| code_node.blame(error))?;
        let of_the_cut = experiment.dimension() as f64 / experiment.code().transmitted() as f64;
        if of_the_cut > 1.01 * experiment.rate() {
            warnings.push(format!(
                "{}: Eb/N0 uses the design rate {:.4} of the endless chain, though dependent checks raise k / n to {of_the_cut:.4}",
                code_node.place,
                experiment.rate()
            ));
        }
        experiment.seed = seed.unwrap_or(experiment.seed);
        experiment.source = source.unwrap_or(experiment.source);
        experiment.errors_over = errors_over.unwrap_or(experiment.errors_over);
        Ok(Sweep {
            stop,
            code_keys: Some(code_node.to_inline()),
            ..Sweep::new(experiment, curves, points)
        })
    }

    /// The top of the file, once every table's keys are known to be spelt right.
    fn top(&self) -> Result<Table<'_>> {
        let top = Table::new(&self.root, TOP_KEYS)?;
        for (name, keys) in SECTIONS {
            top.optional(name, |section| Table::new(section, keys))?;
        }
        Ok(top)
    }

    fn code_node(&self) -> Result<&Node> {
        self.top()?.get("code").ok_or_else(|| {
            let error = self.root.error("there is no [code]");
            error.remedy("add one, such as [code] with name = \"rm-regular-10160\"")
        })
    }

    /// A table of the config, or an empty one in its stead.
    fn section(&self, name: &str) -> Result<Node> {
        let empty = || Node { key: name.into(), ..Node::empty(self.root.place.clone()) };
        Ok(self.top()?.get(name).cloned().unwrap_or_else(empty))
    }
}

/// Blanks a first line of plain words. One that starts with a key is a slip, and stays.
fn without_title(text: &str) -> String {
    let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let word =
        first.split(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty());
    let is_key = |word: &str| section_of(&word.to_lowercase()).is_some();
    let is_title = !first.contains(['=', '[', ']']) && word.is_some_and(|word| !is_key(word));
    if is_title { text.replacen(first, "", 1) } else { text.into() }
}

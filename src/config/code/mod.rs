//! The `[code]` table: a base matrix, a mask or a coupling, labels, puncturing and shortening.

mod base;
mod catalog;
mod chain;
mod entries;
mod families;
mod labels;
mod lifting;
mod mask;
mod rate;

use std::cell::Cell;
use std::path::Path;

pub use catalog::{BuiltIn, built_in_codes};
pub(super) use families::constructions;

use super::Theorems;
use super::node::Node;
use super::table::Table;
use crate::Result;
use crate::code::Code;

#[rustfmt::skip]
pub(super) const KEYS: &[&str] = &[
    // The forms.
    "name", "file", "shifts", "protograph", "construction",
    "exponents", "polynomials", "components", "shift_components",
    // Their parameters.
    "transpose", "position", "circulant", "lifting", "seed", "field", "polynomial", "eta",
    "row_exponents", "column_exponents", "dimension", "order", "cosets", "period", "corner",
    "dv", "dc", "modified", "length", "checks", "k", "base_graph", "column_degrees", "row_degrees",
    "circulants", "layout", "split", "descendants", "without_descendants", "rows", "columns",
    // Masks and coupling.
    "mask", "coupling", "band", "mask_components", "masks", "step", "prelift", "memory",
    "positions", "tail_biting", "terminated", "doping", "doping_pattern",
    // Non-binary codes.
    "alphabet", "alphabet_polynomial", "labels", "entries",
    // The rate.
    "puncture", "shorten", "pattern_unit",
];

const BLOCK_FORMS: [&str; 4] = ["file", "shifts", "protograph", "construction"];
const CHAIN_FORMS: [&str; 4] = ["exponents", "polynomials", "components", "shift_components"];

/// A code, and what only its construction can tell about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Construction {
    /// The code.
    pub code: Code,
    /// Its coupling, whether it was built or found in a file.
    pub coupling: Option<CouplingFacts>,
    /// For a replicate-and-mask code, what is proven about it.
    pub theorems: Option<Theorems>,
    /// The columns of H that one column of the base or the mask has become.
    unit: usize,
    /// Whether the code only stands for the ensemble of a protograph.
    pub(super) is_stand_in: bool,
}

/// The shape of a terminated or tail-biting chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CouplingFacts {
    /// The number of positions.
    pub positions: usize,
    /// Rows of H in one position.
    pub rows: usize,
    /// How many positions a check reaches back.
    pub memory: usize,
    /// After how many positions the chain repeats, if that is known.
    pub period: Option<usize>,
    /// Whether the chain closes on itself.
    pub tail_biting: bool,
}

impl Construction {
    fn block(code: Code) -> Self {
        let unit = code.matrix().circulant();
        Self { unit, code, coupling: None, theorems: None, is_stand_in: false }
    }
}

/// The keys of `[code]` as they are read, and where warnings about them go.
struct Recipe<'a> {
    table: Table<'a>,
    folder: &'a Path,
    warnings: &'a mut Vec<String>,
    purpose: Purpose,
    /// The size that a protograph without a `circulant` was lifted by, to stand for its ensemble.
    stand_in: Cell<Option<usize>>,
}

/// Whether a protograph may go without its `circulant`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Code,
    Ensemble,
}

impl Recipe<'_> {
    fn size(&self, key: &str) -> Result<usize> {
        self.table.required(key)?.size()
    }

    fn seed(&self) -> Result<u64> {
        Ok(self.table.optional("seed", Node::seed)?.unwrap_or(1))
    }

    /// The columns of H for each one that the config counts.
    fn scale(&self) -> usize {
        self.stand_in.get().unwrap_or(1)
    }

    fn warn(&mut self, message: String) {
        self.warnings.push(format!("{}: {message}", self.table.node.place));
    }

    fn build(&mut self) -> Result<Construction> {
        let form = self.table.exactly_one(&[BLOCK_FORMS, CHAIN_FORMS].concat());
        let form = form.map_err(|error| match self.table.used().count() {
            0 => error.remedy("add `name`, `file`, `shifts`, `exponents`, `protograph`, `components` or `construction`"),
            _ => error,
        })?;
        let built = if CHAIN_FORMS.contains(&&*form.key) {
            self.typed_chain(form)
        } else {
            self.block_or_coupled(form)
        };
        let built = built.and_then(|built| self.with_rate(self.with_labels(built)?));
        let built = built.and_then(|built| self.with_end(self.with_doping(built)?));
        let built = built.map_err(|error| form.blame(error))?;
        self.table.finish("this kind of code")?;
        Ok(Construction { is_stand_in: self.stand_in.get().is_some(), ..built })
    }
}

pub(super) fn read(
    node: &Node,
    folder: &Path,
    purpose: Purpose,
    warnings: &mut Vec<String>,
) -> Result<Construction> {
    let mut table = Table::new(node, KEYS)?;
    let built_in = table.optional("name", catalog::table)?;
    if let Some(built_in) = &built_in {
        table.at_most_one(&[&["name"][..], &BLOCK_FORMS, &CHAIN_FORMS].concat())?;
        table = table.with_defaults(Table::new(built_in, KEYS)?);
    }
    Recipe { table, folder, warnings, purpose, stand_in: Cell::new(None) }.build()
}

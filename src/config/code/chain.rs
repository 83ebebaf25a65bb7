//! Coupled codes: those typed as components, and those made from a base matrix.

use super::base::Base;
use super::{Construction, CouplingFacts, Recipe, entries};
use crate::Result;
use crate::code::{Code, Matrix};
use crate::config::Theorems;
use crate::config::node::Node;
use crate::config::table::Table;
use crate::construct::constraint::{self, Square};
use crate::construct::coupling::{self, Component, Coupling};
use crate::construct::field_arrays::{Family, gcd};
use crate::construct::lifting::Lifting;
use crate::construct::mask::replicate_and_mask;
use crate::error::require;

impl Recipe<'_> {
    /// `exponents`, `polynomials`, `components` or `shift_components`.
    pub fn typed_chain(&self, form: &Node) -> Result<Construction> {
        let delayed =
            |polynomials: Component| (polynomials.rows, Component::from_exponents(&polynomials));
        let stacked = |parts: Vec<Component>| (parts[0].rows, Component::stacked(parts));
        let (step, component) = match &*form.key {
            "exponents" => delayed(entries::shifts(form)?),
            "polynomials" => delayed(entries::polynomials(form)?),
            "components" => stacked(entries::several(form, entries::protograph)?),
            _ => stacked(entries::several(form, entries::shifts)?),
        };
        let coupling = self.coupling(vec![component], step)?;
        let lifting = match &*form.key {
            "components" => Some(self.required_lifting(&coupling.components[0])?),
            "shift_components" => None,
            _ => self.lifting()?,
        };
        if let Some(lifting) = lifting {
            let period = self.table.optional("period", Node::size)?;
            return chain(lifting.of_chain(&coupling, period)?, &coupling, period);
        }
        let circulant = if *form.key == *"shift_components" { self.size("circulant")? } else { 1 };
        chain(coupling.chain(circulant)?.to_matrix(circulant)?, &coupling, Some(1))
    }

    pub fn coupled(&mut self, base: &Base, method: &Node) -> Result<Construction> {
        if method.choice(&[("replicate-and-mask", false), ("unwrap", true)])? {
            return self.unwrapped(base.code.matrix());
        }
        let node = self.table.exactly_one(&["band", "mask_components", "masks"])?;
        let (masks, step) = match &*node.key {
            "band" => {
                let band = Table::new(node, &["rows", "columns", "step"])?;
                let [rows, columns, step] =
                    ["rows", "columns", "step"].map(|key| band.required(key)?.size());
                (vec![Component::from_pattern(rows?, columns?, |_, _| true)?], step?)
            }
            "mask_components" => {
                let parts = entries::several(node, entries::protograph)?;
                let step = parts[0].rows;
                (vec![Component::stacked(parts)], step)
            }
            _ => (entries::several(node, entries::pattern)?, self.size("step")?),
        };
        self.replicated(base, &self.coupling(masks, step)?)
    }

    /// Aquino's code: the doubly cyclic array under a (dv, dc)-regular band.
    pub fn superposition(&mut self) -> Result<Construction> {
        let (dv, dc) = (self.size("dv")?, self.size("dc")?);
        let period = gcd(dv, dc);
        require!(
            period > 1 && dv < dc,
            "there is no ({dv}, {dc}) superposition code",
            "`dv` must be below `dc` and share a factor with it, as in (3, 6) or (4, 6)"
        );
        let corner @ [m, n] = [dv / period, dc / period];
        let base = self.over_field(|field| {
            Ok(Family::DoublyCyclic { period, corner, eta: self.eta(field, n)? })
        })?;
        if base.code.matrix().edges() < base.code.matrix().rows() * dc {
            self.warn(format!(
                "the array has zero blocks, so the code is not regular; an `eta` that avoids them exists if (q - 1) / {period} > {}",
                m + n - 1
            ));
        }
        let modified = self.table.optional("modified", Node::boolean)?.unwrap_or(true);
        let coupling =
            self.coupling(vec![coupling::superposition_mask(dv, corner, modified)?], m)?;
        self.replicated(&base, &coupling)
    }

    fn coupling(&self, components: Vec<Component>, step: usize) -> Result<Coupling> {
        let tail_biting = self.table.optional("tail_biting", Node::boolean)?.unwrap_or(false);
        Ok(Coupling { components, step, positions: self.size("positions")?, tail_biting })
    }

    fn replicated(&mut self, base: &Base, coupling: &Coupling) -> Result<Construction> {
        let (matrix, prelift) = (base.code.matrix(), self.table.optional("prelift", Node::size)?);
        // The size of the code is checked first, since the mask alone may be within the limits.
        let protograph = coupling.chain(matrix.circulant().saturating_mul(prelift.unwrap_or(1)))?;
        let mask = match prelift {
            Some(size) => {
                Lifting::by_circulants(size, self.seed()?).of_chain(coupling, None)?.expanded()
            }
            None => protograph
                .to_matrix(1)
                .map_err(|error| error.remedy("parallel edges in a mask need `prelift`"))?,
        };
        let repetition = constraint::repetition(matrix, &mask);
        if let Some(Square { rows, columns }) = repetition {
            let (m, n) = (matrix.block_rows().len(), matrix.block_columns());
            self.warn(format!(
                "girth 6 is not assured: the mask has ones in rows {rows:?} and columns {columns:?} (from 0), where the {m} x {n} base matrix repeats itself"
            ));
        }
        let period = prelift.is_none().then(|| constraint::period(matrix, coupling));
        let mut built = chain(replicate_and_mask(matrix, &mask)?, coupling, period)?;
        built.theorems =
            Some(Theorems::of(matrix, base.field.as_ref(), coupling, &mask, repetition));
        Ok(built)
    }

    fn unwrapped(&self, matrix: &Matrix) -> Result<Construction> {
        let in_blocks = gcd(matrix.block_rows().len(), matrix.block_columns());
        let finest = if in_blocks > 1 { in_blocks } else { gcd(matrix.rows(), matrix.columns()) };
        let steps = self.table.optional("memory", Node::size)?.map_or(finest, |memory| memory + 1);
        let matrix = if in_blocks.is_multiple_of(steps) { matrix } else { &matrix.expanded() };
        let coupling =
            self.coupling(coupling::unwrap(matrix, steps)?, matrix.block_rows().len() / steps)?;
        let circulant = matrix.circulant();
        chain(coupling.chain(circulant)?.to_matrix(circulant)?, &coupling, Some(steps))
    }
}

fn chain(matrix: Matrix, coupling: &Coupling, period: Option<usize>) -> Result<Construction> {
    let Coupling { positions, tail_biting, .. } = *coupling;
    let columns = matrix.columns() / positions;
    let unit = columns / coupling.width();
    let rows = coupling.step * unit;
    let code = if tail_biting {
        Code::new(matrix)
    } else {
        Code::new(matrix).with_positions(rows, columns)?
    };
    let memory = code.chain().map_or(coupling.memory(), |chain| chain.memory);
    let coupling = Some(CouplingFacts { positions, rows, memory, period, tail_biting });
    Ok(Construction { coupling, unit, ..Construction::block(code) })
}

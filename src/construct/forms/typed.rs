//! Block codes that are typed into a config.

use crate::Result;
use crate::construct::construction::Construction;
use crate::construct::entries::{Edges, Shifts};
use crate::construct::form::{Context, Form};
use crate::construct::lifting::LiftingSpec;
use crate::construct::subarray::Subarray;
use crate::keys::spec;

spec! {
    pub(super) struct QuasiCyclic {
        /// Quasi-cyclic H. -1 is a zero block, and a list a sum of CPMs.
        shifts: Shifts,
        /// The size of a block.
        circulant: usize,
        part: Subarray,
    }
}

impl Form for QuasiCyclic {
    fn build(&self, _: &mut Context) -> Result<Construction> {
        self.part.of(&self.shifts.0.to_matrix(self.circulant)?).map(Construction::of_matrix)
    }
}

spec! {
    pub(super) struct Protograph {
        /// The number of edges between each check node and variable node.
        protograph: Edges,
        lifting: LiftingSpec,
    }
}

impl Form for Protograph {
    fn build(&self, context: &mut Context) -> Result<Construction> {
        let lifting = self.lifting.required(&self.protograph.0, context)?;
        Ok(Construction {
            unit: lifting.size(),
            ..Construction::of_matrix(lifting.of_block(&self.protograph.0)?)
        })
    }
}

//! Random codes without a structure.

use crate::Result;
use crate::construct::construction::Construction;
use crate::construct::degrees::DegreeSpec;
use crate::construct::form::{Context, Form};
use crate::construct::peg;
use crate::keys::spec;

spec! {
    /// By progressive edge growth.
    pub(super) struct Peg {
        /// The length of the code.
        length: usize,
        /// The rows of H.
        checks: usize,
        degrees: DegreeSpec,
    }
}

impl Form for Peg {
    fn build(&self, context: &mut Context) -> Result<Construction> {
        let (columns, rows) = self.degrees.of([self.checks, self.length]);
        peg::grow(&columns, &rows, context.seed()?).map(Construction::of_matrix)
    }
}

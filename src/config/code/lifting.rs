//! How a protograph is lifted: `circulant` with an optional `prelift`, or `lifting`.

use super::{Purpose, Recipe};
use crate::Result;
use crate::config::node::Node;
use crate::construct::coupling::Component;
use crate::construct::lifting::Lifting;
use crate::error::require;

impl Recipe<'_> {
    /// `None` if there is no size to lift by.
    pub fn lifting(&self) -> Result<Option<Lifting>> {
        let Some(node) = self.table.at_most_one(&["circulant", "lifting"])? else {
            return Ok(None);
        };
        let (size, seed, is_masked) = (node.size()?, self.seed()?, self.is_masked());
        let lifting = if *node.key == *"circulant" {
            let prelift =
                if is_masked { None } else { self.table.optional("prelift", Node::size)? };
            Lifting { permutation: prelift.unwrap_or(1), circulant: size, seed }
        } else if is_masked {
            return Err(node
                .error("a mask works on circulants, and `lifting` makes none")
                .remedy("use `circulant`"));
        } else {
            self.table.at_most_one(&["lifting", "prelift"])?;
            Lifting { permutation: size, circulant: 1, seed }
        };
        // Only circulants leave the protograph to be read off H. Unwrapping makes another one.
        let is_for_protograph = self.purpose == Purpose::Ensemble && !self.table.has("coupling");
        Ok(Some(if is_for_protograph {
            Lifting::by_circulants(lifting.size(), seed)
        } else {
            lifting
        }))
    }

    pub fn required_lifting(&self, protograph: &Component) -> Result<Lifting> {
        if let Some(lifting) = self.lifting()? {
            return Ok(lifting);
        }
        require!(
            self.purpose == Purpose::Ensemble,
            "a protograph alone is an ensemble, not a code",
            "add `circulant` or `lifting`, the size to lift it by"
        );
        // With a size of 1, other blocks could be found in H than those of the protograph.
        let size = protograph.most_parallel_edges().max(2);
        self.stand_in.set(Some(size));
        Ok(Lifting::by_circulants(size, self.seed()?))
    }

    /// Whether a mask picks blocks of the lifted matrix. `prelift` is then the mask's.
    fn is_masked(&self) -> bool {
        ["mask", "band", "mask_components", "masks"].iter().any(|key| self.table.has(key))
    }
}

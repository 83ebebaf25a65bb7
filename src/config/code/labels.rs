//! `alphabet` and `labels`, which make a code non-binary.

use super::{Construction, Recipe};
use crate::code::Alphabet;
use crate::config::node::Node;
use crate::construct::labelling::Labelling;
use crate::{Error, Result};

const LABELLINGS: [(&str, Labelling); 5] = [
    ("powers", Labelling::Powers),
    ("random-by-block-column", Labelling::RandomByBlockColumn),
    ("random-by-column", Labelling::RandomByColumn),
    ("random-by-cpm", Labelling::RandomByCpm),
    ("dispersion", Labelling::Dispersion),
];

pub(super) fn polynomial(node: &Node) -> Result<u32> {
    node.whole(1..=u32::MAX.into())
}

impl Recipe<'_> {
    pub fn with_labels(&self, mut built: Construction) -> Result<Construction> {
        let (alphabet, labels) = (self.table.get("alphabet"), self.table.get("labels"));
        let Some(cause) = alphabet.or(labels) else {
            return match self.table.unused("field") {
                Some(field) => Err(field
                    .error("`field` does not apply to this kind of code")
                    .remedy("remove it; for a non-binary code, set `alphabet`")),
                None => Ok(built),
            };
        };
        let labelling =
            labels.map_or(Ok(Labelling::RandomByCpm), |node| node.choice(&LABELLINGS))?;
        let alphabet = self.alphabet(&built, labelling).map_err(|error| cause.blame(error))?;
        if alphabet.order() == 2 {
            return Ok(Construction { code: built.code.without_labels(), ..built });
        }
        let code = labelling.apply(&built.code, &alphabet, self.seed()?);
        built.code = code.map_err(|error| cause.blame(error))?;
        if let Some(coupling) = &mut built.coupling {
            coupling.period = built.code.chain().and_then(|chain| chain.period(&built.code));
        }
        if let Some(theorems) = built.theorems.as_mut().filter(|_| !labelling.keeps_rank()) {
            (theorems.theorem_4_rank_bound, theorems.theorem_5_rank_bound) = (None, None);
        }
        Ok(built)
    }

    fn alphabet(&self, built: &Construction, labelling: Labelling) -> Result<Alphabet> {
        let implied = match labelling {
            Labelling::Dispersion => Some(built.code.matrix().circulant() + 1),
            _ => built.code.alphabet().map(Alphabet::order),
        };
        let order = self.table.optional("alphabet", Node::size)?.or(implied).ok_or_else(|| {
            Error::input("`labels` needs a field").remedy("add `alphabet`, such as `alphabet = 4`")
        })?;
        // `polynomial` belongs to the base matrix's field, where that is another one.
        let field = self.table.peek("field").map(Node::size).transpose()?;
        let is_shared =
            !self.table.has("alphabet_polynomial") && field.is_none_or(|field| field == order);
        let key = if is_shared { "polynomial" } else { "alphabet_polynomial" };
        Alphabet::new(order, self.table.optional(key, polynomial)?)
    }
}

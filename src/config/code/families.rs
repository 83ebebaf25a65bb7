//! The values of `construction`, each with its own keys.

use super::Recipe;
use super::base::Base;
use super::mask::degrees;
use crate::Result;
use crate::code::Code;
use crate::config::node::Node;
use crate::config::table::Table;
use crate::construct::field_arrays::{self, Family};
use crate::construct::{geometry, peg, standards};
use crate::field::Field;

type Builder = fn(&Recipe) -> Result<Base>;

const FAMILIES: [(&str, Builder); 16] = [
    ("two-subsets", |recipe| {
        recipe.over_field(|field| {
            let elements = |key| -> Result<_> {
                let exponents = recipe.table.required(key)?.integers(-1)?.into_iter();
                Ok(exponents
                    .map(|exponent| if exponent < 0 { 0 } else { field.power(exponent) })
                    .collect())
            };
            let (rows, columns) = (elements("row_exponents")?, elements("column_exponents")?);
            Ok(Family::TwoSubsets { rows, columns, eta: recipe.eta(field, 0)? })
        })
    }),
    ("latin-square", |recipe| {
        recipe.over_field(|field| Ok(Family::LatinSquare { eta: recipe.eta(field, 0)? }))
    }),
    ("primitive-elements", |recipe| recipe.over_field(|_| Ok(Family::PrimitiveElements))),
    ("additive-subgroups", |recipe| {
        recipe.over_field(|_| {
            Ok(Family::AdditiveSubgroups { dimension: recipe.size("dimension")? as u32 })
        })
    }),
    ("multiplicative-subgroups", |recipe| {
        recipe.over_field(|_| Ok(Family::MultiplicativeSubgroups { order: recipe.size("order")? }))
    }),
    ("row-distance", |recipe| {
        recipe.over_field(|_| {
            Ok(Family::RowDistance {
                cosets: recipe.table.optional("cosets", Node::size)?.unwrap_or(1),
            })
        })
    }),
    ("doubly-cyclic", |recipe| {
        recipe.over_field(|field| {
            let (period, corner) =
                (recipe.size("period")?, size_pair(recipe.table.required("corner")?)?);
            Ok(Family::DoublyCyclic { period, corner, eta: recipe.eta(field, corner[1])? })
        })
    }),
    ("superposition", |_| unreachable!("it is a chain, and is built as one")),
    ("euclidean-geometry", |recipe| recipe.geometry()),
    ("peg", |recipe| recipe.peg()),
    ("array", |recipe| {
        field_arrays::array_code(recipe.size("circulant")?, &recipe.subarray()?).map(Base::from)
    }),
    ("tanner", |recipe| {
        field_arrays::tanner_code(recipe.size("circulant")?, recipe.size("dv")?, recipe.size("dc")?)
            .map(Base::from)
    }),
    ("dvb-s2", |recipe| standard(standards::dvb_s2(recipe.size("length")?, recipe.size("k")?))),
    ("ccsds-ar4ja", |recipe| standard(standards::ar4ja(recipe.size("length")?, recipe.size("k")?))),
    ("ccsds-c2", |_| standard(standards::c2())),
    ("5g-nr", |recipe| {
        standard(standards::nr(recipe.size("base_graph")?, recipe.size("circulant")?))
    }),
];

pub(in crate::config) fn constructions() -> impl Iterator<Item = &'static str> {
    FAMILIES.into_iter().map(|family| family.0)
}

fn standard(code: Result<Code>) -> Result<Base> {
    code.map(|code| Base { code, field: None })
}

/// `{ rows = …, columns = … }`.
pub(super) fn size_pair(node: &Node) -> Result<[usize; 2]> {
    let table = Table::new(node, &["rows", "columns"])?;
    Ok([table.required("rows")?.size()?, table.required("columns")?.size()?])
}

impl Recipe<'_> {
    pub fn family(&self, name: &Node) -> Result<Base> {
        name.choice(&FAMILIES)?(self)
    }

    pub fn over_field(&self, family: impl FnOnce(&Field) -> Result<Family>) -> Result<Base> {
        let order = self.table.required("field")?;
        let polynomial = self.table.optional("polynomial", super::labels::polynomial)?;
        let field = Field::new(order.size()?, polynomial).map_err(|error| order.blame(error))?;
        let matrix = family(&field)?.disperse(&field, &self.subarray()?)?;
        Ok(Base { code: Code::new(matrix), field: Some(field) })
    }

    /// η, given by its exponent.
    pub fn eta(&self, field: &Field, usual: usize) -> Result<u32> {
        let exponent = self.table.optional("eta", |node| node.whole(0..=i32::MAX.into()))?;
        Ok(field.power(exponent.unwrap_or(usual as i64)))
    }

    fn geometry(&self) -> Result<Base> {
        let table = &self.table;
        let dimension = table.optional("dimension", |node| node.whole(2..=16))?.unwrap_or(2);
        let mut matrix = geometry::lines(
            self.size("field")?,
            dimension,
            table.optional("circulants", Node::size)?,
        )?;
        if table
            .optional("layout", |node| node.choice(&[("cyclic", false), ("quasi-cyclic", true)]))?
            == Some(true)
        {
            matrix = geometry::side_by_side(&matrix)?;
        }
        if let Some(shape) = table.optional("split", size_pair)? {
            matrix = geometry::split(&matrix, shape)?;
        }
        if let Some(factor) = table.optional("descendants", Node::size)? {
            matrix = match table.optional("without_descendants", Node::indices)? {
                Some(removed) => geometry::without_descendants(&matrix, factor, &removed)?,
                None => geometry::decompose(&matrix, factor)?,
            };
        }
        self.cut(Code::new(matrix))
    }

    fn peg(&self) -> Result<Base> {
        let (columns, rows) = degrees(&self.table, [self.size("checks")?, self.size("length")?])?;
        peg::grow(&columns, &rows, self.seed()?).map(Base::from)
    }
}

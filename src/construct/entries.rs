//! Matrices typed into a config: shifts, polynomials in D, and numbers of edges.

use serde_json::{Value as Json, json};

use super::coupling::Component;
use crate::code::Cpm;
use crate::keys::{KeyValue, Node, Spec, Value, Whole, object_schema, read_nested, spec};
use crate::{Result, limits};

/// More parallel edges than any protograph has.
const MOST_PARALLEL: u64 = 1 << 10;

/// -1 is no edge, and a list is a sum.
pub(super) struct Shifts(pub Component);

/// Entries such as `"1 + D + D^3"`, `0` and `1`, with their exponents as shifts.
pub(super) struct Polynomials(pub Component);

/// Each entry is the number of parallel edges.
pub(super) struct Edges<const MOST: u64 = MOST_PARALLEL>(pub Component);

/// Zeros and ones.
pub(super) type Pattern = Edges<1>;

/// Matrices of one size, at least one.
pub(super) struct Several<T>(pub Vec<T>);

spec! {
    struct Size {
        /// The height.
        rows: usize,
        /// The width.
        columns: usize,
    }
}

/// `{ rows = …, columns = … }`.
#[derive(Clone, Copy)]
pub(super) struct Shape(pub [usize; 2]);

impl KeyValue for Shape {
    fn read(node: &Node) -> Result<Self> {
        read_nested(node).map(|Size { rows, columns }| Self([rows, columns]))
    }

    fn schema() -> Json {
        object_schema(Size::keys())
    }
}

impl KeyValue for Shifts {
    const IS_LIST: bool = true;

    fn read(node: &Node) -> Result<Self> {
        component(node, |entry| {
            let shifts =
                entry.one_or_more()?.iter().map(|shift| shift.whole::<i64>(-1..=u32::MAX.into()));
            let shifts: Vec<_> = shifts.collect::<Result<_>>()?;
            Ok(shifts.into_iter().filter_map(|shift| u32::try_from(shift).ok()).collect())
        })
        .map(Self)
    }

    fn schema() -> Json {
        let shift = json!({ "type": "integer", "minimum": -1 });
        matrix_of(json!({ "anyOf": [shift, { "type": "array", "items": shift }] }))
    }
}

impl KeyValue for Polynomials {
    const IS_LIST: bool = true;

    fn read(node: &Node) -> Result<Self> {
        component(node, |entry| {
            let text = match &entry.value {
                Value::Text(text) => text.replace(char::is_whitespace, "").to_uppercase(),
                _ => entry.to_string(),
            };
            let exponent = |term: &str| match term {
                "1" => Some(0),
                "D" => Some(1),
                _ => term
                    .strip_prefix("D^")
                    .or(term.strip_prefix("D**"))?
                    .trim_matches(['{', '}'])
                    .parse()
                    .ok(),
            };
            let exponents =
                if text == "0" { Some(vec![]) } else { text.split('+').map(exponent).collect() };
            exponents.ok_or_else(|| entry.expected("a polynomial such as \"1 + D + D^3\", or 0"))
        })
        .map(Self)
    }

    fn schema() -> Json {
        matrix_of(json!({ "type": ["string", "integer"] }))
    }
}

impl<const MOST: u64> KeyValue for Edges<MOST> {
    const IS_LIST: bool = true;

    fn read(node: &Node) -> Result<Self> {
        component(node, |entry| Ok(vec![0; entry.whole(0..=MOST.into())?])).map(Self)
    }

    fn schema() -> Json {
        matrix_of(Whole::<0, MOST>::schema())
    }
}

impl<T: KeyValue> KeyValue for Several<T> {
    const IS_LIST: bool = true;

    fn read(node: &Node) -> Result<Self> {
        let (items, mut sizes) = (node.list()?, vec![]);
        let parts = items.iter().map(T::read).collect::<Result<_>>()?;
        for item in items {
            sizes.push(item.rows().map(|rows| (rows.len(), rows[0].len()))?);
            if sizes.last() != sizes.first() {
                let error = item
                    .error(format!("this matrix of `{}` is not of the first one's size", node.key));
                return Err(error.remedy(format!("make them all {} x {}", sizes[0].0, sizes[0].1)));
            }
        }
        Ok(Self(parts))
    }

    fn schema() -> Json {
        json!({ "type": "array", "items": T::schema() })
    }
}

fn matrix_of(entry: Json) -> Json {
    json!({ "type": "array", "items": { "type": "array", "items": entry } })
}

fn component(node: &Node, shifts: impl Fn(&Node) -> Result<Vec<u32>>) -> Result<Component> {
    let (rows, mut edges) = (node.rows()?, vec![]);
    for (row, entries) in rows.iter().enumerate() {
        for (column, entry) in (0..).zip(*entries) {
            edges.extend(shifts(entry)?.into_iter().map(|shift| (row, Cpm { column, shift })));
            limits::check_matrix(0, 0, edges.len() * 64).map_err(|error| entry.blame(error))?;
        }
    }
    Ok(Component { rows: rows.len(), columns: rows[0].len(), edges })
}

//! Typed specs from keys and values, whatever they were written in.
//!
//! A [`Node`] is a value that knows its place, so that an error can name its line. A struct
//! within [`spec!`] is read from a [`Table`] of them, and describes its own keys to the schema.
//!
//! Serde does not serve here. Several specs share one flat table, and its `flatten` forgets both
//! the places of the values and which keys nothing has used.

mod lists;
mod node;
mod spec;
mod table;
mod value;

pub(crate) use lists::{Exponents, Indices, Numbers, numbers};
pub(crate) use node::{Node, Place, Value};
pub(crate) use spec::{
    Conditional, Entry, Key, Spec, WrittenEntry, conflict, names_of, object_schema, read_nested,
    spec,
};
pub(crate) use table::Table;
pub(crate) use value::{KeyValue, Lists, Named, Seed, Whole, Written, choose};

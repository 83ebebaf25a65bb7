//! TOML as a tree in which every value knows where it was written.

use std::fmt;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::simulate::inline_table;
use crate::{Error, Result};

/// A config file, a built-in code or one `--set`.
#[derive(Debug)]
struct Origin {
    name: String,
    /// Empty where a line number would mean nothing.
    text: String,
}

#[derive(Clone, Debug)]
pub(super) struct Place {
    origin: Arc<Origin>,
    offset: usize,
}

impl Place {
    pub fn named(name: impl Into<String>) -> Self {
        Self { origin: Arc::new(Origin { name: name.into(), text: String::new() }), offset: 0 }
    }

    fn at(&self, offset: usize) -> Self {
        Self { origin: self.origin.clone(), offset }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Origin { name, text } = &*self.origin;
        if text.is_empty() {
            return f.write_str(name);
        }
        let newlines = text.bytes().take(self.offset).filter(|&byte| byte == b'\n').count();
        write!(f, "{name}:{}", newlines + 1)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The key that this value stands under, also inside a list.
    pub key: Arc<str>,
    pub place: Place,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(String),
    Integer(i128),
    Float(f64),
    Boolean(bool),
    List(Vec<Node>),
    Table(Vec<Node>),
}

impl Node {
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let origin = Arc::new(Origin { name: name.into(), text: text.into() });
        let start = Place { origin, offset: 0 };
        // The `config` cell of a result is one inline table.
        let root = match text.trim_start().starts_with('{') {
            true => DeValue::parse(text.trim()),
            false => DeTable::parse(text)
                .map(|table| Spanned::new(0..0, DeValue::Table(table.into_inner()))),
        };
        let root = root.map_err(|error| {
            Error::input(format!("this is not valid TOML: {}", error.message().trim()))
                .at(start.at(error.span().map_or(0, |span| span.start)))
                .remedy("write `key = value`, with \"straight quotes\" around text and a point in numbers")
        })?;
        Ok(Self::convert("".into(), &start, root))
    }

    pub fn empty(place: Place) -> Self {
        Self { key: "".into(), place, value: Value::Table(vec![]) }
    }

    /// Another value under the same key, at the same place.
    pub fn with_value(&self, value: Value) -> Self {
        Self { key: self.key.clone(), place: self.place.clone(), value }
    }

    fn convert(key: Arc<str>, start: &Place, value: Spanned<DeValue>) -> Self {
        let place = start.at(value.span().start);
        let value = match value.into_inner() {
            DeValue::String(text) => Value::Text(text.into()),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
                .map_or(Value::Float(f64::INFINITY), Value::Integer),
            DeValue::Float(number) => Value::Float(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(switch) => Value::Boolean(switch),
            DeValue::Datetime(time) => Value::Text(time.to_string()),
            DeValue::Array(items) => Value::List(
                items.into_iter().map(|item| Self::convert(key.clone(), start, item)).collect(),
            ),
            DeValue::Table(table) => {
                let entry = |(key, value): (Spanned<_>, _)| {
                    Self::convert(Arc::from(key.into_inner()), start, value)
                };
                Value::Table(table.into_iter().map(entry).collect())
            }
        };
        Self { key, place, value }
    }

    /// Applies `decoder.window=8`. Text needs no quotes, and `decoder.window=` removes the key.
    pub fn set(&mut self, assignment: &str) -> Result<()> {
        let place = Place::named(format!("--set {assignment}"));
        let (path, text) = assignment.split_once('=').ok_or_else(|| {
            Error::input("there is no `=`")
                .at(&place)
                .remedy("write KEY=VALUE, such as decoder.window=8")
        })?;
        let value = (!text.trim().is_empty()).then(|| match DeValue::parse(text.trim()) {
            Ok(value) => {
                Self::convert(path.rsplit('.').next().unwrap_or(path).trim().into(), &place, value)
                    .value
            }
            Err(_) => Value::Text(text.trim().into()),
        });
        self.put(&Vec::from_iter(path.split('.').map(str::trim)), value, &place)
    }

    /// Sets or removes the value at a path of keys, and makes the tables on the way.
    pub fn put(&mut self, path: &[&str], value: Option<Value>, place: &Place) -> Result<()> {
        let (Value::Table(entries), [key, rest @ ..]) = (&mut self.value, path) else {
            return Err(Error::input(format!("`{}` has no keys of its own", self.key))
                .at(place)
                .remedy("set it as a whole"));
        };
        let node = |value| Self { key: (*key).into(), place: place.clone(), value };
        match (entries.iter().position(|entry| *entry.key == **key), rest, value) {
            (Some(index), [], Some(value)) => entries[index] = node(value),
            (Some(index), [], None) => _ = entries.remove(index),
            (Some(index), _, value) => entries[index].put(rest, value, place)?,
            (None, [], Some(value)) => entries.push(node(value)),
            (None, _, Some(value)) => {
                entries.push_mut(node(Value::Table(vec![]))).put(rest, Some(value), place)?
            }
            (None, _, None) => {
                return Err(Error::input("there is no such key to remove")
                    .at(place)
                    .remedy("check its name, or give a value"));
            }
        }
        Ok(())
    }

    /// The value as TOML on one line.
    pub fn to_inline(&self) -> String {
        match &self.value {
            // JSON's escapes are TOML's too, and never span lines.
            Value::Text(text) => serde_json::Value::from(text.as_str()).to_string(),
            Value::List(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(Self::to_inline)).join(", "))
            }
            Value::Table(entries) => {
                inline_table(entries.iter().map(|entry| (&*entry.key, entry.to_inline())))
            }
            _ => self.to_string(),
        }
    }

    pub fn blame(&self, error: Error) -> Error {
        error.at(&self.place)
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.blame(Error::input(message))
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Value::Text(text) => write!(f, "{text:?}"),
            Value::Integer(number) => write!(f, "{number}"),
            Value::Float(number) => write!(f, "{number:?}"),
            Value::Boolean(switch) => write!(f, "{switch}"),
            Value::List(_) => f.write_str("a list"),
            Value::Table(_) => f.write_str("a table"),
        }
    }
}

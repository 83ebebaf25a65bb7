//! Reads a table so that no key goes unnoticed.

use std::cell::Cell;

use super::node::{Node, Value};
use crate::{Error, Result};

pub(super) struct Table<'a> {
    pub node: &'a Node,
    /// Each with whether it was asked for.
    entries: Vec<(&'a Node, Cell<bool>)>,
}

impl<'a> Table<'a> {
    /// Refuses every key but the known ones.
    pub fn new(node: &'a Node, known: &[&str]) -> Result<Self> {
        let Value::Table(entries) = &node.value else {
            return Err(node.expected(&format!("a table with keys such as `{}`", known[0])));
        };
        if let Some(entry) = entries.iter().find(|entry| !known.contains(&&*entry.key)) {
            let within = if node.key.is_empty() {
                "at the top".into()
            } else {
                format!("in [{}]", node.key)
            };
            let error = entry.error(format!("unknown key `{}` {within}", entry.key.escape_debug()));
            let is_section = node.key.is_empty() || super::section_of(&node.key) == Some("");
            return Err(match super::section_of(&entry.key) {
                Some("") if is_section => {
                    error.remedy("it belongs at the top of the file, before any [table]")
                }
                Some(section) if is_section => error.remedy(format!("it belongs in [{section}]")),
                _ => error.suggest(&entry.key, known),
            });
        }
        Ok(Self { node, entries: entries.iter().map(|entry| (entry, Cell::new(false))).collect() })
    }

    /// Takes on the keys of another table that this one lacks.
    pub fn with_defaults(mut self, defaults: Self) -> Self {
        for default in defaults.entries {
            if !self.has(&default.0.key) {
                self.entries.push(default);
            }
        }
        self
    }

    pub fn has(&self, key: &str) -> bool {
        self.peek(key).is_some()
    }

    /// Looks at an entry without counting it as used.
    pub fn peek(&self, key: &str) -> Option<&'a Node> {
        self.entries.iter().map(|&(entry, _)| entry).find(|entry| *entry.key == *key)
    }

    /// The entry, if nothing has asked for it so far.
    pub fn unused(&self, key: &str) -> Option<&'a Node> {
        self.peek(key).filter(|_| self.used().all(|entry| *entry.key != *key))
    }

    pub fn get(&self, key: &str) -> Option<&'a Node> {
        let (entry, is_used) = self.entries.iter().find(|(entry, _)| *entry.key == *key)?;
        is_used.set(true);
        Some(entry)
    }

    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&'a Node) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn required(&self, key: &str) -> Result<&'a Node> {
        self.get(key).ok_or_else(|| self.missing(&[key]))
    }

    /// The entry of whichever of these keys is there, if no two are.
    pub fn at_most_one(&self, keys: &[&str]) -> Result<Option<&'a Node>> {
        match Vec::from_iter(keys.iter().filter_map(|key| self.get(key)))[..] {
            [first, second, ..] => Err(second
                .error(format!("`{}` cannot go with `{}` ({})", second.key, first.key, first.place))
                .remedy("keep one of them")),
            ref found => Ok(found.first().copied()),
        }
    }

    pub fn exactly_one(&self, keys: &[&str]) -> Result<&'a Node> {
        self.at_most_one(keys)?.ok_or_else(|| self.missing(keys))
    }

    fn missing(&self, keys: &[&str]) -> Error {
        let keys = Vec::from_iter(keys.iter().map(|key| format!("`{key}`"))).join(" or ");
        self.node.error(format!("[{}] is incomplete", self.node.key)).remedy(format!("add {keys}"))
    }

    /// The entries that were asked for, in the order of the file.
    pub fn used(&self) -> impl Iterator<Item = &'a Node> {
        self.entries.iter().filter(|(_, is_used)| is_used.get()).map(|&(entry, _)| entry)
    }

    /// Refuses the keys that nothing has asked for.
    pub fn finish(&self, context: &str) -> Result<()> {
        match self.entries.iter().find(|(_, is_used)| !is_used.get()) {
            Some((entry, _)) => Err(entry
                .error(format!("`{}` does not apply to {context}", entry.key))
                .remedy("remove it")),
            None => Ok(()),
        }
    }
}

//! The JSON Schema of a config. Its text is in schema.json, less the lists that the code has.

use serde_json::Value;

use super::{built_in_codes, code};

/// The JSON Schema of a config, draft 7. It knows keys and types, and not which go together.
pub fn schema() -> String {
    let mut schema: Value =
        serde_json::from_str(include_str!("schema.json")).expect("a test reads it");
    let keys = &mut schema["properties"]["code"]["properties"];
    keys["name"]["enum"] = built_in_codes().into_iter().map(|own| own.name).collect();
    keys["construction"]["enum"] = code::constructions().collect();
    format!("{schema:#}")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::{SECTIONS, TOP_KEYS};
    use super::*;

    #[test]
    fn the_schema_describes_each_key_and_no_other() {
        let schema: Value = serde_json::from_str(&schema()).unwrap();
        let tables = SECTIONS.map(|(name, keys)| (&schema["properties"][name], keys));
        for (table, keys) in tables.into_iter().chain([(&schema, TOP_KEYS)]) {
            let described = table["properties"].as_object().unwrap();
            assert!(described.values().all(|key| key["description"].is_string()));
            assert_eq!(
                BTreeSet::from_iter(described.keys().map(String::as_str)),
                BTreeSet::from_iter(keys.iter().copied())
            );
        }
    }
}

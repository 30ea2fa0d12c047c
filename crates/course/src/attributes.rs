//! The words that qualify a fence or a heading: `#id`, `key=value` and bare flags.

use std::collections::BTreeMap;

use crate::fault::{Place, unknown};

pub struct Attributes<'a> {
    words: Vec<String>,
    place: Place<'a>,
}

impl<'a> Attributes<'a> {
    /// `known` has each allowed word up to its value: `#`, `points=`, `ordered`.
    pub fn read<'w>(
        words: impl Iterator<Item = &'w str>,
        known: &[&str],
        place: Place<'a>,
    ) -> Self {
        let words: Vec<_> = words.map(str::to_string).collect();
        for (index, word) in words.iter().enumerate() {
            let name = name_of(word);
            if !known.contains(&name) {
                place.fault(unknown("option", word, known));
            } else if words.iter().take(index).any(|w| name_of(w) == name) {
                place.fault(format!("`{name}` is given twice"));
            } else if name == word && name.ends_with('=') {
                place.fault(format!("`{name}` needs a value"));
            }
        }
        Self { words, place }
    }

    /// What follows `name` in its word, which for a flag is nothing.
    pub fn get(&self, name: &str) -> Option<&str> {
        let word = self.words.iter().find(|word| name_of(word) == name)?;
        word.strip_prefix(name)
    }

    pub fn id(&self, ids: &mut Ids) -> String {
        let Some(id) = self.get("#") else {
            self.place
                .fault("this needs an id, such as `#my-id`: saved work is kept under it");
            return String::new();
        };
        ids.claim(id, self.place);
        id.to_string()
    }
}

fn name_of(word: &str) -> &str {
    word.split_inclusive(['#', '=']).next().unwrap_or(word)
}

/// Ids that must differ from each other, with where each was first used.
#[derive(Default)]
pub struct Ids(BTreeMap<String, String>);

impl Ids {
    pub fn claim(&mut self, id: &str, place: Place) {
        let allowed = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '-' | '_');
        if id.is_empty() || !id.chars().all(allowed) {
            place.fault(format!(
                "the id `{id}` must be made of lower-case letters, digits, `-` and `_`"
            ));
        } else if let Some(first) = self.0.get(id) {
            place.fault(format!("the id `{id}` is already used at {first}"));
        } else {
            let here = format!("{}:{}", place.file, place.line);
            self.0.insert(id.to_string(), here);
        }
    }
}

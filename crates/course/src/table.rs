//! Reads TOML key by key, so that each fault has its own line and none hides another.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::excerpt::Excerpt;
use crate::fault::{Place, unknown};

/// A value, and the key that it is under.
#[derive(Clone)]
pub struct Entry<'a> {
    pub key: String,
    pub place: Place<'a>,
    value: DeValue<'a>,
    source: &'a Excerpt<'a>,
}

pub struct Table<'a> {
    pub place: Place<'a>,
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Table<'a> {
    pub fn parse(source: &'a Excerpt<'a>) -> Option<Self> {
        match DeTable::parse(&source.text) {
            Ok(table) => Some(Self::new(table.get_ref(), source.place, source)),
            Err(error) => {
                let place = source.place_of(error.span().map_or(0, |span| span.start));
                place.fault(format!("this is not TOML: {}", error.message()));
                None
            }
        }
    }

    fn new(table: &DeTable<'a>, place: Place<'a>, source: &'a Excerpt<'a>) -> Self {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let entries = pairs
            .into_iter()
            .map(|(key, value)| Entry::new(key.get_ref(), value, source))
            .collect();
        Self { place, entries }
    }

    /// Refuses every key but these.
    pub fn allow(&self, keys: &[&str]) {
        for entry in &self.entries {
            if !keys.contains(&entry.key.as_str()) {
                entry.place.fault(unknown("key", &entry.key, keys));
            }
        }
    }

    pub fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub fn require(&self, key: &str) -> Option<&Entry<'a>> {
        let missing = || format!("the key `{key}` is missing");
        self.place.accept(self.get(key).ok_or_else(missing))
    }
}

impl<'a> Entry<'a> {
    fn new(key: &str, value: &Spanned<DeValue<'a>>, source: &'a Excerpt<'a>) -> Self {
        Self {
            key: key.to_string(),
            place: source.place_of(value.span().start),
            value: value.get_ref().clone(),
            source,
        }
    }

    pub fn text(&self) -> Option<String> {
        let text = self.value.as_str().filter(|text| !text.trim().is_empty());
        self.must_be("text in quotes", text.map(str::to_string))
    }

    pub fn count(&self) -> Option<u64> {
        let integer = self.value.as_integer();
        let count = integer.and_then(|n| u64::from_str_radix(n.as_str(), n.radix()).ok());
        self.must_be("a whole number", count)
    }

    /// Text, a number or a truth value, as Spark would be given it.
    pub fn scalar(&self) -> Option<String> {
        let text = match &self.value {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Integer(number) => Some(number.to_string()),
            DeValue::Float(number) => Some(number.to_string()),
            DeValue::Boolean(truth) => Some(truth.to_string()),
            _ => None,
        };
        self.must_be("text, a number, `true` or `false`", text)
    }

    pub fn is_table(&self) -> bool {
        self.value.is_table()
    }

    pub fn table(&self) -> Option<Table<'a>> {
        let table = self.must_be("a table", self.value.as_table())?;
        Some(Table::new(table, self.place, self.source))
    }

    pub fn tables(&self) -> Vec<Table<'a>> {
        let items = self.value.as_array().filter(|items| !items.is_empty());
        let items = self.must_be(&format!("one or more `[[{}]]`", self.key), items);
        let table = |item| Entry::new(&self.key, item, self.source).table();
        items.into_iter().flatten().filter_map(table).collect()
    }

    fn must_be<T>(&self, what: &str, value: Option<T>) -> Option<T> {
        let mismatch = || format!("`{}` must be {what}", self.key);
        self.place.accept(value.ok_or_else(mismatch))
    }
}

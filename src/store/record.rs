//! One stored piece of work, and how a tab brings its own copy into step with it.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::key::SPARE_MARK;
use super::merge::Merge;

const VERSION: u64 = 1;

/// Text by key, shared with other tabs.
pub trait Shelf {
    fn get(&self, key: &str) -> Option<String>;

    /// False if the browser refuses.
    fn set(&self, key: &str, text: &str) -> bool;
}

pub trait Work: Merge + Clone + Default + PartialEq + Serialize + DeserializeOwned {}

impl<T: Merge + Clone + Default + PartialEq + Serialize + DeserializeOwned> Work for T {}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trouble {
    /// Storage is full, or not allowed.
    Refused,
    Damaged,
    Newer,
}

/// A tab's knowledge of one record.
pub struct Record<T> {
    key: String,
    /// What this tab last read or wrote.
    known: Stored<T>,
    /// What its last write replaced.
    replaced: T,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Stored<T> {
    version: u64,
    /// One more with each write.
    revision: u64,
    value: T,
}

impl<T: Work> Record<T> {
    pub fn new(key: String) -> Self {
        Self {
            key,
            known: Stored::default(),
            replaced: T::default(),
        }
    }

    /// Merges `ours` with what other tabs have stored, stores the result and returns it.
    pub fn sync(&mut self, shelf: &impl Shelf, ours: &T) -> (T, Vec<Trouble>) {
        let (key, stored, mut troubles) = self.find(shelf);
        let mut merged = ours.clone();
        let is_missing = stored.is_none();
        if let Some(theirs) = stored.filter(|stored| *stored != self.known) {
            // Local storage has no lock. A revision that is not past ours was written without
            // sight of ours, and over it.
            let crossed = theirs.revision <= self.known.revision;
            let base = if crossed {
                &self.replaced
            } else {
                &self.known.value
            };
            merged = T::merge(base, ours, &theirs.value);
            self.known = theirs;
        }
        if merged != self.known.value || (is_missing && merged != T::default()) {
            let next = Stored {
                version: VERSION,
                revision: self.known.revision.saturating_add(1),
                value: merged.clone(),
            };
            if shelf.set(&key, &serde_json::json!(next).to_string()) {
                self.replaced = std::mem::replace(&mut self.known, next).value;
            } else {
                troubles.push(Trouble::Refused);
            }
        }
        (merged, troubles)
    }

    /// A record that cannot be read is left as it is, and work goes on under a spare key.
    fn find(&self, shelf: &impl Shelf) -> (String, Option<Stored<T>>, Vec<Trouble>) {
        let mut key = self.key.clone();
        let mut troubles = Vec::new();
        loop {
            match shelf.get(&key).as_deref().map(parse).transpose() {
                Ok(stored) => return (key, stored, troubles),
                Err(trouble) => troubles.push(trouble),
            }
            key.push(SPARE_MARK);
        }
    }
}

fn parse<T: Work>(text: &str) -> Result<Stored<T>, Trouble> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }

    match serde_json::from_str(text) {
        Ok(Versioned { version }) if version > VERSION => Err(Trouble::Newer),
        _ => serde_json::from_str(text).map_err(|_| Trouble::Damaged),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::collections::BTreeMap;

    use kindling_protocol::course::Code;
    use kindling_protocol::work::{BlockWork, Notebook};

    use super::*;
    use crate::store::key::{Keys, Subject};

    type Memory = RefCell<BTreeMap<String, String>>;

    impl Shelf for Memory {
        fn get(&self, key: &str) -> Option<String> {
            self.borrow().get(key).cloned()
        }

        fn set(&self, key: &str, text: &str) -> bool {
            self.borrow_mut().insert(key.into(), text.into());
            true
        }
    }

    fn typed(text: &str) -> BlockWork {
        let code = Some(Code {
            text: text.into(),
            ..Code::default()
        });
        BlockWork {
            code,
            ..BlockWork::default()
        }
    }

    fn copy<T: Work>(subject: Subject, from: &Memory, to: &Memory) -> T {
        let record = || Record::new(Keys::new("/spark/", "sample").key(&subject));
        let (value, _) = record().sync(from, &T::default());
        record().sync(to, &value).0
    }

    #[test]
    fn version_1_is_read_and_written() {
        let fixture = include_str!("../../tests/fixtures/records-v1.json");
        let (from, to): (Memory, _) = (serde_json::from_str(fixture).unwrap(), Memory::default());
        let block: BlockWork = copy(Subject::Block("first".into(), "count".into()), &from, &to);
        assert_eq!(block.code, typed("print(\"café\")\n").code);
        assert!(copy::<bool>(Subject::Visited("first".into()), &from, &to));
        assert_eq!(
            copy::<Notebook>(Subject::Notebook, &from, &to).cells.len(),
            1
        );
        assert_eq!(copy::<String>(Subject::Student, &from, &to), "s-042");
        assert_eq!(from, to);
    }

    #[test]
    fn an_unreadable_record_is_left_alone_and_work_goes_on() {
        for (text, trouble) in [
            ("{\"ver", Trouble::Damaged),
            ("{\"version\":2}", Trouble::Newer),
        ] {
            let shelf = Memory::default();
            shelf.set("key", text);
            Record::new("key".into()).sync(&shelf, &typed("new"));
            let reloaded = Record::new("key".into()).sync(&shelf, &BlockWork::default());
            assert_eq!(reloaded, (typed("new"), vec![trouble]));
            assert_eq!(shelf.get("key").unwrap(), text);
        }
    }

    #[test]
    fn a_write_that_another_tab_wrote_over_is_recovered() {
        let (our_view, their_view) = (Memory::default(), Memory::default());
        let mut record = Record::new("key".into());
        record.sync(&our_view, &typed("ours"));
        Record::new("key".into()).sync(&their_view, &typed("theirs"));
        let (merged, _) = record.sync(&their_view, &typed("ours"));
        assert_eq!(merged.code, typed("ours").code);
        assert_eq!(merged.earlier, [typed("theirs").code.unwrap()]);
    }
}

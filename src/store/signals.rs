//! Saved work as signals: setting one stores it, and a change in another tab sets it.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use kindling_protocol::work::{BlockWork, Export, Notebook};
use leptos::prelude::*;

use super::browser::{self, LocalShelf};
use super::key::{Keys, Subject};
use super::merge::Merge;
use super::record::{Record, Trouble, Work};

#[derive(Clone, Copy)]
pub struct Store {
    keys: StoredValue<Keys>,
    /// The signals outlive the views that ask for them.
    owner: StoredValue<Owner>,
    slots: StoredValue<BTreeMap<Subject, Slot>>,
    troubles: RwSignal<BTreeMap<Subject, Vec<Trouble>>>,
}

#[derive(Clone)]
struct Slot {
    /// An `RwSignal` of the subject's type.
    signal: Arc<dyn Any + Send + Sync>,
    sync: Arc<dyn Fn() + Send + Sync>,
}

impl Store {
    /// From here on the learner's files are kept too.
    pub fn open(course_id: &str) -> Self {
        let keys = Keys::new(&location().pathname().unwrap_or_default(), course_id);
        browser::keep_files(&keys.site, course_id);
        let store = Self {
            keys: StoredValue::new(keys),
            owner: StoredValue::new(Owner::new()),
            slots: StoredValue::default(),
            troubles: RwSignal::default(),
        };
        window_event_listener(leptos::ev::storage, move |event| {
            let subject = event
                .key()
                .and_then(|key| store.keys.read_value().subject(&key));
            if let Some(subject) = subject {
                store.sync(&subject);
            }
        });
        store
    }

    pub fn block(self, lesson_id: &str, block_id: &str) -> RwSignal<BlockWork> {
        self.signal(Subject::Block(lesson_id.into(), block_id.into()))
    }

    pub fn visited(self, lesson_id: &str) -> RwSignal<bool> {
        self.signal(Subject::Visited(lesson_id.into()))
    }

    pub fn notebook(self) -> RwSignal<Notebook> {
        self.signal(Subject::Notebook)
    }

    pub fn student(self) -> RwSignal<String> {
        self.signal(Subject::Student)
    }

    pub fn course_id(self) -> String {
        self.keys.read_value().course.clone()
    }

    pub fn troubles(self) -> BTreeSet<Trouble> {
        self.troubles.read().values().flatten().copied().collect()
    }

    /// Everything but the files, whether or not it could be stored, or its lesson still exists.
    pub fn export(self) -> Export {
        let keys = self.keys.get_value();
        let mut subjects = BTreeSet::from_iter(self.slots.read_value().keys().cloned());
        subjects.extend(LocalShelf.keys().iter().filter_map(|key| keys.subject(key)));
        let mut export = Export {
            course: keys.course,
            ..Export::default()
        };
        for subject in subjects {
            match subject {
                Subject::Block(lesson, id) => {
                    let work = self.block(&lesson, &id).get_untracked();
                    if work != BlockWork::default() {
                        export
                            .lessons
                            .entry(lesson)
                            .or_default()
                            .blocks
                            .insert(id, work);
                    }
                }
                Subject::Visited(lesson) => {
                    let visited = self.visited(&lesson).get_untracked();
                    export.lessons.entry(lesson).or_default().visited = visited;
                }
                Subject::Notebook => export.notebook = self.notebook().get_untracked(),
                Subject::Student => export.student = self.student().get_untracked(),
            }
        }
        export
    }

    /// Merges in everything but the files. Code that it displaces is set aside.
    pub fn import(self, mut export: Export) {
        for (lesson, work) in &export.lessons {
            merge_in(self.visited(lesson), &work.visited);
            for (id, block) in &work.blocks {
                merge_in(self.block(lesson, id), block);
            }
        }
        for cell in &mut export.notebook.cells {
            cell.trusted = false;
        }
        self.notebook().update(|ours| {
            *ours = Notebook::merge(&Notebook::default(), ours, &export.notebook);
        });
        if self.student().read_untracked().is_empty() {
            self.student().set(export.student);
        }
    }

    fn signal<T: Work + Send + Sync + 'static>(self, subject: Subject) -> RwSignal<T> {
        let slot = self.slots.read_value().get(&subject).cloned();
        slot.and_then(|slot| slot.signal.downcast_ref().copied())
            .unwrap_or_else(|| self.owner.get_value().with(|| self.open_slot(subject)))
    }

    fn open_slot<T: Work + Send + Sync + 'static>(self, subject: Subject) -> RwSignal<T> {
        let signal = RwSignal::new(T::default());
        let record = StoredValue::new(Record::new(self.keys.read_value().key(&subject)));
        let about = subject.clone();
        let sync = Arc::new(move || {
            let ours = signal.get_untracked();
            let (merged, troubles) = record.write_value().sync(&LocalShelf, &ours);
            if merged != ours {
                signal.set(merged);
            }
            self.report(&about, troubles);
        });
        sync();
        let slot = Slot {
            signal: Arc::new(signal),
            sync,
        };
        self.slots.write_value().insert(subject.clone(), slot);
        Effect::new(move |earlier_run: Option<()>| {
            signal.track();
            if earlier_run.is_some() && matches!(subject, Subject::Block(..) | Subject::Notebook) {
                browser::ask_to_persist();
            }
            self.sync(&subject);
            // Room may have been made since.
            for refused in self.refused().iter().filter(|other| **other != subject) {
                self.sync(refused);
            }
        });
        signal
    }

    fn sync(self, subject: &Subject) {
        let slot = self.slots.read_value().get(subject).cloned();
        if let Some(slot) = slot {
            (slot.sync)();
        }
    }

    fn report(self, subject: &Subject, troubles: Vec<Trouble>) {
        self.troubles.maybe_update(|all| {
            all.insert(subject.clone(), troubles.clone())
                .unwrap_or_default()
                != troubles
        });
    }

    fn refused(self) -> Vec<Subject> {
        let all = self.troubles.read_untracked();
        let refused = all
            .iter()
            .filter(|(_, troubles)| troubles.contains(&Trouble::Refused));
        refused.map(|(subject, _)| subject.clone()).collect()
    }
}

fn merge_in<T: Work + Send + Sync + 'static>(signal: RwSignal<T>, incoming: &T) {
    signal.update(|present| *present = T::merge(&T::default(), incoming, present));
}

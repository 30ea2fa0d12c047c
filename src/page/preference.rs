//! Small things that this browser remembers. They are no part of the learner's work, so where
//! storage is refused they are simply forgotten.

use leptos::prelude::window;
use web_sys::Storage;

#[derive(Clone, Copy)]
pub enum Preference<'a> {
    /// `light` or `dark`. `index.html` reads it too, before the first paint.
    Theme,
    /// The id of the lesson last opened in the course with this id.
    LastLesson(&'a str),
}

impl Preference<'_> {
    pub fn get(self) -> Option<String> {
        storage()?.get_item(&self.key()).ok()?
    }

    pub fn set(self, value: Option<&str>) {
        let Some(storage) = storage() else { return };
        let _ = match value {
            Some(value) => storage.set_item(&self.key(), value),
            None => storage.remove_item(&self.key()),
        };
    }

    fn key(self) -> String {
        match self {
            Self::Theme => "kindling:theme:v1".to_string(),
            Self::LastLesson(course) => format!("kindling:last-lesson:v1:{course}"),
        }
    }
}

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

//! Where each piece of work is kept. All the sites on one origin share its storage, so a key names
//! the site and the course too.

use serde::{Deserialize, Serialize};

const PREFIX: &str = "kindling:work:";

/// Added to a key whose record cannot be read, to get a place for new work beside it.
pub const SPARE_MARK: char = '+';

/// What one record is about.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    /// A lesson's id, and that of a block in it.
    Block(String, String),
    Visited(String),
    Notebook,
    Student,
}

#[derive(Debug, Clone)]
pub struct Keys {
    /// The site's folder, such as `/spark/`.
    pub site: String,
    pub course: String,
}

impl Keys {
    /// The keys of the course whose page is at `path`.
    pub fn new(path: &str, course: &str) -> Self {
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        Self {
            site: format!("{folder}/"),
            course: course.to_string(),
        }
    }

    pub fn key(&self, subject: &Subject) -> String {
        let parts = serde_json::json!([self.site, self.course, subject]);
        format!("{PREFIX}{parts}")
    }

    /// `None` if the key is not one of this course's.
    pub fn subject(&self, key: &str) -> Option<Subject> {
        let parts = key.strip_prefix(PREFIX)?.trim_end_matches(SPARE_MARK);
        let (site, course, subject): (String, String, _) = serde_json::from_str(parts).ok()?;
        (site == self.site && course == self.course).then_some(subject)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_belongs_to_one_course_of_one_site() {
        let key = Keys::new("/spark/", "a").key(&Subject::Notebook);
        let subject = |path, course| Keys::new(path, course).subject(&key);
        assert_eq!(subject("/spark/index.html", "a"), Some(Subject::Notebook));
        assert_eq!(subject("/spark/", "b"), None);
        assert_eq!(subject("/", "a"), None);
    }
}

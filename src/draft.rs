//! The learner's text, as it is kept in the browser's local storage between visits.

use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Draft {
    pub code: String,
}

impl Draft {
    /// The storage key for the page at `path`.
    ///
    /// It holds the format's version, so that no release overwrites what it cannot read, and the
    /// site's folder, since all the sites on one origin share its storage.
    pub fn key(path: &str) -> String {
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        format!("kindling:draft:v1:{folder}/")
    }

    pub fn from_json(json: &str) -> Option<Self> {
        serde_json::from_str(json).ok()
    }

    pub fn to_json(&self) -> String {
        serde_json::json!(self).to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read_and_written() {
        let stored = include_str!("../tests/fixtures/draft-v1.json");
        let draft = Draft::from_json(stored).unwrap();
        assert_eq!(draft.code, "print(\"café\")\n");
        assert_eq!(draft.to_json(), stored.trim_end());
        assert_eq!(Draft::from_json("{\"code\":"), None);
    }

    #[test]
    fn each_site_has_one_key() {
        assert_eq!(Draft::key("/"), "kindling:draft:v1:/");
        assert_eq!(Draft::key("/spark/"), "kindling:draft:v1:/spark/");
        assert_eq!(Draft::key("/spark/index.html"), Draft::key("/spark/"));
    }
}

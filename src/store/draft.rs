//! The first page's text, as the first release kept it. The store takes it over.

use serde::Deserialize;

#[derive(Debug, PartialEq, Eq, Deserialize)]
pub struct Draft {
    pub code: String,
}

impl Draft {
    /// Its key in local storage, for the site in `folder`.
    pub fn key(folder: &str) -> String {
        format!("kindling:draft:v1:{folder}")
    }

    pub fn from_json(json: &str) -> Option<Self> {
        serde_json::from_str(json).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read() {
        let draft = Draft::from_json(include_str!("../../tests/fixtures/draft-v1.json"));
        assert_eq!(draft.unwrap().code, "print(\"café\")\n");
        assert_eq!(Draft::from_json("{\"code\":"), None);
    }
}

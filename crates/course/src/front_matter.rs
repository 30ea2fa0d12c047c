//! The `key: value` lines that open a lesson. GitHub reads them as YAML, and shows a table.

use std::collections::BTreeMap;

use crate::attributes::Ids;
use crate::excerpt::Excerpt;
use crate::fault::unknown;
use crate::packages::{canonical, is_name_character};

const REQUIRED: [&str; 3] = ["id", "title", "summary"];
const KEYS: [&str; 5] = ["id", "title", "summary", "explains", "needs"];
const MARK: &str = "---";

/// A lesson whose front matter has been read, and whose body has not.
pub struct LessonFile<'a> {
    pub id: String,
    pub title: String,
    pub summary: String,
    pub explains: Vec<String>,
    pub needs: Vec<String>,
    pub body: Excerpt<'a>,
}

impl<'a> LessonFile<'a> {
    pub fn split(file: &Excerpt<'a>, ids: &mut Ids) -> Self {
        let length = front_matter_lines(&file.text);
        let mut values = match length {
            Some(length) => read_values(file, length, ids),
            None => {
                file.place.fault(
                    "a lesson begins with `id:`, `title:` and `summary:` between lines of `---`",
                );
                BTreeMap::new()
            }
        };
        let [id, title, summary, explains, needs] =
            KEYS.map(|key| values.remove(key).unwrap_or_default());
        let length = length.unwrap_or(0);
        let body = Excerpt {
            text: file.text.split_inclusive('\n').skip(length).collect(),
            place: file.place.below(length),
        };
        Self {
            id,
            title,
            summary,
            explains: names(&explains).map(str::to_string).collect(),
            needs: names(&needs).map(canonical).collect(),
            body,
        }
    }
}

/// How many lines it takes, with both its marks.
fn front_matter_lines(text: &str) -> Option<usize> {
    let mut lines = text.lines().map(str::trim_end);
    lines.next().filter(|&first| first == MARK)?;
    Some(lines.position(|line| line == MARK)? + 2)
}

fn read_values<'t>(file: &'t Excerpt, length: usize, ids: &mut Ids) -> BTreeMap<&'t str, String> {
    let mut values = BTreeMap::new();
    for (place, line) in file.lines().take(length - 1).skip(1) {
        if line.trim().is_empty() || line.starts_with('#') {
            continue;
        }
        let Some((key, value)) = line.split_once(':') else {
            place.fault("expected `key: value`, all on one line");
            continue;
        };
        let (key, value) = (key.trim(), unquote(value.trim()));
        if !KEYS.contains(&key) {
            place.fault(unknown("key", key, &KEYS));
        } else if values.contains_key(key) {
            place.fault(format!("`{key}` is given twice"));
        } else if value.is_empty() {
            place.fault(format!("`{key}` is empty"));
        } else if key == "id" {
            ids.claim(&value, place);
        } else if key == "explains" && !names(&value).all(is_name) {
            place.fault(
                "`explains` takes names of errors and topics of advice, with commas between them",
            );
        } else if key == "needs" && !names(&value).all(is_name) {
            place.fault("`needs` takes names of packages, without versions: `pandas, pyarrow`");
        }
        values.insert(key, value);
    }
    for key in REQUIRED.iter().filter(|&key| !values.contains_key(key)) {
        file.place.fault(format!("the key `{key}` is missing"));
    }
    values
}

fn names(list: &str) -> impl Iterator<Item = &str> {
    let names = list.split(',').map(str::trim);
    names.filter(|name| !name.is_empty())
}

fn is_name(name: &str) -> bool {
    name.chars().all(is_name_character)
}

fn unquote(value: &str) -> String {
    let single_quoted = || value.strip_prefix('\'')?.strip_suffix('\'');
    serde_json::from_str(value).unwrap_or_else(|_| match single_quoted() {
        Some(inner) => inner.replace("''", "'"),
        None => value.to_string(),
    })
}

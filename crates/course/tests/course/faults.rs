//! Each slip of an author's is refused at its line.

use std::fs;

use kindling_course::read;

use crate::{edited_fixture, fixture};

const LESSON: &str = "one/2-early.md";

/// What to replace and with what, how far below it the fault is, and what the fault says.
type Slip = (&'static str, &'static str, i32, &'static str);

fn assert_refused(file: &str, slips: &[Slip]) {
    let text = fs::read_to_string(fixture().join(file)).unwrap();
    for (from, to, below, message) in slips {
        let line = text[..text.find(from).unwrap()].split('\n').count() as i32 + below;
        let copy = edited_fixture(|text| text);
        fs::write(copy.path().join(file), text.replacen(from, to, 1)).unwrap();
        let faults = read(copy.path()).expect_err(to).to_string();
        let place = format!("{file}:{line}: ");
        let is_it = |fault: &str| fault.starts_with(&place) && fault.contains(message);
        assert!(
            faults.lines().any(is_it),
            "no {place}{message} in\n{faults}"
        );
    }
}

#[test]
#[rustfmt::skip]
fn in_the_contents() {
    assert_refused("course.toml", &[
        ("format = 1", "", 0, "`format` is missing"),
        ("format = 1", "format = \"1\"", 0, "a whole number"),
        ("id = \"fixture\"", "id = \"Fix ture\"", 0, "lower-case letters"),
        ("title = \"Format 1\"", "titel = \"Format 1\"", 0, "unknown key `titel`"),
        ("title = \"Format 1\"", "title = Format", 0, "not TOML"),
        ("spark.sql.shuffle", "sql.shuffle", 0, "not a setting"),
        ("folder = \"one\"", "folder = \"two\"", 0, "there is no `two`"),
        ("folder = \"one\"", "folder = \"files\"", 0, "has no lesson"),
        ("folder = \"one\"", "folder = \"../one\"", 0, "leads out"),
        ("title = \"One\"", "", -2, "`title` is missing"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_the_front_matter_and_the_environment() {
    assert_refused(LESSON, &[
        ("---\n", "", 0, "a lesson begins with"),
        ("title: Early", "author: Me", 0, "unknown key `author`"),
        ("title: Early", "id: again", 0, "given twice"),
        ("title: Early", "explains: [A B]\ntitle: Early", 0, "with commas between"),
        ("title: Early", "needs: pandas<3", 0, "without versions"),
        ("title: Early", "needs: pandas pyarrow", 0, "names of packages"),
        ("local[3]", "local[*]", 0, "`local[N]`"),
        ("\"candy\"", "\"sweets\"", 0, "unknown data set `sweets`"),
        ("rows = 1_000", "rows = -1", 0, "a whole number"),
        ("\"candy.json\"", "candy.json", 0, "with the quotes"),
        ("\"in/n.csv\"", "\"../n.csv\"", 0, "leads out"),
        ("files/seen.csv", "files/../../seen.csv", 0, "leads out"),
        ("files/seen.csv", "/seen.csv", 0, "a relative path"),
        ("files/seen.csv", "files", 0, "not a file"),
        ("toml settings", "toml data", 0, "already has a `data` block"),
        ("python setup", "sql setup", 0, "`python setup`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn in_examples_and_exercises() {
    assert_refused(LESSON, &[
        ("#missing", "", 0, "needs an id"),
        ("picture=plan", "picture=cat", 0, "unknown picture `cat`"),
        ("picture=plan", "hidden", 0, "unknown option `hidden`"),
        ("sql example #missing picture=plan raises=TABLE_OR_VIEW_NOT_FOUND", "sql solution", 0, "belongs in an exercise"),
        ("{#doubles", "{#missing", 0, "already used at one/2-early.md:29"),
        (" {#typo}", "", 0, "needs an id"),
        ("points=2", "points=two", 0, "a whole number"),
        ("Write: Doubles", "Solve: Doubles", 0, "unknown kind of exercise `Solve`"),
        ("python solution", "python", -7, "needs a `solution` block"),
        ("That is only the first.", "", -4, "with the message"),
        ("- [x] 2", "- [ ] 2", -5, "tick exactly one"),
        ("- [x] 2", "- (x) 2", 0, "a choice begins with"),
        ("```python check\nno_exchange()\n```", "", -10, "needs a `check` block"),
        ("---\n\nThe lesson", "\n\nThe lesson", 2, "neither a solution nor a wrong answer"),
        ("10-late.md", "11-later.md", 0, "there is no `one/11-later.md`"),
        ("../files/worked", "../../worked", 0, "leads out"),
    ]);
}

#[test]
#[rustfmt::skip]
fn where_a_secret_would_become_text() {
    assert_refused(LESSON, &[
        ("python solution", "python soluton", 0, "unknown kind of block `soluton`"),
        ("python solution", "soluton", 0, "unknown kind of block `soluton`"),
        ("python solution", "solution", 0, "`python solution` or `sql solution`"),
        ("python private-check", "python check private", 0, "unknown option `private`"),
        ("python starter\n```", "python starter\n", 0, "not closed"),
        ("```sql wrong\nSELECT 2 AS n\n```", "> ```sql wrong\n> 2\n> ```", 0, "inside a list or a quote"),
        ("```sql wrong", "<details>\n```sql wrong", 0, "HTML is not shown"),
        ("That is only the first.", "Only the first.\n---", 1, "put a blank line between"),
    ]);
}

#[test]
fn all_are_reported_at_once_and_in_order() {
    let copy = edited_fixture(|text| text.replace("summary:", "summery:").replace("=2", "=x"));
    let faults = read(copy.path()).unwrap_err().0;
    let places: Vec<_> = faults.iter().map(|f| (f.file.as_str(), f.line)).collect();
    let late = "one/10-late.md";
    let expected = [(late, 1), (late, 4), (LESSON, 1), (LESSON, 4), (LESSON, 33)];
    assert_eq!(places, expected);
}

#[test]
fn a_newer_format_is_refused_and_not_judged() {
    let copy = edited_fixture(|text| text.replace("format = 1", "format = 2\nnovelty = true"));
    assert_eq!(
        read(copy.path()).unwrap_err().to_string(),
        "course.toml:1: format 2 is newer than this Kindling, which reads format 1"
    );
}

#[test]
fn two_lessons_cannot_share_an_id() {
    let copy = edited_fixture(|text| text.replace("id: late", "id: early"));
    assert_eq!(
        read(copy.path()).unwrap_err().to_string(),
        "one/10-late.md:2: the id `early` is already used at one/2-early.md:2"
    );
}

#[test]
#[cfg(unix)]
fn a_symbolic_link_cannot_lead_out() {
    for path in ["files/seen.csv", "one/10-late.md"] {
        let copy = edited_fixture(|text| text);
        fs::remove_file(copy.path().join(path)).unwrap();
        std::os::unix::fs::symlink(fixture().join(path), copy.path().join(path)).unwrap();
        let faults = read(copy.path()).unwrap_err().to_string();
        let expected = format!("`{path}` is a link out of the course's folder");
        assert!(faults.contains(&expected), "{faults}");
    }
}

//! What a well-written course is read as.

use kindling_course::read;
use kindling_protocol::course::Course;

use crate::{edited_fixture, fixture};

#[test]
fn format_1_is_read_as_it_always_was() {
    let recorded = include_str!("../../../../tests/fixtures/course-v1.json");
    let recorded: Course = serde_json::from_str(recorded).unwrap();
    assert_eq!(read(&fixture()), Ok(recorded));
}

#[test]
fn a_lesson_names_the_errors_that_it_explains() {
    let line = "title: Early\nexplains: python-logic, UNRESOLVED_COLUMN.WITH_SUGGESTION";
    let copy = edited_fixture(|text| text.replace("title: Early", line));
    let course = read(copy.path()).unwrap();
    let topics = Vec::from_iter(course.lessons().flat_map(|lesson| &lesson.explains));
    assert_eq!(
        topics,
        ["python-logic", "UNRESOLVED_COLUMN.WITH_SUGGESTION"]
    );
}

#[test]
fn windows_line_ends_and_a_byte_order_mark_change_nothing() {
    let copy = edited_fixture(|text| format!("\u{feff}{}", text.replace('\n', "\r\n")));
    assert_eq!(read(copy.path()).unwrap(), read(&fixture()).unwrap());
}

#[test]
fn a_lesson_cut_short_anywhere_is_read_or_refused_at_one_of_its_lines() {
    let copy = edited_fixture(|text| text.replace("Double", "Dóuble"));
    let path = copy.path().join("one/2-early.md");
    let text = std::fs::read_to_string(&path).unwrap();
    for (end, _) in text.char_indices() {
        std::fs::write(&path, &text[..end]).unwrap();
        let lines = text[..end].split('\n').count() as u32;
        if let Err(faults) = read(copy.path()) {
            assert!(!faults.0.is_empty());
            assert!(faults.0.iter().all(|fault| fault.line <= lines), "{faults}");
        }
    }
}

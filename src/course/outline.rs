//! Finding one's way about a course.

use kindling_protocol::course::{Block, Chapter, Code, Course, Exercise, Lesson};

/// A lesson, and where it stands.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub chapter: &'a Chapter,
    pub lesson: &'a Lesson,
    /// In its chapter, from 1.
    pub number: usize,
}

/// Every lesson, in order.
pub fn places(course: &Course) -> impl Iterator<Item = Place<'_>> {
    course.chapters.iter().flat_map(|chapter| {
        let place = move |(lesson, number)| Place {
            chapter,
            lesson,
            number,
        };
        chapter.lessons.iter().zip(1..).map(place)
    })
}

pub fn find<'a>(course: &'a Course, id: &str) -> Option<Place<'a>> {
    places(course).find(|place| place.lesson.id == id)
}

/// The lessons before and after this one, in whatever chapter.
pub fn neighbours<'a>(course: &'a Course, id: &str) -> [Option<&'a Lesson>; 2] {
    let lessons = || places(course).map(|place| place.lesson);
    [
        lessons().take_while(|lesson| lesson.id != id).last(),
        lessons().skip_while(|lesson| lesson.id != id).nth(1),
    ]
}

/// The lesson that explains an error: the first that names the most exact of its topics.
pub fn explaining<'a>(course: &'a Course, topics: &[String]) -> Option<&'a Lesson> {
    let naming = |topic| course.lessons().find(|x| x.explains.contains(topic));
    topics.iter().find_map(naming)
}

pub fn exercises(lesson: &Lesson) -> impl Iterator<Item = &Exercise> {
    lesson.blocks.iter().filter_map(|block| match block {
        Block::Exercise(exercise) => Some(&**exercise),
        Block::Text(_) | Block::Example(_) => None,
    })
}

/// The id and the first code of each example and exercise.
pub fn starters(lesson: &Lesson) -> impl Iterator<Item = (&str, &Code)> {
    lesson.blocks.iter().filter_map(|block| match block {
        Block::Text(_) => None,
        Block::Example(example) => Some((example.id.as_str(), &example.code)),
        Block::Exercise(exercise) => Some((exercise.id.as_str(), &exercise.starter)),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_error_leads_to_the_lesson_for_its_most_exact_topic() {
        let lesson = |id: &str, explains: &[&str]| {
            json!({"id": id, "title": "", "summary": "", "explains": explains, "blocks": [],
                   "environment": {"settings": {}, "data": []}})
        };
        let lessons = [
            lesson("broad", &["FAMILY"]),
            lesson("narrow", &["other", "mistake"]),
            lesson("later", &["mistake"]),
        ];
        let course = json!({"id": "c", "title": "", "description": "", "assignment": false,
                            "chapters": [{"title": "One", "lessons": lessons}]});
        let course: Course = serde_json::from_value(course).unwrap();
        let found = |topics: [&str; 2]| {
            explaining(&course, &topics.map(str::to_string)).map(|lesson| lesson.id.as_str())
        };
        assert_eq!(found(["mistake", "FAMILY"]), Some("narrow"));
        assert_eq!(found(["FAMILY.MEMBER", "FAMILY"]), Some("broad"));
        assert_eq!(found(["unknown", "UNKNOWN"]), None);
    }
}

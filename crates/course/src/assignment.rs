//! Makes the version of a course that students may be given.

use std::collections::{BTreeMap, BTreeSet};

use kindling_protocol::course::{Block, Course, DataSource, Exercise, ExerciseKind, Lesson};
use serde_json::Value;

/// What the grader keeps in place of each exercise's answers, by the ids of lesson and exercise.
pub type Seals = BTreeMap<(String, String), Value>;

/// Takes out what only grading uses: the private checks and the unseen files.
///
/// This comes before sealing, so that the seals fit the data that students' browsers will have.
/// It gives the paths of the files.
pub fn withhold_grading(course: &mut Course) -> BTreeSet<String> {
    let mut withheld = BTreeSet::new();
    for lesson in lessons(course) {
        for data in &mut lesson.environment.data {
            if let DataSource::File { unseen, .. } = &mut data.source {
                withheld.extend(unseen.take());
            }
        }
        for exercise in exercises(&mut lesson.blocks) {
            exercise.private_check = None;
            // A prediction's check is the proof of its answer.
            if exercise.kind == ExerciseKind::Predict {
                exercise.check = None;
            }
        }
    }
    withheld
}

/// Puts each exercise's seal in the place of its solution and its wrong answers.
pub fn seal(course: &mut Course, mut seals: Seals) {
    course.assignment = true;
    for lesson in lessons(course) {
        for exercise in exercises(&mut lesson.blocks) {
            exercise.solution = None;
            exercise.wrong_answers.clear();
            if exercise.kind == ExerciseKind::Predict {
                // It is there to prove the right choice, so it gives that away.
                exercise.check = None;
            }
            exercise.sealed = seals.remove(&(lesson.id.clone(), exercise.id.clone()));
        }
    }
}

fn lessons(course: &mut Course) -> impl Iterator<Item = &mut Lesson> {
    let chapters = course.chapters.iter_mut();
    chapters.flat_map(|chapter| &mut chapter.lessons)
}

fn exercises(blocks: &mut [Block]) -> impl Iterator<Item = &mut Exercise> {
    blocks.iter_mut().filter_map(|block| match block {
        Block::Exercise(exercise) => Some(exercise.as_mut()),
        _ => None,
    })
}

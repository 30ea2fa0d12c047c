//! `kindling course check`: runs all of a course's code, and says what is not as its author claims.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use kindling_course::{Fault, Faults};
use kindling_protocol::course::{Block, Chapter, Code, Course, ExerciseKind, Lesson};
use serde::{Deserialize, Serialize};

use super::grader::{Breakdown, Grader, Task, TimeLimit};
use super::needs::Installed;
use super::source::Source;

/// The version of what `--json` prints.
const REPORT_FORMAT: u32 = 1;

pub fn check(folder: Option<&Path>, json: bool, limit: TimeLimit) -> Result<ExitCode> {
    let source = Source::find(folder)?;
    let report = match source.read() {
        Ok(course) => {
            let grader = Grader::new(&source, limit)?;
            examine(
                &course,
                &source,
                &grader,
                &Installed::find(&course, &grader)?,
            )?
        }
        Err(faults) => Report::new(Vec::new(), faults),
    };
    let text = if json {
        serde_json::to_string_pretty(&report)? + "\n"
    } else {
        report.lessons.iter().map(LessonReport::summary).collect()
    };
    io::stdout().write_all(text.as_bytes())?;
    report.require_passed()?;
    Ok(ExitCode::SUCCESS)
}

#[derive(Serialize)]
pub struct Report {
    format: u32,
    passed: bool,
    faults: Faults,
    lessons: Vec<LessonReport>,
}

#[derive(Serialize)]
struct LessonReport {
    id: String,
    title: String,
    passed: bool,
    /// The packages for want of which it was skipped.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lacks: Vec<String>,
    examples: Vec<BlockReport>,
    exercises: Vec<BlockReport>,
}

#[derive(Serialize)]
struct BlockReport {
    id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<ExerciseKind>,
    passed: bool,
    faults: Faults,
}

impl LessonReport {
    fn summary(&self) -> String {
        let id = &self.id;
        if !self.lacks.is_empty() {
            return format!("skip {id} (needs {})\n", self.lacks.join(", "));
        }
        let verdict = if self.passed { "ok  " } else { "FAIL" };
        let (examples, exercises) = (self.examples.len(), self.exercises.len());
        format!("{verdict} {id} (examples: {examples}, exercises: {exercises})\n")
    }
}

impl Report {
    fn new(lessons: Vec<LessonReport>, faults: Faults) -> Self {
        Self {
            format: REPORT_FORMAT,
            passed: faults.0.is_empty(),
            faults,
            lessons,
        }
    }

    pub fn require_passed(self) -> Result<(), Faults> {
        self.passed.then_some(()).ok_or(self.faults)
    }
}

#[derive(Deserialize)]
struct Checked {
    faults: Vec<Fault>,
}

/// An example or an exercise.
struct Item<'a> {
    lesson: &'a Lesson,
    block: &'a Block,
    id: &'a str,
    kind: Option<ExerciseKind>,
    code: &'a Code,
}

/// A lesson that needs a package which is not installed is skipped, with a warning.
pub fn examine(
    course: &Course,
    source: &Source,
    grader: &Grader,
    installed: &Installed,
) -> Result<Report> {
    if let Some(advice) = installed.advice(course.lessons()) {
        eprintln!("warning: not every lesson is checked, as {advice}");
    }
    let runnable = course
        .lessons()
        .filter(|it| installed.lacking(it).is_empty());
    let items: Vec<_> = runnable.flat_map(items_of).collect();
    let results = grader.run_each(&items, |rest| (only(course, rest), Task::Check))?;
    let mut results = items.iter().zip(results).peekable();
    let (mut lessons, mut all_faults) = (Vec::new(), Vec::new());
    for lesson in course.lessons() {
        let mut blocks = Vec::new();
        while let Some((item, result)) = results.next_if(|(item, _)| item.lesson.id == lesson.id) {
            let faults = Faults(faults_of(item, result)).under(&source.folder);
            for fault in &faults.0 {
                // A fault of the set-up is found again by each block.
                if !all_faults.contains(fault) {
                    all_faults.push(fault.clone());
                }
            }
            blocks.push(BlockReport {
                id: item.id.to_string(),
                kind: item.kind,
                passed: faults.0.is_empty(),
                faults,
            });
        }
        let lacks = installed.lacking(lesson);
        let passed = lacks.is_empty() && blocks.iter().all(|block| block.passed);
        let (exercises, examples) = blocks.into_iter().partition(|block| block.kind.is_some());
        lessons.push(LessonReport {
            id: lesson.id.clone(),
            title: lesson.title.clone(),
            passed,
            lacks: lacks.into_iter().map(String::from).collect(),
            examples,
            exercises,
        });
    }
    Ok(Report::new(lessons, Faults(all_faults)))
}

fn items_of(lesson: &Lesson) -> impl Iterator<Item = Item<'_>> {
    lesson.blocks.iter().filter_map(move |block| {
        let (id, kind, code) = match block {
            Block::Text(_) => return None,
            Block::Example(example) => (&example.id, None, &example.code),
            Block::Exercise(exercise) => (&exercise.id, Some(exercise.kind), &exercise.starter),
        };
        Some(Item {
            lesson,
            block,
            id,
            kind,
            code,
        })
    })
}

/// The course, cut down to these items.
fn only(course: &Course, items: &[Item]) -> Course {
    let groups = items.chunk_by(|a, b| a.lesson.id == b.lesson.id);
    let lessons = groups.filter_map(|group| {
        Some(Lesson {
            blocks: group.iter().map(|item| item.block.clone()).collect(),
            ..group.first()?.lesson.clone()
        })
    });
    let chapter = Chapter {
        title: course.title.clone(),
        lessons: lessons.collect(),
    };
    Course {
        chapters: vec![chapter],
        ..course.clone()
    }
}

fn faults_of(item: &Item, result: Result<Checked, Breakdown>) -> Vec<Fault> {
    match result {
        Ok(checked) => checked.faults,
        Err(breakdown) => {
            let (file, line) = item.code.at.clone().unwrap_or_default();
            let message = format!("the code of `{}`, or its set-up, {breakdown}", item.id);
            vec![Fault {
                file,
                line,
                message,
            }]
        }
    }
}

//! A course as the workbench and the grader read it. The `course` crate makes it from Markdown.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Course {
    /// Learners' work is kept under it, so it outlasts any change of title.
    pub id: String,
    pub title: String,
    /// Markdown.
    pub description: String,
    /// Built without solutions and private checks, and asks for a student id.
    pub assignment: bool,
    pub chapters: Vec<Chapter>,
    /// The Python packages that its site carries.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub packages: Vec<String>,
}

impl Course {
    pub fn lessons(&self) -> impl Iterator<Item = &Lesson> {
        self.chapters.iter().flat_map(|chapter| &chapter.lessons)
    }

    /// Each exercise, with the id of its lesson.
    pub fn exercises(&self) -> impl Iterator<Item = (&str, &Exercise)> {
        self.lessons().flat_map(|lesson| {
            lesson.blocks.iter().filter_map(|block| match block {
                Block::Exercise(exercise) => Some((lesson.id.as_str(), exercise.as_ref())),
                _ => None,
            })
        })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Chapter {
    pub title: String,
    pub lessons: Vec<Lesson>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    /// Unique in the course. It names the lesson in links and in saved work.
    pub id: String,
    pub title: String,
    /// One sentence, for the course map.
    pub summary: String,
    /// The errors that link here, by their [topics](crate::kernel::Failure::topics).
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub explains: Vec<String>,
    /// The Python packages that its code imports, by the names that pip knows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub needs: Vec<String>,
    pub environment: Environment,
    pub blocks: Vec<Block>,
}

impl Lesson {
    /// The packages that it needs, and that are not among `present`.
    pub fn lacking(&self, present: &[String]) -> Vec<&str> {
        let lacking = self.needs.iter().filter(|name| !present.contains(name));
        lacking.map(String::as_str).collect()
    }
}

/// What is in place before any of a lesson's code runs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Environment {
    /// The session's settings. They always fix `spark.master` and the time zone.
    pub settings: BTreeMap<String, String>,
    pub data: Vec<DataFile>,
    /// Python. It sees `spark`, and the data's seed as `SEED`.
    pub setup: Option<Code>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DataFile {
    /// Where the lesson's code finds it, from its working directory.
    pub path: String,
    pub source: DataSource,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DataSource {
    /// A generated data set. Another seed gives the unseen set.
    Generated { name: String, rows: u64 },
    /// The instructor's own, by its path among the course's files. The unseen set is the file
    /// `unseen`, or without one, a seeded sample of this file's rows.
    File {
        file: String,
        unseen: Option<String>,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Block {
    /// Markdown.
    Text(String),
    Example(Example),
    Exercise(Box<Exercise>),
}

/// Code to run and change. It relies on the lesson's environment and on no other block.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Example {
    /// Unique in the lesson, among examples and exercises.
    pub id: String,
    pub code: Code,
    /// The picture to open beside its result: `plan`, `optimizer`, `shuffle`, `jobs`, `compare`,
    /// `advice`, or `plans` for the texts of the plans.
    pub picture: Option<String>,
    /// The condition or class of the error that it is there to show.
    pub raises: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Exercise {
    /// Unique in the lesson, among examples and exercises.
    pub id: String,
    pub kind: ExerciseKind,
    pub title: String,
    /// Markdown.
    pub prompt: String,
    pub points: u32,
    /// What the learner begins with. For `Predict`, the code to think about.
    pub starter: Code,
    /// For `Predict`: Markdown for each thing that might happen.
    pub choices: Vec<String>,
    /// Whether the order of the rows is part of the answer.
    pub ordered: bool,
    pub solution: Option<Solution>,
    /// Python that asks more of an answer than its rows.
    pub check: Option<Code>,
    /// The same, but left out of an assignment's site.
    pub private_check: Option<Code>,
    pub wrong_answers: Vec<WrongAnswer>,
    /// Markdown, from the gentlest on.
    pub hints: Vec<String>,
    /// In an assignment, what the grader keeps in place of the solution and the wrong answers.
    /// It can recognise a right result, and cannot give one. Only the grader knows its shape.
    pub sealed: Option<serde_json::Value>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ExerciseKind {
    /// Produce this result.
    Write,
    /// Answer first, then run and see.
    Predict,
    /// Mend code that fails, or is silently wrong.
    Fix,
    /// The same result with a better plan.
    Tune,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub answer: Attempt,
    /// Markdown, shown with the solution and once the learner has passed.
    pub explanation: String,
}

/// A mistake that learners are known to make. An attempt with its result gets its message.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WrongAnswer {
    pub answer: Attempt,
    /// Markdown.
    pub message: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Attempt {
    Code(Code),
    /// An index into the exercise's `choices`.
    Choice(usize),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Code {
    pub language: Language,
    pub text: String,
    /// Where an author wrote it: the lesson's file within the course, and its first line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<(String, u32)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Language {
    #[default]
    Python,
    Sql,
}

/// What the grader makes of an attempt.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub passed: bool,
    /// Plain text with `code` in backticks: what differs, in a sentence or two.
    pub message: String,
    /// Markdown that the lesson's author wrote for this mistake.
    pub advice: Option<String>,
    /// The evidence, such as the rows that are missing.
    pub tables: Vec<Evidence>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub caption: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

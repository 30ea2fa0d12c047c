//! `kindling course grade`: judges the code and the choices in students' exports afresh.
//!
//! What an export says of its own passes is never read.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use kindling_protocol::course::{Attempt, Code, Course, Exercise, ExerciseKind, Lesson, Verdict};
use kindling_protocol::work::Export;
use serde::Deserialize;

use super::grader::{Grader, Submission, Task, TimeLimit};
use super::marks::{self, Format, Mark, Sheet};
use super::needs::Installed;
use super::source::Source;

/// Seeds fit a Java `int`, so that a set-up can pass `SEED` to any of Spark's functions.
const MAX_SEED: u32 = i32::MAX as u32;

#[derive(Args)]
pub struct Options {
    /// The files that students exported
    #[arg(value_name = "EXPORT", required = true)]
    exports: Vec<PathBuf>,
    /// The course's folder [default: the built-in course]
    #[arg(long, value_name = "DIR")]
    course: Option<PathBuf>,
    /// The seed of the data that students have not seen [default: a random one]
    #[arg(long, value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_SEED)))]
    seed: Option<u32>,
    #[command(flatten)]
    limit: TimeLimit,
    /// [default: gradescope if FILE ends in .json, else csv]
    #[arg(long)]
    format: Option<Format>,
    /// Where to write the marks [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

/// Ends with code 1 if an export was refused. The marks are written all the same.
pub fn grade(options: &Options) -> Result<ExitCode> {
    let out = options.out.as_deref();
    let format = options.format.unwrap_or_else(|| Format::suited_to(out));
    ensure!(
        format == Format::Csv || options.exports.len() == 1,
        "Gradescope's format holds one student's marks: give one export, or use `--format csv`"
    );
    out.map(check_destination).transpose()?;
    let source = Source::find(options.course.as_deref())?;
    let course = source.read()?;
    let seed = match options.seed {
        Some(seed) => seed,
        None => getrandom::u32().map_err(anyhow::Error::msg)? & MAX_SEED,
    };
    eprintln!("Grading with --seed {seed}");
    let grader = Grader::new(&source, options.limit)?;
    let examiner = Examiner {
        course: &course,
        installed: Installed::find(&course, &grader)?,
        grader,
        seed,
    };
    examiner.try_solutions()?;

    let sheets = options.exports.iter().map(|path| examiner.sheet(path));
    let mut sheets = sheets.collect::<Result<Vec<_>>>()?;
    note_duplicates(&mut sheets);
    for sheet in &sheets {
        for note in &sheet.notes {
            eprintln!("{}: {note}", sheet.file);
        }
    }
    let report = marks::report(format, &course, &sheets)?;
    match out {
        Some(out) => fs::write(out, report).with_context(|| cannot_write(out))?,
        None => io::stdout().write_all(&report)?,
    }
    let refused = sheets.iter().any(|sheet| sheet.marks.is_none());
    Ok(ExitCode::from(u8::from(refused)))
}

/// Finds a slip now, and not after the whole class has been graded.
fn check_destination(out: &Path) -> Result<()> {
    let folder = std::path::absolute(out)?.parent().map(Path::to_path_buf);
    if out.is_dir() || !folder.is_some_and(|folder| folder.is_dir()) {
        bail!("{}: give a file in a folder that exists", cannot_write(out));
    }
    if out.is_file() && fs::read(out).is_ok_and(|bytes| Export::read(&bytes).is_ok()) {
        bail!("{}: it is a student's export", cannot_write(out));
    }
    Ok(())
}

fn cannot_write(out: &Path) -> String {
    format!("cannot write the marks to `{}`", out.display())
}

struct Examiner<'a> {
    course: &'a Course,
    installed: Installed,
    grader: Grader,
    seed: u32,
}

impl Examiner<'_> {
    /// No student should lose marks to a fault of the course, the seed or the machine.
    fn try_solutions(&self) -> Result<()> {
        let marks = self.mark(|lesson, exercise| {
            let solution = exercise.solution.clone().filter(|_| self.can_run(lesson));
            Some(solution?.answer)
        })?;
        let mut marks = self.course.exercises().zip(marks);
        let failed = marks.find(|((lesson, _), mark)| !mark.passed && self.can_run(lesson));
        if let Some((_, mark)) = failed {
            bail!(
                "nothing was graded, because the course's own solution of `{}` fails: {}",
                mark.exercise,
                mark.feedback
            );
        }
        Ok(())
    }

    fn can_run(&self, id: &str) -> bool {
        let mut lessons = self.course.lessons();
        lessons.any(|lesson| lesson.id == id && self.installed.lacking(lesson).is_empty())
    }

    fn sheet(&self, path: &Path) -> Result<Sheet> {
        let mut sheet = Sheet {
            file: path.display().to_string(),
            ..Sheet::default()
        };
        let bytes = fs::read(path).map_err(|error| format!("This file cannot be read: {error}."));
        let export = match bytes.and_then(|bytes| Export::read(&bytes)) {
            Ok(export) => export,
            Err(refusal) => {
                sheet.notes.push(refusal);
                return Ok(sheet);
            }
        };
        sheet.student = export.student.trim().to_string();
        if sheet.student.is_empty() {
            sheet.notes.push("This export has no student id.".into());
        }
        if export.course == self.course.id {
            sheet.marks = Some(self.mark(|lesson, exercise| attempt(&export, lesson, exercise))?);
        } else {
            sheet.notes.push(format!(
                "This export is from the course {:?}, not {:?}.",
                export.course, self.course.id
            ));
        }
        Ok(sheet)
    }

    /// Gives a mark for each exercise of the course, in order.
    fn mark(&self, attempt: impl Fn(&str, &Exercise) -> Option<Attempt>) -> Result<Vec<Mark>> {
        #[derive(Deserialize)]
        struct Judged {
            verdict: Verdict,
        }

        let submit = |(lesson, exercise)| submission(lesson, exercise, &attempt);
        let submissions: Vec<_> = self.course.exercises().filter_map(submit).collect();
        // Nor should one lose marks to a package that is missing here.
        let has_code = |lesson: &&Lesson| {
            let is_code = |it: &Submission| matches!(it.attempt, Attempt::Code(_));
            submissions
                .iter()
                .any(|it| it.lesson == lesson.id && is_code(it))
        };
        let required = self
            .installed
            .require(self.course.lessons().filter(has_code));
        required.context("nothing was graded")?;
        let seed = self.seed;
        let job = |attempts| (self.course.clone(), Task::Grade { seed, attempts });
        let results = self.grader.run_each::<_, Judged>(&submissions, job)?;
        let mut results = submissions.iter().zip(results).peekable();
        let marks = self.course.exercises().map(|(lesson, exercise)| {
            let result = results.next_if(|(s, _)| s.lesson == lesson && s.id == exercise.id);
            let (passed, feedback) = match result.map(|(_, result)| result) {
                None => (false, "Not attempted.".to_string()),
                Some(Err(breakdown)) => (false, format!("The code {breakdown}.")),
                Some(Ok(Judged { verdict })) => match verdict.advice {
                    Some(advice) => (verdict.passed, format!("{} {advice}", verdict.message)),
                    None => (verdict.passed, verdict.message),
                },
            };
            Mark {
                exercise: marks::name_of(lesson, exercise),
                worth: exercise.points.into(),
                passed,
                feedback,
            }
        });
        Ok(marks.collect())
    }
}

fn submission<'a>(
    lesson: &'a str,
    exercise: &'a Exercise,
    attempt: impl Fn(&str, &Exercise) -> Option<Attempt>,
) -> Option<Submission<'a>> {
    Some(Submission {
        lesson,
        id: &exercise.id,
        attempt: attempt(lesson, exercise)?,
    })
}

fn attempt(export: &Export, lesson: &str, exercise: &Exercise) -> Option<Attempt> {
    let work = export.block(lesson, &exercise.id)?;
    if exercise.kind == ExerciseKind::Predict {
        return work.choice.map(Attempt::Choice);
    }
    let code = work.code.clone()?;
    Some(Attempt::Code(Code { at: None, ..code }))
}

fn note_duplicates(sheets: &mut [Sheet]) {
    let owners: Vec<_> = sheets
        .iter()
        .map(|sheet| (sheet.student.to_lowercase(), sheet.file.clone()))
        .collect();
    for (index, sheet) in sheets.iter_mut().enumerate() {
        let student = sheet.student.to_lowercase();
        for (other, (owner, file)) in owners.iter().enumerate() {
            if other != index && *owner == student && !student.is_empty() {
                let note = format!("Duplicate student id: it is also in {file}.");
                sheet.notes.push(note);
            }
        }
    }
}

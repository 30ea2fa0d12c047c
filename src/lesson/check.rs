//! Sends an attempt to the grader, and records a pass.

use kindling_protocol::ErrorKind;
use kindling_protocol::course::{Attempt, Exercise, Verdict};
use kindling_protocol::kernel::{Failure, Product, Task};
use leptos::prelude::*;

use super::bench::Bench;
use crate::kernel::connection::{Outcome, Run};

/// The attempt's file name in tracebacks.
const ATTEMPT_NAME: &str = "<your answer>";

#[derive(Clone, Copy)]
pub struct Check {
    pub bench: Bench,
    pub exercise: &'static Exercise,
    latest: RwSignal<Option<(Attempt, Run)>>,
}

#[derive(Clone, PartialEq)]
pub enum Finding {
    NotChecked,
    Checking,
    Judged(Verdict),
    Raised(Failure),
    /// It came to no verdict, for the reason given.
    CutShort(String),
}

impl Check {
    pub fn new(bench: Bench, exercise: &'static Exercise) -> Self {
        let check = Self {
            bench,
            exercise,
            latest: RwSignal::default(),
        };
        Effect::watch(
            move || check.finding(),
            move |it, _, _| check.note(it),
            false,
        );
        check
    }

    /// Grades the attempt, and then runs its code, so that its result is there to look at.
    pub fn begin(self, attempt: Attempt) {
        if untrack(|| self.is_checking()) {
            return;
        }
        let task = Task::Check {
            name: ATTEMPT_NAME.to_string(),
            exercise: Box::new(self.exercise.clone()),
            attempt: attempt.clone(),
        };
        let run = self.bench.kernel.ask(self.bench.desk.scope(), task);
        self.latest.set(Some((attempt, run)));
        self.bench.cell.run();
    }

    pub fn is_checking(self) -> bool {
        self.finding() == Finding::Checking
    }

    /// Whether the code has been edited since it was checked.
    pub fn is_stale(self) -> bool {
        let now = self.bench.cell.code.read();
        matches!(&*self.latest.read(), Some((Attempt::Code(checked), _)) if *checked != *now)
    }

    pub fn finding(self) -> Finding {
        let Some((_, run)) = self.latest.get() else {
            return Finding::NotChecked;
        };
        match run.outcome.get() {
            None => Finding::Checking,
            Some(Outcome::Finished {
                failure: Some(failure),
                ..
            }) => match failure.kind {
                ErrorKind::Cancelled => Finding::CutShort("The check was stopped.".to_string()),
                _ => Finding::Raised(failure),
            },
            Some(outcome) => match outcome.product() {
                Ok(Some(Product::Verdict(verdict))) => Finding::Judged(verdict),
                Ok(_) => Finding::CutShort("The grader gave no verdict.".to_string()),
                Err(reason) => Finding::CutShort(reason),
            },
        }
    }

    fn note(self, finding: &Finding) {
        let (bench, is_stale) = (self.bench, untrack(|| self.is_stale()));
        match finding {
            Finding::Judged(verdict) if verdict.passed => {
                let counts = !(is_stale && bench.desk.course.assignment);
                bench.work.update(|work| work.passed |= counts);
            }
            Finding::Raised(failure) if !is_stale && line_in_attempt(failure).is_some() => {
                bench.cell.mark(failure);
            }
            _ => {}
        }
    }
}

pub fn line_in_attempt(failure: &Failure) -> Option<u32> {
    let place = failure.line.as_ref()?;
    (&*place.file == ATTEMPT_NAME).then_some(place.line)
}

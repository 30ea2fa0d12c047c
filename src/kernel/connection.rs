//! Gives a kernel its tasks, and turns its events into signals that views can follow.
//!
//! The kernel has one task at a time and the rest wait here, so it is always known which one a
//! Stop or a crash falls on.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use kindling_protocol::course::Code;
use kindling_protocol::kernel::{
    Command, Event, FileInfo, FrameInfo, LoadingPackage, Product, Scope, Task, Word,
};
use leptos::prelude::*;

pub use super::run::{Outcome, Run};
use super::transport::{Listener, Transport};

/// How long a background task may go on after Stop.
const BACKGROUND_GRACE: Duration = Duration::from_secs(5);

/// A handle on the kernel, which any number of cells may share.
#[derive(Clone, Copy)]
pub struct Kernel {
    pub status: RwSignal<Status>,
    pub files: RwSignal<Vec<FileInfo>>,
    /// The names to complete. It is empty until [`Kernel::survey`] has asked for them.
    pub vocabulary: RwSignal<Vec<Word>>,
    /// Why Python restarted, if no run of the learner's was there to say so. A new run clears it.
    pub quiet_restart: RwSignal<Option<String>>,
    /// The Python package that the task in progress is waiting for.
    pub loading_package: RwSignal<Option<LoadingPackage>>,
    /// By the id of their lesson, which the playground lacks.
    frames: RwSignal<BTreeMap<Option<String>, Vec<FrameInfo>>>,
    transport: StoredValue<Option<Rc<dyn Transport>>, LocalStorage>,
    current: StoredValue<Option<Job>>,
    waiting: StoredValue<VecDeque<Job>>,
    last_id: StoredValue<u32>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Status {
    Loading { loaded: u64, total: u64 },
    Ready { threads: usize, isolated: bool },
    Restarting,
    Unavailable { reason: String },
}

struct Job {
    command: Command,
    run: Run,
}

impl Kernel {
    pub fn connect<T: Transport + 'static>(start: impl FnOnce(Listener) -> T) -> Self {
        let kernel = Self {
            status: RwSignal::new(Status::Loading {
                loaded: 0,
                total: 0,
            }),
            files: RwSignal::default(),
            vocabulary: RwSignal::default(),
            quiet_restart: RwSignal::default(),
            loading_package: RwSignal::default(),
            frames: RwSignal::default(),
            transport: StoredValue::new_local(None),
            current: StoredValue::default(),
            waiting: StoredValue::default(),
            last_id: StoredValue::default(),
        };
        let transport = start(Box::new(move |event| kernel.receive(event)));
        kernel.transport.set_value(Some(Rc::new(transport)));
        kernel
    }

    /// Runs a cell, under a name of its own.
    pub fn run(self, scope: Scope, code: Code) -> Run {
        let name = format!("<run {}>", self.last_id.get_value() + 1);
        self.ask(scope, Task::Run { name, code })
    }

    pub fn ask(self, scope: Scope, task: Task) -> Run {
        let id = self.last_id.get_value() + 1;
        self.last_id.set_value(id);
        let run = Run::new(match &task {
            Task::Run { name, .. } | Task::Check { name, .. } => name,
            _ => "",
        });
        let job = Job {
            command: Command { id, scope, task },
            run: run.clone(),
        };
        if !job.is_background() {
            self.quiet_restart.set(None);
        }
        self.waiting.write_value().push_back(job);
        self.dispatch();
        run
    }

    /// Finds out, in the background, what there is to complete in `scope`.
    pub fn survey(self, scope: &Scope) {
        if self.vocabulary.read_untracked().is_empty() {
            self.ask_once(scope, Task::ListVocabulary);
        }
        if !self.frames.read_untracked().contains_key(&lesson_id(scope)) {
            self.ask_once(scope, Task::ListFrames);
        }
    }

    /// The live DataFrames of `scope`, as of its last run.
    pub fn frames(self, scope: &Scope) -> Vec<FrameInfo> {
        let frames = self.frames.read();
        frames.get(&lesson_id(scope)).cloned().unwrap_or_default()
    }

    /// Ends what the learner has asked for, whether it is in progress or waits.
    pub fn stop(self) {
        let waiting = std::mem::take(&mut *self.waiting.write_value());
        let (background, stopped): (VecDeque<_>, _) =
            waiting.into_iter().partition(Job::is_background);
        self.waiting.set_value(background);
        for job in stopped {
            job.run.end(Outcome::withdrawn());
        }
        let describe = |job: &Job| (job.command.id, job.is_background());
        let current = self.current.read_value().as_ref().map(describe);
        match current {
            Some((id, false)) => self.interrupt(id),
            // Stopping can cost a restart, which a background task is worth only if it is stuck.
            Some((id, true)) => set_timeout(move || self.interrupt(id), BACKGROUND_GRACE),
            None => {}
        }
    }

    pub(super) fn transport(self) -> Option<Rc<dyn Transport>> {
        self.transport.get_value()
    }

    fn interrupt(self, id: u32) {
        if let Some((_, transport)) = self.in_progress(id).zip(self.transport()) {
            transport.stop();
        }
    }

    fn ask_once(self, scope: &Scope, task: Task) {
        let is_same = |job: &Job| job.command.task == task && job.command.scope == *scope;
        let asked = self.waiting.read_value().iter().any(is_same)
            || self.current.read_value().iter().any(is_same);
        if !asked {
            self.ask(scope.clone(), task);
        }
    }

    /// Hands over the next task if the kernel is free. The learner's go first.
    fn dispatch(self) {
        match self.status.get_untracked() {
            Status::Ready { .. } if self.current.read_value().is_none() => {
                let is_learners = |job: &Job| !job.is_background();
                let next = self.waiting.read_value().iter().position(is_learners);
                let job = self.waiting.write_value().remove(next.unwrap_or(0));
                if let (Some(job), Some(transport)) = (job, self.transport()) {
                    let command = job.command.clone();
                    self.current.set_value(Some(job));
                    transport.send(&command);
                }
            }
            Status::Unavailable { .. } => {
                let current = self.current.write_value().take();
                let waiting = std::mem::take(&mut *self.waiting.write_value());
                for job in current.into_iter().chain(waiting) {
                    job.run.end(Outcome::NeverRan);
                }
            }
            _ => {}
        }
    }

    fn receive(self, event: Event) {
        match event {
            Event::Loading { loaded, total } => self.status.set(Status::Loading { loaded, total }),
            Event::Ready { threads, isolated } => {
                self.status.set(Status::Ready { threads, isolated });
            }
            Event::Files(files) => self.files.set(files),
            Event::LoadingPackage(package) => self.loading_package.set(package),
            Event::Output { run, stream, text } => {
                if let Some(run) = self.in_progress(run) {
                    run.record(|transcript| transcript.print(stream, &text));
                }
            }
            Event::Display { run, display } => {
                if let Some(run) = self.in_progress(run) {
                    run.record(|transcript| transcript.display(display));
                }
            }
            Event::Finished {
                run,
                failure,
                trace,
                product,
            } => {
                self.loading_package.set(None);
                let is_it = |job: &mut Job| job.command.id == run;
                let job = self.current.write_value().take_if(is_it);
                if let Some(job) = job {
                    self.learn(&job.command, product.as_ref());
                    job.run.end(Outcome::Finished {
                        failure,
                        trace: Arc::new(trace),
                        product,
                    });
                }
            }
            Event::Restarting { reason } => self.restarted(reason),
            Event::Unavailable { reason } => self.status.set(Status::Unavailable { reason }),
        }
        self.dispatch();
    }

    fn in_progress(self, id: u32) -> Option<Run> {
        let current = self.current.read_value();
        let job = current.as_ref().filter(|job| job.command.id == id)?;
        Some(job.run.clone())
    }

    /// Keeps what completion knows up to date with a command that has ended.
    fn learn(self, command: &Command, product: Option<&Product>) {
        match (&command.task, product) {
            (Task::Run { .. }, _) => self.ask_once(&command.scope, Task::ListFrames),
            (_, Some(Product::Vocabulary(words))) => self.vocabulary.set(words.clone()),
            (_, Some(Product::Frames(frames))) => {
                let scope = lesson_id(&command.scope);
                self.frames.write().insert(scope, frames.clone());
            }
            _ => {}
        }
    }

    fn restarted(self, reason: String) {
        self.status.set(Status::Restarting);
        self.loading_package.set(None);
        self.frames.write().clear();
        let job = self.current.write_value().take();
        if job.as_ref().is_none_or(Job::is_background) {
            self.quiet_restart.set(Some(reason.clone()));
        }
        if let Some(job) = job {
            job.run.end(Outcome::Lost { reason });
        }
    }
}

impl Job {
    /// Whether the page asked for it unbidden.
    fn is_background(&self) -> bool {
        matches!(
            self.command.task,
            Task::ListFrames | Task::ListVocabulary | Task::InspectFile { .. }
        )
    }
}

fn lesson_id(scope: &Scope) -> Option<String> {
    match scope {
        Scope::Playground => None,
        Scope::Lesson { id, .. } => Some(id.clone()),
    }
}

//! One task given to the kernel, as the page follows it: what it has shown, and how it ended.

use std::sync::Arc;
use std::time::Duration;

use futures_channel::oneshot;
use kindling_protocol::ErrorKind;
use kindling_protocol::kernel::{Failure, Product};
use kindling_protocol::trace::Trace;
use leptos::prelude::*;

use super::transcript::Transcript;

/// Output is redrawn at most this often, however fast it comes.
const REDRAW_INTERVAL: Duration = Duration::from_millis(80);

#[derive(Clone)]
pub struct Run {
    /// Its file name in tracebacks. Each run has its own, since its functions outlive its text.
    pub name: Arc<str>,
    pub transcript: ArcRwSignal<Transcript>,
    /// `None` until it ends.
    pub outcome: ArcRwSignal<Option<Outcome>>,
    redraw_due: ArcStoredValue<bool>,
    waiting: ArcStoredValue<Vec<oneshot::Sender<Outcome>>>,
}

#[derive(Clone)]
pub enum Outcome {
    Finished {
        failure: Option<Failure>,
        trace: Arc<Trace>,
        product: Option<Product>,
    },
    /// The kernel went away, and the learner's variables with it.
    Lost { reason: String },
    /// The kernel could not start.
    NeverRan,
}

impl Run {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            transcript: ArcRwSignal::default(),
            outcome: ArcRwSignal::default(),
            redraw_due: ArcStoredValue::default(),
            waiting: ArcStoredValue::default(),
        }
    }

    /// Waits for its end.
    pub async fn ended(self) -> Outcome {
        if let Some(outcome) = self.outcome.get_untracked() {
            return outcome;
        }
        let (sender, receiver) = oneshot::channel();
        self.waiting.write_value().push(sender);
        receiver.await.unwrap_or(Outcome::NeverRan)
    }

    pub(super) fn record(&self, change: impl FnOnce(&mut Transcript)) {
        change(&mut self.transcript.write_untracked());
        if !self.redraw_due.get_value() {
            self.redraw_due.set_value(true);
            let run = self.clone();
            set_timeout(move || run.redraw(), REDRAW_INTERVAL);
        }
    }

    pub(super) fn end(&self, outcome: Outcome) {
        self.redraw();
        for sender in self.waiting.write_value().drain(..) {
            // Whoever waited may have left the page.
            let _ = sender.send(outcome.clone());
        }
        self.outcome.set(Some(outcome));
    }

    fn redraw(&self) {
        self.redraw_due.set_value(false);
        self.transcript.notify();
    }
}

impl Outcome {
    /// Of a run that was stopped while it waited for its turn.
    pub(super) fn withdrawn() -> Self {
        let failure = Failure {
            kind: ErrorKind::Cancelled,
            exception: "KeyboardInterrupt".to_string(),
            condition: None,
            message: "Stopped.".to_string(),
            line: None,
            columns: None,
            circumstance: None,
            suggestion: None,
            standing: None,
            topics: Vec::new(),
            report: String::new(),
        };
        Self::Finished {
            failure: Some(failure),
            trace: Arc::default(),
            product: None,
        }
    }

    /// What the task gave, or a sentence on why it failed.
    pub fn product(self) -> Result<Option<Product>, String> {
        match self {
            Self::Finished {
                failure: Some(failure),
                ..
            } => Err(failure.message),
            Self::Finished { product, .. } => Ok(product),
            Self::Lost { reason } => Err(format!("Python was restarted. {reason}")),
            Self::NeverRan => Err("The engine could not start.".to_string()),
        }
    }
}

//! Asks the engine to run a query again with one thing changed.

use std::sync::Arc;

use kindling_protocol::kernel::{Scope, Task};
use kindling_protocol::trace::{Query, Replay};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::archive::Archive;
use super::choice::replay_heading;
use crate::kernel::connection::{Kernel, Outcome};
use crate::markdown::with_code;

#[derive(Clone, Copy)]
pub struct Replayer {
    /// It stays while the next replay runs.
    pub result: RwSignal<Option<Arc<Query>>>,
    pub is_running: RwSignal<bool>,
    failure: RwSignal<Option<String>>,
    /// The latest that was asked for. A slider asks faster than the engine answers.
    wanted: StoredValue<Option<Replay>>,
    kernel: Kernel,
    scope: StoredValue<Scope>,
    archive: Archive,
}

impl Replayer {
    pub(super) fn new(kernel: Kernel, scope: Scope, archive: Archive) -> Self {
        Self {
            result: RwSignal::default(),
            is_running: RwSignal::default(),
            failure: RwSignal::default(),
            wanted: StoredValue::default(),
            kernel,
            scope: StoredValue::new(scope),
            archive,
        }
    }

    pub fn ask(self, replay: Replay) {
        self.wanted.set_value(Some(replay));
        self.failure.set(None);
        if !self.is_running.get_untracked() {
            self.is_running.set(true);
            spawn_local(async move {
                self.catch_up().await;
                self.is_running.try_set(false);
            });
        }
    }

    pub fn clear(self) {
        self.wanted.set_value(None);
        self.failure.set(None);
        self.result.set(None);
    }

    /// Runs replays until the one that ended is the one wanted. The picture may go meanwhile.
    async fn catch_up(self) -> Option<()> {
        loop {
            let replay = self.wanted.try_get_value()??;
            let task = Task::Replay(replay.clone());
            let outcome = self.kernel.ask(self.scope.get_value(), task).ended().await;
            if self.wanted.try_get_value()?? != replay {
                continue;
            }
            let replayed = query_of(outcome);
            if let Ok(query) = &replayed {
                self.archive.add(&replay_heading(&replay), query.clone());
            }
            self.failure.set(replayed.as_ref().err().cloned());
            self.result.set(replayed.ok());
            return Some(());
        }
    }
}

fn query_of(outcome: Outcome) -> Result<Arc<Query>, String> {
    let query = match &outcome {
        Outcome::Finished { trace, .. } => trace.queries.last().cloned(),
        _ => None,
    };
    outcome.product()?;
    query.map(Arc::new).ok_or("No query ran.".to_string())
}

#[component]
pub fn ReplayStatus(replayer: Replayer) -> impl IntoView {
    let stop = move |_| replayer.kernel.stop();
    let state = move || match (replayer.is_running.get(), replayer.failure.get()) {
        (true, _) => view! {
            <p class="hint running">
                "Running again… " <button class="quiet" on:click=stop>"Stop it"</button>
            </p>
        }
        .into_any(),
        (_, Some(reason)) => {
            view! { <p class="notice failure">{with_code(&reason)}</p> }.into_any()
        }
        _ => ().into_any(),
    };
    view! { <div class="replay-status" aria-live="polite">{state}</div> }.into_any()
}

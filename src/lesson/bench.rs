//! What examples and exercises share: a cell whose code is saved, and a place in the lesson.

use kindling_protocol::course::{Code, Course, Lesson};
use kindling_protocol::kernel::Scope;
use kindling_protocol::work::BlockWork;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::versions::Starter;
use crate::cell::{Cell, CellOutput};
use crate::kernel::connection::Kernel;
use crate::pictures::view::Pictures;
use crate::route::block_link;
use crate::store::Store;

/// What the benches of one lesson have in common.
#[derive(Clone, Copy)]
pub struct Desk {
    pub course: &'static Course,
    pub lesson: &'static Lesson,
    /// The id of the example or exercise that the learner is working on.
    pub in_hand: RwSignal<Option<&'static str>>,
}

#[derive(Clone, Copy)]
pub struct Bench {
    pub desk: Desk,
    pub id: &'static str,
    pub starter: Starter<'static>,
    pub work: RwSignal<BlockWork>,
    pub kernel: Kernel,
    pub cell: Cell,
}

impl Desk {
    pub fn scope(self) -> Scope {
        Scope::Lesson {
            id: self.lesson.id.clone(),
            environment: self.lesson.environment.clone(),
        }
    }
}

impl Bench {
    /// Its cell holds the starter, and nothing that is typed there is saved.
    pub fn new(desk: Desk, id: &'static str, starter: &'static Code) -> Self {
        let (kernel, starter) = (expect_context::<Kernel>(), Starter(starter));
        let cell = Cell::new(kernel, desk.scope(), RwSignal::new(starter.code()));
        // Its Stop button leaves with the page, and an endless loop would hold the kernel for ever.
        on_cleanup(move || {
            if untrack(|| cell.is_running()) {
                kernel.stop();
            }
        });
        Self {
            desk,
            id,
            starter,
            work: expect_context::<Store>().block(&desk.lesson.id, id),
            kernel,
            cell,
        }
    }

    /// Keeps the cell's code and the saved work in step, whichever of them changes.
    pub fn editable(self) -> Self {
        let code = self.cell.code;
        let saved = Memo::new(move |_| self.starter.current(&self.work.read()));
        code.set(saved.get_untracked());
        Effect::new(move || {
            if *saved.read() != *code.read_untracked() {
                code.set(saved.get());
            }
        });
        let save = move |code: &Code, _: Option<&Code>, _| {
            if *code != *saved.read_untracked() {
                self.change(|starter, work| starter.edit(work, code.clone()));
            }
        };
        Effect::watch(move || code.get(), save, false);
        self
    }

    /// Changes the learner's answer. An assignment is graded on the answer that is handed in, so
    /// there a pass does not outlast the answer that earned it.
    pub fn change(self, change: impl FnOnce(Starter, &mut BlockWork)) {
        self.work.update(|work| {
            let before = (work.code.clone(), work.choice);
            change(self.starter, work);
            if self.desk.course.assignment && before != (work.code.clone(), work.choice) {
                work.passed = false;
            }
        });
    }

    pub fn is_in_hand(self) -> bool {
        self.desk.in_hand.get() == Some(self.id)
    }

    /// The address follows, so that a reload or a copied link comes back here.
    pub fn take_in_hand(self) {
        if untrack(|| self.is_in_hand()) {
            return;
        }
        self.desk.in_hand.set(Some(self.id));
        let link = block_link(&self.desk.lesson.id, self.id);
        if let Ok(history) = window().history() {
            let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&link));
        }
    }
}

/// What the bench's last run printed and did. `picture` names the one to open on.
#[component]
pub fn Results(
    bench: Bench,
    title: String,
    #[prop(optional_no_strip)] picture: Option<&'static str>,
) -> impl IntoView {
    let cell = bench.cell;
    let stale = Signal::derive(move || cell.is_running());
    let label = format!("What Spark did in {title}");
    view! {
        <CellOutput cell label=format!("Output of {title}") />
        <Pictures trace=cell.trace.into() stale scope=bench.desk.scope() first=picture label />
    }
    .into_any()
}

//! One cell that opens on a working example, with its files and the pictures of its last run.

use std::sync::atomic::Ordering;

use kindling_protocol::course::Code;
use kindling_protocol::kernel::Scope;
use leptos::prelude::*;

use super::book::HAS_RUN;
use super::mirror::mirror;
use crate::cell::{Cell, CellButtons, CellEditor, CellOutput};
use crate::files::drop_zone::DropZone;
use crate::files::panel::FilePanel;
use crate::kernel::connection::Kernel;
use crate::pictures::view::Pictures;
use crate::store::Store;

const EXAMPLE: &str = r#"from pyspark.sql import functions as F

# Read in small pieces, so that several tasks share the work.
spark.conf.set("spark.sql.files.maxPartitionBytes", "256k")
candy = spark.read.csv("candy.csv", header=True, inferSchema=True)

(candy.where(F.col("Count") >= 50)
    .groupBy("State", "Color")
    .agg(F.sum("Count").alias("Total"))
    .orderBy(F.desc("Total"))
    .show(5))
"#;

/// Gives two columns, `.desk` and `.pictures`, for its parent to place.
#[component]
pub fn TryIt() -> impl IntoView {
    let kernel = expect_context::<Kernel>();
    let example = || Code {
        text: EXAMPLE.to_string(),
        ..Code::default()
    };
    let work = expect_context::<Store>().block("home", "example");
    let code = mirror(
        move || work.read().code.clone().unwrap_or_else(example),
        move |code| work.write().code = (code != example()).then_some(code),
    );
    let cell = Cell::new(kernel, Scope::Playground, code);
    let untouched = move || cell.code.read().text == EXAMPLE;
    // The learner's own text waits to be asked: it may be the endless loop they reloaded to escape.
    // So does the example once the notebook has run, since it would overwrite their variables.
    if untrack(untouched) && !HAS_RUN.load(Ordering::Relaxed) {
        cell.run();
    }
    let stale = Signal::derive(move || cell.is_running());
    let reset = move |_| {
        cell.code.set(example());
        cell.focus();
    };
    view! {
        <div class="desk">
            <section aria-labelledby="code-title">
                <div class="section-head">
                    <h2 id="code-title">"Your PySpark"</h2>
                    <button
                        class="quiet"
                        title="Put the example back. Undo returns to your code."
                        hidden=untouched
                        on:click=reset
                    >
                        "Reset"
                    </button>
                    <CellButtons cell />
                </div>
                <CellEditor cell label="Python code" />
            </section>
            <CellOutput cell />
            <FilePanel kernel on_insert=Callback::new(move |line: String| cell.append(&line)) />
        </div>
        <Pictures trace=cell.trace.into() stale scope=Scope::Playground />
        <DropZone kernel />
    }
    .into_any()
}

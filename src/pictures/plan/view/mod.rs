//! The plan picture: its graph, the choice of a line above it, and the chosen operator below.

mod buttons;
mod details;
mod graph;
pub mod shapes;

use std::sync::Arc;

use kindling_protocol::SourceLine;
use kindling_protocol::trace::Query;
use leptos::prelude::*;

use super::figures;
use super::lines::{all_lines, main_line, what_it_made};
use super::wrap::clip;
use crate::pictures::figure::Figure;
use crate::pictures::studio::Studio;

#[component]
pub fn PlanPicture(query: Arc<Query>, studio: Studio) -> impl IntoView {
    let caption = figures::caption(&query);
    let controls = line_chooser(query.clone(), studio);
    let query = StoredValue::new(query);
    Effect::new(move |_| {
        let query = query.get_value();
        let node = studio.node.get().and_then(|id| query.nodes.get(id));
        studio.mark(node.and_then(main_line));
    });
    let draw = Callback::new(move |width| graph::draw(&query.get_value(), width, studio));
    let tables = Callback::new(move |()| figures::tables(&query.read_value()));
    let details = move || details::draw(&query.get_value(), studio.node.get()?, studio);
    view! {
        <Figure title="The plan" caption draw tables controls>
            <p class="hint">
                "Rows flow along the arrows. A time adds up all the tasks, and the bar under it \
                 is that operator's share of the whole."
            </p>
            <div class="operator-sheet">{details}</div>
        </Figure>
    }
    .into_any()
}

/// The editor's cursor chooses a line too, but a saved report has no editor.
fn line_chooser(query: Arc<Query>, studio: Studio) -> AnyView {
    let lines = all_lines(&query);
    let option = |(index, line): (usize, &SourceLine)| {
        let code = studio.code_at(line).map(|code| clip(&code, 70));
        let code = code.map_or_else(String::new, |code| format!(": {code}"));
        view! { <option value=index>{format!("Line {}{code}", line.line)}</option> }
    };
    let options = lines.iter().enumerate().map(option).collect_view();
    let has_lines = !lines.is_empty();
    let lines = StoredValue::new(lines);
    let value = move || {
        let chosen = studio.line.get()?;
        let index = lines.read_value().iter().position(|line| *line == chosen);
        index.map(|index| index.to_string())
    };
    let choose = move |event| {
        let index = event_target_value(&event).parse::<usize>().ok();
        let line = index.and_then(|index| lines.read_value().get(index).cloned());
        studio.mark(line.clone());
        studio.line.set(line);
    };
    let hint = move || {
        let made = studio.line.get().and_then(|it| what_it_made(&query, &it));
        made.unwrap_or_else(|| "Choose an operator to see what it does.".to_string())
    };
    view! {
        <div class="line-chooser">
            <select
                aria-label="Line of code"
                hidden=!has_lines
                prop:value=move || value().unwrap_or_default()
                on:change=choose
            >
                <option value="">"Mark what a line of code made…"</option>
                {options}
            </select>
            <p class="hint" aria-live="polite">{hint}</p>
        </div>
    }
    .into_any()
}

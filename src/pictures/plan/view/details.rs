//! The chosen operator: what it does, the code that made it, its figures and its rows.

use kindling_protocol::SourceLine;
use kindling_protocol::trace::{PlanNode, Query};
use leptos::ev::KeyboardEvent;
use leptos::prelude::*;

use crate::markdown::with_code;
use crate::pictures::plan::explanation::{facts, purpose, samples};
use crate::pictures::plan::lines::{in_context, lines_of};
use crate::pictures::studio::Studio;
use crate::quantity::count;

pub fn draw(query: &Query, id: usize, studio: Studio) -> Option<AnyView> {
    let node = query.nodes.get(id)?;
    let close = move || studio.node.set(None);
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            close();
        }
    };
    let fact =
        |(name, value): (String, String)| view! { <div><dt>{name}</dt><dd>{value}</dd></div> };
    let details = view! {
        <div class="operator-details" role="group" aria-label="Operator" on:keydown=on_key>
            <div class="heading">
                <h4>{node.name.clone()}</h4>
                <span class="hint">{format!("in stage {}", node.stage)}</span>
                <button class="icon cross" aria-label="Close" on:click=move |_| close() />
            </div>
            <div class="contents" tabindex="0" role="group" aria-label="Details">
                <p class="purpose">{purpose(node).map(|text| with_code(&text))}</p>
                {origin(node, studio)}
                <dl>{facts(query, node).into_iter().map(fact).collect_view()}</dl>
                <div class="samples">
                    {samples(query, node).into_iter().map(sample).collect_view()}
                </div>
                <div>
                    <h5>"As explain() prints it"</h5>
                    <code>{node.description.clone()}</code>
                </div>
            </div>
        </div>
    };
    Some(details.into_any())
}

fn origin(node: &PlanNode, studio: Studio) -> AnyView {
    let line = |line: &SourceLine| {
        let place = format!("Line {}", line.line);
        view! { <li><span>{place}</span> <code>{studio.code_at(line)}</code></li> }
    };
    let sql = node.origin.sql.as_ref().and_then(in_context).map(|parts| {
        let [before, own, after] = parts.map(str::to_string);
        view! { <li><span>"SQL"</span> <code>{before}<mark>{own}</mark>{after}</code></li> }
    });
    let lines = lines_of(node);
    if lines.is_empty() && sql.is_none() {
        return view! { <p class="hint">"No one line of your code made it."</p> }.into_any();
    }
    let lines = lines.iter().map(line).collect_view();
    view! { <ul class="made-by" aria-label="The code that made it">{lines}{sql}</ul> }.into_any()
}

fn sample((title, node): (String, &PlanNode)) -> AnyView {
    let sample = &node.sample;
    let heading = |name: &String| view! { <th scope="col">{name.clone()}</th> };
    let cell = |value: &Option<String>| {
        let text = value.as_deref().unwrap_or("NULL").to_string();
        view! { <td class:null=value.is_none()>{text}</td> }
    };
    let row = |cells: &Vec<_>| view! { <tr>{cells.iter().map(cell).collect_view()}</tr> };
    let has_table = !sample.rows.is_empty() && !sample.columns.is_empty();
    let table = has_table.then(|| {
        view! {
            <div class="table" tabindex="0" role="group" aria-label=title.clone()>
                <table aria-label=title.clone()>
                    <thead><tr>{sample.columns.iter().map(heading).collect_view()}</tr></thead>
                    <tbody>{sample.rows.iter().map(row).collect_view()}</tbody>
                </table>
            </div>
        }
    });
    let note = match (node.rows, sample.hidden_columns as u64) {
        (0, _) => "There were none.".to_string(),
        _ if sample.rows.is_empty() => "No sample was kept.".to_string(),
        _ if !has_table => "They have no columns: only their number matters.".to_string(),
        (_, 0) => String::new(),
        (_, hidden) => format!("And {}.", count(hidden, "more column")),
    };
    view! { <div class="sample"><h5>{title}</h5>{table}<p class="hint">{note}</p></div> }.into_any()
}

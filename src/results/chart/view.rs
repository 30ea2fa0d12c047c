//! Puts a result's chart in the page, under the menus that change it.

use kindling_protocol::Schema;
use kindling_protocol::kernel::TableRows;
use leptos::html::Div;
use leptos::prelude::*;

use super::choice::{Choice, Kind};
use super::drawing::draw;
use super::points::Points;
use crate::pictures::figure::width_of;

const KINDS: [(Kind, &str); 3] = [
    (Kind::Bar, "Bar"),
    (Kind::Line, "Line"),
    (Kind::Scatter, "Scatter"),
];

#[component]
pub fn Chart(
    schema: StoredValue<Schema>,
    rows: Signal<TableRows>,
    choice: RwSignal<Choice>,
) -> impl IntoView {
    let points = Memo::new(move |_| Points::of(&schema.read_value(), &rows.read(), choice.get()));
    let canvas = NodeRef::<Div>::new();
    let width = width_of(canvas);
    let drawing = move || {
        Some(match draw(&points.read(), width.get()?) {
            Ok(svg) => {
                let label = "A chart of the result. The table has its figures.";
                view! { <div class="chart" role="img" aria-label=label inner_html=svg /> }
                    .into_any()
            }
            Err(error) => format!("The chart could not be drawn: {error}").into_any(),
        })
    };
    let columns = |none: &str, numbers_only: bool| -> Vec<_> {
        let schema = schema.read_value();
        let fields = schema.iter().enumerate();
        let fitting = fields.filter(|(_, field)| !numbers_only || field.data_type.is_numeric());
        let named = fitting.map(|(column, field)| (Some(column), field.name.to_string()));
        named.chain([(None, none.to_string())]).collect()
    };
    let kinds = KINDS.map(|(kind, name)| (kind, name.to_string())).into();
    view! {
        <figure class="result-chart">
            <div class="menus">
                {menu("Kind", kinds, choice, |choice| &mut choice.kind)}
                {menu("Value", columns("Number of rows", true), choice, |choice| &mut choice.value)}
                {menu("By", columns("Each row", false), choice, |choice| &mut choice.by)}
            </div>
            <div node_ref=canvas>{drawing}</div>
            <figcaption class="hint" aria-live="polite">
                {move || points.read().caption.clone()}
            </figcaption>
        </figure>
    }
    .into_any()
}

/// A menu for one `part` of the choice.
fn menu<T: Copy + PartialEq + 'static>(
    label: &'static str,
    options: Vec<(T, String)>,
    choice: RwSignal<Choice>,
    part: fn(&mut Choice) -> &mut T,
) -> AnyView {
    let chosen = *part(&mut choice.get_untracked());
    let option = |(index, (value, name)): (usize, &(T, String))| {
        view! { <option value=index selected={*value == chosen}>{name.clone()}</option> }
    };
    let listed = options.iter().enumerate().map(option).collect_view();
    let choose = move |event| {
        let index = event_target_value(&event).parse::<usize>().ok();
        if let Some((value, _)) = index.and_then(|index| options.get(index)) {
            *part(&mut choice.write()) = *value;
        }
    };
    view! { <label>{label}<select on:change=choose>{listed}</select></label> }.into_any()
}

//! The frame around every picture: a title, a caption, and the figures as tables.

use js_sys::Array;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlElement, ResizeObserver};

use super::table::{Column, Table};

/// `draw` is given the width there is, in pixels, and again whenever that changes: a picture that
/// was only scaled down would be unreadable on a phone. `tables` waits until they are opened.
#[component]
pub fn Figure(
    #[prop(into)] title: Signal<String>,
    #[prop(into)] caption: Signal<String>,
    draw: Callback<u32, AnyView>,
    tables: Callback<(), Vec<Table>>,
    /// They go above the picture, and the children below it.
    #[prop(optional)]
    controls: Option<AnyView>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let canvas = NodeRef::<Div>::new();
    let width = width_of(canvas);
    let opened = RwSignal::new(false);
    let figures = move || tables.run(()).into_iter().map(table_view).collect_view();
    let save = move |_| {
        if let Some(canvas) = canvas.get_untracked() {
            save_svg(&canvas, &file_name(&title.get_untracked()));
        }
    };
    view! {
        <figure class="card" aria-label=title>
            <figcaption>
                <h3>{title}</h3>
                <p>{caption}</p>
            </figcaption>
            <button class="quiet save" on:click=save>"Save as SVG"</button>
            {controls}
            <div class="canvas" node_ref=canvas tabindex="0" role="group" aria-label="Picture">
                {move || width.get().map(|width| draw.run(width))}
            </div>
            {children.map(|children| children())}
            <details on:toggle=move |_| opened.set(true)>
                <summary>"Figures as a table"</summary>
                {move || opened.get().then(figures)}
            </details>
        </figure>
    }
    .into_any()
}

fn file_name(title: &str) -> String {
    let words = title.split(|c: char| !c.is_alphanumeric());
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    format!("{}.svg", words.join("-").to_lowercase())
}

#[wasm_bindgen(raw_module = "./device/svg.js")]
extern "C" {
    #[wasm_bindgen(js_name = saveSvg)]
    fn save_svg(parent: &HtmlElement, name: &str);
}

/// The width of `element` in pixels, once it is in the page.
pub fn width_of(element: NodeRef<Div>) -> Memo<Option<u32>> {
    let width = RwSignal::new(None);
    Effect::new(move |_: Option<Option<Watch>>| {
        let element = element.get()?;
        let measured = element.clone();
        let on_resize = Closure::<dyn Fn(Array)>::new(move |_| {
            // A picture that is hidden has no width.
            width.set(
                u32::try_from(measured.client_width())
                    .ok()
                    .filter(|&it| it > 0),
            );
        });
        let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        // The effect keeps its result for as long as the picture lives.
        Some(Watch {
            observer,
            _on_resize: on_resize,
        })
    });
    Memo::new(move |_| width.get())
}

struct Watch {
    observer: ResizeObserver,
    _on_resize: Closure<dyn Fn(Array)>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

fn table_view(table: Table) -> impl IntoView {
    let heading = |column: &Column| {
        let (Column::Text(name) | Column::Number(name)) = *column;
        view! { <th scope="col" class=class(column)>{name}</th> }
    };
    let row = |cells: Vec<String>| {
        let cell = |(text, column)| view! { <td class=class(column)>{text}</td> };
        view! { <tr>{cells.into_iter().zip(table.columns).map(cell).collect_view()}</tr> }
    };
    view! {
        <div class="table" tabindex="0" role="group" aria-label=table.title>
            <table aria-label=table.title>
                <thead><tr>{table.columns.iter().map(heading).collect_view()}</tr></thead>
                <tbody>{table.rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}

fn class(column: &Column) -> &'static str {
    match column {
        Column::Text(_) => "text",
        Column::Number(_) => "number",
    }
}

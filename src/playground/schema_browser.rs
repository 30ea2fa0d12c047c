//! The live DataFrames and views, each with its columns and their types.

use kindling_protocol::kernel::{FrameInfo, Scope};
use kindling_protocol::{DataType, Field, Schema};
use leptos::prelude::*;

use crate::kernel::connection::Kernel;
use crate::quantity::count;

/// With more than this many, they are listed closed.
const MAX_OPEN: usize = 4;

#[component]
pub fn SchemaBrowser(kernel: Kernel) -> impl IntoView {
    let frames = Memo::new(move |_| kernel.frames(&Scope::Playground));
    let key = |frame: &FrameInfo| (frame.name.clone(), frame.is_view, frame.schema.clone());
    let frame = move |frame| frame_view(frame, frames.read_untracked().len() <= MAX_OPEN);
    view! {
        <section class="frames" aria-labelledby="frames-title">
            <div class="section-head"><h2 id="frames-title">"DataFrames and views"</h2></div>
            <For each=move || frames.get() key=key children=frame />
            <p class="placeholder" hidden=move || !frames.read().is_empty()>
                "Once a cell has made a DataFrame or a view, its columns are listed here."
            </p>
        </section>
    }
    .into_any()
}

fn frame_view(frame: FrameInfo, open: bool) -> AnyView {
    let kind = if frame.is_view { "view" } else { "DataFrame" };
    let about = format!("{kind} · {}", count(frame.schema.len() as u64, "column"));
    view! {
        <details class="card" open=open>
            <summary><strong>{frame.name}</strong>" "{about}</summary>
            {fields(&frame.schema)}
        </details>
    }
    .into_any()
}

fn fields(schema: &Schema) -> AnyView {
    view! { <ul class="fields">{schema.iter().map(field).collect_view()}</ul> }.into_any()
}

/// The fields of a struct, or of an array's structs, are listed under it.
fn field(field: &Field) -> AnyView {
    let (data_type, inner) = match &field.data_type {
        DataType::Struct(inner) => ("struct".to_string(), Some(inner)),
        DataType::Array { element, .. } if let DataType::Struct(inner) = &**element => {
            ("array<struct>".to_string(), Some(inner))
        }
        other => (other.to_string(), None),
    };
    view! {
        <li>
            <span class="name">{field.name.to_string()}</span>
            " "
            <code>{data_type}{(!field.nullable).then_some(" not null")}</code>
            {inner.map(fields)}
        </li>
    }
    .into_any()
}

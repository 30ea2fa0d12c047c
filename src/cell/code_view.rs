//! Code to read and not to change, in the editor's colours.

use kindling_protocol::course::Code;
use leptos::html;
use leptos::prelude::*;

use super::editor::{highlight, language_name};

#[component]
pub fn CodeView(#[prop(into)] code: Signal<Code>) -> impl IntoView {
    let element = NodeRef::<html::Code>::new();
    Effect::new(move || {
        if let Some(element) = element.get() {
            let code = code.read();
            highlight(&element, &code.text, language_name(code.language));
        }
    });
    view! { <pre class="code-view"><code node_ref=element /></pre> }.into_any()
}

//! The code editor, which is CodeMirror as `assets/editor/editor.js` sets it up.

use kindling_protocol::course::Language;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::HtmlElement;

use super::Cell;

/// Edits the cell's code, and follows it when something else changes it. Ctrl-Enter runs the cell,
/// or calls `on_run` if there is one. So does Shift-Enter, which then calls `on_advance`.
#[component]
pub fn CellEditor(
    cell: Cell,
    #[prop(into)] label: Signal<String>,
    #[prop(optional, into)] on_run: Option<Callback<()>>,
    #[prop(optional, into)] on_advance: Option<Callback<()>>,
) -> impl IntoView {
    let kernel = cell.kernel;
    let text = Signal::derive(move || cell.code.read().text.clone());
    let language = Memo::new(move |_| language_name(cell.code.read().language));
    let on_change = Callback::new(move |text| cell.code.write().text = text);
    let on_run = Callback::new(move |advance| {
        on_run.map_or_else(|| cell.run(), |on_run| on_run.run(()));
        if let (true, Some(on_advance)) = (advance, on_advance) {
            on_advance.run(());
        }
    });
    let (frame, editor) = mount(text, language.into(), label, on_change, on_run);
    Effect::new(move || {
        let Some(editor) = editor.get() else { return };
        let frames = kernel.frames(&cell.scope.read_value());
        editor.set_frames(&serde_json::json!(frames).to_string());
        cell.editor.set_value(Some(editor));
    });
    Effect::new(move |_: Option<Option<OnLine>>| {
        let on_line = Closure::new(move |line| cell.choose_line(line));
        editor.get()?.follow_cursor(&on_line);
        Some(on_line)
    });
    Effect::new(move || {
        let words = kernel.vocabulary.read();
        if !words.is_empty() && !has_vocabulary() {
            set_vocabulary(&serde_json::json!(*words).to_string());
        }
    });
    let survey = move |_| kernel.survey(&cell.scope.read_value());
    view! { <div class="editor" node_ref=frame on:focusin=survey /> }.into_any()
}

/// Edits prose. `on_done` is told whether the key was Shift-Enter.
#[component]
pub fn TextEditor(
    text: Signal<String>,
    label: Signal<String>,
    on_change: Callback<String>,
    on_done: Callback<bool>,
) -> impl IntoView {
    let (frame, _) = mount(text, Signal::stored("text"), label, on_change, on_done);
    view! { <div class="editor" node_ref=frame /> }.into_any()
}

/// Makes an editor once its frame is in the page, and keeps it in step with the signals.
fn mount(
    text: Signal<String>,
    language: Signal<&'static str>,
    label: Signal<String>,
    on_change: Callback<String>,
    on_run: Callback<bool>,
) -> (NodeRef<Div>, RwSignal<Option<Editor>, LocalStorage>) {
    let frame = NodeRef::<Div>::new();
    let editor = RwSignal::new_local(None::<Editor>);
    Effect::new(move |_: Option<Option<Mounted>>| {
        let on_change = Closure::new(move |text| _ = on_change.try_run(text));
        let on_run = Closure::new(move |advance| _ = on_run.try_run(advance));
        let made = Editor::new(&*frame.get()?, &text.get_untracked(), &on_change, &on_run);
        editor.set(Some(made.clone()));
        // The effect keeps its result for as long as the view lives.
        Some(Mounted {
            editor: made,
            _callbacks: (on_change, on_run),
        })
    });
    Effect::new(move || {
        if let Some(editor) = editor.get() {
            editor.set_text(&text.get());
        }
    });
    Effect::new(move || {
        if let Some(editor) = editor.get() {
            editor.configure(language.get(), &label.get());
        }
    });
    (frame, editor)
}

type OnChange = Closure<dyn Fn(String)>;
type OnLine = Closure<dyn Fn(u32)>;
type OnRun = Closure<dyn Fn(bool)>;

struct Mounted {
    editor: Editor,
    _callbacks: (OnChange, OnRun),
}

impl Drop for Mounted {
    fn drop(&mut self) {
        self.editor.destroy();
    }
}

pub fn language_name(language: Language) -> &'static str {
    match language {
        Language::Python => "python",
        Language::Sql => "sql",
    }
}

#[wasm_bindgen(raw_module = "./editor.js")]
extern "C" {
    pub fn highlight(parent: &HtmlElement, text: &str, language: &str);

    #[wasm_bindgen(js_name = hasVocabulary)]
    fn has_vocabulary() -> bool;

    #[wasm_bindgen(js_name = setVocabulary)]
    fn set_vocabulary(words: &str);

    #[derive(Clone)]
    pub type Editor;

    #[wasm_bindgen(constructor)]
    fn new(parent: &HtmlElement, text: &str, on_change: &OnChange, on_run: &OnRun) -> Editor;

    #[wasm_bindgen(method)]
    fn configure(this: &Editor, language: &str, label: &str);

    #[wasm_bindgen(method, js_name = setText)]
    fn set_text(this: &Editor, text: &str);

    #[wasm_bindgen(method, js_name = setFrames)]
    fn set_frames(this: &Editor, frames: &str);

    #[wasm_bindgen(method)]
    pub fn append(this: &Editor, line: &str);

    #[wasm_bindgen(method)]
    pub fn focus(this: &Editor);

    #[wasm_bindgen(method, js_name = markError)]
    pub fn mark_error(
        this: &Editor,
        line: Option<u32>,
        from: Option<u32>,
        to: Option<u32>,
        message: &str,
    );

    #[wasm_bindgen(method, js_name = markLine)]
    pub fn mark_line(this: &Editor, line: Option<u32>);

    #[wasm_bindgen(method, js_name = followCursor)]
    fn follow_cursor(this: &Editor, on_line: &OnLine);

    #[wasm_bindgen(method)]
    fn destroy(this: &Editor);
}

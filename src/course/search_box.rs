//! The search field and what it finds. The results are plain links, which the arrow keys also walk.

use std::sync::LazyLock;

use kindling_protocol::course::Course;
use leptos::ev::KeyboardEvent;
use leptos::html::{Input, Ol};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

use super::progress::{Progress, ProgressRing};
use super::search::{Hit, Index, Passage};
use crate::quantity::count;
use crate::route::lesson_link;
use crate::store::Store;

#[component]
pub fn SearchBox(course: &'static Course, query: RwSignal<String>) -> impl IntoView {
    // Most visits never search, so the index waits for the first letter.
    let index = LazyLock::new(move || Index::of(course));
    let hits = Memo::new_with_compare(
        move |_| match query.read().trim() {
            "" => None,
            query => Some(index.search(query)),
        },
        |_, _| true,
    );
    let tally = move || match hits.read().as_deref() {
        None => String::new(),
        Some([]) => "No lesson has all of those words.".to_string(),
        Some(hits) => format!("{} found", count(hits.len() as u64, "lesson")),
    };
    let (field, list) = (NodeRef::<Input>::new(), NodeRef::<Ol>::new());
    let on_key = move |event: KeyboardEvent| {
        let (Some(field), Some(list)) = (field.get(), list.get()) else {
            return;
        };
        let item = event_target::<Element>(&event).closest("li").ok().flatten();
        let target = match (event.key().as_str(), item) {
            ("Enter", None) => {
                if let Some(link) = link_in(list.first_element_child()) {
                    link.click();
                }
                None
            }
            ("ArrowDown", None) => link_in(list.first_element_child()),
            ("ArrowDown", Some(item)) => link_in(item.next_element_sibling()),
            ("ArrowUp", Some(item)) => {
                link_in(item.previous_element_sibling()).or(Some(field.into()))
            }
            ("Escape", _) => {
                query.set(String::new());
                Some(field.into())
            }
            _ => return,
        };
        event.prevent_default();
        if let Some(target) = target {
            let _ = target.focus();
        }
    };
    view! {
        <div class="search" role="search" on:keydown=on_key>
            <input
                type="search"
                aria-label="Search the lessons"
                placeholder="Search the lessons"
                autocomplete="off"
                node_ref=field
                bind:value=query
            />
            <p class="hint" role="status">{tally}</p>
            <ol class="lesson-list" node_ref=list>
                {move || hits.read().iter().flatten().map(|it| hit(course, it)).collect_view()}
            </ol>
        </div>
    }
    .into_any()
}

fn link_in(item: Option<Element>) -> Option<HtmlElement> {
    item?.first_element_child()?.dyn_into().ok()
}

fn hit(course: &'static Course, hit: &Hit<'static>) -> AnyView {
    let (store, lesson) = (expect_context::<Store>(), hit.place.lesson);
    let passage = |passage| match passage {
        Passage::Plain(text) => text.into_any(),
        Passage::Matched(text) => view! { <mark>{text}</mark> }.into_any(),
    };
    let snippet = hit.snippet.iter().cloned().map(passage).collect_view();
    view! {
        <li>
            <a href=lesson_link(&lesson.id)>
                <ProgressRing progress=Signal::derive(move || Progress::of(store, course, lesson)) />
                <strong>{lesson.title.as_str()}</strong>
                <span class="hint">{hit.place.chapter.title.as_str()}</span>
                <span class="about">{snippet}</span>
            </a>
        </li>
    }
    .into_any()
}

//! Puts the shuffles of a query in the page.

use std::cell::RefCell;
use std::sync::Arc;

use kindling_protocol::quantity::{count, number};
use kindling_protocol::trace::{Key, Query};
use leptos::prelude::*;

use super::chart::chart;
use super::colours::Palette;
use super::followed::Followed;
use super::view_slider::slider;
use super::{Subject, figures, tables};
use crate::pictures::figure::Figure;
use crate::pictures::sketch::lines;
use crate::pictures::sketch::view::picture;
use crate::pictures::studio::Studio;

/// A query that loops may have dozens of shuffles. This many are drawn at a time.
const AT_A_TIME: usize = 6;
/// In the menu, in pixels.
const WIDEST_KEY: f64 = 200.0;

thread_local! {
    /// One for the page, so that a key has the same colour in every run.
    static PALETTE: RefCell<Palette> = RefCell::default();
}

#[component]
pub fn ShufflePicture(query: Arc<Query>, studio: Studio) -> impl IntoView {
    let replayer = studio.replayer(&query);
    let control = replayer.and_then(|replayer| slider(query.clone(), replayer));
    let shown = Signal::derive(move || {
        let again = replayer.and_then(|replayer| replayer.result.get());
        again.unwrap_or_else(|| query.clone())
    });
    let followed = RwSignal::new(None);
    let all = Memo::new(move |_| shown.get().shuffles.len());
    let most = RwSignal::new(AT_A_TIME);
    let rest = move || match (all.get(), most.get()) {
        (0, _) => view! { <p class="placeholder">{figures::why_none(&shown.get())}</p> }.into_any(),
        (all, drawn) if all > drawn => view! {
            <button class="more-shuffles" on:click=move |_| most.set(drawn + AT_A_TIME)>
                {format!("Show more of the {}", count(all as u64, "shuffle"))}
            </button>
        }
        .into_any(),
        _ => ().into_any(),
    };
    view! {
        {control}
        <For
            each=move || 0..all.get().min(most.get())
            key=|&index| index
            children=move |index| figure(Source { shown, index }, followed)
        />
        {rest}
    }
    .into_any()
}

/// One shuffle of the run on show, which a replay replaces.
#[derive(Clone, Copy)]
struct Source {
    shown: Signal<Arc<Query>>,
    index: usize,
}

impl Source {
    fn with<T: Default>(self, read: impl FnOnce(Subject) -> T) -> T {
        let query = self.shown.get();
        Subject::of(&query, self.index)
            .map(read)
            .unwrap_or_default()
    }
}

fn figure(source: Source, followed: RwSignal<Option<Followed>>) -> AnyView {
    let key = Memo::new(move |_| {
        let followed = followed.get()?;
        source.with(|it| followed.index_in(&it.shuffle.keys))
    });
    let follow = Callback::new(move |pick: Option<usize>| {
        let pick = pick.filter(|_| pick != key.get_untracked());
        let picked = |it: Subject| Followed::at(&it.shuffle.keys, pick?);
        followed.set(untrack(|| source.with(picked)));
    });
    let draw = Callback::new(move |width: u32| {
        let drawn = source.with(|subject| {
            let hues = PALETTE.with_borrow_mut(|palette| palette.hues(&subject.shuffle.keys));
            let sketch = chart(subject, &hues, key.get(), f64::from(width));
            let label = format!("The {}s' way from map tasks to partitions", subject.noun());
            Some(picture(sketch, "shuffle", label, follow))
        });
        drawn.into_any()
    });
    let tables = Callback::new(move |()| source.with(tables::tables));
    let title = Signal::derive(move || source.with(figures::title));
    let caption = Signal::derive(move || source.with(figures::caption));
    let has_keys = Memo::new(move |_| source.with(|it| !it.shuffle.keys.is_empty()));
    let controls = (move || has_keys.get().then(|| key_menu(source, key, follow))).into_any();
    let fact = |(name, fact): (&'static str, String)| {
        view! { <div><dt>{name}</dt><dd>{fact}</dd></div> }
    };
    let journey = move || source.with(|subject| figures::journey(subject, key.get()?));
    let facts = move || source.with(figures::facts).map(fact);
    view! {
        <Figure title caption draw tables controls>
            <p class="journey" aria-live="polite">{journey}</p>
            <dl class="shuffle-facts">{facts}</dl>
        </Figure>
    }
    .into_any()
}

fn key_menu(source: Source, key: Memo<Option<usize>>, follow: Callback<Option<usize>>) -> AnyView {
    let option = move |(index, own): (usize, &Key)| {
        let name = lines(&figures::key_name(own), WIDEST_KEY, 1).concat();
        view! {
            <option value=index prop:selected=move || key.get() == Some(index)>
                {format!("{name} ({})", number(own.rows))}
            </option>
        }
    };
    let options =
        move || source.with(|it| Vec::from_iter(it.shuffle.keys.iter().enumerate().map(option)));
    view! {
        <div class="sketch-controls">
            <label>
                "Follow a key"
                <select on:change=move |event| follow.run(event_target_value(&event).parse().ok())>
                    <option value="" prop:selected=move || key.get().is_none()>"None"</option>
                    {options}
                </select>
            </label>
            <p class="hint">{move || source.with(figures::about_keys)}</p>
        </div>
    }
    .into_any()
}

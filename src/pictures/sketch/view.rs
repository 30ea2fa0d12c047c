//! Puts a sketch in the page as one SVG. Its texts go in as text nodes, never as markup.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use leptos::svg;
use web_sys::Element;

use super::{Mark, Shape, Sketch};

/// `on_pick` hears of each click, with what the mark under it picks.
pub fn picture(
    sketch: Sketch,
    class: &'static str,
    label: String,
    on_pick: Callback<Option<usize>>,
) -> AnyView {
    let on_click = move |event: MouseEvent| {
        let pick = event_target::<Element>(&event).get_attribute("data-pick");
        on_pick.run(pick.and_then(|pick| pick.parse().ok()));
    };
    let (width, height) = (sketch.width, sketch.height.ceil());
    view! {
        <svg
            class=format!("sketch {class}")
            role="img"
            aria-label=label
            viewBox=format!("0 0 {width} {height}")
            width=width
            height=height
            on:click=on_click
        >
            {sketch.marks.into_iter().map(mark).collect_view()}
        </svg>
    }
    .into_any()
}

fn mark(mark: Mark) -> AnyView {
    let (class, pick) = (mark.class, mark.pick);
    let tip = mark.tip.map(|tip| svg::title().child(tip));
    match mark.shape {
        Shape::Box { area, radius } => view! {
            <rect
                class=class
                data-pick=pick
                x=short(area.across.left)
                y=short(area.top)
                width=short(area.across.width)
                height=short(area.height)
                rx=short(radius)
            >
                {tip}
            </rect>
        }
        .into_any(),
        Shape::Path(outline) => {
            view! { <path class=class data-pick=pick d=outline>{tip}</path> }.into_any()
        }
        Shape::Label { x, y, text } => {
            view! { <text class=class data-pick=pick x=short(x) y=short(y)>{text}</text> }
                .into_any()
        }
    }
}

fn short(length: f64) -> String {
    format!("{length:.2}")
}

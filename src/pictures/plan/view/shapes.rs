//! The pieces of SVG that the pictures of plans are made of. Text goes in as text, never as markup.

use leptos::prelude::*;
use leptos::svg;

use crate::pictures::compare::words::Marked;
use crate::pictures::plan::arrows::Point;
use crate::pictures::plan::tree::Rect;
use crate::pictures::plan::wrap::{MONO_WIDTH, width_of};

/// A picture with nothing to click.
pub fn image(
    class: &'static str,
    description: String,
    whole: Rect,
    scale: f64,
    parts: Vec<AnyView>,
) -> AnyView {
    view! {
        <svg
            class=class
            role="img"
            aria-label=description
            viewBox=format!("0 0 {} {}", whole.width, whole.height)
            width=(whole.width * scale).floor()
            height=(whole.height * scale).floor()
        >
            {parts}
        </svg>
    }
    .into_any()
}

pub fn group(class: &str, parts: Vec<AnyView>) -> AnyView {
    view! { <g class=class.to_string()>{parts}</g> }.into_any()
}

pub fn tooltip(text: &str) -> AnyView {
    svg::title().child(text.to_string()).into_any()
}

pub fn label(class: &'static str, (x, y): Point, text: &str) -> AnyView {
    view! { <text class=class x=x y=y>{text.to_string()}</text> }.into_any()
}

pub fn block(class: &'static str, rect: Rect, radius: f64) -> AnyView {
    view! { <rect class=class x=rect.x y=rect.y width=rect.width height=rect.height rx=radius /> }
        .into_any()
}

pub fn polyline(class: &'static str, points: &[Point]) -> AnyView {
    let points = Vec::from_iter(points.iter().map(|(x, y)| format!("{x},{y}")));
    view! { <polyline class=class points=points.join(" ") /> }.into_any()
}

/// Its length is fixed, so that the marks lie under their words in any font.
pub fn code_line((x, y): Point, line: &Marked) -> AnyView {
    let mark = |range: std::ops::Range<usize>| {
        let rect = Rect::sized(range.len() as f64 * MONO_WIDTH + 2.0, 14.0);
        let left = x + range.start as f64 * MONO_WIDTH - 1.0;
        block("mark", rect.moved(left, y - 10.5), 3.0)
    };
    let (marks, text) = (line.marks().into_iter().map(mark), line.text());
    let length = width_of(&text, MONO_WIDTH);
    view! {
        {marks.collect_view()}
        <text class="code" x=x y=y textLength=length lengthAdjust="spacingAndGlyphs">{text}</text>
    }
    .into_any()
}

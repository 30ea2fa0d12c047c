//! Draws a plan's layout as SVG. Names and summaries go in as text nodes, never as markup.

use std::sync::Arc;

use kindling_protocol::trace::{PlanNode, Query};
use leptos::prelude::*;
use leptos::svg;

use super::figures;
use super::layout::{
    Arrow, LINE_HEIGHT, Layout, MIN_SCALE, NAME_HEIGHT, Operator, Rect, STAGE_PADDING,
};
use crate::pictures::figure::Figure;
use crate::pictures::unit::noun;
use crate::quantity::count;

#[component]
pub fn PlanPicture(query: Arc<Query>, studio: crate::pictures::studio::Studio) -> impl IntoView {
    let _ = studio;
    let caption = figures::caption(&query);
    let query = StoredValue::new(query);
    let draw = Callback::new(move |width| graph(&query.read_value(), f64::from(width)));
    let tables = Callback::new(move |()| figures::tables(&query.read_value()));
    view! { <Figure title="The plan".to_string() caption draw tables /> }
}

fn graph(query: &Query, room: f64) -> AnyView {
    let layout = Layout::fit(&query.nodes, room);
    let scale = (room / layout.width).clamp(MIN_SCALE, 1.0);
    let stages = layout.stages.iter().map(|&(id, frame)| {
        let tasks = query.stages.get(id).map_or(0, |stage| stage.task_count);
        stage(id, tasks, frame)
    });
    let operators = layout.operators.into_iter().zip(query.nodes.clone());
    let names: Vec<_> = query.nodes.iter().map(|node| node.name.as_str()).collect();
    view! {
        <svg
            class="plan"
            role="img"
            aria-label=format!("A graph of the operators {}", names.join(", "))
            viewBox=format!("0 0 {} {}", layout.width, layout.height)
            width=(layout.width * scale).floor()
            height=(layout.height * scale).floor()
        >
            {stages.collect_view()}
            {layout.arrows.iter().map(arrow).collect_view()}
            {operators.map(operator).collect_view()}
        </svg>
    }
    .into_any()
}

fn stage(id: usize, tasks: usize, frame: Rect) -> AnyView {
    view! {
        <g class="stage" transform=corner(frame)>
            <rect width=frame.width height=frame.height rx="10" />
            <text class="name" x=STAGE_PADDING y="23">{format!("Stage {id}")}</text>
            <text class="tasks" x={frame.width - STAGE_PADDING} y="23">
                {count(tasks as u64, "task")}
            </text>
        </g>
    }
    .into_any()
}

fn operator((Operator { rect, summary }, node): (Operator, PlanNode)) -> AnyView {
    let line = |(index, text): (usize, String)| {
        let y = NAME_HEIGHT + 6.0 + LINE_HEIGHT * index as f64;
        view! { <text class="summary" x="10" y=y>{text}</text> }
    };
    let is_exchange = node.name.ends_with("Exchange") || node.name == "PairwiseRDD";
    let output = count(node.rows, noun(&node));
    view! {
        <g class="operator" class:exchange=is_exchange transform=corner(rect)>
            {svg::title().child(node.description)}
            <rect width=rect.width height=rect.height rx="7" />
            <text class="name" x="10" y="19">{node.name}</text>
            {summary.into_iter().enumerate().map(line).collect_view()}
            <text class="rows" x={rect.width / 2.0 + 9.0} y={rect.height + 16.0}>
                {output}
            </text>
        </g>
    }
    .into_any()
}

fn arrow(arrow: &Arrow) -> AnyView {
    let points: Vec<_> = arrow
        .points
        .iter()
        .map(|(x, y)| format!("{x},{y}"))
        .collect();
    // Every arrow ends going down.
    let head = points.last().map(|tip| format!("M{tip} l-4,-6 h8 z"));
    view! {
        <g class="arrow" class:between-stages=arrow.between_stages>
            <polyline points=points.join(" ") />
            <path d=head />
        </g>
    }
    .into_any()
}

fn corner(rect: Rect) -> String {
    format!("translate({} {})", rect.x, rect.y)
}

//! Puts the shuffle chart in the page.

use std::sync::Arc;

use kindling_protocol::trace::{Query, Shuffle};
use leptos::prelude::*;

use super::chart::chart;
use super::figures;
use crate::pictures::figure::Figure;
use crate::pictures::unit::{ROW, noun};

#[component]
pub fn ShufflePicture(query: Arc<Query>, studio: crate::pictures::studio::Studio) -> impl IntoView {
    let _ = studio;
    let shuffles = query.shuffles.iter().cloned();
    shuffles
        .map(|shuffle| one(query.clone(), shuffle))
        .collect_view()
}

fn one(query: Arc<Query>, shuffle: Shuffle) -> impl IntoView {
    let title = figures::title(&query, &shuffle);
    let noun = query.nodes.get(shuffle.node).map_or(ROW, noun);
    let caption = figures::caption(&shuffle, noun);
    let shuffle = StoredValue::new(shuffle);
    let counted = if noun == ROW { "Rows" } else { "Elements" };
    let draw = Callback::new(
        move |width| match chart(&shuffle.read_value(), counted, width) {
            Ok(svg) => {
                let label = format!("A bar chart of the {noun}s in each shuffle partition");
                view! { <div class="chart" role="img" aria-label=label inner_html=svg /> }
                    .into_any()
            }
            Err(error) => format!("The chart could not be drawn: {error}").into_any(),
        },
    );
    let tables = Callback::new(move |()| vec![figures::table(&shuffle.read_value(), noun)]);
    view! { <Figure title caption draw tables /> }
}

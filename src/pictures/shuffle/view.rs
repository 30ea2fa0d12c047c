//! Puts the shuffle chart in the page.

use std::sync::Arc;

use kindling_protocol::trace::{Query, Shuffle};
use leptos::prelude::*;

use super::chart::chart;
use super::figures;
use crate::pictures::figure::Figure;

#[component]
pub fn ShufflePicture(query: Arc<Query>, shuffle: Shuffle) -> impl IntoView {
    let title = figures::title(&query, &shuffle);
    let caption = figures::caption(&shuffle);
    let shuffle = StoredValue::new(shuffle);
    let draw = Callback::new(move |width| match chart(&shuffle.read_value(), width) {
        Ok(svg) => {
            let label = "A bar chart of the rows in each shuffle partition";
            view! { <div class="chart" role="img" aria-label=label inner_html=svg /> }.into_any()
        }
        Err(error) => format!("The chart could not be drawn: {error}").into_any(),
    });
    let tables = Callback::new(move |()| vec![figures::table(&shuffle.read_value())]);
    view! { <Figure title caption draw tables /> }
}

//! Fetches a file from an address that the learner gives. It is the only request that the page
//! makes of another site, and carries no cookies and no referrer.

use js_sys::decode_uri_component;
use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    AbortController, AbortSignal, Blob, ReferrerPolicy, RequestCredentials, RequestInit, Response,
    Url,
};

use super::source::file_name;
use crate::kernel::connection::Kernel;
use crate::quantity::size;
use crate::report::Report;

#[component]
pub fn FromUrl(kernel: Kernel, report: Report) -> impl IntoView {
    let (address, name) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let in_progress = RwSignal::new_local(None::<AbortController>);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        if let Some(fetch) = in_progress.get() {
            return fetch.abort();
        }
        let Ok(fetch) = AbortController::new() else {
            return;
        };
        let (address, name, signal) = (address.get(), name.get(), fetch.signal());
        in_progress.set(Some(fetch));
        report.set(Some(Ok("Fetching…".to_string())));
        spawn_local(async move {
            let outcome = import(kernel, address.trim(), name.trim(), &signal).await;
            let cancelled = || Ok("The fetch was cancelled.".to_string());
            report.try_set(Some(if signal.aborted() {
                cancelled()
            } else {
                outcome
            }));
            in_progress.try_set(None);
        });
    };
    view! {
        <form class="row from-url" novalidate on:submit=submit>
            <label class="field wide">
                "Address"
                <input type="url" placeholder="https://" bind:value=address />
            </label>
            <label class="field">
                "Save as (optional)"
                <input spellcheck="false" autocapitalize="off" bind:value=name />
            </label>
            <button class="primary">
                {move || if in_progress.read().is_some() { "Cancel" } else { "Fetch" }}
            </button>
        </form>
    }
    .into_any()
}

async fn import(
    kernel: Kernel,
    address: &str,
    name: &str,
    signal: &AbortSignal,
) -> Result<String, String> {
    let url = Url::new(address).ok();
    let url = url.filter(|url| ["http:", "https:"].contains(&url.protocol().as_str()));
    let url = url.ok_or("Give the whole address of a file, beginning with https://.")?;
    let path = match name {
        "" => name_in(&url),
        given => given.to_string(),
    };
    if kernel.has_file(&path) {
        return Err(format!(
            "You already have {path}. Give another name to save this one as."
        ));
    }
    let contents = fetch(&url, signal).await?;
    if contents.type_().starts_with("text/html") && !path.contains(".htm") {
        return Err(
            "That address gives a web page, and not the file itself. Look on the page \
                    for a link called Raw or Download."
                .to_string(),
        );
    }
    kernel.add_file(&path, &contents).await?;
    Ok(format!(
        "Added {path} to your files: {}.",
        size(contents.size() as u64)
    ))
}

/// The other site has no say in the folder.
fn name_in(url: &Url) -> String {
    let path = url.pathname();
    let path = decode_uri_component(&path).map_or(path, String::from);
    match file_name(&path) {
        "" | "." | ".." => "download".to_string(),
        name => name.to_string(),
    }
}

async fn fetch(url: &Url, signal: &AbortSignal) -> Result<Blob, String> {
    let host = url.host();
    let options = RequestInit::new();
    options.set_credentials(RequestCredentials::Omit);
    options.set_referrer_policy(ReferrerPolicy::NoReferrer);
    options.set_signal(Some(signal));
    let response = JsFuture::from(window().fetch_with_str_and_init(&url.href(), &options)).await;
    // A browser does not tell a page which of the two it was.
    let response: Response = response.map(JsCast::unchecked_into).map_err(|_| {
        format!(
            "Nothing came from {host}. Either it cannot be reached, or it does not let other \
             sites read its files (CORS). Download the file yourself, and drop it here."
        )
    })?;
    if !response.ok() {
        return Err(format!(
            "{host} answered with error {}. Check the address.",
            response.status()
        ));
    }
    let broken = |_| format!("The connection to {host} broke before the whole file had come.");
    let body = JsFuture::from(response.blob().map_err(broken)?).await;
    body.map(JsCast::unchecked_into).map_err(broken)
}

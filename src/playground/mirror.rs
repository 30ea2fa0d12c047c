//! A signal for one part of the saved work.

use leptos::prelude::*;

/// Follows what `read` gives, and hands its own changes to `write`.
pub fn mirror<T: Clone + PartialEq + Send + Sync + 'static>(
    read: impl Fn() -> T + Send + Sync + 'static,
    write: impl Fn(T) + 'static,
) -> RwSignal<T> {
    // A memo, so that a change to some other part does not undo an edit that is on its way.
    let saved = Memo::new(move |_| read());
    let signal = RwSignal::new(saved.get_untracked());
    Effect::new(move || {
        let saved = saved.get();
        if saved != *signal.read_untracked() {
            signal.set(saved);
        }
    });
    Effect::new(move || {
        let edited = signal.get();
        if edited != *saved.read_untracked() {
            write(edited);
        }
    });
    signal
}

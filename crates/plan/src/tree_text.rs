//! The layout that `explain` gives to every kind of plan.

use std::cell::Cell;
use std::fmt::Display;

/// The default of `spark.sql.debug.maxToStringFields`.
pub(crate) const USUAL_FIELDS: usize = 25;

thread_local! {
    /// `Display` takes no arguments, so the limit cannot be handed down through it.
    static MAX_FIELDS: Cell<usize> = const { Cell::new(USUAL_FIELDS) };
}

/// Runs `print` with each [`list`] cut short after this many items.
pub fn with_field_limit<T>(most: usize, print: impl FnOnce() -> T) -> T {
    let before = MAX_FIELDS.replace(most);
    let printed = print();
    MAX_FIELDS.set(before);
    printed
}

/// How many items [`list`] shows.
pub(crate) fn max_fields() -> usize {
    MAX_FIELDS.get()
}

/// Joins items as Spark does in a plan, cutting a long list short.
pub fn list<T: Display>(
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    separator: &str,
) -> String {
    let (items, most) = (items.into_iter(), max_fields());
    let hidden = items.len().saturating_sub(most);
    let mut shown: Vec<_> = items.take(most).map(|item| item.to_string()).collect();
    if hidden > 0 {
        shown.push(format!("... {hidden} more fields"));
    }
    shown.join(separator)
}

/// A line for each node, joined by Spark's `+-` and `:-`. `expand` gives a node's text and children.
pub(crate) fn draw<T>(root: T, mut expand: impl FnMut(T) -> (String, Vec<T>)) -> String {
    let mut text = String::new();
    let mut pending = vec![(root, String::new(), String::new())];
    while let Some((node, branch, indent)) = pending.pop() {
        let (line, children) = expand(node);
        text.extend([&branch, &line.replace('\n', &format!("\n{indent}")), "\n"]);
        for (from_last, child) in children.into_iter().rev().enumerate() {
            let (twig, below) = if from_last == 0 {
                ("+- ", "   ")
            } else {
                (":- ", ":  ")
            };
            pending.push((child, format!("{indent}{twig}"), format!("{indent}{below}")));
        }
    }
    text
}

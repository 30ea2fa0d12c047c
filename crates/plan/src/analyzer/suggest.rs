//! Finding the name that the learner probably meant.

/// The candidate that is a slip of the fingers away from `wrong`, if any is.
pub fn nearest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let allowed = wrong.chars().count().div_ceil(3);
    candidates
        .into_iter()
        .map(|candidate| {
            (
                strsim::osa_distance(&wrong, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// A name in backticks, part by part, as Spark's error parameters have it.
pub fn backticked(parts: &[impl AsRef<str>]) -> String {
    let quoted: Vec<_> = parts
        .iter()
        .map(|part| format!("`{}`", part.as_ref().replace('`', "``")))
        .collect();
    quoted.join(".")
}

/// A sentence that offers the nearest of `names`, or else lists them as "The `plural` are ...".
pub fn advice(wrong: &str, names: &[&str], plural: &str) -> String {
    const LISTED: usize = 12;
    if let Some(meant) = nearest(wrong, names.iter().copied()) {
        return format!("Did you mean `{meant}`?");
    }
    let listed: Vec<_> = names
        .iter()
        .take(LISTED)
        .map(|name| format!("`{name}`"))
        .collect();
    match names.len() {
        0 => format!("There are no {plural} here."),
        1..=LISTED => format!("The {plural} are {}.", listed.join(", ")),
        count => format!(
            "The {plural} are {} and {} more.",
            listed.join(", "),
            count - LISTED
        ),
    }
}

//! Where a link or an image may point. Anything not recognised here is refused.

const COURSE_FILES: &str = "course/files/";

#[derive(Debug, PartialEq, Eq)]
pub enum Address {
    /// A page of the workbench, such as `#/lesson/joins`.
    Route(String),
    /// One of the course's own files, from the site's root.
    CourseFile(String),
    /// An image that carries its own bytes.
    InlineImage(String),
    /// Another site. It is reached only by a click.
    Elsewhere(String),
    Refused,
}

impl Address {
    pub fn of(url: &str) -> Self {
        let starts_with = |start: &str| {
            url.get(..start.len())
                .is_some_and(|found| found.eq_ignore_ascii_case(start))
        };
        if starts_with("#/") {
            Self::Route(url.to_string())
        } else if ["https://", "http://", "mailto:"]
            .into_iter()
            .any(starts_with)
        {
            Self::Elsewhere(url.to_string())
        } else if starts_with("data:image/") {
            Self::InlineImage(url.to_string())
        } else {
            course_file(url).map_or(Self::Refused, Self::CourseFile)
        }
    }
}

fn course_file(url: &str) -> Option<String> {
    let path = url.strip_prefix("./").unwrap_or(url);
    let path = path.strip_prefix(COURSE_FILES).unwrap_or(path);
    // Browsers read `%2e` as a dot, and a backslash as a slash.
    let climbs = |part: &str| part.to_ascii_lowercase().replace("%2e", ".") == "..";
    let is_plain = !path.is_empty()
        && !path.starts_with(['/', '#'])
        && !path.contains([':', '\\'])
        && !path.split('/').any(climbs);
    is_plain.then(|| format!("{COURSE_FILES}{path}"))
}

//! The advice as one SVG file. On the page it is text, which can be selected and which reflows.

use kindling_protocol::trace::Trace;

use super::words;
use crate::pictures::plan::wrap::wrap;

const WIDTH: usize = 720;
const MARGIN: usize = 24;
const LINE_HEIGHT: usize = 20;
/// So many characters of the widest usual font fit between the margins.
const COLUMNS: usize = 88;

// A file has no theme, so these are the light one's colours.
const TITLE: &str = r##"fill="#26221E" font-size="15" font-weight="600""##;
const PLACE: &str = r##"fill="#B93D0A""##;
const TEXT: &str = r##"fill="#26221E""##;

pub fn svg(trace: &Trace) -> String {
    let mut paragraphs = vec![(TITLE, words::heading(trace))];
    for advice in &trace.advice {
        let operator = words::operator(trace, advice).map(str::to_string);
        let line = advice.line.as_ref().map(|at| format!("line {}", at.line));
        let place = Vec::from_iter(operator.into_iter().chain(line)).join(", ");
        paragraphs.extend([
            (TITLE, advice.title.clone()),
            (PLACE, place),
            (TEXT, format!("Evidence: {}", advice.evidence)),
            (TEXT, format!("Fix: {}", advice.fix)),
        ]);
    }
    let (mut texts, mut y) = (String::new(), 0);
    for (style, paragraph) in paragraphs {
        y += if style == TITLE { LINE_HEIGHT } else { 4 };
        for line in wrap(&paragraph.replace('`', ""), COLUMNS, usize::MAX) {
            y += LINE_HEIGHT;
            let line = escaped(&line);
            texts += &format!(r#"<text x="{MARGIN}" y="{y}" {style}>{line}</text>"#);
        }
    }
    let size = format!(r#"width="{WIDTH}" height="{}""#, y + MARGIN);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13"><rect {size} fill="white"/>{texts}</svg>"#
    )
}

/// XML has no way to write most control characters, and a key from the data may hold them.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(char::is_control, " ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::advice::words::tests::advised;

    #[test]
    fn the_file_holds_all_the_advice_in_lines_that_are_safe_in_xml() {
        let svg = svg(&advised());
        assert!(svg.contains(">One partition</text>") && svg.contains(">Window</text>"));
        assert_eq!(svg.matches("&lt;").count(), 9);
        assert_eq!(svg.matches("&amp;").count(), 9);
        assert_eq!(svg.matches("<text").count(), 7);
    }
}

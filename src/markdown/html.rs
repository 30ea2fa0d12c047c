//! Turns Markdown into HTML that is safe to put in the page, or into plain text.
//!
//! Every tag comes from the parser's events or from this file. HTML in the source stays text.

use pulldown_cmark::{
    CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd, html,
};

use super::address::Address;

pub fn to_html(markdown: &str) -> String {
    let mut events = Vec::new();
    // What ends each link and image that is open. An image may have become a link, or nothing.
    let mut endings = Vec::new();
    for event in parse(markdown) {
        match event {
            Event::Html(text) | Event::InlineHtml(text) => events.push(Event::Text(text)),
            Event::Start(tag @ (Tag::Link { .. } | Tag::Image { .. })) => {
                let start = reference(tag);
                endings.push(start.as_ref().map(Tag::to_end));
                events.extend(start.map(Event::Start));
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                events.extend(endings.pop().flatten().map(Event::End));
            }
            Event::Start(tag) => events.extend(start(tag)),
            Event::End(tag) => events.extend(end(tag)),
            other => events.push(other),
        }
    }
    let mut output = String::new();
    html::push_html(&mut output, events.into_iter());
    output
}

/// The words alone, on one line.
pub fn to_text(markdown: &str) -> String {
    let mut text = String::new();
    for event in parse(markdown) {
        match event {
            Event::Text(part) | Event::Code(part) | Event::Html(part) | Event::InlineHtml(part) => {
                text.push_str(&part);
            }
            Event::End(
                TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link,
            ) => {}
            Event::End(_) | Event::SoftBreak | Event::HardBreak => text.push(' '),
            _ => {}
        }
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn parse(markdown: &str) -> Parser<'_> {
    Parser::new_ext(
        markdown,
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH,
    )
}

/// A link or an image with an address that is allowed. Of any other, only the words are kept.
fn reference(tag: Tag<'_>) -> Option<Tag<'_>> {
    let (is_image, url, title) = match tag {
        // The writer puts `mailto:` before these.
        Tag::Link {
            link_type: LinkType::Email,
            ..
        } => return Some(tag),
        Tag::Link {
            dest_url, title, ..
        } => (false, dest_url, title),
        Tag::Image {
            dest_url, title, ..
        } => (true, dest_url, title),
        _ => return None,
    };
    let (link_type, id) = (LinkType::Inline, "".into());
    match Address::of(&url) {
        Address::CourseFile(url) | Address::InlineImage(url) if is_image => Some(Tag::Image {
            link_type,
            dest_url: url.into(),
            title,
            id,
        }),
        Address::Route(url) | Address::CourseFile(url) | Address::Elsewhere(url) => {
            Some(Tag::Link {
                link_type,
                dest_url: url.into(),
                title,
                id,
            })
        }
        Address::InlineImage(_) | Address::Refused => None,
    }
}

/// What may scroll takes the focus, so that the keyboard can scroll it.
fn start(tag: Tag<'_>) -> Vec<Event<'_>> {
    match tag {
        Tag::HtmlBlock => vec![Event::Start(Tag::Paragraph)],
        Tag::CodeBlock(CodeBlockKind::Indented | CodeBlockKind::Fenced(_)) => {
            vec![Event::Html(r#"<pre tabindex="0"><code>"#.into())]
        }
        Tag::Table(_) => vec![
            Event::Html(r#"<div class="wide" tabindex="0">"#.into()),
            Event::Start(tag),
        ],
        Tag::Heading { level, .. } => vec![Event::Html(format!("<{}>", below_title(level)).into())],
        other => vec![Event::Start(other)],
    }
}

fn end(tag: TagEnd) -> Vec<Event<'static>> {
    match tag {
        TagEnd::HtmlBlock => vec![Event::End(TagEnd::Paragraph)],
        TagEnd::Table => vec![Event::End(tag), Event::Html("</div>".into())],
        TagEnd::Heading(level) => vec![Event::End(TagEnd::Heading(below_title(level)))],
        other => vec![Event::End(other)],
    }
}

/// The page has its own first heading.
fn below_title(level: HeadingLevel) -> HeadingLevel {
    level.max(HeadingLevel::H2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inline(markdown: &str) -> String {
        let html = to_html(markdown);
        let html = html.trim().trim_start_matches("<p>");
        html.trim_end_matches("</p>").trim().to_string()
    }

    #[test]
    fn html_stays_text() {
        assert_eq!(inline("a <b>c</b>"), "a &lt;b&gt;c&lt;/b&gt;");
        assert_eq!(
            inline("<script>go()</script>"),
            "&lt;script&gt;go()&lt;/script&gt;"
        );
    }

    #[test]
    fn links_go_to_lessons_files_and_other_sites() {
        for (url, href) in [
            ("#/lesson/joins", "#/lesson/joins"),
            ("data/a.csv", "course/files/data/a.csv"),
            ("https://example.org/", "https://example.org/"),
        ] {
            let link = format!(r#"<a href="{href}">a</a>"#);
            assert_eq!(inline(&format!("[a]({url})")), link);
        }
    }

    #[test]
    fn other_addresses_leave_only_their_words() {
        for url in [
            "javascript:go()",
            "JavaScript&colon;go()",
            "data:text/html,a",
            "//example.org/a.png",
            "../a.png",
            "a/%2E%2e/b.png",
        ] {
            assert_eq!(inline(&format!("[a]({url}) ![b]({url})")), "a b");
        }
    }

    #[test]
    fn only_the_courses_images_are_fetched() {
        assert_eq!(
            inline("![a](./b.png)"),
            r#"<img src="course/files/b.png" alt="a" />"#
        );
        assert_eq!(
            inline("![a](https://example.org/b.png)"),
            r#"<a href="https://example.org/b.png">a</a>"#
        );
    }

    #[test]
    fn headings_code_and_tables_fit_the_page() {
        let html = to_html("# A\n```sql\n1 < 2\n```\n| b |\n|---|\n| c |");
        assert!(html.starts_with("<h2>A</h2>"), "{html}");
        assert!(html.contains("<pre tabindex=\"0\"><code>1 &lt; 2\n</code></pre>"));
        assert!(html.contains("<td>c</td>"));
    }

    #[test]
    fn plain_text_has_the_words_alone() {
        assert_eq!(
            to_text("## A *wide* step\n\nUse `groupBy`,\n[then](#/) more."),
            "A wide step Use groupBy, then more."
        );
    }
}

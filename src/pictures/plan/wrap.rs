//! Breaks text into lines, which SVG does not do.

/// The width of a character in the pictures' 11-pixel monospace.
pub const MONO_WIDTH: f64 = 6.65;
/// Fonts differ, so these allow for a wide one: a character of a name, and of a figure.
pub const NAME_WIDTH: f64 = 8.5;
pub const FIGURE_WIDTH: f64 = 7.0;

/// How many characters of this width fit in `room`. Never so few that text cannot be broken.
pub fn columns(room: f64, character_width: f64) -> usize {
    ((room / character_width + 0.01) as usize).max(4)
}

pub fn width_of(text: &str, character_width: f64) -> f64 {
    text.chars().count() as f64 * character_width
}

/// One line of `width` characters at most.
pub fn clip(text: &str, width: usize) -> String {
    wrap(text, width, 1).concat()
}

/// A name like `TakeOrderedAndProject` on two lines at most, broken before a capital.
pub fn wrap_name(name: &str, width: usize) -> Vec<String> {
    let fitting = name.char_indices().take(width + 1).skip(1);
    let breaks = fitting.filter(|(_, c)| c.is_uppercase() || *c == ' ');
    match breaks.last().filter(|_| name.chars().count() > width) {
        Some((at, _)) => vec![name[..at].to_string(), clip(&name[at..], width)],
        None => wrap(name, width, 2),
    }
}

/// At most `max_lines` lines of `width` characters, ending in an ellipsis if there was more.
pub fn wrap(text: &str, width: usize, max_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() && lines.len() < max_lines {
        let Some((limit, next)) = rest.char_indices().nth(width) else {
            lines.push(rest.to_string());
            break;
        };
        if lines.len() + 1 == max_lines {
            lines.push(rest.chars().take(width - 1).chain(['…']).collect());
            break;
        }
        let end = rest[..limit + next.len_utf8()].rfind(' ').unwrap_or(limit);
        lines.push(rest[..end].to_string());
        rest = rest[end..].trim_start();
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_where_there_are_any() {
        assert_eq!(wrap("sum(x) by a, b", 9, 2), ["sum(x) by", "a, b"]);
        assert_eq!(wrap("ééééééééééé", 4, 2), ["éééé", "ééé…"]);
        assert!(wrap(" ", 4, 2).is_empty());
    }

    #[test]
    fn a_name_breaks_between_its_words() {
        assert_eq!(wrap_name("SortMergeJoin", 11), ["SortMerge", "Join"]);
        assert_eq!(wrap_name("SortMergeJoin", 13), ["SortMergeJoin"]);
    }
}

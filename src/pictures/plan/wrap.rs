//! Breaks text into lines, which SVG does not do.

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
}

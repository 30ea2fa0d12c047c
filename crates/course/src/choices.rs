//! The task list of a `Predict` exercise, in which the right choice is ticked.

use crate::excerpt::Excerpt;

pub struct Choice<'a> {
    pub text: Excerpt<'a>,
    pub right: bool,
    /// The quote below it, which is kept from learners until they have chosen.
    pub reply: Option<Excerpt<'a>>,
}

/// Gives nothing if `list` is not a task list.
pub fn read<'a>(list: &Excerpt<'a>) -> Option<Vec<Choice<'a>>> {
    let mut choices: Vec<Choice> = Vec::new();
    for (place, line) in list.lines() {
        let excerpt = |text: &str| Excerpt {
            text: text.to_string(),
            place,
        };
        if let Some((right, text)) = item(line) {
            let (text, reply) = (excerpt(text), None);
            choices.push(Choice { text, right, reply });
            continue;
        }
        let choice = choices.last_mut()?;
        if line.starts_with(['-', '*', '+']) {
            place.fault("a choice begins with `- [ ]`, or `- [x]` if it is the right one");
        }
        let line = line.strip_prefix("  ").unwrap_or(line);
        let quoted = line.trim_start().strip_prefix('>');
        let quoted = quoted.map(|rest| rest.strip_prefix(' ').unwrap_or(rest));
        match (&mut choice.reply, quoted) {
            (Some(reply), _) => reply.text += &format!("\n{}", quoted.unwrap_or(line)),
            (None, Some(quoted)) => choice.reply = Some(excerpt(quoted)),
            (None, None) => choice.text.text += &format!("\n{line}"),
        }
    }
    for choice in &mut choices {
        for excerpt in std::iter::once(&mut choice.text).chain(&mut choice.reply) {
            excerpt.text.truncate(excerpt.text.trim_end().len());
        }
    }
    Some(choices)
}

fn item(line: &str) -> Option<(bool, &str)> {
    let rest = line.trim_start().strip_prefix(['-', '*', '+'])?;
    let (mark, text) = rest.trim_start().strip_prefix('[')?.split_once("] ")?;
    matches!(mark, " " | "x" | "X").then(|| (mark != " ", text.trim()))
}

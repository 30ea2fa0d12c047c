//! Where the lines of a plan are drawn: as a tree, with long stretches of unchanged lines folded.

use super::diff::Line;
use crate::pictures::compare::changes::Change;
use crate::pictures::compare::words::Marked;
use crate::pictures::plan::arrows::Point;
use crate::pictures::plan::tree::Rect;
use crate::pictures::plan::wrap::{MONO_WIDTH, columns};
use crate::quantity::count;

pub const LINE_HEIGHT: f64 = 15.0;
/// From the top of a row to the baseline of its first line.
pub const BASELINE: f64 = 14.0;

const HEADER: f64 = 28.0;
/// The room for the symbol of a change.
const GUTTER: f64 = 24.0;
const INDENT: f64 = 15.0;
/// A plan of no more lines is shown whole. Of a longer one, this many stay beside each change.
const SHORT_PLAN: usize = 12;
const CONTEXT_LINES: usize = 2;
const CONTEXT_CHARACTERS: usize = 50;
const MAX_WRAPPED_LINES: usize = 12;

pub struct Panel {
    pub rect: Rect,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub rect: Rect,
    /// A fold has none.
    pub change: Option<Change>,
    pub text_x: f64,
    pub text: Vec<Marked>,
    /// All of it, where `text` may be cut short.
    pub full_text: String,
    /// The way from its parent.
    pub branch: Vec<Point>,
}

impl Panel {
    pub fn new(lines: &[Line], top: f64, width: f64) -> Self {
        let shown = folded(lines);
        let parents = parents(&shown);
        let mut levels = Vec::<usize>::new();
        for parent in &parents {
            levels.push(parent.map_or(0, |parent| levels[parent] + 1));
        }
        let deepest = levels.iter().copied().max().unwrap_or(0);
        let indent = (width * 0.25 / deepest as f64).min(INDENT);

        let (mut rows, mut y) = (Vec::<Row>::new(), top + HEADER);
        for (((_, change, text), parent), level) in shown.into_iter().zip(parents).zip(levels) {
            let text_x = GUTTER + indent * level as f64;
            let max_lines = match change {
                Some(Change::Kept) | None => 1,
                Some(Change::Changed | Change::Moved) => MAX_WRAPPED_LINES,
                Some(_) => MAX_WRAPPED_LINES / 3,
            };
            let full_text = text.text();
            let text = text.wrapped(columns(width - text_x - 10.0, MONO_WIDTH), max_lines);
            let height = LINE_HEIGHT * text.len().max(1) as f64 + 5.0;
            let branch = parent.map_or_else(Vec::new, |parent| {
                let (parent, level_with_text) = (&rows[parent], y + BASELINE - 4.0);
                let x = parent.text_x + (indent - 9.0).min(3.0);
                let start = (x, parent.rect.bottom() - 1.0);
                vec![start, (x, level_with_text), (text_x - 3.0, level_with_text)]
            });
            rows.push(Row {
                rect: Rect::sized(width - 8.0, height).moved(4.0, y),
                change,
                text_x,
                text,
                full_text,
                branch,
            });
            y += height + 1.0;
        }
        let rect = Rect::sized(width, y - top + 5.0).moved(0.0, top);
        Self { rect, rows }
    }
}

/// A depth, a change and a text.
type Shown = (usize, Option<Change>, Marked);

fn folded(lines: &[Line]) -> Vec<Shown> {
    let is_needed = |index: usize| {
        let near =
            &lines[index.saturating_sub(CONTEXT_LINES)..lines.len().min(index + 1 + CONTEXT_LINES)];
        lines.len() <= SHORT_PLAN || near.iter().any(|line| line.change != Change::Kept)
    };
    let lines = Vec::from_iter(lines.iter().enumerate().map(|(i, it)| (it, is_needed(i))));
    let mut shown = Vec::new();
    for run in lines.chunk_by(|a, b| a.1 == b.1) {
        if run[0].1 || run.len() <= 2 {
            shown.extend(run.iter().map(|(line, _)| {
                let text = match line.change {
                    Change::Changed | Change::Moved => line.text.abridged(CONTEXT_CHARACTERS),
                    _ => line.text.clone(),
                };
                (line.depth, Some(line.change), text)
            }));
        } else {
            let depth = run.iter().map(|(line, _)| line.depth).min().unwrap_or(0);
            let text = format!("… {}", count(run.len() as u64, "unchanged line"));
            shown.push((depth, None, Marked::plain(&text)));
        }
    }
    shown
}

/// For each line, the nearest before it that is less deep.
fn parents(shown: &[Shown]) -> Vec<Option<usize>> {
    let (mut parents, mut path) = (Vec::new(), Vec::<usize>::new());
    for (index, (depth, ..)) in shown.iter().enumerate() {
        while path.pop_if(|above| shown[*above].0 >= *depth).is_some() {}
        parents.push(path.last().copied());
        path.push(index);
    }
    parents
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::optimizer::diff::diff;
    use crate::pictures::plan::wrap::width_of;

    fn chain(line: impl Fn(usize) -> String) -> String {
        let indented = |depth: usize| "   ".repeat(depth) + &line(depth);
        Vec::from_iter((0..200).map(indented)).join("\n")
    }

    #[test]
    fn a_long_plan_is_folded_around_its_change() {
        let before = chain(|depth| format!("Project [a#{depth}]"));
        let [_, after] = diff([&before, &before.replace("a#100", "b#100")]);
        let rows = Panel::new(&after, 0.0, 300.0).rows;
        let texts = Vec::from_iter(rows.iter().map(|row| row.text[0].to_string()));
        assert_eq!(texts.len(), 7);
        assert_eq!(
            [&texts[0], &texts[3], &texts[6]],
            [
                "… 98 unchanged lines",
                "Project [«b#100»]",
                "… 97 unchanged lines"
            ]
        );
    }

    #[test]
    fn deep_and_long_lines_stay_inside_the_panel() {
        let [before, after] = ["a, ", "b, "].map(|it| chain(|_| format!("Sort {}", it.repeat(40))));
        let panel = Panel::new(&diff([&before, &after])[0], 50.0, 300.0);
        assert_eq!(panel.rows.len(), 200);
        for row in &panel.rows {
            assert!(row.rect.y > panel.rect.y && row.rect.bottom() < panel.rect.bottom());
            for line in &row.text {
                assert!(row.text_x + width_of(&line.text(), MONO_WIDTH) <= row.rect.right());
            }
        }
    }
}

//! Joins two versions of a piece of work that grew from one, and loses nothing of either.

use kindling_protocol::work::{BlockWork, Notebook, NotebookCell, digest};

pub trait Merge {
    /// Where both changed the same thing, `ours` stays in front and `theirs` is kept beside it.
    fn merge(base: &Self, ours: &Self, theirs: &Self) -> Self;
}

/// Whether a lesson was visited.
impl Merge for bool {
    fn merge(_base: &Self, ours: &Self, theirs: &Self) -> Self {
        *ours || *theirs
    }
}

/// The student id, of which there can be only one.
impl Merge for String {
    fn merge(base: &Self, ours: &Self, theirs: &Self) -> Self {
        changed(base, ours, theirs).clone()
    }
}

impl Merge for BlockWork {
    fn merge(base: &Self, ours: &Self, theirs: &Self) -> Self {
        let (front, back) = if ours.code == base.code {
            (theirs, ours)
        } else {
            (ours, theirs)
        };
        let displaced = back.code.iter().filter(|_| back.code != base.code);
        let still_wanted = ours.earlier.iter().chain(&theirs.earlier).filter(|code| {
            !base.earlier.contains(code)
                || (ours.earlier.contains(code) && theirs.earlier.contains(code))
        });
        let mut earlier = Vec::new();
        for code in still_wanted.chain(displaced.filter(|_| back.code != front.code)) {
            if !earlier.contains(code) {
                earlier.push(code.clone());
            }
        }
        let based_on = if front.code == base.code {
            changed(&base.based_on, &ours.based_on, &theirs.based_on)
        } else {
            &front.based_on
        };
        Self {
            code: front.code.clone(),
            based_on: based_on.clone(),
            earlier,
            choice: *changed(&base.choice, &ours.choice, &theirs.choice),
            passed: ours.passed || theirs.passed,
            hints_seen: ours.hints_seen.max(theirs.hints_seen),
            solution_seen: ours.solution_seen || theirs.solution_seen,
        }
    }
}

impl Merge for Notebook {
    fn merge(base: &Self, ours: &Self, theirs: &Self) -> Self {
        let mut cells: Vec<NotebookCell> = Vec::new();
        let order = merged_order(base, ours, theirs);
        for id in &order {
            let [base, ours, theirs] =
                [base, ours, theirs].map(|book| book.cells.iter().find(|cell| cell.id == *id));
            let is_edited = |cell| !base.is_some_and(|base| says_the_same(base, cell));
            match (ours, theirs) {
                (Some(ours), Some(theirs)) if says_the_same(ours, theirs) => {
                    let trusted = ours.trusted || theirs.trusted;
                    cells.push(NotebookCell {
                        trusted,
                        ..ours.clone()
                    });
                }
                (Some(ours), Some(theirs)) if is_edited(ours) && is_edited(theirs) => {
                    // The copy's id comes from its text, so merging again adds no second copy.
                    let id = format!("{id}-{:.8}", digest(&theirs.text));
                    cells.push(ours.clone());
                    if !order.contains(&id.as_str()) {
                        cells.push(NotebookCell {
                            id,
                            ..theirs.clone()
                        });
                    }
                }
                // At most one side edited it. If the other deleted it, the edit wins.
                _ => cells.extend(
                    ours.into_iter()
                        .chain(theirs)
                        .find(|cell| is_edited(cell))
                        .cloned(),
                ),
            }
        }
        Self { cells }
    }
}

fn changed<'a, T: PartialEq>(base: &T, ours: &'a T, theirs: &'a T) -> &'a T {
    if ours == base { theirs } else { ours }
}

fn says_the_same(a: &NotebookCell, b: &NotebookCell) -> bool {
    a.kind == b.kind && a.text == b.text
}

/// The ids in the order of the side that moved cells, with the other's after their neighbours.
fn merged_order<'a>(base: &'a Notebook, ours: &'a Notebook, theirs: &'a Notebook) -> Vec<&'a str> {
    let [base, ours, theirs] = [base, ours, theirs]
        .map(|book| Vec::from_iter(book.cells.iter().map(|cell| cell.id.as_str())));
    let place_in_base = |id| base.iter().position(|known| known == id);
    let (mut order, other) = if ours.iter().filter_map(place_in_base).is_sorted() {
        (theirs, ours)
    } else {
        (ours, theirs)
    };
    let mut next = 0;
    for id in other {
        match order.iter().position(|placed| *placed == id) {
            Some(place) => next = place + 1,
            None => {
                order.insert(next, id);
                next += 1;
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use kindling_protocol::course::Code;
    use kindling_protocol::work::CellKind;

    use super::*;

    fn code(text: &str) -> Code {
        Code {
            text: text.into(),
            ..Code::default()
        }
    }

    fn block(text: &str, earlier: &[&str]) -> BlockWork {
        BlockWork {
            code: Some(code(text)),
            earlier: earlier.iter().map(|text| code(text)).collect(),
            ..BlockWork::default()
        }
    }

    /// A cell for each word, whose first letter is its id.
    fn notebook(words: &str) -> Notebook {
        let cell = |word: &str| NotebookCell {
            id: word[..1].into(),
            kind: CellKind::Python,
            text: word.into(),
            trusted: true,
        };
        Notebook {
            cells: words.split_whitespace().map(cell).collect(),
        }
    }

    fn merged(base: &str, ours: &str, theirs: &str) -> String {
        let merged = Notebook::merge(&notebook(base), &notebook(ours), &notebook(theirs));
        Vec::from_iter(merged.cells.into_iter().map(|cell| cell.text)).join(" ")
    }

    #[test]
    fn an_edit_and_progress_both_survive() {
        let passed = |work| BlockWork {
            passed: true,
            hints_seen: 2,
            ..work
        };
        let merged = BlockWork::merge(&block("a", &[]), &passed(block("a", &[])), &block("b", &[]));
        assert_eq!(merged, passed(block("b", &[])));
    }

    #[test]
    fn rival_code_is_set_aside_and_a_dropped_version_stays_dropped() {
        let merged = BlockWork::merge(&block("a", &["x"]), &block("b", &[]), &block("c", &["x"]));
        assert_eq!(merged, block("b", &["c"]));
    }

    #[test]
    fn notebooks_merge_cell_by_cell() {
        assert_eq!(merged("a b", "a1 b", "a b2"), "a1 b2");
        assert_eq!(merged("a b", "a x b", "a b y"), "a x b y");
        assert_eq!(merged("a b c", "c a b", "a b2 c"), "c a b2");
        assert_eq!(merged("a b", "a", "a b"), "a");
        assert_eq!(merged("a b", "a", "a b2"), "a b2");
        assert_eq!(merged("a b", "a1 b", "a2 b"), "a1 a2 b");
    }

    #[test]
    fn merging_the_same_rival_twice_adds_one_copy() {
        let (base, theirs) = (Notebook::default(), notebook("a2"));
        let once = Notebook::merge(&base, &notebook("a1"), &theirs);
        assert_eq!(Notebook::merge(&base, &once, &theirs), once);
    }
}

//! Every data set keeps its rows from release to release, and has the patterns that it claims.

mod patterns;
mod sample;

use kindling_data::{ALL, COURSE_SEED};

/// Lessons quote figures from the data. A new set adds a line to the file, and none may change.
#[test]
fn the_first_rows_never_change() {
    let lines = ALL
        .iter()
        .map(|set| format!("{} {:?}\n", set.name, set.rows(COURSE_SEED).next().unwrap()));
    let lines: String = lines.collect();
    assert!(
        lines == include_str!("first_rows.txt"),
        "they are now:\n{lines}"
    );
}

#[test]
fn rows_fit_their_schema_and_depend_on_the_seed() {
    for set in ALL {
        let rows = |seed| set.rows(seed).take(500).collect::<Vec<_>>();
        let width = set.schema.split(',').count();
        assert!(rows(1).iter().all(|row| row.len() == width), "{}", set.name);
        assert_ne!(rows(1), rows(2), "{}", set.name);
    }
}

#[test]
fn the_manual_describes_every_set() {
    let manual = include_str!("../../../../docs/data.md");
    for set in ALL {
        assert!(
            manual.contains(&format!("| `{}` |", set.name)),
            "{}",
            set.name
        );
    }
}

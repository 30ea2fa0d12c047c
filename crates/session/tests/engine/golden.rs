//! Runs the scripts in `tests/golden`: SQL after `> `, then what it gave.
//!
//! `UPDATE_GOLDEN=1 cargo test -p kindling-session golden` rewrites them; review the diff.
//! A query gives its table, an error its class and message, and `EXPLAIN` its plan.
//! `EXPLAIN RULES query` gives the plan after each rule that changed it. Each script has a session
//! of its own, with the view `candy`.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use kindling_protocol::{Action, Answer, Error};

use crate::driver::Driver;

#[test]
fn golden_scripts() {
    let update = std::env::var_os("UPDATE_GOLDEN").is_some();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/golden");
    let scripts: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!scripts.is_empty());
    let mut faults = Vec::new();
    for path in scripts {
        let recorded = fs::read_to_string(&path).unwrap();
        let actual = run_script(&recorded);
        if update {
            fs::write(&path, &actual).unwrap();
        } else if actual != recorded {
            let same = recorded
                .lines()
                .zip(actual.lines())
                .take_while(|(a, b)| a == b)
                .count();
            let line = |text: &str| text.lines().nth(same).unwrap_or("(the end)").to_string();
            faults.push(format!(
                "{}:{}\n  recorded: {}\n  actual:   {}",
                path.display(),
                same + 1,
                line(&recorded),
                line(&actual)
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The script, with each statement followed by what it gives now.
fn run_script(script: &str) -> String {
    let driver = Driver::new();
    let mut output = String::new();
    for line in script.lines() {
        if line.starts_with('#') {
            output += &format!("{line}\n");
        } else if let Some(statement) = line.strip_prefix("> ") {
            let result = run(&driver, statement)
                .unwrap_or_else(|error| format!("{:?}: {error}", error.exception));
            output += format!("{line}\n{}", result.trim_end()).trim_end();
            output += "\n\n";
        }
    }
    output.trim_end().to_string() + "\n"
}

fn run(driver: &Driver, statement: &str) -> Result<String, Error> {
    if let Some(query) = statement.strip_prefix("EXPLAIN RULES ") {
        driver.ask(Action::SetTracing { enabled: true })?;
        driver.rows(query)?;
        let Answer::Trace(mut trace) = driver.ask(Action::TakeTrace)? else {
            panic!("not a trace")
        };
        let rewrites = trace.queries.pop().unwrap().rewrites;
        return Ok(renumbered(
            &rewrites
                .iter()
                .map(|step| format!("{}:\n{}", step.rule, step.plan))
                .collect::<String>(),
        ));
    }
    let frame = driver.sql(statement)?;
    if statement.starts_with("EXPLAIN ") {
        return Ok(renumbered(driver.collect(frame)?[0][0].as_str().unwrap()));
    }
    if statement.starts_with("SET ") || statement.starts_with("CREATE ") {
        return Ok(String::new());
    }
    let Answer::Text(table) = driver.ask(Action::Show {
        frame,
        rows: 20,
        truncate: 0,
        vertical: false,
    })?
    else {
        panic!("not text")
    };
    Ok(table)
}

/// Ids depend on all that ran before, so they are numbered afresh in order of appearance.
fn renumbered(plan: &str) -> String {
    ["#", "plan_id="]
        .iter()
        .fold(plan.to_string(), |plan, marker| {
            let mut numbers = HashMap::new();
            let mut pieces = plan.split(marker);
            let mut text = pieces.next().unwrap().to_string();
            for piece in pieces {
                let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
                let next = numbers.len();
                text += &format!(
                    "{marker}{}{rest}",
                    numbers
                        .entry(&piece[..piece.len() - rest.len()])
                        .or_insert(next)
                );
            }
            text
        })
}

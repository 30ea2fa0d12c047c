//! A notebook as a script, with comments between its cells: `# %%`, as editors and Jupytext have
//! it, or on reading, those of Databricks' source format.

use kindling_protocol::kernel::PortableCell;
use kindling_protocol::work::CellKind;

use super::LooseCell;

pub fn write(cells: &[PortableCell]) -> String {
    let cell = |cell: &PortableCell| match cell {
        PortableCell::Python(code) => format!("# %%\n{}\n", code.trim_end()),
        PortableCell::Markdown(text) => {
            // Python also ends a line, and so a comment, at a lone carriage return.
            let text = text.replace("\r\n", "\n").replace('\r', "\n");
            let comment = |line| format!("# {line}").trim_end().to_string() + "\n";
            "# %% [markdown]\n".to_string() + &text.lines().map(comment).collect::<String>()
        }
    };
    cells.iter().map(cell).collect::<Vec<_>>().join("\n")
}

/// `language` is that of the file.
pub fn read(text: &str, language: CellKind) -> Vec<LooseCell> {
    let comment = if language == CellKind::Sql { "--" } else { "#" };
    match text.strip_prefix(&format!("{comment} Databricks notebook source")) {
        Some(commands) => read_databricks(commands, language, comment),
        None => read_percent(text, language, comment),
    }
}

fn read_databricks(text: &str, language: CellKind, comment: &str) -> Vec<LooseCell> {
    let (magic, title) = (format!("{comment} MAGIC"), format!("{comment} DBTITLE "));
    let mut cells = Vec::new();
    for command in text.split(&format!("\n{comment} COMMAND ----------")) {
        let mut code = Vec::new();
        for line in command.lines() {
            match line
                .strip_prefix(&title)
                .and_then(|rest| rest.split_once(','))
            {
                Some((_, title)) => {
                    cells.push(LooseCell::new(CellKind::Markdown, &format!("### {title}")));
                }
                None => code.push(without(line, &magic)),
            }
        }
        cells.push(LooseCell::from_code(language, &code.join("\n")));
    }
    cells
}

fn read_percent(text: &str, language: CellKind, comment: &str) -> Vec<LooseCell> {
    let marker = format!("{comment} %%");
    let mut cells = vec![(false, Vec::new())];
    for line in text.lines() {
        // `# %%time` is a magic that was commented out, and no marker.
        let title = line.strip_prefix(&marker);
        if let Some(title) = title.filter(|title| title.is_empty() || title.starts_with(' ')) {
            cells.push((
                title.contains("[markdown]") || title.contains("[md]"),
                Vec::new(),
            ));
        } else if let Some((is_markdown, lines)) = cells.last_mut() {
            lines.push(if *is_markdown {
                without(line, comment)
            } else {
                line
            });
        }
    }
    let cell = |(is_markdown, lines): (bool, Vec<&str>)| match is_markdown {
        true => LooseCell::new(CellKind::Markdown, &lines.join("\n")),
        false => LooseCell::from_code(language, &lines.join("\n")),
    };
    cells.into_iter().map(cell).collect()
}

/// `line` without `prefix` and the space after it.
fn without<'a>(line: &'a str, prefix: &str) -> &'a str {
    let rest = line.strip_prefix(prefix);
    rest.map_or(line, |rest| rest.strip_prefix(' ').unwrap_or(rest))
}

#[cfg(test)]
mod tests {
    use CellKind::*;

    use super::super::read_file;
    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let (prose, code) = ("# Title\n\nWords.", "# %%time\nif a:\n    b()");
        let script = write(&[
            PortableCell::Markdown(prose.into()),
            PortableCell::Python(code.into()),
        ]);
        assert!(script.starts_with("# %% [markdown]\n# # Title\n#\n# Words.\n\n# %%\n"));
        let cells = vec![
            LooseCell::new(Markdown, prose),
            LooseCell::new(Python, code),
        ];
        assert_eq!(read_file("a.py", script.as_bytes()), Ok(cells));
    }

    #[test]
    fn databricks_magics_give_the_kinds_of_the_cells() {
        let source = include_bytes!("../../../tests/fixtures/databricks-source.txt");
        assert_eq!(
            read_file("a.py", source).unwrap(),
            [
                LooseCell::new(Markdown, "# Squares\n\nMade on *Databricks*."),
                LooseCell::new(Markdown, "### Make a view"),
                LooseCell::new(
                    Python,
                    "spark.range(4).createOrReplaceTempView(\"numbers\")"
                ),
                LooseCell::new(Sql, "SELECT sum(id * id) AS total\nFROM numbers"),
            ]
        );
    }
}

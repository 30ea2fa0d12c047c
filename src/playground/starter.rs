//! The notebook that a learner finds before they have one of their own.

use kindling_protocol::work::{CellKind, NotebookCell};

const WELCOME: &str = "This notebook is yours, and is saved in this browser as you type. \
**Shift-Enter** runs a cell and moves on. Code from Databricks or Colab can be pasted as it is.";

const READ: &str = r#"candy = spark.read.csv("candy.csv", header=True, inferSchema=True)
candy.createOrReplaceTempView("candy")
candy.printSchema()"#;

const ASK: &str = "SELECT Color, sum(Count) AS Total
FROM candy
GROUP BY Color
ORDER BY Total DESC";

/// Their ids are fixed, so that two tabs that both begin here make one notebook.
pub fn starter() -> Vec<NotebookCell> {
    let cells = [
        ("welcome", CellKind::Markdown, WELCOME),
        ("read", CellKind::Python, READ),
        ("ask", CellKind::Sql, ASK),
    ];
    let cell = |(id, kind, text): (&str, _, &str)| NotebookCell {
        id: id.to_string(),
        kind,
        text: text.to_string(),
        trusted: true,
    };
    cells.map(cell).into()
}

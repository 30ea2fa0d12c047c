//! The text inside `Column<'...'>`. Spark prints a column as it was built, operators as calls.

use kindling_functions::{Style, display};
use kindling_plan::SortOrder;
use kindling_protocol::{Expression, Node, Result, SubqueryTest, WindowFrame};

use crate::values;

pub(crate) fn describe(column: &Expression) -> Result<String> {
    let arguments = column
        .args
        .iter()
        .map(describe)
        .collect::<Result<Vec<_>>>()?;
    let first = arguments.first().map_or("", String::as_str);
    Ok(match &column.node {
        Node::FrameColumn { name, .. } if name == "*" => "resolvedstar()".to_string(),
        Node::Column(text) | Node::FrameColumn { name: text, .. } | Node::Sql(text) => text.clone(),
        Node::MatchingColumns { .. } => "unresolvedregex()".to_string(),
        Node::Literal(literal) => {
            let value = values::scalar(literal)?;
            value.as_str().map_or_else(
                || display::literal(&value, Style::Sql),
                |text| format!("'{text}'"),
            )
        }
        Node::Call { name, .. } if name == "when" => {
            let branch = |branch: &[String]| match branch {
                [condition, value] => format!(" WHEN {condition} THEN {value}"),
                _ => format!(" ELSE {}", branch.concat()),
            };
            format!(
                "CASE{} END",
                arguments.chunks(2).map(branch).collect::<String>()
            )
        }
        Node::Call { name, .. } => format!("{name}({})", arguments.join(", ")),
        Node::Python(function) => format!("{}({})", function.name, arguments.join(", ")),
        Node::NamedArgument(name) => format!("{name} => {first}"),
        Node::Table { .. } => "table-argument".to_string(),
        Node::Alias { name, .. } => format!("{first} AS {name}"),
        Node::Cast { to, or_null } => format!(
            "{}CAST({first} AS {})",
            if *or_null { "TRY_" } else { "" },
            to.sql()
        ),
        Node::Sort {
            descending,
            nulls_first,
        } => format!(
            "{first} {}",
            SortOrder {
                descending: *descending,
                nulls_first: *nulls_first
            }
        ),
        Node::Extract => format!("{first}[{}]", arguments.last().map_or("", String::as_str)),
        Node::Aliases(names) => format!("{first} AS ({})", names.join(", ")),
        Node::UpdateField(path) => match arguments.get(1) {
            Some(value) => format!("update_field({first}, {path}, {value})"),
            None => format!("drop_field({first}, {path})"),
        },
        Node::Lambda(names) => match names.as_slice() {
            [only] => format!("{only} -> {first}"),
            _ => format!("({}) -> {first}", names.join(", ")),
        },
        Node::Window {
            partition_keys,
            frame,
        } => {
            let mut keys = arguments.iter().zip(&column.args).skip(1);
            let partition: Vec<_> = keys
                .by_ref()
                .take(*partition_keys)
                .map(|(text, _)| text.clone())
                .collect();
            let order: Vec<_> = keys
                .map(|(text, key)| match key.node {
                    Node::Sort { .. } => text.clone(),
                    _ => format!("{text} {}", SortOrder::ASCENDING),
                })
                .collect();
            format!("{first} OVER ({})", window(&partition, &order, *frame))
        }
        Node::Outer => format!("lazy({first})"),
        Node::Subquery { test, .. } => match test {
            SubqueryTest::Scalar => "(subquery)".to_string(),
            SubqueryTest::Exists => "EXISTS (subquery)".to_string(),
            SubqueryTest::In => format!("({first}) IN (subquery)"),
        },
    })
}

fn window(partition: &[String], order: &[String], frame: Option<WindowFrame>) -> String {
    let keys =
        |words, keys: &[String]| (!keys.is_empty()).then(|| format!("{words} {}", keys.join(", ")));
    let bound = |offset: Option<i64>, side| match offset {
        None => format!("UNBOUNDED {side}"),
        Some(0) => "CURRENT ROW".to_string(),
        Some(offset) => offset.to_string(),
    };
    let frame = frame.map(|WindowFrame { rows, start, end }| {
        let unit = if rows { "ROWS" } else { "RANGE" };
        format!(
            "{unit} BETWEEN {} AND {}",
            bound(start, "PRECEDING"),
            bound(end, "FOLLOWING")
        )
    });
    let clauses = [
        keys("PARTITION BY", partition),
        keys("ORDER BY", order),
        frame,
    ];
    clauses.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

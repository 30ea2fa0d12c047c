//! The text inside `Column<'...'>`. Spark prints a column as it was built, operators as calls.

use kindling_functions::{Style, display};
use kindling_plan::SortOrder;
use kindling_protocol::{Expression, Node, Result};

use crate::values;

pub(crate) fn describe(column: &Expression) -> Result<String> {
    let arguments = column
        .args
        .iter()
        .map(describe)
        .collect::<Result<Vec<_>>>()?;
    let first = arguments.first().map_or("", String::as_str);
    Ok(match &column.node {
        Node::Column(text) | Node::FrameColumn { name: text, .. } | Node::Sql(text) => text.clone(),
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
        Node::Call { name, .. } => {
            let name = match name.as_str() {
                "not" => "!",
                "isnull" => "isNull",
                "isnotnull" => "isNotNull",
                other => other,
            };
            format!("{name}({})", arguments.join(", "))
        }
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
    })
}

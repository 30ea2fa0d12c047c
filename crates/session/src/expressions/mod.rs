//! From a `Column`, as Python sends it, to an unresolved expression.

mod fields;
mod names;
mod window;

use kindling_plan::suggest::backticked;
use kindling_plan::{
    ColumnId, Evaluator, Expr, ExprKind, MAX_EXPRESSION_DEPTH, Name, PythonCall, SortOrder,
    Subquery, SubqueryKind,
};
use kindling_protocol::{Error, Expression, FrameId, Node, Origin, Result, SubqueryTest};

use crate::relations::Builder;
use crate::values;
use names::{name_or_star, name_parts};

impl Builder<'_> {
    pub fn expressions(&self, columns: &[Expression]) -> Result<Vec<Expr>> {
        let mut exprs = Vec::with_capacity(columns.len());
        for column in columns {
            exprs.push(self.expression(column)?);
        }
        Ok(exprs)
    }

    pub fn expression(&self, column: &Expression) -> Result<Expr> {
        let arguments = self.expressions(&column.args)?;
        let expr = self.node(
            &column.node,
            arguments,
            Origin::from(column.at.clone()).or(self.origin),
        )?;
        if expr.depth() > MAX_EXPRESSION_DEPTH {
            Err(too_deep())
        } else {
            Ok(expr)
        }
    }

    fn node(&self, node: &Node, arguments: Vec<Expr>, origin: Origin) -> Result<Expr> {
        let kind = match node {
            Node::Column(name) => name_or_star(name)?,
            Node::FrameColumn { frame, name } => {
                return self.tagged_column(*frame, name, origin);
            }
            Node::MatchingColumns { frame, name } => {
                return self.matching_columns(*frame, name, origin);
            }
            Node::Literal(literal) => {
                ExprKind::Literal(values::scalar(literal)?.shown_in(self.settings().semantics.zone))
            }
            Node::Call {
                name,
                distinct: false,
            } if name == "count" && is_all_of_frame(&arguments) => {
                return Ok(Expr::function(name, vec![Expr::literal(1)]).with_origin(origin));
            }
            Node::Call { name, distinct } => ExprKind::UnresolvedFunction {
                name: name.as_str().into(),
                distinct: *distinct,
            },
            Node::Python(function) => ExprKind::Python(PythonCall::new(function.clone().into())),
            Node::NamedArgument(name) => ExprKind::UnresolvedNamedArgument(name.as_str().into()),
            &Node::Table {
                partition_keys,
                single,
            } => {
                let key = |(index, key)| match index < partition_keys {
                    true => key,
                    false => as_sort_key(key),
                };
                let keys = arguments.into_iter().enumerate().map(key).collect();
                let kind = ExprKind::UnresolvedTable {
                    partition_keys,
                    single,
                };
                return Ok(Expr::new(kind, keys, origin));
            }
            Node::Alias { name, metadata } => ExprKind::Alias {
                name: name.as_str().into(),
                id: ColumnId::fresh(),
                metadata: metadata.clone(),
            },
            Node::Aliases(names) => ExprKind::UnresolvedAliases(as_names(names)),
            Node::Cast { to, or_null } => ExprKind::UnresolvedCast {
                to: to.clone(),
                or_null: *or_null,
            },
            Node::Sort {
                descending,
                nulls_first,
            } => ExprKind::Sort(SortOrder {
                descending: *descending,
                nulls_first: *nulls_first,
            }),
            Node::Extract => ExprKind::UnresolvedExtract,
            Node::Sql(text) => {
                return kindling_sql::parse_expression(text, &self.sql_context(&origin));
            }
            Node::UpdateField(path) => {
                return Ok(fields::update(&arguments, &name_parts(path)?)?.with_origin(origin));
            }
            Node::Lambda(parameters) => ExprKind::UnresolvedLambda(as_names(parameters)),
            Node::Window {
                partition_keys,
                frame,
            } => return Ok(window::over(&arguments, *partition_keys, *frame)?.with_origin(origin)),
            Node::Outer => {
                self.reads_outer.set(true);
                ExprKind::UnresolvedOuter
            }
            Node::Subquery { frame, test } => {
                return Ok(self.subquery(*frame, *test, arguments)?.with_origin(origin));
            }
        };
        Ok(Expr::new(kind, arguments, origin))
    }

    pub fn sql_context(&self, origin: &Origin) -> kindling_sql::Context {
        kindling_sql::Context {
            line: origin.line.clone(),
            semantics: self.settings().semantics,
            ..kindling_sql::Context::default()
        }
    }

    /// `df[name]`. It is resolved now, against that frame, so it keeps its id wherever it is used.
    pub fn frame_column(&self, frame: FrameId, name: &str) -> Result<Expr> {
        let input = self.input(frame)?;
        if name == "*" {
            return Ok(all_of(input.columns()));
        }
        let written = ExprKind::UnresolvedColumn(name_parts(name)?);
        let written = Expr::new(written, Vec::new(), Origin::default());
        self.with_analyzer(|analyzer| analyzer.resolve_against(&written, &input))
            .map(|column| column.keeping_its_name())
            .map_err(|error| {
                if !error.parameters.contains_key("proposal") {
                    return error;
                }
                // Here alone, Spark lists the columns in their order rather than by likeness.
                let names: Vec<_> = input
                    .output()
                    .iter()
                    .map(|column| backticked(&[&column.name]))
                    .collect();
                error.with("proposal", names.join(", "))
            })
    }

    /// `df[name]`, marked with its frame so that the sides of a self-join can be told apart.
    fn tagged_column(&self, frame: FrameId, name: &str, origin: Origin) -> Result<Expr> {
        let column = self.frame_column(frame, name)?.with_origin(origin);
        if !column.is_resolved() {
            return Ok(column);
        }
        Ok(column.wrap(ExprKind::UnresolvedFrameColumn(self.input(frame)?.id())))
    }

    fn matching_columns(&self, frame: FrameId, name: &str, origin: Origin) -> Result<Expr> {
        let Some((table, pattern)) = name.strip_suffix('`').and_then(|x| x.split_once('`')) else {
            return self.tagged_column(frame, name, origin);
        };
        let flags = if self.settings().case_sensitive {
            ""
        } else {
            "(?i)"
        };
        let whole = Expr::literal(format!("{flags}^(?:{pattern})$").as_str());
        let mut matching = Vec::new();
        for column in self.input(frame)?.output() {
            let in_table = table.strip_suffix('.').is_none_or(|table| {
                let own = column.qualifier.as_deref();
                own.is_some_and(|own| self.settings().same_name(own, table))
            });
            let test = Expr::call("rlike", &[Expr::literal(&*column.name), whole.clone()])?;
            if in_table && Evaluator::constant(&test)?.as_bool() == Some(true) {
                matching.push(Expr::column(column));
            }
        }
        Ok(all_of(matching).with_origin(origin))
    }

    fn subquery(&self, frame: FrameId, test: SubqueryTest, sought: Vec<Expr>) -> Result<Expr> {
        // `struct(a, b).isin(df)` looks for a row of two columns.
        let values = match sought.first().map(|value| (value.kind(), value.children())) {
            Some((ExprKind::UnresolvedFunction { name, .. }, fields)) if &**name == "struct" => {
                fields.to_vec()
            }
            _ => sought,
        };
        let kind = match test {
            SubqueryTest::Scalar => SubqueryKind::Scalar,
            SubqueryTest::Exists => SubqueryKind::Exists,
            SubqueryTest::In => SubqueryKind::In {
                values: values.len(),
            },
        };
        Ok(Subquery::expr(kind, self.inner_query(frame)?, values))
    }
}

/// A key of a sort, ascending unless it says otherwise.
pub(crate) fn as_sort_key(key: Expr) -> Expr {
    if matches!(key.kind(), ExprKind::Sort(_)) {
        key
    } else {
        key.wrap(ExprKind::Sort(SortOrder::ASCENDING))
    }
}

pub(crate) fn as_names(names: &[String]) -> Vec<Name> {
    names.iter().map(|name| name.as_str().into()).collect()
}

fn is_all_of_frame(arguments: &[Expr]) -> bool {
    matches!(arguments, [only] if *only.kind() == ExprKind::UnresolvedColumns)
}

/// What stands for these columns, as a star would.
fn all_of(columns: Vec<Expr>) -> Expr {
    Expr::new(ExprKind::UnresolvedColumns, columns, Origin::default())
}

pub(crate) fn too_deep() -> Error {
    Error::unsupported(format!(
        "an expression nested more than {MAX_EXPRESSION_DEPTH} deep"
    ))
    .advise("Compute it in several steps, or use `isin` for a long list of alternatives.")
}

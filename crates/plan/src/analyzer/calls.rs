//! Calls of functions, with their lambdas and `FILTER`.

use kindling_functions::{Role, registry};
use kindling_protocol::{DataType, Error, Field, Origin, Result};

use super::named_arguments::positional;
use super::suggest::{backticked, nearest};
use super::{Analyzer, Scope};
use crate::expr::CallSite;
use crate::{Attribute, Contents, Derived, Expr, ExprKind, Name, PythonCall};

impl Analyzer<'_> {
    pub(super) fn function(
        &self,
        written: &str,
        distinct: bool,
        call: &Expr,
        scope: &Scope,
    ) -> Result<Expr> {
        let (name, origin) = (written.to_lowercase(), call.origin());
        if let Some(function) = self.registered(written, origin) {
            return match distinct {
                true => Err(unsupported_syntax("DISTINCT", "pythonudf")),
                false => self.python_call(&PythonCall::new(function), call, scope),
            };
        }
        let given = positional(&name, call.children())?;
        let mut arguments = Vec::with_capacity(given.len());
        for argument in &given {
            match argument.kind() {
                // A lambda waits for the types of the other arguments.
                ExprKind::UnresolvedLambda(_) => arguments.push(argument.clone()),
                ExprKind::UnresolvedStar(target)
                    if name == "count" && target.is_empty() && given.len() == 1 && !distinct =>
                {
                    arguments.push(Expr::literal(1));
                }
                ExprKind::UnresolvedStar(target)
                    if name == "count"
                        && given.len() == 1
                        && !distinct
                        && scope
                            .columns
                            .iter()
                            .any(|column| column.belongs_to(&target.join("."), self.settings)) =>
                {
                    let message = "`count(table.*)` could mean two things. Write `count(*)`, or name a column.";
                    return Err(Error::analysis(
                        "INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT",
                        "42000",
                        message,
                    )
                    .with("tableName", backticked(target)));
                }
                ExprKind::UnresolvedStar(_) | ExprKind::UnresolvedColumns
                    if name.starts_with(char::is_alphabetic) =>
                {
                    arguments.extend(self.resolve_list(std::slice::from_ref(argument), scope)?);
                }
                _ => arguments.push(self.resolve(argument, scope)?),
            }
        }
        if arguments
            .iter()
            .any(|argument| argument.contains(Contents::GENERATOR))
        {
            return Err(super::generators::nested(&call.with_children(arguments)));
        }
        match self.derived(&name, &arguments, scope)? {
            Some(value) => Ok(value.with_origin(origin.clone())),
            None => self.bind(self.call_site(written, distinct, origin)?, arguments, scope),
        }
    }

    /// A call with arguments that are resolved already.
    pub(super) fn call(&self, name: &str, arguments: &[Expr], origin: &Origin) -> Result<Expr> {
        self.call_site(name, false, origin)?.bind(arguments)
    }

    fn call_site<'o>(
        &self,
        written: &str,
        distinct: bool,
        origin: &'o Origin,
    ) -> Result<CallSite<'o>> {
        let name = written.to_lowercase();
        if registry::find(&name).is_none() && self.catalog.python_table_function(&name).is_some() {
            let message = format!("`{name}` gives a table, not a value. Call it after FROM.");
            return Err(Error::analysis("NOT_A_SCALAR_FUNCTION", "42887", message)
                .with("functionName", backticked(&[name])));
        }
        let function = registry::find(&name).ok_or_else(|| {
            unknown_function(written, &self.catalog.python_names())
                .with("searchPath", self.search_path())
        })?;
        if distinct && !function.is_aggregate() {
            return Err(unsupported_syntax("DISTINCT", &name));
        }
        Ok(CallSite {
            function,
            name: name.into(),
            distinct,
            semantics: self.settings.semantics,
            seed: (self.entropy)() as i64,
            type_parser: self.catalog.type_parser(),
            origin,
        })
    }

    #[inline(never)]
    fn bind(&self, site: CallSite, mut arguments: Vec<Expr>, scope: &Scope) -> Result<Expr> {
        for index in 0..arguments.len() {
            let (ExprKind::UnresolvedLambda(names), [body]) =
                (arguments[index].kind(), arguments[index].children())
            else {
                continue;
            };
            let Role::HigherOrder(parameters_of) = site.function.role else {
                return Err(misplaced_lambda());
            };
            let fields = site.ask(&arguments, |call| parameters_of(call, index))?;
            arguments[index] = self.lambda(names, &fields, body, scope)?;
        }
        check_within_group(&site, &arguments)?;
        site.bind(&arguments)
    }

    fn lambda(&self, names: &[Name], fields: &[Field], body: &Expr, scope: &Scope) -> Result<Expr> {
        let invalid = |kind: &str, message: String| {
            Error::analysis(
                &format!("INVALID_LAMBDA_FUNCTION_CALL.{kind}"),
                "42K0D",
                message,
            )
        };
        if names.len() != fields.len() {
            let message = format!(
                "This lambda takes {} values, but is called with {}.",
                names.len(),
                fields.len()
            );
            return Err(invalid("NUM_ARGS_MISMATCH", message)
                .with("expectedNumArgs", names.len())
                .with("actualNumArgs", fields.len()));
        }
        if (1..names.len()).any(|index| {
            names[..index]
                .iter()
                .any(|x| self.settings.same_name(x, &names[index]))
        }) {
            let quoted: Vec<_> = names.iter().map(|name| backticked(&[name])).collect();
            return Err(invalid(
                "DUPLICATE_ARG_NAMES",
                "Two parameters of this lambda have one name.".to_string(),
            )
            .with("args", quoted.join(", "))
            .with("caseSensitiveConfig", "\"spark.sql.caseSensitive\""));
        }
        let parameter = |(name, field): (&Name, &Field)| {
            Attribute::fresh(&Field {
                name: name.clone(),
                ..field.clone()
            })
        };
        let parameters: Vec<_> = names.iter().zip(fields).map(parameter).collect();
        let mut inner = scope.clone();
        inner.parameters.extend_from_slice(&parameters);
        let body = self.resolve(body, &inner)?;
        if body.contains(Contents::SUBQUERY) {
            let message = "A lambda cannot hold a subquery. Make the subquery a column first.";
            let condition = "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION";
            return Err(Error::analysis(condition, "0A000", message));
        }
        Ok(body
            .without_field_alias()
            .wrap(ExprKind::Lambda(parameters)))
    }

    /// The functions that are not in the registry, as the plan computes them.
    fn derived(&self, name: &str, arguments: &[Expr], scope: &Scope) -> Result<Option<Expr>> {
        let node = |derived, data_type| {
            Expr::new(
                ExprKind::Derived(derived, data_type),
                arguments.to_vec(),
                Origin::default(),
            )
        };
        Ok(Some(match (name, arguments) {
            ("grouping", [_]) => node(Derived::Grouping, DataType::Byte),
            ("grouping_id", _) => node(Derived::GroupingId, DataType::Long),
            ("window", [time, length, rest @ ..]) if rest.len() <= 2 => {
                self.time_window(time, length, rest)?
            }
            ("session_window", [time, gap]) => self.session_window(time, gap)?,
            ("window_time", [window]) => self.window_time(window)?,
            ("input_file_name" | "input_file_block_start" | "input_file_block_length", []) => {
                self.input_file(name, scope)?
            }
            ("grouping" | "window" | "session_window" | "window_time" | "input_file_name", _) => {
                let message = format!("`{name}` does not take {} arguments.", arguments.len());
                return Err(
                    Error::analysis("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", "42605", message)
                        .with("functionName", backticked(&[name]))
                        .with("actualNum", arguments.len()),
                );
            }
            _ => return Ok(None),
        }))
    }
}

/// `call FILTER (WHERE condition)`.
pub(super) fn filtered(call: &Expr, condition: &Expr) -> Result<Expr> {
    if !call.is_aggregate() || call.is_python_aggregate() {
        let other = call.as_python().map_or("", |_| "pythonudf");
        return Err(unsupported_syntax(
            "FILTER CLAUSE",
            call.as_call().map_or(other, |(name, _)| name),
        ));
    }
    let (kind, fault) = if *condition.data_type() != DataType::Boolean {
        ("NOT_BOOLEAN", "is not true or false")
    } else if condition.has_aggregate() {
        ("CONTAINS_AGGREGATE", "is itself an aggregate")
    } else {
        return call.only_where(condition);
    };
    let message = format!(
        "FILTER needs a condition on one row, but `{}` {fault}.",
        condition.sql()
    );
    let error = Error::analysis(
        &format!("INVALID_AGGREGATE_FILTER.{kind}"),
        "42903",
        message,
    )
    .with("filterExpr", condition.quoted());
    Err(match condition.nodes().find(|node| node.is_aggregate()) {
        Some(inner) if kind == "CONTAINS_AGGREGATE" => error.with("aggExpr", inner.quoted()),
        _ => error,
    })
}

/// Only a few aggregates take sort keys, and with `DISTINCT` only by the value itself.
fn check_within_group(site: &CallSite, arguments: &[Expr]) -> Result<()> {
    let mut keys = arguments
        .iter()
        .filter(|argument| matches!(argument.kind(), ExprKind::Sort(_)))
        .peekable();
    let kind = match (site.function.name, site.distinct) {
        _ if keys.peek().is_none() => return Ok(()),
        ("listagg" | "string_agg" | "mode" | "percentile_cont" | "percentile_disc", false) => {
            return Ok(());
        }
        ("listagg" | "string_agg", _) if keys.all(|key| key.children() == &arguments[..1]) => {
            return Ok(());
        }
        ("listagg" | "string_agg", _) => "MISMATCH_WITH_DISTINCT_INPUT",
        ("mode" | "percentile_cont" | "percentile_disc", _) => "DISTINCT_UNSUPPORTED",
        _ => {
            return Err(unsupported_syntax(
                "WITHIN GROUP (ORDER BY ...)",
                &site.name,
            ));
        }
    };
    let message = format!("`{}` cannot have both DISTINCT and this order.", site.name);
    Err(Error::analysis(
        &format!("INVALID_WITHIN_GROUP_EXPRESSION.{kind}"),
        "42K0K",
        message,
    )
    .with("funcName", backticked(&[&site.name])))
}

pub(super) fn misplaced_lambda() -> Error {
    let message =
        "A lambda goes only to a function that takes one, such as `transform` or `filter`.";
    Error::analysis(
        "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION",
        "42K0D",
        message,
    )
}

fn unsupported_syntax(syntax: &str, name: &str) -> Error {
    let message =
        format!("`{name}` does not take {syntax}, which is for certain aggregate functions.");
    Error::analysis(
        "INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX",
        "42000",
        message,
    )
    .with("prettyName", backticked(&[name]))
    .with("syntax", syntax)
}

fn unknown_function(written: &str, registered: &[Name]) -> Error {
    if registry::is_spark_function(&written.to_lowercase()) {
        return Error::unsupported(format!("the function `{written}`"));
    }
    let names =
        registry::all().flat_map(|function| function.aliases.iter().chain([&function.name]));
    // A name of one letter is near to every operator, and to `e`.
    let names = names.filter(|name| name.len() > 1 && name.starts_with(char::is_alphabetic));
    let advice = nearest(
        written,
        names.copied().chain(registered.iter().map(|name| &**name)),
    )
    .map(|meant| format!(" Did you mean `{meant}`?"))
    .unwrap_or_default();
    Error::analysis(
        "UNRESOLVED_ROUTINE",
        "42883",
        format!("There is no function `{written}`.{advice}"),
    )
    .with(
        "routineName",
        backticked(&written.split('.').collect::<Vec<_>>()),
    )
}

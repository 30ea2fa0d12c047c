//! Calls of the learner's Python functions.

use std::sync::Arc;

use kindling_functions::registry;
use kindling_protocol::{Error, Origin, PythonFunction, PythonKind, Result};

use super::suggest::backticked;
use super::{Analyzer, Scope};
use crate::{Contents, Expr, ExprKind, Name, PythonCall};

impl Analyzer<'_> {
    /// The function that was registered under this name, unless a built-in one hides it.
    pub(super) fn registered(&self, written: &str, origin: &Origin) -> Option<Arc<PythonFunction>> {
        let name = written.to_lowercase();
        let qualifiers = ["session.", "system.session."];
        if let Some(bare) = qualifiers.iter().find_map(|x| name.strip_prefix(x)) {
            return self.catalog.python_function(bare);
        }
        // Some of the registry's functions, such as `product`, are not in Spark's SQL.
        let function = self.catalog.python_function(&name)?;
        let is_hidden = registry::is_spark_function(&name)
            || (origin.sql.is_none() && registry::find(&name).is_some());
        (!is_hidden).then_some(function)
    }

    pub(super) fn names_python_aggregate(&self, node: &Expr) -> bool {
        let ExprKind::UnresolvedFunction { name, .. } = node.kind() else {
            return false;
        };
        (self.registered(name, node.origin())).is_some_and(|x| x.kind == PythonKind::Aggregate)
    }

    /// `call`, with the children of `written` as its arguments.
    #[inline(never)]
    pub(super) fn python_call(
        &self,
        call: &PythonCall,
        written: &Expr,
        scope: &Scope,
    ) -> Result<Expr> {
        let (call, given) = with_keywords(call, written.children())?;
        let mut arguments = Vec::with_capacity(given.len());
        for argument in &given {
            arguments.push(self.resolve(argument, scope)?.without_field_alias().clone());
        }
        let resolved = Expr::new(ExprKind::Python(call), arguments, written.origin().clone());
        if resolved.contains(Contents::GENERATOR) {
            return Err(super::generators::nested(&resolved));
        }
        if !scope.parameters.is_empty() {
            return Err(inside_lambda(&resolved));
        }
        Ok(resolved)
    }
}

/// Moves the names of arguments into the call, and gives the arguments' values.
pub(super) fn with_keywords(
    call: &PythonCall,
    written: &[Expr],
) -> Result<(PythonCall, Vec<Expr>)> {
    let (mut keywords, mut values) = (call.keywords.to_vec(), Vec::new());
    let error = |condition: &str, keyword: &Name, message: String| {
        Error::analysis(condition, "4274K", message)
            .with("routineName", backticked(&[&call.function.name]))
            .with("parameterName", backticked(&[keyword]))
    };
    for argument in written {
        match (argument.kind(), argument.children(), keywords.last()) {
            (ExprKind::UnresolvedNamedArgument(name), ..) if keywords.contains(name) => {
                let condition =
                    "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.DOUBLE_NAMED_ARGUMENT_REFERENCE";
                return Err(error(condition, name, format!("`{name}` is given twice.")));
            }
            (ExprKind::UnresolvedNamedArgument(name), [value], _) => {
                keywords.push(name.clone());
                values.push(value.clone());
            }
            // A call that was resolved before has its keywords already.
            (_, _, Some(name)) if call.keywords.is_empty() => {
                let message = format!("The arguments after `{name}` must have names too.");
                return Err(error("UNEXPECTED_POSITIONAL_ARGUMENT", name, message));
            }
            _ => values.push(argument.clone()),
        }
    }
    let call = PythonCall {
        keywords: keywords.into(),
        ..call.clone()
    };
    Ok((call, values))
}

fn inside_lambda(call: &Expr) -> Error {
    let message = "A Python UDF cannot run inside the lambda of `transform`, `filter` or their kin. \
                   Give the UDF the whole array, or `explode` it first.";
    let condition = "UNSUPPORTED_FEATURE.LAMBDA_FUNCTION_WITH_PYTHON_UDF";
    Error::analysis(condition, "0A000", message).with("funcName", call.quoted())
}

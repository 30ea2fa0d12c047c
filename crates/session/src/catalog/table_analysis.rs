//! Asks a Python table function's `analyze` which columns it gives, and how it wants its table.

use std::sync::Arc;

use kindling_exec::{Work, values};
use kindling_functions::Batch;
use kindling_plan::{Arrangement, Expr, ExprKind, PythonCall, SortOrder};
use kindling_protocol::{DataType, Error, Field, Pickle, PythonFunction, Result, Schema};
use serde::Deserialize;
use serde_json::json;

use super::SessionCatalog;

/// An `AnalyzeResult`, as `_worker/runners/analysis.py` sends it. Expressions are SQL.
#[derive(Deserialize)]
struct Analysis {
    /// The function, now with the result for its constructor.
    code: Pickle,
    returns: DataType,
    single: bool,
    partition: Vec<String>,
    /// Each key, whether it descends, and whether NULLs come first.
    order: Vec<(String, bool, bool)>,
    /// Each column, and its alias if it has one.
    select: Vec<(String, Option<String>)>,
}

impl SessionCatalog<'_> {
    pub(super) fn run_analyze(
        &self,
        call: &PythonCall,
        arguments: &[Expr],
        table: Option<usize>,
    ) -> Result<(PythonFunction, Arrangement)> {
        let analysis = self.ask_worker(call, arguments, table).map_err(failed)?;
        let context = kindling_sql::Context {
            semantics: self.settings.semantics,
            ..Default::default()
        };
        let parse = |text: &String| kindling_sql::parse_expression(text, &context);
        let sort_key = |&(ref text, descending, nulls_first)| {
            Ok(parse(text)?.wrap(ExprKind::Sort(SortOrder {
                descending,
                nulls_first,
            })))
        };
        let column = |(text, alias): &(String, Option<String>)| match alias {
            Some(alias) => Ok(parse(text)?.alias(alias.as_str())),
            None => parse(text),
        };
        let arrangement = Arrangement {
            single: analysis.single,
            partition: (analysis.partition.iter().map(parse)).collect::<Result<_>>()?,
            order: analysis.order.iter().map(sort_key).collect::<Result<_>>()?,
            select: analysis.select.iter().map(column).collect::<Result<_>>()?,
        };
        let function = PythonFunction {
            code: analysis.code,
            returns: analysis.returns,
            ..(*call.function).clone()
        };
        Ok((function, arrangement))
    }

    /// The worker's input is one row, of the arguments that are constants.
    fn ask_worker(
        &self,
        call: &PythonCall,
        arguments: &[Expr],
        table: Option<usize>,
    ) -> Result<Analysis> {
        let constants = || arguments.iter().filter_map(Expr::as_literal);
        let described = arguments.iter().map(|argument| {
            json!({"type": argument.data_type(), "is_constant": argument.as_literal().is_some()})
        });
        let fields = constants().map(|value| Field::new("value", value.data_type.clone(), true));
        let output = Schema::from_iter([Field::new("analysis", DataType::String, false)]);
        let work = Arc::new(Work {
            runner: "analysis",
            functions: vec![call.function.code.clone()],
            details: json!({
                "name": call.function.name,
                "arguments": described.collect::<Vec<_>>(),
                "keywords": call.keywords,
                "table": table,
            }),
            inputs: vec![fields.collect()],
            output,
        });
        let row = Batch::new(constants().map(|value| value.array.clone()).collect(), 1);
        let workers = &self.spark.application.workers;
        let answer = workers.run(&work, 0, vec![Box::new([Ok(row)].into_iter())]);
        let answer = values::columns(&answer.collect::<Result<Vec<_>>>()?, &work.output)?;
        let text = answer.columns.iter().flatten().find_map(|x| x.as_str());
        serde_json::from_str(text.unwrap_or_default()).map_err(Error::bug)
    }
}

fn failed(error: Error) -> Error {
    if error.worker.is_none() {
        return error;
    }
    let condition = "TABLE_VALUED_FUNCTION_FAILED_TO_ANALYZE_IN_PYTHON";
    Error::analysis(condition, "38000", &error.message).with("msg", &error.message)
}

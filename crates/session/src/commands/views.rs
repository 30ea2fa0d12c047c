//! Creating, renaming and dropping views.

use kindling_plan::suggest::backticked;
use kindling_plan::{Expr, ExprKind, Name, Plan, PlanKind};
use kindling_protocol::{Error, Result, Schema};
use kindling_sql::{CreateView, ViewBody, ViewScope};

use super::Commands;
use super::assignment::{check_unique, quoted_names};
use crate::catalog::{
    About, CATALOG, Column, Entry, Found, FullName, TemporaryView, View, ViewBinding, Views,
};
use crate::lock;
use crate::plan_walk::operators;

impl Commands<'_> {
    pub(super) fn create_view(&self, request: CreateView) -> Result<()> {
        let name = request.name.last().cloned().unwrap_or_default();
        let (parsed, text) = match &request.body {
            ViewBody::Query { plan, text } => (plan, text),
            ViewBody::Files(source) => {
                let files = self.catalog.read(source, self.builder.origin)?;
                return self
                    .add_temporary_view(self.view_of(name, request.scope, files), request.replace);
            }
        };
        let query = self.analyze(parsed.clone())?;
        let binding = ViewBinding {
            database: self.catalog.spark.database.clone(),
            ansi: self.catalog.settings.semantics.ansi,
            columns: query
                .output()
                .iter()
                .map(|column| column.name.clone())
                .collect(),
        };
        if request.scope == ViewScope::Database {
            return self.create_stored_view(&request, (parsed, &query), text.clone(), binding);
        }
        let view = self.view_of(name, request.scope, query.clone());
        if request.replace {
            check_not_recursive(&query, &view.label(), backticked(&view.path()))?;
        }
        let schema = view_schema(&request, &query, backticked(&view.path()))?;
        let view = TemporaryView {
            schema,
            comment: request.comment.clone(),
            query: parsed.clone(),
            binding: Some(binding),
            ..view
        };
        self.add_temporary_view(view, request.replace)
    }

    /// A temporary view of an analyzed plan.
    pub(super) fn view_of(&self, name: Name, scope: ViewScope, query: Plan) -> TemporaryView {
        let database =
            (scope == ViewScope::Global).then(|| self.configuration().global_database().into());
        TemporaryView {
            name,
            database,
            schema: query.schema(),
            comment: None,
            query,
            binding: None,
        }
    }

    pub(super) fn add_temporary_view(&self, view: TemporaryView, replace: bool) -> Result<()> {
        if let Some(old) = self.catalog.temporary_view(&view.path()) {
            if !replace {
                let message = format!(
                    "There is already a view `{}`. `createOrReplaceTempView` replaces it.",
                    view.name
                );
                return Err(
                    Error::analysis("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS", "42P07", message)
                        .with("relationName", backticked(&[&view.name])),
                );
            }
            self.uncache_view(&old, Some(&view));
        }
        self.change_views(view.scope(), |views| {
            views.put(self.catalog.folded(&view.name), view)
        })
    }

    pub(super) fn drop_temporary_view(&self, view: &TemporaryView) -> Result<()> {
        self.uncache_view(view, None);
        self.change_views(view.scope(), |views| {
            views.remove(&self.catalog.folded(&view.name))
        })
    }

    pub(super) fn rename_temporary_view(&self, view: TemporaryView, new: &[Name]) -> Result<()> {
        let name = new.last().cloned().unwrap_or_default();
        self.add_temporary_view(
            TemporaryView {
                name,
                ..view.clone()
            },
            false,
        )?;
        self.change_views(view.scope(), |views| {
            views.remove(&self.catalog.folded(&view.name))
        })
    }

    /// A view's rows leave the cache with it, unless its successor has the same.
    fn uncache_view(&self, old: &TemporaryView, new: Option<&TemporaryView>) {
        let plan =
            |view: &TemporaryView| self.catalog.plan_of(&Found::Temporary(view.clone())).ok();
        if let Some(old) = plan(old).filter(|old| self.cache().find(old).is_some())
            && !new.and_then(plan).is_some_and(|new| new.same_result(&old))
        {
            self.cache().remove(&old);
        }
    }

    fn change_views(&self, scope: ViewScope, change: impl FnOnce(&mut Views)) -> Result<()> {
        self.session.change(|spark| {
            match scope {
                ViewScope::Global => change(&mut lock(&spark.application.global_views)),
                _ => change(&mut spark.views),
            }
            Ok(())
        })
    }

    fn create_stored_view(
        &self,
        request: &CreateView,
        (parsed, query): (&Plan, &Plan),
        text: String,
        binding: ViewBinding,
    ) -> Result<()> {
        let name = self.catalog.full_name(&request.name)?;
        let schema = view_schema(request, query, name.quoted())?;
        check_lasting(&name, query)?;
        check_named(&name, parsed, query)?;
        check_unique(
            schema.iter().map(|column| &column.name),
            self.catalog.settings,
        )?;
        match self.catalog.metastore().databases().entry(&name) {
            None => {}
            Some(_) if request.if_not_exists => return Ok(()),
            Some(_) if !request.replace => return Err(name.taken()),
            Some(Entry::Table(_)) => {
                let message = format!("`{}` is a table, which a view cannot replace.", name.name);
                return Err(Error::analysis(
                    "EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE",
                    "42809",
                    message,
                )
                .with("tableName", name.quoted())
                .with("operation", "CREATE OR REPLACE VIEW"));
            }
            Some(old) => {
                check_not_recursive(query, &name.to_string(), name.quoted())?;
                self.forget_cached(old);
            }
        }
        let created_micros = self.catalog.location.host.now_micros();
        let about = About {
            name,
            schema,
            comment: request.comment.clone(),
            properties: request.properties.clone(),
            created_micros,
        };
        self.catalog.metastore().put(View {
            about,
            text,
            binding,
        })
    }
}

pub(super) fn reads_view(plan: &Plan, label: &str) -> bool {
    view_labels(plan).any(|own| own.eq_ignore_ascii_case(label))
}

fn view_labels(plan: &Plan) -> impl Iterator<Item = &Name> {
    operators(plan).filter_map(|operator| match operator.kind() {
        PlanKind::View { name, .. } => Some(name),
        _ => None,
    })
}

/// The query's columns, under the names and comments that the view gives them.
fn view_schema(request: &CreateView, query: &Plan, view: String) -> Result<Schema> {
    let (named, given) = (request.columns.len(), query.output().len());
    if named == 0 {
        return Ok(query.schema());
    }
    if named != given {
        let fault = if given < named {
            "NOT_ENOUGH"
        } else {
            "TOO_MANY"
        };
        let message = format!("The view names {named} columns, but its query gives {given}.");
        return Err(Error::analysis(
            &format!("CREATE_VIEW_COLUMN_ARITY_MISMATCH.{fault}_DATA_COLUMNS"),
            "21S01",
            message,
        )
        .with("viewName", view)
        .with(
            "viewColumns",
            quoted_names(request.columns.iter().map(|(name, _)| name)),
        )
        .with(
            "dataColumns",
            quoted_names(query.output().iter().map(|column| &column.name)),
        ));
    }
    let fields = query
        .output()
        .iter()
        .zip(&request.columns)
        .map(|(column, (name, comment))| {
            let mut field = kindling_protocol::Field {
                name: name.clone(),
                ..column.to_field()
            };
            comment
                .iter()
                .for_each(|comment| field.set_comment(comment));
            field
        });
    Ok(fields.collect())
}

fn check_not_recursive(query: &Plan, label: &str, view: String) -> Result<()> {
    if !reads_view(query, label) {
        return Ok(());
    }
    let message =
        format!("The new query of {view} reads {view} itself. Give the new view another name.");
    Err(Error::analysis("RECURSIVE_VIEW", "42K0H", message)
        .with("newPath", format!("{view} -> {view}"))
        .with("viewIdent", view))
}

/// A view that outlasts the session cannot use a view or a function that does not.
fn check_lasting(name: &FullName, query: &Plan) -> Result<()> {
    let view = view_labels(query).find(|label| !label.starts_with(&format!("{CATALOG}.")));
    let mut parts = operators(query)
        .flat_map(Plan::expressions)
        .flat_map(Expr::nodes);
    let (kind, temporary) = match (view, parts.find_map(Expr::as_python)) {
        (Some(label), _) => ("view", label.to_string()),
        (_, Some(call)) => ("function", call.function.name.to_lowercase()),
        _ => return Ok(()),
    };
    let message = format!(
        "`{}` would outlast `{temporary}`, the temporary {kind} that it uses. Use CREATE TEMPORARY VIEW.",
        name.name
    );
    Err(
        Error::analysis("INVALID_TEMP_OBJ_REFERENCE", "42K0F", message)
            .with("obj", "VIEW")
            .with("objName", name.quoted())
            .with("tempObj", kind.to_uppercase())
            .with(
                "tempObjName",
                backticked(&temporary.split('.').collect::<Vec<_>>()),
            ),
    )
}

/// A name that Spark makes up for a call may change between its releases, so it stores none.
fn check_named(name: &FullName, parsed: &Plan, query: &Plan) -> Result<()> {
    let mut operators = std::iter::successors(Some(parsed), |plan| match plan.kind() {
        PlanKind::UnresolvedWith { .. } => plan.children().last(),
        _ => plan.children().first(),
    });
    let selected = operators.find_map(|plan| match plan.kind() {
        PlanKind::Project(outputs) | PlanKind::Aggregate { outputs, .. } => Some(outputs),
        _ => None,
    });
    let has_bare_call = selected
        .into_iter()
        .flatten()
        .any(|output| matches!(output.kind(), ExprKind::UnresolvedFunction { .. }));
    let Some(column) = query
        .output()
        .iter()
        .find(|column| has_bare_call && column.name.contains('('))
    else {
        return Ok(());
    };
    let message = format!(
        "A stored view needs a name for `{}`. Add one with AS.",
        column.name
    );
    Err(
        Error::analysis("CREATE_PERMANENT_VIEW_WITHOUT_ALIAS", "0A000", message)
            .with("name", name.quoted())
            .with("attr", format!("\"{}\"", column.name)),
    )
}

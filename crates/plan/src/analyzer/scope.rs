//! The names that an expression can see, and what is said when one is wrong.

use std::cell::OnceCell;

use foldhash::HashMap;
use kindling_protocol::{Error, Result};

use super::hidden_columns;
use super::suggest::{advice, backticked};
use super::time_windows::TIME_WINDOWS;
use crate::{Attribute, ColumnId, Contents, Expr, Name, Plan, PlanId, Settings};

#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub columns: &'a [Attribute],
    /// For a filter or a sort, which may use columns that a projection below has dropped.
    pub hidden_below: Option<&'a Plan>,
    /// Aliases of the same select list. A name means one of these only if no column has it.
    pub aliases: Vec<Attribute>,
    /// Those of the lambdas around the expression, innermost last.
    pub parameters: Vec<Attribute>,
    /// The plans that give the columns.
    pub inputs: &'a [Plan],
    allows_self_joins: bool,
    by_id: OnceCell<HashMap<ColumnId, &'a Attribute>>,
}

/// A column, and the parts of the name that are left to pick fields out of it.
pub(super) struct Found<'n> {
    pub column: Attribute,
    pub fields: &'n [Name],
}

impl<'a> Scope<'a> {
    pub fn of(input: &'a Plan) -> Self {
        Self::over(input.output(), std::slice::from_ref(input))
    }

    pub fn over(columns: &'a [Attribute], inputs: &'a [Plan]) -> Self {
        Self {
            columns,
            inputs,
            ..Self::default()
        }
    }

    pub fn with_hidden(columns: &'a [Attribute], input: &'a Plan) -> Self {
        Self {
            hidden_below: Some(input),
            ..Self::over(columns, std::slice::from_ref(input))
        }
    }

    pub fn allowing_self_joins(self) -> Self {
        Self {
            allows_self_joins: true,
            ..self
        }
    }

    pub fn find<'n>(&self, name: &'n [Name], settings: &Settings) -> Result<Option<Found<'n>>> {
        if let Some(found) = find_in(self.columns, name, settings)? {
            return Ok(Some(found));
        }
        for layer in self.hidden_layers() {
            if let Some(found) = find_in(&layer, name, settings)? {
                return Ok(Some(found));
            }
        }
        if name.len() > 1
            && let Some(found) = find_in(&self.join_keys(), name, settings)?
        {
            return Ok(Some(found));
        }
        Ok(find_in(&self.aliases, name, settings)?.map(|mut found| {
            // Spark shows this in the name that it generates for the expression.
            if !TIME_WINDOWS.contains(&&*found.column.name) {
                found.column.name = format!("lateralAliasReference({})", found.column.name).into();
            }
            found
        }))
    }

    /// The keys that `USING` joins below have merged. Only a qualified name or `df.k` reaches one.
    pub fn join_keys(&self) -> Vec<Attribute> {
        self.inputs
            .iter()
            .flat_map(hidden_columns::join_keys)
            .collect()
    }

    /// Fails if the DataFrame that `column` was taken from is on the right side of a self-join, where
    /// its columns have new ids: `column` would silently mean that of the left side.
    pub fn check_self_join(&self, frame: PlanId, column: &Attribute) -> Result<()> {
        let is_renewed_copy = |node: &Plan| {
            let is_visible =
                |own: &Attribute| self.columns.iter().any(|visible| visible.id == own.id);
            let mut namesakes = node
                .output()
                .iter()
                .filter(|own| own.name.eq_ignore_ascii_case(&column.name));
            node.id() == frame
                && namesakes.clone().all(|own| own.id != column.id)
                && namesakes.any(is_visible)
        };
        let may_clash = self.inputs.len() > 1
            || self
                .inputs
                .iter()
                .any(|input| input.contains(Contents::JOIN));
        if self.allows_self_joins
            || !may_clash
            || !self
                .inputs
                .iter()
                .flat_map(Plan::nodes)
                .any(is_renewed_copy)
        {
            return Ok(());
        }
        let message = format!(
            "Both sides of a join come from the DataFrame that `{0}` was taken from, so it could be either's. Name them, as in `df.alias(\"a\").join(df.alias(\"b\"), ...)`, and write col(\"a.{0}\").",
            column.name
        );
        Err(Error::analysis("_LEGACY_ERROR_TEMP_1182", "", message)
            .with("ambiguousAttrs", column)
            .with("config", "spark.sql.analyzer.failAmbiguousSelfJoin"))
    }

    /// Checks that a column taken from some DataFrame, as `df.a` is, reaches this operator.
    pub fn adopt(&self, expr: &Expr, column: &Attribute) -> Result<Expr> {
        match self.by_id(column.id) {
            Some(own) if own.nullable == column.nullable => Ok(expr.clone()),
            Some(own) => Ok(Expr::column(own).with_origin(expr.origin().clone())),
            None => {
                let mut hidden = self.hidden_layers().flatten().chain(self.join_keys());
                let own = hidden
                    .find(|own| own.id == column.id)
                    .ok_or_else(|| self.foreign(column))?;
                Ok(Expr::column(&own).with_origin(expr.origin().clone()))
            }
        }
    }

    /// Whether this column is in scope just as it is. It is likely to be at `place`.
    pub fn has(&self, column: &Attribute, place: usize) -> bool {
        let in_place = self.columns.get(place).filter(|own| own.id == column.id);
        (in_place.or_else(|| self.by_id(column.id)))
            .is_some_and(|own| own.nullable == column.nullable)
    }

    fn by_id(&self, id: ColumnId) -> Option<&'a Attribute> {
        let index = || self.columns.iter().map(|own| (own.id, own)).collect();
        self.by_id.get_or_init(index).get(&id).copied()
    }

    fn hidden_layers(&self) -> impl Iterator<Item = Vec<Attribute>> {
        self.hidden_below
            .into_iter()
            .flat_map(hidden_columns::layers)
    }

    pub fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| &*column.name).collect()
    }

    pub fn unresolved(&self, name: &[Name]) -> Error {
        let (written, quoted) = (name.join("."), backticked(name));
        let advice = match self
            .columns
            .iter()
            .find(|column| *column.name == written && name.len() > 1)
        {
            Some(_) => format!(
                "A dot picks a field of a struct; write \"`{written}`\", with the backticks, for the column."
            ),
            None => advice(
                name.last().map_or("", |last| last),
                &self.names(),
                "columns",
            ),
        };
        let message = format!("There is no column {quoted}. {advice}");
        if self.columns.is_empty() {
            return Error::analysis("UNRESOLVED_COLUMN.WITHOUT_SUGGESTION", "42703", message)
                .with("objectName", quoted);
        }
        let mut candidates: Vec<_> = self.columns.iter().collect();
        candidates.sort_by(|a, b| a.name.cmp(&b.name));
        let mut proposal = qualified_names(&candidates, name.len());
        proposal.sort_by_cached_key(|candidate| strsim::levenshtein(candidate, &written));
        proposal.truncate(5);
        Error::analysis("UNRESOLVED_COLUMN.WITH_SUGGESTION", "42703", message)
            .with("objectName", quoted)
            .with("proposal", proposal.join(", "))
    }

    fn foreign(&self, column: &Attribute) -> Error {
        let name = &column.name;
        let (condition, advice) = if self.names().contains(&&**name) {
            (
                "APPEAR_IN_OPERATION",
                format!("This one has a column of that name too: write col(\"{name}\") for it."),
            )
        } else {
            ("MISSING_FROM_INPUT", advice(name, &self.names(), "columns"))
        };
        let input: Vec<_> = self
            .names()
            .iter()
            .map(|name| format!("\"{name}\""))
            .collect();
        let message = format!("The column `{name}` was taken from another DataFrame. {advice}");
        Error::analysis(
            &format!("MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_{condition}"),
            "XX000",
            message,
        )
        .with("missingAttributes", format!("\"{name}\""))
        .with("input", input.join(", "))
    }
}

/// `t.a` is first tried as a qualified column, then as a field of the struct `t`. A database and a
/// catalog may come before the table.
pub(super) fn find_in<'n>(
    columns: &[Attribute],
    name: &'n [Name],
    settings: &Settings,
) -> Result<Option<Found<'n>>> {
    let qualified = |skipped: usize| match name.get(skipped..)? {
        [table, column, fields @ ..] => Some((Some(table), column, fields)),
        _ => None,
    };
    let bare = name
        .split_first()
        .map(|(column, fields)| (None, column, fields));
    for (table, written, fields) in [qualified(0), bare, qualified(1), qualified(2)]
        .into_iter()
        .flatten()
    {
        let mut matches: Vec<&Attribute> = Vec::new();
        for column in columns
            .iter()
            .filter(|column| settings.same_name(&column.name, written))
        {
            let in_table = table.is_none_or(|table| column.belongs_to(table, settings));
            if in_table && matches.iter().all(|earlier| earlier.id != column.id) {
                matches.push(column);
            }
        }
        match matches.as_slice() {
            [] => {}
            // The column is spelled from here on as the learner wrote it.
            [only] => {
                return Ok(Some(Found {
                    column: only.with(|it| it.name = written.clone()),
                    fields,
                }));
            }
            several => return Err(ambiguous(name, several)),
        }
    }
    Ok(None)
}

fn ambiguous(name: &[Name], matches: &[&Attribute]) -> Error {
    let quoted = backticked(name);
    let mut references = qualified_names(matches, usize::MAX);
    references.sort();
    let message = format!(
        "{quoted} is ambiguous: it could be any of {} columns. Give them different names.",
        matches.len()
    );
    Error::analysis("AMBIGUOUS_REFERENCE", "42704", message)
        .with("name", quoted)
        .with("referenceNames", format!("[{}]", references.join(", ")))
}

/// Spark leaves out a qualifier that all candidates share, if the learner wrote none.
fn qualified_names(columns: &[&Attribute], parts_written: usize) -> Vec<String> {
    let bare = parts_written == 1
        && columns
            .windows(2)
            .all(|pair| pair[0].qualifier == pair[1].qualifier);
    let spell = |column: &&Attribute| {
        let qualifier = column
            .qualifier
            .iter()
            .filter(|name| !bare && !name.starts_with("__auto_generated"));
        backticked(&qualifier.chain([&column.name]).collect::<Vec<_>>())
    };
    columns.iter().map(spell).collect()
}

impl Attribute {
    pub(super) fn belongs_to(&self, table: &str, settings: &Settings) -> bool {
        self.qualifier
            .as_ref()
            .is_some_and(|own| settings.same_name(own, table))
    }
}

//! What each request of `spark.catalog` and of the writers does.

use kindling_plan::Name;
use kindling_plan::suggest::backticked;
use kindling_protocol::{Answer, CatalogRequest, Columns, Error, Field, Origin, Result, Schema};
use kindling_sql::{
    ColumnDefinition, CreateTable, TableContents, TableInsert, ViewScope, parse_name,
};
use serde_json::{Value, json};

use super::Commands;
use super::functions::Routine;
use super::report::matching;
use super::save::table_request;
use crate::catalog::{CATALOG, Column, Found};
use crate::frames::Frame;
use crate::{Session, lock};

impl Session {
    pub(crate) fn manage(&self, request: CatalogRequest, origin: &Origin) -> Result<Answer> {
        Commands::new(&self.builder(origin)?).answer(request)
    }
}

impl Commands<'_> {
    fn answer(&self, request: CatalogRequest) -> Result<Answer> {
        let (session, origin) = (self.session, self.builder.origin);
        let plan = |frame| self.builder.input(frame);
        let database_of = |name: Option<String>| name.as_deref().map_or(Ok(Vec::new()), parse_name);
        match request {
            CatalogRequest::NewSession => return Ok(Answer::Number(session.add_session()? as u64)),
            CatalogRequest::EnterSession { number } => session.enter_session(number)?,
            CatalogRequest::RegisterSource { name, class } => {
                session.register_source(&name, class)?
            }
            CatalogRequest::IsModifiable { key } => {
                return Ok(Answer::Flag(self.configuration().is_modifiable(&key)));
            }

            CatalogRequest::CreateView {
                frame,
                name,
                replace,
                global,
            } => {
                let scope = if global {
                    ViewScope::Global
                } else {
                    ViewScope::Session
                };
                self.add_temporary_view(
                    self.view_of(view_name(&name)?, scope, plan(frame)?),
                    replace,
                )?;
            }
            CatalogRequest::DropView { name, global } => {
                let database = global.then(|| self.configuration().global_database().into());
                let view = self.catalog.temporary_view(
                    &database
                        .into_iter()
                        .chain([name.into()])
                        .collect::<Vec<Name>>(),
                );
                view.iter()
                    .try_for_each(|view| self.drop_temporary_view(view))?;
                return Ok(Answer::Flag(view.is_some()));
            }

            CatalogRequest::QuoteName { name } => {
                return Ok(Answer::Text(backticked(&parse_name(&name)?)));
            }
            CatalogRequest::Databases { pattern } => {
                let names = self.database_names(pattern.as_deref());
                return Ok(records(
                    names
                        .iter()
                        .map(|name| self.database_record(name))
                        .collect::<Result<Vec<_>>>()?,
                ));
            }
            CatalogRequest::Database { name } => {
                return Ok(records([self.database_record(
                    &self.catalog.database_name(&parse_name(&name)?)?,
                )?]));
            }
            CatalogRequest::Tables { database, pattern } => {
                return Ok(records(
                    self.relations(&database_of(database)?, pattern.as_deref())?
                        .iter()
                        .map(table_record),
                ));
            }
            CatalogRequest::Table { name } => {
                return Ok(records([table_record(
                    &self.catalog.require_defined(&parse_name(&name)?)?,
                )]));
            }
            CatalogRequest::Columns { name } => {
                let found = self.catalog.require_defined(&parse_name(&name)?)?;
                return Ok(records(
                    found
                        .schema()
                        .iter()
                        .map(|column| column_record(column, &found)),
                ));
            }
            CatalogRequest::Functions { database, pattern } => {
                let routines = matching(
                    self.routines(&database_of(database)?)?,
                    pattern.as_deref(),
                    Routine::name,
                );
                return Ok(records(routines.iter().map(function_record)));
            }
            CatalogRequest::RegisterFunction { function } => self.register_function(function)?,
            CatalogRequest::Function { name } => {
                return Ok(records([function_record(
                    &self.routine(&parse_name(&name)?)?,
                )]));
            }

            CatalogRequest::CreateTable {
                target,
                schema,
                comment,
            } => {
                self.create_table(CreateTable {
                    contents: contents_of(schema),
                    comment,
                    ..table_request(target)?
                })?;
            }
            CatalogRequest::SaveAsTable {
                frame,
                target,
                mode,
            } => self.save_as_table(&plan(frame)?, &table_request(target)?, mode)?,
            CatalogRequest::InsertInto {
                frame,
                name,
                overwrite,
                options,
            } => {
                self.insert(
                    &TableInsert {
                        name: parse_name(&name)?,
                        overwrite,
                        options,
                        ..TableInsert::default()
                    },
                    plan(frame)?,
                )?;
            }
            CatalogRequest::WriteTo { name } => {
                let table =
                    super::tables::table_of(self.catalog.require(&parse_name(&name)?)?, "writeTo")?;
                let message = "`writeTo` changes only tables in a format such as Delta or Iceberg. Use `write.insertInto`.";
                return Err(Error::analysis("_LEGACY_ERROR_TEMP_1012", "", message)
                    .with("identifier", table.about.name.quoted()));
            }

            CatalogRequest::Persist { frame, level } => {
                session.persist(&plan(frame)?, level, None, origin)?
            }
            CatalogRequest::Unpersist { frame } => self.cache().remove(&plan(frame)?),
            CatalogRequest::StorageLevel { frame } => {
                let level = self
                    .cache()
                    .find(&plan(frame)?)
                    .map(|cached| cached.level)
                    .unwrap_or_default();
                return Ok(records([json!([
                    level.disk,
                    level.memory,
                    level.off_heap,
                    level.deserialized,
                    level.replicas.max(1)
                ])]));
            }
            CatalogRequest::CacheTable { name, level } => {
                let table = self
                    .catalog
                    .plan_of(&self.catalog.require(&parse_name(&name)?)?)?;
                session.persist(&table, level, Some(name), origin)?;
            }
            CatalogRequest::Checkpoint { frame } => {
                let rows = session.checkpoint(session.frame(frame)?, origin)?;
                let (frame, scope) = (
                    Frame {
                        parsed: rows.clone(),
                        analyzed: rows,
                    },
                    session.scope(),
                );
                return Ok(Answer::Frame(lock(&session.frames).add(frame, scope)));
            }
        }
        Ok(Answer::Done)
    }

    fn database_record(&self, name: &str) -> Result<Value> {
        let all = self.catalog.metastore().databases();
        let database = all.require(name)?;
        Ok(json!([
            name,
            CATALOG,
            database.comment,
            format!("file:{}", database.location)
        ]))
    }
}

fn table_record(found: &Found) -> Value {
    let (name, namespace) = (found.name(), Vec::from_iter(found.database()));
    match found {
        Found::Temporary(view) => json!([name, null, namespace, view.comment, "TEMPORARY", true]),
        Found::Stored(entry) => json!([
            name,
            CATALOG,
            namespace,
            entry.about().comment,
            entry.kind(),
            false
        ]),
    }
}

fn column_record(column: &Field, owner: &Found) -> Value {
    let (name, table) = (&column.name, owner.as_table());
    let is_partition = table.is_some_and(|table| table.partition_by.contains(name));
    let is_bucket = table
        .and_then(|table| table.buckets.as_ref())
        .is_some_and(|buckets| buckets.columns.contains(name));
    let is_cluster = table.is_some_and(|table| table.cluster_by.contains(name));
    json!([
        name,
        column.comment(),
        column.data_type.to_string(),
        column.nullable,
        is_partition,
        is_bucket,
        is_cluster
    ])
}

fn function_record(routine: &Routine) -> Value {
    match routine {
        Routine::BuiltIn { name, usage } => json!([name, null, null, usage, null, true]),
        Routine::Registered(name) => json!([name, null, null, "N/A.", null, true]),
        Routine::Stored { name, class } => {
            json!([name.name, CATALOG, [name.database], "N/A.", class, false])
        }
    }
}

/// Rows of one column, each of which holds a list of fields.
fn records(rows: impl IntoIterator<Item = Value>) -> Answer {
    let rows: Vec<_> = rows.into_iter().collect();
    Answer::Rows(Columns {
        rows: rows.len(),
        columns: vec![rows],
    })
}

fn contents_of(schema: Option<Schema>) -> TableContents {
    let column = |field: &Field| ColumnDefinition {
        field: field.clone(),
        default: None,
    };
    match schema.filter(|schema| !schema.is_empty()) {
        Some(schema) => TableContents::Columns(schema.iter().map(column).collect()),
        None => TableContents::Inferred,
    }
}

fn view_name(written: &str) -> Result<Name> {
    match parse_name(written).as_deref() {
        Ok([name]) => Ok(name.clone()),
        Ok(_) => {
            let message = format!(
                "A temporary view belongs to no database, so `{written}` cannot have a dot in it."
            );
            Err(
                Error::analysis("TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS", "428EK", message)
                    .with("actualName", written),
            )
        }
        Err(_) => {
            let message = format!(
                "`{written}` cannot be a view's name. Use letters, digits and underscores."
            );
            Err(Error::analysis("_LEGACY_ERROR_TEMP_1321", "", message).with("viewName", written))
        }
    }
}

//! Each command as an operator of a plan, under Spark's name for it.
//!
//! Spark lists objects of its JVM among the arguments. Here they are the name that the command acts
//! on, and those others that say something.

use kindling_plan::{Attribute, Name, list};
use kindling_sql::{
    Alteration, CacheCommand, DatabaseCommand, Describe, FunctionCommand, InsertTarget, Measured,
    Show, Statement, TableCommand, TableContents, ViewBody, ViewScope,
};

use super::Commands;
use super::command::{Command, OUTPUT};

const CATALOG: &str = "V2SessionCatalog(spark_catalog)";

impl Commands<'_> {
    pub(super) fn operator(&self, statement: &Statement) -> Command {
        let input = match statement {
            Statement::Show(Show::Databases { .. }) => Some(format!("ResolvedNamespace {CATALOG}")),
            Statement::Show(Show::Columns(name))
            | Statement::Describe(Describe::Table { name, .. }) => self.resolved_table(name),
            _ => None,
        };
        self.bare_operator(statement).over(input)
    }

    fn resolved_table(&self, name: &[Name]) -> Option<String> {
        let found = self.catalog.search(name).ok()??;
        let about = &found.as_table()?.about;
        let name = format!("{}.{}", about.name.database, about.name.name);
        let columns = list(about.schema.iter().map(Attribute::fresh), ", ");
        Some(format!(
            "ResolvedTable {CATALOG}, {name}, V1Table({name}), [{columns}]"
        ))
    }

    fn bare_operator(&self, statement: &Statement) -> Command {
        let new = |name, arguments: String| Command::new(name, arguments);
        match statement {
            Statement::Query(_) | Statement::Execute { .. } | Statement::Explain { .. } => {
                Command::new("ExplainCommand", "")
            }
            Statement::Set { key, value: None } => new("SetCommand", format!("({key},None)")),
            Statement::Set {
                key,
                value: Some(value),
            } => new("SetCommand", format!("({key},Some({value}))")),
            Statement::ListSettings { verbose: true } => Command::new("SetCommand", "(-v,None)"),
            Statement::ListSettings { .. } | Statement::UseLocalTimeZone => {
                Command::new("SetCommand", "")
            }
            Statement::Reset(key) => new("ResetCommand", key.clone().unwrap_or_default()),
            Statement::SetCatalog(name) => new("SetCatalogCommand", format!("`{name}`")),
            Statement::Database(name, command) => database_operator(&name.join(", "), command),
            Statement::CreateTable(table) => {
                let (name, if_absent) = (self.quoted(&table.name), table.if_not_exists);
                match &table.contents {
                    TableContents::Query(query) => {
                        let mode = if if_absent { "Ignore" } else { "ErrorIfExists" };
                        new(
                            "CreateDataSourceTableAsSelectCommand",
                            format!("{name}, {mode}"),
                        )
                        .storing(query)
                    }
                    TableContents::Like(other) => {
                        let other = self.quoted(other);
                        new(
                            "CreateTableLikeCommand",
                            format!("{name}, {other}, Storage(), {if_absent}"),
                        )
                    }
                    _ => new(
                        "CreateDataSourceTableCommand",
                        format!("{name}, {if_absent}"),
                    ),
                }
            }
            Statement::CreateView(view) => {
                let bare = format!("`{}`", view.name.join("`.`"));
                let ViewBody::Query { plan, text } = &view.body else {
                    return new("CreateTempViewUsing", bare);
                };
                let (name, kind) = match view.scope {
                    ViewScope::Session => (bare, "LocalTempView, UNSUPPORTED"),
                    ViewScope::Global => (bare, "GlobalTempView, UNSUPPORTED"),
                    ViewScope::Database => (self.quoted(&view.name), "PersistedView, COMPENSATION"),
                };
                let (if_absent, replace) = (view.if_not_exists, view.replace);
                new(
                    "CreateViewCommand",
                    format!("{name}, {text}, {if_absent}, {replace}, {kind}, true"),
                )
                .storing(plan)
            }
            Statement::Table(name, command) => self.table_operator(name, command),
            Statement::Function(name, FunctionCommand::Create { .. }) => {
                new("CreateFunctionCommand", name.join("."))
            }
            Statement::Function(name, _) => new("DropFunctionCommand", name.join(".")),
            Statement::DropTemporaryFunction { name, if_exists } => {
                new("DropFunctionCommand", format!("{name}, {if_exists}, true"))
            }
            Statement::Insert(inserts) => match inserts
                .first()
                .map(|insert| (&insert.target, &insert.query))
            {
                Some((InsertTarget::Table(into), _)) => {
                    new("InsertIntoHadoopFsRelationCommand", self.quoted(&into.name))
                }
                Some((InsertTarget::Directory { path, format, .. }, query)) => {
                    let [path, format] =
                        [path, format].map(|text| text.as_deref().unwrap_or_default());
                    new(
                        "InsertIntoDataSourceDirCommand",
                        format!("Storage(Location: {path}), {format}, true"),
                    )
                    .storing(query)
                }
                None => Command::new("Union", ""),
            },
            Statement::Cache(command) => match command {
                CacheCommand::Cache {
                    name,
                    query: Some(_),
                    ..
                } => new("CacheTableAsSelect", name.join(".")),
                CacheCommand::Cache { name, lazy, .. } => {
                    new("CacheTable", format!("[{}], {lazy}", name.join(", ")))
                }
                CacheCommand::Uncache { name, .. } => new("UncacheTable", name.join(".")),
                CacheCommand::Clear => Command::new("ClearCacheCommand$", ""),
                CacheCommand::RefreshTable(name) => new("RefreshTableCommand", self.quoted(name)),
                CacheCommand::RefreshPath(path) => new("RefreshResource", path.clone()),
            },
            Statement::Show(what) => self.show_operator(what),
            Statement::Describe(what) => match what {
                Describe::Query(_) => Command::new("DescribeQueryCommand", ""),
                Describe::Table { name, extended, .. } => new(
                    "DescribeTableCommand",
                    format!("{}, {extended}, {OUTPUT}", self.quoted(name)),
                ),
                Describe::Column {
                    table, extended, ..
                } => new(
                    "DescribeColumnCommand",
                    format!("{}, {extended}, {OUTPUT}", self.quoted(table)),
                ),
                Describe::Database { name, extended } => new(
                    "DescribeNamespace",
                    format!("{OUTPUT}, {CATALOG}, [{}], {extended}", name.join(", ")),
                ),
                Describe::Function { name, .. } => new("DescribeFunctionCommand", name.join(".")),
            },
        }
    }

    fn table_operator(&self, name: &[Name], command: &TableCommand) -> Command {
        let operator = match command {
            TableCommand::Drop { .. } if self.catalog.temporary_view(name).is_some() => {
                "DropTempViewCommand"
            }
            TableCommand::Drop { view: true, .. } => "DropTableCommand",
            TableCommand::Drop { .. } => "DropTable",
            TableCommand::Truncate(_) => "TruncateTableCommand",
            TableCommand::Repair { .. } => "RepairTableCommand",
            TableCommand::Analyze(Measured::Columns(_)) => "AnalyzeColumnCommand",
            TableCommand::Analyze(_) => "AnalyzeTableCommand",
            TableCommand::Load { .. } => "LoadDataCommand",
            TableCommand::Replace { .. } => "ReplaceTable",
            TableCommand::Update => "UpdateTable",
            TableCommand::Delete => "DeleteFromTable",
            TableCommand::Merge => "MergeIntoTable",
            TableCommand::Alter { change, .. } => match change {
                Alteration::Rename(_) => "AlterTableRenameCommand",
                Alteration::SetProperties(_) => "AlterTableSetPropertiesCommand",
                Alteration::UnsetProperties(_) => "AlterTableUnsetPropertiesCommand",
                Alteration::SetLocation(_) => "AlterTableSetLocationCommand",
                Alteration::SetQuery { .. } => "AlterViewAsCommand",
                Alteration::AddColumns(_) => "AlterTableAddColumnsCommand",
                Alteration::ChangeColumn(..) => "AlterTableChangeColumnCommand",
                Alteration::AddPartitions { .. } => "AlterTableAddPartitionCommand",
                Alteration::DropPartitions { .. } => "AlterTableDropPartitionCommand",
                Alteration::RenamePartition { .. } => "AlterTableRenamePartitionCommand",
                Alteration::SetComment(_) | Alteration::Impossible(_) => "AlterTable",
            },
        };
        Command::new(operator, self.quoted(name))
    }

    fn show_operator(&self, what: &Show) -> Command {
        let within = |database: &[Name]| {
            database
                .last()
                .unwrap_or(&self.catalog.spark.database)
                .clone()
        };
        let (name, arguments) = match what {
            Show::Catalogs { .. } => ("ShowCatalogsCommand", String::new()),
            Show::CurrentDatabase => ("ShowCurrentNamespaceCommand", String::new()),
            Show::Databases { .. } => ("ShowNamespacesCommand", OUTPUT.to_string()),
            Show::Tables {
                database,
                extended: true,
                ..
            } => (
                "ShowTablesCommand",
                format!("{}, {OUTPUT}, true", within(database)),
            ),
            Show::Tables {
                database, pattern, ..
            } => {
                let pattern = pattern
                    .as_ref()
                    .map(|pattern| format!(", {pattern}"))
                    .unwrap_or_default();
                (
                    "ShowTables",
                    format!("{OUTPUT}, {CATALOG}, [{}]{pattern}", within(database)),
                )
            }
            Show::Views { database, .. } => (
                "ShowViewsCommand",
                format!("{}, {OUTPUT}", within(database)),
            ),
            Show::Functions {
                database,
                built_in,
                user,
                ..
            } => (
                "ShowFunctionsCommand",
                format!("{}, {user}, {built_in}, {OUTPUT}", within(database)),
            ),
            Show::Columns(table) => (
                "ShowColumnsCommand",
                format!("{}, {OUTPUT}", self.quoted(table)),
            ),
            Show::Partitions(table, _) => (
                "ShowPartitionsCommand",
                format!("{}, {OUTPUT}", self.quoted(table)),
            ),
            Show::Properties { table, .. } => (
                "ShowTableProperties",
                format!("{OUTPUT}, {}", self.quoted(table)),
            ),
            Show::CreateTable(table) => (
                "ShowCreateTable",
                format!("{OUTPUT}, {}", self.quoted(table)),
            ),
        };
        Command::new(name, arguments)
    }

    /// A faulty name is reported when the command runs.
    fn quoted(&self, name: &[Name]) -> String {
        let full = self
            .catalog
            .full_name(name)
            .ok()
            .filter(|_| self.catalog.temporary_view(name).is_none());
        full.map_or_else(|| format!("`{}`", name.join("`.`")), |full| full.quoted())
    }
}

fn database_operator(name: &str, command: &DatabaseCommand) -> Command {
    let (operator, more) = match command {
        DatabaseCommand::Use => {
            return Command::new(
                "SetCatalogAndNamespace",
                format!("spark_catalog, List({name})"),
            );
        }
        DatabaseCommand::Create { if_not_exists, .. } => {
            ("CreateNamespace", format!(", {if_not_exists}"))
        }
        DatabaseCommand::Drop { if_exists, cascade } => {
            ("DropNamespace", format!(", {if_exists}, {cascade}"))
        }
        _ => ("AlterNamespaceSetProperties", String::new()),
    };
    Command::new(operator, format!("{CATALOG}, [{name}]{more}"))
}

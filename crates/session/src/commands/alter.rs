//! `ALTER TABLE` and `ALTER VIEW`.

use kindling_plan::Name;
use kindling_plan::suggest::backticked;
use kindling_protocol::{Error, Field, Result};
use kindling_sql::{Alteration, ColumnChange, ColumnDefinition, CreateView, ViewBody};

use super::Commands;
use super::assignment::check_unique;
use super::tables::{impossible, table_of};
use crate::catalog::{About, Column, Entry, Found, FullName, StoredTable, Table};

impl Commands<'_> {
    pub(super) fn alter(&self, name: &[Name], as_view: bool, change: Alteration) -> Result<()> {
        let found = self.catalog.require_defined(name)?;
        check_command(&found, as_view)?;
        let table = |found, what: &str| table_of(found, &format!("ALTER TABLE ... {what}"));
        match change {
            Alteration::Rename(new) => match found {
                Found::Temporary(view) => self.rename_temporary_view(view, &new),
                Found::Stored(entry) => self.rename(entry, &new),
            },
            Alteration::SetQuery { plan, text } => {
                let view =
                    CreateView::new(name.to_vec(), found.scope(), ViewBody::Query { plan, text });
                let (comment, properties) = match &found {
                    Found::Stored(entry) => (
                        entry.about().comment.clone(),
                        entry.about().properties.clone(),
                    ),
                    Found::Temporary(_) => Default::default(),
                };
                self.create_view(CreateView {
                    replace: true,
                    comment,
                    properties,
                    ..view
                })
            }
            Alteration::SetComment(comment) => {
                self.annotate(found, |about| about.comment = comment)
            }
            Alteration::SetProperties(mut new) => self.annotate(found, |about| {
                about.comment = new.remove("comment").or(about.comment.take());
                about.properties.extend(new);
            }),
            Alteration::UnsetProperties(keys) => self.annotate(found, |about| {
                about
                    .comment
                    .take_if(|_| keys.iter().any(|key| key == "comment"));
                about.properties.retain(|key, _| !keys.contains(key));
            }),
            Alteration::SetLocation(path) => {
                self.relocate(table(found, "SET LOCATION ...")?, &path)
            }
            Alteration::AddColumns(columns) => {
                self.add_columns(table(found, "ADD COLUMNS")?, &columns)
            }
            Alteration::ChangeColumn(column, changes) => {
                self.change_column(table(found, "ALTER COLUMN")?, &column, changes)
            }
            Alteration::AddPartitions {
                partitions,
                if_not_exists,
            } => self.add_partitions(
                table(found, "ADD PARTITION ...")?,
                &partitions,
                if_not_exists,
            ),
            Alteration::DropPartitions {
                partitions,
                if_exists,
            } => self.drop_partitions(table(found, "DROP PARTITION ...")?, &partitions, if_exists),
            Alteration::RenamePartition { from, to } => {
                self.rename_partition(table(found, "RENAME TO PARTITION")?, &from, &to)
            }
            Alteration::Impossible(operation) => {
                // Spark words this one operation in two ways.
                let what = operation.replace("DROP COLUMN", "DROP COLUMNS");
                Err(impossible(&table(found, &what)?.about.name, operation))
            }
        }
    }

    fn annotate(&self, found: Found, change: impl FnOnce(&mut About)) -> Result<()> {
        let mut entry = found.into_stored("ALTER VIEW ... SET TBLPROPERTIES")?;
        change(entry.about_mut());
        self.catalog.metastore().put(entry)
    }

    /// A managed table's folder is renamed with it.
    fn rename(&self, mut entry: Entry, written: &[Name]) -> Result<()> {
        let old = entry.about().name.clone();
        let mut new = self.catalog.full_name(written)?;
        if written.len() == 1 {
            new.database = old.database.clone();
        }
        check_same_database(&old, &new)?;
        self.forget_cached(&entry);
        self.catalog.metastore().update(|all| {
            if all.entry(&new).is_some() {
                return Err(new
                    .taken()
                    .with("relationName", backticked(&[&new.database, &new.name])));
            }
            let folder = all.table_folder(&new)?;
            entry.about_mut().name = new;
            if let Some(table) = entry.as_table().filter(|table| table.managed) {
                let moved = Table {
                    location: folder,
                    ..table.clone()
                };
                self.check_vacant(&moved, false)?;
                self.folders.remove(&moved.location)?;
                self.folders.rename(&table.location, &moved.location)?;
                entry = moved.into();
            }
            all.remove_entry(&old).and_then(|()| all.put(entry))
        })
    }

    fn relocate(&self, table: Table, path: &str) -> Result<()> {
        if !table.partitions.is_empty() {
            return Err(Error::unsupported("a partition outside its table's folder"));
        }
        let all = self.catalog.metastore().databases();
        let location = self.path_from(&all.require(&table.about.name.database)?.location, path)?;
        self.forget_cached(&table.clone().into());
        self.files_changed(Table { location, ..table })
    }

    fn add_columns(&self, mut table: Table, columns: &[ColumnDefinition]) -> Result<()> {
        let added = columns
            .iter()
            .map(|column| self.declared_column(column, "ALTER TABLE ADD COLUMNS"));
        let added = added.collect::<Result<Vec<_>>>()?;
        let files = || StoredTable::new(&table.clone().into(), &self.catalog).open();
        if added.iter().any(|column| column.default_value().is_some())
            && !files()?.input_files().is_empty()
        {
            return Err(
                Error::unsupported("a DEFAULT for a new column of a table that has rows").advise(
                    "Add the column, and then give it a default for later rows with ALTER COLUMN.",
                ),
            );
        }
        let (data, keys) = table.split_columns();
        table.about.schema = [data, &added, keys].concat().into_iter().collect();
        check_unique(
            table.about.schema.iter().map(|column| &column.name),
            self.catalog.settings,
        )?;
        self.forget_cached(&table.clone().into());
        self.catalog.metastore().put(table)
    }

    fn change_column(
        &self,
        mut table: Table,
        name: &str,
        changes: Vec<ColumnChange>,
    ) -> Result<()> {
        let mut column = self.column_of(&table, name)?.clone();
        for change in changes {
            match change {
                ColumnChange::Comment(comment) => column.set_comment(&comment),
                ColumnChange::Default(None) => column.set_default_value(None),
                ColumnChange::Default(default) => {
                    column = self.declared_column(
                        &ColumnDefinition {
                            field: column,
                            default,
                        },
                        "ALTER TABLE ALTER COLUMN",
                    )?;
                }
                ColumnChange::Type(same) if same == column.declared_type() => {}
                ColumnChange::Type(new) => {
                    let message = format!(
                        "The files hold `{name}` as {}, so its type cannot change. Cast it into a new table.",
                        column.data_type.sql()
                    );
                    return Err(
                        Error::analysis("NOT_SUPPORTED_CHANGE_COLUMN", "0A000", message)
                            .with("table", table.about.name.quoted())
                            .with("originName", backticked(&[&column.name]))
                            .with("originType", column.data_type.quoted())
                            .with("newName", backticked(&[&column.name]))
                            .with("newType", new.quoted()),
                    );
                }
            }
        }
        let updated = |old: &Field| {
            if old.name == column.name {
                column.clone()
            } else {
                old.clone()
            }
        };
        table.about.schema = table.about.schema.iter().map(updated).collect();
        self.catalog.metastore().put(table)
    }
}

/// `ALTER TABLE` is for tables and `ALTER VIEW` for views, but either takes a temporary view.
fn check_command(found: &Found, as_view: bool) -> Result<()> {
    let (condition, operation, parameter, fix, about) = match found {
        Found::Stored(Entry::Table(table)) if as_view => (
            "EXPECT_VIEW_NOT_TABLE.USE_ALTER_TABLE",
            "ALTER VIEW",
            "tableName",
            "a table. Use ALTER TABLE",
            &table.about,
        ),
        Found::Stored(Entry::View(view)) if !as_view => (
            "EXPECT_TABLE_NOT_VIEW.USE_ALTER_VIEW",
            "ALTER TABLE",
            "viewName",
            "a view. Use ALTER VIEW",
            &view.about,
        ),
        _ => return Ok(()),
    };
    let name = backticked(&[&about.name.name]);
    Err(
        Error::analysis(condition, "42809", format!("{name} is {fix}."))
            .with("operation", operation)
            .with(parameter, name),
    )
}

fn check_same_database(old: &FullName, new: &FullName) -> Result<()> {
    if old.database == new.database {
        return Ok(());
    }
    let message = format!(
        "A table cannot be renamed out of its database, `{}`.",
        old.database
    );
    Err(Error::analysis(
        "RENAME_TABLE_SOURCE_DESTINATION_DATABASE_MISMATCH",
        "3F000",
        message,
    )
    .with("db", backticked(&[&old.database]))
    .with("newDb", backticked(&[&new.database])))
}

//! `CACHE`, `UNCACHE` and `REFRESH`.

use kindling_plan::{Expr, Name, PlanKind};
use kindling_protocol::{Error, Exception, Result, StorageLevel};
use kindling_sql::{CacheCommand, ViewScope};

use super::Commands;
use crate::catalog::{Found, StoredTable};
use crate::plan_walk::tables;

impl Commands<'_> {
    pub(super) fn cache_command(&self, command: CacheCommand) -> Result<()> {
        match command {
            CacheCommand::Cache {
                name,
                lazy,
                level,
                query,
            } => {
                let level = level.as_deref().map(storage_level).transpose()?;
                let found = match query {
                    None => self.catalog.require(&name)?,
                    Some(query) => {
                        let view = self.view_of(
                            single_name(&name)?,
                            ViewScope::Session,
                            self.analyze(query)?,
                        );
                        self.add_temporary_view(view.clone(), false)?;
                        Found::Temporary(view)
                    }
                };
                let plan = self.catalog.plan_of(&found)?;
                self.session
                    .persist(&plan, level, Some(name.join(".")), self.builder.origin)?;
                if lazy {
                    return Ok(());
                }
                let outputs = vec![Expr::function("count", vec![Expr::literal(1)]).alias("count")];
                let keys = Vec::new();
                let counted = plan.then(
                    PlanKind::Aggregate { keys, outputs },
                    self.builder.origin.clone(),
                );
                self.builder.rows(&counted, "cache").map(drop)
            }
            CacheCommand::Uncache {
                name,
                if_exists: true,
            } if self.catalog.search(&name)?.is_none() => Ok(()),
            CacheCommand::Uncache { name, .. } => {
                let found = self.catalog.require(&name)?;
                let plan = self.catalog.plan_of(&found)?;
                match found {
                    Found::Temporary(_) => self.cache().remove(&plan),
                    Found::Stored(_) => self.cache().remove_with_dependents(&plan),
                }
                Ok(())
            }
            CacheCommand::Clear => {
                self.cache().remove_if(|_| true);
                Ok(())
            }
            CacheCommand::RefreshTable(name) => self.refresh_table(&name),
            CacheCommand::RefreshPath(path) => {
                self.cache().refresh(
                    &self.catalog.location,
                    &self.catalog.location.resolve(&path)?,
                );
                Ok(())
            }
        }
    }

    /// A temporary view of files lists them again. A table does so for every query.
    fn refresh_table(&self, name: &[Name]) -> Result<()> {
        let (found, location) = (self.catalog.require_defined(name)?, &self.catalog.location);
        for table in tables(&self.catalog.plan_of(&found)?) {
            let stored =
                StoredTable::from_any(&**table).map(|stored| stored.table.location.clone());
            for path in stored
                .into_iter()
                .chain(self.cache().paths_of(table, location))
            {
                self.cache().refresh(location, &path);
            }
        }
        match found {
            Found::Temporary(mut view) if view.binding.is_none() => {
                view.query = self
                    .cache()
                    .relisted(&view.query, location, self.catalog.settings)?;
                self.add_temporary_view(view, true)
            }
            _ => Ok(()),
        }
    }
}

fn storage_level(name: &str) -> Result<StorageLevel> {
    StorageLevel::named(name).ok_or_else(|| {
        let message = format!("`{name}` is not a storage level. The usual ones are MEMORY_AND_DISK, MEMORY_ONLY and DISK_ONLY.");
        Error::plain(Exception::IllegalArgumentException, message)
    })
}

fn single_name(name: &[Name]) -> Result<Name> {
    match name {
        [only] => Ok(only.clone()),
        _ => {
            let message = "CACHE TABLE ... AS makes a temporary view, which is in no database. Leave the database out.";
            Err(Error::parse("_LEGACY_ERROR_TEMP_0037", "", message)
                .with("quoted", name[..name.len().saturating_sub(1)].join(".")))
        }
    }
}

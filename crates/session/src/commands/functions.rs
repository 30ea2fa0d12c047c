//! Functions as the catalog lists them: built-in, registered from Python, or names of Java classes.

use kindling_functions::registry;
use kindling_plan::Name;
use kindling_plan::suggest::backticked;
use kindling_protocol::{Error, PythonFunction, Result};
use kindling_sql::FunctionCommand;

use super::Commands;
use crate::catalog::FullName;

pub(super) enum Routine {
    BuiltIn { name: &'static str, usage: String },
    Registered(Name),
    Stored { name: FullName, class: String },
}

impl Routine {
    pub fn name(&self) -> &str {
        match self {
            Self::BuiltIn { name, .. } => name,
            Self::Registered(name) => name,
            Self::Stored { name, .. } => &name.name,
        }
    }

    pub fn full_name(&self) -> String {
        match self {
            Self::Stored { name, .. } => name.to_string(),
            _ => self.name().to_string(),
        }
    }
}

impl Commands<'_> {
    pub(super) fn register_function(&self, function: PythonFunction) -> Result<()> {
        let name = &function.name;
        if registry::is_spark_function(&name.to_lowercase()) {
            self.session.note(format!(
                "Spark has its own `{name}`, and SQL finds that first. Call yours as `session.{name}`, or rename it."
            ));
        }
        self.session.change(|spark| {
            spark.functions.register(function);
            Ok(())
        })
    }

    pub(super) fn drop_temporary_function(&self, name: &str, if_exists: bool) -> Result<()> {
        if self
            .session
            .change(|spark| Ok(spark.functions.remove(name)))?
        {
            return Ok(());
        }
        if registry::is_spark_function(&name.to_lowercase()) {
            let message = format!("`{name}` is built in, and cannot be dropped.");
            return Err(Error::analysis("FORBIDDEN_OPERATION", "42809", message)
                .with("statement", "DROP")
                .with("objectType", "FUNCTION")
                .with("objectName", backticked(&[name])));
        }
        if if_exists {
            return Ok(());
        }
        let message = format!("No function has been registered as `{name}`.");
        Err(Error::analysis("ROUTINE_NOT_FOUND", "42883", message)
            .with("routineName", backticked(&[name])))
    }

    pub(super) fn function_command(
        &self,
        written: &[Name],
        command: FunctionCommand,
    ) -> Result<()> {
        let FullName { database, name } = self.catalog.full_name(written)?;
        let is_registered =
            written.len() == 1 && self.catalog.spark.functions.names().contains(&name);
        let error = |condition, state, message| {
            Error::analysis(condition, state, message)
                .with("routineName", backticked(&[&database, &name]))
        };
        self.catalog.metastore().update(|all| {
            let functions = &mut all.require_mut(&database)?.functions;
            match (command, functions.contains_key(&name)) {
                (
                    FunctionCommand::Create {
                        if_not_exists: true,
                        ..
                    },
                    true,
                )
                | (FunctionCommand::Drop { if_exists: true }, false) => {}
                (FunctionCommand::Create { replace: false, .. }, true) => {
                    return Err(error(
                        "ROUTINE_ALREADY_EXISTS",
                        "42723",
                        format!("There is already a function `{name}`."),
                    ));
                }
                (FunctionCommand::Create { class, .. }, _) => {
                    self.session.note(format!(
                        "Kindling has no JVM, so `{name}` can be listed but not called."
                    ));
                    functions.insert(name.clone(), class);
                }
                (FunctionCommand::Drop { .. }, true) => drop(functions.remove(&name)),
                (FunctionCommand::Drop { .. }, false) if is_registered => {
                    return Err(is_temporary(&name));
                }
                (FunctionCommand::Drop { .. }, false) => {
                    return Err(error(
                        "ROUTINE_NOT_FOUND",
                        "42883",
                        format!("The database `{database}` has no function `{name}`."),
                    ));
                }
            }
            Ok(())
        })
    }

    /// Those of a database and those of none, in the order of their names.
    pub(super) fn routines(&self, database: &[Name]) -> Result<Vec<Routine>> {
        let (database, all) = (
            self.catalog.database_name(database)?,
            self.catalog.metastore().databases(),
        );
        let stored = all
            .require(&database)?
            .functions
            .iter()
            .map(|(name, class)| Routine::Stored {
                name: FullName {
                    database: database.clone(),
                    name: name.clone(),
                },
                class: class.clone(),
            });
        let built_in = registry::all().flat_map(|function| {
            let names = function.aliases.iter().chain([&function.name]);
            names
                .filter(|name| is_listed(name))
                .map(|name| Routine::BuiltIn {
                    name,
                    usage: function.doc.to_string(),
                })
        });
        let registered = self.catalog.spark.functions.names().into_iter();
        let registered = registered.map(Routine::Registered);
        let mut routines: Vec<_> = built_in.chain(registered).chain(stored).collect();
        routines.sort_by_key(Routine::full_name);
        routines.dedup_by_key(|routine| routine.full_name());
        Ok(routines)
    }

    pub(super) fn routine(&self, written: &[Name]) -> Result<Routine> {
        let (name, database) = written
            .split_last()
            .ok_or_else(|| Error::bug("a function has no name"))?;
        let is_it = |routine: &Routine| {
            routine.name().eq_ignore_ascii_case(name)
                && (database.is_empty() || matches!(routine, Routine::Stored { .. }))
        };
        self.routines(database)?
            .into_iter()
            .find(is_it)
            .ok_or_else(|| {
                Error::analysis(
                    "UNRESOLVED_ROUTINE",
                    "42883",
                    format!("There is no function `{name}`. SHOW FUNCTIONS lists them."),
                )
                .with("routineName", backticked(written))
                .with(
                    "searchPath",
                    self.catalog.search_path("`system`.`builtin`, "),
                )
            })
    }
}

fn is_temporary(name: &str) -> Error {
    let alternative = " Use DROP TEMPORARY FUNCTION.";
    let message = format!("`{name}` was registered for this session only.{alternative}");
    Error::analysis("EXPECT_PERSISTENT_FUNCTION_NOT_TEMP", "42809", message)
        .with("functionName", backticked(&[name]))
        .with("operation", "DROP FUNCTION")
        .with("alternative", alternative)
}

/// The registry also has functions that only the engine calls.
fn is_listed(name: &str) -> bool {
    registry::is_spark_function(name) || !name.contains(char::is_alphabetic)
}

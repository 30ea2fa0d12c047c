//! The Python functions that a session has registered for SQL.

use std::collections::BTreeMap;
use std::sync::Arc;

use kindling_plan::Name;
use kindling_protocol::{PythonFunction, PythonKind};

/// By their names in lower case. A function and a table function may share a name.
#[derive(Clone, Default)]
pub(crate) struct Functions {
    pub of_values: BTreeMap<Name, Arc<PythonFunction>>,
    pub of_tables: BTreeMap<Name, Arc<PythonFunction>>,
}

impl Functions {
    pub fn register(&mut self, function: PythonFunction) {
        let kin = match function.kind {
            PythonKind::Table => &mut self.of_tables,
            _ => &mut self.of_values,
        };
        kin.insert(function.name.to_lowercase().into(), Arc::new(function));
    }

    /// Whether there was one.
    pub fn remove(&mut self, name: &str) -> bool {
        let name = name.to_lowercase();
        (self.of_values.remove(&*name))
            .or_else(|| self.of_tables.remove(&*name))
            .is_some()
    }

    /// Each name once, in order.
    pub fn names(&self) -> Vec<Name> {
        let all = self.of_values.keys().chain(self.of_tables.keys());
        Vec::from_iter(std::collections::BTreeSet::from_iter(all.cloned()))
    }
}

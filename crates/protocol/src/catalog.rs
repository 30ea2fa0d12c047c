//! What Python asks about views, tables and the cache, where SQL has no way to say it.
//!
//! Names are written as in SQL. A list comes back as `Rows` of one column, each value of which
//! holds the fields of PySpark's tuple.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{FrameId, Options, PythonFunction, SaveMode, Schema};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CatalogRequest {
    /// Starts a session that shares only tables, global views and the cache. Gives its `Number`.
    NewSession,
    /// Sends later requests to that session. The first has the number 0. Gives `Done`.
    EnterSession { number: usize },
    /// Gives `Flag`: whether a running session may change this setting.
    IsModifiable { key: String },

    /// Makes a Python class a format of this session. Gives `Done`.
    RegisterSource { name: String, class: crate::Pickle },

    /// Gives `Done`.
    CreateView {
        frame: FrameId,
        name: String,
        replace: bool,
        global: bool,
    },
    /// Gives `Flag`: whether there was one.
    DropView { name: String, global: bool },

    /// Gives `Text`: the name with each part in backticks, to put in SQL.
    QuoteName { name: String },
    /// Gives `Rows`.
    Databases { pattern: Option<String> },
    /// Gives one of `Rows`.
    Database { name: String },
    /// Gives `Rows`.
    Tables {
        database: Option<String>,
        pattern: Option<String>,
    },
    /// Gives one of `Rows`.
    Table { name: String },
    /// Gives `Rows`.
    Columns { name: String },
    /// Gives `Rows`.
    Functions {
        database: Option<String>,
        pattern: Option<String>,
    },
    /// Gives one of `Rows`.
    Function { name: String },
    /// Lets this session's SQL call it by its name. Gives `Done`.
    RegisterFunction { function: PythonFunction },

    /// Makes a table with no rows, or of files that exist. Gives `Done`.
    CreateTable {
        target: TableTarget,
        schema: Option<Schema>,
        comment: Option<String>,
    },
    /// Gives `Done`.
    SaveAsTable {
        frame: FrameId,
        target: TableTarget,
        mode: SaveMode,
    },
    /// Gives `Done`.
    InsertInto {
        frame: FrameId,
        name: String,
        overwrite: bool,
        options: Options,
    },
    /// `writeTo(name).append()` and its kin, which fail on Spark's own tables.
    WriteTo { name: String },

    /// Gives `Done`. With no level, the session's default applies.
    Persist {
        frame: FrameId,
        level: Option<StorageLevel>,
    },
    /// Gives `Done`.
    Unpersist { frame: FrameId },
    /// Gives one of `Rows`.
    StorageLevel { frame: FrameId },
    /// Gives `Done`.
    CacheTable {
        name: String,
        level: Option<StorageLevel>,
    },
    /// Computes the rows, and gives a `Frame` that has no plan but them.
    Checkpoint { frame: FrameId },
}

/// What a writer has gathered about a table.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TableTarget {
    pub name: String,
    pub format: Option<String>,
    pub options: Options,
    pub partition_by: Vec<Arc<str>>,
    pub buckets: Option<Buckets>,
    pub cluster_by: Vec<Arc<str>>,
    pub properties: Options,
}

/// Rows are dealt to `count` files by the hash of `columns`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Buckets {
    pub count: i32,
    pub columns: Vec<Arc<str>>,
    pub sort_by: Vec<Arc<str>>,
}

/// Where Spark would keep cached rows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct StorageLevel {
    pub disk: bool,
    pub memory: bool,
    pub off_heap: bool,
    pub deserialized: bool,
    pub replicas: u8,
}

impl StorageLevel {
    /// A level by the name that SQL knows it under: `MEMORY_AND_DISK_SER_2`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_uppercase();
        let copies = [("_2", 2), ("_3", 3), ("", 1)];
        let (place, replicas) = copies
            .iter()
            .find_map(|(end, count)| Some((name.strip_suffix(end)?, *count)))?;
        let (disk, memory, deserialized) = match place {
            "NONE" => (false, false, false),
            "DISK_ONLY" => (true, false, false),
            "MEMORY_ONLY" => (false, true, true),
            "MEMORY_ONLY_SER" => (false, true, false),
            "MEMORY_AND_DISK" => (true, true, true),
            "MEMORY_AND_DISK_SER" | "OFF_HEAP" => (true, true, false),
            _ => return None,
        };
        Some(Self {
            disk,
            memory,
            off_heap: place == "OFF_HEAP",
            deserialized,
            replicas,
        })
    }
}

impl fmt::Display for StorageLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = [
            (self.disk, "disk, "),
            (self.memory, "memory, "),
            (self.off_heap, "offheap, "),
            (self.deserialized, "deserialized, "),
        ];
        let words: String = words
            .iter()
            .filter(|(on, _)| *on)
            .map(|(_, word)| *word)
            .collect();
        write!(f, "StorageLevel({words}{} replicas)", self.replicas)
    }
}

//! The settings and the data that a lesson's code finds in place.

use std::collections::BTreeMap;

use kindling_protocol::course::{DataFile, DataSource};

use crate::fault::unknown;
use crate::folder::{Folder, normalize};
use crate::table::{Entry, Table};

pub type Settings = BTreeMap<String, String>;

const MASTER: &str = "spark.master";

/// The two settings that Spark would otherwise take from the machine.
pub fn default_settings() -> Settings {
    [(MASTER, "local[2]"), ("spark.sql.session.timeZone", "UTC")]
        .map(|(key, value)| (key.to_string(), value.to_string()))
        .into()
}

/// TOML reads a dotted key as nested tables, so they are joined up again after `prefix`.
pub fn read_settings(table: &Table, prefix: &str, settings: &mut Settings) {
    for entry in &table.entries {
        let key = format!("{prefix}{}", entry.key);
        if entry.is_table()
            && let Some(inner) = entry.table()
        {
            read_settings(&inner, &format!("{key}."), settings);
        } else if let Some(value) = entry.scalar() {
            if !key.starts_with("spark.") {
                let message = format!("`{key}` is not a setting: those begin with `spark.`");
                entry.place.fault(message);
            } else if key == MASTER && thread_count(&value).is_none() {
                entry.place.fault(format!(
                    "`{MASTER}` must be `local[N]`, so that results are the same on every machine"
                ));
            }
            settings.insert(key, value);
        }
    }
}

fn thread_count(master: &str) -> Option<u16> {
    let count = master.strip_prefix("local[")?.strip_suffix(']')?;
    count.parse().ok().filter(|&count| count > 0)
}

pub fn read_data(table: &Table, folder: &Folder) -> Vec<DataFile> {
    let read = |entry: &Entry| {
        let path = entry.place.accept(normalize(&entry.key));
        if path.as_deref() == Some("") {
            entry.place.fault("this data needs a file name");
        }
        let source = read_source(&entry.table()?, folder)?;
        Some(DataFile {
            path: path?,
            source,
        })
    };
    table.entries.iter().filter_map(read).collect()
}

fn read_source(table: &Table, folder: &Folder) -> Option<DataSource> {
    if let Some(entry) = table.get("generated") {
        table.allow(&["generated", "rows"]);
        let rows = table.require("rows").and_then(Entry::count);
        let name = entry.text()?;
        let known: Vec<_> = kindling_data::ALL.iter().map(|set| set.name).collect();
        if !known.contains(&name.as_str()) {
            entry.place.fault(unknown("data set", &name, &known));
        }
        Some(DataSource::Generated { name, rows: rows? })
    } else if let Some(entry) = table.get("file") {
        table.allow(&["file", "unseen"]);
        let find = |entry: &Entry| entry.place.accept(folder.file(&entry.text()?));
        let unseen = table.get("unseen").and_then(find);
        let file = find(entry)?;
        Some(DataSource::File { file, unseen })
    } else {
        table.place.fault(
            "write data as `\"a.csv\" = { file = \"PATH\" }` \
             or `\"a.csv\" = { generated = \"NAME\", rows = N }`, with the quotes",
        );
        None
    }
}

//! Takes packages from an unpacked Pyodide distribution, as its lock file describes them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use kindling_protocol::work::digest;
use serde::Deserialize;

use super::runtime::Runtime;
use super::{Package, canonical};

pub const LOCK_FILE: &str = "pyodide-lock.json";

/// A browser has no time zone files, so `zoneinfo` and pandas read those of `tzdata`.
const USUAL: [&str; 6] = [
    "numpy",
    "pandas",
    "pyarrow",
    "matplotlib",
    "scikit-learn",
    "tzdata",
];

#[derive(Deserialize)]
struct Lock {
    packages: BTreeMap<String, Locked>,
}

#[derive(Deserialize)]
struct Locked {
    file_name: String,
    sha256: String,
    imports: Vec<String>,
    depends: Vec<String>,
}

/// Those of the usual packages and of `needs` that it has, with all that they depend on.
pub fn read<'a>(
    folder: &Path,
    runtime: &Runtime,
    needs: impl Iterator<Item = &'a str>,
) -> Result<BTreeMap<String, Package>, String> {
    let unreadable = |error: String| format!("`{LOCK_FILE}` cannot be read: {error}");
    let text = fs::read(folder.join(LOCK_FILE)).map_err(|error| unreadable(error.to_string()))?;
    let theirs = Runtime::of(&text)?;
    if theirs != *runtime {
        return Err(format!(
            "that Pyodide is {theirs}, and the site's is {runtime}"
        ));
    }
    let lock: Lock = serde_json::from_slice(&text).map_err(|it| unreadable(it.to_string()))?;
    let locked = lock.packages.iter();
    let locked: BTreeMap<_, _> = locked.map(|(name, it)| (canonical(name), it)).collect();

    let mut wanted: Vec<_> = needs.map(canonical).chain(USUAL.map(canonical)).collect();
    wanted.retain(|name| locked.contains_key(name));
    let mut packages = BTreeMap::new();
    while let Some(name) = wanted.pop() {
        if packages.contains_key(&name) {
            continue;
        }
        let unlisted = || format!("`{LOCK_FILE}` depends on `{name}`, and does not list it");
        let package = verified(folder, locked.get(&name).ok_or_else(unlisted)?)?;
        wanted.extend(package.depends.iter().cloned());
        packages.insert(name, package);
    }
    Ok(packages)
}

fn verified(folder: &Path, locked: &Locked) -> Result<Package, String> {
    let file = &locked.file_name;
    if file.contains(['/', '\\']) || !(file.ends_with(".whl") || file.ends_with(".zip")) {
        return Err(format!(
            "`{LOCK_FILE}` names `{file}`, which is not a wheel or a zip file beside it"
        ));
    }
    let archive = fs::read(folder.join(file)).map_err(|error| {
        format!(
            "`{file}` cannot be read: {error}. Only the full distribution has packages: \
             `pyodide-core` and npm's have none"
        )
    })?;
    if digest(&archive) != locked.sha256 {
        return Err(format!(
            "`{file}` does not have the checksum that `{LOCK_FILE}` gives it"
        ));
    }
    let top_level = locked.imports.iter().filter_map(|it| it.split('.').next());
    Ok(Package {
        file_name: file.clone(),
        imports: top_level.map(String::from).collect(),
        depends: locked.depends.iter().map(|name| canonical(name)).collect(),
        archive,
    })
}

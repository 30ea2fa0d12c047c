//! The Python packages that a site carries for its kernel, which fetches each on first import.

mod distribution;
mod runtime;
mod wheels;
mod zip;

use std::collections::BTreeMap;
use std::path::Path;

use kindling_protocol::course::Lesson;
use kindling_protocol::work::digest;
use serde::Serialize;
use serde_json::json;

use runtime::Runtime;

pub const FOLDER: &str = "packages/";

/// The workbench's file that says which Python it runs.
pub const RUNTIME_FILE: &str = "kernel/pyodide/pyodide-lock.json";

/// The version of `packages/index.json`, which `python/kindling/packages` reads.
const INDEX_FORMAT: u32 = 1;

/// Some static hosts refuse a file over 25 MiB, so a larger archive is cut into parts.
const MAX_PART_BYTES: usize = 24 << 20;

/// By their canonical names.
#[derive(Default)]
pub struct Packages(BTreeMap<String, Package>);

struct Package {
    file_name: String,
    /// The top-level modules that it provides.
    imports: Vec<String>,
    depends: Vec<String>,
    archive: Vec<u8>,
}

#[derive(Serialize)]
struct IndexEntry<'a> {
    imports: &'a [String],
    depends: &'a [String],
    parts: Vec<String>,
    size: usize,
    sha256: String,
}

impl Packages {
    /// Reads an unpacked Pyodide distribution, or a folder of wheels.
    ///
    /// `runtime` is the contents of [`RUNTIME_FILE`].
    pub fn read<'a>(
        folder: &Path,
        runtime: &[u8],
        lessons: impl Iterator<Item = &'a Lesson>,
    ) -> Result<Self, String> {
        let found = Runtime::of(runtime).and_then(|runtime| {
            if folder.join(distribution::LOCK_FILE).exists() {
                let needs = lessons.flat_map(|lesson| &lesson.needs);
                distribution::read(folder, &runtime, needs.map(String::as_str))
            } else {
                wheels::read(folder, &runtime)
            }
        });
        let folder = folder.display();
        found
            .map(Self)
            .map_err(|why| format!("cannot take packages from `{folder}`: {why}"))
    }

    pub fn names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    /// The archives and their index, by their paths from the site's root.
    pub fn files(&self) -> BTreeMap<String, Vec<u8>> {
        let (mut files, mut index) = (BTreeMap::new(), BTreeMap::new());
        for (name, package) in &self.0 {
            let mut parts = Vec::new();
            for (number, bytes) in package.archive.chunks(MAX_PART_BYTES).enumerate() {
                let part = match number {
                    0 if bytes.len() == package.archive.len() => package.file_name.clone(),
                    _ => format!("{}.part{}", package.file_name, number + 1),
                };
                files.insert(format!("{FOLDER}{part}"), bytes.to_vec());
                parts.push(part);
            }
            let entry = IndexEntry {
                imports: &package.imports,
                depends: &package.depends,
                parts,
                size: package.archive.len(),
                sha256: digest(&package.archive),
            };
            index.insert(name, entry);
        }
        let index = json!({"format": INDEX_FORMAT, "packages": index});
        files.insert(format!("{FOLDER}index.json"), index.to_string().into());
        files
    }
}

/// The one spelling of a package's name: `Scikit_Learn` is `scikit-learn`.
pub(crate) fn canonical(name: &str) -> String {
    let words = name.split(['-', '_', '.']).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase()
}

pub(crate) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "-_.".contains(character)
}

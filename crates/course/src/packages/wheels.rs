//! Takes every wheel of a folder, and learns from each what it provides and depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use super::runtime::Runtime;
use super::{Package, canonical, is_name_character, zip};

struct Wheel {
    file_name: String,
    imports: BTreeSet<String>,
    requirements: Vec<Requirement>,
    archive: Vec<u8>,
}

struct Requirement {
    name: String,
    /// It holds only for some platforms or Pythons, so it is met if it can be.
    is_conditional: bool,
}

pub fn read(folder: &Path, runtime: &Runtime) -> Result<BTreeMap<String, Package>, String> {
    let mut wheels = BTreeMap::<String, Wheel>::new();
    for file in wheel_files(folder)? {
        let about = |why: String| format!("`{file}` {why}");
        let name = fitting_name(&file, runtime).map_err(about)?;
        if let Some(other) = wheels.get(&name) {
            let other = &other.file_name;
            return Err(format!("`{other}` and `{file}` are both `{name}`"));
        }
        let wheel = Wheel::open(folder, &file);
        let wheel = wheel.map_err(|why| about(format!("cannot be read: {why}")))?;
        wheels.insert(name, wheel);
    }
    let present: BTreeSet<_> = wheels.keys().cloned().collect();
    let package = |(name, wheel): (String, Wheel)| Ok((name, wheel.among(&present)?));
    wheels.into_iter().map(package).collect()
}

fn wheel_files(folder: &Path) -> Result<BTreeSet<String>, String> {
    let mut files = BTreeSet::new();
    for entry in fs::read_dir(folder).map_err(|error| error.to_string())? {
        let name = entry.map_err(|error| error.to_string())?.file_name();
        let name = name.to_string_lossy();
        if name.ends_with(".whl") && !name.starts_with('.') {
            files.insert(name.into_owned());
        }
    }
    if files.is_empty() {
        return Err("it holds no wheel, and no `pyodide-lock.json`".into());
    }
    Ok(files)
}

/// The package's name, if the tags in the name of its file fit.
fn fitting_name(file: &str, runtime: &Runtime) -> Result<String, String> {
    let fields: Vec<_> = file.trim_end_matches(".whl").split('-').collect();
    let [name, _version, .., python, abi, platform] = fields.as_slice() else {
        return Err("is not named as a wheel is".into());
    };
    if !runtime.accepts(python, abi, platform) {
        return Err(format!(
            "is for {python} on {platform}, and the site runs {runtime}. \
             `{} {name}` looks for one that fits",
            runtime.pip_command()
        ));
    }
    Ok(canonical(name))
}

impl Wheel {
    fn open(folder: &Path, file: &str) -> Result<Self, String> {
        let archive = fs::read(folder.join(file)).map_err(|error| error.to_string())?;
        let entries = zip::entries(&archive).ok_or("it is not a whole zip file")?;
        let is_metadata = |entry: &&zip::Entry| {
            let folder = entry.path.strip_suffix(".dist-info/METADATA");
            folder.is_some_and(|folder| !folder.contains('/'))
        };
        let metadata = entries.iter().find(is_metadata);
        let metadata = metadata.ok_or("it has no `METADATA`")?.contents();
        let metadata = metadata.ok_or("its `METADATA` is damaged")?;
        Ok(Self {
            file_name: file.to_string(),
            imports: entries.iter().filter_map(|it| module(&it.path)).collect(),
            requirements: requirements(&String::from_utf8_lossy(&metadata)),
            archive,
        })
    }

    fn among(self, present: &BTreeSet<String>) -> Result<Package, String> {
        let mut depends = BTreeSet::new();
        for requirement in self.requirements {
            if present.contains(&requirement.name) {
                depends.insert(requirement.name);
            } else if !requirement.is_conditional {
                return Err(format!(
                    "`{}` depends on `{}`, which has no wheel there",
                    self.file_name, requirement.name
                ));
            }
        }
        Ok(Package {
            file_name: self.file_name,
            imports: self.imports.into_iter().collect(),
            depends: depends.into_iter().collect(),
            archive: self.archive,
        })
    }
}

/// The top-level module of which this file is a part, if it is code.
fn module(path: &str) -> Option<String> {
    let path = [".data/purelib/", ".data/platlib/"]
        .iter()
        .find_map(|library| Some(path.split_once(library)?.1))
        .unwrap_or(path);
    let name = match path.split_once('/') {
        Some((folder, _)) => folder,
        None => path.split('.').next()?,
    };
    let is_code = path.ends_with(".py") || path.ends_with(".so");
    let is_identifier = name.chars().all(|it| it.is_alphanumeric() || it == '_');
    (is_code && is_identifier).then(|| name.to_string())
}

/// Those of the headers, which end at a blank line. What only an extra asks for is left out.
fn requirements(metadata: &str) -> Vec<Requirement> {
    let headers = metadata.lines().take_while(|line| !line.is_empty());
    let requirement = |line: &str| {
        let value = line.strip_prefix("Requires-Dist:")?.trim();
        let name = value.split(|it| !is_name_character(it)).next()?;
        let condition = value.split_once(';').map(|(_, condition)| condition);
        (!condition.is_some_and(|it| it.contains("extra"))).then(|| Requirement {
            name: canonical(name),
            is_conditional: condition.is_some(),
        })
    };
    headers.filter_map(requirement).collect()
}

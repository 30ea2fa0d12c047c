//! Lists the files that the binary carries, and names each set by a digest of its contents.
//!
//! The site is carried only if `KINDLING_SITE` names its archive, as `./dev` does. Other builds
//! neither wait for the site nor link again when it changes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Each file's name in its set, and where it is.
type Files = Vec<(String, PathBuf)>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let here = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    println!("cargo::rerun-if-env-changed=KINDLING_SITE");
    let site = match env::var("KINDLING_SITE") {
        Ok(archive) => format!("Some(include_bytes!({archive:?}))"),
        Err(_) => "None".to_string(),
    };
    let source = [
        bundle("python", &python_files(&here)?)?,
        bundle("lessons", &course_files(&here.join("../../lessons"))?)?,
        bundle("template", &course_files(&here.join("template"))?)?,
        format!("pub const WORKBENCH: Option<&[u8]> = {site};\n"),
    ];
    let out = Path::new(&env::var("OUT_DIR")?).join("files.rs");
    Ok(fs::write(out, source.concat())?)
}

fn python_files(here: &Path) -> io::Result<Files> {
    let launcher = here.join("src/launch.py");
    let mut files = vec![("_kindling_launch.py".to_string(), launcher)];
    // `./dev` installs `python/requirements.txt` there.
    let libraries = here.join("../../target/python-libraries");
    fs::create_dir_all(&libraries)?;
    println!("cargo::rerun-if-changed={}", libraries.display());
    let folders = [here.join("../../python"), libraries];
    for entry in [sorted_entries(&folders[0])?, sorted_entries(&folders[1])?].concat() {
        if entry.join("__init__.py").exists() {
            gather(&entry, "", &mut files)?;
        }
    }
    files.retain(|(name, _)| name.ends_with(".py"));
    // Watching folders would rebuild whenever Python wrote a `__pycache__`. A new module is
    // noticed all the same, by the edit that imports it.
    for (_, path) in &files {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    Ok(files)
}

fn course_files(folder: &Path) -> io::Result<Files> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut files = Vec::new();
    for entry in sorted_entries(folder)? {
        gather(&entry, "", &mut files)?;
    }
    Ok(files)
}

/// The source of a `Bundle` constant.
fn bundle(name: &str, files: &Files) -> io::Result<String> {
    let mut digest = DefaultHasher::new();
    let mut table = String::new();
    for (name, path) in files {
        (name, fs::read(path)?).hash(&mut digest);
        table += &format!("({name:?}, include_bytes!({path:?})),\n");
    }
    Ok(format!(
        "pub const {}: Bundle = Bundle {{ folder: \"{name}-{:016x}\", files: &[\n{table}] }};\n",
        name.to_uppercase(),
        digest.finish()
    ))
}

fn gather(path: &Path, parent: &str, files: &mut Files) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if path.is_dir() {
        for entry in sorted_entries(path)? {
            gather(&entry, &format!("{parent}{name}/"), files)?;
        }
    } else if !name.starts_with('.') {
        files.push((format!("{parent}{name}"), path.to_path_buf()));
    }
    Ok(())
}

fn sorted_entries(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(directory)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

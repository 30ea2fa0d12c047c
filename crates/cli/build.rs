//! Lists the Python files that the binary carries, and names them by a digest of their contents.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let here = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = here.join("../../python");
    let mut files = vec![(
        "_kindling_launch.py".to_string(),
        here.join("src/launch.py"),
    )];
    for entry in sorted_entries(&root)? {
        if entry.join("__init__.py").exists() {
            gather(&entry, "", &mut files)?;
        }
    }

    let mut digest = DefaultHasher::new();
    let mut table = String::new();
    for (name, path) in &files {
        // Watching folders would rebuild whenever Python wrote a `__pycache__`. A new module is
        // noticed all the same, by the edit that imports it.
        println!("cargo::rerun-if-changed={}", path.display());
        (name, fs::read(path)?).hash(&mut digest);
        table += &format!("({name:?}, include_bytes!({path:?})),\n");
    }
    let source = format!(
        "const DIGEST: &str = \"{:016x}\";\nconst FILES: &[(&str, &[u8])] = &[\n{table}];\n",
        digest.finish()
    );
    fs::write(Path::new(&env::var("OUT_DIR")?).join("files.rs"), source)?;
    Ok(())
}

fn gather(path: &Path, parent: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if path.is_dir() {
        for entry in sorted_entries(path)? {
            gather(&entry, &format!("{parent}{name}/"), files)?;
        }
    } else if name.ends_with(".py") {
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

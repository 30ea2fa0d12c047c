//! The disk and the in-memory tree keep the same contract.

use std::io::{self, ErrorKind};

use kindling_host::{CreateMode, FileSystem, Host, MemoryHost, NativeHost};

fn keeps_the_contract(files: &dyn FileSystem, root: &str) -> io::Result<()> {
    let path = |name: &str| format!("{root}/{name}");
    files.create_directory(&path("draft/inner"))?;
    let mut file = files.create(&path("draft/a.txt"), CreateMode::IfAbsent)?;
    file.write_all(b"kindling")?;
    file.flush()?;
    let again = files.create(&path("draft/a.txt"), CreateMode::IfAbsent);
    assert_eq!(
        again.err().map(|error| error.kind()),
        Some(ErrorKind::AlreadyExists)
    );

    files.rename(&path("draft"), &path("final"))?;
    let mut buffer = [0; 16];
    assert_eq!(files.read_at(&path("final/a.txt"), 4, &mut buffer)?, 4);
    assert_eq!(&buffer[..4], b"ling");
    let mut names: Vec<_> = files
        .list(&path("final"))?
        .into_iter()
        .map(|e| e.name)
        .collect();
    names.sort();
    assert_eq!(names, ["a.txt", "inner"]);

    files.remove(&path("final"))?;
    let gone = files.metadata(&path("final/a.txt"));
    assert_eq!(
        gone.err().map(|error| error.kind()),
        Some(ErrorKind::NotFound)
    );
    Ok(())
}

#[test]
fn in_memory() -> io::Result<()> {
    keeps_the_contract(MemoryHost::default().files(), "/home")
}

#[test]
fn on_disk() -> io::Result<()> {
    let directory = tempfile::tempdir()?;
    keeps_the_contract(
        NativeHost::default().files(),
        &directory.path().to_string_lossy(),
    )
}

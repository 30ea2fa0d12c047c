//! A host that keeps its files in memory and whose clock only counts, so that tests repeat.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use crate::{CreateMode, Entry, FileSystem, Host, Metadata, lock};

/// 2026-01-01 00:00:00 UTC.
const NOW_MICROS: i64 = 1_767_225_600_000_000;

pub struct MemoryHost {
    tree: Tree,
    ticks: AtomicU64,
    pub cancelled: AtomicBool,
    pub memory_budget: u64,
}

impl Default for MemoryHost {
    fn default() -> Self {
        Self {
            tree: Tree::default(),
            ticks: AtomicU64::new(0),
            cancelled: AtomicBool::new(false),
            memory_budget: 1 << 30,
        }
    }
}

impl MemoryHost {
    /// Writes a whole file, and the directories above it.
    pub fn put(&self, path: &str, contents: impl Into<Vec<u8>>) -> io::Result<()> {
        self.tree.create_directory(parent(path))?;
        self.tree
            .lock()
            .insert(path.to_string(), Node::File(contents.into()));
        Ok(())
    }
}

impl Host for MemoryHost {
    fn files(&self) -> &dyn FileSystem {
        &self.tree
    }

    fn now_micros(&self) -> i64 {
        NOW_MICROS
    }

    fn elapsed_micros(&self) -> u64 {
        self.ticks.fetch_add(1, Ordering::Relaxed)
    }

    fn entropy(&self) -> u64 {
        self.elapsed_micros().wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    fn cores(&self) -> usize {
        2
    }

    fn memory_budget(&self) -> u64 {
        self.memory_budget
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

enum Node {
    Directory,
    File(Vec<u8>),
}

impl Node {
    fn metadata(&self) -> Metadata {
        match self {
            Self::Directory => Metadata {
                is_directory: true,
                size: 0,
            },
            Self::File(bytes) => Metadata {
                is_directory: false,
                size: bytes.len() as u64,
            },
        }
    }
}

/// Every file and directory but the root, by its full path.
#[derive(Clone, Default)]
struct Tree(Arc<Mutex<BTreeMap<String, Node>>>);

impl Tree {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Node>> {
        lock(&self.0)
    }

    /// Takes out `path` and all that is below it.
    fn detach(&self, path: &str) -> io::Result<Vec<(String, Node)>> {
        self.metadata(path)?;
        let below = format!("{path}/");
        Ok(self
            .lock()
            .extract_if(.., |key, _| key == path || key.starts_with(&below))
            .collect())
    }
}

impl FileSystem for Tree {
    fn metadata(&self, path: &str) -> io::Result<Metadata> {
        match path.trim_end_matches('/') {
            "" => Ok(Node::Directory.metadata()),
            path => self
                .lock()
                .get(path)
                .map(Node::metadata)
                .ok_or(ErrorKind::NotFound.into()),
        }
    }

    fn modified_micros(&self, path: &str) -> io::Result<i64> {
        self.metadata(path).and(Ok(NOW_MICROS))
    }

    fn list(&self, directory: &str) -> io::Result<Vec<Entry>> {
        self.metadata(directory)?;
        let prefix = format!("{}/", directory.trim_end_matches('/'));
        let entry = |(path, node): (&String, &Node)| {
            let name = path
                .strip_prefix(&prefix)
                .filter(|name| !name.contains('/'))?;
            Some(Entry {
                name: name.to_string(),
                metadata: node.metadata(),
            })
        };
        Ok(self.lock().iter().filter_map(entry).collect())
    }

    fn read_at(&self, path: &str, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self.lock().get(path) {
            Some(Node::File(bytes)) => io::Read::read(
                &mut bytes.get(offset as usize..).unwrap_or_default(),
                buffer,
            ),
            Some(Node::Directory) => Err(ErrorKind::IsADirectory.into()),
            None => Err(ErrorKind::NotFound.into()),
        }
    }

    fn create(&self, path: &str, mode: CreateMode) -> io::Result<Box<dyn Write + Send>> {
        self.metadata(parent(path))?;
        let mut nodes = self.lock();
        if mode == CreateMode::IfAbsent && nodes.contains_key(path) {
            return Err(ErrorKind::AlreadyExists.into());
        }
        nodes.insert(path.to_string(), Node::File(Vec::new()));
        Ok(Box::new(Appender {
            tree: self.clone(),
            path: path.to_string(),
        }))
    }

    fn create_directory(&self, mut path: &str) -> io::Result<()> {
        let mut nodes = self.lock();
        while !path.is_empty() {
            if let Node::File(_) = nodes.entry(path.to_string()).or_insert(Node::Directory) {
                return Err(ErrorKind::NotADirectory.into());
            }
            path = parent(path);
        }
        Ok(())
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        self.metadata(parent(to))?;
        let moved = self.detach(from)?.into_iter();
        self.lock()
            .extend(moved.map(|(path, node)| (path.replacen(from, to, 1), node)));
        Ok(())
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        self.detach(path).map(drop)
    }
}

struct Appender {
    tree: Tree,
    path: String,
}

impl Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.tree.lock().get_mut(&self.path) {
            Some(Node::File(contents)) => contents.write(bytes),
            _ => Err(ErrorKind::NotFound.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

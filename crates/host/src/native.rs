//! The host of the command line: the real disk and the real clock.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::time::{Instant, SystemTime};

use kindling_protocol::Result;

use crate::worker_process::WorkerProcesses;
use crate::{CreateMode, Entry, FileSystem, Host, Metadata, Worker, lock};

/// The budget where the machine does not say how much memory it has.
const FALLBACK_BUDGET: u64 = 8 << 30;

pub struct NativeHost {
    started: Instant,
    workers: WorkerProcesses,
    memory_budget: u64,
    progress: Mutex<(usize, usize)>,
}

impl Default for NativeHost {
    fn default() -> Self {
        Self {
            started: Instant::now(),
            workers: WorkerProcesses::default(),
            progress: Mutex::default(),
            memory_budget: machine_memory().map_or(FALLBACK_BUDGET, |bytes| bytes / 5 * 3),
        }
    }
}

impl NativeHost {
    /// The tasks that the latest stage has done, and how many it has.
    pub fn progress(&self) -> (usize, usize) {
        *lock(&self.progress)
    }

    /// Raises the flag that stops the current request, or lowers it before the next.
    pub fn set_cancelled(&self, cancelled: bool) {
        self.workers.cancelled.store(cancelled, Ordering::SeqCst);
        if cancelled {
            self.workers.kill_busy();
        }
    }
}

impl Host for NativeHost {
    fn files(&self) -> &dyn FileSystem {
        &Disk
    }

    fn now_micros(&self) -> i64 {
        SystemTime::UNIX_EPOCH
            .elapsed()
            .map_or(0, |since| since.as_micros() as i64)
    }

    fn elapsed_micros(&self) -> u64 {
        self.started.elapsed().as_micros() as u64
    }

    fn entropy(&self) -> u64 {
        RandomState::new().hash_one(self.now_micros())
    }

    fn cores(&self) -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    fn memory_budget(&self) -> u64 {
        self.memory_budget
    }

    fn report_progress(&self, done: usize, tasks: usize) {
        *lock(&self.progress) = (done, tasks);
    }

    fn is_cancelled(&self) -> bool {
        self.workers.cancelled.load(Ordering::Relaxed)
    }

    fn start_worker(&self) -> Result<Box<dyn Worker>> {
        self.workers.start()
    }
}

fn machine_memory() -> Option<u64> {
    let report = fs::read_to_string("/proc/meminfo").ok()?;
    let total = report
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:"))?;
    Some(total.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

struct Disk;

impl FileSystem for Disk {
    fn metadata(&self, path: &str) -> io::Result<Metadata> {
        let found = fs::metadata(path)?;
        Ok(Metadata {
            is_directory: found.is_dir(),
            size: found.len(),
        })
    }

    fn modified_micros(&self, path: &str) -> io::Result<i64> {
        let modified = fs::metadata(path)?.modified()?;
        let since = modified.duration_since(SystemTime::UNIX_EPOCH);
        Ok(since.map_or(0, |since| since.as_micros() as i64))
    }

    fn list(&self, directory: &str) -> io::Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(directory)? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            match self.metadata(&format!("{directory}/{name}")) {
                Ok(metadata) => entries.push(Entry { name, metadata }),
                // A dangling link, or a file that went while we listed.
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(error),
            }
        }
        Ok(entries)
    }

    fn read_at(&self, path: &str, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = fs::File::open(path)?;
        file.seek(SeekFrom::Start(offset))?;
        let mut filled = 0;
        while filled < buffer.len() {
            match file.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    fn create(&self, path: &str, mode: CreateMode) -> io::Result<Box<dyn Write + Send>> {
        let file = match mode {
            CreateMode::Replace => fs::File::create(path)?,
            CreateMode::IfAbsent => fs::File::create_new(path)?,
        };
        Ok(Box::new(BufWriter::new(file)))
    }

    fn create_directory(&self, path: &str) -> io::Result<()> {
        fs::create_dir_all(path)
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        if fs::symlink_metadata(path)?.is_dir() {
            fs::remove_dir_all(path)
        } else {
            fs::remove_file(path)
        }
    }
}

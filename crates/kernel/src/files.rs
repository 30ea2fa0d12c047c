//! Pyodide's file system, from any thread: each operation is relayed to `files.js`.

use std::io::{self, BufWriter, ErrorKind, Write};

use kindling_host::{CreateMode, Entry, FileSystem, Metadata};
use wasm_bindgen::prelude::*;

use crate::relay::Relay;

/// Each write waits for another thread, so they are few and large.
const WRITE_BUFFER_BYTES: usize = 1 << 20;

pub struct PyodideFiles(pub Relay);

impl FileSystem for PyodideFiles {
    fn metadata(&self, path: &str) -> io::Result<Metadata> {
        self.0.call(|| metadata(path))
    }

    fn modified_micros(&self, path: &str) -> io::Result<i64> {
        self.0
            .call(|| Ok(js::metadata(path)?.modified() as i64 * 1000))
    }

    fn list(&self, directory: &str) -> io::Result<Vec<Entry>> {
        self.0.call(|| {
            let mut entries = Vec::new();
            for name in js::names(directory)? {
                match metadata(&format!("{directory}/{name}")) {
                    Ok(metadata) => entries.push(Entry { name, metadata }),
                    // A dangling link.
                    Err(error) if error.kind() == ErrorKind::NotFound => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(entries)
        })
    }

    fn read_at(&self, path: &str, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .call(|| Ok(js::read_at(path, offset as f64, buffer)?))
    }

    fn create(&self, path: &str, mode: CreateMode) -> io::Result<Box<dyn Write + Send>> {
        let exclusive = mode == CreateMode::IfAbsent;
        let file = OpenFile {
            descriptor: self.0.call(|| Ok(js::create(path, exclusive)?))?,
            relay: self.0.clone(),
        };
        Ok(Box::new(BufWriter::with_capacity(WRITE_BUFFER_BYTES, file)))
    }

    fn create_directory(&self, path: &str) -> io::Result<()> {
        self.0.call(|| Ok(js::create_directory(path)?))
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        self.0.call(|| Ok(js::rename(from, to)?))
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        self.0.call(|| Ok(js::remove(path)?))
    }
}

fn metadata(path: &str) -> io::Result<Metadata> {
    let found = js::metadata(path)?;
    Ok(Metadata {
        is_directory: found.is_directory(),
        size: found.size() as u64,
    })
}

struct OpenFile {
    descriptor: u32,
    relay: Relay,
}

impl Write for OpenFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.relay.call(|| Ok(js::write(self.descriptor, bytes)?))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        // Every byte is already in the file, so a failure here loses nothing.
        self.relay.call(|| Ok(js::close(self.descriptor)?)).ok();
    }
}

impl From<js::Thrown> for io::Error {
    /// The numbers are Emscripten's, which are WASI's and not Linux's.
    fn from(thrown: js::Thrown) -> Self {
        match thrown.errno() {
            Some(2 | 63) => ErrorKind::PermissionDenied.into(),
            Some(20) => ErrorKind::AlreadyExists.into(),
            Some(28) => ErrorKind::InvalidInput.into(),
            Some(29) => Self::other("the file has moved or changed since it was added"),
            Some(31) => ErrorKind::IsADirectory.into(),
            Some(44) => ErrorKind::NotFound.into(),
            Some(54) => ErrorKind::NotADirectory.into(),
            Some(55) => ErrorKind::DirectoryNotEmpty.into(),
            Some(errno) => Self::other(format!("file system error {errno}")),
            None => Self::other(thrown.message().unwrap_or_default()),
        }
    }
}

pub mod js {
    use super::*;

    #[wasm_bindgen(raw_module = "./files.js")]
    extern "C" {
        pub type Found;
        #[wasm_bindgen(method, getter, js_name = isDirectory)]
        pub fn is_directory(this: &Found) -> bool;
        #[wasm_bindgen(method, getter)]
        pub fn size(this: &Found) -> f64;
        /// In milliseconds since 1970.
        #[wasm_bindgen(method, getter)]
        pub fn modified(this: &Found) -> f64;

        pub type Thrown;
        #[wasm_bindgen(method, getter)]
        pub fn errno(this: &Thrown) -> Option<u32>;
        #[wasm_bindgen(method, getter)]
        pub fn message(this: &Thrown) -> Option<String>;

        #[wasm_bindgen(catch)]
        pub fn metadata(path: &str) -> Result<Found, Thrown>;
        #[wasm_bindgen(catch)]
        pub fn names(directory: &str) -> Result<Vec<String>, Thrown>;
        #[wasm_bindgen(catch, js_name = readAt)]
        pub fn read_at(path: &str, offset: f64, buffer: &mut [u8]) -> Result<usize, Thrown>;
        #[wasm_bindgen(catch)]
        pub fn create(path: &str, exclusive: bool) -> Result<u32, Thrown>;
        #[wasm_bindgen(catch)]
        pub fn write(descriptor: u32, bytes: &[u8]) -> Result<usize, Thrown>;
        #[wasm_bindgen(catch)]
        pub fn close(descriptor: u32) -> Result<(), Thrown>;
        #[wasm_bindgen(catch, js_name = createDirectory)]
        pub fn create_directory(path: &str) -> Result<(), Thrown>;
        #[wasm_bindgen(catch)]
        pub fn rename(from: &str, to: &str) -> Result<(), Thrown>;
        #[wasm_bindgen(catch)]
        pub fn remove(path: &str) -> Result<(), Thrown>;
    }
}

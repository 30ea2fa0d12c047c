//! `kindling course serve`: a preview, for this machine alone.
//!
//! Nothing watches the folder. A script in the page keeps asking for the course's version, and the
//! course is read again for each answer.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::Ipv4Addr;
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};
use std::{fs, thread};

use anyhow::{Result, anyhow};
use kindling_course::site::{self, COURSE_FILE, FILES_FOLDER, SIZES_FILE};
use kindling_protocol::course::Course;
use percent_encoding::percent_decode_str;
use serde_json::json;
use tiny_http::{Header, Request, Response, Server};

use super::packages::PackageFolder;
use super::source::Source;
use crate::workbench;

const DEFAULT_PORT: u16 = 8080;
const ANY_PORT: u16 = 0;

/// The first two isolate the page, so that it has threads without a service worker.
const HEADERS: [(&str, &str); 3] = [
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Cross-Origin-Embedder-Policy", "require-corp"),
    ("Cache-Control", "no-store"),
];

pub fn serve(
    folder: Option<&Path>,
    port: Option<u16>,
    packages: &PackageFolder,
) -> Result<ExitCode> {
    let source = Source::find(folder)?;
    let mut workbench = workbench::files("serve a course")?;
    let preview = Preview {
        packages: packages.add_to(&mut workbench, source.read().ok().as_ref())?,
        source,
        workbench,
        latest: Mutex::default(),
    };
    let listen = |port| {
        let server = Server::http((Ipv4Addr::LOCALHOST, port));
        server.map_err(|error| anyhow!("cannot serve on port {port}: {error}"))
    };
    let server = match port {
        Some(port) => listen(port)?,
        None => listen(DEFAULT_PORT).or_else(|_| listen(ANY_PORT))?,
    };
    let port = server.server_addr().to_ip().map_or(0, |ip| ip.port());
    preview.refresh();
    println!("The preview is at http://localhost:{port}/ (Ctrl-C stops it)");
    thread::scope(|scope| {
        for request in server.incoming_requests() {
            scope.spawn(|| preview.answer(request));
        }
    });
    Ok(ExitCode::SUCCESS)
}

struct Preview {
    source: Source,
    workbench: BTreeMap<String, Vec<u8>>,
    packages: Vec<String>,
    latest: Mutex<Reading>,
}

#[derive(Clone, Default)]
struct Reading {
    /// The last course that had no faults. It stays on show while the author mends them.
    course: Option<Course>,
    version: String,
    faults: String,
}

impl Preview {
    fn answer(&self, request: Request) {
        let path = request.url().split('?').next().unwrap_or_default();
        let path = percent_decode_str(path.trim_start_matches('/')).decode_utf8_lossy();
        let path = if path.is_empty() { "index.html" } else { &path };
        let (status, body) = match is_local(&request).then(|| self.file(path)) {
            Some(Some(body)) => (200, body),
            Some(None) => (404, Vec::new()),
            None => (403, Vec::new()),
        };
        let kind = mime_guess::from_path(path).first_or_octet_stream();
        let mut response = Response::from_data(body)
            .with_status_code(status)
            .with_chunked_threshold(usize::MAX);
        for (name, value) in HEADERS.into_iter().chain([("Content-Type", kind.as_ref())]) {
            if let Ok(header) = Header::from_bytes(name, value) {
                response.add_header(header);
            }
        }
        // It fails only if the browser has gone.
        let _ = request.respond(response);
    }

    fn file(&self, path: &str) -> Option<Vec<u8>> {
        let folder = &self.source.folder;
        if let Some(file) = path.strip_prefix(FILES_FOLDER) {
            let published = site::published_files(&self.refresh().course?);
            return fs::read(folder.join(published.get(file)?)).ok();
        }
        match path {
            "index.html" => {
                let page = String::from_utf8_lossy(self.workbench.get(path)?);
                let version = self.refresh().version;
                let script = format!(r#"<script type="module" src="preview.js?{version}">"#);
                let page = page.replacen("</head>", &format!("{script}</script></head>"), 1);
                Some(page.into_bytes())
            }
            "preview.js" => Some(include_bytes!("../../../../assets/preview.js").to_vec()),
            "preview.json" => {
                let reading = self.refresh();
                let state = json!({"version": reading.version, "faults": reading.faults});
                Some(state.to_string().into_bytes())
            }
            COURSE_FILE => serde_json::to_vec(&self.refresh().course?).ok(),
            SIZES_FILE => {
                let sizes = site::published_sizes(&self.refresh().course?, folder).ok()?;
                serde_json::to_vec(&sizes).ok()
            }
            _ => self.workbench.get(path).cloned(),
        }
    }

    fn refresh(&self) -> Reading {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        match self.source.read() {
            Ok(mut course) => {
                course.packages.clone_from(&self.packages);
                *latest = Reading {
                    version: version_of(&course, &self.source.folder),
                    course: Some(course),
                    faults: String::new(),
                };
            }
            Err(faults) if faults.to_string() == latest.faults => {}
            Err(faults) => {
                eprintln!("{faults}");
                latest.faults = faults.to_string();
            }
        }
        latest.clone()
    }
}

/// A web page elsewhere can point its own name at this machine, and so read the solutions.
fn is_local(request: &Request) -> bool {
    let host = request.headers().iter().find(|h| h.field.equiv("Host"));
    let name = host.and_then(|host| host.value.as_str().split(':').next());
    matches!(name, Some("localhost" | "127.0.0.1"))
}

fn version_of(course: &Course, folder: &Path) -> String {
    let mut digest = DefaultHasher::new();
    serde_json::to_vec(course).ok().hash(&mut digest);
    for path in site::published_files(course) {
        let found = fs::metadata(folder.join(path)).ok();
        let stamp = found.map(|found| (found.len(), found.modified().ok()));
        stamp.hash(&mut digest);
    }
    format!("{:016x}", digest.finish())
}

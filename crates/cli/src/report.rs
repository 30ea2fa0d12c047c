//! `kindling run --report`: readies the page that Python fills in when the program has ended.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use base64::prelude::*;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::{bundle, workbench};

pub struct Report {
    /// The page with the workbench inside it, and a mark where the report goes.
    pub template: PathBuf,
    pub out: PathBuf,
}

impl Report {
    /// Whatever can be known to fail does so now, and not after a long run.
    pub fn prepare(out: &Path) -> Result<Self> {
        check_destination(out)?;
        Ok(Self {
            template: bundle::keep("report", page()?.as_bytes())?,
            // The program may change its working directory.
            out: std::path::absolute(out)?,
        })
    }
}

fn check_destination(out: &Path) -> Result<()> {
    let ending = out.extension().unwrap_or_default().to_ascii_lowercase();
    let name = out.display();
    // If its name is left out, the program's is taken for it, and the program would be lost.
    if ending != "html" && ending != "htm" {
        bail!("`--report` takes the name of the page to write, ending in .html, and not `{name}`");
    }
    if out.is_dir() {
        bail!("cannot write the report to `{name}`, which is a folder");
    }
    let folder = std::path::absolute(out)?.with_file_name("");
    tempfile::tempfile_in(&folder)
        .map(drop)
        .with_context(|| format!("cannot write the report in `{}`", folder.display()))
}

fn page() -> Result<String> {
    let site = workbench::files("write a report")?;
    let is_workbench = |path: &str| !path.contains('/') && path.ends_with(".wasm");
    let (page, (_, wasm)) = (site.get("report.html"))
        .zip(site.iter().find(|(path, _)| is_workbench(path)))
        .context("the site that this `kindling` carries has no page for reports")?;
    let mut packed = GzEncoder::new(Vec::new(), Compression::default());
    packed.write_all(wasm)?;
    let packed = BASE64_STANDARD.encode(packed.finish()?);
    Ok(str::from_utf8(page)?.replacen("{{workbench}}", &packed, 1))
}

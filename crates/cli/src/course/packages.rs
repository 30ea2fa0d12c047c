//! `--packages`: the Python packages that a built or previewed site carries.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Error, Result};
use clap::Args;
use kindling_course::packages::{Packages, RUNTIME_FILE};
use kindling_protocol::course::Course;

use super::needs::Shortfall;

#[derive(Args)]
pub struct PackageFolder {
    /// An unpacked Pyodide distribution, or a folder of wheels: lets code in the browser import
    /// numpy, pandas, pyarrow, matplotlib and scikit-learn
    #[arg(long, value_name = "DIR")]
    packages: Option<PathBuf>,
}

impl PackageFolder {
    /// Adds the packages to the files of a workbench, and gives their names.
    pub fn add_to(
        &self,
        workbench: &mut BTreeMap<String, Vec<u8>>,
        course: Option<&Course>,
    ) -> Result<Vec<String>> {
        let lessons = || course.into_iter().flat_map(Course::lessons);
        let packages = match &self.packages {
            Some(folder) => {
                let runtime = workbench.get(RUNTIME_FILE);
                let runtime = runtime.with_context(|| format!("the site lacks {RUNTIME_FILE}"))?;
                Packages::read(folder, runtime, lessons()).map_err(Error::msg)?
            }
            None => Packages::default(),
        };
        let names = packages.names();
        if let Some(shortfall) = Shortfall::of(lessons(), &names) {
            eprintln!(
                "note: the site lacks {}, so learners are told to run that on their own \
                 machines. `--packages DIR` adds packages to the site",
                shortfall.sentence()
            );
        }
        workbench.extend(packages.files());
        Ok(names)
    }
}

//! What of a course reaches a site.

use std::fs;

use kindling_course::site::{self, Manifest};
use kindling_course::{assignment, read};

use crate::fixture;

#[test]
fn a_site_has_the_files_that_lessons_name_and_a_manifest_of_them() {
    let out = tempfile::tempdir().unwrap();
    let out = out.path();
    let manifest = || -> Manifest {
        site::write_manifest(out).unwrap();
        serde_json::from_slice(&fs::read(out.join("manifest.json")).unwrap()).unwrap()
    };
    site::write_course(&read(&fixture()).unwrap(), &fixture(), out).unwrap();
    assert_eq!(
        fs::read_to_string(out.join("course/files.json")).unwrap(),
        r#"{"files/seen.csv":6,"files/unseen.csv":6,"files/worked out.txt":19}"#
    );
    let first = manifest();
    assert_eq!(first.files.len(), 5);
    assert_eq!(manifest().version, first.version);

    fs::write(out.join("course/files/files/seen.csv"), "abc").unwrap();
    let changed = manifest();
    let listed = &changed.files["course/files/files/seen.csv"];
    assert_eq!((&listed.sha256[..16], listed.size), ("ba7816bf8f01cfea", 3));
    assert_ne!(changed.version, first.version);
}

#[test]
fn an_assignment_keeps_no_answer() {
    let mut course = read(&fixture()).unwrap();
    let whole = serde_json::to_string(&course).unwrap();
    assignment::withhold_grading(&mut course);
    let key = ("early".to_string(), "doubles".to_string());
    assignment::seal(&mut course, [(key, "the seal".into())].into());
    let public = serde_json::to_string(&course).unwrap();
    for secret in [
        "n * 2",
        "deeper heading",
        "SELECT 2",
        "only the first",
        "one_scan",
        "unseen.csv",
        "not a row",
        "each line",
        "int(stated)",
    ] {
        assert!(whole.contains(secret), "{secret}");
        assert!(!public.contains(secret), "{secret}");
    }
    assert!(public.contains("the seal") && public.contains("no_exchange"));
    let files = site::published_files(&course);
    assert_eq!(Vec::from_iter(files), ["files/seen.csv"]);
}

//! The learner's files, which are the kernel's to hold. Each error is a sentence for the learner.

use std::rc::Rc;

use leptos::prelude::*;
use web_sys::Blob;

use super::connection::Kernel;
use super::transport::Transport;

impl Kernel {
    pub fn has_file(self, path: &str) -> bool {
        let path = path.strip_prefix("/workspace/").unwrap_or(path);
        self.files
            .read_untracked()
            .iter()
            .any(|file| file.path == path)
    }

    pub async fn add_file(self, path: &str, contents: &Blob) -> Result<(), String> {
        self.reach()?.add_file(path, contents).await
    }

    pub async fn read_file(self, path: &str) -> Result<Blob, String> {
        self.reach()?.read_file(path).await
    }

    pub async fn remove_file(self, path: &str) -> Result<(), String> {
        self.reach()?.remove_file(path).await
    }

    pub async fn move_file(self, from: &str, to: &str) -> Result<(), String> {
        self.reach()?.move_file(from, to).await
    }

    fn reach(self) -> Result<Rc<dyn Transport>, String> {
        let missing = || "The engine has not started.".to_string();
        self.transport().ok_or_else(missing)
    }
}

//! Asks the editor to say when a spec changes on disk, since an open file may import it.

use super::places;
use lsp_server::{Message, Request};
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{
    DidChangeWatchedFilesRegistrationOptions, FileSystemWatcher, GlobPattern, OneOf, Registration, RegistrationParams,
    RelativePattern,
};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::PathBuf;

pub(super) struct Watcher {
    /// The editor watches files when it is asked to.
    can_watch: bool,
    /// It does so in any folder, and not only in its workspace.
    can_watch_folders: bool,
    watched: BTreeSet<PathBuf>,
    requests: usize,
}

impl Watcher {
    /// `editor` has the parameters of the `initialize` request.
    pub fn new(editor: &Value) -> Self {
        let offer = &editor["capabilities"]["workspace"]["didChangeWatchedFiles"];
        Watcher {
            can_watch: offer["dynamicRegistration"] == true,
            can_watch_folders: offer["relativePatternSupport"] == true,
            watched: BTreeSet::new(),
            requests: 0,
        }
    }

    /// The request to watch all specs in the editor's workspace, also those that are yet to be made.
    pub fn watch_workspace(&mut self) -> Option<Message> {
        self.request(vec![GlobPattern::String("**/*.pg".to_string())])
    }

    /// The request to watch the specs in those of some folders that are not watched yet. An import can lead anywhere.
    pub fn watch_folders(&mut self, folders: &BTreeSet<PathBuf>) -> Option<Message> {
        if !self.can_watch_folders {
            return None;
        }
        let new = folders.difference(&self.watched).filter_map(|folder| places::uri(folder));
        let patterns = new.map(|uri| RelativePattern { base_uri: OneOf::Right(uri), pattern: "*.pg".to_string() });
        let patterns = patterns.map(GlobPattern::Relative).collect();
        self.watched.extend(folders.iter().cloned());
        self.request(patterns)
    }

    fn request(&mut self, patterns: Vec<GlobPattern>) -> Option<Message> {
        if !self.can_watch || patterns.is_empty() {
            return None;
        }
        self.requests += 1;
        let id = format!("watch {}", self.requests);
        let watchers = patterns.into_iter().map(|glob_pattern| FileSystemWatcher { glob_pattern, kind: None });
        let registration = Registration {
            id: id.clone(),
            method: DidChangeWatchedFiles::METHOD.to_string(),
            register_options: Some(json!(DidChangeWatchedFilesRegistrationOptions { watchers: watchers.collect() })),
        };
        let params = RegistrationParams { registrations: vec![registration] };
        Some(Request::new(id.into(), RegisterCapability::METHOD.to_string(), params).into())
    }
}

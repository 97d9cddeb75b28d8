//! Standard output and error, the progress bar, and the status lines that a signal leaves behind.

use super::{BAD_INPUT, LIMIT};
use crate::Status;
use crate::proof::render::{json_string, status_line};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
struct Shared {
    /// The problems that have no status line yet.
    running: Vec<String>,
    bar: Option<ProgressBar>,
}

#[derive(Clone)]
pub(super) struct Console {
    shared: Arc<Mutex<Shared>>,
    json: bool,
}

impl Console {
    pub fn new(json: bool) -> Self {
        let console = Console { shared: Arc::default(), json };
        #[cfg(unix)]
        console.clone().watch_signals();
        console
    }

    #[cfg(unix)]
    fn watch_signals(self) {
        use signal_hook::consts::{SIGINT, SIGTERM, SIGXCPU, SIGXFSZ};
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXCPU, SIGXFSZ]) else { return };
        // A file that is too large then fails to be written, like one on a full disk.
        let watch = move || {
            let signal = signals.forever().find(|&signal| signal != SIGXFSZ);
            let status = if signal == Some(SIGXCPU) { Status::Timeout } else { Status::GaveUp };
            let shared = self.lock();
            let lines: String = shared
                .running
                .iter()
                .map(|name| self.verdict(name, status, &[("message", json_string("interrupted"))]))
                .collect();
            shared.bar.iter().for_each(ProgressBar::finish_and_clear);
            write_out(&lines);
            std::process::exit(LIMIT.into());
        };
        let _ = std::thread::Builder::new().stack_size(128 << 10).spawn(watch);
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A problem's status line, or its line of JSON with these further fields.
    pub fn verdict(&self, problem: &str, status: Status, fields: &[(&str, String)]) -> String {
        if !self.json {
            return status_line(&status.to_string(), problem) + "\n";
        }
        let fields: String = fields.iter().map(|(key, value)| format!(",\"{key}\":{value}")).collect();
        format!("{{\"problem\":{},\"status\":\"{status}\"{fields}}}\n", json_string(problem))
    }

    pub fn begin(&self, problems: usize) {
        if problems > 1 && io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}")
                .unwrap_or(ProgressStyle::default_bar());
            let bar = ProgressBar::new(problems as u64).with_style(style);
            bar.enable_steady_tick(std::time::Duration::from_millis(200));
            self.lock().bar = Some(bar);
        }
    }

    pub fn end(&self) {
        self.lock().bar.iter().for_each(ProgressBar::finish_and_clear);
    }

    pub fn start(&self, problem: &str) {
        self.lock().running.push(problem.to_string());
    }

    /// Prints a problem's last output.
    pub fn finish(&self, problem: &str, text: &str) {
        let mut shared = self.lock();
        if let Some(place) = shared.running.iter().position(|name| name == problem) {
            shared.running.remove(place);
        }
        shared.bar.iter().for_each(|bar| bar.inc(1));
        shared.aside(|| write_out(text));
    }

    pub fn print(&self, text: &str) {
        self.lock().aside(|| write_out(text));
    }

    pub fn complain(&self, message: &str) {
        // There is nowhere left to report a failure to write to standard error.
        self.lock().aside(|| drop(writeln!(io::stderr(), "{message}")));
    }
}

impl Shared {
    /// Keeps the progress bar out of the way.
    fn aside(&self, write: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

/// Writes to standard output, or ends the process: quietly if the reader has gone, and with a message otherwise.
fn write_out(text: &str) {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: cannot write to standard output: {error}");
            std::process::exit(BAD_INPUT.into());
        }
    }
}

//! Standard output and error, the progress bar, and what is said of unfinished problems when the process must end.

use super::exit::{BAD_INPUT, LIMIT};
use super::watchdog::Watchdog;
use crate::{Status, Stop};
use indicatif::{ProgressBar, ProgressStyle};
use pgeon_formats::Fault;
use pgeon_render::document::{json_array, json_string, status_line};
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Why the process ends early.
const ENDINGS: [Status; 3] = [Status::GaveUp, Status::Timeout, Status::MemoryOut];

/// The output of a problem if the process ends now. It is kept ready, since memory may be what is missing.
enum Progress {
    /// For each of [`ENDINGS`].
    Searching([String; 3]),
    /// All of it, the length of its start up to the status, and how much is printed.
    Answered { parting: String, head: usize, printed: usize },
}

/// A problem that has been started.
struct Running {
    name: String,
    progress: Progress,
    /// What was doubtful about its text.
    warnings: Vec<String>,
    deadline: Option<Instant>,
    /// A file is being written, which no limit cuts short.
    is_saving: bool,
}

struct Shared {
    running: Vec<Running>,
    /// The number of problems that have not been started.
    waiting: usize,
    bar: Option<ProgressBar>,
}

static SHARED: Mutex<Shared> = Mutex::new(Shared { running: Vec::new(), waiting: 0, bar: None });

#[derive(Clone, Copy)]
pub(super) struct Console {
    json: bool,
    /// Several problems are at work. Each one's output is printed whole, so that they do not mix.
    pub holds_back: bool,
}

pub(super) fn json_list(texts: &[String]) -> String {
    json_array(texts.iter().map(|text| json_string(text)))
}

/// Ends the process with the last words on each problem at hand. It allocates nothing.
fn end_early(shared: &Shared, status: Status) -> ! {
    let ending = ENDINGS.iter().position(|&ending| ending == status).unwrap_or(0);
    for running in &shared.running {
        write_out(match &running.progress {
            Progress::Searching(lines) => &lines[ending],
            Progress::Answered { parting, printed, .. } => &parting[*printed..],
        });
    }
    std::process::exit(LIMIT.into())
}

/// Ends the process after a failed allocation, which may have come while this thread held the lock.
pub(super) fn out_of_memory() -> ! {
    for _ in 0..1000 {
        if let Ok(shared) = SHARED.try_lock() {
            end_early(&shared, Status::MemoryOut);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    write_out("% SZS status MemoryOut\n");
    std::process::exit(LIMIT.into())
}

impl Console {
    pub fn new(json: bool) -> Self {
        // This gives standard output its buffer while there is memory for one.
        write_out("");
        #[cfg(unix)]
        Self::watch_signals();
        Console { json, holds_back: false }
    }

    #[cfg(unix)]
    fn watch_signals() {
        use signal_hook::consts::{SIGALRM, SIGINT, SIGTERM, SIGVTALRM, SIGXCPU, SIGXFSZ};
        let watched = [SIGALRM, SIGINT, SIGTERM, SIGVTALRM, SIGXCPU, SIGXFSZ];
        let Ok(mut signals) = signal_hook::iterator::Signals::new(watched) else { return };
        // A file that is too large then fails to be written, like one on a full disk.
        let watch = move || {
            let signal = signals.forever().find(|&signal| signal != SIGXFSZ);
            let status = if matches!(signal, Some(SIGINT | SIGTERM)) { Status::GaveUp } else { Status::Timeout };
            let shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
            shared.bar.iter().for_each(ProgressBar::finish_and_clear);
            end_early(&shared, status)
        };
        let _ = std::thread::Builder::new().stack_size(128 << 10).spawn(watch);
    }

    fn lock(&self) -> MutexGuard<'static, Shared> {
        SHARED.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A problem's status line, or its line of JSON with these further fields.
    pub fn verdict(&self, problem: &str, status: Status, fields: &[(&str, String)]) -> String {
        if !self.json {
            return status_line(&status.to_string(), problem) + "\n";
        }
        let fields: String = fields.iter().map(|(key, value)| format!(",\"{key}\":{value}")).collect();
        let warnings = json_list(self.lock().find(problem).map_or(&[], |running| &running.warnings));
        format!("{{\"problem\":{},\"status\":\"{status}\"{fields},\"warnings\":{warnings}}}\n", json_string(problem))
    }

    pub fn begin(&self, problems: usize) {
        self.announce(problems);
        if problems > 1 && io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}")
                .unwrap_or(ProgressStyle::default_bar());
            let bar = ProgressBar::new(problems as u64).with_style(style);
            bar.enable_steady_tick(Duration::from_millis(200));
            self.lock().bar = Some(bar);
        }
    }

    pub fn end(&self) {
        self.lock().bar.iter().for_each(ProgressBar::finish_and_clear);
    }

    /// Notes that this many more problems will be started.
    pub fn announce(&self, problems: usize) {
        self.lock().waiting += problems;
    }

    /// What is said of a problem for each of [`ENDINGS`], while its search goes on.
    fn last_words(&self, problem: &str) -> Progress {
        let message = |status: Status| if status == Status::MemoryOut { "out of memory" } else { "interrupted" };
        Progress::Searching(
            ENDINGS.map(|status| self.verdict(problem, status, &[("message", json_string(message(status)))])),
        )
    }

    /// Prints the warnings about a problem's text, and keeps them for its line of JSON.
    pub fn warn(&self, problem: &str, warnings: &[String]) {
        for warning in warnings {
            self.complain(&format!("warning: {warning}"));
        }
        if let Some(running) = self.lock().find(problem) {
            running.warnings.extend_from_slice(warnings);
        }
        let progress = self.last_words(problem);
        if let Some(running) = self.lock().find(problem) {
            running.progress = progress;
        }
    }

    pub fn start(&self, problem: &str, deadline: Option<Instant>) {
        let progress = self.last_words(problem);
        let running = Running { name: problem.to_string(), progress, warnings: Vec::new(), deadline, is_saving: false };
        let mut shared = self.lock();
        shared.waiting = shared.waiting.saturating_sub(1);
        shared.running.push(running);
    }

    /// Whether every problem at hand is past its deadline by more than the grace, and none waits.
    pub fn is_overdue(&self) -> bool {
        let shared = self.lock();
        let is_late = |running: &Running| running.deadline.is_some_and(|deadline| deadline.elapsed() > Watchdog::GRACE);
        shared.waiting == 0 && shared.running.iter().all(is_late)
    }

    /// Ends the process at a limit, unless a file is being written or a problem waits, which would get no status.
    pub fn end_at(&self, stop: Stop) {
        let shared = self.lock();
        let is_saving = shared.running.iter().any(|running| running.is_saving);
        if shared.waiting == 0 && !shared.running.is_empty() && !is_saving {
            shared.bar.iter().for_each(ProgressBar::finish_and_clear);
            end_early(&shared, Fault::Limit(stop).into());
        }
    }

    /// Writes a file for a problem. The time that this takes does not count towards its limit.
    pub fn saving<T>(&self, problem: &str, save: impl FnOnce() -> T) -> T {
        if let Some(running) = self.lock().find(problem) {
            running.is_saving = true;
        }
        let started = Instant::now();
        let saved = save();
        if let Some(running) = self.lock().find(problem) {
            running.is_saving = false;
            running.deadline = running.deadline.and_then(|deadline| deadline.checked_add(started.elapsed()));
        }
        saved
    }

    /// Notes a problem's whole output, should the process have to end before its answer is confirmed.
    pub fn expect(&self, problem: &str, parting: &str) {
        if let Some(Running { progress: Progress::Searching(lines), .. }) = self.lock().find(problem) {
            lines.fill(parting.to_string());
        }
    }

    /// Prints `head`, the start of a problem's output up to its status, unless that was done before. `parting` is
    /// the whole output, should the process have to end before the evidence is there.
    pub fn answer(&self, problem: &str, head: &str, parting: String) {
        let mut shared = self.lock();
        let Some(running) = shared.find(problem) else { return };
        if let Progress::Answered { parting, head: length, .. } = &running.progress {
            assert_eq!(&parting[..*length], head, "internal error: a status has changed after it was given");
            return;
        }
        let printed = if self.holds_back { 0 } else { head.len() };
        running.progress = Progress::Answered { parting, head: head.len(), printed };
        shared.aside(|| write_out(&head[..printed]));
    }

    /// Prints what is still missing of a problem's document, or else of its status line, and then `more`.
    pub fn conclude(&self, problem: &str, document: Option<&str>, more: &str) {
        let mut shared = self.lock();
        let place = shared.running.iter().position(|running| running.name == problem);
        let progress = place.map(|place| shared.running.remove(place).progress);
        let rest = match &progress {
            Some(Progress::Answered { parting, head, printed }) => &document.unwrap_or(&parting[..*head])[*printed..],
            _ => "",
        };
        shared.aside(|| [rest, more].into_iter().for_each(write_out));
    }

    /// Counts a file or a formula as done.
    pub fn advance(&self) {
        self.lock().bar.iter().for_each(|bar| bar.inc(1));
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
    fn find(&mut self, problem: &str) -> Option<&mut Running> {
        self.running.iter_mut().find(|running| running.name == problem)
    }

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

//! Notes and progress on standard error: a bar on a terminal, and a plain line now and then in a log.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use bustree::{Error, Progress, escape_message};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::failure::{say, with_flags};

/// Work that ends sooner than this shows no bar.
const FIRST_DRAWING: Duration = Duration::from_millis(400);
const REDRAWING: Duration = Duration::from_millis(100);
const LOG_INTERVAL: Duration = Duration::from_secs(15);

pub struct Terminal {
    quiet: bool,
    shared: Arc<Shared>,
    drawer: Once,
    /// Whether rows are being printed on the same screen, where a bar would tear them.
    shares_screen: AtomicBool,
    /// A file that each member of a collection reads would otherwise repeat its notes.
    last_notes: Mutex<VecDeque<String>>,
}

/// Workers only count steps. One thread of its own does the drawing.
#[derive(Default)]
struct Shared {
    done: AtomicU64,
    phase: Mutex<Option<Phase>>,
}

struct Phase {
    name: String,
    steps: Option<u64>,
    began: Instant,
    bar: Option<ProgressBar>,
}

impl Drop for Phase {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Terminal {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            shared: Arc::default(),
            drawer: Once::new(),
            shares_screen: AtomicBool::new(false),
            last_notes: Mutex::default(),
        }
    }

    /// Takes the bar away for good.
    pub fn make_way_for_rows(&self) {
        self.shares_screen.store(true, Relaxed);
        self.end();
    }

    /// The line that ends a command.
    pub fn conclude(&self, message: &str) {
        self.end();
        self.note(message);
    }

    fn print(&self, message: &str) {
        match self.shared.phase().as_ref().and_then(|phase| phase.bar.as_ref()) {
            Some(bar) => bar.suspend(|| say(message)),
            None => say(message),
        }
    }
}

impl Progress for Terminal {
    fn begin(&self, phase: &str, steps: Option<u64>) {
        if self.quiet || self.shares_screen.load(Relaxed) {
            return;
        }
        let mut current = self.shared.phase();
        self.shared.done.store(0, Relaxed);
        *current = Some(Phase { name: escape_message(phase), steps, began: Instant::now(), bar: None });
        self.drawer.call_once(|| {
            let shared = Arc::clone(&self.shared);
            // Without this thread there is no bar, and the work goes on.
            let _ = thread::Builder::new().spawn(move || shared.keep_drawing());
        });
    }

    fn advance(&self, steps: u64) {
        self.shared.done.fetch_add(steps, Relaxed);
    }

    fn end(&self) {
        *self.shared.phase() = None;
    }

    fn note(&self, message: &str) {
        const REMEMBERED_NOTES: usize = 16;
        let mut last_notes = self.last_notes.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.quiet && !last_notes.iter().any(|note| note == message) {
            last_notes.push_front(message.to_owned());
            last_notes.truncate(REMEMBERED_NOTES);
            self.print(message);
        }
    }

    fn failed(&self, item: &str, error: &Error) {
        let message = with_flags(error);
        self.print(&if message.starts_with(item) {
            format!("error: {message}")
        } else {
            format!("error: {item}: {message}")
        });
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.end();
    }
}

impl Shared {
    fn phase(&self) -> MutexGuard<'_, Option<Phase>> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep_drawing(&self) {
        let on_terminal = io::stderr().is_terminal();
        thread::sleep(if on_terminal { FIRST_DRAWING } else { LOG_INTERVAL });
        loop {
            if let Some(phase) = self.phase().as_mut() {
                let done = self.done.load(Relaxed);
                if on_terminal { phase.draw(done) } else { say(&phase.describe(done)) }
            }
            thread::sleep(if on_terminal { REDRAWING } else { LOG_INTERVAL });
        }
    }
}

impl Phase {
    fn draw(&mut self, done: u64) {
        let message = self.describe(done);
        let bar = self.bar.get_or_insert_with(|| {
            let template = if self.steps.is_some() { "{bar:30} {msg}" } else { "{spinner} {msg}" };
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            ProgressBar::new(self.steps.unwrap_or(0)).with_style(style)
        });
        bar.set_position(done);
        bar.set_message(message);
        bar.tick();
    }

    fn describe(&self, done: u64) -> String {
        let elapsed = self.began.elapsed();
        match self.steps.filter(|_| done > 0).map(|steps| (done as f64 / steps as f64).clamp(1e-6, 1.0)) {
            Some(share) => {
                let left = HumanDuration(elapsed.mul_f64(1.0 / share - 1.0));
                format!("{}: {:.0}%, {left} left", self.name, 100.0 * share)
            }
            None => format!("{}: {} so far", self.name, HumanDuration(elapsed)),
        }
    }
}

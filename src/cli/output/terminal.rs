//! Notes and progress on standard error: a bar on a terminal, and a plain line now and then in a log.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use bustree::Progress;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::escape::escape_message;

/// Work that ends sooner than this shows no bar.
const FIRST_DRAWING: Duration = Duration::from_millis(400);
const REDRAWING: Duration = Duration::from_millis(100);
const LOG_INTERVAL: Duration = Duration::from_secs(15);

/// Prints one line on standard error. If that fails there is nowhere left to say so.
pub fn say(message: &str) {
    let _ = io::stderr().write_all(format!("{}\n", escape_message(message)).as_bytes());
}

pub struct Terminal {
    quiet: bool,
    shared: Arc<Shared>,
    drawer: Once,
    /// Whether the present phase counts whole datasets, so that the phases within each are not shown.
    is_counting: AtomicBool,
}

/// Ends the counting when it is dropped.
pub struct Counting<'a>(&'a Terminal);

impl Drop for Counting<'_> {
    fn drop(&mut self) {
        self.0.is_counting.store(false, Relaxed);
        self.0.end_phase();
    }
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
        Self { quiet, shared: Arc::default(), drawer: Once::new(), is_counting: AtomicBool::new(false) }
    }

    /// Takes the bar away, so that what is printed next stands alone.
    pub fn end_phase(&self) {
        if !self.is_counting.load(Relaxed) {
            *self.shared.phase() = None;
        }
    }

    pub fn count_through(&self, what: &str, count: usize) -> Counting<'_> {
        self.beside_rows().begin(&format!("{count} {what}"), Some(count as u64));
        self.is_counting.store(true, Relaxed);
        Counting(self)
    }

    pub fn count_one(&self) {
        self.shared.done.fetch_add(1, Relaxed);
    }

    /// The line that ends a command.
    pub fn conclude(&self, message: &str) {
        self.end_phase();
        self.note(message);
    }

    /// The progress of work that prints rows as it goes, which a bar on the same screen would tear.
    pub fn beside_rows(&self) -> &dyn Progress {
        self.end_phase();
        if io::stdout().is_terminal() { &bustree::Silent } else { self }
    }
}

impl Progress for Terminal {
    fn begin(&self, phase: &str, steps: Option<u64>) {
        if self.quiet || self.is_counting.load(Relaxed) {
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
        if !self.is_counting.load(Relaxed) {
            self.shared.done.fetch_add(steps, Relaxed);
        }
    }

    fn note(&self, message: &str) {
        match self.shared.phase().as_ref().and_then(|phase| phase.bar.as_ref()) {
            _ if self.quiet => {}
            Some(bar) => bar.suspend(|| say(message)),
            None => say(message),
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.end_phase();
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

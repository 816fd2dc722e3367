//! Every word that lies within a number of mismatches of a window in each of several records.
//!
//! Words are spelled a letter at a time. Each prefix keeps the windows that it is still close to, record by record, and
//! is left as soon as too few records have one.

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::memory;
use crate::progress::{Progress, check_cancelled};
use crate::random::Random;
use crate::sequence::{Text, Word};

/// A step is one window held against one letter. One core takes about this many a second.
const STEPS_PER_SECOND: f64 = 7e8;
const MAX_SECONDS: f64 = 2.0 * 3600.0;
/// What it costs to try a letter, apart from its windows, and to write a word.
const STEPS_OF_LETTER: f64 = 10.0;
const STEPS_OF_WORD: f64 = 300.0;
/// A thread takes prefixes below which there are about this many steps.
const STEPS_OF_TASK: f64 = 4e6;

/// A window has its offset in the high bits, and the mismatches that it may still have in the low ones.
type Window = u64;
const SPARE_BITS: u32 = 16;

pub(crate) struct Request {
    pub length: usize,
    pub mismatches: usize,
    pub min_records: usize,
    /// Whether every window of a word is wanted, and not just its closest.
    pub all_windows: bool,
}

/// A word that several records share.
pub(crate) struct SharedWord {
    pub codes: Vec<u8>,
    pub records: usize,
    /// The offsets of its windows, in order.
    pub starts: Vec<usize>,
}

/// The windows that a prefix is close to.
#[derive(Clone, Default)]
struct Windows {
    /// It may be longer than the last of `ends`.
    list: Vec<Window>,
    /// Where the windows of each record that has any end.
    ends: Vec<usize>,
}

impl Windows {
    fn as_slice(&self) -> &[Window] {
        &self.list[..self.ends.last().copied().unwrap_or(0)]
    }
}

struct Speller<'a> {
    request: &'a Request,
    /// The text, at a byte a letter.
    codes: Vec<u8>,
    /// The codes of which words are made.
    letters: Vec<u8>,
}

/// Gives `take` the words in alphabetical order, some at a time. Fails at once if that would take hours.
pub(crate) fn consensus_words(
    text: &Text<'_>,
    request: &Request,
    progress: &dyn Progress,
    take: &mut dyn FnMut(Vec<SharedWord>) -> Result<()>,
) -> Result<()> {
    let windows = all_windows(text, request)?;
    if windows.ends.len() < request.min_records.max(1) {
        return Ok(());
    }
    let (alphabet, counts) = (text.alphabet(), text.letter_counts());
    let letters = (0..=u8::MAX).zip(counts).filter(|&(code, count)| count > 0 || alphabet.is_standard(code));
    let speller = Speller {
        request,
        codes: text.word(0, text.length()).codes().collect(),
        letters: letters.map(|(code, _)| code).collect(),
    };
    let steps = speller.estimate_steps(&windows);
    refuse_hours(steps / STEPS_PER_SECOND, "ask for fewer mismatches or more records", &["mismatches", "min_records"])?;

    let radix = speller.letters.len().max(2) as f64;
    let split = ((steps / STEPS_OF_TASK).log(radix).ceil() as usize).min(request.length);
    progress.begin("finding consensus words", Some(radix.powi(split as i32) as u64));
    let mut tasks: Vec<(Vec<u8>, Windows)> = Vec::new();
    let mut run = |tasks: &mut Vec<(Vec<u8>, Windows)>| {
        progress.advance(tasks.len() as u64);
        let found: Vec<_> =
            tasks.par_drain(..).map(|(prefix, windows)| speller.words_below(prefix, windows, progress)).collect();
        found.into_iter().try_for_each(|words| take(words?))
    };
    speller.spell(Vec::new(), windows, split, progress, &mut |prefix, windows| {
        tasks.push((prefix.to_vec(), Windows { list: windows.as_slice().to_vec(), ends: windows.ends.clone() }));
        if tasks.len() >= 8 * rayon::current_num_threads() { run(&mut tasks) } else { Ok(()) }
    })?;
    run(&mut tasks)
}

/// Fails if work of so many `seconds` on one core is too long to start.
pub(super) fn refuse_hours(seconds: f64, remedy: &str, options: &'static [&'static str]) -> Result<()> {
    if seconds <= MAX_SECONDS {
        return Ok(());
    }
    let hours = seconds / 3600.0;
    let time = if hours < 1e4 { format!("about {hours:.0} hours") } else { "years".to_owned() };
    Err(Error::too_large(format!("finding all these words would take {time} on one core; {remedy}"))
        .settled_by(options))
}

fn all_windows(text: &Text<'_>, request: &Request) -> Result<Windows> {
    if request.mismatches >= request.length || request.mismatches >> SPARE_BITS > 0 {
        return Err(Error::conflict("a word needs more letters than mismatches, of which it may have 65,535")
            .settled_by(&["length", "mismatches"]));
    }
    // Every window stays on the list for as many letters as it may have mismatches.
    if (text.length() * size_of::<Window>()).saturating_mul(request.mismatches + 3) as u64 > memory::available() {
        return Err(Error::too_large(
            "the windows of this dataset do not fit in memory; extract the parts that matter",
        ));
    }
    let mut windows = Windows::default();
    for record in text.records() {
        let starts = |word: Word<'_>| word.start()..(word.start() + word.len() + 1).saturating_sub(request.length);
        let before = windows.list.len();
        let own = text.known_words(text.offsets(record.region)).flat_map(starts);
        windows.list.extend(own.map(|start| (start << SPARE_BITS | request.mismatches) as Window));
        windows.ends.extend(Some(windows.list.len()).filter(|&end| end > before));
    }
    Ok(windows)
}

impl Speller<'_> {
    /// Writes the windows of a prefix of `depth` letters and `code`, and says whether enough records have one.
    #[inline]
    fn narrow(&self, windows: &Windows, depth: usize, code: u8, next: &mut Windows) -> bool {
        next.ends.clear();
        next.list.resize(next.list.len().max(windows.as_slice().len()), 0);
        let (codes, mut losses_left) = (&self.codes[depth..], windows.ends.len() - self.request.min_records.max(1));
        let (mut start, mut kept) = (0, 0);
        for &end in &windows.ends {
            let before = kept;
            for &window in &windows.list[start..end] {
                let differs = Window::from(codes[(window >> SPARE_BITS) as usize] != code);
                next.list[kept] = window.wrapping_sub(differs);
                kept += usize::from(Window::from(window as u16) >= differs);
            }
            start = end;
            if kept > before {
                next.ends.push(kept);
            } else if losses_left == 0 {
                return false;
            } else {
                losses_left -= 1;
            }
        }
        true
    }

    /// Visits each extension of `word` to `length` letters that enough records are close to.
    fn spell(
        &self,
        mut word: Vec<u8>,
        windows: Windows,
        length: usize,
        progress: &dyn Progress,
        visit: &mut dyn FnMut(&[u8], &Windows) -> Result<()>,
    ) -> Result<()> {
        let (first, mut levels, mut tried) = (word.len(), vec![windows], vec![0]);
        for turn in 0usize.. {
            let level = word.len() - first;
            if turn.is_multiple_of(1 << 12) || levels[level].as_slice().len() > 1 << 16 {
                check_cancelled(progress)?;
            }
            if word.len() == length {
                visit(&word, &levels[level])?;
            } else if let Some(&code) = self.letters.get(tried[level]) {
                tried[level] += 1;
                levels.resize_with(levels.len().max(level + 2), Windows::default);
                let (above, below) = levels.split_at_mut(level + 1);
                if self.narrow(&above[level], word.len(), code, &mut below[0]) {
                    word.push(code);
                    tried.push(0);
                }
                continue;
            }
            if level == 0 {
                break;
            }
            word.pop();
            tried.pop();
        }
        Ok(())
    }

    fn words_below(&self, prefix: Vec<u8>, windows: Windows, progress: &dyn Progress) -> Result<Vec<SharedWord>> {
        let mut words = Vec::new();
        self.spell(prefix, windows, self.request.length, progress, &mut |codes, windows| {
            let (all, start) = (windows.as_slice().iter(), |window: &Window| (window >> SPARE_BITS) as usize);
            let starts = match self.request.all_windows {
                true => all.map(start).collect(),
                false => all.rev().max_by_key(|&&window| window as u16).map(start).into_iter().collect(),
            };
            words.push(SharedWord { codes: codes.to_vec(), records: windows.ends.len(), starts });
            Ok(())
        })?;
        Ok(words)
    }

    /// Knuth's estimate: random paths are followed down, and each step counts for as many as it was chosen among.
    fn estimate_steps(&self, windows: &Windows) -> f64 {
        const MAX_PATHS: usize = 2000;
        const MAX_STEPS_SPENT: f64 = 3e7;
        let (mut random, mut next, mut chosen) = (Random::new(0), Windows::default(), Windows::default());
        let (mut paths, mut spent, mut total) = (0, 0.0, 0.0);
        while paths < MAX_PATHS && spent < MAX_STEPS_SPENT {
            let (mut present, mut weight) = (windows.clone(), 1.0);
            for depth in 0..self.request.length {
                let steps = self.letters.len() as f64 * (present.as_slice().len() as f64 + STEPS_OF_LETTER);
                (spent, total) = (spent + steps, total + weight * steps);
                // A letter is chosen in proportion to its windows, since most of the work lies below the rich ones.
                let mut seen = 0;
                for &code in &self.letters {
                    if self.narrow(&present, depth, code, &mut next) {
                        seen += next.as_slice().len();
                        if random.below(seen) < next.as_slice().len() {
                            std::mem::swap(&mut next, &mut chosen);
                        }
                    }
                }
                weight *= seen as f64 / chosen.as_slice().len().max(1) as f64;
                if seen == 0 {
                    break;
                }
                std::mem::swap(&mut present, &mut chosen);
            }
            (paths, total) = (paths + 1, total + weight * STEPS_OF_WORD);
        }
        total / paths as f64
    }
}

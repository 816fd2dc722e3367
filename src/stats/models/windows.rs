//! Counts the windows of each length in a text: the positions at which a word of that length could start.

/// Lengths below this are tabulated, since rankings ask for them millions of times.
const TABULATED: usize = 128;

/// The windows of one length.
#[derive(Clone, Copy)]
pub(in crate::stats) struct WindowCounts {
    pub windows: f64,
    pub ln_windows: f64,
    /// The pairs of windows that overlap.
    pub overlapping_pairs: f64,
}

/// Sums over the segments that are at least `length` long.
#[derive(Clone, Copy, Default)]
struct Tail {
    length: usize,
    segments: u128,
    letters: u128,
    squares: u128,
}

pub(in crate::stats) struct Windows {
    /// By ascending length.
    tails: Vec<Tail>,
    rooms: Vec<WindowCounts>,
}

impl Windows {
    /// From each segment length, ascending, with the number of segments that have it.
    pub fn new(lengths: impl DoubleEndedIterator<Item = (usize, usize)>) -> Self {
        let mut tail = Tail::default();
        let mut tails = Vec::new();
        for (length, segments) in lengths.rev() {
            // A damaged file may say anything, but these bounds keep the sums from overflowing.
            let letters = length as u128 * segments as u128;
            if tail.letters + letters > 1 << 40 || length == 0 || (tail.length > 0 && length >= tail.length) {
                break;
            }
            let squares = tail.squares + letters * length as u128;
            tail =
                Tail { length, segments: tail.segments + segments as u128, letters: tail.letters + letters, squares };
            tails.push(tail);
        }
        tails.reverse();
        let mut windows = Self { tails, rooms: Vec::new() };
        windows.rooms = (0..TABULATED).map(|length| windows.room(length)).collect();
        windows
    }

    fn tail(&self, length: usize) -> Tail {
        self.tails.get(self.tails.partition_point(|tail| tail.length < length)).copied().unwrap_or_default()
    }

    /// The windows of `length` letters.
    #[inline]
    pub fn count(&self, length: usize) -> f64 {
        self.rooms.get(length).map_or_else(|| self.tail(length).windows(length), |room| room.windows)
    }

    #[inline]
    pub fn room(&self, length: usize) -> WindowCounts {
        self.rooms.get(length).copied().unwrap_or_else(|| {
            let windows = self.count(length);
            // Two windows that start d apart are one window of `length + d` letters.
            let pairs = self.windows_from(length + 1).saturating_sub(self.windows_from(2 * length));
            WindowCounts { windows, ln_windows: windows.ln(), overlapping_pairs: pairs as f64 }
        })
    }

    /// The windows of `length` letters or more: a triangular number for each segment.
    fn windows_from(&self, length: usize) -> u128 {
        let Tail { segments, letters, squares, .. } = self.tail(length);
        let length = length.max(1) as u128;
        (squares + 3 * letters + segments * (length - 1) * length.saturating_sub(2) - 2 * length * letters) / 2
    }

    /// The sum over `j < terms` of `ratio^j` times the windows of `first + j * step` letters.
    ///
    /// The count of windows falls in a straight line until a segment becomes too short, so each
    /// such stretch is summed in closed form.
    pub fn geometric_sum(&self, mut first: usize, step: usize, ratio: f64, mut terms: usize) -> f64 {
        if terms == 1 {
            return self.count(first);
        }
        let (mut sum, mut weight) = (0.0, 1.0);
        while terms > 0 {
            let tail = self.tail(first);
            if tail.segments == 0 {
                break;
            }
            let stretch = terms.min((tail.length - first) / step + 1);
            let (plain, weighted, power) = geometric_series(ratio, stretch);
            sum += weight * (tail.windows(first) * plain - (tail.segments as f64) * step as f64 * weighted);
            weight *= power;
            first += stretch * step;
            terms -= stretch;
        }
        sum
    }
}

impl Tail {
    fn windows(self, length: usize) -> f64 {
        (self.letters + self.segments - self.segments * length as u128) as u64 as f64
    }
}

/// The sums of `ratio^j` and of `j ratio^j` over `j < terms`, and `ratio^terms`. Doubling takes no
/// differences, so unlike the textbook formulas it holds its digits when `ratio` is near 1.
fn geometric_series(ratio: f64, terms: usize) -> (f64, f64, f64) {
    let (mut plain, mut weighted, mut power, mut done) = (0.0, 0.0, 1.0, 0.0);
    for bit in (0..=terms.ilog2()).rev() {
        weighted += power * (weighted + done * plain);
        plain += power * plain;
        power *= power;
        done *= 2.0;
        if terms >> bit & 1 == 1 {
            weighted += done * power;
            plain += power;
            power *= ratio;
            done += 1.0;
        }
    }
    (plain, weighted, power)
}

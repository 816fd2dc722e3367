//! How a string overlaps itself, and its smallest rotation.

/// The borders and periods of a string.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Periodicity {
    /// The lengths of its proper prefixes that are also suffixes, longest first.
    pub borders: Vec<usize>,
    /// The shifts at which it agrees with itself, shortest first. The last is its length.
    pub periods: Vec<usize>,
    /// Whether it is not a shorter string repeated a whole number of times.
    pub is_primitive: bool,
    /// The length of its longest prefix that occurs again.
    pub overlap: usize,
    /// Its length minus its overlap. This is the number of nodes that it adds to the suffix trie of the string without
    /// its first letter.
    pub growth: usize,
    /// The length of its longest border.
    pub autocorrelation: usize,
}

/// The length of the longest border of `string`. `borders` has that length for each shorter prefix.
#[inline]
pub(super) fn next_border(string: &[u8], borders: &[usize]) -> usize {
    let Some((last, before)) = string.split_last().filter(|(_, before)| !before.is_empty()) else { return 0 };
    let mut border = borders[before.len()];
    while border > 0 && string[border] != *last {
        border = borders[border];
    }
    border + usize::from(string[border] == *last)
}

impl Periodicity {
    /// Finds the borders and periods of `string`, in linear time.
    ///
    /// ```
    /// use bustree::strings::Periodicity;
    ///
    /// assert_eq!(Periodicity::of(b"ACACA").periods, [2, 4, 5]);
    /// ```
    pub fn of(string: &[u8]) -> Self {
        let (length, mut longest) = (string.len(), Vec::new());
        (0..=length).for_each(|end| longest.push(next_border(&string[..end], &longest)));
        let borders: Vec<_> = std::iter::successors(Some(longest[length]), |&border| Some(longest[border]))
            .take_while(|&border| border > 0)
            .collect();
        let periods: Vec<_> = borders.iter().map(|border| length - border).chain([length]).collect();
        let overlap = longest.iter().copied().max().unwrap_or(0);
        let is_primitive = periods[0] == length || !length.is_multiple_of(periods[0]);
        Self { borders, periods, is_primitive, overlap, growth: length - overlap, autocorrelation: longest[length] }
    }
}

/// The 0-based offset at which the alphabetically smallest rotation of `string` starts. If several are equal, it is
/// the first. It takes linear time.
///
/// ```
/// use bustree::strings::smallest_rotation;
///
/// assert_eq!(smallest_rotation(b"GATTACA"), 4);
/// ```
pub fn smallest_rotation(string: &[u8]) -> usize {
    let length = string.len();
    let (mut best, mut rival) = (0, 1);
    while rival < length {
        let letters = |start: usize| string[start..].iter().chain(&string[..start]);
        let Some((agreed, (own, other))) =
            letters(best).zip(letters(rival)).enumerate().find(|(_, (own, other))| own != other)
        else {
            break;
        };
        // No start within the matched stretch of the larger rotation can be the smallest, so all are skipped.
        if own < other {
            rival += agreed + 1;
        } else {
            best = rival.max(best + agreed + 1);
            rival = best + 1;
        }
    }
    best
}

//! Puts the positions of many leaves in order, in bounded memory.

use smallvec::SmallVec;

/// Distinct integers in order: a sorted list, or a bitmap where that is smaller.
pub(crate) enum Ascending {
    List(smallvec::IntoIter<[usize; 4]>),
    Bitmap { words: Vec<u64>, next_word: usize },
}

impl Ascending {
    #[inline(always)]
    pub fn new(keys: impl Iterator<Item = usize>, count: usize, limit: usize) -> Self {
        let mut unsorted = Unsorted::new(count, limit);
        keys.for_each(|key| unsorted.push(key));
        unsorted.finish()
    }
}

/// Collects the integers of an [`Ascending`].
pub(crate) enum Unsorted {
    List(SmallVec<[usize; 4]>),
    Bitmap(Vec<u64>),
}

impl Unsorted {
    /// Makes room for `count` integers below `limit`.
    #[inline(always)]
    pub fn new(count: usize, limit: usize) -> Self {
        if count <= limit / 64 {
            Self::List(SmallVec::with_capacity(count))
        } else {
            Self::Bitmap(vec![0; limit.div_ceil(64)])
        }
    }

    #[inline(always)]
    pub fn push(&mut self, key: usize) {
        match self {
            Self::List(list) => list.push(key),
            Self::Bitmap(words) => words.get_mut(key / 64).into_iter().for_each(|word| *word |= 1 << (key % 64)),
        }
    }

    #[inline(always)]
    pub fn finish(self) -> Ascending {
        match self {
            Self::List(mut list) => {
                list.sort_unstable();
                Ascending::List(list.into_iter())
            }
            Self::Bitmap(words) => Ascending::Bitmap { words, next_word: 0 },
        }
    }
}

impl Iterator for Ascending {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match self {
            Self::List(list) => list.next(),
            Self::Bitmap { words, next_word } => {
                *next_word += words[*next_word..].iter().position(|&word| word != 0)?;
                let word = &mut words[*next_word];
                let bit = word.trailing_zeros() as usize;
                *word &= *word - 1;
                Some(*next_word * 64 + bit)
            }
        }
    }
}

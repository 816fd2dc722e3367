//! Relations between blocks of letters: reflexive, symmetric, and not made transitive.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fmt;
use std::path::Path;

use super::{blosum, pairs};
use crate::column::WINDOW_BITS;
use crate::error::{Error, Result};
use crate::progress::{Progress, Silent};
use crate::sequence::{Alphabet, PackedWords, Word};

/// The letters of a block, packed as the text is: the first in the lowest bits.
pub(crate) type Block = u64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// At most this many letters differ.
    Differences(usize),
    /// Maps a block to all the blocks related to it, itself included, in ascending order. Blocks related only to
    /// themselves are left out.
    Pairs(BTreeMap<Block, Vec<Block>>),
}

/// Says which blocks of letters count as variants of each other. A block has at most 28 letters of DNA, or 7 of protein
/// or text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    name: String,
    pub(crate) alphabet: Alphabet,
    block_length: usize,
    pub(crate) rule: Rule,
    /// The lowest bit of each letter of a block.
    letter_marks: u64,
}

impl Relation {
    /// Reads `T:D`, `blosum62`, or else the path of a file with one related pair of blocks a line.
    pub fn parse(alphabet: Alphabet, written: impl AsRef<OsStr>) -> Result<Self> {
        Self::read(alphabet, written, &Silent)
    }

    /// Like [`parse`](Self::parse), but anything that had to be guessed about a file is noted to `progress`.
    pub(crate) fn read(alphabet: Alphabet, written: impl AsRef<OsStr>, progress: &dyn Progress) -> Result<Self> {
        let (written, path) = (written.as_ref().to_string_lossy(), Path::new(written.as_ref()));
        let numbers = written.split_once(':').and_then(|(block, limit)| block.parse().ok().zip(limit.parse().ok()));
        if let Some((block_length, differences)) = numbers {
            Self::differences(alphabet, block_length, differences)
        } else if written.eq_ignore_ascii_case("blosum62") {
            if alphabet != Alphabet::Protein {
                return Err(Error::invalid(
                    "relation",
                    "blosum62",
                    format!("is for protein, and the dataset is {alphabet}"),
                ));
            }
            Self::pairs(alphabet, "blosum62", blosum::POSITIVE_PAIRS.map(|pair| pair.split_at(1)))
        } else if path.exists() || written == "-" {
            let pairs = pairs::read(alphabet, path, progress)?;
            for pair in &pairs {
                let check = |block: &Vec<u8>| pack_block(alphabet, block, pairs[0].blocks[0].len()).map(drop);
                pair.blocks
                    .iter()
                    .try_for_each(check)
                    .map_err(|error| Error::input(path, Some(pair.line), error.to_string()))?;
            }
            Self::pairs(alphabet, &written, pairs.into_iter().map(|pair| pair.blocks.into()))
        } else {
            Err(Error::invalid("relation", &*written, "is not T:D (such as 4:1), blosum62, or a file of pairs"))
        }
    }

    /// Blocks of `block_length` letters, related when at most `differences` of them differ.
    pub fn differences(alphabet: Alphabet, block_length: usize, differences: usize) -> Result<Self> {
        let name = format!("{block_length}:{differences}");
        if differences >= block_length {
            return Err(Error::invalid(
                "relation",
                name,
                "would relate everything; allow fewer differences than letters",
            ));
        }
        Self::new(alphabet, name, block_length, Rule::Differences(differences))
    }

    /// The given pairs of equally long blocks, in both directions, and each block with itself.
    pub fn pairs<B: AsRef<[u8]>>(
        alphabet: Alphabet,
        name: &str,
        pairs: impl IntoIterator<Item = (B, B)>,
    ) -> Result<Self> {
        let mut related = BTreeMap::<Block, Vec<Block>>::new();
        let mut block_length = None;
        for (one, other) in pairs {
            let mut pack = |letters: &[u8]| pack_block(alphabet, letters, *block_length.get_or_insert(letters.len()));
            let (one, other) = (pack(one.as_ref())?, pack(other.as_ref())?);
            for (from, to) in [(one, other), (other, one)].into_iter().filter(|_| one != other) {
                related.entry(from).or_insert_with(|| vec![from]).push(to);
            }
        }
        for blocks in related.values_mut() {
            blocks.sort_unstable();
            blocks.dedup();
        }
        let block_length =
            block_length.ok_or_else(|| Error::invalid("relation", name, "has no pairs; give at least one"))?;
        Self::new(alphabet, name.to_owned(), block_length, Rule::Pairs(related))
    }

    fn new(alphabet: Alphabet, name: String, block_length: usize, rule: Rule) -> Result<Self> {
        check_block_length(alphabet, "relation", name.as_bytes(), block_length)?;
        let letter_marks = (0..block_length).map(|position| 1 << (position * alphabet.width())).sum();
        Ok(Self { name, alphabet, block_length, rule, letter_marks })
    }

    /// The number of letters in a block.
    pub fn block_length(&self) -> usize {
        self.block_length
    }

    /// A name that is the same for the same pairs, however they were written.
    pub(crate) fn identity(&self) -> String {
        let Rule::Pairs(related) = &self.rule else {
            return self.name.clone();
        };
        let mut hasher = blake3::Hasher::new();
        for (block, others) in related {
            others.iter().for_each(|other| _ = hasher.update(&block.to_le_bytes()).update(&other.to_le_bytes()));
        }
        format!("{}:pairs:{}", self.block_length, &hasher.finalize().to_hex()[..24])
    }

    /// Fails unless `length` is a whole number of blocks. `what` and `shown` name the value in the error.
    pub(crate) fn check_length(&self, what: &'static str, shown: impl AsRef<[u8]>, length: usize) -> Result<()> {
        if length.is_multiple_of(self.block_length) {
            return Ok(());
        }
        let problem =
            format!("does not fit the relation {self}, which needs a multiple of {} letters", self.block_length);
        Err(Error::invalid(what, shown, problem))
    }

    pub(crate) fn check_alphabet(&self, alphabet: Alphabet) -> Result<()> {
        if self.alphabet == alphabet {
            return Ok(());
        }
        Err(Error::invalid("relation", &self.name, format!("is for {}, and the dataset is {alphabet}", self.alphabet)))
    }

    /// Fails unless the reverse complements of related blocks are related, as both strands need.
    pub(crate) fn check_strands(&self) -> Result<()> {
        let mirror = |block: Block| {
            (0..self.block_length).fold(0, |mirrored, position| mirrored << 2 | !block >> (2 * position) & 3)
        };
        let keeps = |(&block, others): (&Block, &Vec<Block>)| {
            others.iter().all(|&other| self.relates(mirror(block), mirror(other)))
        };
        match &self.rule {
            Rule::Pairs(related) if !related.iter().all(keeps) => Err(Error::invalid(
                "relation",
                &self.name,
                "is not the same on both strands; add the reverse complement of each pair, or use the forward strand alone").settled_by(&["strand forward"])),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn block_bits(&self) -> usize {
        self.block_length * self.alphabet.width()
    }

    /// The block of `word` that starts at `offset`.
    #[inline]
    pub(crate) fn block_at(&self, word: Word<'_>, offset: usize) -> Block {
        word.window(offset) & ((1 << self.block_bits()) - 1)
    }

    pub(crate) fn blocks(&self, word: Word<'_>) -> impl DoubleEndedIterator<Item = Block> {
        (0..word.len() / self.block_length).map(move |block| self.block_at(word, block * self.block_length))
    }

    #[inline]
    pub(crate) fn code_at(&self, block: Block, position: usize) -> u8 {
        let width = self.alphabet.width();
        (block >> (position * width) & ((1 << width) - 1)) as u8
    }

    #[inline]
    pub(crate) fn relates(&self, one: Block, other: Block) -> bool {
        self.may_relate(one, other, self.block_length)
    }

    /// Whether a block that starts with the first `letters` of `opening` can be related to `block`.
    #[inline]
    pub(crate) fn may_relate(&self, block: Block, opening: Block, letters: usize) -> bool {
        let mask = (1 << (letters * self.alphabet.width())) - 1;
        match &self.rule {
            Rule::Differences(limit) => {
                let mut differing = (block ^ opening) & mask;
                if self.alphabet != Alphabet::Dna {
                    differing |= differing >> 4 & 0x0f0f_0f0f_0f0f_0f0f;
                    differing |= differing >> 2 & 0x3333_3333_3333_3333;
                }
                // Clearing the lowest bit is faster than counting on processors with no instruction for it.
                (0..*limit)
                    .fold((differing | differing >> 1) & self.letter_marks, |bits, _| bits & bits.wrapping_sub(1))
                    == 0
            }
            Rule::Pairs(_) => self.listed(&block).iter().any(|other| (other ^ opening) & mask == 0),
        }
    }

    /// The blocks related to `block` under a rule of pairs.
    pub(crate) fn listed<'a>(&'a self, block: &'a Block) -> &'a [Block] {
        match &self.rule {
            Rule::Pairs(related) if let Some(others) = related.get(block) => others,
            _ => std::slice::from_ref(block),
        }
    }

    /// The largest number of blocks that any one block is related to.
    pub(crate) fn max_related(&self) -> f64 {
        match &self.rule {
            Rule::Pairs(related) => related.values().map(Vec::len).max().unwrap_or(1) as f64,
            Rule::Differences(limit) => {
                let more = |ways: &mut f64, changed: usize| {
                    *ways *= ((self.block_length - changed) * (self.alphabet.size() - 1)) as f64 / (changed + 1) as f64;
                    Some(*ways)
                };
                1.0 + (0..*limit).scan(1.0, more).sum::<f64>()
            }
        }
    }

    /// Visits each block related to `block` once.
    pub(crate) fn for_each_related(&self, block: Block, visit: &mut impl FnMut(Block)) {
        match self.rule {
            Rule::Pairs(_) => self.listed(&block).iter().copied().for_each(visit),
            Rule::Differences(limit) => self.substitute(block, 0, limit, visit),
        }
    }

    fn substitute(&self, block: Block, from: usize, limit: usize, visit: &mut impl FnMut(Block)) {
        visit(block);
        for position in (from..self.block_length).filter(|_| limit > 0) {
            let (own, shift) = (Block::from(self.code_at(block, position)), position * self.alphabet.width());
            for code in (0..self.alphabet.size() as Block).filter(|&code| code != own) {
                self.substitute(block ^ (own ^ code) << shift, position + 1, limit - 1, visit);
            }
        }
    }
}

fn check_block_length(alphabet: Alphabet, what: &'static str, shown: &[u8], length: usize) -> Result<()> {
    let limit = WINDOW_BITS / alphabet.width();
    if length <= limit {
        Ok(())
    } else {
        Err(Error::invalid(what, shown, format!("is too long: a block of {alphabet} has at most {limit} letters")))
    }
}

fn pack_block(alphabet: Alphabet, letters: &[u8], block_length: usize) -> Result<Block> {
    if letters.len() != block_length {
        return Err(Error::invalid(
            "block",
            letters,
            format!("does not have {block_length} letters, as the first block does"),
        ));
    }
    check_block_length(alphabet, "block", letters, block_length)?;
    Ok(PackedWords::of_word(alphabet, letters)?.whole().window(0))
}

impl fmt::Display for Relation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}

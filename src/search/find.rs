//! Chooses how each pattern is searched for.

use super::automaton::Automaton;
use super::edits::Searcher;
use super::matcher::Matcher;
use super::pattern::Letters;
use super::probe::Probe;
use super::walk::exact_matches;
use super::{Differences, Hits, Patterns, SearchOptions};
use crate::bundle::Variants;
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, Strand};
use crate::tree::Tree;

/// This many inexact patterns are prefetched together, so that their cache misses overlap.
const IN_STEP: usize = 8;

/// Finds every occurrence of a pattern.
///
/// DNA is searched on both strands. A pattern that is its own reverse complement is searched only on the forward
/// strand, so that each site counts once.
///
/// An exact pattern without IUPAC codes takes time linear in its length. With differences, the time grows with the
/// number of places that match a piece of the pattern, up to that of a scan of the whole text.
///
/// Fails if the pattern is empty, has a letter that the alphabet lacks, or does not fit the options.
///
/// ```
/// use bustree::search::{Differences, SearchOptions, search};
/// use bustree::sequence::Strands;
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACAGATTC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTACAGATTC.
/// let exact = SearchOptions::default().strands(Strands::Forward);
/// assert_eq!(search(&tree, "GATTA", &exact)?.count(), 1);
/// let inexact = exact.differences(Differences::Mismatches(1));
/// assert_eq!(search(&tree, "GATTA", &inexact)?.count(), 2);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn search<'t>(tree: &'t Tree<'t>, pattern: impl AsRef<[u8]>, options: &SearchOptions) -> Result<Hits<'t>> {
    let mut patterns = Patterns::new(tree.text().alphabet(), options)?;
    patterns.push(pattern)?;
    Ok(search_many(tree, &patterns)?.swap_remove(0))
}

/// Finds the matches of a regular expression, leaving out any that lies inside another match on the same strand. An
/// IUPAC code matches the letters that it stands for, and `options` may allow mismatches.
///
/// The time grows with the part of the tree that the expression can match, up to that of a scan of the whole text.
///
/// Fails if the expression is malformed, has an anchor, or needs over 100,000 states.
///
/// ```
/// use bustree::search::{SearchOptions, search_regex};
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACAGATTC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTACAGATTC.
/// let hits = search_regex(&tree, "GAT+[AC]", &SearchOptions::default())?;
/// assert_eq!(hits.iter().map(|hit| hit.region.start).collect::<Vec<_>>(), [1, 8]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn search_regex<'t>(tree: &'t Tree<'t>, regex: impl AsRef<[u8]>, options: &SearchOptions) -> Result<Hits<'t>> {
    let (regex, alphabet) = (regex.as_ref(), tree.text().alphabet());
    let mismatches = match options.differences {
        Differences::None => 0,
        Differences::Mismatches(max_differences) => max_differences,
        _ => return Err(Error::invalid("regex", regex, "can have mismatches, but no other differences")),
    };
    let both_strands = alphabet == Alphabet::Dna && !options.forward_only;
    let automata = Automaton::compile(alphabet, regex, mismatches, options.span_unknown, both_strands)?;
    let (is_palindrome, matcher) = (both_strands && automata.len() == 1, Matcher::Regex(automata));
    if options.circular && matcher.reach().is_none() {
        return Err(Error::invalid(
            "regex",
            regex,
            "has no longest match on a circle; bound its repeats, as in {0,100}",
        ));
    }
    let mut hits = Hits::of(tree, matcher, options);
    hits.is_palindrome = is_palindrome;
    Ok(hits)
}

/// Runs [`search`] for each pattern, and returns the hits in the order of the patterns.
///
/// Each pattern takes the same steps as it would alone, but a batch is faster because its cache misses overlap.
///
/// ```
/// use bustree::search::{Patterns, SearchOptions, search_many};
///
/// # use bustree::sequence::{Alphabet, Sequences};
/// # let mut sequences = Sequences::new(Alphabet::Dna);
/// # sequences.push("a", "GATTACAGATTC")?;
/// # let index = bustree::Index::build(sequences, &bustree::Silent)?;
/// # let tree = index.tree();
/// // The tree holds GATTACAGATTC.
/// let options = SearchOptions::default();
/// let mut patterns = Patterns::new(tree.text().alphabet(), &options)?;
/// patterns.push("GATT")?;
/// patterns.push("CCC")?;
/// let counts: Vec<_> = search_many(&tree, &patterns)?.iter().map(|hits| hits.count()).collect();
/// assert_eq!(counts, [2, 0]);
/// # Ok::<(), bustree::Error>(())
/// ```
pub fn search_many<'t>(tree: &'t Tree<'t>, patterns: &Patterns<'_>) -> Result<Vec<Hits<'t>>> {
    let (alphabet, options) = (tree.text().alphabet(), patterns.options);
    if patterns.alphabet != alphabet {
        return Err(Error::invalid("alphabet", patterns.alphabet.name(), format!("is not the dataset's, {alphabet}")));
    }
    let reverse = (alphabet == Alphabet::Dna && !options.forward_only).then(|| patterns.reverse_complements());
    let on_strand = |index: usize, strand: Strand| match strand {
        Strand::Forward => Some(patterns.get(index)).filter(|letters| letters.len() > 0),
        Strand::Reverse => {
            reverse.as_ref().map(|reverse| reverse.get(index)).filter(|letters| *letters != patterns.get(index))
        }
    };
    let strands = [Strand::Forward, Strand::Reverse];
    let probes = |index| {
        strands.into_iter().filter_map(move |strand| Some(Probe::new(alphabet, on_strand(index, strand)?, strand)))
    };
    let max_differences = options.differences.most();
    if options.circular || max_differences > 0 {
        let matcher = |index| match options.differences {
            Differences::Edits(1..) => {
                Matcher::Edits(probes(index).map(|probe| Searcher::new(probe, max_differences)).collect())
            }
            _ => Matcher::Mismatches(probes(index).collect(), max_differences),
        };
        let mut all: Vec<_> = (0..patterns.len()).map(|_| Hits::none(tree, 0)).collect();
        let searched: Vec<_> = (0..patterns.len()).filter(|&index| patterns.get(index).len() > 0).collect();
        for indexes in searched.chunks(IN_STEP) {
            let matchers: Vec<_> = indexes.iter().copied().map(matcher).collect();
            Matcher::prefetch(&matchers, tree);
            for (&index, matcher) in indexes.iter().zip(matchers) {
                all[index] = Hits::of(tree, matcher, options);
                all[index].is_palindrome = reverse.is_some() && on_strand(index, Strand::Reverse).is_none();
            }
        }
        return Ok(all);
    }

    let mut all: Vec<_> = (0..patterns.len()).map(|index| Hits::none(tree, patterns.get(index).len())).collect();
    let (mut words, mut pattern_indexes) = (Vec::with_capacity(all.len()), Vec::with_capacity(all.len()));
    for strand in strands {
        words.clear();
        pattern_indexes.clear();
        for (index, hits) in all.iter_mut().enumerate() {
            match (on_strand(index, strand), &options.differences) {
                (None, _) => hits.is_palindrome = reverse.is_some(),
                (Some(Letters::Plain(word)), Differences::Variants(relation)) => {
                    Variants { tree, relation }.loci(word, |node| {
                        hits.add(
                            node.ranks(),
                            strand,
                            word.codes().zip(node.word().codes()).filter(|(one, other)| one != other).count(),
                        );
                    })
                }
                (Some(Letters::Plain(word)), _) => {
                    words.push(word);
                    pattern_indexes.push(index);
                }
                (Some(degenerate), _) => {
                    exact_matches(
                        tree,
                        &Probe::new(alphabet, degenerate, strand),
                        0..degenerate.len(),
                        false,
                        |reached| {
                            reached.into_iter().for_each(|(ranks, _)| hits.add(ranks, strand, 0));
                            Some(())
                        },
                    );
                }
            }
        }
        tree.find_all(&words, |word, ranks| all[pattern_indexes[word]].add(ranks, strand, 0));
    }
    Ok(all)
}

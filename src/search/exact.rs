//! Search without differences.

use super::pattern::{Class, Letters};
use super::{Hits, Patterns};
use crate::bundle::{Relation, Variants};
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, Strand};
use crate::tree::{Node, Tree};

/// How patterns are searched for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Whether DNA is searched on its forward strand alone.
    pub forward_only: bool,
    /// If given, every variant of a pattern is a hit. Patterns must then be whole blocks of known letters.
    pub relation: Option<Relation>,
}

/// Finds a pattern, in time linear in its length unless it has IUPAC codes.
///
/// DNA is searched on both strands, but a pattern that is its own reverse complement only on the
/// forward one, so that a site counts once.
///
/// Fails if the pattern is empty or has a letter that the alphabet lacks.
pub fn search<'t>(tree: &'t Tree<'t>, pattern: impl AsRef<[u8]>, options: &SearchOptions) -> Result<Hits<'t>> {
    let mut patterns = Patterns::new(tree.text().alphabet());
    patterns.push(pattern)?;
    Ok(search_many(tree, &patterns, options)?.swap_remove(0))
}

/// [`search`] for each pattern. It is faster, because the cache misses of many lookups overlap.
pub fn search_many<'t>(tree: &'t Tree<'t>, patterns: &Patterns, options: &SearchOptions) -> Result<Vec<Hits<'t>>> {
    let alphabet = tree.text().alphabet();
    if patterns.alphabet != alphabet {
        return Err(Error::invalid("alphabet", patterns.alphabet.name(), format!("is not the dataset's, {alphabet}")));
    }
    if let Some(relation) = &options.relation {
        relation.check_alphabet(alphabet)?;
        (alphabet == Alphabet::Dna && !options.forward_only).then(|| relation.check_strands()).transpose()?;
        for letters in (0..patterns.len()).map(|index| patterns.get(index)) {
            let Letters::Plain(word) = letters else {
                return Err(Error::invalid("relation", relation.to_string(), "cannot take a pattern with IUPAC codes"));
            };
            relation.check_length("pattern", word.letters(alphabet), word.len())?;
        }
    }
    let reverse = (alphabet == Alphabet::Dna && !options.forward_only).then(|| patterns.reverse_complements());
    let mut all: Vec<_> = (0..patterns.len()).map(|index| Hits::none(tree, patterns.get(index).len())).collect();
    let (mut words, mut askers) = (Vec::with_capacity(all.len()), Vec::with_capacity(all.len()));
    for (strand, stranded) in
        [(Strand::Forward, patterns)].into_iter().chain(reverse.iter().map(|reverse| (Strand::Reverse, reverse)))
    {
        words.clear();
        askers.clear();
        for (index, hits) in all.iter_mut().enumerate() {
            match stranded.get(index) {
                letters if strand == Strand::Reverse && letters == patterns.get(index) => {}
                Letters::Plain(word) if let Some(relation) = &options.relation => {
                    Variants { tree, relation }.loci(word, |node| {
                        let distance =
                            word.codes().zip(node.word().codes()).filter(|(one, other)| one != other).count();
                        hits.add_inexact(node.ranks(), strand, distance);
                    });
                }
                Letters::Degenerate(classes) => walk(tree, classes, |node| hits.add(node.ranks(), strand)),
                Letters::Plain(word) => {
                    words.push(word);
                    askers.push(index);
                }
            }
        }
        tree.find_all(&words, |word, ranks| all[askers[word]].add(ranks, strand));
    }
    Ok(all)
}

/// Visits the locus of each word that `classes` match, last first.
fn walk<'t>(tree: &'t Tree<'t>, classes: &[Class], mut found: impl FnMut(Node<'t>)) {
    let matches = |place: usize, code: u8| classes[place].checked_shr(code.into()).is_some_and(|class| class & 1 == 1);
    let mut pending = vec![(tree.root(), 0)];
    while let Some((node, matched)) = pending.pop() {
        let depth = node.depth().min(classes.len());
        if matched < depth
            && !(matched..).zip(node.word().take(depth).skip(matched).codes()).all(|(place, code)| matches(place, code))
        {
            continue;
        }
        if depth == classes.len() {
            found(node);
        } else {
            pending
                .extend(node.branches().filter(|&(code, _)| matches(depth, code)).map(|(_, child)| (child, depth + 1)));
        }
    }
}

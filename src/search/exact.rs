//! Search without differences.

use std::slice;

use super::pattern::{Class, Letters};
use super::{Hits, Pattern};
use crate::sequence::Strand;
use crate::tree::{Node, Tree};

/// How patterns are searched for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Whether DNA is searched on its forward strand alone.
    pub forward_only: bool,
}

/// Finds a pattern, in time linear in its length unless it has IUPAC codes.
///
/// DNA is searched on both strands, but a pattern that is its own reverse complement only on the
/// forward one, so that a site counts once. A pattern made for another alphabet has no hits.
pub fn search<'t>(tree: &'t Tree<'t>, pattern: &Pattern, options: &SearchOptions) -> Hits<'t> {
    search_many(tree, slice::from_ref(pattern), options).swap_remove(0)
}

/// [`search`] for each pattern. It is faster, because the cache misses of many lookups overlap.
pub fn search_many<'t>(tree: &'t Tree<'t>, patterns: &[Pattern], options: &SearchOptions) -> Vec<Hits<'t>> {
    let mut all: Vec<_> = patterns.iter().map(|pattern| Hits::none(tree, pattern.length())).collect();
    let mut plain = Vec::with_capacity(2 * patterns.len());
    for (index, pattern) in
        patterns.iter().enumerate().filter(|(_, pattern)| pattern.alphabet == tree.text().alphabet())
    {
        let reverse = pattern.reverse.as_ref().filter(|_| !options.forward_only);
        for (strand, letters) in [(Strand::Forward, Some(&pattern.forward)), (Strand::Reverse, reverse)] {
            match letters {
                Some(Letters::Plain(codes)) => plain.push((index, strand, codes.view())),
                Some(Letters::Degenerate(classes)) => walk(tree, classes, |node| all[index].add(node, strand)),
                None => {}
            }
        }
    }
    let mut askers = plain.iter();
    tree.loci(plain.iter().map(|&(.., word)| word), |locus| {
        if let (Some(&(index, strand, _)), Some(node)) = (askers.next(), locus) {
            all[index].add(node, strand);
        }
    });
    all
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

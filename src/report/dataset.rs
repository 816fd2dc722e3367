//! The page of one dataset.

use crate::bundle::Relation;
use crate::sequence::Alphabet;
use crate::store::Dataset;

use super::figures;
use super::page::Page;
use super::words::{WordRanker, first};
use crate::error::Result;
use crate::pictures::Ruler;
use crate::query::{Library, Motifs};
use crate::sequence::describe_content;
use crate::stats::Model;

/// The words on either side that are plotted. It takes in every 8-mer of DNA.
const MAX_PLOTTED: usize = 1 << 16;

/// The bundles that get tables.
const MAX_RELATIONS: usize = 3;

/// With no `relation`, the approximate words are those of the bundles that the dataset has.
pub(super) fn page(
    ranker: &mut WordRanker<'_>,
    motifs: &Motifs,
    known: Option<&Library>,
    dataset: &Dataset,
    relation: Option<Relation>,
    top: usize,
) -> Result<Page> {
    let (store, progress, tree) = (ranker.store, ranker.progress, dataset.index().tree());
    let (text, ruler) = (tree.text(), Ruler::of_text(dataset.name(), tree.text()));
    let length = ranker.word_length(text, 8);
    let [over, under] = ranker.extremes(dataset, None, length, MAX_PLOTTED)?;

    let spelling = dataset.index().spelling()?;
    let header = text.records().next().map(|record| spelling.header(record.region.record)).unwrap_or_default();
    let mut page = Page::new(
        dataset.name(),
        &[
            ("Content", describe_content(text.alphabet(), text.records().len(), text.length())),
            ("First record", String::from_utf8_lossy(&header).into_owned()),
            ("Digest", dataset.index().digest().to_string()),
            ("Model", ranker.scoring.scoring.describe()),
        ],
    );
    super::motifs::add_section(&mut page, motifs, known, dataset, progress)?;
    page.section(
        &format!("Words of {length} letters"),
        "The score says how far a word's count lies from what the model expects. The E-value is the number of \
             words that chance would put so far out. Click a heading to sort by it.",
    );
    page.word_tables(first(&over, top), first(&under, top));

    let relations = match relation {
        Some(relation) => vec![relation],
        None if ranker.scoring.scoring.model == Model::Independent => store.relations(dataset)?,
        None => Vec::new(),
    };
    for relation in relations.iter().take(MAX_RELATIONS) {
        let stored = store.find_bundle(dataset, relation, progress)?;
        let cap = stored.and_then(|bundle| bundle.max_length()).filter(|_| ranker.length.is_none());
        let length = length.next_multiple_of(relation.block_length()).min(cap.unwrap_or(usize::MAX));
        let [over, under] = ranker.extremes(dataset, Some(relation), length, top)?;
        page.section(
            &format!("Approximate words of {length} letters, under {relation}"),
            "Here every variant of a word under the relation counts as an occurrence of it.",
        );
        page.word_tables(&over, &under);
    }

    page.section(
        "Observed against expected",
        "Each grey dot is one word or several. Words above the line are commoner than the model expects.",
    );
    page.figure(&figures::counts(&over, &under));
    let is_dna = text.alphabet() == Alphabet::Dna;
    let strands = " Below the top words stand those of the table that split most unevenly between the strands. \
                       In a bacterium such words often switch strand at the origin and the terminus of replication. \
                       A palindrome is counted on the forward strand only.";
    page.section(
        "Where the top words lie",
        &format!("Bars count occurrences in each hundredth of the sequence.{}", if is_dna { strands } else { "" }),
    );
    page.figure(&figures::positions(&tree, &ruler, first(&over, top))?);
    page.section(
        "The suffix tree, pruned to its surprising words",
        "Each path from the root spells a word. A node's size and colour show the score of the word that ends there.",
    );
    let surprising = [first(&over, 12), first(&under, 8)].concat();
    page.figure(
        &ranker
            .scoring
            .with_options(dataset, None, progress, |options| figures::pruned_tree(&tree, options, &surprising))?,
    );
    page.section("Long repeats", "Each mark joins two places that have the same letters, and is as long as they are.");
    page.figure(&figures::repeats(store, dataset, &ruler, progress)?);
    Ok(page)
}

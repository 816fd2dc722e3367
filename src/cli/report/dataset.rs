//! The page of one dataset.

use bustree::bundle::Relation;
use bustree::sequence::Alphabet;
use bustree::store::Dataset;

use super::words::first;
use super::{Page, Report, figures};
use crate::cli::failure::Outcome;
use crate::cli::output::describe_content;
use crate::cli::pictures::Ruler;

/// The words on either side that are plotted. It takes in every 8-mer of DNA.
const MOST_PLOTTED: usize = 1 << 16;

/// The bundles that get tables.
const MOST_RELATIONS: usize = 3;

impl Report<'_> {
    /// With no `relation`, the approximate words are those of the bundles that the dataset has.
    pub fn of_dataset(&self, dataset: &Dataset, relation: Option<Relation>) -> Outcome<Page> {
        let (context, tree) = (self.context, dataset.index().tree());
        let (text, ruler) = (tree.text(), Ruler::of_text(dataset.name(), tree.text()));
        let length = self.word_length(text, 8);
        let [over, under] = self.extremes(dataset, None, length, MOST_PLOTTED)?;

        let spelling = dataset.index().spelling()?;
        let header = text.records().next().map(|record| spelling.header(record.region.record)).unwrap_or_default();
        let mut page = Page::new(
            dataset.name(),
            &[
                ("Content", describe_content(text.alphabet(), text.records().len(), text.length())),
                ("First record", String::from_utf8_lossy(&header).into_owned()),
                ("Digest", dataset.index().digest().to_string()),
                ("Model", self.statistics.describe()),
            ],
        );
        page.section(
            &format!("Words of {length} letters"),
            "The score says how far a word's count lies from what the model expects. The E-value is the number of \
             words that chance would put so far out. Click a heading to sort by it.",
        );
        page.word_tables(first(&over, self.top), first(&under, self.top));

        let relations = match relation {
            Some(relation) => vec![relation],
            None if self.statistics.allows_bundles() => context.store.relations(dataset)?,
            None => Vec::new(),
        };
        for relation in relations.iter().take(MOST_RELATIONS) {
            let stored = context.store.find_bundle(dataset, relation, &context.terminal)?;
            let cap = stored.and_then(|bundle| bundle.max_length()).filter(|_| self.length.is_none());
            let length = length.next_multiple_of(relation.block_length()).min(cap.unwrap_or(usize::MAX));
            let [over, under] = self.extremes(dataset, Some(relation), length, self.top)?;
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
        page.figure(&figures::positions(&tree, &ruler, first(&over, self.top))?);
        page.section(
            "The suffix tree, pruned to its surprising words",
            "Each path from the root spells a word. A node's size and colour show the score of the word that ends there.",
        );
        let surprising = [first(&over, 12), first(&under, 8)].concat();
        page.figure(
            &self
                .statistics
                .with_options(context, dataset, None, |options| figures::pruned_tree(&tree, options, &surprising))?,
        );
        page.section(
            "Long repeats",
            "Each mark joins two places that have the same letters, and is as long as they are.",
        );
        page.figure(&figures::repeats(context, dataset, &ruler)?);
        Ok(page)
    }
}

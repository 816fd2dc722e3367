use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use bustree::bundle::{Bundle, BundleNode};
use bustree::sequence::Text;
use bustree::stats::{ScoreOptions, Scorer};
use bustree::store::Dataset;
use bustree::{BundleLayer, Progress};

use crate::cli::arguments::BundleArgument;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{Format, Row, Table, WordLimit};
use crate::cli::tree_pictures::{Stop, joined, write_dot, write_svg};

/// The last three are shown if the dataset is annotated.
const COLUMNS: &[&str] = &["dataset", "word", "length", "count", "red_labels", "expected", "variance", "score"];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TreeFormat {
    Tsv,
    Jsonl,
    /// For Graphviz, with the leaves
    Dot,
    /// A picture, with nodes sized and coloured by their z-scores
    Svg,
}

/// Print the suffix tree, a row for each internal or red node
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree tree ecoli --depth 3\n  bustree tree ecoli --root GCTGGTGG --depth 10 --format dot"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// Start at the node of this word
    #[arg(long, value_name = "WORD")]
    root: Option<OsString>,
    /// Leave out nodes whose words have more letters than this
    #[arg(long, value_name = "D")]
    depth: Option<usize>,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: TreeFormat,
    #[command(flatten)]
    bundle: BundleArgument,
    #[command(flatten)]
    limit: WordLimit,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        if matches!(self.format, TreeFormat::Dot | TreeFormat::Svg) {
            self.dataset.refuse_collection("a picture")?;
            return self.dataset.for_each(context, |dataset| {
                let tree = dataset.index().tree();
                self.walk(context, dataset, |text, _, stops| match self.format {
                    TreeFormat::Dot => write_dot(text, stops),
                    _ => write_svg(text, &Scorer::new(&tree, &ScoreOptions::default())?, stops),
                })
            });
        }
        let format = if self.format == TreeFormat::Tsv { Format::Tsv } else { Format::Jsonl };
        self.dataset.fill(context, Table::new(format, &COLUMNS[..5])?, |dataset, table| {
            let tree = dataset.index().tree();
            let scorer = Scorer::new(&tree, &ScoreOptions::default())?;
            let is_alone = self.dataset.collection().is_none() && !self.bundle.is_given();
            let annotated = is_alone && context.store.find_annotation(dataset, &scorer, &context.terminal)?.is_some();
            if annotated {
                *table = Table::new(format, COLUMNS)?;
            }
            self.walk(context, dataset, |text, bundle, stops| {
                for stop in stops.filter(|stop| stop.red.is_some() || !stop.below.is_leaf()) {
                    let word = |letters| stop.below.label_range(0..letters);
                    // Under a relation, words of whole blocks have approximate counts.
                    let approximate = stop.red.map(BundleNode::count).or_else(|| bundle?.count(word(stop.length)).ok());
                    let labels = stop.red.map(BundleNode::labels).unwrap_or_default();
                    let row =
                        table.row()?.text(dataset.name()).text(self.limit.show(stop.length, word)).integer(stop.length);
                    let row = row.integer(approximate.unwrap_or(stop.below.count())).text(joined(text, &labels));
                    if annotated {
                        let score = scorer.score(word(stop.length)).ok();
                        let row = row.optional(score.map(|score| score.expected()), Row::number);
                        row.optional(score.map(|score| score.variance()), Row::number)
                            .optional(score.and_then(|score| score.score()), Row::number);
                    }
                }
                Ok(())
            })
        })
    }

    /// Lends `print` the stops in preorder.
    fn walk(
        &self,
        context: &Context,
        dataset: &Dataset,
        print: impl FnOnce(&Text<'_>, Option<&Bundle<'_>>, &mut dyn Iterator<Item = Stop<'_>>) -> Outcome,
    ) -> Outcome {
        let (tree, depth) = (dataset.index().tree(), self.depth.unwrap_or(usize::MAX));
        let root = self.root.as_ref().map_or(&b""[..], |root| root.as_bytes());
        tree.text().alphabet().check(root)?;
        if self.root.is_none() {
            dataset.index().check()?;
        }
        let layer = self
            .bundle
            .relation(dataset)?
            .map(|relation| context.store.bundle(dataset, &relation, None, &context.terminal))
            .transpose()?;
        if let Some(cap) = layer.as_ref().and_then(BundleLayer::max_length).filter(|&cap| cap < depth) {
            context
                .terminal
                .note(&format!("red nodes end at the bundle's cap of {cap} letters; `bundle --max-length` moves it"));
        }
        context.terminal.end_phase();
        let bundle = layer.as_ref().map(|layer| layer.view(&tree));
        let mut stops = tree.find(root).into_iter().flat_map(|top| top.preorder(depth)).flat_map(|(parent, below)| {
            let mut above = parent.map(|parent| (parent, parent.depth()));
            let from = above.map_or(root.len().saturating_sub(1), |(_, depth)| depth);
            let reds = bundle.iter().flat_map(move |bundle| bundle.red_nodes_above(below, from));
            let mut lengths: Vec<_> = reds.map(|red| (red.length(), Some(red))).collect();
            // A leaf is a stop of its own even where its edge has no letter left.
            if below.is_leaf() || lengths.last().is_none_or(|&(length, _)| length < below.depth()) {
                lengths.push((below.depth(), None));
            }
            let stop = move |(length, red)| Stop { below, length, red, above: above.replace((below, length)) };
            lengths.into_iter().filter(move |&(length, _)| length <= depth).map(stop)
        });
        print(tree.text(), bundle.as_ref(), &mut stops)
    }
}

use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use bustree::bundle::{Bundle, BundleNode};
use bustree::sequence::{Position, Text};
use bustree::stats::{ScoreOptions, Scorer};
use bustree::store::Dataset;
use bustree::tree::Node;

use crate::cli::arguments::BundleArgument;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::Outcome;
use crate::cli::output::{Format, Row, Table, WordLimit, escape_tsv, standard_output};

/// The last three are shown if the dataset is annotated.
const COLUMNS: &[&str] = &["dataset", "word", "length", "count", "red_labels", "expected", "variance", "score"];

/// The letters of an edge, and the labels of a node, that a picture has room for.
const EDGE_LETTERS: usize = 20;
const PICTURED_LABELS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TreeFormat {
    Tsv,
    Jsonl,
    /// For Graphviz, with the leaves
    Dot,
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

/// A black or red node: the first `length` letters of the label of `below`.
#[derive(Clone, Copy)]
struct Stop<'a> {
    below: Node<'a>,
    length: usize,
    red: Option<BundleNode<'a>>,
    /// The stop above it.
    above: Option<(Node<'a>, usize)>,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        if self.format == TreeFormat::Dot {
            self.dataset.refuse_collection("a picture")?;
            return self
                .dataset
                .for_each(context, |dataset| self.walk(context, dataset, |text, _, stops| write_dot(text, stops)));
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

/// Positions as `record:start`, joined by commas.
fn joined(text: &Text<'_>, positions: &[Position]) -> Vec<u8> {
    let shown = |location: bustree::sequence::Location| {
        [text.record(location.record).name, format!(":{}", location.start).as_bytes()].concat()
    };
    positions.iter().map(|&position| shown(text.locate(position))).collect::<Vec<_>>().join(&b',')
}

fn write_dot(text: &Text<'_>, stops: &mut dyn Iterator<Item = Stop<'_>>) -> Outcome {
    let name = |below: Node<'_>, length: usize| match below.id() {
        Some(id) => format!("n{}_{length}", id.index()),
        None => format!("l{}_{length}", below.leaves().next().map_or(0, Position::offset)),
    };
    let mut output = standard_output()?;
    writeln!(output, "digraph tree {{\n  rankdir=LR;\n  node [shape=circle];")?;
    for Stop { below, length, red, above } in stops {
        let is_leaf = below.is_leaf() && red.is_none();
        let own = name(below, length) + if is_leaf { "_end" } else { "" };
        if let Some(labels) = red.map(BundleNode::labels) {
            let more = if labels.len() > PICTURED_LABELS { ",..." } else { "" };
            let labels = dot_text(&joined(text, &labels[..labels.len().min(PICTURED_LABELS)]));
            writeln!(output, "  {own} [shape=ellipse, color=red, fontcolor=red, label=\"{labels}{more}\"];")?;
        } else if is_leaf {
            writeln!(
                output,
                "  {own} [shape=box, label=\"{}\"];",
                dot_text(&joined(text, &Vec::from_iter(below.leaves())))
            )?;
        } else {
            writeln!(output, "  {own} [label=\"{}\"];", below.count())?;
        }
        if let Some((parent, parent_length)) = above {
            let shown = length.min(parent_length + EDGE_LETTERS);
            let ending = if shown < length {
                "..."
            } else if is_leaf {
                "$"
            } else {
                ""
            };
            let edge = dot_text(&below.label_range(parent_length..shown));
            writeln!(output, "  {} -> {own} [label=\"{edge}{ending}\"];", name(parent, parent_length))?;
        }
    }
    writeln!(output, "}}")?;
    Ok(output.flush()?)
}

/// Text as a table shows it, made safe inside a quoted DOT label.
fn dot_text(text: &[u8]) -> String {
    let mut shown = Vec::new();
    escape_tsv(text, &mut shown);
    String::from_utf8_lossy(&shown).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

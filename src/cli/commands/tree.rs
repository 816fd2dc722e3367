use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use bustree::sequence::Text;
use bustree::tree::Node;

use crate::cli::arguments::{DatasetArgument, WordLimit};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;
use crate::cli::output::{Format, Table, escape_tsv, standard_output};

const COLUMNS: &[&str] = &["dataset", "word", "length", "count", "red_labels"];

/// The letters of an edge that a picture has room for.
const EDGE_LETTERS: usize = 20;

#[derive(Clone, Copy, clap::ValueEnum)]
enum TreeFormat {
    Tsv,
    Jsonl,
    /// For Graphviz, with the leaves
    Dot,
}

/// Print the suffix tree, a row for each internal node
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
    limit: WordLimit,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let dataset = self.dataset.open(context)?;
        context.terminal.end_phase();
        if self.root.is_none() {
            dataset.index().check()?;
        }
        let tree = dataset.index().tree();
        let root = self.root.as_ref().map_or(&b""[..], |root| root.as_bytes());
        tree.text().alphabet().check(root)?;
        let nodes = tree.find(root).into_iter().flat_map(|root| root.preorder(self.depth.unwrap_or(usize::MAX)));

        let mut table = match self.format {
            TreeFormat::Tsv => Table::new(Format::Tsv, COLUMNS)?,
            TreeFormat::Jsonl => Table::new(Format::Jsonl, COLUMNS)?,
            TreeFormat::Dot => return write_dot(tree.text(), nodes),
        };
        for (_, node) in nodes.filter(|(_, node)| !node.is_leaf()) {
            let word = self.limit.show(node.depth(), |shown| node.label_range(0..shown));
            table.row()?.text(dataset.name()).text(word).integer(node.depth()).integer(node.count()).text("");
        }
        Ok(table.finish()?)
    }
}

fn write_dot<'t>(text: &Text<'_>, nodes: impl Iterator<Item = (Option<Node<'t>>, Node<'t>)>) -> Outcome {
    let name = |node: Node<'_>| match node.id() {
        Some(id) => format!("n{}", id.index()),
        None => format!("l{}", node.leaves().next().map_or(0, |position| position.offset())),
    };
    let mut output = standard_output()?;
    writeln!(output, "digraph tree {{\n  rankdir=LR;\n  node [shape=circle];")?;
    for (parent, node) in nodes {
        match node.leaves().next().filter(|_| node.is_leaf()).map(|position| text.locate(position)) {
            Some(leaf) => {
                let record = dot_text(text.record(leaf.record).name);
                writeln!(output, "  {} [shape=box, label=\"{record}:{}\"];", name(node), leaf.start)?;
            }
            None => writeln!(output, "  {} [label=\"{}\"];", name(node), node.count())?,
        }
        if let Some(parent) = parent {
            let shown = node.depth().min(parent.depth() + EDGE_LETTERS);
            let ending = if shown < node.depth() {
                "..."
            } else if node.is_leaf() {
                "$"
            } else {
                ""
            };
            let edge = dot_text(&node.label_range(parent.depth()..shown));
            writeln!(output, "  {} -> {} [label=\"{edge}{ending}\"];", name(parent), name(node))?;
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

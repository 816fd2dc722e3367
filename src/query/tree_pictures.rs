//! A walk of the tree as a picture: DOT or SVG.

use std::io::{self, Write};

use crate::bundle::BundleNode;
use crate::sequence::{Position, Text};
use crate::stats::{Number, Scorer};
use crate::tree::Node;

use crate::error::{Error, Result};
use crate::output::escape_tsv;
use crate::pictures::{Branch, draw_tree};

/// The letters of an edge, and the labels of a node, that a picture has room for.
const EDGE_LETTERS: usize = 20;
const PICTURED_LABELS: usize = 8;

/// More nodes than this cannot be read on a screen.
const MAX_DRAWN: usize = 2000;

/// A black or red node: the first `length` letters of the label of `below`.
#[derive(Clone, Copy)]
pub struct Stop<'a> {
    pub below: Node<'a>,
    pub length: usize,
    pub red: Option<BundleNode<'a>>,
    /// The stop above it.
    pub above: Option<(Node<'a>, usize)>,
}

impl Stop<'_> {
    fn is_leaf(&self) -> bool {
        self.below.is_leaf() && self.red.is_none()
    }

    /// A red node's labels, a leaf's position, or else the count.
    fn caption(&self, text: &Text<'_>) -> Vec<u8> {
        match self.red.map(BundleNode::labels) {
            Some(labels) if labels.len() > PICTURED_LABELS => {
                [&joined(text, &labels[..PICTURED_LABELS])[..], b",..."].concat()
            }
            Some(labels) => joined(text, &labels),
            None if self.is_leaf() => joined(text, &Vec::from_iter(self.below.leaves())),
            None => self.below.count().to_string().into(),
        }
    }

    fn edge(&self) -> Vec<u8> {
        let from = self.above.map_or(self.length, |(_, length)| length);
        let shown = self.length.min(from + EDGE_LETTERS);
        let ending = if shown < self.length {
            "..."
        } else if self.is_leaf() {
            "$"
        } else {
            ""
        };
        [&self.below.label_range(from..shown), ending.as_bytes()].concat()
    }
}

/// Positions as `record:start`, joined by commas.
pub fn joined(text: &Text<'_>, positions: &[Position]) -> Vec<u8> {
    let shown = |location: crate::sequence::Location| {
        [text.record(location.record).name, format!(":{}", location.start).as_bytes()].concat()
    };
    positions.iter().map(|&position| shown(text.locate(position))).collect::<Vec<_>>().join(&b',')
}

pub fn write_dot(text: &Text<'_>, stops: &mut dyn Iterator<Item = Stop<'_>>, output: &mut dyn Write) -> io::Result<()> {
    let name = |below: Node<'_>, length: usize| match below.id() {
        Some(id) => format!("n{}_{length}", id.index()),
        None => format!("l{}_{length}", below.leaves().next().map_or(0, Position::offset)),
    };
    writeln!(output, "digraph tree {{\n  rankdir=LR;\n  node [shape=circle];")?;
    for stop in stops {
        let own = name(stop.below, stop.length) + if stop.is_leaf() { "_end" } else { "" };
        let style = match stop.red {
            Some(_) => "shape=ellipse, color=red, fontcolor=red, ",
            None if stop.is_leaf() => "shape=box, ",
            None => "",
        };
        writeln!(output, "  {own} [{style}label=\"{}\"];", dot_text(&stop.caption(text)))?;
        if let Some((parent, length)) = stop.above {
            writeln!(output, "  {} -> {own} [label=\"{}\"];", name(parent, length), dot_text(&stop.edge()))?;
        }
    }
    writeln!(output, "}}")
}

/// Text as a table shows it, made safe inside a quoted DOT label.
fn dot_text(text: &[u8]) -> String {
    let mut shown = Vec::new();
    escape_tsv(text, &mut shown);
    String::from_utf8_lossy(&shown).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub fn draw_svg(text: &Text<'_>, scorer: &Scorer<'_>, stops: &mut dyn Iterator<Item = Stop<'_>>) -> Result<String> {
    let stops: Vec<_> = stops.take(MAX_DRAWN + 1).collect();
    if stops.len() > MAX_DRAWN {
        let problem = format!("a picture has room for {MAX_DRAWN} nodes; limit its depth, or start it lower down");
        return Err(Error::too_large(problem).settled_by(&["depth", "root"]));
    }
    let branch = |(place, stop): (usize, &Stop<'_>)| {
        let scored =
            (!stop.is_leaf() && stop.length > 0).then(|| scorer.score(stop.below.label_range(0..stop.length)).ok());
        Branch {
            parent: stops[..place].iter().rposition(|other| Some((other.below, other.length)) == stop.above),
            edge: stop.edge(),
            label: stop.caption(text),
            score: scored.flatten().and_then(|scored| scored.score()).map(Number::to_f64),
            is_red: stop.red.is_some(),
        }
    };
    Ok(draw_tree(&Vec::from_iter(stops.iter().enumerate().map(branch))))
}

//! The generalized suffix tree. [`Tree`] looks words up, and [`Node`] moves around in it. The *label* of a node is the
//! letters on its path from the root. The *locus* of a word is the highest node whose label starts with that word.

mod arena;
mod build;
mod children;
mod cursor;
mod implied;
mod jump;
mod leaves;
mod left;
mod links;
mod node;
mod online;
mod split;
mod strands;
mod view;

pub(crate) use build::{CommonPrefixes, Cover, Layout, Recovery, build, freeze, link};
pub use children::Children;
pub(crate) use cursor::{Cursor, Leftward};
pub(crate) use left::LeftLetters;
pub use node::{Node, NodeId};
pub use online::OnlineTree;
pub(crate) use split::Share;
pub use strands::BothStrands;
pub(crate) use view::Totals;
pub use view::Tree;

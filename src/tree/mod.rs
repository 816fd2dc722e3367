//! The generalized suffix tree: its arena, its cursor and its builder.

mod arena;
mod build;
mod children;
mod jump;
mod left;
mod links;
mod node;
mod split;
mod view;

pub(crate) use build::{Layout, build};
pub use children::Children;
pub(crate) use left::LeftLetters;
pub use node::{Node, NodeId};
pub(crate) use split::Share;
pub(crate) use view::Totals;
pub use view::Tree;

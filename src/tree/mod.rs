//! The generalized suffix tree: its arena, its cursor and its builder.

mod arena;
mod build;
mod children;
mod jump;
mod left;
mod links;
mod node;
mod online;
mod split;
mod strands;
mod view;

pub(crate) use build::{CommonPrefixes, Cover, Layout, build, freeze};
pub use children::Children;
pub(crate) use left::LeftLetters;
pub use node::{Node, NodeId};
pub use online::OnlineTree;
pub(crate) use split::Share;
pub use strands::BothStrands;
pub(crate) use view::Totals;
pub use view::Tree;

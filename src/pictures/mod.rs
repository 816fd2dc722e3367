//! SVG pictures, for files of their own and for the report.

mod axes;
mod dots;
mod glyphs;
mod heat;
mod logo;
mod scatter;
mod svg;
mod tracks;
mod tree;

pub use axes::Ruler;
pub use dots::{DotPlot, Stroke};
pub use heat::heat_map;
pub use logo::{Logo, draw_logos};
pub use scatter::{Point, scatter};
pub use svg::{markup, rounded, rounded_number, short_markup};
pub use tracks::{Track, tracks};
pub use tree::{Branch, draw_tree};

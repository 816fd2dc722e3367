//! Trees, from left to right, with nodes sized and coloured by score.

use super::svg::{Anchor, COOL, Canvas, GREY, LETTER_WIDTH, WARM, diverging};

/// A node with the edge into it.
pub struct Branch {
    /// The parent's place in the list, which is in preorder.
    pub parent: Option<usize>,
    pub edge: Vec<u8>,
    /// It stands beside a node with no children, and is the tooltip of any.
    pub label: Vec<u8>,
    pub score: Option<f64>,
    pub is_red: bool,
}

pub fn draw_tree(branches: &[Branch]) -> String {
    const ROW: f64 = 26.0;
    let is_tip = |place: usize| branches.get(place + 1).is_none_or(|next| next.parent != Some(place));
    let (mut places, mut bottom, mut right) = (Vec::<[f64; 2]>::new(), 30.0, 620.0f64);
    for (place, branch) in branches.iter().enumerate() {
        let x = branch.parent.map_or(20.0, |parent| places[parent][0] + 44.0 + 9.0 * branch.edge.len() as f64);
        bottom += if is_tip(place) { ROW } else { 0.0 };
        right = right.max(x + 30.0 + LETTER_WIDTH * branch.label.len().min(90) as f64);
        places.push([x, bottom]);
    }
    // A parent stands midway between its first child and its last.
    let mut spans = vec![None::<[f64; 2]>; branches.len()];
    for (place, branch) in branches.iter().enumerate().rev() {
        let y = spans[place].map_or(places[place][1], |[first, last]| f64::midpoint(first, last));
        places[place][1] = y;
        if let Some(parent) = branch.parent {
            spans[parent].get_or_insert([y; 2])[0] = y;
        }
    }

    let mut canvas = Canvas::new([right, bottom + ROW], "Suffix tree");
    let edges = branches.iter().zip(&places).filter_map(|(branch, &place)| Some((places[branch.parent?], place)));
    canvas.lines(edges.flat_map(|([a, b], [x, y])| [[[a, b], [a, y]], [[a, y], [x, y]]]), GREY, 1.0);
    let scores = branches.iter().filter_map(|branch| branch.score).map(f64::abs);
    let greatest = scores.filter(|score| score.is_finite()).fold(1.0, f64::max);
    for (place, (branch, &[x, y])) in branches.iter().zip(&places).enumerate() {
        let level = branch.score.map_or(0.0, |score| (score.abs() / greatest).min(1.0).sqrt().copysign(score));
        let colours = [&diverging(level)[..], if branch.is_red { "#c00" } else { "#444" }];
        canvas.circle([x, y], 3.0 + 8.0 * level.abs(), colours, &branch.label);
        if branch.is_red {
            canvas.circle([x, y], 5.5 + 8.0 * level.abs(), ["none", "#c00"], &branch.label);
        }
        canvas.text([x - 15.0, y - 8.0], Anchor::End, &branch.edge);
        if is_tip(place) {
            canvas.text([x + 17.0, y], Anchor::Start, &branch.label);
        }
    }
    canvas.legend([20.0, 14.0], &[(WARM, "more than expected"), (COOL, "fewer than expected")]);
    canvas.text([360.0, 14.0], Anchor::Start, format!("largest node: |score| = {}", super::rounded(greatest)));
    canvas.finish()
}

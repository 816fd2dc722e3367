//! Dot plots of matches and repeats.

use std::collections::BTreeSet;

use crate::sequence::Strand;

use super::Ruler;
use super::svg::{COOL, Canvas, WARM};

/// A match: where it starts along each axis, counted from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stroke {
    pub length: usize,
    pub starts: [usize; 2],
    pub strand: Strand,
}

pub struct DotPlot<'a> {
    pub title: &'a str,
    pub rulers: [&'a Ruler; 2],
    /// What the forward and the reverse strand mean here, if there are two.
    pub strands: Option<[&'a str; 2]>,
}

impl DotPlot<'_> {
    /// More strokes than this make a large file and no better picture.
    pub const MAX_STROKES: usize = 20_000;

    pub fn draw(&self, strokes: &[Stroke]) -> String {
        let mut canvas = Canvas::new([710.0, 710.0], self.title);
        let (across, up) = (self.rulers[0].axis([85.0, 685.0]), self.rulers[1].axis([655.0, 55.0]));
        self.rulers[0].draw_bounds(&mut canvas, |bound| up.pixels.map(|y| [across.at(bound), y]));
        self.rulers[1].draw_bounds(&mut canvas, |bound| across.pixels.map(|x| [x, up.at(bound)]));
        // A few short matches would be specks at the width that suits thousands.
        let width = if strokes.len() < 100 { 5.0 } else { 2.0 };
        for (strand, colour) in [(Strand::Forward, COOL), (Strand::Reverse, WARM)] {
            let pixels = |&Stroke { length, starts: [x, y], .. }: &Stroke| {
                let ends = if strand == Strand::Forward {
                    [[x, y], [x + length, y + length]]
                } else {
                    [[x, y + length], [x + length, y]]
                };
                ends.map(|[x, y]| [across.at(x as f64) as u16, up.at(y as f64) as u16])
            };
            let lines: BTreeSet<_> = strokes.iter().filter(|stroke| stroke.strand == strand).map(pixels).collect();
            canvas.lines(lines.into_iter().map(|line| line.map(|place| place.map(f64::from))), colour, width);
        }
        across.draw_below(&mut canvas, 655.0);
        up.draw_beside(&mut canvas, 85.0);
        canvas.text([85.0, 16.0], super::svg::Anchor::Start, self.title);
        if let Some([forward, reverse]) = self.strands {
            canvas.legend([85.0, 38.0], &[(COOL, forward), (WARM, reverse)]);
        }
        canvas.finish()
    }
}

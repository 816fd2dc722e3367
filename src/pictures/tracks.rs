//! Where words lie along a sequence, by strand.

use crate::sequence::Strand;

use super::Ruler;
use super::svg::{Anchor, COOL, Canvas, GREY, WARM};

const WINDOWS: usize = 100;

/// The occurrences of a word in each window, on the forward and the reverse strand.
pub struct Track {
    pub word: Vec<u8>,
    counts: [[usize; 2]; WINDOWS],
}

impl Track {
    pub fn new(word: &[u8], ruler: &Ruler, hits: impl Iterator<Item = (usize, Strand)>) -> Self {
        let mut counts = [[0; 2]; WINDOWS];
        hits.for_each(|(offset, strand)| {
            counts[offset * WINDOWS / ruler.length()][usize::from(strand == Strand::Reverse)] += 1
        });
        Self { word: word.to_vec(), counts }
    }

    /// Pearson's statistic against an even split between the strands, over tenths of the sequence.
    /// It is 0 for a word that is seen on one strand only, as a palindrome is.
    pub fn skew(&self) -> f64 {
        let term = |tenth: &[[usize; 2]]| {
            let [forward, reverse] = [0, 1].map(|strand| tenth.iter().map(|counts| counts[strand] as f64).sum::<f64>());
            (forward - reverse).powi(2) / (forward + reverse).max(1.0)
        };
        if self.counts.iter().any(|[_, reverse]| *reverse > 0) {
            self.counts.chunks(WINDOWS / 10).map(term).sum()
        } else {
            0.0
        }
    }
}

pub fn tracks(tracks: &[Track], ruler: &Ruler, two_strands: bool) -> String {
    const HALF: f64 = 26.0;
    let row = if two_strands { 2.0 * HALF } else { HALF } + 12.0;
    let bottom = 30.0 + row * tracks.len() as f64;
    let (mut canvas, axis) = (Canvas::new([860.0, bottom + 52.0], "Where the words lie"), ruler.axis([120.0, 780.0]));
    ruler.draw_bounds(&mut canvas, |bound| [30.0, bottom].map(|y| [axis.at(bound), y]));
    let width = (axis.pixels[1] - axis.pixels[0]) / WINDOWS as f64;
    for (number, track) in tracks.iter().enumerate() {
        let middle = 34.0 + HALF + row * number as f64;
        let most = track.counts.as_flattened().iter().copied().fold(1, usize::max);
        for (window, counts) in track.counts.iter().enumerate() {
            let (x, [forward, reverse]) =
                (axis.pixels[0] + width * window as f64, counts.map(|count| HALF * count as f64 / most as f64));
            canvas.rectangle([x, middle - forward], [width - 0.6, forward], COOL, None);
            canvas.rectangle([x, middle], [width - 0.6, reverse], WARM, None);
        }
        canvas.lines([axis.pixels.map(|x| [x, middle])], GREY, 0.5);
        canvas.text([110.0, middle - if two_strands { 0.0 } else { HALF / 2.0 }], Anchor::End, &track.word);
        canvas.text([788.0, middle - HALF + 5.0], Anchor::Start, most.to_string());
    }
    axis.draw_below(&mut canvas, bottom);
    canvas.text([855.0, 12.0], Anchor::End, "most in a window");
    if two_strands {
        canvas.legend([120.0, 12.0], &[(COOL, "forward strand"), (WARM, "reverse strand")]);
    }
    canvas.finish()
}

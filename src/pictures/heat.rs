//! A heat map of words by genome.

use super::svg::{Anchor, Canvas, GREY, LETTER_WIDTH, diverging, rounded};

const CELL: f64 = 17.0;
const NAME_LETTERS: usize = 32;

/// The colours end at this power of two.
const DOUBLINGS: f64 = 3.0;

/// Each row is a name, and for each word its count over what is expected.
pub fn heat_map(words: &[Vec<u8>], rows: &[(String, Vec<Option<f64>>)]) -> String {
    let widest = rows.iter().map(|(name, _)| name.chars().count().min(NAME_LETTERS)).max().unwrap_or(0);
    let left = 20.0 + LETTER_WIDTH * widest as f64;
    let top = 60.0 + 9.0 * words.iter().map(Vec::len).max().unwrap_or(0) as f64;
    let size = [(left + CELL * words.len() as f64).max(600.0) + 10.0, top + CELL * rows.len() as f64 + 10.0];
    let mut canvas = Canvas::new(size, "Words by genome");
    let colour = |ratio: f64| diverging(ratio.log2() / DOUBLINGS);
    canvas.text([10.0, 30.0], Anchor::Start, "Observed / expected");
    for (step, shown) in (0..).zip(["≤ 1/8", "1/4", "1/2", "1", "2", "4", "≥ 8"]) {
        let x = 150.0 + 46.0 * f64::from(step);
        canvas.rectangle([x, 24.0], [46.0, 12.0], &colour((f64::from(step) - DOUBLINGS).exp2()), None);
        canvas.text([x + 23.0, 12.0], Anchor::Middle, shown);
    }
    for (column, word) in words.iter().enumerate() {
        canvas.text([left + CELL * (column as f64 + 0.5), top - 5.0], Anchor::Rising, word);
    }
    for (row, (name, ratios)) in rows.iter().enumerate() {
        let y = top + CELL * row as f64;
        canvas.text([left - 6.0, y + CELL / 2.0], Anchor::End, name.chars().take(NAME_LETTERS).collect::<String>());
        for (column, ratio) in ratios.iter().enumerate() {
            let (fill, tip) = (ratio.map_or(GREY.to_owned(), colour), ratio.map_or("NA".to_owned(), rounded));
            canvas.rectangle([left + CELL * column as f64, y], [CELL - 1.0; 2], &fill, Some(&tip));
        }
    }
    canvas.finish()
}

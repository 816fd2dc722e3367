//! Observed against expected counts.

use std::collections::BTreeSet;

use super::axes::Axis;
use super::svg::{Anchor, COOL, Canvas, GREY, LETTER_WIDTH, Place, WARM};

pub struct Point<'a> {
    pub word: &'a [u8],
    pub expected: f64,
    pub count: usize,
}

/// Counts span orders of magnitude, and may be 0.
fn scaled(count: f64) -> f64 {
    (1.0 + count).log10()
}

/// The `named` points get labels, in their order, as long as there is room beside them.
pub fn scatter(points: &[Point<'_>], named: &[&Point<'_>]) -> String {
    let range = |value: &dyn Fn(&Point<'_>) -> f64| {
        let values = points.iter().map(|point| scaled(value(point)));
        let [least, most] = values.fold([f64::MAX, 0.0], |[least, most], value| [least.min(value), value.max(most)]);
        let margin = 0.05 + (most - least).max(0.0) / 20.0;
        [least.min(most) - margin, most + margin]
    };
    let ranges = [range(&|point| point.expected), range(&|point| point.count as f64)];
    let axis = |[least, most]: [f64; 2], pixels, label: &str| {
        let multiples: &[u64] = if most - least > 3.0 {
            &[1]
        } else if most - least > 0.8 {
            &[1, 2, 5]
        } else {
            &[1, 2, 3, 4, 5, 6, 8]
        };
        let counts = (0..12).flat_map(|power| multiples.iter().map(move |multiple| multiple * 10u64.pow(power)));
        let ticks = [0].into_iter().chain(counts).map(|count| (scaled(count as f64) - least, count.to_string()));
        let ticks = ticks.filter(|(value, _)| (0.0..=most - least).contains(value)).collect();
        Axis { most: most - least, pixels, ticks, label: format!("{label} occurrences (logarithmic scale)") }
    };
    let (across, up) = (axis(ranges[0], [85.0, 745.0], "Expected"), axis(ranges[1], [505.0, 35.0], "Observed"));
    let at = |[x, y]: Place| [across.at(x - ranges[0][0]), up.at(y - ranges[1][0])];
    let place = |point: &Point<'_>| at([scaled(point.expected), scaled(point.count as f64)]);

    let mut canvas = Canvas::new([860.0, 560.0], "Observed against expected counts");
    let cells: BTreeSet<_> =
        points.iter().map(|point| place(point).map(|pixel| (pixel / 3.0).round() as u16)).collect();
    canvas.lines(cells.into_iter().map(|cell| [cell.map(|cell| 3.0 * f64::from(cell)); 2]), "#bbb", 4.0);
    let equal = [ranges[0][0].max(ranges[1][0]), ranges[0][1].min(ranges[1][1])];
    canvas.lines((equal[0] < equal[1]).then(|| equal.map(|value| at([value; 2]))), "#222", 1.0);
    let mut labels: Vec<Place> = Vec::new();
    for point in named {
        let ([x, y], is_over) = (place(point), point.count as f64 > point.expected);
        let (colour, width) = (if is_over { WARM } else { COOL }, LETTER_WIDTH * (point.word.len() + 3) as f64);
        canvas.circle([x, y], 3.5, [colour, "#fff"], point.word);
        let is_free = |row: &f64| labels.iter().all(|[a, b]| (a - x).abs() > width || (b - row).abs() > 13.0);
        if let Some(row) = [0.0, -14.0, 14.0, -28.0, 28.0].map(|shift| y + shift).into_iter().find(is_free) {
            canvas.lines([[[x + 4.0, y], [x + 14.0, row]]], GREY, 1.0);
            canvas.text([x + 16.0, row], Anchor::Start, point.word);
            labels.push([x, row]);
        }
    }
    across.draw_below(&mut canvas, 505.0);
    up.draw_beside(&mut canvas, 85.0);
    canvas.legend(
        [85.0, 12.0],
        &[(WARM, "most over-represented"), (COOL, "most avoided"), ("#222", "observed = expected")],
    );
    canvas.finish()
}

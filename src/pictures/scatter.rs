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

/// Moves ascending rows apart until a line of type fits on each, and none is past `last`.
fn spread(rows: impl Iterator<Item = f64>, last: f64) -> Vec<f64> {
    const LINE: f64 = 14.0;
    let mut rows: Vec<_> = rows.collect();
    rows.iter_mut().fold(0.0, |least, row| {
        *row = row.max(least);
        *row + LINE
    });
    rows.iter_mut().rfold(last, |most, row| {
        *row = row.min(most);
        *row - LINE
    });
    rows
}

/// The `named` points get labels in the margin, where they hide nothing.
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
            &[1, 2, 3, 4, 5, 6, 7, 8, 9]
        };
        let counts = (0..12).flat_map(|power| multiples.iter().map(move |multiple| multiple * 10u64.pow(power)));
        let ticks = [0].into_iter().chain(counts).map(|count| (scaled(count as f64) - least, count.to_string()));
        let ticks = ticks.filter(|(value, _)| (0.0..=most - least).contains(value)).collect();
        Axis { most: most - least, pixels, ticks, label: format!("{label} occurrences (logarithmic scale)") }
    };
    let (across, up) = (axis(ranges[0], [85.0, 745.0], "Expected"), axis(ranges[1], [505.0, 35.0], "Observed"));
    let at = |[x, y]: Place| [across.at(x - ranges[0][0]), up.at(y - ranges[1][0])];
    let place = |point: &Point<'_>| at([scaled(point.expected), scaled(point.count as f64)]);

    let longest = named.iter().map(|point| point.word.len()).max().unwrap_or(0).clamp(12, 90);
    let mut canvas =
        Canvas::new([770.0 + LETTER_WIDTH * 1.2 * longest as f64, 560.0], "Observed against expected counts");
    let cells: BTreeSet<_> =
        points.iter().map(|point| place(point).map(|pixel| (pixel / 3.0).round() as u16)).collect();
    canvas.lines(cells.into_iter().map(|cell| [cell.map(|cell| 3.0 * f64::from(cell)); 2]), "#bbb", 4.0);
    let equal = [ranges[0][0].max(ranges[1][0]), ranges[0][1].min(ranges[1][1])];
    canvas.lines((equal[0] < equal[1]).then(|| equal.map(|value| at([value; 2]))), "#222", 1.0);
    let mut named: Vec<_> = named.iter().map(|point| (place(point), point)).collect();
    named.sort_by(|(a, _), (b, _)| a[1].total_cmp(&b[1]));
    let rows = spread(named.iter().map(|([_, y], _)| *y), 505.0);
    canvas.lines(named.iter().zip(&rows).map(|((place, _), &row)| [*place, [750.0, row]]), GREY, 0.5);
    for ((place, point), row) in named.into_iter().zip(rows) {
        let colour = if point.count as f64 > point.expected { WARM } else { COOL };
        canvas.circle(place, 3.5, [colour, "#fff"], point.word);
        canvas.text([754.0, row], Anchor::Start, point.word);
    }
    across.draw_below(&mut canvas, 505.0);
    up.draw_beside(&mut canvas, 85.0);
    canvas.legend(
        [85.0, 12.0],
        &[(WARM, "most over-represented"), (COOL, "most avoided"), ("#222", "observed = expected")],
    );
    canvas.finish()
}

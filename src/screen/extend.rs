//! Extends a seed to one side, giving up where the score has dropped too far below its best.

use std::hint::select_unpredictable;

const MATCH: i32 = 1;
const MISMATCH: i32 = -5;
const GAP_OPENING: i32 = -3;
const GAP_LETTER: i32 = -3;
const DEAD: i32 = i32::MIN / 2;

/// The best score of an extension, and the letters that it takes of the query and of the vector.
#[derive(Clone, Copy, Default)]
pub(super) struct Extension {
    pub score: i32,
    pub query: usize,
    pub vector: usize,
}

/// The letters on one side of a seed, read away from it. Each is a code, or `None` if it is unknown.
pub(super) struct Side<Q, V> {
    pub query: Q,
    pub vector: V,
    /// The number of letters available in the query and in the vector.
    pub room: [usize; 2],
}

impl<Q: Fn(usize) -> Option<u8>, V: Fn(usize) -> Option<u8>> Side<Q, V> {
    #[inline]
    fn pair(query: Option<u8>, vector: Option<u8>) -> i32 {
        if query.is_some() && query == vector { MATCH } else { MISMATCH }
    }

    #[inline]
    pub fn ungapped(&self, drop: i32) -> i32 {
        let (mut score, mut best) = (0, 0);
        for position in 0..self.room[0].min(self.room[1]) {
            score += Self::pair((self.query)(position), (self.vector)(position));
            best = score.max(best);
            if score < best - drop {
                break;
            }
        }
        best
    }

    /// The score of [`gapped`](Self::gapped). Most extensions of chance seeds end within a few letters, so those are
    /// first tried in a table of fixed size, where a cell costs no bounds check and no branch on a letter.
    pub fn gapped_score(&self, drop: i32) -> i32 {
        const COLUMNS: usize = 32;
        const UNKNOWN: [u8; 2] = [4, 5];
        let (mut letters, mut above, mut down) = ([UNKNOWN[0]; COLUMNS], [DEAD; COLUMNS], [DEAD; COLUMNS]);
        // The first row is one gap.
        let (mut first, mut end, mut best, mut read) = (0, ((drop + GAP_OPENING) / -GAP_LETTER) as usize + 1, 0, 0);
        if self.room[0].min(self.room[1]) < COLUMNS {
            return self.gapped(drop).score;
        }
        (0..end).for_each(|column| {
            above[column % COLUMNS] = if column == 0 { 0 } else { GAP_OPENING + GAP_LETTER * column as i32 }
        });
        (1..end).for_each(|column| letters[column % COLUMNS] = (self.vector)(column - 1).unwrap_or(UNKNOWN[0]));
        read += end - 1;
        for row in 0..COLUMNS {
            let letter = (self.query)(row).unwrap_or(UNKNOWN[1]);
            let (mut diagonal, mut across, mut live, mut column) = (DEAD, DEAD, 0u64, first);
            loop {
                if column == COLUMNS {
                    return self.gapped(drop).score;
                }
                if column > read {
                    (letters[column], read) = ((self.vector)(column - 1).unwrap_or(UNKNOWN[0]), column);
                }
                let gap = (above[column] + GAP_OPENING).max(down[column]) + GAP_LETTER;
                let score =
                    (diagonal + select_unpredictable(letter == letters[column], MATCH, MISMATCH)).max(gap).max(across);
                (across, diagonal, best) =
                    ((score + GAP_OPENING).max(across) + GAP_LETTER, above[column], best.max(score));
                let is_live = score >= best - drop;
                (above[column], down[column]) = select_unpredictable(is_live, (score, gap), (DEAD, DEAD));
                live |= u64::from(is_live) << column;
                if !is_live & (column >= end) {
                    break;
                }
                column += 1;
            }
            if live == 0 {
                return best;
            }
            (first, end) = (live.trailing_zeros() as usize, live.ilog2() as usize + 1);
        }
        self.gapped(drop).score
    }

    /// Gotoh's recurrence, over the cells of each row that are still within `drop`.
    pub fn gapped(&self, drop: i32) -> Extension {
        // For each column: the vector's letter, the best score, and the best that ends in a gap from above.
        let mut cells: Vec<(Option<u8>, i32, i32)> = Vec::with_capacity(64);
        let (mut best, mut live) = (Extension::default(), 0..1);
        for row in 0..=self.room[0] {
            let letter = row.checked_sub(1).and_then(&self.query);
            let (mut diagonal, mut across, mut next) = (DEAD, DEAD, None::<std::ops::Range<usize>>);
            for column in live.start..=self.room[1] {
                if column == cells.len() {
                    cells.push((column.checked_sub(1).and_then(&self.vector), DEAD, DEAD));
                }
                let (other, above, down) = &mut cells[column];
                *down = (*above + GAP_OPENING).max(*down) + GAP_LETTER;
                let score = if (row, column) == (0, 0) {
                    0
                } else {
                    (diagonal + Self::pair(letter, *other)).max(*down).max(across)
                };
                across = (score + GAP_OPENING).max(across) + GAP_LETTER;
                diagonal = std::mem::replace(above, score);
                if score > best.score {
                    best = Extension { score, query: row, vector: column };
                }
                if score >= best.score - drop {
                    next.get_or_insert(column..column).end = column + 1;
                } else {
                    (*above, *down) = (DEAD, DEAD);
                    if column >= live.end {
                        break;
                    }
                }
            }
            let Some(next) = next else { break };
            live = next;
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_small_table_gives_the_score_of_the_whole_recurrence() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let [query, vector] = [(); 2]
                .map(|()| Vec::from_iter((0..60).map(|_| Some(random.u8(..3) / 2).filter(|_| random.u8(..30) > 0))));
            let side = Side {
                query: |step: usize| query[step],
                vector: |step: usize| vector[step],
                room: [60, random.usize(20..60)],
            };
            assert_eq!(side.gapped_score(18), side.gapped(18).score);
        }
    }
}

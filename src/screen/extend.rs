//! Extends a seed to one side, giving up where the score has dropped too far below its best.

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

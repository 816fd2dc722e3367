//! Aligns two strings that are known to differ by few edits.

use super::Operation;

/// An optimal alignment under unit costs. `agree` compares a letter of
/// each string. Among optimal alignments it is the one that a whole table gives, whose gaps lie furthest to the left.
///
/// For each number of edits it finds how far each diagonal of the table reaches. That gives the value of every cell
/// on the way, so for similar strings the time is about their length plus the square of their distance.
pub(crate) fn align_similar(rows: usize, columns: usize, agree: impl Fn(usize, usize) -> bool) -> Vec<Operation> {
    const UNREACHED: isize = isize::MIN / 2;
    let (rows, columns) = (rows as isize, columns as isize);
    // A diagonal is the column minus the row. With e edits there are 2e + 1 of them.
    let mut reaches = Vec::new();
    let reach = |reaches: &[isize], edits: isize, diagonal: isize| {
        if diagonal.abs() > edits { UNREACHED } else { reaches[(edits * edits + edits + diagonal) as usize] }
    };
    let mut edits = -1;
    while edits < 0 || reach(&reaches, edits, columns - rows) < rows {
        edits += 1;
        for diagonal in -edits..=edits {
            let before = |diagonal| reach(&reaches, edits - 1, diagonal);
            let start = if edits == 0 {
                0
            } else {
                (before(diagonal) + 1).max(before(diagonal + 1) + 1).max(before(diagonal - 1))
            };
            let last = rows.min(columns - diagonal);
            let mut row = if last < 0.max(-diagonal) { UNREACHED } else { start.min(last) };
            while (0..last).contains(&row) && agree(row as usize, (row + diagonal) as usize) {
                row += 1;
            }
            reaches.push(row);
        }
    }
    let (mut row, mut column, mut operations) = (rows, columns, Vec::with_capacity((rows + edits) as usize));
    while row > 0 || column > 0 {
        let has_fewer =
            |row: isize, column: isize| row >= 0 && column >= 0 && reach(&reaches, edits - 1, column - row) >= row;
        let operation = if row > 0 && column > 0 && agree(row as usize - 1, column as usize - 1) {
            Operation::Match
        } else if has_fewer(row - 1, column - 1) {
            Operation::Substitution
        } else if has_fewer(row - 1, column) || column == 0 {
            Operation::Deletion
        } else {
            Operation::Insertion
        };
        let [up, left] = operation.letters();
        (row, column, edits) =
            (row - up as isize, column - left as isize, edits - isize::from(operation != Operation::Match));
        operations.push(operation);
    }
    operations.reverse();
    operations
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strings::Costs;
    use crate::strings::alignment::align_whole;

    #[test]
    fn it_gives_the_alignment_of_the_whole_table() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let [one, other] = [(); 2].map(|()| Vec::from_iter((0..random.usize(..14)).map(|_| random.u8(..2))));
            let agree = |row: usize, column: usize| one[row] == other[column];
            assert_eq!(
                align_similar(one.len(), other.len(), agree),
                align_whole(one.len(), other.len(), Costs::UNIT, agree)
            );
        }
    }
}

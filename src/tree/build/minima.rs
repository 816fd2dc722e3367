//! The least value in any range of an array.

const FAN_OUT: usize = 32;

/// The values, then the least of each [`FAN_OUT`] of them, and so on up.
pub(super) struct Minima {
    levels: Vec<Vec<u32>>,
}

impl Minima {
    pub fn new(values: Vec<u32>) -> Self {
        let above = |level: &Vec<u32>| (level.len() > FAN_OUT).then(|| level.chunks(FAN_OUT).map(minimum).collect());
        Self { levels: std::iter::successors(Some(values), above).collect() }
    }

    pub fn values(&self) -> &[u32] {
        &self.levels[0]
    }

    pub fn minimum(&self, mut start: usize, mut end: usize) -> u32 {
        let mut found = u32::MAX;
        for level in &self.levels {
            if end - start <= 2 * FAN_OUT {
                return found.min(minimum(&level[start..end]));
            }
            let (inner_start, inner_end) = (start.div_ceil(FAN_OUT), end / FAN_OUT);
            found =
                found.min(minimum(&level[start..inner_start * FAN_OUT])).min(minimum(&level[inner_end * FAN_OUT..end]));
            (start, end) = (inner_start, inner_end);
        }
        found
    }
}

fn minimum(values: &[u32]) -> u32 {
    values.iter().fold(u32::MAX, |minimum, &value| minimum.min(value))
}

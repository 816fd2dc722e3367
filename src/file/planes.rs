//! Rearranges arena nodes so that they compress well. Any bytes survive the round trip.

/// Like fields together compress better, and better still as what could not be guessed: a depth
/// from the one before, and the counts from the shape. Most nodes have only leaves below, and then
/// the guesses are right, so the counts of those nodes are set apart.
pub(super) fn into_planes(frame: &[u8]) -> Vec<u8> {
    let (nodes, _) = frame.as_chunks::<4>();
    let mut planes = frame.to_vec();
    let (shapes, rest) = planes.split_at_mut(nodes.len());
    shapes.iter_mut().zip(nodes).for_each(|(shape, node)| *shape = node[3]);
    let (mut places, mut before) = (Places::new(shapes), 0);
    for (index, &[depth, leaves, descendants, shape]) in nodes.iter().enumerate() {
        let (place, guess) = places.next(shape);
        rest[index] = depth.wrapping_sub(std::mem::replace(&mut before, depth));
        rest[nodes.len() + place] = descendants;
        rest[2 * nodes.len() + place] = leaves.wrapping_sub(descendants).wrapping_sub(guess);
    }
    planes
}

pub(super) fn out_of_planes(frame: &mut [u8]) {
    let planes = frame.to_vec();
    let (nodes, _) = frame.as_chunks_mut::<4>();
    let [shapes, depths, descendants, leaves] = [0, 1, 2, 3].map(|plane| &planes[plane * nodes.len()..][..nodes.len()]);
    let (mut places, mut depth) = (Places::new(shapes), 0u8);
    for ((node, &shape), &rise) in nodes.iter_mut().zip(shapes).zip(depths) {
        let (place, guess) = places.next(shape);
        depth = depth.wrapping_add(rise);
        *node = [depth, leaves[place].wrapping_add(descendants[place]).wrapping_add(guess), descendants[place], shape];
    }
}

/// Where the counts of the next node go: first those whose shapes show no internal child.
struct Places {
    low: usize,
    high: usize,
}

impl Places {
    fn new(shapes: &[u8]) -> Self {
        Self { low: 0, high: shapes.iter().filter(|&&shape| shape < 16).count() }
    }

    /// The place, and the number of letters in the shape.
    #[inline]
    fn next(&mut self, shape: u8) -> (usize, u8) {
        const LETTERS: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
        let place = std::hint::select_unpredictable(shape < 16, self.low, self.high);
        self.low += usize::from(shape < 16);
        self.high += usize::from(shape >= 16);
        (place, LETTERS[usize::from(shape & 15)])
    }
}

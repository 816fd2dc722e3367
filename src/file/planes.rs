//! Rearranges arena nodes so that they compress well. Any bytes survive the round trip.

/// Puts each field of all the nodes together, which compresses better. A field is stored as its difference from a
/// prediction: a depth is predicted by the previous depth, and the counts by the shape. The prediction is exact for the
/// many nodes that have only leaves below them, so their counts are stored apart from the others.
pub(super) fn into_planes(frame: &[u8]) -> Vec<u8> {
    let (nodes, _) = frame.as_chunks::<4>();
    let mut planes = frame.to_vec();
    let (shapes, rest) = planes.split_at_mut(nodes.len());
    shapes.iter_mut().zip(nodes).for_each(|(shape, node)| *shape = node[3]);
    let (mut positions, mut before) = (CountPositions::new(shapes), 0);
    for (index, &[depth, leaves, descendants, shape]) in nodes.iter().enumerate() {
        let (position, guess) = positions.next(shape);
        rest[index] = depth.wrapping_sub(std::mem::replace(&mut before, depth));
        rest[nodes.len() + position] = descendants;
        rest[2 * nodes.len() + position] = leaves.wrapping_sub(descendants).wrapping_sub(guess);
    }
    planes
}

pub(super) fn out_of_planes(frame: &mut [u8]) {
    let planes = frame.to_vec();
    let (nodes, _) = frame.as_chunks_mut::<4>();
    let [shapes, depths, descendants, leaves] = [0, 1, 2, 3].map(|plane| &planes[plane * nodes.len()..][..nodes.len()]);
    let (mut positions, mut depth) = (CountPositions::new(shapes), 0u8);
    for ((node, &shape), &rise) in nodes.iter_mut().zip(shapes).zip(depths) {
        let (position, guess) = positions.next(shape);
        depth = depth.wrapping_add(rise);
        *node = [
            depth,
            leaves[position].wrapping_add(descendants[position]).wrapping_add(guess),
            descendants[position],
            shape,
        ];
    }
}

/// The positions for the counts of the next node. Nodes whose shape shows no internal child come first.
struct CountPositions {
    low: usize,
    high: usize,
}

impl CountPositions {
    fn new(shapes: &[u8]) -> Self {
        Self { low: 0, high: shapes.iter().filter(|&&shape| shape < 16).count() }
    }

    /// The position for this node's counts, and the number of letters in its shape.
    #[inline]
    fn next(&mut self, shape: u8) -> (usize, u8) {
        const LETTERS: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
        let position = std::hint::select_unpredictable(shape < 16, self.low, self.high);
        self.low += usize::from(shape < 16);
        self.high += usize::from(shape >= 16);
        (position, LETTERS[usize::from(shape & 15)])
    }
}

//! Makes the columns of an [`Annotation`](super::Annotation), in one pass through the tree.

use rayon::prelude::*;

use super::annotation::{MOMENTS, RANKING, coarse_key, pack};
use super::candidates::Edges;
use super::models::{CountModel, Independent, TextSurprisals};
use super::sorting::sort_until_cancelled;
use super::{Number, Scorer};
use crate::column::{ColumnBuffer, ColumnSet, bits_for, with_huge_capacity};
use crate::error::{Error, Result};
use crate::progress::{Progress, check_cancelled};
use crate::scratch::{Backwards, ColumnFile, Scratch, Spool};
use crate::tree::{LeftLetters, Share};

const MOMENT_BITS: usize = 48;

fn size(share: &Share<'_>) -> usize {
    if share.with_subtree { share.node.subtree().len() } else { 1 }
}

/// A ranked node is stored with its sort key in the high 32 bits and its index in the low 32.
fn node_of(ranked: u64) -> usize {
    ranked as u32 as usize
}

impl Scorer<'_> {
    fn annotated_model(&self) -> Result<&Independent> {
        match &self.count_model {
            CountModel::Independent(model) if !self.options.both_strands => Ok(model),
            _ => Err(Error::conflict(
                "an annotation scores exact words on one strand under independent letters; for other options, rank the words without one").settled_by(&["model iid", "strand forward"])),
        }
    }

    /// The name of the annotation's layer. Options that give the same annotation give the same name.
    pub(crate) fn annotation_name(&self) -> Result<String> {
        let bytes: Vec<u8> =
            self.annotated_model()?.probabilities.iter().flat_map(|probability| probability.to_le_bytes()).collect();
        Ok(format!("annotation {}:{}", self.options.score.name(), &blake3::hash(&bytes).to_hex()[..24]))
    }

    /// Builds the columns of the annotation in one walk of the tree. If there are over `max_held` nodes, it uses
    /// scratch files.
    pub(crate) fn annotate(&self, max_held: usize, scratch: &Scratch, progress: &dyn Progress) -> Result<ColumnSet> {
        let (tree, model) = (self.tree, self.annotated_model()?);
        let nodes = tree.internal_node_count();
        if nodes > u32::MAX as usize {
            return Err(Error::too_large(format!("{nodes} nodes are too many to annotate; `words` works without")));
        }
        let surprisals = TextSurprisals::new(tree.text(), &model.letters, tree.longest_repeat());
        let shares: Vec<_> = tree.shares(usize::MAX).into_iter().filter(|share| !share.node.is_leaf()).collect();
        progress.begin("annotating nodes", Some(nodes as u64));

        // Fills in the moments of consecutive shares, and ranks their maximal repeats.
        let annotate_all = |shares: &[Share<'_>], mut rest: &mut [[u8; 6]]| {
            let slices: Vec<_> =
                shares.iter().map(|share| rest.split_off_mut(..size(share)).unwrap_or_default()).collect();
            let annotate = |(&share, packed): (_, &mut [[u8; 6]])| {
                check_cancelled(progress)?;
                progress.advance(packed.len() as u64);
                Ok(self.annotate_share(model, &surprisals, share, packed, progress))
            };
            let lists: Vec<_> = shares.par_iter().zip(slices).map(annotate).collect::<Result<_>>()?;
            // A share that is cancelled ends early without an error.
            check_cancelled(progress)?;

            let mut ranked = with_huge_capacity(lists.iter().map(Vec::len).sum());
            lists.into_iter().for_each(|list| ranked.extend(list));
            sort_until_cancelled(&mut ranked, u64::cmp, progress).map(|()| ranked)
        };

        // Each share is a range of nodes in preorder. Together they cover all nodes but the root.
        let (moments, ranking) = if nodes <= max_held {
            let mut ranked = Ok(Vec::new());
            let fill = |bytes: &mut [u8]| {
                ranked = annotate_all(&shares, bytes.as_chunks_mut().0.get_mut(1..).unwrap_or_default())
            };
            let moments = ColumnBuffer::filled(MOMENT_BITS, nodes, fill);
            let ranked = ranked?;
            (moments, ColumnBuffer::from_fn(bits_for(nodes), ranked.len(), |rank| node_of(ranked[rank])))
        } else {
            let (moments, mut runs) = (ColumnFile::new(scratch, MOMENT_BITS, nodes)?, Vec::new());
            let wave_of = |share: &Share<'_>| share.node.subtree().start / max_held;
            for wave in shares.chunk_by(|one, other| wave_of(one) == wave_of(other)) {
                let (mut packed, mut run) = (vec![[0; 6]; wave.iter().map(size).sum()], Spool::new(scratch));
                run.push(&annotate_all(wave, &mut packed)?)?;
                moments.write_packed(wave[0].node.subtree().start, packed.as_flattened())?;
                runs.push(run);
            }
            progress.begin("ranking nodes", None);
            let mut ranking = Backwards::new(Some(scratch), bits_for(nodes), runs.iter().map(Spool::len).sum())?;
            for (done, ranked) in Spool::merge(runs, |one, other| one > other).enumerate() {
                if done.is_multiple_of(1 << 16) {
                    check_cancelled(progress)?;
                }
                ranking.prepend(&[node_of(ranked?)])?;
            }
            (moments.finish()?, ranking.finish()?)
        };
        let mut columns = ColumnSet::default();
        columns.insert(MOMENTS, moments);
        columns.insert(RANKING, ranking);
        Ok(columns)
    }

    /// Fills in the moments of a share, and returns its maximal repeats under keys that sort best first.
    fn annotate_share(
        &self,
        model: &Independent,
        surprisals: &TextSurprisals<'_>,
        share: Share<'_>,
        packed: &mut [[u8; 6]],
        progress: &dyn Progress,
    ) -> Vec<u64> {
        let (mut periods, mut left, mut ranked) =
            (model.periods(), LeftLetters::default(), Vec::with_capacity(packed.len()));
        let (mut slots, mut is_cancelled) = (packed.iter_mut(), false);
        Edges { tree: self.tree, longest: usize::MAX, min_count: 2 }.walk(share, |node, parent_depth, label| {
            periods.truncate(parent_depth);
            let aperiodic = model.aperiodic(label.len(), surprisals.of(label), &self.windows);
            let moments = model.with_periods(aperiodic, label, &mut periods, &self.windows);
            if let Some(slot) = slots.next() {
                *slot = pack(moments);
            }
            if left.are_diverse(self.tree, node.ranks()) {
                let key = self.score_of(moments, node.count(), label.len()).map_or(i64::MIN, Number::key);
                ranked.push(u64::from(i32::MAX.abs_diff(coarse_key(key))) << 32 | node.subtree().start as u64);
            }
            is_cancelled |= slots.len().is_multiple_of(1 << 14) && progress.is_cancelled();
            !is_cancelled
        });
        ranked
    }
}

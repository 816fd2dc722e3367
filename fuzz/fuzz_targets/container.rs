//! Opens and queries any bytes as an index file. The header and the table are given right
//! checksums first, or no change would get past them.
#![no_main]

use std::io::Write;

use bustree::bundle::Relation;
use bustree::matching::{MatchKind, MatchOptions, matches, matching_statistics};
use bustree::search::{Differences, SearchOptions, search, search_regex};
use bustree::stats::{Model, RankOptions, ScoreOptions, Scorer};
use bustree::{BundleLayer, Index, Silent};

fn reseal(bytes: &mut [u8]) -> Option<()> {
    let length = bytes.len() as u64;
    let table = u64::from_le_bytes(*bytes.get(56..72)?.first_chunk()?) as usize;
    let checksum = crc32fast::hash(bytes.get(table..)?);
    bytes[16..24].copy_from_slice(&length.to_le_bytes());
    bytes[64..68].copy_from_slice(&checksum.to_le_bytes());
    let checksum = crc32fast::hash(&bytes[..68]);
    bytes[68..72].copy_from_slice(&checksum.to_le_bytes());
    Some(())
}

fn query(path: &std::path::Path) -> bustree::Result<()> {
    let index = Index::open(path)?;
    let tree = index.tree();
    for (_, node) in tree.root().preorder(usize::MAX).take(200) {
        std::hint::black_box((node.label(), node.suffix_link(), node.child(b'A')));
    }
    for pattern in ["GATTACA", "AAAA", "RANT"] {
        let hits = search(&tree, pattern, &SearchOptions::default())?;
        hits.iter().for_each(|hit| _ = tree.text().record(hit.region.record));
    }
    for differences in [Differences::Mismatches(1), Differences::Edits(2)] {
        let mut options = SearchOptions::default();
        (options.circular, options.differences) = (differences == Differences::Mismatches(1), differences);
        search(&tree, "GATTACAGA", &options)?.iter().for_each(|hit| _ = tree.text().record(hit.region.record));
    }
    search_regex(&tree, "GAT+A[CG]", &SearchOptions::default())?.iter().for_each(drop);
    let (query, mut matching) = (b"TTGATTACAGATTACACACACACACACACACACACAAAAAAAAAAAAAAAGATC", MatchOptions::default());
    for kind in [MatchKind::All, MatchKind::Unique] {
        (matching.kind, matching.min_length) = (kind, 5);
        matches(&tree, query, &matching, |_| bustree::Result::<()>::Ok(()))?;
    }
    matching_statistics(&tree, query, |_| bustree::Result::<()>::Ok(()))?;
    let _ = bustree::screen::screen(&tree, query);
    for (model, under) in [(Model::Independent, false), (Model::Markov(1), true), (Model::Maximal, false)] {
        let (mut scoring, mut ranking) = (ScoreOptions::default(), RankOptions::default());
        (scoring.model, ranking.under, ranking.lengths) = (model, under, Some("3-6".parse()?));
        let scorer = Scorer::new(&tree, &scoring)?;
        std::hint::black_box(scorer.score("GATTACA")?.significance());
        scorer.rank(&ranking, &Silent)?.iter(tree.text()).for_each(|(_, score)| _ = score.significance());
    }
    if let Ok(layer) = BundleLayer::open(path, &index, &Relation::parse(tree.text().alphabet(), "2:1")?) {
        let bundle = layer.view(&tree);
        bundle.red_nodes().take(20).for_each(|node| _ = node.labels());
        bundle.count("GATT")?;
    }
    let spelling = index.spelling()?;
    tree.text().records().for_each(|record| _ = spelling.write_fasta(record.region, std::io::sink()));
    Ok(())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut bytes = data.to_vec();
    reseal(&mut bytes);
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&bytes).unwrap();
    let _ = Index::verify(file.path(), &Silent);
    let _ = query(file.path());
});

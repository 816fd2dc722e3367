//! Takes one motif after another from a search, and describes those that pass their test.

use std::f64::consts::LOG2_E;

use super::matrix::Candidate;
use super::motif::{Motif, Site};
use super::sample::Placement;
use super::scanner::Scanner;
use super::search::Search;
use super::settings::Settings;
use super::sites::{self, TextSites};
use crate::error::Result;
use crate::progress::Progress;
use crate::sequence::{Alphabet, Position, Strand, Text};
use crate::stats::Number;
use crate::tree::Tree;

/// The search ends when this many motifs have failed their test. Every dataset so gets at least this many searches.
const MAX_FAILURES: usize = 2;

/// A motif that has been tested.
struct Tested {
    candidate: Candidate,
    ln_p_value: f64,
    /// Its sites for each letter of the control. A control with no site counts as having one.
    control_rate: f64,
}

/// The best motifs of a text, against a `control` or against one that is made from the text itself.
pub(crate) fn find_motifs(
    tree: &Tree<'_>,
    name: &str,
    control: Option<&Text<'_>>,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Vec<Motif>> {
    progress.begin("finding motifs", Some(settings.top as u64));
    let Some(mut search) = Search::new(tree, name, control, settings, progress)? else { return Ok(Vec::new()) };
    let (passed, searches) = significant_motifs(&mut search, settings, progress)?;

    let (text, background) = (tree.text(), search.background());
    let scanner_of = |Tested { candidate, .. }: &Tested| {
        (Scanner::of_probabilities(&candidate.probabilities, background, settings), candidate.threshold)
    };
    let all_sites = sites::find_all(text, &Vec::from_iter(passed.iter().map(scanner_of)), progress)?;
    let mut found: Vec<_> = passed.into_iter().zip(all_sites).filter(|(_, sites)| !sites.sites.is_empty()).collect();
    found.sort_by(|one, other| one.0.ln_p_value.total_cmp(&other.0.ln_p_value));
    let describe = |(index, (tested, found_sites)): (usize, &(Tested, TextSites))| {
        let (p_value, sites) = (Number::from_ln(tested.ln_p_value), located(text, found_sites));
        let mut motif = Motif {
            dataset: name.to_owned(),
            number: index + 1,
            alphabet: settings.alphabet,
            matrix: tested
                .candidate
                .probabilities
                .columns()
                .map(|column| standard_letters(column, settings.alphabet))
                .collect(),
            background: standard_letters(background, settings.alphabet),
            threshold: f64::from(tested.candidate.threshold) * LOG2_E,
            records: sites.chunk_by(|one, other| one.region.record == other.region.record).count(),
            enrichment: sites.len() as f64 / tree.leaf_count() as f64 / tested.control_rate,
            sites,
            record_names: Default::default(),
            p_value,
            e_value: p_value.scaled((searches as f64).ln()),
            beside: found[..index]
                .iter()
                .position(|(_, better)| found_sites.lie_beside(better, text))
                .map(|better| better + 1),
            both_strands: settings.both_strands,
            known: None,
        };
        orient(&mut motif);
        motif
    };
    Ok(found.iter().enumerate().map(describe).collect())
}

/// The motifs in the order in which they were found, and the number of searches that it took.
fn significant_motifs(
    search: &mut Search<'_>,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<(Vec<Tested>, usize)> {
    let is_significant = |ln_p_value: f64, searches: usize| ln_p_value.exp() * searches as f64 <= settings.max_e_value;
    let (mut passed, mut failures, mut searches) = (Vec::new(), 0, MAX_FAILURES);
    let control_letters = search.control_letters() as f64;
    while passed.len() < settings.top && failures < MAX_FAILURES {
        let Some((candidate, ln_p_value)) = search.next_motif(progress)? else { break };
        let control_rate = search.erase(&candidate).max(1) as f64 / control_letters;
        searches = searches.max(passed.len() + failures + 1);
        if is_significant(ln_p_value, searches) {
            passed.push(Tested { candidate, ln_p_value, control_rate });
            progress.advance(1);
        } else {
            failures += 1;
        }
    }
    passed.retain(|motif| is_significant(motif.ln_p_value, searches));
    Ok((passed, searches))
}

/// The shares of the four bases or of the twenty standard amino acids, adding up to 1.
fn standard_letters(shares: &[f32], alphabet: Alphabet) -> Vec<f64> {
    let standard =
        || (0..).zip(shares).filter(|&(code, _)| alphabet.is_standard(code)).map(|(_, &share)| f64::from(share));
    let total: f64 = standard().sum();
    standard().map(|share| share / total).collect()
}

fn located(text: &Text<'_>, found: &TextSites) -> Vec<Site> {
    let locate = |&(site, score): &(Placement, f32)| Site {
        region: text.locate(Position(site.start)).spanning(found.length),
        strand: if site.is_reverse { Strand::Reverse } else { Strand::Forward },
        score: f64::from(score) * LOG2_E,
    };
    found.sites.iter().map(locate).collect()
}

/// Turns a motif to the strand that clearly has more of its sites, or else to the one on which it has more purines.
fn orient(motif: &mut Motif) {
    let lead: f64 = motif.sites.iter().map(|site| if site.strand == Strand::Forward { 1.0 } else { -1.0 }).sum();
    let is_clear = lead * lead > 9.0 * motif.sites.len() as f64;
    let purines = || motif.matrix.iter().map(|column| column[0] + column[2] - 0.5).sum::<f64>();
    if motif.both_strands && (if is_clear { lead } else { purines() }) < 0.0 {
        motif.matrix.reverse();
        motif.matrix.iter_mut().for_each(|column| column.reverse());
        for site in &mut motif.sites {
            site.strand = site.strand.opposite();
        }
    }
}

use bustree::repeats::{Pair, RepeatKind, pairs, pairs_on_both_strands, palindromes, repeats, tandem_runs};
use bustree::sequence::Strand;
use bustree::store::Dataset;

use crate::cli::arguments::{BundleArgument, Strands};
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output::{IntervalFormat, Occurrences, Table};

const WORD_COLUMNS: &[&str] = &["dataset", "length", "count", "record", "start", "end", "word"];
const PAIR_COLUMNS: &[&str] =
    &["dataset", "length", "record1", "start1", "end1", "record2", "start2", "end2", "strand"];
/// Palindromes have the first five.
const RUN_COLUMNS: &[&str] = &["dataset", "record", "start", "end", "length", "period", "copies"];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// Words with two occurrences that differ on both sides
    Maximal,
    /// Those inside no other
    Supermaximal,
    /// Those with an occurrence inside no other
    NearSupermaximal,
    /// Those of the greatest length
    Longest,
    /// Every two such occurrences
    Pairs,
    /// Runs of two periods or more
    Tandem,
    /// Words equal to their reverse complement, or outside DNA their reverse
    Palindrome,
}

/// Find repeated words, pairs of them, tandem runs or palindromes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree repeats ecoli --kind supermaximal --min-length 1000\n  bustree repeats ecoli --kind longest --bundle 4:1"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// The kind of repeat
    #[arg(long, value_enum, default_value = "maximal")]
    kind: Kind,
    /// The least length [default: 20, but none for the longest]
    #[arg(long, value_name = "L")]
    min_length: Option<usize>,
    /// With both, pairs include the inverted ones
    #[arg(long, value_enum, default_value = "forward")]
    strand: Strands,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: IntervalFormat,
    #[command(flatten)]
    occurrences: Occurrences,
    #[command(flatten)]
    bundle: BundleArgument,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let columns = match self.kind {
            Kind::Longest if self.bundle.is_given() => PAIR_COLUMNS,
            Kind::Pairs => PAIR_COLUMNS,
            Kind::Tandem => RUN_COLUMNS,
            Kind::Palindrome => &RUN_COLUMNS[..5],
            _ => WORD_COLUMNS,
        };
        let misfits = [
            (self.bundle.is_given() && self.kind != Kind::Longest, "--bundle goes with --kind longest"),
            (self.strand == Strands::Both && self.kind != Kind::Pairs, "--strand both goes with --kind pairs"),
            (
                self.format == IntervalFormat::Bed && columns == PAIR_COLUMNS,
                "a pair is not one interval; use another --format",
            ),
            (
                self.occurrences.are_wanted() && columns != WORD_COLUMNS,
                "--occurrences goes with the kinds that are words",
            ),
        ];
        if let Some((_, why)) = misfits.into_iter().find(|(applies, _)| *applies) {
            return Err(Failure::Usage(why.to_owned()));
        }
        self.dataset.fill(context, self.format.table(columns)?, |dataset, table| self.print(context, dataset, table))
    }

    fn print(&self, context: &Context, dataset: &Dataset, table: &mut Table) -> Outcome {
        dataset.index().check()?;
        let (tree, name) = (dataset.index().tree(), dataset.name());
        let (text, min_length) =
            (tree.text(), self.min_length.unwrap_or(if self.kind == Kind::Longest { 1 } else { 20 }));
        let mut pair_row = |first: bustree::sequence::Region, second, strand| {
            table.row().map(|row| {
                _ = row.text(name).integer(first.length()).region(text, first).region(text, second).strand(strand)
            })
        };
        let word_kind = match self.kind {
            Kind::Longest if let Some(relation) = self.bundle.relation(dataset)? => {
                let layer = context.store.bundle(dataset, &relation, None, &context.terminal)?;
                let mut longest =
                    layer.view(&tree).longest_repeats().into_iter().filter(|[first, _]| first.length() >= min_length);
                return Ok(longest.try_for_each(|[first, second]| pair_row(first, second, Strand::Forward))?);
            }
            Kind::Pairs => {
                let row = |pair: Pair| pair_row(pair.first, pair.second, pair.strand);
                let both = (self.strand == Strands::Both)
                    .then(|| context.store.both_strands(dataset, &context.terminal))
                    .transpose()?;
                context.terminal.end_phase();
                return Ok(if let Some(both) = both {
                    pairs_on_both_strands(&both.tree(), min_length, row)
                } else {
                    pairs(&tree, min_length, row)
                }?);
            }
            Kind::Tandem => {
                for run in tandem_runs(&tree, min_length)? {
                    let copies = run.region.length() as f64 / run.period as f64;
                    self.format
                        .interval(table.row()?, name, text, run.region)
                        .map(|row| row.integer(run.period).real(copies));
                }
                return Ok(());
            }
            Kind::Palindrome => {
                return Ok(palindromes(text, min_length, |region| {
                    table.row().map(|row| _ = self.format.interval(row, name, text, region))
                })?);
            }
            Kind::Maximal => RepeatKind::Maximal,
            Kind::Supermaximal => RepeatKind::Supermaximal,
            Kind::NearSupermaximal => RepeatKind::NearSupermaximal,
            Kind::Longest => RepeatKind::Longest,
        };
        Ok(repeats(&tree, word_kind, min_length, |repeat| {
            self.occurrences.print(table, self.format, (name, text), repeat, repeat.node.count())
        })?)
    }
}

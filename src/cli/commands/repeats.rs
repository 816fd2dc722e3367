use bustree::query::Repeats;
use bustree::repeats::RepeatKind;

use crate::cli::arguments::{
    BundleArgument, DatasetArgument, IntervalFormats, Occurrences, Strands, WithEach, WordLimit,
};
use crate::cli::context::Context;
use crate::cli::failure::Outcome;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// Words with two occurrences that differ on both sides
    Maximal,
    /// Maximal repeats that lie inside no other
    Supermaximal,
    /// Maximal repeats with an occurrence that lies inside no other
    NearSupermaximal,
    /// The repeats of the greatest length
    Longest,
    /// Every two occurrences of a word that differ on both sides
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
    format: IntervalFormats,
    #[command(flatten)]
    shown: Occurrences,
    #[command(flatten)]
    limit: WordLimit,
    #[command(flatten)]
    bundle: BundleArgument,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let is_approximate = self.bundle.bundle.is_some();
        let query = self
            .dataset
            .open(context)?
            .repeats()
            .min_length(self.min_length)
            .strands(self.strand.into())
            .occurrences(self.shown.occurrences)
            .full_words(self.limit.full_words)
            .with_each(self.bundle.bundle, Repeats::bundle);
        let words = |query: Repeats, kind| context.print(query.kind(kind).rows(), self.format);
        match self.kind {
            Kind::Maximal => words(query, RepeatKind::Maximal),
            Kind::Supermaximal => words(query, RepeatKind::Supermaximal),
            Kind::NearSupermaximal => words(query, RepeatKind::NearSupermaximal),
            Kind::Longest if is_approximate => context.print(query.kind(RepeatKind::Longest).pairs(), self.format),
            Kind::Longest => words(query, RepeatKind::Longest),
            Kind::Pairs => context.print(query.pairs(), self.format),
            Kind::Tandem => context.print(query.tandem(), self.format),
            Kind::Palindrome => context.print(query.palindromes(), self.format),
        }
    }
}

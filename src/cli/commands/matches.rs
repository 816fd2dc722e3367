use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bustree::matching::{MatchKind, MatchOptions, matches, matching_statistics};
use bustree::sequence::{Alphabet, Query, Strand, dataset_name};
use bustree::store::Dataset;

use crate::cli::arguments::Strands;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::match_plot::MatchPlot;
use crate::cli::output::{Format, MatchFormat, MatchRows, Sink, Table};
use crate::cli::output_file::OutputFile;
use crate::cli::queries::QuerySource;

const STATISTICS_COLUMNS: &[&str] = &["dataset", "query", "position", "length"];

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// All maximal exact matches
    Mem,
    /// Those unique in both the dataset and the query
    Mum,
    /// Those unique in the dataset
    Mumreference,
}

/// Find the maximal exact matches between a dataset and query sequences
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bustree match ecoli ecoli536.fa\n  bustree match ecoli ecoli536.fa --kind mum --format mummer"
)]
pub struct Arguments {
    #[command(flatten)]
    dataset: DatasetArgument,
    /// A sequence file; - is standard input
    query: PathBuf,
    /// Which matches
    #[arg(long, value_enum, default_value = "mem")]
    kind: Kind,
    /// The least length
    #[arg(long, default_value_t = 20, value_name = "L", value_parser = clap::value_parser!(u32).range(1..))]
    min_length: u32,
    /// The strands of a DNA query to match
    #[arg(long, value_enum, default_value = "both")]
    strand: Strands,
    /// Print the length of the longest match from each position instead, on the forward strand
    #[arg(long, conflicts_with_all = ["kind", "min_length", "strand"])]
    statistics: bool,
    /// The format of the output
    #[arg(long, value_enum, default_value = "tsv")]
    format: MatchFormat,
    /// Also draw the matches as a dot plot
    #[arg(long, value_name = "X.svg", conflicts_with = "statistics")]
    plot: Option<PathBuf>,
    /// Replace an existing plot
    #[arg(long, requires = "plot")]
    force: bool,
}

impl Arguments {
    pub fn run(self, context: &Context) -> Outcome {
        let columns = if self.statistics { STATISTICS_COLUMNS } else { MatchRows::COLUMNS };
        let table = match self.format {
            MatchFormat::Tsv => Table::new(Format::Tsv, columns)?,
            MatchFormat::Jsonl => Table::new(Format::Jsonl, columns)?,
            _ if self.statistics => return Err(Failure::Usage("matching statistics come as tsv or jsonl".to_owned())),
            _ => Table::headless()?,
        };
        let source = QuerySource::of_sequences(&self.query, &self.dataset)?;
        let create = |path: &PathBuf| {
            self.dataset.refuse_collection("--plot")?;
            OutputFile::create(context, path, &[Path::new(&self.dataset.dataset), &self.query], self.force)
        };
        let mut picture = self.plot.as_ref().map(create).transpose()?;
        self.dataset.fill(context, table, |dataset, table| {
            let rows = MatchRows::new(
                self.format,
                *dataset.index().tree().text(),
                dataset.name(),
                self.dataset.collection().is_some(),
            );
            let plot = picture.as_ref().map(|_| MatchPlot::new(dataset));
            let print = |query: Query<'_>, sink: &mut Sink<'_>| {
                if self.statistics {
                    print_statistics(dataset, query, sink)
                } else {
                    self.print(dataset, &rows, query, plot.as_ref(), sink)
                }
            };
            source.for_each_batch(dataset.index(), context, |queries| table.append_sequences(queries, print))?;
            let draw = |(file, plot): (&mut OutputFile, MatchPlot)| {
                file.write_all(plot.draw(&dataset_name(&self.query)).as_bytes())
            };
            Ok(picture.as_mut().zip(plot).map_or(Ok(()), draw)?)
        })?;
        picture.map_or(Ok(()), |file| file.publish(context))
    }

    fn options(&self) -> MatchOptions {
        let mut options = MatchOptions::default();
        (options.min_length, options.forward_only) = (self.min_length as usize, self.strand == Strands::Forward);
        options.kind = match self.kind {
            Kind::Mem => MatchKind::All,
            Kind::Mum => MatchKind::Unique,
            Kind::Mumreference => MatchKind::UniqueInReference,
        };
        options
    }

    fn print(
        &self,
        dataset: &Dataset,
        rows: &MatchRows<'_>,
        query: Query<'_>,
        plot: Option<&MatchPlot>,
        sink: &mut Sink<'_>,
    ) -> Outcome {
        let (tree, options) = (dataset.index().tree(), self.options());
        let mut unheaded: &[Strand] = match self.format {
            MatchFormat::Mummer if options.forward_only || tree.text().alphabet() != Alphabet::Dna => {
                &[Strand::Forward]
            }
            MatchFormat::Mummer => &[Strand::Forward, Strand::Reverse],
            _ => &[],
        };
        let mut head_up_to = |reached: Strand, sink: &mut Sink<'_>| -> io::Result<()> {
            while let Some((&strand, rest)) = unheaded.split_first().filter(|(strand, _)| **strand <= reached) {
                MatchRows::heading(sink.row()?, query, strand);
                unheaded = rest;
            }
            Ok(())
        };
        plot.inspect(|plot| plot.add_query(query));
        matches(&tree, query.letters, &options, |found| {
            plot.inspect(|plot| plot.add(query, found));
            head_up_to(found.strand, sink)?;
            sink.row().map(|row| rows.write(row, query, found))
        })?;
        Ok(head_up_to(Strand::Reverse, sink)?)
    }
}

fn print_statistics(dataset: &Dataset, query: Query<'_>, sink: &mut Sink<'_>) -> Outcome {
    let mut position = 0usize;
    matching_statistics(&dataset.index().tree(), query.letters, |length| {
        position += 1;
        sink.row()?.text(dataset.name()).text(query.name).integer(position).integer(length);
        Ok(())
    })
}

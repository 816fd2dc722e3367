use std::io::Write;
use std::path::{Path, PathBuf};

use bustree::matching::{Match, MatchKind, MatchOptions, matches, matching_statistics};
use bustree::sequence::{Alphabet, Query, Strand, dataset_name};
use bustree::store::Dataset;

use crate::cli::arguments::Strands;
use crate::cli::context::Context;
use crate::cli::datasets::DatasetArgument;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::match_plot::MatchPlot;
use crate::cli::output::{Format, OutputFile, Sink, Table};
use crate::cli::queries::QuerySource;

const COLUMNS: &[&str] =
    &["dataset", "record", "start", "end", "query", "query_start", "query_end", "strand", "length"];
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

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MatchFormat {
    Tsv,
    Jsonl,
    Bed,
    Paf,
    /// As `mummer -n -b -c -F` prints
    Mummer,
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
        let columns = if self.statistics { STATISTICS_COLUMNS } else { COLUMNS };
        let table = match self.format {
            MatchFormat::Tsv => Table::new(Format::Tsv, columns)?,
            MatchFormat::Jsonl => Table::new(Format::Jsonl, columns)?,
            _ if self.statistics => return Err(Failure::Usage("matching statistics come as tsv or jsonl".to_owned())),
            _ => Table::headless()?,
        };
        let source = QuerySource::of_sequences(&self.query, &self.dataset)?;
        let create = |path: &PathBuf| {
            self.dataset.refuse_collection("--plot")?;
            OutputFile::create(path, &[Path::new(&self.dataset.dataset), &self.query], self.force)
        };
        let mut picture = self.plot.as_ref().map(create).transpose()?;
        self.dataset.fill(context, table, |dataset, table| {
            let name_width = dataset.index().tree().text().records().map(|record| record.name.len()).max().unwrap_or(0);
            let plot = picture.as_ref().map(|_| MatchPlot::new(dataset));
            let print =
                |query: Query<'_>, sink: &mut Sink<'_>| self.print((dataset, name_width), query, plot.as_ref(), sink);
            source.for_each_batch(dataset.index(), context, |queries| table.append_sequences(queries, print))?;
            let draw = |(file, plot): (&mut OutputFile, MatchPlot)| {
                file.write_all(plot.draw(&dataset_name(&self.query)).as_bytes())
            };
            Ok(picture.as_mut().zip(plot).map_or(Ok(()), draw)?)
        })?;
        picture.map_or(Ok(()), |file| file.publish(context))
    }

    fn print(
        &self,
        (dataset, name_width): (&Dataset, usize),
        query: Query<'_>,
        plot: Option<&MatchPlot>,
        sink: &mut Sink<'_>,
    ) -> Outcome {
        let (tree, name) = (dataset.index().tree(), dataset.name());
        let text = tree.text();
        if self.statistics {
            let mut positions = 1usize..;
            let row = |length: usize| {
                sink.row().map(|row| {
                    _ = row.text(name).text(query.name).integer(positions.next().unwrap_or(0)).integer(length)
                })
            };
            return Ok(matching_statistics(&tree, query.letters, row)?);
        }
        let mut options = MatchOptions::default();
        (options.min_length, options.forward_only) = (self.min_length as usize, self.strand == Strands::Forward);
        options.kind = match self.kind {
            Kind::Mem => MatchKind::All,
            Kind::Mum => MatchKind::Unique,
            Kind::Mumreference => MatchKind::UniqueInReference,
        };
        // In a collection, formats with no column for the dataset carry it as well as they can.
        let member = self.dataset.collection().map(|_| name);
        // MUMmer heads each strand, matches or not.
        let strands = if options.forward_only || text.alphabet() != Alphabet::Dna { 1 } else { 2 };
        let mut headings = [(Strand::Forward, &b""[..]), (Strand::Reverse, b" Reverse")]
            .into_iter()
            .take(if self.format == MatchFormat::Mummer { strands } else { 0 })
            .peekable();
        let mut head = |sink: &mut Sink<'_>, reached: Strand| {
            std::iter::from_fn(|| headings.next_if(|&(strand, _)| strand <= reached))
                .try_for_each(|(_, ending)| sink.row().map(|row| _ = row.text([b"> ", query.name, ending].concat())))
        };
        plot.inspect(|plot| plot.add_query(query));
        matches(&tree, query.letters, &options, |found| {
            plot.inspect(|plot| plot.add(query, found));
            let (Match { region, query_start, query_end, strand, .. }, length) = (found, found.length());
            let record = text.record(region.record);
            head(sink, strand)?;
            let row = sink.row()?;
            match self.format {
                MatchFormat::Tsv | MatchFormat::Jsonl => {
                    row.text(name)
                        .region(text, region)
                        .text(query.name)
                        .integer(query_start)
                        .integer(query_end)
                        .strand(strand)
                        .integer(length);
                }
                MatchFormat::Bed => {
                    _ = member
                        .into_iter()
                        .fold(row.bed(text, region).text(query.name).integer(0).strand(strand), |row, name| {
                            row.text(name)
                        })
                }
                MatchFormat::Paf => {
                    let row = row
                        .text(query.name)
                        .integer(query.letters.len())
                        .integer(query_start - 1)
                        .integer(query_end)
                        .strand(strand);
                    let row =
                        row.text(record.name).integer(record.region.end).integer(region.start - 1).integer(region.end);
                    member.into_iter().fold(row.integer(length).integer(length).integer(255), |row, name| {
                        row.text(format!("dn:Z:{name}"))
                    });
                }
                MatchFormat::Mummer => {
                    let (member, padding) =
                        (member.map_or(String::new(), |name| format!("{name}/")), name_width - record.name.len());
                    let position = if strand == Strand::Forward { query_start } else { query_end };
                    let numbers = format!("{:padding$}  {:8}  {position:8}  {length:8}", "", region.start);
                    row.text([b"  ", member.as_bytes(), record.name, numbers.as_bytes()].concat());
                }
            }
            Ok::<(), std::io::Error>(())
        })?;
        Ok(head(sink, Strand::Reverse)?)
    }
}

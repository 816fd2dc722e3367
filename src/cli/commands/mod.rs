//! One file per command.

mod absent;
mod annotate;
mod bundle;
mod census;
mod common;
mod compare;
mod completions;
mod compress;
mod export;
mod extract;
mod gc;
mod import;
mod index;
mod info;
mod list;
mod man;
mod matches;
mod motifs;
mod overlaps;
mod periods;
mod remove;
mod repair;
mod repeats;
mod report;
mod rotate;
mod score;
mod screen;
mod search;
mod sites;
mod superstring;
mod tree;
mod unique;
mod verify;
mod words;

use super::context::{Context, GlobalOptions};
use super::failure::Outcome;

/// The top-level help. clap cannot group commands, so they are listed here.
const OVERVIEW: &str = "\
{about}

{usage-heading} {usage}

Keeping indexes:
  index       Build an index                       bustree index ecoli.fa
  list        List the datasets                    bustree list
  info        Describe a dataset                   bustree info ecoli
  extract     Give sequences back as FASTA         bustree extract lambda.bst
  export      Write one file to hand on            bustree export ecoli -o ecoli.bstz
  import      Add index files to the store         bustree import ecoli.bstz
  verify      Check every byte                     bustree verify ecoli.bstz
  compress    Keep only the compressed form        bustree compress ecoli
  remove      Forget datasets                      bustree remove ecoli
  gc          Delete what nothing uses             bustree gc
  repair      Rebuild the catalog                  bustree repair

Motifs and words:
  motifs      Find motifs                          bustree motifs peaks.fa --logo motifs.svg
  sites       Find the sites of known motifs       bustree sites ecoli regulators.meme
  score       Score given words                    bustree score ecoli GCTGGTGG
  words       Rank the unusual words               bustree words ecoli --length 8
  absent      List the minimal absent words        bustree absent ecoli --length 7-8
  annotate    Store the score of every node        bustree annotate ecoli
  bundle      Store approximate counts             bustree bundle ecoli 4:1 --max-length 32
  tree        Print the suffix tree                bustree tree ecoli --depth 3

Finding:
  search      Find patterns                        bustree search ecoli GCTGGTGG --count
  match       Compare with other sequences         bustree match ecoli ecoli536.fa --kind mum
  screen      Find vector contamination            bustree screen univec contigs.fa
  repeats     Find repeats                         bustree repeats ecoli --kind tandem
  unique      Find shortest unique words           bustree unique ecoli --shortest
  common      Find words that records share        bustree common strains
  overlaps    Find overlaps of records             bustree overlaps reads.fq
  superstring Join records greedily                bustree superstring reads.fq
  report      Write a page of tables and plots     bustree report ecoli -o ecoli.html

Strings:
  compare     Align strings                        bustree compare kitten sitting
  rotate      Give the smallest rotation           bustree rotate -f plasmids.fa
  periods     Give borders and periods             bustree periods abaababa
  census      Count over all strings               bustree census growth --length 12 --letters 2

Setting up:
  completions Complete commands in a shell         bustree completions bash
  man         Write the man pages                  bustree man man1

Options of every command:
{options}

`bustree COMMAND --help` gives a command's own options.";

/// Index a genome once, then search it, find its motifs and score its words from the mapped file.
#[derive(clap::Parser)]
#[command(name = "bustree", version, help_template = OVERVIEW)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: GlobalOptions,
}

#[derive(clap::Subcommand)]
pub enum Command {
    Index(index::Arguments),
    List(list::Arguments),
    Info(info::Arguments),
    Extract(extract::Arguments),
    Export(export::Arguments),
    Import(import::Arguments),
    Verify(verify::Arguments),
    Compress(compress::Arguments),
    Remove(remove::Arguments),
    Gc(gc::Arguments),
    Repair(repair::Arguments),
    Motifs(motifs::Arguments),
    Sites(sites::Arguments),
    Score(score::Arguments),
    Words(words::Arguments),
    Absent(absent::Arguments),
    Annotate(annotate::Arguments),
    Bundle(bundle::Arguments),
    Tree(tree::Arguments),
    Search(search::Arguments),
    #[command(name = "match")]
    Matches(matches::Arguments),
    Screen(screen::Arguments),
    Repeats(repeats::Arguments),
    Unique(unique::Arguments),
    Common(common::Arguments),
    Overlaps(overlaps::Arguments),
    Superstring(superstring::Arguments),
    Report(report::Arguments),
    Compare(compare::Arguments),
    Rotate(rotate::Arguments),
    Periods(periods::Arguments),
    Census(census::Arguments),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

impl Command {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Index(arguments) => arguments.run(context),
            Self::List(arguments) => arguments.run(context),
            Self::Info(arguments) => arguments.run(context),
            Self::Extract(arguments) => arguments.run(context),
            Self::Export(arguments) => arguments.run(context),
            Self::Import(arguments) => arguments.run(context),
            Self::Verify(arguments) => arguments.run(context),
            Self::Compress(arguments) => arguments.run(context),
            Self::Remove(arguments) => arguments.run(context),
            Self::Gc(arguments) => arguments.run(context),
            Self::Repair(arguments) => arguments.run(context),
            Self::Motifs(arguments) => arguments.run(context),
            Self::Sites(arguments) => arguments.run(context),
            Self::Score(arguments) => arguments.run(context),
            Self::Words(arguments) => arguments.run(context),
            Self::Absent(arguments) => arguments.run(context),
            Self::Annotate(arguments) => arguments.run(context),
            Self::Bundle(arguments) => arguments.run(context),
            Self::Tree(arguments) => arguments.run(context),
            Self::Search(arguments) => arguments.run(context),
            Self::Matches(arguments) => arguments.run(context),
            Self::Screen(arguments) => arguments.run(context),
            Self::Repeats(arguments) => arguments.run(context),
            Self::Unique(arguments) => arguments.run(context),
            Self::Common(arguments) => arguments.run(context),
            Self::Overlaps(arguments) => arguments.run(context),
            Self::Superstring(arguments) => arguments.run(context),
            Self::Report(arguments) => arguments.run(context),
            Self::Compare(arguments) => arguments.run(context),
            Self::Rotate(arguments) => arguments.run(context),
            Self::Periods(arguments) => arguments.run(context),
            Self::Census(arguments) => arguments.run(context),
            Self::Completions(arguments) => arguments.run(context),
            Self::Man(arguments) => arguments.run(context),
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    fn the_examples_of_the_overview_parse() {
        let examples: Vec<_> = OVERVIEW.lines().filter_map(|line| Some(&line[line.find("  bustree ")?..])).collect();
        assert!(examples.len() > 30);
        for example in examples {
            assert!(CommandLine::try_parse_from(example.split_whitespace()).is_ok(), "{example}");
        }
    }
}

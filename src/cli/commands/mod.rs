//! One file per command.

mod extract;
mod index;
mod info;
mod list;
mod remove;
mod score;
mod search;
mod tree;
mod verify;
mod words;

use super::context::Context;
use super::failure::Outcome;

/// The top-level help. clap cannot group commands, so they are listed here.
pub const OVERVIEW: &str = "\
{about}

{usage-heading} {usage}

Keeping indexes:
  index     Build an index                       bustree index ecoli.fa
  list      List the datasets                    bustree list
  info      Describe a dataset                   bustree info ecoli
  extract   Give sequences back as FASTA         bustree extract lambda.bst
  verify    Check every byte                     bustree verify ecoli.bstz
  remove    Forget datasets                      bustree remove ecoli

Words:
  score     Score given words                    bustree score ecoli GCTGGTGG
  words     Rank the unusual words               bustree words ecoli --length 8
  tree      Print the suffix tree                bustree tree ecoli --depth 3

Finding:
  search    Find patterns                        bustree search ecoli GCTGGTGG --count

Options of every command:
{options}

`bustree COMMAND --help` gives a command's own options.";

#[derive(clap::Subcommand)]
pub enum Command {
    Index(index::Arguments),
    List(list::Arguments),
    Info(info::Arguments),
    Extract(extract::Arguments),
    Verify(verify::Arguments),
    Remove(remove::Arguments),
    Score(score::Arguments),
    Words(words::Arguments),
    Tree(tree::Arguments),
    Search(search::Arguments),
}

impl Command {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Index(arguments) => arguments.run(context),
            Self::List(arguments) => arguments.run(context),
            Self::Info(arguments) => arguments.run(context),
            Self::Extract(arguments) => arguments.run(context),
            Self::Verify(arguments) => arguments.run(context),
            Self::Remove(arguments) => arguments.run(context),
            Self::Score(arguments) => arguments.run(context),
            Self::Words(arguments) => arguments.run(context),
            Self::Tree(arguments) => arguments.run(context),
            Self::Search(arguments) => arguments.run(context),
        }
    }
}

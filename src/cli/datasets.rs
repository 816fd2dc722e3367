//! The DATASET argument: one dataset, or each of a collection in turn.

use std::ffi::OsString;
use std::ops::Range;
use std::str::FromStr;

use bustree::Progress;
use bustree::store::{Dataset, Listing};

use super::arguments::Reading;
use super::context::Context;
use super::failure::{Failure, Outcome, Tally};
use super::output::Table;

/// One of several equal runs of a list, counted from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    number: u32,
    of: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    pub fn range(self, items: usize) -> Range<usize> {
        let boundary = |shards: u32| items * shards as usize / self.of as usize;
        boundary(self.number - 1)..boundary(self.number)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(written: &str) -> Result<Self, Self::Err> {
        let numbers = written.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        let shard =
            numbers.map(|(number, of)| Self { number, of }).filter(|shard| (1..=shard.of).contains(&shard.number));
        shard.ok_or("a shard is I/N, with I from 1 to N")
    }
}

#[derive(clap::Args)]
pub struct DatasetArgument {
    /// A name in the catalog, @COLLECTION, an index file (.bst or .bstz), or a sequence file
    pub dataset: OsString,
    /// Take only the Ith of N equal runs of the collection, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    pub reading: Reading,
}

impl DatasetArgument {
    pub fn collection(&self) -> Option<&str> {
        self.dataset.to_str()?.strip_prefix('@')
    }

    /// Has `work` take each member of the collection, or `None` if the argument is one dataset.
    /// A member that fails is reported, and the rest go on.
    pub fn for_each_member(&self, context: &Context, mut work: impl FnMut(Option<Listing>) -> Outcome) -> Outcome {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let Some(collection) = self.collection() else {
            return shard.range(1).try_for_each(|_| work(None));
        };
        if self.reading.options().skip_masked {
            return Err(Failure::Usage(
                "--skip-masked applies to sequence files; give it to `index --each`".to_owned(),
            ));
        }
        let mut members = context.store.members(collection)?;
        let members = members.drain(shard.range(members.len()));
        let (mut tally, _whole) = (Tally::default(), context.terminal.count_through("datasets", members.len()));
        for member in members {
            tally.take(&member.name.clone(), work(Some(member)))?;
            context.terminal.count_one();
        }
        tally.finish("datasets")
    }

    pub fn for_each(&self, context: &Context, mut work: impl FnMut(&Dataset) -> Outcome) -> Outcome {
        let (store, progress): (_, &dyn Progress) = (&context.store, &context.terminal);
        self.for_each_member(context, |member| {
            let dataset = match member {
                Some(listing) => store.open_listed(listing, progress)?,
                None => store.open(&self.dataset, &self.reading.options(), progress)?,
            };
            context.terminal.end_phase();
            work(&dataset)
        })
    }

    /// Has `rows` add the rows of each dataset to `table`, and finishes it.
    pub fn fill(
        &self,
        context: &Context,
        mut table: Table,
        mut rows: impl FnMut(&Dataset, &mut Table) -> Outcome,
    ) -> Outcome {
        let outcome = self.for_each(context, |dataset| rows(dataset, &mut table));
        context.terminal.end_phase();
        // The rows of the members that did not fail are still wanted.
        if matches!(outcome, Ok(()) | Err(Failure::Some { .. })) {
            table.finish()?;
        }
        outcome
    }

    /// For what makes one file or picture of one dataset.
    pub fn refuse_collection(&self, what: &str) -> Outcome {
        self.collection().map_or(Ok(()), |_| Err(Failure::Usage(format!("{what} takes one dataset, not a collection"))))
    }
}

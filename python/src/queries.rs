//! Gives the keywords of each query to its builder.

use std::sync::Arc;

use bustree::bundle::{Construction, Labels};
use bustree::matching::MatchKind;
use bustree::query::{
    self, Bundling, Census, Common, Extract, Matches, Measure, Motifs, Overlaps, Repeats, Scores, Screen, Search,
    Sites, Strings, TreeWalk, Unique, Words,
};
use bustree::repeats::RepeatKind;
use bustree::strings::Costs;
use bustree::{Datasets, Report};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cli::arguments::WithEach;
use crate::errors::{Failure, Outcome};
use crate::keywords::Keywords;
use crate::table::{AnyRows, Rows};
use crate::worker::Link;

type Answer = Outcome<Box<dyn AnyRows>>;

fn boxed(rows: impl AnyRows + 'static) -> Answer {
    Ok(Box::new(rows))
}

/// Whether a second run of the query would fail or differ, because it writes a file or reads a stream.
pub fn runs_only_once(name: &str, given: &Keywords) -> bool {
    let inputs = ["file", "queries", "query", "regions", "motifs"]
        .into_iter()
        .flat_map(|input| given.paths(input).unwrap_or_default());
    name == "bundle" || given.has("plot") || given.has("trim") || inputs.into_iter().any(|path| !path.is_file())
}

pub fn on_datasets(datasets: &Datasets, name: &str, given: &Keywords) -> Answer {
    let (full_words, bundle) = (given.flag("full_words")?, given.path("bundle")?);
    match name {
        "search" => search(datasets, given),
        "match" => matches(datasets, given),
        "screen" => {
            let query =
                datasets.screen(given.paths("query")?).exact(given.count_from("exact", 1)?).force(given.flag("force")?);
            let query = query.with_each(given.named("query").unwrap_or_default(), |query, (name, letters)| {
                query.sequence(name, letters)
            });
            boxed(query.with_each(given.path("trim")?, Screen::trim).rows())
        }
        "sites" => {
            let query = datasets
                .sites(given.required("motifs", Keywords::path)?)
                .with_each(given.strings("motif")?, Sites::motif);
            let query = query
                .with_each(given.real("max_p_value")?, Sites::max_p_value)
                .with_each(given.strands()?, Sites::strands);
            let query = query.probs(given.probs()?).regions(given.regions("regions")?);
            if given.flag("count")? { boxed(query.counts()) } else { boxed(query.rows()) }
        }
        "words" => {
            let top = given.count("top")?.filter(|_| given.flag("all").is_ok_and(|all| !all));
            let query =
                datasets.words().length(given.lengths()?).top(top).with_each(given.parsed("rank")?, Words::rank);
            let query =
                query.distinct(given.flag("distinct")?).under(given.flag("under")?).redundant(given.flag("redundant")?);
            let query =
                query.min_count(given.count("min_count")?).regions(given.regions("regions")?).scoring(given.scoring()?);
            boxed(query.with_each(bundle, Words::bundle).full_words(full_words).rows())
        }
        "score" => {
            let query = datasets.score(given.texts("words")?).with_each(given.path("file")?, Scores::file);
            let query = query.with_each(given.strings("column")?, Scores::column).with_each(bundle, Scores::bundle);
            boxed(query.scoring(given.scoring()?).regions(given.regions("regions")?).full_words(full_words).rows())
        }
        "absent" => {
            boxed(datasets.absent().length(given.lengths()?).scoring(given.scoring()?).full_words(full_words).rows())
        }
        "repeats" => repeats(datasets.repeats().with_each(bundle, Repeats::bundle).full_words(full_words), given),
        "unique" => boxed(
            datasets.unique().shortest(given.flag("shortest")?).with_each(given.strands()?, Unique::strands).rows(),
        ),
        "common" => {
            let query =
                datasets.common().min_records(given.count_from("min_records", 1)?).length(given.count("length")?);
            let query = query.mismatches(given.count("mismatches")?).occurrences(given.flag("occurrences")?);
            boxed(query.with_each(bundle, Common::bundle).full_words(full_words).rows())
        }
        "overlaps" => boxed(datasets.overlaps().with_each(given.count("min_length")?, Overlaps::min_length).rows()),
        "superstring" => boxed(datasets.superstring()),
        "extract" => {
            let query = datasets
                .extract()
                .with_each(given.texts("records")?, Extract::region)
                .regions(given.regions("regions")?);
            boxed(query.reverse_complement(given.flag("reverse_complement")?).rows())
        }
        "tree" => {
            let query = datasets.tree().with_each(given.texts("root")?, TreeWalk::root).depth(given.count("depth")?);
            boxed(query.with_each(bundle, TreeWalk::bundle).full_words(full_words).rows()?)
        }
        "bundle" => {
            let labels = [("auto", Labels::Auto), ("stored", Labels::Stored), ("derived", Labels::Derived)];
            let algorithms = [("links", Construction::InverseLinks), ("naive", Construction::Naive)];
            let query = datasets
                .bundle(given.required("relation", Keywords::path)?)
                .max_length(given.count_from("max_length", 1)?);
            let query = query.with_each(given.choice("labels", &labels)?, Bundling::labels);
            let query = query.with_each(given.choice("algorithm", &algorithms)?, Bundling::algorithm);
            boxed(
                query
                    .with_each(given.size("label_budget")?, Bundling::label_budget)
                    .compressed(given.flag("compressed")?)
                    .rows(),
            )
        }
        "info" => boxed(datasets.info()),
        _ => Err(unknown(name)),
    }
}

pub fn unknown(name: &str) -> Failure {
    Failure::Internal(format!("there is no call '{name}'"))
}

fn search(datasets: &Datasets, given: &Keywords) -> Answer {
    given.excludes("count", &["by_record"])?;
    given.excludes("regex", &["edits", "bundle"])?;
    let query = datasets
        .search(given.unnamed("patterns")?)
        .with_each(given.named("patterns").unwrap_or_default(), |query, (name, letters)| query.named(name, letters))
        .with_each(given.path("file")?, Search::file)
        .with_each(given.strings("column")?, Search::column)
        .with_each(given.path("bundle")?, Search::bundle)
        .with_each(given.strands()?, Search::strands)
        .mismatches(given.count("mismatches")?)
        .edits(given.count("edits")?)
        .regex(given.flag("regex")?)
        .circular(given.flag("circular")?)
        .span_unknown(given.flag("span_unknown")?)
        .max_hits(given.count("max_hits")?)
        .regions(given.regions("regions")?);
    match (given.flag("by_record")?, given.flag("count")?) {
        (true, _) => boxed(query.by_record()),
        (_, true) => boxed(query.counts()),
        _ => boxed(query.rows()),
    }
}

fn matches(datasets: &Datasets, given: &Keywords) -> Answer {
    given.excludes("statistics", &["plot"])?;
    let kinds = [("mem", MatchKind::All), ("mum", MatchKind::Unique), ("mumreference", MatchKind::UniqueInReference)];
    let query = datasets
        .matches(given.paths("queries")?)
        .with_each(given.named("queries").unwrap_or_default(), |query, (name, letters)| query.sequence(name, letters))
        .with_each(given.choice("kind", &kinds)?, Matches::kind)
        .with_each(given.count_from("min_length", 1)?, Matches::min_length)
        .with_each(given.strands()?, Matches::strands)
        .with_each(given.path("plot")?, Matches::plot)
        .force(given.flag("force")?);
    if given.flag("statistics")? { boxed(query.statistics()) } else { boxed(query.rows()) }
}

fn repeats(query: Repeats, given: &Keywords) -> Answer {
    let query = query.min_length(given.count("min_length")?).occurrences(given.flag("occurrences")?);
    let query = query.with_each(given.strands()?, Repeats::strands);
    let longest: fn(Repeats) -> Answer = if given.has("bundle") {
        |query| boxed(query.kind(RepeatKind::Longest).pairs())
    } else {
        |query| boxed(query.kind(RepeatKind::Longest).rows())
    };
    type Finish = fn(Repeats) -> Answer;
    let kinds: [(_, Finish); 7] = [
        ("maximal", |query| boxed(query.kind(RepeatKind::Maximal).rows())),
        ("supermaximal", |query| boxed(query.kind(RepeatKind::Supermaximal).rows())),
        ("near-supermaximal", |query| boxed(query.kind(RepeatKind::NearSupermaximal).rows())),
        ("longest", longest),
        ("pairs", |query| boxed(query.pairs())),
        ("tandem", |query| boxed(query.tandem())),
        ("palindrome", |query| boxed(query.palindromes())),
    ];
    given.required("kind", |given, name| given.choice(name, &kinds))?(query)
}

pub fn motifs(datasets: &Datasets, given: &Keywords) -> Outcome<Motifs> {
    given.excludes("shuffle", &["control", "control_regions"])?;
    Ok(datasets
        .motifs()
        .with_each(given.path("control")?, Motifs::control)
        .with_each(given.regions("control_regions")?, Motifs::control_regions)
        .with_each(given.path("known")?, Motifs::known)
        .with_each(given.count_from("top", 1)?, Motifs::top)
        .with_each(given.real("max_e_value")?, Motifs::max_e_value)
        .with_each(given.count("seed")?.map(|seed| seed as u64), Motifs::seed)
        .with_each(given.path("sites")?, Motifs::sites)
        .with_each(given.path("logo")?, Motifs::logo)
        .shuffle(given.flag("shuffle")?)
        .strands(given.strands()?)
        .length(given.lengths()?)
        .regions(given.regions("regions")?)
        .force(given.flag("force")?))
}

pub fn report(datasets: &Datasets, given: &Keywords) -> Outcome<Report> {
    Ok(datasets
        .report()
        .scoring(given.scoring()?)
        .length(given.count_from("length", 1)?)
        .with_each(given.count_from("top", 1)?, Report::top)
        .with_each(given.path("bundle")?, Report::bundle)
        .with_each(given.path("known")?, Report::known)
        .force(given.flag("force")?))
}

#[pyfunction]
pub fn query_without_dataset(py: Python<'_>, name: String, keywords: &Bound<'_, PyDict>) -> PyResult<Rows> {
    let given = Keywords::new(keywords)?;
    let threads = given.threads()?;
    Rows::new(py, Arc::new(move |link| without_dataset(&name, &given, link)), threads, true)
}

fn without_dataset(name: &str, given: &Keywords, link: Arc<Link>) -> Answer {
    let strings = || {
        let strings = if given.flag("file")? {
            Strings::from_files(given.paths("strings")?)
        } else {
            Strings::new(given.texts("strings")?)
        };
        Outcome::Ok(strings.alphabet(given.parsed("alphabet")?).progress(link))
    };
    match name {
        "list" => boxed(query::list(&given.store()?, given.string("collection")?.as_deref())),
        "periods" => boxed(strings()?.periods()),
        "rotate" => boxed(strings()?.rotate()),
        "compare" => {
            let measures = [
                ("levenshtein", Measure::Levenshtein(given.parsed("costs")?.unwrap_or(Costs::UNIT))),
                ("hamming", Measure::Hamming),
                ("transposition", Measure::Transposition),
                ("episode", Measure::Episode),
                ("subsequence", Measure::Subsequence),
            ];
            match given.required("measure", |given, name| given.choice(name, &measures))? {
                measure if given.has("costs") && !matches!(measure, Measure::Levenshtein(_)) => {
                    Err(Failure::Value("costs goes with the measure levenshtein".to_owned()))
                }
                measure => boxed(strings()?.compare(measure)),
            }
        }
        "census" => {
            let [length, letters] =
                ["length", "letters"].map(|name| given.required(name, |given, name| given.count_from(name, 1)));
            type Finish = fn(Census, usize) -> Answer;
            let subjects: [(_, Finish); 4] = [
                ("growth", |census, _| boxed(census.growth())),
                ("autocorrelation", |census, _| boxed(census.autocorrelation())),
                ("aperiodic", |census, _| boxed(census.aperiodic())),
                ("distance", |census, edits| boxed(census.distance(edits))),
            ];
            let answer = given.required("subject", |given, name| given.choice(name, &subjects))?;
            answer(Census::new(length?, letters?), given.count("edits")?.unwrap_or(0))
        }
        _ => Err(unknown(name)),
    }
}

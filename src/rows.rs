//! The rows that queries give. Each field is a column of the command's table, under the same name.
//!
//! Coordinates count from 1, include their ends and lie on the forward strand. Names and words are [`BString`]s,
//! which print and compare as text, since the words of the text alphabet need not be UTF-8.

pub use bstr::BString;

pub use crate::output::{Cells, Column, ColumnType, Row, Value, Values};
use crate::output::{Field, Fields, Line, rows};
use crate::sequence::Strand;
use crate::stats::Number;

rows! {
    /// One place where a pattern matches.
    Hit from HitFields {
        /// The dataset that was searched.
        dataset: String,
        /// The pattern's name, or its letters if it has none.
        pattern: BString,
        /// The record that holds the hit.
        record: BString,
        /// The first letter.
        start: usize,
        /// The last letter. Across the origin of a circular record, it is past the record's length.
        end: usize,
        /// The strand on which the pattern reads.
        strand: Strand,
        /// The number of differences from the pattern.
        distance: usize,
    }

    /// How often a pattern matches.
    HitCount from HitCountFields {
        /// The dataset that was searched.
        dataset: String,
        /// The pattern's name, or its letters if it has none.
        pattern: BString,
        /// The number of its hits.
        count: usize,
    }

    /// How often, and how well, a pattern matches in one record.
    RecordCount from RecordCountFields {
        /// The dataset that was searched.
        dataset: String,
        /// The pattern's name, or its letters if it has none.
        pattern: BString,
        /// The record.
        record: BString,
        /// The number of hits in it, which may be 0.
        count: usize,
        /// The least number of differences of any of those hits.
        distance: Option<usize>,
    }

    /// A maximal exact match between a dataset and a query sequence.
    Match from MatchFields {
        /// The dataset.
        dataset: String,
        /// Its record that holds the match.
        record: BString,
        /// The first letter in that record.
        start: usize,
        /// The last letter in that record.
        end: usize,
        /// The name of the query sequence.
        query: BString,
        /// The first letter in the query.
        query_start: usize,
        /// The last letter in the query.
        query_end: usize,
        /// The strand of the query that matches.
        strand: Strand,
        /// The number of letters.
        length: usize,
    }

    /// The longest match from one position of a query sequence.
    MatchingStatistic from MatchingStatisticFields {
        /// The dataset.
        dataset: String,
        /// The name of the query sequence.
        query: BString,
        /// The position in the query.
        position: usize,
        /// The length of the longest word from there that the dataset has.
        length: usize,
    }

    /// A stretch of a query sequence that looks like vector.
    Contamination from ContaminationFields {
        /// The dataset of vectors.
        dataset: String,
        /// The name of the query sequence.
        query: BString,
        /// The first letter in the query.
        start: usize,
        /// The last letter in the query.
        end: usize,
        /// The strand of the query that aligns. A stretch that is only suspect has no alignment.
        strand: Option<Strand>,
        /// The vector that it aligns with.
        record: Option<BString>,
        /// The score of that alignment.
        score: Option<usize>,
        /// `strong`, `moderate`, `weak`, `suspect` or `exact`.
        category: String,
    }

    /// A motif in brief. [`Motif`](crate::motifs::Motif) has its matrix and its sites.
    MotifSummary from MotifSummaryFields {
        /// The dataset.
        dataset: String,
        /// Its rank in the dataset, from 1.
        motif: usize,
        /// One IUPAC code for each column.
        consensus: String,
        /// The number of its columns.
        length: usize,
        /// The number of its sites.
        sites: usize,
        /// The number of records that hold a site.
        records: usize,
        /// Its sites per letter, divided by the same in the control.
        enrichment: f64,
        /// The probability that a search would find so good a motif by chance.
        p_value: Number,
        /// The p-value times the number of searches that were made.
        e_value: Number,
        /// The logarithm of the p-value, which any program can read.
        log10_p_value: Number,
        /// The closest known motif. The table has this column and the next only if known motifs were given.
        known: Option<String>,
        /// The probability that an unrelated matrix would match as well.
        known_p_value: Option<f64>,
    }

    /// One site of a known motif.
    MotifSite from MotifSiteFields {
        /// The dataset.
        dataset: String,
        /// The identifier of the matrix.
        motif: String,
        /// The record that holds the site.
        record: BString,
        /// The first letter.
        start: usize,
        /// The last letter.
        end: usize,
        /// The strand on which the motif reads.
        strand: Strand,
        /// The logarithm of the odds of its letters under the matrix against the background, in bits.
        score: f64,
        /// The probability that a random word of the background scores as much.
        p_value: f64,
        /// Its letters, as they read on its strand.
        word: BString,
    }

    /// How many sites a known motif has.
    SiteCount from SiteCountFields {
        /// The dataset.
        dataset: String,
        /// The identifier of the matrix.
        motif: String,
        /// The number of its sites.
        count: usize,
    }

    /// A word's count beside what chance would give.
    Word from WordFields {
        /// The dataset.
        dataset: String,
        /// The word.
        word: BString,
        /// The number of its letters.
        length: usize,
        /// How often it occurs, overlaps included.
        count: usize,
        /// The mean of that count under the model.
        expected: Number,
        /// The variance of that count under the model.
        variance: Number,
        /// The score, unless the model leaves the count no room to vary.
        score: Option<Number>,
        /// The one-sided probability of a count so far from its mean.
        p_value: Option<Number>,
        /// The p-value times the number of words that were tried.
        e_value: Option<Number>,
        /// The sign of the score times log10(1 + |score|), which always fits an `f64`.
        log_score: Option<Number>,
        /// The logarithm of the p-value, which always fits an `f64`.
        log10_p_value: Option<Number>,
        /// The record of one occurrence, if there is any.
        record: Option<BString>,
        /// Where that occurrence starts.
        start: Option<usize>,
        /// The longest word that starts wherever this one does. Only `score` has this column.
        extension: Option<BString>,
    }

    /// A repeated word, at one of its occurrences.
    Repeat from RepeatFields {
        /// The dataset.
        dataset: String,
        /// The number of letters.
        length: usize,
        /// How often the word occurs.
        count: usize,
        /// The record of this occurrence.
        record: BString,
        /// Its first letter.
        start: usize,
        /// Its last letter.
        end: usize,
        /// The word.
        word: BString,
    }

    /// Two places that have the same letters.
    RepeatPair from RepeatPairFields {
        /// The dataset.
        dataset: String,
        /// The number of letters.
        length: usize,
        /// The record of the first place.
        record1: BString,
        /// Its first letter.
        start1: usize,
        /// Its last letter.
        end1: usize,
        /// The record of the second place.
        record2: BString,
        /// Its first letter.
        start2: usize,
        /// Its last letter.
        end2: usize,
        /// Reverse if the second place has the reverse complement of the first.
        strand: Strand,
    }

    /// A stretch that repeats one unit at least twice.
    TandemRepeat from TandemRepeatFields {
        /// The dataset.
        dataset: String,
        /// The record.
        record: BString,
        /// The first letter.
        start: usize,
        /// The last letter.
        end: usize,
        /// The number of letters.
        length: usize,
        /// The length of the shortest unit.
        period: usize,
        /// The length divided by the period.
        copies: f64,
    }

    /// A stretch of a record, such as a palindrome or a unique word.
    Interval from IntervalFields {
        /// The dataset.
        dataset: String,
        /// The record.
        record: BString,
        /// The first letter.
        start: usize,
        /// The last letter.
        end: usize,
        /// The number of letters.
        length: usize,
    }

    /// A word that several records share, at one of its occurrences.
    CommonWord from CommonWordFields {
        /// The dataset.
        dataset: String,
        /// The number of letters.
        length: usize,
        /// The number of records that hold the word.
        records: usize,
        /// The record of this occurrence.
        record: BString,
        /// Its first letter.
        start: usize,
        /// Its last letter.
        end: usize,
        /// The word.
        word: BString,
    }

    /// Two records that share letters.
    Overlap from OverlapFields {
        /// The dataset.
        dataset: String,
        /// One record.
        record1: BString,
        /// The other.
        record2: BString,
        /// `overlap` if the first ends as the second starts, `contained` if it lies inside it, or `duplicate`.
        kind: String,
        /// The number of letters that they share.
        length: usize,
    }

    /// A FASTA record.
    Sequence from SequenceFields {
        /// Its name and description.
        header: BString,
        /// Its letters, as they were written.
        letters: BString,
    }

    /// A node of the suffix tree.
    TreeNode from TreeNodeFields {
        /// The dataset.
        dataset: String,
        /// The letters from the root to the node.
        word: BString,
        /// The number of those letters.
        length: usize,
        /// How often the word occurs, or under a bundle its variants.
        count: usize,
        /// Under a bundle, the node's labels as `record:start`, joined by commas.
        red_labels: BString,
        /// The mean of the count, if the dataset is annotated.
        expected: Option<Number>,
        /// The variance of the count, if the dataset is annotated.
        variance: Option<Number>,
        /// The z-score, if the dataset is annotated.
        score: Option<Number>,
    }

    /// A bundle that a dataset has.
    BundleSummary from BundleSummaryFields {
        /// The dataset.
        dataset: String,
        /// The relation between blocks of letters.
        relation: String,
        /// The number of words that have a label.
        red_nodes: usize,
        /// The number of labels.
        labels: usize,
        /// The size of the bundle's file.
        bytes: u64,
    }

    /// A dataset of a store.
    StoredDataset from StoredDatasetFields {
        /// Its name.
        dataset: String,
        /// `dna`, `protein` or `text`.
        alphabet: String,
        /// The number of its records.
        records: usize,
        /// The number of its letters.
        length: usize,
        /// The size of its index file.
        bytes: u64,
        /// The checksum that identifies its content.
        digest: String,
        /// The collections that it belongs to, joined by commas.
        collections: String,
    }

    /// One fact about a dataset or a string.
    Property from PropertyFields {
        /// What the fact is.
        key: String,
        /// Its value.
        value: Value,
    }

    /// A distance between strings, or a line of their alignment.
    Comparison from ComparisonFields {
        /// The name of the measure, or `first`, `second` or `letters` for a line of letters.
        measure: String,
        /// The distance or the letters.
        value: Value,
    }

    /// How many strings of a length have one growth.
    GrowthCount from GrowthCountFields {
        /// The [growth](crate::strings::Periodicity::growth).
        growth: usize,
        /// The number of strings.
        strings: u128,
    }

    /// The longest borders of all the strings of a length.
    Autocorrelation from AutocorrelationFields {
        /// The length of the strings.
        length: usize,
        /// The size of the alphabet.
        letters: usize,
        /// The sum of their [autocorrelations](crate::strings::Periodicity::autocorrelation).
        sum: u128,
        /// The mean of those.
        mean: f64,
    }

    /// How many strings of a length are aperiodic.
    AperiodicCount from AperiodicCountFields {
        /// The length of the strings.
        length: usize,
        /// The number that are aperiodic.
        aperiodic: u128,
        /// The number of strings, of any one length from twice this minus one, whose growth is this length.
        phi: u128,
    }

    /// The edit distance between two random strings.
    RandomDistance from RandomDistanceFields {
        /// The length of the strings.
        length: usize,
        /// The size of the alphabet.
        letters: usize,
        /// The mean distance.
        mean_distance: f64,
        /// A lower bound on that mean.
        bound: f64,
        /// The probability that two strings lie within the given number of edits, unless it is too small to show.
        match_probability: Option<f64>,
        /// The number of pairs that were compared.
        samples: usize,
    }
}

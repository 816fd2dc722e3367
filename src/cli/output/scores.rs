//! The columns that every table of word statistics has.

use std::io;

use bustree::sequence::Text;
use bustree::stats::{Number, Ranking, WordScore};
use bustree::store::Dataset;

use super::{Row, Table, WordLimit};

/// The last is for `score` alone.
pub const SCORE_COLUMNS: [&str; 14] = [
    "dataset",
    "word",
    "length",
    "count",
    "expected",
    "variance",
    "score",
    "p_value",
    "e_value",
    "log_score",
    "log10_p_value",
    "record",
    "start",
    "extension",
];

pub const WORD_COLUMNS: &[&str] = SCORE_COLUMNS.split_at(SCORE_COLUMNS.len() - 1).0;

pub fn append_ranking(table: &mut Table, dataset: &Dataset, ranking: &Ranking, limit: WordLimit) -> io::Result<()> {
    let text = *dataset.index().tree().text();
    table.append_each(ranking.len(), |place, rows| {
        if let Some(score) = ranking.score(place) {
            let word = limit.show(score.length, |shown| ranking.word(&text, place, shown).unwrap_or_default());
            score_fields(rows.row().text(dataset.name()).text(word), &score, &text);
        }
    })
}

/// The fields from `length` to `start`.
pub fn score_fields<'a>(row: Row<'a>, word: &WordScore, text: &Text<'_>) -> Row<'a> {
    let (score, significance) = (word.score(), word.significance());
    let p_value = significance.map(|significance| significance.p_value);
    let location = word.position.map(|position| text.locate(position));
    row.integer(word.length)
        .integer(word.count)
        .number(word.expected())
        .number(word.variance())
        .optional(score, Row::number)
        .optional(p_value, Row::number)
        .optional(significance.map(|significance| significance.e_value), Row::number)
        .optional(score.map(Number::signed_log), Row::number)
        .optional(p_value.and_then(Number::log10), Row::number)
        .optional(location.map(|location| text.record(location.record).name), Row::text)
        .optional(location.map(|location| location.start), Row::integer)
}

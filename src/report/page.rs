//! The HTML of a report. All text reaches it through [`markup`].

use crate::stats::Number;

use super::words::Scored;
use crate::pictures::{markup, rounded_number, short_markup};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

pub(super) struct Page {
    /// Up to the last of the facts.
    head: String,
    body: String,
}

impl Page {
    /// A page that opens with `facts`.
    pub(super) fn new(name: &str, facts: &[(&str, String)]) -> Self {
        let name = markup(name);
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
             <title>Report on {name}</title>\n<style>\n{STYLE}</style>\n<h1>Report on {name}</h1>\n<dl>\n"
        );
        facts.iter().for_each(|(term, fact)| page += &format!("<dt>{term}</dt><dd>{}</dd>\n", short_markup(fact, 300)));
        Self { head: page, body: String::new() }
    }

    pub(super) fn section(&mut self, heading: &str, explanation: &str) {
        self.body += &format!("<h2>{}</h2>\n<p>{}</p>\n", markup(heading), markup(explanation));
    }

    pub(super) fn figure(&mut self, svg: &str) {
        self.body += &format!("<figure>{svg}</figure>\n");
    }

    pub(super) fn word_tables(&mut self, over: &[Scored], under: &[Scored]) {
        let headings: String = ["Word", "Observed", "Expected", "Score", "E-value"]
            .map(|heading| format!("<th><button>{heading}</button></th>"))
            .concat();
        self.body += "<div class=\"tables\">\n";
        for (title, words) in [("Over-represented", over), ("Avoided", under)] {
            let rows: String = words.iter().map(word_row).collect();
            self.body += &format!(
                "<section><h3>{title}</h3><div class=\"rows\"><table>\n\
                 <thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody></table></div></section>\n"
            );
        }
        self.body += "</div>\n";
    }

    pub fn finish(self, command_line: Option<&str>) -> String {
        let (Self { head, body }, version) = (self, env!("CARGO_PKG_VERSION"));
        let made_by = short_markup(command_line.unwrap_or("bustree"), 3000);
        format!(
            "{head}<dt>Made by</dt><dd><code>{made_by}</code>, version {version}</dd>\n</dl>\n{body}<script>\n{SCRIPT}</script>\n</html>\n"
        )
    }
}

fn word_row((word, scored): &Scored) -> String {
    let cell = |number: Option<Number>, key: fn(Number) -> f64| match number {
        Some(number) => format!("<td data-key=\"{:.6}\">{}</td>", key(number), rounded_number(number)),
        None => "<td data-key=\"\">NA</td>".to_owned(),
    };
    let logarithm = |number: Number| number.log10().map_or(-1e9, Number::to_f64);
    format!(
        "<tr><td>{}</td><td data-key=\"{count}\">{count}</td>{}{}{}</tr>\n",
        markup(word),
        cell(Some(scored.expected()), logarithm),
        cell(scored.score(), |score| score.signed_log().to_f64()),
        cell(scored.significance().map(|significance| significance.e_value), logarithm),
        count = scored.count,
    )
}

//! Sequence logos: a stack of letters for each position of a motif, as tall as its information content.

use crate::motifs::Motif;
use crate::sequence::{Alphabet, Strand};
use crate::units;

use super::glyphs::{SIDE, outline};
use super::svg::{COOL, LETTER_WIDTH, Place, WARM, markup, rounded_number};

const INK: &str = "#222";
const LIGHT_INK: &str = "#666";
/// With [`WARM`] and [`COOL`], these follow Okabe and Ito. The amber is lighter than theirs, to stand off from [`WARM`].
const GREEN: &str = "#009e73";
const AMBER: &str = "#f2b200";
const PURPLE: &str = "#cc79a7";

const MARGIN: f64 = 12.0;
/// Where the first column starts, to the right of the axis and its labels.
const LEFT: f64 = 54.0;
const LINE_HEIGHT: f64 = 18.0;
/// The room under the stacks, for the position numbers.
const FOOT_HEIGHT: f64 = 34.0;
/// A letter lower than this cannot be seen, and would only lengthen the file.
const MIN_LETTER_HEIGHT: f64 = 0.1;

/// A motif to draw.
pub struct Logo {
    pub alphabet: Alphabet,
    /// The first line above the logo. It may be empty.
    pub title: String,
    /// A lighter line under the title. It may be empty.
    pub caption: String,
    /// For each position, letters in upper case with their probabilities.
    pub columns: Vec<Vec<(u8, f64)>>,
    /// The empty columns before the first, which align it with another logo.
    pub indent: usize,
}

impl Logo {
    /// The logo of a motif, and then that of its known match. The title names the dataset if it is a `member` of a
    /// collection.
    pub fn of_motif(motif: &Motif, member: Option<&str>) -> Vec<Self> {
        let (letters, name) = (motif.letters(), format!("{}: {}", motif.number, motif.consensus()));
        let [sites, records] = [motif.sites.len(), motif.records].map(units::count);
        let place = if motif.records > 1 { format!(" in {records} records") } else { String::new() };
        let (enrichment, e_value) = (motif.enrichment, rounded_number(motif.e_value));
        let columns = |matrix: &[Vec<f64>]| {
            matrix.iter().map(|column| letters.iter().copied().zip(column.clone()).collect()).collect()
        };
        let offset = motif.known.as_ref().map_or(0, |known| known.offset);
        let own = Self {
            alphabet: motif.alphabet,
            title: member.map_or_else(|| format!("Motif {name}"), |member| format!("{member}, motif {name}")),
            caption: format!("{sites} sites{place}, enriched {enrichment:.1}-fold, E-value {e_value}"),
            columns: columns(&motif.matrix),
            indent: offset.min(0).unsigned_abs(),
        };
        let known = motif.known.as_ref().map(|known| Self {
            alphabet: motif.alphabet,
            title: format!("Closest known motif: {}", known.title()),
            caption: format!(
                "{}p-value {:.1e}, E-value {:.1e}",
                if known.strand == Strand::Reverse { "Reverse complement, " } else { "" },
                known.p_value,
                known.e_value
            ),
            columns: columns(&known.matrix),
            indent: offset.max(0).unsigned_abs(),
        });
        [own].into_iter().chain(known).collect()
    }
}

impl Motif {
    /// The motif as a sequence logo, in SVG.
    pub fn to_svg(&self) -> String {
        draw_logos(&Logo::of_motif(self, None))
    }
}

/// One SVG with the logos one under another, all to the same scale. It has no ids, so a page can hold several.
pub fn draw_logos(logos: &[Logo]) -> String {
    let Some(longest) = logos.iter().map(|logo| logo.indent + logo.columns.len()).max() else {
        let message = "No motif was found";
        return document([240.0, 48.0], message, &text([120.0, 24.0], "text-anchor=\"middle\"", message));
    };
    let mut sheet = Sheet {
        alphabet: Alphabet::Dna,
        // Long motifs get narrower columns, so that they are still legible when fitted to a page.
        column_width: (1200.0 / longest as f64).clamp(14.0, 30.0).floor(),
        body: String::new(),
        right: 0.0,
        bottom: MARGIN,
    };
    for logo in logos {
        sheet.add(logo);
    }
    document([sheet.right + MARGIN, sheet.bottom], "Sequence logos", &sheet.body)
}

/// A picture that grows to the right and downwards as logos are added.
struct Sheet {
    /// That of the logo which is being drawn.
    alphabet: Alphabet,
    column_width: f64,
    body: String,
    right: f64,
    bottom: f64,
}

impl Sheet {
    fn add(&mut self, logo: &Logo) {
        self.alphabet = logo.alphabet;
        self.heading(&logo.title, "font-size=\"14\" font-weight=\"bold\"", 1.4 * LETTER_WIDTH);
        self.heading(&logo.caption, &format!("fill=\"{LIGHT_INK}\""), LETTER_WIDTH);
        let baseline = self.bottom + 8.0 + self.axis_height();
        let right = self.column_left(logo.indent + logo.columns.len());
        for (position, column) in logo.columns.iter().enumerate() {
            self.letters([self.column_left(logo.indent + position), baseline], column);
        }
        self.axes([right, baseline]);
        self.position_numbers(logo, baseline);
        self.right = self.right.max(right);
        self.bottom = baseline + FOOT_HEIGHT;
    }

    fn column_left(&self, position: usize) -> f64 {
        LEFT + self.column_width * position as f64
    }

    fn axis_height(&self) -> f64 {
        if self.alphabet == Alphabet::Dna { 90.0 } else { 117.0 }
    }

    fn bit_height(&self) -> f64 {
        self.axis_height() / max_bits(self.alphabet)
    }

    fn heading(&mut self, words: &str, style: &str, letter_width: f64) {
        if !words.is_empty() {
            self.body += &text([LEFT, self.bottom + LINE_HEIGHT / 2.0], style, words);
            self.right = self.right.max(LEFT + letter_width * words.chars().count() as f64);
            self.bottom += LINE_HEIGHT;
        }
    }

    fn letters(&mut self, [left, baseline]: Place, column: &[(u8, f64)]) {
        // The gap keeps neighbours such as TT apart.
        let gap = self.column_width / 15.0;
        let (x, x_scale) = (left + gap / 2.0, (self.column_width - gap) / SIDE);
        let mut y = baseline;
        for (letter, bits) in stack(self.alphabet, column) {
            let height = bits * self.bit_height();
            y -= height;
            if let Some(path) = outline(letter).filter(|_| height >= MIN_LETTER_HEIGHT) {
                self.body += &format!(
                    "<path transform=\"matrix({x_scale:.4} 0 0 {:.4} {x:.2} {y:.2})\" fill=\"{}\" d=\"{path}\"/>\n",
                    height / SIDE,
                    colour(self.alphabet, letter)
                );
            }
        }
    }

    fn axes(&mut self, [right, baseline]: Place) {
        // The line lies just under the stacks, so that it hides none of the lowest letters.
        let (x, zero) = (LEFT - 4.5, baseline + 0.5);
        let mut path = format!("M{x} {}V{zero}H{right}", zero - self.axis_height());
        for bits in 0..=max_bits(self.alphabet) as u32 {
            let y = zero - f64::from(bits) * self.bit_height();
            path += &format!("M{x} {y:.1}h-4");
            self.body += &text([x - 8.0, y], "text-anchor=\"end\"", &bits.to_string());
        }
        self.body += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{INK}\" stroke-linecap=\"square\"/>\n");
        let [x, y] = [MARGIN + 6.0, baseline - self.axis_height() / 2.0];
        self.body += &text([x, y], &format!("text-anchor=\"middle\" transform=\"rotate(-90 {x} {y})\""), "bits");
    }

    fn position_numbers(&mut self, logo: &Logo, baseline: f64) {
        let step = if self.column_width >= 20.0 { 1 } else { 5 };
        for number in (1..=logo.columns.len()).filter(|&number| number == 1 || number % step == 0) {
            let middle = self.column_left(logo.indent + number) - self.column_width / 2.0;
            self.body +=
                &text([middle, baseline + 11.0], "text-anchor=\"middle\" font-size=\"11\"", &number.to_string());
        }
    }
}

/// The information content of a position that always has the same letter.
fn max_bits(alphabet: Alphabet) -> f64 {
    match alphabet {
        Alphabet::Dna => 2.0,
        // By custom, the two rare amino acids do not count.
        Alphabet::Protein => 20_f64.log2(),
        Alphabet::Text => 8.0,
    }
}

/// The letters of a column from the bottom up, each with its share of the column's information content, in bits.
fn stack(alphabet: Alphabet, column: &[(u8, f64)]) -> Vec<(u8, f64)> {
    let mut letters: Vec<_> = column.iter().copied().filter(|&(_, probability)| probability > 0.0).collect();
    // Equally likely letters read in alphabetical order from the top.
    letters.sort_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)));
    let entropy: f64 = letters.iter().map(|&(_, probability)| -probability * probability.log2()).sum();
    let information = (max_bits(alphabet) - entropy).max(0.0);
    letters.into_iter().map(|(letter, probability)| (letter, probability * information)).collect()
}

fn colour(alphabet: Alphabet, letter: u8) -> &'static str {
    match (alphabet, letter) {
        (Alphabet::Dna, b'A') => GREEN,
        (Alphabet::Dna, b'C') => COOL,
        (Alphabet::Dna, b'G') => AMBER,
        (Alphabet::Dna, b'T' | b'U') => WARM,
        // Polar, amide, basic and acidic. The hydrophobic rest are black.
        (Alphabet::Protein, b'C' | b'G' | b'S' | b'T' | b'U' | b'Y') => GREEN,
        (Alphabet::Protein, b'N' | b'Q') => PURPLE,
        (Alphabet::Protein, b'H' | b'K' | b'O' | b'R') => COOL,
        (Alphabet::Protein, b'D' | b'E') => WARM,
        _ => INK,
    }
}

fn text([x, y]: Place, style: &str, words: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\".35em\" {style}>{}</text>\n", markup(words))
}

fn document([width, height]: Place, label: &str, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" aria-label=\"{}\" font-family=\"sans-serif\" \
         font-size=\"12\" fill=\"{INK}\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n",
        markup(label)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_stack(alphabet: Alphabet, column: &[(u8, f64)], expected: &[(u8, f64)]) {
        let found = stack(alphabet, column);
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(expected) {
            assert!(found.0 == expected.0 && (found.1 - expected.1).abs() < 1e-9, "{found:?} is not {expected:?}");
        }
    }

    #[test]
    fn heights_are_shares_of_the_information_content() {
        assert_stack(Alphabet::Dna, &[(b'A', 0.0), (b'G', 1.0)], &[(b'G', 2.0)]);
        // An entropy of 1.5 bits leaves half a bit.
        let mixed = [(b'A', 0.25), (b'C', 0.5), (b'T', 0.25)];
        assert_stack(Alphabet::Dna, &mixed, &[(b'T', 0.125), (b'A', 0.125), (b'C', 0.25)]);
        assert_stack(Alphabet::Dna, &b"ACGT".map(|letter| (letter, 0.25)), &b"TGCA".map(|letter| (letter, 0.0)));
        // Two choices out of twenty carry log2(10) bits.
        let half = 10_f64.log2() / 2.0;
        assert_stack(Alphabet::Protein, &[(b'D', 0.5), (b'E', 0.5)], &[(b'E', half), (b'D', half)]);
    }

    #[test]
    fn every_letter_is_drawn_and_text_is_escaped() {
        let letters = b"ACDEFGHIKLMNOPQRSTUVWY";
        let columns = letters.iter().map(|&letter| vec![(letter, 1.0)]).collect();
        let picture = draw_logos(&[Logo {
            alphabet: Alphabet::Protein,
            title: "<b>".into(),
            caption: "&".into(),
            columns,
            indent: 0,
        }]);
        assert_eq!(picture.matches("<path transform").count(), letters.len());
        assert!(picture.contains(">&lt;b&gt;<") && picture.contains(">&amp;<"));
    }

    #[test]
    fn an_empty_picture_says_why() {
        assert!(draw_logos(&[]).contains(">No motif was found</text>"));
    }
}

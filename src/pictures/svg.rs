//! A canvas, its colours, and the one way by which text gets onto it.

use crate::stats::Number;

use crate::output::escape_tsv;

/// Vermilion and blue from the palette of Okabe and Ito, which colour-blind readers tell apart.
pub const WARM: &str = "#d55e00";
pub const COOL: &str = "#0072b2";
pub const GREY: &str = "#999";
pub const FAINT: &str = "#e4e4e4";

/// The width of a letter at the canvas's size of type, near enough to lay out labels.
pub const LETTER_WIDTH: f64 = 7.5;

/// From [`COOL`] at -1 through white to [`WARM`] at 1.
pub fn diverging(level: f64) -> String {
    let end = if level < 0.0 { [0x00, 0x72, 0xb2] } else { [0xd5, 0x5e, 0x00] };
    let [red, green, blue] = end.map(|end| (255.0 - f64::from(255 - end) * level.abs().min(1.0)) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Text as a table shows it, made safe in HTML and SVG.
pub fn markup(text: impl AsRef<[u8]>) -> String {
    let mut shown = Vec::new();
    escape_tsv(text.as_ref(), &mut shown);
    let shown = String::from_utf8_lossy(&shown).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    shown.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// [`markup`] of at most `most` characters.
pub fn short_markup(text: impl AsRef<[u8]>, most: usize) -> String {
    let text = text.as_ref();
    let mut starts = (0..text.len()).filter(|&place| text[place] & 0xc0 != 0x80);
    starts.nth(most).map_or_else(|| markup(text), |end| markup(&text[..end]) + "…")
}

pub type Place = [f64; 2];

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and read upwards.
    Upright,
    /// Starting here, and read upwards.
    Rising,
}

pub struct Canvas(String);

impl Canvas {
    pub fn new([width, height]: Place, title: &str) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" aria-label=\"{}\" font-family=\"sans-serif\" \
             font-size=\"12\" fill=\"#222\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
            markup(title)
        ))
    }

    pub fn text(&mut self, [x, y]: Place, anchor: Anchor, text: impl AsRef<[u8]>) {
        const MAX_LETTERS: usize = 90;
        let (anchor, turn) = match anchor {
            Anchor::Start => ("start", false),
            Anchor::Middle => ("middle", false),
            Anchor::End => ("end", false),
            Anchor::Upright => ("middle", true),
            Anchor::Rising => ("start", true),
        };
        let turn = if turn { format!(" transform=\"rotate(-90 {x:.1} {y:.1})\"") } else { String::new() };
        let text = short_markup(text, MAX_LETTERS);
        self.0 +=
            &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\".35em\" text-anchor=\"{anchor}\"{turn}>{text}</text>\n");
    }

    /// Straight lines. One of no length is a dot.
    pub fn lines(&mut self, lines: impl IntoIterator<Item = [Place; 2]>, colour: &str, width: f64) {
        let path: String = lines.into_iter().map(|[[a, b], [c, d]]| format!("M{a:.0} {b:.0}L{c:.0} {d:.0}")).collect();
        self.0 +=
            &format!("<path d=\"{path}\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-linecap=\"round\"/>\n");
    }

    pub fn rectangle(&mut self, [x, y]: Place, [width, height]: Place, colour: &str, tip: Option<&str>) {
        let tip = tip.map_or(String::new(), |tip| format!("<title>{}</title>", markup(tip)));
        self.0 += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{colour}\">{tip}</rect>\n"
        );
    }

    pub fn circle(&mut self, [x, y]: Place, radius: f64, [fill, stroke]: [&str; 2], tip: &[u8]) {
        self.0 += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{stroke}\"><title>{}</title></circle>\n",
            short_markup(tip, 200)
        );
    }

    /// A row of colours with their meanings.
    pub fn legend(&mut self, [mut x, y]: Place, entries: &[(&str, &str)]) {
        for (colour, meaning) in entries {
            self.rectangle([x, y - 5.0], [10.0, 10.0], colour, None);
            self.text([x + 15.0, y], Anchor::Start, meaning);
            x += 30.0 + LETTER_WIDTH * meaning.len() as f64;
        }
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// A number to about three digits.
pub fn rounded(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        0.01..1.0 => format!("{value:.3}"),
        1.0..10.0 => format!("{value:.2}"),
        10.0..100.0 => format!("{value:.1}"),
        100.0..1e9 => format!("{value:.0}"),
        _ => format!("{value:.2e}"),
    }
}

/// Like [`rounded`], for a number that may lie beyond the range of `f64`.
pub fn rounded_number(number: Number) -> String {
    match number.log10().map(Number::to_f64).filter(|power| power.abs() > 300.0) {
        Some(power) => format!("{:.2}e{}", 10f64.powf(power - power.floor()).min(9.99), power.floor()),
        None => rounded(number.to_f64()),
    }
}

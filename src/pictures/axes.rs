//! Axes, and the records that lie end to end along one.

use crate::sequence::{Alphabet, Region, Text};

use super::svg::{Anchor, Canvas, FAINT, GREY, Place};

/// Maps values from 0 to `most` onto `pixels`.
pub struct Axis {
    pub most: f64,
    pub pixels: [f64; 2],
    pub ticks: Vec<(f64, String)>,
    pub label: String,
}

impl Axis {
    pub fn at(&self, value: f64) -> f64 {
        self.pixels[0] + (self.pixels[1] - self.pixels[0]) * value / self.most
    }

    pub fn draw_below(&self, canvas: &mut Canvas, y: f64) {
        self.draw(canvas, |along, away| [along, y + away], [(16.0, Anchor::Middle), (38.0, Anchor::Middle)]);
    }

    pub fn draw_beside(&self, canvas: &mut Canvas, x: f64) {
        self.draw(canvas, |along, away| [x - away, along], [(9.0, Anchor::End), (66.0, Anchor::Upright)]);
    }

    fn draw(&self, canvas: &mut Canvas, place: impl Fn(f64, f64) -> Place, [numbers, label]: [(f64, Anchor); 2]) {
        let marks = self.ticks.iter().map(|(value, _)| [0.0, 5.0].map(|away| place(self.at(*value), away)));
        canvas.lines(marks.chain([self.pixels.map(|along| place(along, 0.0))]), GREY, 1.0);
        self.ticks.iter().for_each(|(value, shown)| canvas.text(place(self.at(*value), numbers.0), numbers.1, shown));
        canvas.text(place(f64::midpoint(self.pixels[0], self.pixels[1]), label.0), label.1, &self.label);
    }
}

/// Named sequences, end to end.
pub struct Ruler {
    name: String,
    /// It is `None` for a ruler of percentages.
    alphabet: Option<Alphabet>,
    /// Where each record starts, and where the last ends.
    bounds: Vec<usize>,
}

impl Ruler {
    pub fn new(name: &str, alphabet: Alphabet, lengths: impl Iterator<Item = usize>) -> Self {
        let mut bounds = vec![0];
        lengths.for_each(|length| bounds.push(bounds[bounds.len() - 1] + length));
        Self { name: name.chars().take(30).collect(), alphabet: Some(alphabet), bounds }
    }

    /// The hundredths of one record, whatever its length.
    pub fn of_percentages() -> Self {
        Self { name: "the record".to_owned(), alphabet: None, bounds: vec![0, 100] }
    }

    pub fn of_text(name: &str, text: &Text<'_>) -> Self {
        Self::new(name, text.alphabet(), text.records().map(|record| record.region.end))
    }

    pub fn length(&self) -> usize {
        self.bounds[self.bounds.len() - 1].max(1)
    }

    pub fn record_start(&self, record: usize) -> usize {
        self.bounds[record]
    }

    /// The letters before a region.
    pub fn offset(&self, region: Region) -> usize {
        self.record_start(region.record.index()) + region.start - 1
    }

    pub(super) fn axis(&self, pixels: [f64; 2]) -> Axis {
        let (length, records) = (self.length(), self.bounds.len() - 1);
        let power = ((length / 2).max(1).ilog10() / 3).min(3);
        let unit = match self.alphabet {
            None => "% of its length".to_owned(),
            Some(Alphabet::Dna) => ["bp", "kb", "Mb", "Gb"][power as usize].to_owned(),
            _ => ["", "thousand ", "million ", "billion "][power as usize].to_owned() + "letters",
        };
        let decade = 10usize.pow((length / 8).max(1).ilog10());
        let step =
            [1, 2, 5].map(|times| times * decade).into_iter().find(|step| length / step <= 9).unwrap_or(10 * decade);
        let tick = |value: usize| (value as f64, (value as f64 / 1000f64.powi(power as i32)).to_string());
        let joined = if records > 1 { format!(", {records} records end to end") } else { String::new() };
        let label = format!("Position in {} ({unit}){joined}", self.name);
        Axis { most: length as f64, pixels, ticks: (0..=length).step_by(step).map(tick).collect(), label }
    }

    /// Rules off the records, if they are few enough to be seen.
    pub(super) fn draw_bounds(&self, canvas: &mut Canvas, line: impl Fn(f64) -> [Place; 2]) {
        let shown = if self.bounds.len() <= 50 { &self.bounds[1..] } else { &self.bounds[self.bounds.len() - 1..] };
        canvas.lines(shown.iter().map(|&bound| line(bound as f64)), FAINT, 1.0);
    }
}

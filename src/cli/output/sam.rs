//! Hits as SAM.

use bustree::search::Hit;
use bustree::sequence::{Query, Strand, Text};

use super::{Row, Table};

/// Names the records of one dataset.
pub struct Sam<'a> {
    pub text: &'a Text<'a>,
    /// In a collection, a record is `DATASET/RECORD`.
    pub dataset: Option<&'a str>,
}

/// `name` with each byte that is not `allowed` as `%XX`.
fn encode(name: &[u8], allowed: impl Fn(usize, u8) -> bool) -> Vec<u8> {
    let shown = |(index, &byte): (usize, &u8)| {
        if byte.is_ascii_graphic() && !b"%\\\"".contains(&byte) && allowed(index, byte) {
            vec![byte]
        } else {
            format!("%{byte:02X}").into_bytes()
        }
    };
    name.iter().enumerate().flat_map(shown).collect()
}

impl Sam<'_> {
    pub fn open(table: &mut Table) -> std::io::Result<()> {
        table.row()?.text("@HD").text("VN:1.6").text("SO:unsorted").text("GO:query");
        table.row()?.text("@PG").text("ID:bustree").text("PN:bustree").text(concat!("VN:", env!("CARGO_PKG_VERSION")));
        Ok(())
    }

    fn reference(&self, record: &[u8]) -> Vec<u8> {
        let name = self.dataset.map_or_else(|| record.to_vec(), |dataset| [dataset.as_bytes(), b"/", record].concat());
        encode(&name, |index, byte| !b",'`()[]{}<>".contains(&byte) && (index > 0 || !b"*=".contains(&byte)))
    }

    pub fn declare(&self, table: &mut Table, circular: bool) -> std::io::Result<()> {
        for record in self.text.records().filter(|record| record.region.end > 0) {
            let row = table
                .row()?
                .text("@SQ")
                .text([b"SN:", &self.reference(record.name)[..]].concat())
                .text(format!("LN:{}", record.region.end));
            if circular {
                row.text("TP:circular");
            }
        }
        Ok(())
    }

    fn begin<'r>(row: Row<'r>, query: Query<'_>, flags: usize) -> Row<'r> {
        let mut name = encode(query.name, |_, byte| byte != b'@');
        name.truncate(254);
        row.text(name).integer(flags)
    }

    /// The pattern's letters are `None` for a regular expression.
    pub fn hit(&self, row: Row<'_>, query: Query<'_>, pattern: Option<&[u8]>, hit: Hit, is_primary: bool) {
        let flags = if hit.strand == Strand::Reverse { 16 } else { 0 } + if is_primary { 0 } else { 256 };
        let row = Self::begin(row, query, flags)
            .text(self.reference(self.text.record(hit.region.record).name))
            .integer(hit.region.start);
        let (letters, cigar) = match pattern {
            Some(_) => hit.align(self.text, query),
            None => (b"*".to_vec(), format!("{}M", hit.region.end + 1 - hit.region.start)),
        };
        row.integer(255)
            .text(cigar)
            .text("*")
            .integer(0)
            .integer(0)
            .text(letters)
            .text("*")
            .text(format!("NM:i:{}", hit.distance));
    }

    pub fn miss(row: Row<'_>, query: Query<'_>, pattern: Option<&[u8]>) {
        let letters = pattern.filter(|letters| !letters.is_empty()).map_or(b"*".to_vec(), |letters| {
            letters.to_ascii_uppercase().iter().map(|&letter| if letter == b'U' { b'T' } else { letter }).collect()
        });
        Self::begin(row, query, 4)
            .text("*")
            .integer(0)
            .integer(0)
            .text("*")
            .text("*")
            .integer(0)
            .integer(0)
            .text(letters)
            .text("*");
    }
}

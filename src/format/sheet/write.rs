//! The one writer of CSV.

use csv::{QuoteStyle, WriterBuilder};

/// A user's text as a cell that no spreadsheet runs as a formula: an apostrophe marks it as text.
pub(crate) fn text_cell(text: &str) -> String {
    let risky = text.starts_with(|c: char| c.is_whitespace() || "=+-@'\"＝＋－＠".contains(c));
    // No text file holds a NUL.
    let text = text.replace('\0', "\u{fffd}");
    if risky { format!("'{text}") } else { text }
}

/// Rows as CSV. A row with another region's delimiter in a cell has its text quoted, to stay whole there.
pub(crate) fn csv_text(rows: &[Vec<String>]) -> String {
    const IN_MEMORY: &str = "writing text to memory cannot fail";
    let is_at_risk = |row: &Vec<String>| row.iter().any(|cell| cell.contains([';', '\t', '|']));
    let mut bytes = Vec::new();
    for alike in rows.chunk_by(|row, next| is_at_risk(row) == is_at_risk(next)) {
        let quoting = if is_at_risk(&alike[0]) { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
        let mut writer = WriterBuilder::new().flexible(true).quote_style(quoting).from_writer(&mut bytes);
        for row in alike {
            writer.write_record(row).expect(IN_MEMORY);
        }
    }
    String::from_utf8(bytes).expect(IN_MEMORY)
}

#[cfg(test)]
mod tests {
    use super::{csv_text, text_cell};

    #[test]
    fn a_nul_is_written_as_the_replacement_character() {
        assert_eq!(text_cell("w\0eb"), "w\u{fffd}eb");
    }

    #[test]
    fn cells_stay_whole_under_any_delimiter() {
        let csv = |name: &str| csv_text(&[vec![name.into(), "0.5".into()]]);
        assert_eq!(["a", "a,\"b", "a;b"].map(csv), ["a,0.5\n", "\"a,\"\"b\",0.5\n", "\"a;b\",0.5\n"]);
    }
}

//! The rows of a file of any length, from pieces of bytes that are cut anywhere.

use crate::format::text::Decoder;
use crate::{Error, Result};
use memchr::{memchr, memrchr};

/// Takes bytes, and hands out rows. Its memory does not grow with the file.
pub(crate) struct RowStream {
    decoder: Decoder,
    /// Decoded, and not yet handed out.
    text: String,
    lines_read: usize,
    /// In bytes, the limit on a row, and the length of the [`head`](Self::head).
    longest_row: usize,
    has_ended: bool,
}

impl RowStream {
    pub fn new(longest_row: usize) -> Self {
        Self {
            decoder: Decoder::default(),
            text: String::new(),
            lines_read: 0,
            longest_row,
            has_ended: false,
        }
    }

    /// `None` ends the file.
    pub fn push(&mut self, bytes: Option<&[u8]>) -> Result<()> {
        self.has_ended = bytes.is_none();
        match bytes {
            Some(bytes) => self.decoder.push(bytes, &mut self.text),
            None => self.decoder.finish(&mut self.text).map(|()| self.text.push('\n')),
        }
    }

    /// The first lines, by which a reader judges the layout. None until enough has arrived.
    pub fn head(&self) -> Option<&str> {
        let top = &self.text.as_bytes()[..self.text.len().min(self.longest_row)];
        let whole_lines = memrchr(b'\n', top).map_or(0, |end| end + 1);
        (self.has_ended || top.len() == self.longest_row).then(|| &self.text[..whole_lines])
    }

    /// Hands each complete row to `take`, with the number of its line, which also goes into any error. With a
    /// `delimiter`, a quoted cell may span lines.
    pub fn take_rows(
        &mut self,
        delimiter: Option<u8>,
        mut take: impl FnMut(usize, &str) -> Result<()>,
    ) -> Result<()> {
        let mut rest = &*self.text;
        while let Some((length, lines)) = first_row(rest, delimiter, self.has_ended) {
            let line = self.lines_read + 1;
            if length > self.longest_row {
                break;
            }
            take(line, &rest[..length]).map_err(|e| e.on_line(line))?;
            self.lines_read += lines;
            rest = &rest[length + 1..];
        }
        if rest.len() > self.longest_row {
            let cause = format!("is too long; the limit for a row is {} KiB", self.longest_row >> 10);
            return Err(Error::invalid(cause).on_line(self.lines_read + 1));
        }
        self.text.drain(..self.text.len() - rest.len());
        Ok(())
    }

    /// The text that has not been handed out, for a reader that does not go by rows.
    pub fn text(&mut self) -> &mut String {
        &mut self.text
    }

    /// What the user should know about the file's encoding.
    pub fn note(&self) -> Option<String> {
        self.decoder.note()
    }
}

/// The length of the first complete row, and its number of lines.
fn first_row(text: &str, delimiter: Option<u8>, has_ended: bool) -> Option<(usize, usize)> {
    let bytes = text.as_bytes();
    let line_end = |from: usize| Some(from + memchr(b'\n', &bytes[from..])?);
    let first_end = line_end(0)?;
    let Some(delimiter) = delimiter else { return Some((first_end, 1)) };
    let (mut at, mut end, mut lines) = (0, first_end, 1);
    while let Some(quote) = memchr(b'"', &bytes[at..end]).map(|offset| at + offset) {
        at = quote + 1;
        // A quote inside a cell, as in `19" rack`, opens nothing.
        if bytes[..quote].iter().rfind(|&&byte| byte != b' ').is_some_and(|&byte| byte != delimiter) {
            continue;
        }
        let Some(length) = quoted_length(&bytes[quote..]) else {
            return has_ended.then_some((first_end, 1));
        };
        at = quote + length;
        while end < at {
            end = line_end(end + 1)?;
            lines += 1;
        }
    }
    Some((end, lines))
}

/// Of the cell that starts with a quote, up to and with the one that closes it.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr(b'"', &bytes[at..])? + 1;
        if bytes.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

/// The trimmed cells of a row, without the quotes around them.
pub(crate) fn cells(row: &str, delimiter: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(row);
    std::iter::from_fn(move || {
        let text = rest?;
        let bytes = text.as_bytes();
        let start = bytes.iter().take_while(|&&byte| byte == b' ').count();
        let quoted =
            bytes.get(start).filter(|&&byte| byte == b'"').and_then(|_| quoted_length(&bytes[start..]));
        let after = start + quoted.unwrap_or(0);
        let end =
            bytes[after..].iter().position(|&byte| byte == delimiter).map_or(text.len(), |at| after + at);
        rest = text.get(end + 1..);
        let cell = text[start..end].trim_ascii();
        let unquoted = quoted.and_then(|_| cell.strip_prefix('"')?.strip_suffix('"'));
        Some(unquoted.map_or(cell, str::trim))
    })
}

/// Trimmed, and without the empty cells at the row's end.
pub(crate) fn filled_cells(row: &str, delimiter: u8) -> Vec<&str> {
    let mut cells: Vec<&str> = cells(row, delimiter).map(str::trim).collect();
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_and_their_lines_do_not_depend_on_the_cuts() {
        let file = "a, \"b,\"\"c\"\"\r\nd\" ,19\" rack\r\n\r\n1,,2\n".repeat(20);
        for size in [1, 7, 9999] {
            let mut stream = RowStream::new(1024);
            let mut rows = Vec::new();
            for piece in file.as_bytes().chunks(size).map(Some).chain([None]) {
                stream.push(piece).unwrap();
                let take = |line, row: &str| {
                    rows.push(format!("{line}: {}", cells(row, b',').collect::<Vec<_>>().join("|")));
                    Ok(())
                };
                stream.take_rows(Some(b','), take).unwrap();
            }
            assert_eq!(rows[57..60], ["77: a|b,\"\"c\"\"\nd|19\" rack", "79: ", "80: 1||2"]);
        }
    }
}

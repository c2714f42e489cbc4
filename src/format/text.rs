//! From bytes to text, for every reader: byte-order marks, UTF-16 and UTF-32, Windows-1252, line ends.

use crate::{Error, Result};

/// The limit on a model file, in bytes.
pub const LARGEST_FILE: usize = 16 << 20;

/// The characters of the bytes 0x80 to 0x9F in Windows-1252. The later ones are Unicode's own.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The encoding is judged by this many bytes.
const HEAD: usize = 256;

pub(crate) fn check_size(bytes: usize) -> Result<()> {
    if bytes > LARGEST_FILE { Err(Error::invalid("the file is past the limit of 16 MB")) } else { Ok(()) }
}

/// Without the lines of backticks around a model that was copied from a message. Line numbers stay.
pub(super) fn unfenced(text: &str) -> &str {
    let inside = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    inside.and_then(|inside| Some(&inside[inside.find('\n')?..])).unwrap_or(text)
}

/// A whole file's text, and a note for the user if its code page had to be assumed.
pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Option<String>)> {
    let mut decoder = Decoder::default();
    let mut text = String::new();
    decoder.push(bytes, &mut text)?;
    decoder.finish(&mut text)?;
    Ok((text, decoder.note()))
}

/// Decodes a file that arrives in pieces, cut anywhere. Every line of its output ends in `\n` alone.
#[derive(Default)]
pub(crate) struct Decoder {
    encoding: Option<Encoding>,
    /// The head of the file, and later the start of a character whose end is still to come.
    pending: Vec<u8>,
    after_return: bool,
    assumed_code_page: bool,
}

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8, with Windows-1252 for the bytes that are not.
    Narrow,
    /// UTF-16 or UTF-32.
    Wide { width: usize, big_endian: bool },
}

impl Decoder {
    /// Appends to `text` as much as `bytes` completes.
    pub fn push(&mut self, bytes: &[u8], text: &mut String) -> Result<()> {
        self.pending.extend_from_slice(bytes);
        if self.encoding.is_none() && self.pending.len() < HEAD { Ok(()) } else { self.drain(text, false) }
    }

    /// Appends the rest, at the end of the file.
    pub fn finish(&mut self, text: &mut String) -> Result<()> {
        self.drain(text, true)
    }

    /// What the user should know about the decoding so far.
    pub fn note(&self) -> Option<String> {
        let note =
            "The file is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.";
        self.assumed_code_page.then(|| note.into())
    }

    fn drain(&mut self, text: &mut String, last: bool) -> Result<()> {
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None => *self.encoding.insert(detect(&self.pending)?),
        };
        let mut raw = String::with_capacity(self.pending.len());
        let used = match encoding {
            Encoding::Narrow => self.narrow(&mut raw, last),
            Encoding::Wide { width, big_endian } => wide(&self.pending, width, big_endian, &mut raw)?,
        };
        self.pending.drain(..used);
        if last && !self.pending.is_empty() {
            return Err(Error::invalid("the file is cut off in the middle of a character"));
        }
        self.tidy(&raw, text)
    }

    fn narrow(&mut self, raw: &mut String, last: bool) -> usize {
        // Nearly every piece is sound, and this check is many times faster than the one below.
        if let Ok(text) = std::str::from_utf8(&self.pending) {
            raw.push_str(text);
            return text.len();
        }
        let mut used = 0;
        for chunk in self.pending.utf8_chunks() {
            raw.push_str(chunk.valid());
            used += chunk.valid().len();
            if !last && used + chunk.invalid().len() == self.pending.len() {
                break;
            }
            for &byte in chunk.invalid() {
                raw.push(WINDOWS_1252.chars().nth(usize::from(byte) - 0x80).unwrap_or(char::from(byte)));
                self.assumed_code_page = true;
            }
            used += chunk.invalid().len();
        }
        used
    }

    /// Unifies the line ends, and drops byte-order marks and the end-of-file mark of DOS.
    fn tidy(&mut self, raw: &str, text: &mut String) -> Result<()> {
        if memchr::memchr(0, raw.as_bytes()).is_some() {
            return Err(Error::invalid("this is not a text file"));
        }
        let mut rest = if self.after_return { raw.strip_prefix('\n').unwrap_or(raw) } else { raw };
        // A byte-order mark starts with 0xEF, as other characters do.
        while let Some(at) = memchr::memchr3(b'\r', 0x1a, 0xef, rest.as_bytes()) {
            text.push_str(&rest[..at]);
            let mut characters = rest[at..].chars();
            match characters.next() {
                Some('\r') if !characters.as_str().starts_with('\n') => text.push('\n'),
                Some('\r' | '\u{feff}' | '\u{1a}') | None => {}
                Some(other) => text.push(other),
            }
            rest = characters.as_str();
        }
        text.push_str(rest);
        if !raw.is_empty() {
            self.after_return = raw.ends_with('\r');
        }
        Ok(())
    }
}

fn detect(bytes: &[u8]) -> Result<Encoding> {
    let head = &bytes[..bytes.len().min(HEAD)];
    // Digits, marks and line ends are ASCII, so wide text shows by its zeros even without a mark.
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (width, big_endian) = match head {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(Error::invalid("this is a workbook or an archive; save the sheet as CSV"));
        }
        [0x1f, 0x8b, ..] => return Err(Error::invalid("this file is compressed; unpack it first")),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => (4, true),
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => (4, false),
        [0xfe, 0xff, ..] => (2, true),
        [0xff, 0xfe, ..] => (2, false),
        _ if 8 * zeros(0).abs_diff(zeros(1)) > head.len() => (2, zeros(0) > zeros(1)),
        _ => return Ok(Encoding::Narrow),
    };
    Ok(Encoding::Wide { width, big_endian })
}

/// Decodes the whole characters among `bytes`, and returns how many bytes they took.
fn wide(bytes: &[u8], width: usize, big_endian: bool, raw: &mut String) -> Result<usize> {
    let join = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let mut units = bytes
        .chunks_exact(width)
        .map(|unit| if big_endian { unit.iter().fold(0, join) } else { unit.iter().rfold(0, join) });
    let mut used = 0;
    while let Some(unit) = units.next() {
        let (code, length) = match unit {
            0xd800..0xdc00 if width == 2 => match units.next() {
                None => break,
                Some(low @ 0xdc00..0xe000) => (0x1_0000 + ((unit - 0xd800) << 10) + (low - 0xdc00), 4),
                Some(_) => (unit, width),
            },
            _ => (unit, width),
        };
        let damaged =
            || Error::invalid(format!("this is not a text file, or its UTF-{} is damaged", 8 * width));
        raw.push(char::from_u32(code).ok_or_else(damaged)?);
        used += length;
    }
    Ok(used)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_pieces(bytes: &[u8], size: usize) -> String {
        let mut decoder = Decoder::default();
        let mut text = String::new();
        bytes.chunks(size).for_each(|piece| decoder.push(piece, &mut text).unwrap());
        decoder.finish(&mut text).unwrap();
        text
    }

    #[test]
    fn every_encoding_and_line_end_gives_one_text_however_it_is_cut() {
        let clean = "café;€ 1,5;𝛌\n".repeat(40);
        for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            let text = mark.to_owned() + &clean.replace('\n', end);
            let files: [Vec<u8>; 5] = [
                text.clone().into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for (file, size) in files.iter().flat_map(|file| [1, 7, 9999].map(|size| (file, size))) {
                assert_eq!(in_pieces(file, size), clean);
            }
        }
    }

    #[test]
    fn other_bytes_are_windows_1252_and_noted() {
        let (text, note) = decode(b"\x80 caf\xe9 \x9f\xe9").unwrap();
        assert_eq!(text, "€ café Ÿé");
        assert!(note.unwrap().contains("Windows-1252"));
        assert_eq!(in_pieces(&b"caf\xe9\n".repeat(99), 1), "café\n".repeat(99));
    }

    #[test]
    fn what_is_not_text_is_named() {
        let files: [(&[u8], _); 3] =
            [(b"PK\x03\x04", "workbook"), (b"\xff\xfea\0b", "cut off"), (b"some text\0", "not a text")];
        for (file, cause) in files {
            assert!(decode(file).unwrap_err().message.contains(cause), "{cause}");
        }
    }
}

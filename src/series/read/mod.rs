//! One reader for each shape of file, and the choice among them.

mod access_log;
mod aligned;
mod delimited;
mod header;
mod load_tools;
mod locust;
mod prometheus;
mod requests;
mod table;
mod time_column;

use super::tools::UNREADABLE;
use super::{File, guess};
use crate::format::sheet::RowStream;
use crate::{Error, Result};
use flate2::read::MultiGzDecoder;
use std::cell::Cell;
use std::io::{self, Read};

/// In bytes: the limit on a row, the top by which a file's shape is judged, and the pieces in which it is read.
const PIECE: usize = 1 << 18;
const GZIP: [u8; 2] = [0x1f, 0x8b];
/// A file may inflate to this many bytes, and beyond that by this factor. Real logs inflate by 10 to 50.
const FREELY_INFLATED: u64 = 50 << 20;
const MOST_INFLATION: u64 = 300;

/// Takes a file of one shape, piece by piece.
trait Reader {
    /// Takes as much from the stream as is complete.
    fn take(&mut self, stream: &mut RowStream) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<File>;
}

/// Reads a file, gzipped or not, keeps at most `most_points` of it, and guesses what its series hold.
pub(crate) fn read(name: &str, source: &mut dyn Read, most_points: usize) -> Result<File> {
    let unreadable = |error: io::Error| Error::invalid(format!("the file cannot be read: {error}"));
    let mut start = Vec::new();
    source.take(2).read_to_end(&mut start).map_err(unreadable)?;
    let packed = Cell::new(0);
    let whole = Counted { source: &mut start.as_slice().chain(source), bytes: &packed };
    let mut source: Box<dyn Read> =
        if start == GZIP { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) };

    let mut stream = RowStream::new(PIECE);
    let mut reader = None;
    let mut piece = Vec::with_capacity(PIECE);
    let mut inflated = 0;
    loop {
        piece.clear();
        inflated += source.by_ref().take(PIECE as u64).read_to_end(&mut piece).map_err(unreadable)? as u64;
        if inflated > FREELY_INFLATED.max(MOST_INFLATION * packed.get()) {
            return Err(Error::refused(
                "the file inflates past the limit of 300 times its size; unpack it first",
            ));
        }
        stream.push(Some(&piece[..]).filter(|piece| !piece.is_empty()))?;
        if reader.is_none() && stream.head().is_some() {
            reader = Some(choose(&mut stream, most_points)?);
        }
        if let Some(reader) = &mut reader {
            reader.take(&mut stream)?;
        }
        if piece.is_empty() {
            break;
        }
    }
    let mut file = reader.expect("a file that has ended has a head").finish()?;
    if file.range().is_none() && file.fault.is_none() && file.series.iter().all(|own| own.fault.is_none()) {
        return Err(Error::invalid("the file has no rows of measurements"));
    }
    file.name = name.into();
    file.notes.extend(stream.note());
    guess::guess(&mut file);
    Ok(file)
}

/// Whether a file that starts with these bytes clearly holds measurements, and not a model.
pub(crate) fn has_measurements(head: &[u8]) -> bool {
    let mut stream = RowStream::new(PIECE);
    // The head may end within a character, which is no fault of the file's.
    let _ = stream.push(Some(head)).and_then(|()| stream.push(None));
    let text = stream.text();
    let mut signs = UNREADABLE.iter().map(|(sign, _)| *sign).chain(["\"resultType\""]);
    head.starts_with(&GZIP)
        || signs.any(|sign| text.contains(sign))
        || read("", &mut text.as_bytes(), PIECE).is_ok_and(|file| guess::are_measurements(&file))
}

fn choose(stream: &mut RowStream, most_points: usize) -> Result<Box<dyn Reader>> {
    let top: String = stream.text().chars().take(2000).collect();
    if let Some((_, advice)) = UNREADABLE.iter().find(|(sign, _)| top.contains(sign)) {
        return Err(Error::invalid(*advice));
    }
    if top.trim_start().strip_prefix(['{', '[']).is_some_and(|rest| rest.trim_start().starts_with(['"', '{']))
    {
        return Ok(Box::new(prometheus::Prometheus::new(stream.text(), most_points)?));
    }
    let head = stream.head().unwrap_or_default();
    if let Some(log) = load_tools::LoadLog::new(head, most_points) {
        return Ok(Box::new(log));
    }
    if let Some(log) = access_log::AccessLog::new(head, most_points) {
        return Ok(Box::new(log));
    }
    let delimited = delimited::Delimited::new(head, most_points);
    let has_columns = delimited.as_ref().is_ok_and(delimited::Delimited::has_columns);
    match aligned::Aligned::new(head, has_columns, most_points) {
        Some(aligned) => Ok(Box::new(aligned)),
        None => Ok(Box::new(delimited?)),
    }
}

struct Counted<'a> {
    source: &'a mut dyn Read,
    bytes: &'a Cell<u64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes.set(self.bytes.get() + count as u64);
        Ok(count)
    }
}

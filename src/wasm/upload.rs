//! A user's file as a stream, so that a job can read one larger than the memory.

use std::io::{self, BufReader, Read};

use js_sys::{ArrayBuffer, Uint8Array};
use wasm_bindgen::prelude::*;

use super::job::Job;
use crate::Monitor;

const CHUNK: usize = 1 << 20;

#[wasm_bindgen]
extern "C" {
    /// A `File` or `Blob`. Only a job can read it, since that blocks.
    #[wasm_bindgen(typescript_type = "Blob")]
    pub type Upload;

    #[wasm_bindgen(method, getter)]
    fn size(this: &Upload) -> f64;

    #[wasm_bindgen(method)]
    fn slice(this: &Upload, start: f64, end: f64) -> Upload;

    type FileReaderSync;

    #[wasm_bindgen(constructor)]
    fn new() -> FileReaderSync;

    #[wasm_bindgen(method, catch, js_name = readAsArrayBuffer)]
    fn read(this: &FileReaderSync, blob: &Upload) -> Result<ArrayBuffer, JsValue>;
}

impl Upload {
    /// Reads from the start. It reports its position as the job's progress, and fails once that is cancelled.
    pub(super) fn reader(&self) -> BufReader<impl Read> {
        self.reader_among(0.0, self.size())
    }

    /// For files that are read in turn, with one progress for all.
    pub(super) fn readers(files: &[Self]) -> impl Iterator<Item = impl Read> {
        let size_of = |files: &[Self]| files.iter().map(Self::size).sum();
        (0..files.len()).map(move |at| files[at].reader_among(size_of(&files[..at]), size_of(files)))
    }

    fn reader_among(&self, before: f64, all: f64) -> BufReader<impl Read> {
        let chunks = Chunks { upload: self, position: 0.0, before, all };
        BufReader::with_capacity(CHUNK.min(self.size() as usize), chunks)
    }
}

struct Chunks<'a> {
    upload: &'a Upload,
    position: f64,
    /// The bytes of the files before this one, and of all.
    before: f64,
    all: f64,
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if Job.cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        let part = self.upload.slice(self.position, self.position + buffer.len() as f64);
        let bytes =
            FileReaderSync::new().read(&part).map_err(|_| io::Error::other("the file changed or is gone"))?;
        let bytes = Uint8Array::new(&bytes);
        let length = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..length]);
        self.position += length as f64;
        let size = self.all.max(1.0);
        Job::report((self.before + self.position) / size, 0, length as f64 / size);
        Ok(length)
    }
}

//! A shard's file: one line of JSON, with its model and a checksum.

use crate::format::fields::Json;
use crate::modular::{Batch, LANES, PRIME_CEILING};
use crate::{Error, Method, Model, Result};
use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::json;
use sha2::{Digest, Sha256};

const MOST_SHARDS: u32 = 100_000;

pub(super) fn check_position(index: u64, count: u64) -> Result<()> {
    if (1..=count).contains(&index) && count <= MOST_SHARDS.into() {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "there is no shard {index} of {count}: count from 1, to at most {MOST_SHARDS}"
    )))
}

pub(super) struct Shard {
    pub index: u32,
    pub count: u32,
    pub method: Method,
    pub marginals: bool,
    pub model: Model,
    pub batches: Vec<Batch>,
}

impl Shard {
    pub fn write(&self) -> String {
        let Self { index, count, method, marginals, model, .. } = self;
        let batches: Vec<String> = self.batches.iter().map(encode).collect();
        let shard = json!({
            "index": index, "count": count, "method": method, "marginals": marginals, "model": model, "batches": batches
        });
        format!("{{\"version\":1,\"sha256\":\"{}\",\"shard\":{shard}}}\n", checksum(&shard.to_string()))
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        // A shell's redirection can add a byte-order mark, or write UTF-16.
        let (text, _) = crate::format::text::decode(bytes)?;
        let file = Json::parse(own_line(&text)?)?.object()?;
        file.check_version()?;
        let shard = file.required("shard", Ok)?;
        if file.required("sha256", Json::text)? != checksum(shard.raw()) {
            return Err(Error::invalid("its checksum does not match"));
        }
        let shard = shard.object()?;
        let index = shard.required("index", Json::count)?;
        let count = shard.required("count", Json::count)?;
        check_position(index, count)?;
        Ok(Self {
            index: index as u32,
            count: count as u32,
            method: shard.required("method", |name| name.text()?.parse())?,
            marginals: shard.required("marginals", |flag| Ok(flag.raw() == "true"))?,
            model: shard.required("model", |model| Model::from_json(model.raw()))?,
            batches: shard.required("batches", |list| list.list(|batch| decode(&batch.text()?)))?,
        })
    }

    /// What all shards of one solve have in common.
    pub fn job(&self) -> String {
        checksum(&format!("{} {} {} {}", self.count, self.method, self.marginals, self.model.to_json()))
    }
}

/// A batch system may add lines of its own to a job's output.
fn own_line(text: &str) -> Result<&str> {
    let mut shards = text.lines().filter(|line| line.starts_with("{\"version\":"));
    let first = shards.next().unwrap_or(text);
    if shards.any(|other| other != first) {
        return Err(Error::invalid("it holds several shards; give each a file of its own"));
    }
    Ok(first)
}

fn checksum(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))
}

/// The primes and then each output's remainders, as little-endian 32-bit words.
fn encode(batch: &Batch) -> String {
    let words = [&batch.primes].into_iter().chain(&batch.remainders).flatten();
    BASE64_STANDARD.encode(words.flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>())
}

fn decode(text: &str) -> Result<Batch> {
    let bytes = BASE64_STANDARD.decode(text).unwrap_or_default();
    let words: Vec<u32> = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
    let plausible = |&prime: &u32| prime == 0 || (prime % 2 == 1 && (3..PRIME_CEILING).contains(&prime));
    match words.as_chunks::<LANES>() {
        ([primes, remainders @ ..], []) if primes.iter().all(plausible) => {
            Ok(Batch { primes: *primes, remainders: remainders.to_vec(), worker: 0 })
        }
        _ => Err(Error::invalid("is no batch of residues")),
    }
}

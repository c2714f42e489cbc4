//! Links: a JSON text, packed into the fragment of an address.
//!
//! Version 1 is `v1.` and then, in base64url without padding, the deflated text followed by the CRC-32
//! of the deflated bytes. The text is an object whose `model` is a model file; other keys are the page's.
//!
//! ```
//! use exaq::format::link;
//!
//! let fragment = link::encode(r#"{"view":"network"}"#)?;
//! assert_eq!(link::decode(&format!("https://example.org/exaq/#{fragment}"))?, r#"{"view":"network"}"#);
//! # Ok::<(), exaq::Error>(())
//! ```

use super::fields::Json;
use crate::{Error, Model, Result};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

const LARGEST_STATE: usize = 1 << 20;

/// The fragment, without its `#`, that holds `state`.
///
/// # Errors
/// Refuses a state of more than 1 MB.
pub fn encode(state: &str) -> Result<String> {
    if state.len() > LARGEST_STATE {
        return Err(Error::refused("this is past the limit of 1 MB for a link; share a file instead"));
    }
    let mut bytes = miniz_oxide::deflate::compress_to_vec(state.as_bytes(), 9);
    bytes.extend(crc32(&bytes));
    Ok(format!("v1.{}", URL_SAFE_NO_PAD.encode(bytes)))
}

/// The state in a link: a whole address, or its fragment with or without the `#`.
///
/// # Errors
/// Says whether the link is damaged, of a later version, or past the limit of 1 MB once inflated.
pub fn decode(link: &str) -> Result<String> {
    let damaged = || Error::invalid("the link is damaged or cut off; copy the whole of it again");
    let (version, payload) = parts(link).ok_or_else(|| Error::invalid("this link holds no exaq model"))?;
    match version.parse::<u32>() {
        Ok(1) => {}
        Ok(0) | Err(_) => return Err(damaged()),
        Ok(later) => {
            let cause =
                format!("the link is of version {later} and needs a newer exaq; this one reads version 1");
            return Err(Error::refused(cause));
        }
    }
    // Mail wraps long links, and sentences put marks after them.
    let payload: String = payload.split_whitespace().collect();
    let payload = payload.trim_end_matches(['.', ',', ';', ')', ']', '>', '"', '\'']);
    let bytes = URL_SAFE_NO_PAD.decode(payload).map_err(|_| damaged())?;
    let (deflated, _) =
        bytes.split_last_chunk().filter(|(body, sum)| crc32(body) == **sum).ok_or_else(damaged)?;
    match decompress_to_vec_with_limit(deflated, LARGEST_STATE) {
        Ok(state) => String::from_utf8(state).map_err(|_| damaged()),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => {
            Err(Error::invalid("the link is past the limit of 1 MB once inflated"))
        }
        Err(_) => Err(damaged()),
    }
}

/// Whether `text` is meant as a link, sound or not, rather than as a file's name or content.
#[must_use]
pub fn is_link(text: &str) -> bool {
    let first_word = text.split_whitespace().next().unwrap_or_default();
    let is_address = ["http://", "https://", "file://"].iter().any(|scheme| first_word.starts_with(scheme));
    // Without its `#`, a fragment differs from a name like `v1.json` by its length.
    is_address
        || parts(first_word).is_some_and(|(_, payload)| {
            (first_word.contains('#') || payload.len() > 16)
                && !payload.trim_end_matches('.').contains(['.', '/'])
        })
}

/// The version's digits, and the payload.
fn parts(link: &str) -> Option<(&str, &str)> {
    let fragment = link.rsplit_once('#').or_else(|| link.rsplit_once("%23")).map_or(link, |(_, after)| after);
    let (version, payload) = fragment.trim().strip_prefix('v')?.split_once('.')?;
    (!version.is_empty() && version.bytes().all(|byte| byte.is_ascii_digit())).then_some((version, payload))
}

fn crc32(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_be_bytes()
}

pub(super) fn read(link: &str) -> Result<Model> {
    let state = decode(link)?;
    let model = Json::parse(&state).and_then(Json::object).and_then(|state| state.required("model", Ok));
    Model::from_json(model.map_err(|e| e.within("the link"))?.raw())
}

pub(super) fn write(model: &Model) -> Result<String> {
    Ok(format!("#{}\n", encode(&format!("{{\"model\":{}}}", super::json::compact(model)))?))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_checksum_is_the_standard_crc_32() {
        assert_eq!(super::crc32(b"123456789"), 0xcbf4_3926_u32.to_be_bytes());
    }
}

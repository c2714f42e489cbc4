//! A link as a QR code.

use crate::{Error, Result};
use qrcodegen::{QrCode, QrCodeEcc};
use std::fmt::Write;

/// The bytes that the largest QR code holds.
const LONGEST_LINK: usize = 2953;
/// Scanners need this many blank modules around the code.
const MARGIN: i32 = 4;

/// The code as an SVG picture, black on white in any theme.
pub(crate) fn svg(link: &str) -> Result<String> {
    // A screen gets no scratches, so the least error correction gives the largest modules.
    let code = QrCode::encode_text(link, QrCodeEcc::Low).map_err(|_| {
        let length = link.len();
        Error::refused(format!(
            "the link has {length} characters, and a QR code holds {LONGEST_LINK}; share the link or a file instead"
        ))
    })?;
    let mut squares = String::new();
    for y in 0..code.size() {
        for x in (0..code.size()).filter(|&x| code.get_module(x, y)) {
            write!(squares, "M{} {}h1v1h-1z", x + MARGIN, y + MARGIN).expect("a string takes any text");
        }
    }
    let side = code.size() + 2 * MARGIN;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {side} {side}\" shape-rendering=\"crispEdges\">\
         <path fill=\"#fff\" d=\"M0 0h{side}v{side}H0z\"/><path d=\"{squares}\"/></svg>"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stated_limit_is_that_of_the_largest_code() {
        // Version 40 has 177 modules to a side. A finder's corner is the first square.
        let largest = svg(&"x".repeat(LONGEST_LINK)).unwrap();
        assert!(largest.contains("viewBox=\"0 0 185 185\"") && largest.contains("d=\"M4 4h1v1h-1z"));
        assert!(svg(&"x".repeat(LONGEST_LINK + 1)).unwrap_err().message.contains("2954 characters"));
    }
}

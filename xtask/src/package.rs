//! Completes the npm package with the plain engine.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::notices;
use crate::shell::{command, output};

const PACKAGED: &str = "pkg/engine";

/// `engine` is the folder of the plain engine, its glue and its types.
pub fn complete(engine: &Path) -> Result<()> {
    let folder = Path::new(PACKAGED);
    fs::create_dir_all(folder)?;
    for file in ["exaq.js", "exaq_bg.wasm"] {
        fs::copy(engine.join(file), folder.join(file))?;
    }
    fs::write(folder.join(notices::FILE), notices::text(false)?)?;
    let mut encode = command("node --print fs.readFileSync(process.argv[1],'base64')");
    let base64 = output(encode.arg(engine.join("exaq_bg.wasm"))).context("cannot encode the engine")?;
    fs::write(folder.join("exaq_bg.base64.js"), format!("export const base64 = \"{base64}\";\n"))?;
    Ok(fs::write(folder.join("exaq.d.ts"), data_types(&fs::read_to_string(engine.join("exaq.d.ts"))?))?)
}

/// The declarations of data alone. The engine's functions and its loading name types that only browsers have.
fn data_types(declarations: &str) -> String {
    let mut kept = String::new();
    let mut comment = String::new();
    let mut keeping = false;
    for line in declarations.split_inclusive('\n') {
        if line.starts_with("/*") || line.starts_with(" *") {
            comment.push_str(line);
            continue;
        }
        if let Some(declared) = line.strip_prefix("export ") {
            let name = declared.strip_prefix("interface ").or(declared.strip_prefix("type "));
            keeping = name.is_some_and(|name| !name.starts_with("Init") && !name.starts_with("SyncInit"));
        }
        if keeping {
            kept.push_str(&comment);
            kept.push_str(line);
        }
        comment.clear();
    }
    kept
}

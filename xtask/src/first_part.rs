//! Cuts from an engine the part that the first result needs. The page fetches the whole when it needs more.

use std::path::Path;

use anyhow::Result;
use walrus::{ExportItem, Module};

/// What the Network view's overview calls. The rest goes, with all code that only it reaches.
const KEPT: &[&str] = &[
    "begin_job",
    "board_layout",
    "bytes_in_words",
    "check_model",
    "decode_link",
    "draw_chart",
    "encode_link",
    "estimate",
    "initThreadPool",
    "on_progress",
    "power_law_speeds",
    "read_field",
    "restate_work",
    "solve",
    "table_csv",
    "watch_for_faults",
];

/// Writes `exaq_first.wasm` beside `exaq_bg.wasm`. The same glue serves both.
pub fn cut(folder: &Path) -> Result<()> {
    let mut module = Module::from_file(folder.join("exaq_bg.wasm"))?;
    // wasm-bindgen's own exports, and those of the thread pool.
    let is_runtime =
        |name: &str| name.starts_with("__") || name.starts_with("wbg_") || name.contains("closure");
    let functions = module.exports.iter().filter(|export| matches!(export.item, ExportItem::Function(_)));
    let unused = functions.filter(|export| !is_runtime(&export.name) && !KEPT.contains(&&*export.name));
    for export in unused.map(walrus::Export::id).collect::<Vec<_>>() {
        module.exports.delete(export);
    }
    walrus::passes::gc::run(&mut module);
    module.emit_wasm_file(folder.join("exaq_first.wasm"))
}

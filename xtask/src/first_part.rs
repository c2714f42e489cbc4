//! Cuts from an engine the part that the first result needs. The page fetches the whole when it needs more.

use std::path::Path;

use anyhow::Result;
use walrus::{ElementItems, ExportItem, FunctionId, FunctionKind, Module, ModuleConfig};

/// What the Network view's overview calls. The rest goes, with all code that only it reaches.
const KEPT: &[&str] = &[
    "begin_job",
    "begin_solving",
    "board_layout",
    "bytes_in_words",
    "check_model",
    "decode_link",
    "draw_chart",
    "encode_link",
    "estimate",
    "initThreadPool",
    "last_stage",
    "on_progress",
    "power_law_speeds",
    "read_field",
    "restate_work",
    "solve",
    "table_csv",
    "watch_for_faults",
];

/// A function that is called through a pointer stays even if nothing reaches it, since all of those share one table.
/// So those of these modules become traps. A job that meets one runs again on the whole engine (`engine/jobs.ts`).
const LEFT_OUT: &[&str] = &[
    "::study::",
    "::simulation::run::",
    "::solve::simulate::solve_gradually",
    "::wasm::whatif::",
    "::method::moments::",
];
/// Every estimate asks every method. And the compiler merges equal functions under one name, which those that drop
/// or print a value often are.
const SHARED: &[&str] = &["::cost::", "drop_in_place", "::fmt"];
/// So are those of up to this many instructions.
const MERGED_SIZE: u64 = 15;

/// Writes `exaq_first.wasm` beside `exaq_bg.wasm`, and takes the functions' names out of both. The same glue serves both.
pub fn cut(folder: &Path) -> Result<()> {
    let whole = folder.join("exaq_bg.wasm");
    let mut config = ModuleConfig::new();
    config.generate_name_section(false).generate_producers_section(false);
    let mut first = config.parse_file(&whole)?;
    config.parse_file(&whole)?.emit_wasm_file(&whole)?;

    remove_exports(&mut first);
    for function in left_out_of_table(&first) {
        let builder = first.funcs.get_mut(function).kind.unwrap_local_mut().builder_mut();
        builder.func_body().instrs_mut().clear();
        builder.func_body().unreachable();
    }
    walrus::passes::gc::run(&mut first);
    first.emit_wasm_file(folder.join("exaq_first.wasm"))
}

fn remove_exports(module: &mut Module) {
    // wasm-bindgen's own exports, and those of the thread pool.
    let is_runtime =
        |name: &str| name.starts_with("__") || name.starts_with("wbg_") || name.contains("closure");
    let functions = module.exports.iter().filter(|export| matches!(export.item, ExportItem::Function(_)));
    let unused = functions.filter(|export| !is_runtime(&export.name) && !KEPT.contains(&&*export.name));
    for export in unused.map(walrus::Export::id).collect::<Vec<_>>() {
        module.exports.delete(export);
    }
}

fn left_out_of_table(module: &Module) -> Vec<FunctionId> {
    let mut in_table = Vec::new();
    for element in module.elements.iter() {
        if let ElementItems::Functions(functions) = &element.items {
            in_table.extend(functions);
        }
    }
    in_table.retain(|&id| {
        let function = module.funcs.get(id);
        let name = function.name.as_deref().unwrap_or_default();
        let is_long = matches!(&function.kind, FunctionKind::Local(body) if body.size() > MERGED_SIZE);
        let is_left_out = LEFT_OUT.iter().any(|path| name.contains(path));
        is_long && is_left_out && !SHARED.iter().any(|part| name.contains(part))
    });
    in_table
}

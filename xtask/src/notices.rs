//! Gathers the licences of all that is compiled into the site and the npm package.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::{command, output};

pub const FILE: &str = "NOTICES.txt";

const HEADING: &str = "exaq is licensed under MIT OR Apache-2.0, at your option.\n\
    It contains parts of Rust's standard library, under the same terms, and of the packages below.\n";

struct Package {
    /// With its version and its licence.
    title: String,
    folder: PathBuf,
}

/// Of the engine's crates, and with `of_page` of the page's npm packages too.
pub fn text(of_page: bool) -> Result<String> {
    let mut packages = vec![Package { title: "exaq".into(), folder: ".".into() }];
    packages.extend(crates()?);
    if of_page {
        packages.extend(npm_packages()?);
    }
    // Many packages have the very same text.
    let mut holders: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for package in &packages {
        let mut licences = licence_texts(&package.folder)?;
        if licences.is_empty() {
            licences.push("These name their licence in their manifest, and ship no text of it.".into());
        }
        for licence in licences {
            holders.entry(licence).or_default().push(&package.title);
        }
    }
    let rule = "-".repeat(80);
    let sections = holders
        .iter()
        .map(|(licence, titles)| format!("{rule}\n{}\n{rule}\n\n{licence}\n", titles.join("\n")));
    Ok([HEADING.to_owned()].into_iter().chain(sections).collect::<Vec<_>>().join("\n"))
}

fn crates() -> Result<Vec<Package>> {
    const ENGINE: &str = "--no-default-features --features threads";
    const TARGET: &str = "wasm32-unknown-unknown";
    let tree =
        format!("cargo tree --locked --prefix none --edges normal,no-proc-macro {ENGINE} --target {TARGET}");
    let linked = output(&mut command(&tree)).context("cannot list the engine's crates")?;
    let metadata = format!("cargo metadata --locked --format-version 1 {ENGINE} --filter-platform {TARGET}");
    let metadata: Value =
        serde_json::from_str(&output(&mut command(&metadata)).context("cannot describe the crates")?)?;

    let mut packages = Vec::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if !package["source"].is_null() && linked.lines().any(|line| line.trim_end_matches(" (*)") == name) {
            let folder = Path::new(field("manifest_path")).with_file_name("");
            packages.push(Package { title: format!("{name} ({})", field("license")), folder });
        }
    }
    Ok(packages)
}

fn npm_packages() -> Result<Vec<Package>> {
    let lock: Value = serde_json::from_slice(&fs::read("package-lock.json")?)?;
    let mut packages = Vec::new();
    for (folder, package) in lock["packages"].as_object().into_iter().flatten() {
        if let Some(name) = folder.strip_prefix("node_modules/")
            && package["dev"].is_null()
        {
            let field = |key: &str| package[key].as_str().unwrap_or_default();
            let title = format!("{name} v{} ({})", field("version"), field("license"));
            packages.push(Package { title, folder: folder.into() });
        }
    }
    Ok(packages)
}

fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        let is_notice = ["LICENSE", "LICENCE", "COPYING", "NOTICE", "UNLICENSE"]
            .iter()
            .any(|start| name.starts_with(start));
        if is_notice && entry.path().is_file() {
            texts.push(String::from_utf8_lossy(&fs::read(entry.path())?).replace('\r', "").trim().to_owned());
        }
    }
    Ok(texts)
}

/// Leaves the notices in `dist/`, and in the single file if there is one.
pub fn add_to_site() -> Result<()> {
    let notices = text(true)?;
    fs::write(Path::new("dist").join(FILE), &notices)?;
    if let Ok(page) = fs::read_to_string("dist/exaq.html") {
        // Nothing in them may end the comment.
        fs::write("dist/exaq.html", format!("{page}<!--\n{}\n-->\n", notices.replace('>', "›")))?;
    }
    Ok(())
}

//! The manual's commands run and print what it shows, and the files that it names are there.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let readmes = ["README.md", "pkg/README.md"].map(|file| Path::new(ROOT).join(file));
    let pages = docs.chain(readmes).filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// What stands between backticks, outside fenced blocks.
fn code_spans(text: &str) -> impl Iterator<Item = &str> {
    text.split("```").step_by(2).flat_map(|prose| prose.split('`').skip(1).step_by(2))
}

/// A command, with its output if the page shows that.
struct Example {
    line: String,
    output: Option<String>,
}

/// A line of a block is a command if it starts with `exaq`. After `$ exaq`, the rest of the block is its output.
fn examples(text: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    let mut lines = text.lines().peekable();
    let mut is_fenced = false;
    while let Some(line) = lines.next() {
        is_fenced ^= line.starts_with("```");
        let code = if is_fenced { Some(line) } else { line.strip_prefix("    ") };
        if let Some(command) = code.and_then(|code| code.strip_prefix("$ ")) {
            let is_output = |line: &&str| !line.starts_with("```") && !line.starts_with("$ ");
            let output: Vec<&str> = std::iter::from_fn(|| lines.next_if(is_output)).collect();
            examples.push(Example { line: command.into(), output: Some(output.join("\n")) });
        } else if let Some(command) = code.filter(|code| code.starts_with("exaq ")) {
            examples.push(Example { line: command.into(), output: None });
        }
    }
    // One in a sentence or a table may have a placeholder, such as FILE, or no file at all.
    let is_complete = |span: &&str| span.starts_with("exaq ") && span.contains('.') && !span.contains("FILE");
    examples
        .extend(code_spans(text).filter(is_complete).map(|span| Example { line: span.into(), output: None }));
    examples
}

#[test]
#[cfg(unix)]
fn the_commands_run_among_the_examples() {
    let program = Path::new(env!("CARGO_BIN_EXE_exaq")).parent().unwrap();
    let path = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for (page, text) in pages() {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(Path::new(ROOT).join("examples")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        for Example { line, output } in examples(&text) {
            // A busy machine could outlast a search's usual patience, which would change its answer.
            let line = line.replace("exaq size", "exaq size --patience 600");
            let line = line.replace("exaq headroom", "exaq headroom --patience 600");
            let mut shell = Command::new("sh");
            let run = shell.args(["-c", &line]).env("PATH", &path).current_dir(&folder).output().unwrap();
            let errors = String::from_utf8_lossy(&run.stderr);
            assert!(run.status.success(), "{}: {line}\n{errors}", page.display());
            if let Some(shown) = output {
                assert_eq!(
                    String::from_utf8_lossy(&run.stdout).trim(),
                    shown.trim(),
                    "{}: {line}",
                    page.display()
                );
            }
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} commands were found");
}

/// As GitHub makes it from a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
}

#[test]
fn the_links_lead_somewhere() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.starts_with("http")) {
            let (file, section) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(file.exists(), "{}: {target}", page.display());
            if !section.is_empty() {
                let linked = fs::read_to_string(file).unwrap();
                let mut headings = linked.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|heading| anchor(heading) == section), "{}: {target}", page.display());
            }
        }
    }
}

/// Every file's path under `folder`, with a slash in front.
fn files(folder: &Path) -> Vec<String> {
    let is_built =
        |path: &PathBuf| ["target", "node_modules", ".git"].iter().any(|name| path.ends_with(name));
    let entries =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| !is_built(path));
    entries
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path.display().to_string()] })
        .collect()
}

#[test]
fn the_files_that_are_named_exist() {
    const ENDINGS: [&str; 12] =
        ["json", "csv", "qn", "jmva", "jsimg", "gz", "txt", "rs", "ts", "tsx", "css", "toml"];
    let files = files(Path::new(ROOT));
    let is_file = |span: &&str| {
        let is_plain = span.chars().all(|c| c.is_ascii_alphanumeric() || "./-_".contains(c));
        let (stem, ending) = span.rsplit_once('.').unwrap_or_default();
        is_plain && !stem.is_empty() && ENDINGS.contains(&ending) && !stem.contains("NAME")
    };
    let mut missing = Vec::new();
    for (page, text) in pages() {
        for name in code_spans(&text).filter(is_file) {
            if !files.iter().any(|file| file.replace('\\', "/").ends_with(&format!("/{name}"))) {
                missing.push(format!("{}: {name}", page.display()));
            }
        }
    }
    assert_eq!(missing, [""; 0]);
}

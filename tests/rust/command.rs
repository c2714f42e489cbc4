//! The command: its output, its errors and its exit status.

use crate::common::command::exaq;
use crate::common::{case, own};

const MODEL: &str = r#"{ "classes": [{ "name": "users", "population": 2 }],
    "stations": [{ "name": "cpu", "demands": [1] }, { "name": "disk", "demands": [2] }] }"#;

#[test]
fn prints_tables() {
    let (status, out, _) = exaq(&["solve", "-", "--marginals", "--joint"], MODEL);
    assert_eq!(status, 0);
    for line in ["users    0.428571        4.66667", "G = 7", "The result is exact", "P(empty)", "0.571429"] {
        assert!(out.contains(line), "{line} in {out}");
    }
}

#[test]
fn prints_the_result_format() {
    let path = own("small/07.json");
    let (status, out, _) =
        exaq(&["solve", path.to_str().unwrap(), "--json", "--threads", "3", "--method", "vertex"], "");
    let result: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, &result["g"]), (0, &case(&path).expected["g"]));
    assert_eq!(
        (&result["method"], &result["accuracy"], &result["stats"]["threads"]),
        (&"vertex".into(), &"exact".into(), &3.into())
    );
    assert!(result["stats"]["peak_bytes"].as_u64().unwrap() > 0);
}

#[test]
fn solves_a_link() {
    let (_, link, _) = exaq(&["convert", "-", "--to", "link"], MODEL);
    assert!(exaq(&["solve", link.trim()], "").1.contains("G = 7"));
}

#[test]
fn exit_statuses_tell_bad_models_from_bad_usage() {
    for (arguments, input, status, message) in [
        (
            &["solve", "-"][..],
            &*MODEL.replace("[2]", "[-2]"),
            1,
            "station \"disk\": demands: class \"users\"",
        ),
        (&["solve", "-"], r#"{ "version": 2, "novelty": 1 }"#, 1, "version"),
        (&["solve", "-", "--method", "vertex", "--max-memory", "1K"], MODEL, 1, "memory"),
        (&["solve", "no-such-file"], "", 1, "cannot read no-such-file"),
        (&["solve", "-", "--method", "magic"], MODEL, 2, "choose one of"),
        (&["solve", "-", "--threads", "0"], MODEL, 2, "--threads"),
        (&["solve", "-", "--max-memory", "lots"], MODEL, 2, "write a size"),
        (&["solve", "-", "--shard", "0/2"], MODEL, 2, "counting from 1"),
    ] {
        let (found, out, error) = exaq(arguments, input);
        assert!(
            found == status && out.is_empty() && error.contains(message),
            "{arguments:?}: {found} {error}"
        );
    }
}

#[test]
fn combines_shards() {
    let folder = tempfile::tempdir().unwrap();
    let files = ["1/2", "2/2"].map(|shard| {
        let file = folder.path().join(&shard[..1]);
        std::fs::write(&file, exaq(&["solve", "-", "--shard", shard], MODEL).1).unwrap();
        file.to_str().unwrap().to_owned()
    });
    assert!(exaq(&["combine", &files[0], &files[1]], "").1.contains("G = 7"));
    let (status, _, error) = exaq(&["combine", &files[0]], "");
    assert!(status == 1 && error.ends_with("run again: 2\n"), "{error}");
}

//! One solve in many shards.

use crate::common::{case, options, own};
use exaq::{Method, Model, Options, Solution, shard};

fn shards(model: &Model, options: &Options, count: u32) -> Vec<String> {
    (1..=count).map(|index| shard::solve(model, options, index, count, &()).unwrap()).collect()
}

fn combine(texts: &[&str]) -> exaq::Result<Solution> {
    let names: Vec<String> = (0..texts.len()).map(|file| format!("file{file}")).collect();
    let files: Vec<(&str, &[u8])> =
        names.iter().zip(texts).map(|(name, text)| (&**name, text.as_bytes())).collect();
    shard::combine(&files, &Options::default(), &()).map(|(_, solution)| solution)
}

#[test]
fn any_number_of_shards_in_any_order_gives_the_answer() {
    for (name, marginals) in [("grid/r3-m4-n300.qn", false), ("traps/multiserver-two-classes.json", true)] {
        let case = case(&own(name));
        let mut options = Options::default();
        options.marginals = marginals;
        for count in [1, 3, 20] {
            let texts = shards(&case.model, &options, count);
            let solution = combine(&texts.iter().rev().map(String::as_str).collect::<Vec<_>>()).unwrap();
            assert_eq!(solution.marginal.is_some(), marginals);
            case.check(&solution, 1e-12);
        }
    }
}

#[test]
fn every_fault_is_named_at_once() {
    let model = case(&own("grid/r3-m4-n300.qn")).model;
    let good = shards(&model, &Options::default(), 5);
    let foreign = shards(&case(&own("grid/r2-m2-n100.qn")).model, &Options::default(), 5);
    let split_otherwise = shards(&model, &Options::default(), 2);
    let altered = good[1].replacen("AA", "AB", 1).replacen("\"index\":2", "\"index\":3", 1);
    let cut = &good[2][..200];
    let message = combine(&[&good[0], &altered, cut, &foreign[3], &good[4], &good[4], &split_otherwise[0]])
        .unwrap_err()
        .message;
    for fault in [
        "file1 is damaged, or is no shard: its checksum",
        "file2 is damaged",
        "file3 is foreign: it is of another model",
        "file5 repeats shard 5",
        "file6 is foreign: it is one of 2 shards",
        "run again: 2,3,4",
    ] {
        assert!(message.contains(fault), "{fault} in {message}");
    }
    assert!(combine(&[]).unwrap_err().message.contains("there are no files"));
}

#[test]
fn methods_without_primes_are_refused() {
    let model = case(&own("grid/r2-m2-n100.qn")).model;
    assert!(shard::solve(&model, &options(Method::Mva), 1, 2, &()).unwrap_err().message.contains("vertex"));
    assert!(
        shard::solve(&model, &Options::default(), 3, 2, &()).unwrap_err().message.contains("no shard 3 of 2")
    );
}

#[test]
fn version_1_shards_still_combine() {
    let read =
        |index: u32| std::fs::read_to_string(own(&format!("../fixtures/shards/{index}.shard"))).unwrap();
    let solution = combine(&[&read(1), &read(2)]).unwrap();
    case(&own("traps/multiserver-two-classes.json")).check(&solution, 1e-12);
}

#[test]
fn a_batch_systems_own_lines_are_skipped() {
    let case = case(&own("grid/r2-m2-n100.qn"));
    let texts = shards(&case.model, &Options::default(), 2);
    let wrapped = format!("Prolog on node 7\n{}{{ job 12 }}\nCPU efficiency: 98%\n", texts[0]);
    case.check(&combine(&[&wrapped, &texts[1]]).unwrap(), 1e-12);
    assert!(combine(&[&texts.concat()]).unwrap_err().message.contains("several shards"));
}

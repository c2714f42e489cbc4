//! `exaq sweep` and `exaq convert`.

use crate::common;
use serde_json::{Value, json};

const SHOP: &str = "tests/fixtures/v1/shop.json";

fn exaq(arguments: &str) -> (i32, String, String) {
    common::command::exaq(&arguments.split(' ').collect::<Vec<_>>(), "")
}

fn parsed(arguments: &str) -> Value {
    serde_json::from_str(&exaq(arguments).1).unwrap()
}

#[test]
fn convert_keeps_notes_out_of_the_file_and_takes_links() {
    let (status, file, notes) = exaq(&format!("convert {SHOP} --to QN"));
    assert!(
        status == 0 && file.starts_with("3\n6 2 -1\n") && notes.contains("no place for power"),
        "{file}{notes}"
    );
    let link = exaq(&format!("convert {SHOP} --to link")).1;
    let back = parsed(&format!("convert https://example.org/{} --to json", link.trim()));
    assert_eq!(back, serde_json::from_str::<Value>(include_str!("../fixtures/v1/shop.json")).unwrap());
    assert_eq!(exaq(&format!("convert {SHOP} --to xlsx")).0, 2);
    assert_eq!(exaq("convert Cargo.toml --to json").0, 1);
}

#[test]
fn convert_restates_the_work() {
    let restated = parsed("convert tests/cases/faults/closed-routing.json --to json --work visits");
    assert_eq!(
        [&restated["stations"][0]["visits"], &restated["stations"][1]["visits"]],
        [&json!([1]), &json!(["0.8"])]
    );
}

#[test]
fn shares_and_times_take_their_units() {
    let fewest =
        "sweep tests/cases/faults/six-tiers.json --vary servers --station app --method schweitzer --json";
    for share in ["70", "70%", "0.7"] {
        assert_eq!(parsed(&format!("{fewest} --keep utilization --at app --under {share}"))["value"], 60);
    }
    let swept = parsed(&format!("sweep {SHOP} --vary think-time --class buy --values 500ms,1min --json"));
    let points = &swept["sweeps"][0]["points"];
    assert_eq!([&points[0]["value"], &points[1]["value"]], [&json!("0.5"), &json!(60)]);
}

#[test]
fn sweep_runs_the_files_what_ifs_or_the_one_asked_for() {
    let saved = parsed(&format!("sweep {SHOP} --json"));
    let solved = parsed(&format!("solve {SHOP} --json"));
    assert_eq!(saved["sweeps"][1]["points"][1]["result"]["throughput"], solved["throughput"]);
    let asked = parsed(&format!("sweep {SHOP} --vary population --class buy --to 3 --json"));
    assert_eq!(asked["sweeps"][0]["points"][1]["result"]["throughput"], solved["throughput"]);
    assert_eq!(asked["sweeps"][0]["points"].as_array().unwrap().len(), 3);

    let (status, table, _) = exaq(&format!("sweep {SHOP} --vary arrival-rate --class 3 --values 1,1000"));
    assert!(
        status == 0 && table.contains("exact") && table.contains("At 1000, station \"web\" is saturated"),
        "{table}"
    );
    assert_eq!(exaq(&format!("sweep {SHOP} --vary arrival-rate --values 1000")).0, 1);
    assert!(exaq(&format!("sweep {SHOP} --vary servers --station tape")).2.contains("no station \"tape\""));
}

#[test]
fn goal_seek_reports_both_sides_of_its_answer() {
    let goal = "--vary population --class browse --keep utilization --at web --under 0.8";
    let finding = parsed(&format!("sweep {SHOP} {goal} --json"));
    let users = finding["value"].as_u64().unwrap() as usize;
    assert_eq!(finding["outcome"], json!("found"));
    let measure = |users: usize| finding["trials"][users - 1]["measure"].as_f64().unwrap();
    assert!(measure(users) <= 0.8 && measure(users + 1) > 0.8);
    assert!(
        exaq(&format!("sweep {SHOP} {goal}"))
            .1
            .starts_with(&format!("There is room for {users} users in browse"))
    );
}

#[test]
fn solve_gives_jmvas_figures_for_a_reference_station() {
    let (_, report, notes) = exaq("solve tests/cases/faults/reference-station.jmva");
    assert!(report.contains("0.857") && report.contains("JMVA shows a throughput of 4.286"), "{report}");
    assert!(notes.contains("5 visits"), "{notes}");
}

#[test]
fn a_simulated_sweep_prints_its_margins() {
    let arguments = "--vary arrival-rate --values 0.5,1 --precision 0.05";
    let (status, table, _) = exaq(&format!("sweep tests/cases/simulation/loss.json {arguments}"));
    assert_eq!(status, 0);
    assert!(
        table.contains(" ± ") && table.contains("P95 its 95th percentile, L the share that is lost"),
        "{table}"
    );
}

#[test]
fn goal_seek_finds_the_highest_arrival_rate() {
    // One server with the demand D responds in D / (1 − λD).
    let goal = "--vary arrival-rate --keep response-time --json --under";
    let highest =
        |target| parsed(&format!("sweep tests/cases/faults/largest-arrival-rate.json {goal} {target}"));
    assert_eq!(highest("0.2")["value"], 15);
    assert_eq!(highest("0.3")["value"], 16.666_666);
    assert_eq!(highest("0.04")["outcome"], "unreachable");
}

#[test]
fn goal_seek_answers_a_model_of_many_cores() {
    let goal = "--vary total-population --keep response-time --under 2 --patience 600 --method quick --json";
    assert_eq!(parsed(&format!("sweep tests/cases/faults/goal-seek-multicore.json {goal}"))["value"], 300);
}

#[test]
fn two_what_ifs_of_jmva_are_a_grid() {
    let file = "tests/cases/faults/two-what-ifs.jmva";
    let asked = "--vary population --values 1,2,3 --by servers --by-station pool --by-values 1,2";
    for arguments in [format!("sweep {file} --json"), format!("sweep {file} {asked} --json")] {
        let curves = &parsed(&arguments)["sweeps"][0]["curves"];
        for (users, servers, throughput) in
            [(2, 1, 0.6), (3, 1, 15.0 / 19.0), (2, 2, 2.0 / 3.0), (3, 2, 54.0 / 55.0)]
        {
            assert_eq!(curves[servers - 1]["points"][users - 1]["result"]["throughput"][0], throughput);
        }
    }
    assert!(exaq(&format!("sweep {file} --vary population --by population")).2.contains("same as the first"));
}

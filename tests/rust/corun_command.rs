//! `exaq corun` and `exaq finite`.

use serde_json::{Value, json};
use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

const SCENARIO: &str = "tests/cases/corun/02.json";
const QUEUES: &str = "tests/cases/finite/paper.json";

fn exaq(arguments: &[&str], input: &[u8]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_exaq"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

fn result(arguments: &[&str], input: &[u8]) -> Value {
    let output = exaq(&[arguments, &["--json"]].concat(), input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn a_file_standard_input_and_a_link_give_one_result() {
    for (command, key, file, figure) in
        [("corun", "scenario", SCENARIO, "18.6062"), ("finite", "system", QUEUES, "0.566659")]
    {
        let text = fs::read_to_string(file).unwrap();
        let expected = result(&[command, file], b"");
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let state = json!({ command: { key: serde_json::from_str::<Value>(&text).unwrap() } });
        let link =
            format!("https://example.org/#{}", exaq::format::link::encode(&state.to_string()).unwrap());
        assert_eq!(result(&[command, "-"], &utf16), expected);
        assert_eq!(result(&[command, &link], b""), expected);
        assert_eq!(result(&[command, "-"], link.as_bytes()), expected);
        assert_eq!(expected["accuracy"], "floating");
        assert!(String::from_utf8(exaq(&[command, file], b"").stdout).unwrap().contains(figure));
    }
}

#[test]
fn traces_run_beside_scenarios_and_save_as_one() {
    let folder = tempfile::tempdir().unwrap();
    let [trace, saved] =
        ["bursty.csv", "saved.json"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&trace, exaq(&["corun", "--synthetic", "5000"], b"").stdout).unwrap();
    let options = ["--copies", "2", "--phases", "3", "--step", "500", "--fit", "latency", "--save", &saved];
    let mixed = result(&[&["corun", &trace, SCENARIO][..], &options].concat(), b"");
    let names: Vec<_> = mixed["runs"].as_array().unwrap().iter().map(|run| run["name"].clone()).collect();
    assert_eq!(names, ["bursty", "bursty", "workload 1", "workload 1", "workload 2"]);
    assert_eq!(mixed["workloads"][0]["phases"].as_array().unwrap().len(), 3);
    assert_eq!(mixed["workloads"][0]["phases"][2]["cores"][0]["criterion"], "latency");
    assert!(fs::read_to_string(&saved).unwrap().contains("\"step_ns\": 500.0"));
    assert_eq!(result(&["corun", &saved], b""), mixed);
}

#[test]
fn faults_set_the_status() {
    for (arguments, input, status, message) in [
        (
            &["corun", "-"][..],
            "time,core_id,access_latency\n5,0,x\n",
            1,
            "line 2: access_latency: \"x\" is not a number",
        ),
        (
            &["corun", "-", SCENARIO],
            r#"{"controller_ns": 5, "workloads": []}"#,
            1,
            "differ in their settings",
        ),
        (&["corun", "no-such.csv"], "", 1, "cannot read no-such.csv"),
        (&["corun", SCENARIO, "--fit", "speed"], "", 2, "must be \"count\" or \"latency\""),
        (&["corun", SCENARIO, "--step", "0"], "", 2, "above 0"),
        (&["finite", SCENARIO], "", 1, "unknown key \"controller_ns\""),
    ] {
        let output = exaq(arguments, input.as_bytes());
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(status) && error.contains(message), "{arguments:?}: {error}");
    }
}

#[test]
fn bursts_give_a_range() {
    let trace = b"time_ns,throughput_per_ns,latency_ns,requests_in_dram\n0,0.01,30,0.3\n1e6,0.01,30,0.3\n";
    let arguments = ["corun", "-", "--copies", "2", "--bursts"];
    let range = &result(&arguments, trace)["runs"][0]["slowdown_range_percent"];
    assert!(range[0].as_f64() > Some(0.5) && range[1].as_f64() > range[0].as_f64(), "{range}");
    let report = String::from_utf8(exaq(&arguments, trace).stdout).unwrap();
    assert!(report.contains("In step (%)") && report.contains("Active (%)") && !report.contains("Warning"));
}

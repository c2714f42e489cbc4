//! What the command prints: its tables and its messages. `INSTA_UPDATE=always cargo test --test rust printed` accepts changes.

use crate::common::command::exaq;
use insta::assert_snapshot;

const SHOP: &str = "tests/fixtures/v1/shop.json";
const TINY: &str = r#"{ "classes": [{ "name": "users", "population": 2 }],
    "stations": [{ "name": "cpu", "demands": [1] }, { "name": "disk", "demands": [2] }] }"#;

/// As on a terminal, without the line on time and memory.
fn printed(arguments: &str, input: &str) -> String {
    let (status, out, errors) = exaq(&arguments.split(' ').collect::<Vec<_>>(), input);
    let lines = errors.lines().chain(out.lines()).filter(|line| !line.starts_with("The result is"));
    format!("$ exaq {arguments}\n{}\n[{status}]\n\n", lines.collect::<Vec<_>>().join("\n"))
}

#[test]
fn solutions() {
    assert_snapshot!(
        printed("solve - --marginals --joint --method vertex", TINY)
            + &printed(&format!("solve {SHOP} --method vertex"), "")
            + &printed("pair - cpu disk", TINY)
    );
}

#[test]
fn what_ifs() {
    assert_snapshot!(
        printed("sweep - --vary population --to 3", TINY)
            + &printed("sweep - --vary population --keep response-time --under 9", TINY)
            + &printed("sweep tests/cases/faults/two-what-ifs.jmva", "")
    );
}

#[test]
fn plans() {
    let table = "orders (req/s),cpu (%)\n10,25.5\n20,44\n30,65.5\n40,85\n";
    let open = "tests/cases/faults/largest-arrival-rate.json";
    assert_snapshot!(
        printed("fit - --servers cpu=4", table)
            + &printed("upgrades -", TINY)
            + &printed("size tests/cases/size/open-1.json --response-time 0.217", "")
            + &printed("size - --response-time 2.5", TINY)
            + &printed(&format!("headroom {open} --utilization 70%"), "")
    );
}

#[test]
fn messages() {
    let with = |from: &str, to: &str| printed("solve -", &TINY.replace(from, to));
    assert_snapshot!(
        [
            with("[2]", "[-2]"),
            with("[2]", "[2, 3]"),
            with("[2]", "[\"fast\"]"),
            with("population", "populaton"),
            with("\"population\": 2", "\"arrival_rate\": 0.5"),
            with("\"population\": 2", "\"population\": 2.5"),
            with("[2]", "[2], \"scheduling\": \"random\""),
            with("] }] }", "] }]"),
            printed("solve - --method mva", &TINY.replace("[2]", "[2], \"capacity\": 1")),
            printed(
                "solve - --method mom",
                &TINY.replace("2 }", "9 }").replace("[2]", "[2], \"servers\": 3")
            ),
            printed("solve -", "station;users\npopulation;1,000\ndisk;2\n"),
            printed("solve -", ""),
            printed("size - --response-time admins=2", TINY),
            printed("fit -", "time,cpu (%)\n1,20\n"),
            printed("fit -", "a (/s),b (/s),cpu (%)\n1,2,20\n"),
            printed("fit -", "a (/s),cpu (%)\n1,20\n2,-4\n"),
        ]
        .concat()
    );
}

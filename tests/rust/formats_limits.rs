//! Input past a limit is refused by name. Were any of it expanded, these tests would not finish.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use exaq::format::{Format, link, write};

#[track_caller]
fn assert_refused(file: &str, words: &str) {
    let message =
        exaq::read(file.as_bytes()).and_then(|document| document.model.validate()).unwrap_err().message;
    assert!(message.contains(words) && message.len() < 400, "{message:.400}");
}

/// One model in each format that people edit, with these values in it.
fn files(population: &str, demand: &str, servers: &str) -> [String; 3] {
    [
        format!(
            r#"{{"classes": [{{"population": {population}}}], "stations": [{{"demands": [{demand}], "servers": {servers}}}]}}"#
        ),
        format!("station,a,servers\npopulation,{population}\ndisk,{demand},{servers}\n"),
        format!(
            r#"<model><parameters><classes><closedclass population="{population}"/></classes><stations>
            <listation servers="{servers}"><servicetimes><servicetime>{demand}</servicetime></servicetimes>
            <visits><visit>1</visit></visits></listation></stations></parameters></model>"#
        ),
    ]
}

#[test]
fn numbers() {
    let long = "7".repeat(1_000_000);
    for (demand, limit) in
        [("1e999999999", "±300"), ("1e-301", "±300"), (&long[..101], "100 digits"), (&long, "100 digits")]
    {
        for file in files("1", demand, "1") {
            assert_refused(&file, limit);
        }
        assert_refused(&format!("1\n1\n0\n1\n1 {demand}\n"), limit);
    }
}

#[test]
fn counts() {
    for count in ["1000000001", "1e30"] {
        for file in files(count, "1", "1").into_iter().chain(files("1", "1", count)) {
            assert_refused(&file, "1,000,000,000");
        }
        assert_refused(&format!("1\n{count}\n0\n1\n1 1\n"), "1,000,000,000");
        assert_refused(&format!("1\n1\n0\n1\n{count} 1\n"), "1,000,000,000");
    }
    for file in files("1e9", "1e300", "1e9") {
        exaq::read(file.as_bytes()).unwrap().model.validate().unwrap();
    }
}

#[test]
fn classes_and_stations() {
    assert_refused("999999999999\n1\n", "limit of 1000");
    assert_refused("1\n1\n0\n999999999999\n1 1\n", "limit of 10000");
    assert_refused(
        &format!(r#"{{"classes": [{}{{}}], "stations": []}}"#, "{},".repeat(1000)),
        "limit of 1000",
    );
    assert_refused(&format!("station{}\ndisk,1\n", ",a".repeat(1001)), "limit of 1000");
    assert_refused(&format!("station,a\n{}", "disk,1\n".repeat(10_001)), "limit of 10000");
    assert_refused(&format!("station{}\n{}", ",a".repeat(1000), "disk,1\n".repeat(10_000)), "demands");
    let [.., xml] = files("1", "1", "1");
    assert_refused(
        &xml.replace("<classes>", &format!("<classes>{}", "<closedclass/>".repeat(1000))),
        "limit of 1000",
    );
    assert_refused(
        &xml.replace("<stations>", &format!("<stations>{}", "<listation/>".repeat(10_000))),
        "limit of 10000",
    );
}

#[test]
fn file_size() {
    assert_refused(&" ".repeat((16 << 20) + 1), "16 MB");
    assert_refused(&",".repeat(16 << 20), "cells");
}

#[test]
fn deep_nesting() {
    let deep = format!("{}{}", "[".repeat(1_000_000), "]".repeat(1_000_000));
    assert_refused(&deep, "expected an object");
    assert_refused(&files("1", &deep, "1")[0], "not a number");
    assert_refused(&"{\"a\":".repeat(1_000_000), "not valid JSON");
    assert_refused(
        &format!("<model>{}{}</model>", "<a>".repeat(500_000), "</a>".repeat(500_000)),
        "no <parameters>",
    );
}

#[test]
fn xml_that_is_slow_or_large_to_parse() {
    let entities: Vec<String> =
        (1..30).map(|n| format!("<!ENTITY e{n} \"&e{0};&e{0};&e{0};\">", n - 1)).collect();
    assert_refused(
        &format!("<!DOCTYPE model [<!ENTITY e0 \"ha\">{}]><model>&e29;</model>", entities.concat()),
        "DOCTYPE",
    );
    assert_refused("<!DOCTYPE model [<!ENTITY e SYSTEM \"other.xml\">]><model>&e;</model>", "DOCTYPE");
    let attributes: Vec<String> = (0..60_000).map(|n| format!(" a{n}=\"\"")).collect();
    assert_refused(&format!("<model{}/>", attributes.concat()), "200 attributes");
    assert_refused(&format!("<model>{}</model>", "<a/>".repeat(2_000_001)), "2,000,000 nodes");
}

#[test]
fn a_link_that_inflates_hugely() {
    let mut bytes = miniz_oxide::deflate::compress_to_vec(&vec![b' '; 50 << 20], 1);
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    bytes.extend(
        (!bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))).to_be_bytes(),
    );
    assert_refused(&format!("#v1.{}", URL_SAFE_NO_PAD.encode(bytes)), "1 MB once inflated");
    let largest = " ".repeat(1 << 20);
    assert_eq!(link::decode(&link::encode(&largest).unwrap()).unwrap(), largest);
    assert!(link::encode(&(largest + " ")).unwrap_err().message.contains("1 MB"));
}

#[test]
fn exports_that_would_be_huge() {
    for station in [r#""speeds": [1, 1.5]"#, r#""servers": 2, "copies": 1e9"#] {
        let json =
            format!(r#"{{"classes": [{{"population": 1e9}}], "stations": [{{"demands": [1], {station}}}]}}"#);
        let model = exaq::Model::from_json(&json).unwrap();
        for format in [Format::Qn, Format::Jmva] {
            assert!(write(&model, format).unwrap_err().message.contains(" too "));
        }
    }
}

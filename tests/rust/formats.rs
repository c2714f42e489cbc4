//! What each reader makes of a file, and what it says of a bad one.

use exaq::format::{Format, link, pasted_block, write};
use exaq::{Model, Number, Parameter, Servers, Sweep};

fn model(file: impl AsRef<[u8]>) -> Model {
    exaq::read(file.as_ref()).unwrap().model
}

fn numbers(list: &str) -> Vec<Number> {
    list.split(' ').map(|number| number.parse().unwrap()).collect()
}

#[track_caller]
fn assert_refused(file: &str, words: &[&str]) {
    let message = exaq::read(file.as_bytes()).unwrap_err().message;
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

const TABLE: &str =
    "station,browse,café,servers\npopulation,1200,3,\nthink_time,2.5,0,\nweb,0.125,1.125,4\ndisk,0,0.5,\n";

fn table_model() -> Model {
    model(
        r#"{"classes": [{"name": "browse", "population": 1200, "think_time": 2.5},
                        {"name": "café", "population": 3, "think_time": 0}],
            "stations": [{"name": "web", "demands": [0.125, 1.125], "servers": 4},
                         {"name": "disk", "demands": [0, 0.5]}]}"#,
    )
}

#[test]
fn a_table_reads_alike_however_it_was_saved() {
    let german = TABLE.replace(',', ";").replace('.', ",");
    let texts = [
        TABLE.to_owned(),
        format!("```csv\n{TABLE}```\n"),
        TABLE.replace("servers", "servers,Remarks").replace(",4", ",4,new"),
        format!("\u{feff}{}", TABLE.replace('\n', "\r\n")),
        format!("sep=;\n{german}"),
        format!("Demands, measured in 2024\n\n,,,\n{}", TABLE.replace('\n', "\n,,,\n\n")),
        format!("Year,2024\n{TABLE}# checked twice\n"),
        german.replace(';', "\t").replace("1200", "1\u{a0}200"),
        german.replace("1200", "1.200,00"),
        german,
        TABLE.replace("think_time", "Think Time (s)").replace("servers", "SERVERS").replace("station", ""),
        TABLE.replace(',', " , ").replace("station", "Resource"),
        TABLE.replace(',', "\",\"").replace('\n', "\"\n\"").replace("station", "\"station") + "\"",
        TABLE.lines().flat_map(|line| [",", line, ",\n"]).collect(),
        TABLE.replace("disk,0,", "disk,,") + "Total,0.125,1.625\n",
        "class,population,think time,web,disk\nbrowse,1200,2.5,0.125,0\ncafé,3,0,1.125,0.5\nservers,,,4\n"
            .into(),
    ];
    for text in texts {
        assert_eq!(exaq::read(text.as_bytes()).map(|document| document.model), Ok(table_model()), "{text}");
    }
    assert_eq!(model(TABLE.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), table_model());
    assert_eq!(model(TABLE.chars().map(|c| c as u8).collect::<Vec<_>>()), table_model());
}

#[test]
fn everyday_tables_give_the_same_throughputs() {
    let in_ms =
        "Tier,browse,buy,vCPUs\n,ms,ms,\nUsers,6,2\nThink time (s),1.5,4\nweb,125,250,2\ndisk,40,125,1";
    for text in [
        include_str!("../cases/faults/names-in-third-column.csv"),
        include_str!("../cases/faults/units-row.csv"),
        include_str!("../cases/faults/everyday-headings.csv"),
        in_ms,
        "Name;Users;Think (s);web [ms];disk [ms]\nbrowse;6;1,5;125;40\nbuy;2;4;250;125\nCores;;;2;1",
        ",tier,unit,browse,buy,cores,owner\n0,users,,6,2\n1,think,s,1.5,4\n2,web,ms,125,250,2,A\n3,disk,ms,40,125,,B",
        "station,browse,buy,servers\njobs,6,2\nthink_time_s,1.5,4\nrate,0,0\nweb,125 ms,0.25 s,2\ndisk,40ms,125ms",
    ] {
        let model = exaq::read(text.as_bytes()).expect(text).model;
        let throughput = exaq::solve(&model, &exaq::Options::default()).expect(text).throughput;
        assert_eq!(format!("{:.5} {:.6}", throughput[0], throughput[1]), "3.57199 0.453104", "{text}");
        assert_eq!([&model.classes[1].name, &model.stations[0].name], ["buy", "web"]);
    }
    let document = exaq::read(in_ms.as_bytes()).unwrap();
    assert_eq!(document.model.time_unit.as_deref(), Some("s"));
    assert_eq!(
        document.notes,
        ["Read \"Users\" as the population, \"vCPUs\" as the servers.", "Converted ms to s."]
    );
}

#[test]
fn an_everyday_word_is_a_name_where_the_table_says_so() {
    for (text, class, station) in [
        ("station,users\npopulation,3\ncores,0.5", "users", "cores"),
        ("station,workers\npopulation,3\njobs,2", "workers", "jobs"),
        ("station,threads\narrival_rate,1\nclients,0.5", "threads", "clients"),
        ("station,a,servers\npopulation,3\nthink,2,infinite", "a", "think"),
        (",users\nweb,2", "users", "web"),
    ] {
        let read = model(text);
        assert_eq!([&read.classes[0].name, &read.stations[0].name], [class, station]);
    }
}

#[test]
fn a_bad_table_names_the_place() {
    assert_refused(&TABLE.replace("1200", "\"1,200\""), &["browse", "population", "line 2", "ambiguous"]);
    assert_refused(&TABLE.replace("1200", "1,200"), &["line 2", "ambiguous"]);
    assert_refused("station;a\npopulation;5\nweb;1.000\n", &["web", "line 3", "ambiguous"]);
    assert_refused(&TABLE.replace("0.5", "fast"), &["disk", "café", "line 5", "not a number"]);
    assert_refused(&format!("{TABLE}\n\nmeasured on Monday"), &["line 8", "no values"]);
    assert_refused(&format!("{TABLE},1,2"), &["line 6", "no name"]);
    assert_refused(&format!("{TABLE}Population,1,2"), &["population", "twice"]);
    assert_refused("Dear colleague,\nhere is the model.", &["demand table"]);
    assert_refused(" \n", &["empty"]);
}

#[test]
fn a_table_without_populations_opens_but_invents_none() {
    let document = exaq::read(b"\ta\tb\nweb\t1\t2\n").unwrap();
    assert!(document.notes[0].contains("no populations"));
    assert!(document.model.validate().unwrap_err().message.contains("population: is missing"));
}

#[test]
fn a_pasted_block_keeps_its_shape() {
    assert_eq!(pasted_block("0,5\r\n1,125\r\n").unwrap(), [["0.5"], ["1.125"]]);
    assert_eq!(pasted_block("\t\"a\tb\"\nweb\t1/3").unwrap(), [["", "a\tb"], ["web", "1/3"]]);
    assert_eq!(pasted_block("web,1,0.5").unwrap(), [["web", "1", "0.5"]]);
    assert!(
        pasted_block("2\t3\n1,000\t4").unwrap_err().message.starts_with("line 2: \"1,000\" is ambiguous")
    );
}

#[test]
fn a_qn_file_holds_rates_copies_and_speeds() {
    let read =
        model("2\n4 -1\n3/2 0\n3\n2 1 2\n1 0 1/3\n1 5 1\nlambda\n0 1/9\nMU\n1 1 1 1\n1 2 2 2\n2 3 3 3");
    let expected = r#"{"classes": [{"population": 4, "think_time": 1.5}, {"arrival_rate": "1/9"}],
        "stations": [{"demands": [1, 2], "copies": 2}, {"demands": [0, "1/3"], "servers": 2},
                     {"demands": [5, 1], "speeds": [2, 3]}]}"#;
    assert_eq!(read, model(expected));
}

#[test]
fn line_breaks_mean_nothing_in_a_qn_file() {
    let read = model(include_str!("../cases/faults/lambda-on-one-line.qn"));
    assert_eq!(read.classes[1].arrival_rate, numbers("0.1").pop());
    let tidy = include_str!("../fixtures/v1/shop.qn");
    let mut rng = fastrand::Rng::with_seed(4);
    for gaps in [&[" "][..], &["\n"], &[" ", " ", "\t", "\r\n"]].repeat(20) {
        let text: String =
            tidy.split_whitespace().flat_map(|word| [word, gaps[rng.usize(..gaps.len())]]).collect();
        assert_eq!(model(&text), model(tidy), "{text}");
    }
    assert_refused("2\n1 1\n0\n2\n1 4 5\n1 2 3\n", &["line 3 has 1 numbers for the think times"]);
}

#[test]
fn a_table_holds_the_settings_beyond_product_form() {
    let full = model(
        r#"{"classes": [{"name": "cost", "population": 2, "priority": -1}, {"arrival_rate": 0.1, "variability": 4}],
            "stations": [{"name": "priority", "demands": [1, 2], "scheduling": "priority", "variability": [0, 2]},
                         {"demands": [1, 0], "scheduling": "fcfs", "variability": 3, "capacity": 5, "cost": 2.5}]}"#,
    );
    let written = write(&full, Format::Csv).unwrap();
    let document = exaq::read(written.text.as_bytes()).unwrap();
    assert_eq!(document.model, full);
    assert!(written.notes.is_empty() && document.notes.is_empty(), "{:?}", document.notes);
}

#[test]
fn a_model_with_a_description_opens() {
    let read = model(r#"{"description": "A shop", "classes": [{"population": 1}], "stations": []}"#);
    assert_eq!(read.description.as_deref(), Some("A shop"));
}

#[test]
fn a_bad_qn_file_names_the_line() {
    assert_refused("2\n1 1\n0 0\n1\n1 4\n", &["line 5", "expected 3 numbers, but found 2"]);
    assert_refused("1\n1\n0\n2\n1 4\n", &["ends before", "station 2"]);
    assert_refused("1\n1\n0\n1\n1 4\n1 5\n", &["line 6", "number of stations"]);
    assert_refused("1\n1\n0\n1\n5/2 4\n", &["line 5", "copies must be a whole number"]);
    assert_refused("1\n-1\n0\n1\n1 4\n", &["class 1", "LAMBDA"]);
    assert_refused("1\n3\n0\n1\n1 4\nLAMBDA\n2\n", &["line 7", "rate must be 0"]);
    assert_refused("1\n1,000\n0\n1\n1 4\n", &["line 2", "ambiguous"]);
}

const VARIABLES: &str = include_str!("../fixtures/variables.jmva");

#[test]
fn variables_take_their_first_values_and_longer_lists_become_sweeps() {
    let read = model(VARIABLES);
    assert_eq!(read.classes[0].population, Some(7));
    assert_eq!(read.stations[0].servers, Some(Servers::Count(3)));
    let times: Vec<Number> = read.stations.iter().flat_map(|at| at.service_times.clone().unwrap()).collect();
    assert_eq!(times, numbers("0.25 0.15 9"));
    let population = Sweep::new(Parameter::Population, numbers("7 14 21")).of_class(0);
    let demand = Sweep::new(Parameter::Demand, numbers("1 2")).of_class(0).at_station(0);
    assert_eq!(read.what_if, [population, demand]);
    assert_refused(&VARIABLES.replace("Think Time", "Weather"), &["desks", "$pause"]);
}

fn two_classes_at(tag: &str, times: [&str; 2], second_priority: u32) -> String {
    format!(
        r#"<model><parameters><classes><closedclass name="a" population="2" priority="0"/>
        <closedclass name="b" population="1" priority="{second_priority}"/></classes><stations><{tag} name="cpu">
        <servicetimes><servicetimes>{}</servicetimes><servicetimes>{}</servicetimes></servicetimes>
        <visits><visit>1</visit><visit>1</visit></visits></{tag}></stations></parameters></model>"#,
        times[0], times[1]
    )
}

#[test]
fn load_dependent_and_priority_stations_open() {
    let rounded = two_classes_at("ldstation", ["3;2;1", "1;0.6666666666666666;0.3333333333333333"], 0);
    let document = exaq::read(rounded.as_bytes()).unwrap();
    assert_eq!(document.model.stations[0].speeds, Some(numbers("1 1.5 3")));
    assert!(document.notes[0].contains("rounding"));
    let one_user = model(two_classes_at("ldstation", ["0;0;0", "4;2;2"], 0));
    assert_eq!(one_user.stations[0].servers, Some(Servers::Count(2)));
    assert_refused(
        &two_classes_at("ldstation", ["3;2;1", "3;2;2"], 0),
        &["cpu", "not proportional", "3 jobs"],
    );
    assert_refused(&two_classes_at("ldstation", ["3;2;1", "3"], 0), &["cpu", "not proportional"]);
    assert_refused(&two_classes_at("ldstation", ["3;0;1", "0"], 0), &["cpu", "above zero"]);
    let ranked = model(two_classes_at("prsstation", ["1", "2"], 1));
    assert_eq!(ranked.stations[0].scheduling, Some(exaq::Scheduling::Preemptive));
    assert_eq!([ranked.classes[0].priority, ranked.classes[1].priority], [Some(0), Some(1)]);
    for model in [ranked, model(two_classes_at("holstation", ["1", "2"], 1))] {
        let written = write(&model, Format::Jmva).unwrap();
        assert!(written.notes.len() == 1 && written.notes[0].contains("approximates"), "{:?}", written.notes);
        assert_eq!(exaq::read(written.text.as_bytes()).unwrap().model, model);
    }
    let equal = exaq::read(two_classes_at("prsstation", ["1", "2"], 0).as_bytes()).unwrap();
    assert_eq!((equal.model.stations[0].scheduling, equal.notes.len()), (Some(exaq::Scheduling::Fcfs), 0));
    let invented = exaq::read(two_classes_at("priostation", ["1", "2"], 1).as_bytes()).unwrap();
    assert_eq!(invented.model.stations[0].scheduling, Some(exaq::Scheduling::Priority));
    assert!(invented.notes[0].contains(r#"JMT does not define the tag "priostation""#));
}

#[test]
fn bad_xml_is_named() {
    assert_refused("\n<model>\n<parameters></model>", &["line 3", "not valid XML"]);
    assert_refused(&VARIABLES[..VARIABLES.len() / 2], &["cut off"]);
    assert_refused("<archive/>", &["has no <sim>"]);
    assert_refused("<svg/>", &["not a model of JMVA or JSIM"]);
    assert_refused(&VARIABLES.replace("<visit>2</visit>", ""), &["log", "visits", "each class"]);
}

#[test]
fn names_stay_text() {
    let mut hostile = table_model();
    hostile.classes[0].name = "<img onerror=\"x\"> & ]]>".into();
    hostile.classes[1].name = "servers".into();
    hostile.stations[0].name = "=cmd()".into();
    hostile.stations[1].name = "'a;b\n".into();
    let csv = write(&hostile, Format::Csv).unwrap().text;
    let xml = write(&hostile, Format::Jmva).unwrap().text;
    assert!(csv.contains("\n'=cmd(),") && !xml.contains("<img"), "{csv}{xml}");
    assert_eq!(model(xml), hostile);
    hostile.stations[1].name.pop();
    assert_eq!(model(csv), hostile);
}

#[test]
fn a_writer_says_what_it_cannot_hold() {
    let mut shop = model(include_str!("../fixtures/v1/shop.json"));
    shop.stations[0].demands = Some(numbers("1/3 1 0"));
    for (format, losses) in [
        (Format::Json, &[][..]),
        (Format::Link, &[]),
        (Format::Csv, &["name", "time unit", "what-ifs", "multiplied"]),
        (Format::Qn, &["names", "name", "time unit", "power", "what-ifs", "multiplied", "scale"]),
        (
            Format::Jmva,
            &[
                "name",
                "time unit",
                "power",
                "approximates",
                "will refuse",
                "rounded",
                "copy",
                "think times",
                "one what-if",
            ],
        ),
    ] {
        let notes = write(&shop, format).unwrap().notes;
        assert_eq!(notes.len(), losses.len(), "{notes:?}");
        assert!(notes.iter().zip(losses).all(|(note, loss)| note.contains(loss)), "{notes:?}");
    }
    shop.classes[2].arrival_rate = Some(100.into());
    assert!(write(&shop, Format::Csv).unwrap().notes[0].contains("saturated"));
    shop.stations[2].speeds = None;
    shop.stations[2].servers = Some(Servers::Infinite);
    assert!(write(&shop, Format::Qn).unwrap_err().message.contains("infinite-server"));
}

#[test]
fn a_link_opens_in_any_wrapping() {
    let link = write(&table_model(), Format::Link).unwrap().text;
    let link = link.trim();
    let (head, tail) = link.split_at(40);
    for text in [
        link.into(),
        link[1..].into(),
        format!("https://example.org/a/?threads=2{link})."),
        format!("{head}\r\n {tail}"),
    ] {
        assert_eq!(model(text), table_model());
    }
    assert!(!["v1.json", "models/v1.2/shop.qn", "take#v2.final.csv"].into_iter().any(link::is_link));
    assert_refused(&link.replace("#v1.", "#v2."), &["version 2", "newer"]);
    assert_refused("https://example.org/#top", &["no exaq model"]);
}

#[test]
fn no_damaged_link_opens() {
    let link = write(&table_model(), Format::Link).unwrap().text.trim().to_owned();
    for at in "#v1.".len()..link.len() {
        assert_refused(&link[..at], &["damaged or cut off"]);
        assert_refused(&format!("{}{}", &link[..at], &link[at + 1..]), &["damaged"]);
        for other in ('A'..='Z').chain('0'..='9').filter(|&other| !link[at..].starts_with(other)) {
            assert_refused(&format!("{}{other}{}", &link[..at], &link[at + 1..]), &["damaged"]);
        }
    }
}

#[test]
fn a_row_of_dashes_is_a_row_of_no_units() {
    let read = |table: &str| exaq::read(table.as_bytes()).unwrap().model;
    let plain = read("Tier,browse,Cores\nUsers,6,\nweb,0.125,2\n");
    assert_eq!(read("Tier,browse,Cores\n,-,-\nUsers,6,\nweb,0.125,2\n"), plain);
}

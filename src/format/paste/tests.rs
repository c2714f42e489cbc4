use super::*;
use crate::format::{Format, write};
use crate::{Number, Servers};

fn names(list: &str) -> Vec<String> {
    list.split(',').map(String::from).collect()
}

/// A cell of the stations' table of a shop.
fn cell(key: &str, station: usize, class: Option<usize>) -> Destination {
    Destination {
        classes: names("browse,search,checkout"),
        stations: names("web server,app,database"),
        time_unit: Some("s".into()),
        work: "demands".into(),
        class,
        station: Some(station),
        key: key.into(),
        columns: names("servers"),
    }
}

fn class_cell(key: &str, class: usize) -> Destination {
    Destination {
        station: None,
        columns: names("population,think_time,arrival_rate"),
        ..cell(key, 0, Some(class))
    }
}

fn every_cell() -> [Destination; 5] {
    let in_stations = [cell("name", 0, None), cell("demands", 1, Some(2)), cell("servers", 2, None)];
    let [name, demand, servers] = in_stations;
    [name, demand, servers, class_cell("name", 0), class_cell("think_time", 1)]
}

fn indices(seats: &[Seat]) -> Vec<usize> {
    seats.iter().map(|seat| seat.index).collect()
}

fn demands(pasted: &Pasted) -> Vec<String> {
    pasted.model.stations.iter().flat_map(|at| at.demands.iter().flatten()).map(Number::to_string).collect()
}

fn servers(pasted: &Pasted) -> Vec<Option<Servers>> {
    pasted.model.stations.iter().map(|station| station.servers).collect()
}

#[test]
fn known_names_are_matched_wherever_the_block_lands() {
    for text in [
        "Tier\tcheckout\tBrowse\tsearch\ndatabase\t1\t2\t3\nWeb_Server\t4\t5\t6\n",
        "checkout\tbrowse\tsearch\ndatabase\t1\t2\t3\nweb server\t4\t5\t6\n",
        "checkout;browse;tier;search\n1;2;database;3\n4;5;web server;6\n",
        "\tdatabase\tweb server\ncheckout\t1\t4\nbrowse\t2\t5\nsearch\t3\t6\n",
        "| | checkout | browse | search |\n|---|---|---|---|\n| database | 1 | 2 | 3 |\n| web server | 4 | 5 | 6 |",
    ] {
        for destination in every_cell() {
            let pasted = table(text, &destination).unwrap();
            assert_eq!(
                [indices(&pasted.classes), indices(&pasted.stations)],
                [vec![2, 0, 1], vec![2, 0]],
                "{text}"
            );
            assert_eq!(demands(&pasted), ["1", "2", "3", "4", "5", "6"]);
            assert!(pasted.classes.iter().chain(&pasted.stations).all(|seat| seat.name.is_none()));
        }
    }
}

#[test]
fn a_new_name_beside_known_ones_is_added_and_takes_nobodys_jobs() {
    let pasted = table("\tpay\tbrowse\ncache\t1\t2\napp\t3\t4", &cell("name", 0, None)).unwrap();
    assert_eq!([indices(&pasted.classes), indices(&pasted.stations)], [[3, 0], [3, 1]]);
    assert_eq!(
        pasted.notes.join(" "),
        "Pasted the demands of 2 classes at 2 stations. Matched classes by name. Added class \"pay\". \
         Matched stations by name. Added station \"cache\". A new class has no jobs yet."
    );
    let renamed = table("\tread\nlog\t1", &cell("demands", 1, Some(1))).unwrap();
    assert!(renamed.notes.contains(&"Renamed class \"search\" to \"read\".".into()));
}

#[test]
fn a_column_of_servers_sets_the_servers() {
    let counts = [Some(Servers::Count(4)), Some(Servers::Count(16))];
    for heading in ["Servers", "Cores", "# of cores", "vCPUs", "Number of servers"] {
        let text = format!("Tier\tbrowse\t{heading}\napp\t0.1\t4\ndatabase\t0.2\t16");
        for destination in every_cell() {
            let pasted = table(&text, &destination).unwrap();
            assert_eq!((servers(&pasted), indices(&pasted.classes)), (counts.into(), vec![0]), "{heading}");
        }
    }
    for text in ["4\n16\n", "Cores\n4\n16", "Size\n4\n16", "app\t4\ndatabase\t16"] {
        let pasted = table(text, &cell("servers", 1, None)).unwrap();
        assert_eq!((servers(&pasted), indices(&pasted.stations)), (counts.into(), vec![1, 2]), "{text}");
        assert!(pasted.classes.is_empty());
    }
    let bare = table("0.1\t0.2\t0.3\t4\n0.1\t0.2\t0.3\t16", &cell("demands", 0, Some(0))).unwrap();
    assert_eq!((servers(&bare), bare.classes.len()), (counts.into(), 3));
    let with_gap = table("infinite\r\n\r\n64\r\n", &cell("servers", 0, None)).unwrap();
    assert_eq!(indices(&with_gap.stations), [0, 2]);
    assert_eq!(servers(&with_gap), [Some(Servers::Infinite), Some(Servers::Count(64))]);
}

#[test]
fn a_saved_table_is_the_same_model_in_any_cell() {
    let model = crate::read(include_bytes!("../../../tests/fixtures/v1/shop.csv")).unwrap().model;
    let saved = write(&model, Format::Csv).unwrap().text;
    for destination in every_cell() {
        for text in [saved.clone(), saved.replace(',', "\t")] {
            let pasted = table(&text, &destination).unwrap();
            assert!(pasted.is_whole);
            assert_eq!(pasted.model, model);
        }
    }
}

#[test]
fn classes_go_by_their_headings_and_times_by_their_units() {
    let text = "Name\tKind\tThink time (ms)\tUsers\ncheckout\tclosed\t1500\t7\nbrowse\tclosed\t2 s\t9";
    let pasted = table(text, &class_cell("population", 0)).unwrap();
    assert_eq!(indices(&pasted.classes), [2, 0]);
    let loads =
        pasted.model.classes.iter().map(|class| format!("{:?} {:?}", class.population, class.think_time));
    assert_eq!(loads.collect::<Vec<_>>(), ["Some(7) Some(1.5)", "Some(9) Some(2)"]);
    let pasted = table("Demand (ms)\n12\n250", &cell("demands", 0, Some(1))).unwrap();
    assert_eq!(pasted.classes, [Seat { index: 1, name: None }]);
    assert_eq!(demands(&pasted), ["0.012", "0.25"]);
}

#[test]
fn what_has_no_place_is_refused() {
    for (text, destination, cause) in [
        ("1\t2\n3\t4", cell("servers", 0, None), "more columns"),
        ("Name\tN\tZ\nbrowse\t1\t2", class_cell("name", 0), "\"N\" is no station"),
        ("app\t1\nApp\t2", cell("name", 0, None), "twice"),
        ("web 0.1\napp 0.2", cell("demands", 0, Some(0)), "no numbers"),
        ("1\nn/a\n3", cell("demands", 0, Some(0)), "line 2"),
    ] {
        let message = table(text, &destination).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn routing_goes_by_name_or_by_position() {
    let routes = |text: &str| {
        let routes = routing(text, &names("cpu,disk"), 1, 1)?.routes;
        Ok::<_, Error>(
            routes.iter().map(|route| format!("{}{} {}", route.from, route.to, route.probability)).collect(),
        )
    };
    assert_eq!(routes("\tdisk\tend\ncpu\t62,5%\t0,375"), Ok(names("12 0.625,10 0.375")));
    assert_eq!(routes("0\t1\n1\t"), Ok(names("11 0,12 1,21 1,22 0")));
    assert!(routes("1\t0\t0").unwrap_err().message.contains("the matrix; add the stations"));
    assert!(routes("\ttape\ncpu\t1").unwrap_err().message.contains("\"tape\" is no station"));
}

#[test]
fn no_block_makes_it_panic() {
    let cells: Vec<&str> =
        "|||1|0,5|7|app|browse|Users|cores|population|servers|ms|unit|Tier|class|total|2 s|x (ms)|'|\"|#|inf|é/|5%"
            .split('|')
            .collect();
    let mut rng = fastrand::Rng::with_seed(11);
    let mut accepted = 0;
    for _ in 0..2000 {
        let mut text = String::new();
        for _ in 0..rng.usize(..14) {
            text += cells[rng.usize(..cells.len())];
            text.push(['\t', '\t', '\n'][rng.usize(..3)]);
        }
        for destination in every_cell() {
            let Ok(pasted) = table(&text, &destination) else { continue };
            accepted += 1;
            assert!(pasted.is_whole || pasted.classes.len() == pasted.model.classes.len(), "{text:?}");
        }
        accepted += usize::from(routing(&text, &names("app"), 0, 0).is_ok());
        accepted += usize::from(crate::read(text.as_bytes()).is_ok());
    }
    assert!(accepted > 100, "{accepted}");
}

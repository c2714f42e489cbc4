//! No part of a unit in a demand table is dropped.

use exaq::{Model, Options};

fn read(table: &str) -> exaq::Result<Model> {
    Ok(exaq::read(table.as_bytes())?.model)
}

#[test]
fn multiples_count_in_cells_headings_and_rows_of_units() {
    for table in [
        include_str!("../cases/faults/thousands.csv"),
        "station,orders\narrival_rate,5.4M req/h\nweb,0.5 ms\n",
        "station,orders\narrival rate (k req/s),1.5\nweb (ms),0.5\n",
        "station,orders\narrival rate (thousands per second),1.5\nweb (s/1000 req),0.5\n",
        "station,orders\narrival rate [req/5min],450000\nweb,0.5 ms\n",
        "class,arrival_rate,web\n,kreq/s,ms\norders,1.5,0.5\n",
    ] {
        let solution = exaq::solve(&read(table).unwrap(), &Options::default()).unwrap();
        assert_eq!(solution.utilization, [[0.75]], "{table}");
    }
}

#[test]
fn what_cannot_be_applied_is_refused_by_name() {
    for (table, part) in [
        ("station,orders\narrival_rate,1.5m req/s\nweb,0.5 ms\n", "m"),
        ("station,orders\narrival rate (thousands),1.5\nweb,0.5\n", "thousands"),
        ("station,orders\narrival rate (per month),1.5\nweb,0.5 s\n", "month"),
        ("station,orders\narrival rate (req/s/core),1.5\nweb,0.5 s\n", "core"),
        ("station,orders\narrival rate (ms),1.5\nweb,0.5\n", "ms"),
        ("station,orders\npopulation (k),2\nweb,0.5\n", "k"),
        ("station,orders\npopulation,2\nthink time (weeks),1\nweb,0.5 s\n", "weeks"),
        ("station,orders\npopulation,2\nweb (req/s),50\n", "s"),
        ("Demand (1/1000 s),orders\npopulation,2\nweb,50\n", "1000"),
        ("Demand (0.001 s),orders\npopulation,2\nweb,50\n", "0.001"),
    ] {
        let message = read(table).map_or_else(|error| error.message, |model| model.to_json());
        assert!(message.contains(&format!("the \"{part}\" in the unit")), "{table}: {message}");
    }
}

#[test]
fn a_name_that_may_hold_a_unit_is_noted() {
    let document = |name: &str| {
        exaq::read(format!("station,{name}\npopulation,1\nthink time,1 s\nweb,2\n").as_bytes()).unwrap()
    };
    for name in ["a_usec", "a_us"] {
        assert_eq!(document(name).model.stations[0].demands, Some(vec!["2e-6".parse().unwrap()]));
    }
    for name in ["a (cpu-ms)", "a (10 ms)", "a (weeks)", "a (centiseconds)"] {
        assert!(document(name).notes.concat().contains("part of its name"), "{name}");
    }
}

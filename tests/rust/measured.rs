//! The measurements that a model carries.

use exaq::Model;
use exaq::format::{Format, write};

fn model(class: &str) -> Model {
    Model::from_json(&format!(
        r#"{{"time_unit": "s", "classes": [{class}], "stations": [{{"demands": [0.001]}}], "measured": {{
            "source": "a.csv", "mean": {{"users": 20, "throughput": 10}}, "peak": {{"users": 80, "throughput": 40}},
            "levels": [{{"users": 80, "throughput": 40, "response_time": 0.25}}]}}}}"#
    ))
    .unwrap()
}

#[test]
fn the_load_is_named_as_it_now_stands() {
    for (class, words) in [
        (r#"{"population": 80}"#, "the measured peak of 80 users"),
        (r#"{"arrival_rate": 10}"#, "the measured mean of 10 requests per s (the peak was 40)"),
        (r#"{"arrival_rate": 120}"#, "3 times the measured peak of 40 requests per s"),
    ] {
        assert_eq!(model(class).load_in_words().unwrap(), words);
    }
}

#[test]
fn model_files_keep_them_and_other_formats_say_that_they_do_not() {
    let mut model = model(r#"{"population": 80}"#);
    assert_eq!(Model::from_json(&model.to_json()).unwrap(), model);
    assert!(write(&model, Format::Csv).unwrap().notes.concat().contains("the measurements"));
    assert!(write(&model, Format::Link).unwrap().notes.is_empty());
    model.measured.as_mut().unwrap().levels[0].throughput = -1.0;
    assert!(model.validate().unwrap_err().message.starts_with("measured: "));
}

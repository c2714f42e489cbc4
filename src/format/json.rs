//! exaq's own model file.

use super::fields::{Fields, Json};
use crate::model::{MOST_CLASSES, MOST_STATIONS};
use crate::{Class, Error, Model, Number, Parameter, Result, Servers, Station, Sweep, Variability};
use serde::Serialize;

impl Model {
    /// Reads a model file's text. Whether its values make sense is for [`validate`](Self::validate).
    ///
    /// # Errors
    /// Names the line of bad JSON, or the key that is unknown or holds the wrong kind of value.
    pub fn from_json(text: &str) -> Result<Self> {
        let fields = Json::parse(text)?.object()?;
        fields.check_version()?;
        fields.allow_only(&[
            "version",
            "name",
            "description",
            "question",
            "answer",
            "time_unit",
            "classes",
            "stations",
            "what_if",
        ])?;
        let mut model = Self {
            name: fields.optional("name", Json::text)?,
            description: fields.optional("description", Json::text)?,
            question: fields.optional("question", Json::text)?,
            answer: fields.optional("answer", Json::text)?,
            time_unit: fields.optional("time_unit", Json::text)?,
            what_if: fields.optional("what_if", |list| list.list(sweep))?.unwrap_or_default(),
            ..Self::default()
        };
        for (r, item) in
            fields.required("classes", |list| limited(list, MOST_CLASSES))?.into_iter().enumerate()
        {
            let (fields, name) = named(item, "class", r)?;
            model.classes.push(class(&fields, &name).map_err(|e| e.in_class(r, &name))?);
        }
        for (k, item) in
            fields.required("stations", |list| limited(list, MOST_STATIONS))?.into_iter().enumerate()
        {
            let (fields, name) = named(item, "station", k)?;
            model.stations.push(station(&fields, &name, &model.classes).map_err(|e| e.in_station(k, &name))?);
        }
        Ok(model)
    }

    /// The model file's text, with one class or station to a line.
    #[must_use]
    pub fn to_json(&self) -> String {
        let mut members = vec!["\"version\": 1".to_owned()];
        for (key, text) in [("name", &self.name), ("time_unit", &self.time_unit)] {
            members.extend(text.iter().map(|text| format!("\"{key}\": {}", compact(text))));
        }
        members.extend(self.exercise_texts().map(|(key, text)| format!("\"{key}\": {}", compact(&text))));
        members.push(lines("classes", &self.classes));
        members.push(lines("stations", &self.stations));
        if !self.what_if.is_empty() {
            members.push(lines("what_if", &self.what_if));
        }
        format!("{{\n  {}\n}}\n", members.join(",\n  "))
    }
}

pub(super) fn compact(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a model holds nothing that JSON cannot")
}

fn lines(key: &str, items: &[impl Serialize]) -> String {
    let items: Vec<String> = items.iter().map(|item| format!("\n    {}", compact(item))).collect();
    format!("\"{key}\": [{}\n  ]", items.join(","))
}

fn limited(list: Json<'_>, limit: usize) -> Result<Vec<Json<'_>>> {
    let items = list.items()?;
    crate::model::within_limit(items.len(), limit)?;
    Ok(items)
}

/// The members of a class or station, and its name, which is by default like "class 2".
fn named<'a>(item: Json<'a>, kind: &str, index: usize) -> Result<(Fields<'a>, String)> {
    let default = format!("{kind} {}", index + 1);
    let fields = item.object().map_err(|e| e.within(&default))?;
    let name = fields.optional("name", Json::text).map_err(|e| e.within(&default))?;
    Ok((fields, name.unwrap_or(default)))
}

fn class(fields: &Fields<'_>, name: &str) -> Result<Class> {
    fields.allow_only(&[
        "name",
        "population",
        "think_time",
        "arrival_rate",
        "routing",
        "priority",
        "variability",
    ])?;
    Ok(Class {
        name: name.into(),
        population: fields.optional("population", Json::count)?,
        think_time: fields.optional("think_time", Json::number)?,
        arrival_rate: fields.optional("arrival_rate", Json::number)?,
        routing: fields.optional("routing", |rows| rows.list(Json::numbers))?,
        priority: fields.optional("priority", |value| value.number()?.priority())?,
        variability: fields.optional("variability", Json::number)?,
    })
}

fn station(fields: &Fields<'_>, name: &str, classes: &[Class]) -> Result<Station> {
    fields.allow_only(&[
        "name",
        "demands",
        "service_times",
        "visits",
        "servers",
        "speeds",
        "copies",
        "power",
        "scheduling",
        "variability",
        "capacity",
        "cost",
    ])?;
    let by_class = |key| fields.optional(key, |list| numbers_by_class(list, classes));
    Ok(Station {
        name: name.into(),
        demands: by_class("demands")?,
        service_times: by_class("service_times")?,
        visits: by_class("visits")?,
        servers: fields.optional("servers", servers)?,
        speeds: fields.optional("speeds", Json::numbers)?,
        copies: fields.optional("copies", Json::count)?,
        power: fields.optional("power", Json::numbers)?,
        scheduling: fields.optional("scheduling", |name| name.text()?.parse())?,
        variability: fields.optional("variability", |value| variability(value, classes))?,
        capacity: fields.optional("capacity", Json::count)?,
        cost: fields.optional("cost", Json::number)?,
    })
}

fn numbers_by_class(list: Json<'_>, classes: &[Class]) -> Result<Vec<Number>> {
    let items = list.items()?;
    crate::model::one_per_class(items.len(), classes.len())?;
    let cells = items.into_iter().zip(classes).enumerate();
    cells.map(|(r, (item, class))| item.number().map_err(|e| e.in_class(r, &class.name))).collect()
}

fn variability(value: Json<'_>, classes: &[Class]) -> Result<Variability> {
    if value.raw().starts_with('[') {
        numbers_by_class(value, classes).map(Variability::ByClass)
    } else {
        value.number().map(Variability::All)
    }
}

fn servers(value: Json<'_>) -> Result<Servers> {
    if value.text().is_ok_and(|text| text.trim().eq_ignore_ascii_case("infinite")) {
        return Ok(Servers::Infinite);
    }
    let number =
        value.number().map_err(|e| Error::invalid(format!("must be a count or \"infinite\": {e}")))?;
    number.count().map(Servers::Count)
}

fn sweep(item: Json<'_>) -> Result<Sweep> {
    let fields = item.object()?;
    fields.allow_only(&["parameter", "class", "station", "values"])?;
    let index = |value: Json<'_>| Ok(usize::try_from(value.count()?).unwrap_or(usize::MAX));
    Ok(Sweep {
        parameter: fields.required("parameter", |value| {
            serde_json::from_str::<Parameter>(value.raw()).map_err(|e| Error::invalid(e.to_string()))
        })?,
        class: fields.optional("class", index)?,
        station: fields.optional("station", index)?,
        values: fields.required("values", Json::numbers)?,
    })
}

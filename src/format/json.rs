//! exaq's own model file.

use super::fields::{Fields, Json};
use crate::model::{MOST_CLASSES, MOST_POOLS, MOST_STATIONS, within_limit};
use crate::{
    Class, Error, Fork, Model, Number, Parameter, Pool, Result, Servers, Station, Sweep, Variability,
};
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
            "pools",
            "forks",
            "what_if",
            "measured",
        ])?;
        let classes = members(&fields, "classes", MOST_CLASSES, "class", |fields, name, r| {
            class(fields, name).map_err(|e| e.in_class(r, name))
        })?;
        let classes = classes.ok_or_else(|| Error::invalid("is missing").in_key("classes"))?;
        let stations = members(&fields, "stations", MOST_STATIONS, "station", |fields, name, k| {
            station(fields, name, &classes).map_err(|e| e.in_station(k, name))
        })?;
        let pools = members(&fields, "pools", MOST_POOLS, "pool", |fields, name, p| {
            pool(fields, name).map_err(|e| e.in_member("pools", p, "pool", name))
        })?;
        let forks = members(&fields, "forks", MOST_STATIONS, "fork", |fields, name, f| {
            fork(fields, name).map_err(|e| e.in_member("forks", f, "fork", name))
        })?;
        Ok(Self {
            name: fields.optional("name", Json::text)?,
            description: fields.optional("description", Json::text)?,
            question: fields.optional("question", Json::text)?,
            answer: fields.optional("answer", Json::text)?,
            time_unit: fields.optional("time_unit", Json::text)?,
            classes,
            stations: stations.ok_or_else(|| Error::invalid("is missing").in_key("stations"))?,
            pools: pools.unwrap_or_default(),
            forks: forks.unwrap_or_default(),
            what_if: fields.optional("what_if", |list| list.list(sweep))?.unwrap_or_default(),
            measured: fields.optional("measured", super::measured::read)?,
        })
    }

    /// The model file's text, with one class or station to a line.
    #[must_use]
    pub fn to_json(&self) -> String {
        let Self {
            name,
            time_unit,
            classes,
            stations,
            pools,
            forks,
            what_if,
            measured,
            description,
            question,
            answer,
        } = self;
        let texts = [
            ("name", name),
            ("time_unit", time_unit),
            ("description", description),
            ("question", question),
            ("answer", answer),
        ];
        let mut members = vec!["\"version\": 1".to_owned()];
        for (key, text) in texts {
            members.extend(text.iter().map(|text| format!("\"{key}\": {}", compact(text))));
        }
        members.push(lines("classes", classes));
        members.push(lines("stations", stations));
        members.extend((!pools.is_empty()).then(|| lines("pools", pools)));
        members.extend((!forks.is_empty()).then(|| lines("forks", forks)));
        members.extend((!what_if.is_empty()).then(|| lines("what_if", what_if)));
        members.extend(measured.iter().map(|measured| format!("\"measured\": {}", compact(measured))));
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

/// The list under `key`. `read` gets each member's fields, its name and its index.
fn members<T>(
    model: &Fields<'_>,
    key: &str,
    limit: usize,
    noun: &str,
    read: impl Fn(&Fields<'_>, &str, usize) -> Result<T>,
) -> Result<Option<Vec<T>>> {
    let Some(items) = model.optional(key, Json::items)? else { return Ok(None) };
    within_limit(items.len(), limit).map_err(|e| e.in_key(key))?;
    let member = |(index, item): (usize, Json<'_>)| {
        let (fields, name) = item.named_object(noun, index)?;
        read(&fields, &name, index)
    };
    items.into_iter().enumerate().map(member).collect::<Result<_>>().map(Some)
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
        "distribution",
    ])?;
    Ok(Class {
        name: name.into(),
        population: fields.optional("population", Json::count)?,
        think_time: fields.optional("think_time", Json::number)?,
        arrival_rate: fields.optional("arrival_rate", Json::number)?,
        routing: fields.optional("routing", |rows| rows.list(Json::numbers))?,
        priority: fields.optional("priority", |value| value.number()?.priority())?,
        variability: fields.optional("variability", Json::number)?,
        distribution: fields.optional("distribution", |name| name.text()?.parse())?,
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
        "replicas",
        "power",
        "scheduling",
        "variability",
        "distribution",
        "capacity",
        "timeout",
        "timeout_variability",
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
        replicas: fields.optional("replicas", Json::count)?,
        power: fields.optional("power", Json::numbers)?,
        scheduling: fields.optional("scheduling", |name| name.text()?.parse())?,
        variability: fields.optional("variability", |value| variability(value, classes))?,
        distribution: fields.optional("distribution", |name| name.text()?.parse())?,
        capacity: fields.optional("capacity", Json::count)?,
        timeout: fields.optional("timeout", Json::number)?,
        timeout_variability: fields.optional("timeout_variability", Json::number)?,
        cost: fields.optional("cost", Json::number)?,
    })
}

fn pool(fields: &Fields<'_>, name: &str) -> Result<Pool> {
    fields.allow_only(&["name", "size", "stations", "cost"])?;
    Ok(Pool {
        name: name.into(),
        size: fields.required("size", Json::count)?,
        stations: fields.required("stations", |names| names.list(Json::text))?,
        cost: fields.optional("cost", Json::number)?,
    })
}

fn fork(fields: &Fields<'_>, name: &str) -> Result<Fork> {
    fields.allow_only(&["name", "branches"])?;
    let branches = fields.required("branches", |branches| branches.list(|names| names.list(Json::text)))?;
    Ok(Fork::new(name, branches))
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
    fields.allow_only(&["parameter", "class", "station", "pool", "values"])?;
    let index = |value: Json<'_>| Ok(usize::try_from(value.count()?).unwrap_or(usize::MAX));
    Ok(Sweep {
        parameter: fields.required("parameter", |value| {
            serde_json::from_str::<Parameter>(value.raw()).map_err(|e| Error::invalid(e.to_string()))
        })?,
        class: fields.optional("class", index)?,
        station: fields.optional("station", index)?,
        pool: fields.optional("pool", index)?,
        values: fields.required("values", Json::numbers)?,
    })
}

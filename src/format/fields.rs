//! Strict reading of JSON: numbers stay exact, and no key is ignored.

use crate::error::quoted;
use crate::{Error, Number, Result};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt;

/// One JSON value, not yet interpreted.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a>(&'a str);

impl<'a> Json<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let raw: &RawValue = serde_json::from_str(text).map_err(|error| {
            // The parser's own words name the line.
            let mut invalid = Error::invalid(format!("this is not valid JSON: {error}"));
            invalid.place.line = Some(error.line().max(1));
            invalid
        })?;
        Ok(Self(raw.get()))
    }

    /// The value as it was written.
    pub fn raw(self) -> &'a str {
        self.0
    }

    fn read<T: Deserialize<'a>>(self, expected: &str) -> Result<T> {
        serde_json::from_str(self.0)
            .map_err(|_| Error::invalid(format!("expected {expected}, not {}", quoted(self.0))))
    }

    pub fn text(self) -> Result<String> {
        self.read("a text in quotes")
    }

    pub fn number(self) -> Result<Number> {
        if self.0.starts_with('"') { self.text()?.parse() } else { self.0.parse() }
    }

    pub fn real(self) -> Result<f64> {
        Ok(self.number()?.to_f64())
    }

    pub fn count(self) -> Result<u64> {
        if self.0.starts_with('"') { Number::parse_count(&self.text()?) } else { Number::parse_count(self.0) }
    }

    pub fn items(self) -> Result<Vec<Self>> {
        Ok(self.read::<Vec<&RawValue>>("a list in [ ]")?.into_iter().map(|raw| Self(raw.get())).collect())
    }

    pub fn list<T>(self, read: impl Fn(Self) -> Result<T>) -> Result<Vec<T>> {
        let items = self.items()?.into_iter().enumerate();
        items.map(|(index, item)| read(item).map_err(|e| e.in_entry(index))).collect()
    }

    pub fn numbers(self) -> Result<Vec<Number>> {
        self.list(Self::number)
    }

    pub fn object(self) -> Result<Fields<'a>> {
        self.read("an object in { }")
    }

    /// The object at `index` of a list, with its name, which by default is like "class 2".
    pub fn named_object(self, noun: &str, index: usize) -> Result<(Fields<'a>, String)> {
        let default = format!("{noun} {}", index + 1);
        let fields = self.object().map_err(|e| e.within(&default))?;
        let name = fields.optional("name", Self::text).map_err(|e| e.within(&default))?;
        Ok((fields, name.unwrap_or(default)))
    }
}

/// The members of a JSON object, repeated keys included.
pub(crate) struct Fields<'a>(Vec<(String, Json<'a>)>);

impl<'a> Fields<'a> {
    /// Refuses a key that is repeated or not among `known`, and suggests the nearest one.
    pub fn allow_only(&self, known: &[&str]) -> Result<()> {
        for (index, (key, _)) in self.0.iter().enumerate() {
            if !known.contains(&key.as_str()) {
                let typed: String = key.to_lowercase().chars().take(60).collect();
                let nearest = known.iter().min_by_key(|known| strsim::levenshtein(&typed, known));
                let hint = nearest.map(|key| format!("; did you mean \"{key}\"?")).unwrap_or_default();
                return Err(Error::invalid(format!("unknown key {}{hint}", quoted(key))));
            }
            if self.0[..index].iter().any(|(earlier, _)| earlier == key) {
                return Err(Error::invalid("is given twice").in_key(key));
            }
        }
        Ok(())
    }

    /// Refuses a `version` other than 1, which is also the default. Check it before the keys, since
    /// later versions have others.
    pub fn check_version(&self) -> Result<()> {
        self.optional("version", |version| match version.count()? {
            1 => Ok(()),
            0 => Err(Error::invalid("is 0; the first version is 1")),
            later => Err(Error::refused(format!("{later} needs a newer exaq; this one reads version 1"))),
        })
        .map(drop)
    }

    /// A `null` counts as absent.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(Json<'a>) -> Result<T>) -> Result<Option<T>> {
        let member = self.0.iter().find(|(name, value)| name == key && value.0 != "null");
        member.map(|(_, value)| read(*value).map_err(|e| e.in_key(key))).transpose()
    }

    pub fn required<T>(&self, key: &str, read: impl FnOnce(Json<'a>) -> Result<T>) -> Result<T> {
        self.optional(key, read)?.ok_or_else(|| Error::invalid("is missing").in_key(key))
    }
}

impl<'de> Deserialize<'de> for Fields<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Fields(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Fields<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<String, &RawValue>()? {
            self.0.push((key, Json(value.get())));
        }
        Ok(self)
    }
}

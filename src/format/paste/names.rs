//! Which of the model's classes or stations each pasted one is.

use crate::error::quoted;
use crate::format::sheet::{folded, position_of};
use crate::units::{plural, short_list};
use crate::{Error, Result};
use serde::Serialize;

/// Where a pasted class or station goes. An index past the end of the model's list adds to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Seat {
    pub index: usize,
    /// The name that it gets, unless it keeps the one that it has.
    pub name: Option<String>,
}

struct Guest<'a> {
    name: Option<&'a str>,
    /// Its distance from the cell that was pasted into.
    offset: usize,
    /// The one of that name in the model.
    namesake: Option<usize>,
}

/// If the model knows any of the pasted names, those go to their namesakes and the others are added.
/// If it knows none, all go by position, and bring their names.
pub(super) struct Seating<'a> {
    known: &'a [String],
    first: usize,
    guests: Vec<Guest<'a>>,
}

impl<'a> Seating<'a> {
    pub fn new(known: &'a [String], first: usize) -> Self {
        Self { known, first, guests: Vec::new() }
    }

    pub fn push(&mut self, name: Option<&'a str>, offset: usize) {
        let namesake = name.and_then(|name| position_of(name, self.known));
        // "Demand" above a single column is no class's name.
        let is_generic = |name: &&str| {
            ["demand", "servicedemand", "servicetime", "time", "visit"]
                .contains(&folded(name).trim_end_matches('s'))
        };
        let name = name.filter(|name| namesake.is_some() || offset > 0 || !is_generic(name));
        self.guests.push(Guest { name, offset, namesake });
    }

    pub fn first_unknown(&self) -> Option<&'a str> {
        self.guests.iter().find(|guest| guest.namesake.is_none()).map(|guest| guest.name.unwrap_or_default())
    }

    pub fn seats(&self, kind: &str, notes: &mut Vec<String>) -> Result<Vec<Seat>> {
        let by_name = self.guests.iter().any(|guest| guest.namesake.is_some());
        let mut seats: Vec<Seat> = Vec::new();
        let mut next_free = self.known.len();
        for guest in &self.guests {
            let index = match guest.namesake {
                Some(index) => index,
                None if by_name => {
                    next_free += 1;
                    next_free - 1
                }
                None => self.first + guest.offset,
            };
            if by_name && seats.iter().any(|seat| seat.index == index) {
                let name = quoted(guest.name.unwrap_or_default());
                return Err(Error::invalid(format!("it has the {kind} {name} twice")));
            }
            seats.push(Seat {
                index,
                name: guest.name.filter(|_| guest.namesake.is_none()).map(String::from),
            });
        }
        if by_name {
            notes.push(format!("Matched {} by name.", plural(kind)));
        }
        self.describe(&seats, kind, notes);
        Ok(seats)
    }

    fn describe(&self, seats: &[Seat], kind: &str, notes: &mut Vec<String>) {
        let mut renamed = Vec::new();
        let mut added = Vec::new();
        for Seat { index, name } in seats {
            match (self.known.get(*index), name) {
                (Some(old), Some(new)) => renamed.push(format!("{} to {}", quoted(old), quoted(new))),
                (None, Some(new)) => added.push(quoted(new)),
                (None, None) => added.push((index + 1).to_string()),
                (Some(_), None) => {}
            }
        }
        for (verb, items) in [("Renamed", renamed), ("Added", added)] {
            let kind = if items.len() == 1 { kind.into() } else { plural(kind) };
            if !items.is_empty() {
                notes.push(format!("{verb} {kind} {}.", short_list(items)));
            }
        }
    }
}

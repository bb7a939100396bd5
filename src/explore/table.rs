//! The value of a variable as a table, with what the last step changed marked.

use serde::Serialize;

use crate::value::{FieldOrders, Kind, Value, set};

#[derive(Serialize)]
pub struct Table {
    name: String,
    changed: bool,
    /// The whole value, if it has no rows.
    text: Option<String>,
    /// What a value with no rows was before it changed.
    was: Option<String>,
    /// Empty if the rows are not records.
    columns: Vec<String>,
    rows: Vec<Row>,
    /// How many rows are left out.
    more: usize,
}

#[derive(Serialize)]
struct Row {
    key: Option<String>,
    /// Each with whether it changed.
    cells: Vec<(String, bool)>,
    removed: bool,
}

const MAX_ROWS: usize = 200;

/// A key, what it has now or had until now, and what it had before.
type Entry = (Option<String>, Value, Option<Value>, bool);

impl Table {
    pub fn of(name: &str, old: Value, new: Value, orders: &FieldOrders) -> Table {
        let mut entries = entries(old, new, orders);
        let more = entries.drain(MAX_ROWS.min(entries.len())..).count();
        let mut columns: Vec<String> = Vec::new();
        if entries.iter().all(|entry| entry.1.is_record()) {
            for (field, _) in entries.iter().flat_map(|entry| orders.fields(entry.1)) {
                columns.extend((!columns.contains(&field)).then_some(field));
            }
        }

        let row = |(key, value, before, removed): Entry| {
            let cell = |now: Option<Value>, before: Option<Value>| {
                (
                    now.map(|now| orders.print(now)).unwrap_or_default(),
                    !now.zip(before).is_some_and(|(a, b)| a.same(b)),
                )
            };
            let field = |column: &String| {
                let of = |record: Value| record.apply(Value::string(column)).ok();
                let (text, changed) = cell(of(value), before.and_then(of));
                (text, changed && !before.is_some_and(|before| before.same(value)))
            };
            let cells = if columns.is_empty() {
                vec![cell(Some(value), before)]
            } else {
                columns.iter().map(field).collect()
            };
            Row { key, cells, removed }
        };
        let rows: Vec<Row> = entries.into_iter().map(row).collect();
        let changed = !old.same(new);
        let text = rows.is_empty().then(|| orders.print(new));
        let was = (rows.is_empty() && changed).then(|| orders.print(old));
        Table {
            name: name.to_owned(),
            changed,
            text,
            was,
            columns,
            rows,
            more,
        }
    }
}

fn entries(old: Value, new: Value, orders: &FieldOrders) -> Vec<Entry> {
    let has = |set: Value, element: Value| {
        set.kind() == Kind::Set && set::position(set.items(), element).is_some()
    };
    if new.kind() == Kind::Set {
        let present = new
            .items()
            .iter()
            .map(|&element| (None, element, has(old, element).then_some(element), false));
        let gone = old.items().iter().filter(|&&element| has(old, element) && !has(new, element));
        let mut all: Vec<Entry> = present
            .chain(gone.map(|&element| (None, element, Some(element), true)))
            .collect();

        // Records of one kind stay together, by the field that the spec writes first.
        all.sort_by_cached_key(|entry| {
            let fields = if entry.1.is_record() {
                orders.fields(entry.1)
            } else {
                Vec::new()
            };
            fields.first().and_then(|field| field.1.text())
        });
        return all;
    }

    let entry = |(key, value): (Value, Value)| {
        let name = key.field_name().map_or_else(|| orders.print(key), str::to_owned);
        (Some(name), value, old.apply(key).ok(), false)
    };
    new.pairs().map(|pairs| pairs.map(entry).collect()).unwrap_or_default()
}

//! The value of a variable as a table, with what the last step changed marked.

use serde::Serialize;

use crate::value::{FieldOrders, Kind, Value, set};

/// A variable, with a row for each element of a set or each key of a function.
#[derive(Serialize)]
pub struct Table {
    name: String,
    changed: bool,
    /// The whole value, if it has no rows.
    text: Option<String>,
    /// What a value with no rows was before it changed.
    was: Option<String>,
    /// The names of the fields, if all rows are records. Otherwise there are none.
    columns: Vec<String>,
    rows: Vec<Row>,
    /// How many rows are left out.
    more: usize,
}

#[derive(Serialize)]
struct Row {
    key: Option<String>,
    /// The text of each cell, with whether it changed.
    cells: Vec<(String, bool)>,
    removed: bool,
}

/// The values that a row shows.
struct Entry {
    /// The key of a function, as text. An element of a set has none.
    key: Option<String>,
    value: Value,
    /// What stood in its place before the step.
    before: Option<Value>,
    /// Whether it is an element that the step took out of the set.
    removed: bool,
}

const MAX_ROWS: usize = 200;

impl Table {
    /// The table of a variable that a step took from `old` to `new`.
    pub fn of(name: &str, old: Value, new: Value, orders: &FieldOrders) -> Table {
        let mut entries = if new.kind() == Kind::Set {
            set_entries(old, new, orders)
        } else {
            function_entries(old, new, orders)
        };
        let more = entries.len().saturating_sub(MAX_ROWS);
        entries.truncate(MAX_ROWS);

        let columns = columns(&entries, orders);
        let rows: Vec<Row> =
            entries.into_iter().map(|entry| row(entry, &columns, orders)).collect();

        let changed = !old.same(new);
        Table {
            name: name.to_owned(),
            changed,
            text: rows.is_empty().then(|| orders.print(new)),
            was: (rows.is_empty() && changed).then(|| orders.print(old)),
            columns,
            rows,
            more,
        }
    }
}

/// The elements of the set `new`, and those that it has lost.
fn set_entries(old: Value, new: Value, orders: &FieldOrders) -> Vec<Entry> {
    let has = |set: Value, element: Value| {
        set.kind() == Kind::Set && set::position(set.items(), element).is_some()
    };

    let mut entries = Vec::new();
    for &value in new.items() {
        let before = has(old, value).then_some(value);
        entries.push(Entry { key: None, value, before, removed: false });
    }
    for &value in old.items() {
        if has(old, value) && !has(new, value) {
            entries.push(Entry {
                key: None,
                value,
                before: Some(value),
                removed: true,
            });
        }
    }

    // Records of one kind stay together, by the field that the spec writes first.
    entries.sort_by_cached_key(|entry| {
        if !entry.value.is_record() {
            return None;
        }
        let &(_, first_field) = orders.fields(entry.value).first()?;
        first_field.text()
    });
    entries
}

/// The keys and values of `new`. There are none unless it is a function.
fn function_entries(old: Value, new: Value, orders: &FieldOrders) -> Vec<Entry> {
    let Ok(pairs) = new.pairs() else { return Vec::new() };

    let mut entries = Vec::new();
    for (key, value) in pairs {
        let name = match key.field_name() {
            Some(field) => field.to_owned(),
            None => orders.print(key),
        };
        let before = old.apply(key).ok();
        entries.push(Entry { key: Some(name), value, before, removed: false });
    }
    entries
}

/// Every field that some entry has, provided that all are records.
fn columns(entries: &[Entry], orders: &FieldOrders) -> Vec<String> {
    let mut columns = Vec::new();
    if entries.iter().all(|entry| entry.value.is_record()) {
        for (field, _) in entries.iter().flat_map(|entry| orders.fields(entry.value)) {
            if !columns.contains(&field) {
                columns.push(field);
            }
        }
    }
    columns
}

fn row(entry: Entry, columns: &[String], orders: &FieldOrders) -> Row {
    let Entry { key, value, before, removed } = entry;
    let row_changed = !before.is_some_and(|before| before.same(value));
    if columns.is_empty() {
        let cells = vec![(orders.print(value), row_changed)];
        return Row { key, cells, removed };
    }

    let mut cells = Vec::new();
    for column in columns {
        let field = |record: Value| record.apply(Value::string(column)).ok();
        let cell = match field(value) {
            Some(now) => {
                let is_kept = before.and_then(field).is_some_and(|was| now.same(was));
                (orders.print(now), row_changed && !is_kept)
            }
            None => (String::new(), row_changed),
        };
        cells.push(cell);
    }
    Row { key, cells, removed }
}

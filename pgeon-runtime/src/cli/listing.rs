//! What `--parse` prints with `--json`.

use super::console::json_list;
use pgeon_formats::{Listed, Listing};
use pgeon_render::document::{json_array, json_string};

/// A list of objects that each have a name and one more field.
fn objects<'t>(field: &str, entries: impl Iterator<Item = (&'t String, &'t String)>) -> String {
    let object = |(name, value): (&String, &String)| {
        format!("{{\"name\":{},\"{field}\":{}}}", json_string(name), json_string(value))
    };
    json_array(entries.map(object))
}

pub(super) fn json(problem: &str, listing: &Listing, warnings: &[String]) -> String {
    let formulas = |all: &[Listed]| objects("formula", all.iter().map(|listed| (&listed.name, &listed.formula)));
    let optional = |text: Option<&str>| text.map_or("null".to_string(), json_string);
    let fields = [
        ("problem", json_string(problem)),
        ("dialect", optional(listing.dialect)),
        ("premises", formulas(&listing.premises)),
        ("conjectures", formulas(&listing.conjectures)),
        ("granted", formulas(&listing.granted)),
        ("names", objects("is", listing.names.iter().map(|(name, kind)| (name, kind)))),
        ("lost", optional(listing.lost)),
        ("warnings", json_list(warnings)),
    ];
    format!("{{{}}}\n", fields.map(|(key, value)| format!("\"{key}\":{value}")).join(","))
}

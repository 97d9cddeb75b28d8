//! The files of each crate import each other in no cycle, so that each can be read after those that it uses.

use crate::{checkout, sources};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::{Item, UseTree, Visibility};

/// The names on the way from a crate's root to a module or an item.
type Route = Vec<String>;

#[derive(Default)]
struct Module {
    imports: Vec<Route>,
    /// What it only passes on.
    exports: Vec<Route>,
}

fn routes(tree: &UseTree, mut route: Route, out: &mut Vec<Route>) {
    match tree {
        UseTree::Path(path) => {
            route.push(path.ident.to_string());
            routes(&path.tree, route, out);
        }
        UseTree::Name(syn::UseName { ident }) | UseTree::Rename(syn::UseRename { ident, .. }) => {
            route.push(ident.to_string());
            out.push(route);
        }
        UseTree::Glob(_) => out.push(route),
        UseTree::Group(group) => group.items.iter().for_each(|item| routes(item, route.clone(), out)),
    }
}

/// A route that is written in the module `from`, as one from the root.
fn absolute(from: &Route, written: &Route) -> Route {
    let mut route = from.clone();
    for name in written {
        match name.as_str() {
            "crate" => route.clear(),
            "super" => drop(route.pop()),
            "self" => {}
            _ => route.push(name.clone()),
        }
    }
    route
}

fn module(route: &Route, text: &str) -> Module {
    let mut module = Module::default();
    for item in syn::parse_file(text).unwrap().items {
        let Item::Use(declaration) = item else { continue };
        let mut written = Vec::new();
        routes(&declaration.tree, Vec::new(), &mut written);
        let list =
            if matches!(declaration.vis, Visibility::Inherited) { &mut module.imports } else { &mut module.exports };
        list.extend(written.iter().map(|written| absolute(route, written)));
    }
    module
}

fn modules(folder: &Path) -> BTreeMap<Route, Module> {
    let mut modules = BTreeMap::new();
    for file in sources(folder) {
        let relative = file.strip_prefix(folder).unwrap().with_extension("");
        let names = relative.iter().map(|name| name.to_str().unwrap().to_string());
        let route: Route = names.filter(|name| name != "mod" && name != "lib").collect();
        let module = module(&route, &std::fs::read_to_string(&file).unwrap());
        modules.insert(route, module);
    }
    modules
}

/// The module that defines what a route names. For another crate's item, it is the module that names it.
fn home(modules: &BTreeMap<Route, Module>, route: &Route) -> Route {
    let length = (0..=route.len()).rev().find(|&length| modules.contains_key(&route[..length])).unwrap();
    let exports = &modules[&route[..length]].exports;
    match exports.iter().find(|export| length + 1 == route.len() && export.last() == route.last()) {
        Some(export) => home(modules, export),
        None => route[..length].to_vec(),
    }
}

/// The modules that are in a cycle of imports, each with those that it imports and that are in one too.
fn cycles(modules: &BTreeMap<Route, Module>) -> BTreeMap<String, BTreeSet<String>> {
    let mut uses = BTreeMap::new();
    for (route, module) in modules {
        let homes = module.imports.iter().map(|import| home(modules, import)).filter(|home| home != route);
        uses.insert(route.join("::"), homes.map(|home| home.join("::")).collect::<BTreeSet<_>>());
    }
    loop {
        let is_end = |name: &&String| uses[*name].is_empty() || uses.values().all(|used| !used.contains(*name));
        let Some(end) = uses.keys().find(is_end).cloned() else { return uses };
        uses.remove(&end);
        for used in uses.values_mut() {
            used.remove(&end);
        }
    }
}

#[test]
fn no_files_import_each_other() {
    for name in ["../pgeon-gen", ".", "core", "engines", "formats", "kernel", "render", "sat"] {
        let found = cycles(&modules(&checkout().join("pgeon-runtime").join(name).join("src")));
        assert!(found.is_empty(), "{name}: {found:#?}");
    }
}

#[test]
fn a_cycle_is_found_through_a_re_export() {
    let found = |second: &str| {
        let files =
            [(vec![], "pub use a::A; pub use b::B;"), (vec!["a".into()], "use crate::B;"), (vec!["b".into()], second)];
        cycles(&files.into_iter().map(|(route, text)| (route.clone(), module(&route, text))).collect()).len()
    };
    assert_eq!((found("use super::{A};"), found("use std::fmt;")), (2, 0));
}

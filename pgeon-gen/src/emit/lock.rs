//! The lock file of a generated crate: that of the runtime, with the crate's own package in its place.

const RUNTIME: &str = bundled!("templates/runtime/packages.lock");
const VERSION: &str = "0.1.0";
const SEPARATOR: &str = "\n[[package]]\n";

pub(super) fn field<'t>(package: &'t str, key: &str) -> &'t str {
    package
        .lines()
        .find_map(|line| line.strip_prefix(key)?.strip_prefix(" = \"")?.strip_suffix('"'))
        .unwrap_or_default()
}

/// The text that cargo itself would write, so that `--locked` accepts it.
pub(super) fn with_package(name: &str, has_sat: bool) -> String {
    let own = format!("name = \"{name}\"\nversion = \"{VERSION}\"\ndependencies = [\n \"pgeon-runtime\",\n]\n");
    // A dependency with the same name now needs its version to be told apart.
    let namesake = RUNTIME.split(SEPARATOR).find(|package| field(package, "name") == name);
    let version = namesake.map(|package| field(package, "version")).unwrap_or_default();
    let text = RUNTIME.replace(&format!("\n \"{name}\",\n"), &format!("\n \"{name} {version}\",\n"));
    let text = if has_sat { text } else { text.replace(" \"pgeon-sat\",\n", "") };
    let mut packages: Vec<&str> = text.split(SEPARATOR).collect();
    packages.retain(|package| has_sat || field(package, "name") != "pgeon-sat");
    let place = packages.iter().position(|package| field(package, "name") >= name).unwrap_or(packages.len());
    packages.insert(place, &own);
    packages.join(SEPARATOR)
}

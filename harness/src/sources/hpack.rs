//! Reads what a check needs from a stack project's `package.yaml` and `stack.yaml`.

use super::cabal::words;
use super::project::{Component, Role};
use crate::yaml;
use anyhow::Result;
use serde_yaml::Value;

const SINGLE: &[(&str, Role)] = &[("library", Role::Library), ("executable", Role::Executable)];
const NAMED: &[(&str, Role)] = &[
    ("internal-libraries", Role::Library),
    ("executables", Role::Executable),
    ("tests", Role::Auxiliary),
    ("benchmarks", Role::Auxiliary),
];

pub fn components(text: &str, file: &str) -> Result<Vec<Component>> {
    let mut package: Value = yaml::parse(text, file)?;
    package.apply_merge()?;
    let common = settings(&package);
    let component = |name: &str, role, section: &Value| {
        let mut component = Component { name: name.to_owned(), role, ..common.clone() };
        component.inherit(&settings(section));
        component
    };
    let single = SINGLE.iter().filter_map(|&(key, role)| Some(component(key, role, package.get(key)?)));
    let named = NAMED.iter().flat_map(|&(key, role)| {
        let sections = package[key].as_mapping().into_iter().flatten();
        sections.map(move |(name, section)| component(name.as_str().unwrap_or(key), role, section))
    });
    Ok(single.chain(named).collect())
}

pub fn stack_packages(text: &str) -> Vec<String> {
    yaml::parse(text, "stack.yaml").map(|project: Value| strings(&project, &["packages"])).unwrap_or_default()
}

fn settings(section: &Value) -> Component {
    Component {
        source_dirs: strings(section, &["source-dirs"]),
        include_dirs: strings(section, &["include-dirs"]),
        extensions: strings(section, &["language", "default-extensions"]),
        flags: strings(section, &["cpp-options", "ghc-options"]).iter().flat_map(|line| words(line)).collect(),
        modules: strings(section, &["exposed-modules", "other-modules", "main"]),
        ..Component::default()
    }
}

/// The values of the keys, each of which may hold one string or a list.
fn strings(section: &Value, keys: &[&str]) -> Vec<String> {
    let values = keys.iter().map(|&key| &section[key]);
    let values = values.flat_map(|value| value.as_sequence().map_or(std::slice::from_ref(value), Vec::as_slice));
    values.filter_map(Value::as_str).map(String::from).collect()
}

//! Joins each module's common spec with its era's, and indexes the names that they give the logic.

use crate::format::{Module, Modules};
use crate::{Outcome, files, template};
use std::collections::BTreeMap;
use std::fs;

/// The Rust source of a constant that holds the specs of an era.
pub fn source(constant: &str, era: &str, modules: &Modules) -> Outcome<String> {
    let mut texts = BTreeMap::<String, String>::new();
    for path in [files("data/specs/common")?, files(format!("data/specs/{era}"))?].concat() {
        let module = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let header = format!("module spec {module} where\n");
        let text = fs::read_to_string(&path)?;
        let body = text.strip_prefix(&header).ok_or_else(|| format!("{}: expected `{header}`", path.display()))?;
        let declared = modules.get(&module).map(declared_values).unwrap_or_default();
        let body = template::expand(body, &declared).map_err(|error| format!("{}: {error}", path.display()))?;
        texts.entry(module).or_insert(header).push_str(&body);
    }
    let mut logic_names = BTreeMap::new();
    for (module, text) in &texts {
        for name in text.lines().filter_map(logic_name) {
            if let Some(other) = logic_names.insert(name, module) {
                return Err(format!("the specs of {other} and {module} both define `{name}`").into());
            }
        }
    }
    let (files, logic_names) = (Vec::from_iter(&texts), Vec::from_iter(logic_names));
    Ok(format!("static {constant}: Specs = Specs {{ files: &{files:?}, logic_names: &{logic_names:?} }};\n"))
}

fn logic_name(line: &str) -> Option<&str> {
    let keywords = ["measure ", "class measure ", "type ", "predicate ", "expression "];
    keywords.iter().find_map(|keyword| line.strip_prefix(keyword))?.split_whitespace().next()
}

fn declared_values(module: &Module) -> Vec<&str> {
    let children = module.declarations.values().flat_map(|declaration| &declaration.children).map(|(key, _)| key);
    module.declarations.keys().chain(children).filter(|(space, _)| *space == 'v').map(|(_, name)| &**name).collect()
}

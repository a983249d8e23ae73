//! Overlays: interface files, kept by hand, that may also take from the generated ones and remove from them.

use crate::format::{self, Key, Module, Modules};
use crate::{Outcome, files};
use std::fs;

pub fn apply(mut modules: Modules, era: &str) -> Outcome<Modules> {
    for path in [files("data/overlays/common")?, files(format!("data/overlays/{era}"))?].concat() {
        format::read_into(&mut modules, &fs::read_to_string(&path)?, edit)
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(modules)
}

/// Carries out one line of the section of `current`. `docs/library.md` says what each keyword does.
fn edit((modules, current): (&mut Modules, &str), keyword: &str, line: &str) -> Result<(), String> {
    let words: Vec<_> = line.split_whitespace().collect();
    match (keyword, words.as_slice()) {
        ("define", _) => define(module(modules, current)?, current, line),
        ("reexport", [source, names @ ..]) => {
            let mut exports = module(modules, source)?.exports.clone();
            if !names.is_empty() {
                let keys = with_children(module(modules, source)?, names)?;
                exports.retain(|key, _| keys.contains(key));
            }
            module(modules, current)?.exports.extend(exports);
            Ok(())
        }
        ("hide", names) => {
            let module = module(modules, current)?;
            let keys = with_children(module, names)?;
            module.exports.retain(|key, _| !keys.contains(key));
            Ok(())
        }
        ("hide-from", [origin]) => {
            module(modules, current)?.exports.retain(|_, (from, _)| from != origin);
            Ok(())
        }
        ("withdraw", names) => {
            let keys = with_children(module(modules, current)?, names)?;
            for module in modules.values_mut() {
                module.exports.retain(|key, (origin, _)| origin != current || !keys.contains(key));
            }
            Ok(())
        }
        ("elsewhere", [target, names @ ..]) => {
            let keys = with_children(module(modules, current)?, names)?;
            let others = modules.iter_mut().filter(|(name, _)| *name != current);
            for (key, export) in others.flat_map(|(_, module)| &mut module.exports) {
                if export.0 == current && keys.contains(key) {
                    *export = (target.to_string(), String::new());
                }
            }
            Ok(())
        }
        ("replace", [old, new, names @ ..]) => names.iter().try_for_each(|name| {
            let declaration = module(modules, current)?.declarations.get_mut(&format::key(name));
            let text = &mut declaration.ok_or_else(|| format!("{current} does not declare `{name}`"))?.text;
            let start = text.rfind(old).ok_or_else(|| format!("the declaration of `{name}` has no `{old}`"))?;
            text.replace_range(start..start + old.len(), new);
            Ok(())
        }),
        ("forget", [class, heads @ ..]) => {
            module(modules, current)?.instances.retain(|instance| instance.class != *class || instance.heads != heads);
            Ok(())
        }
        _ => Err(format!("`{keyword}` starts no line of an overlay, or lacks a word")),
    }
}

/// `a b :: T` declares and exports values.
fn define(module: &mut Module, origin: &str, line: &str) -> Result<(), String> {
    let (names, ty) = line.split_once(" :: ").ok_or("expected ` :: ` and a type")?;
    for name in names.split_whitespace() {
        let is_operator = !name.starts_with(char::is_alphabetic);
        let text = if is_operator { format!("({name}) :: {ty}") } else { format!("{name} :: {ty}") };
        module.declarations.insert(format::key(name), format::Declaration { text, children: Vec::new() });
        module.exports.insert(format::key(name), (origin.to_owned(), String::new()));
    }
    Ok(())
}

/// The keys of some of a module's exports, and of their constructors, fields and methods.
fn with_children(module: &Module, names: &[&str]) -> Result<Vec<Key>, String> {
    let mut keys = Vec::new();
    for name in names {
        let key = format::key(name);
        let (origin, _) = module.exports.get(&key).ok_or_else(|| format!("`{name}` is not exported"))?;
        let parent = format!("{origin}.{}", key.1);
        let children = module.exports.iter().filter(|(_, (_, of))| key.0 == 't' && *of == parent);
        keys.extend(children.map(|(child, _)| child.clone()));
        keys.push(key);
    }
    Ok(keys)
}

fn module<'a>(modules: &'a mut Modules, name: &str) -> Result<&'a mut Module, String> {
    modules.get_mut(name).ok_or_else(|| format!("there is no module {name}"))
}

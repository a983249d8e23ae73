//! The format of interface files (see `docs/library.md`), and the sorted rows that they become.
//!
//! `build.rs` shares this file.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

pub const HEADER: &str = "ebb-interfaces 1";
/// The head of an instance whose arguments all have a variable at their heads.
pub const ANY_HEAD: &str = "_";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    /// From 1.
    pub line: usize,
    pub message: String,
}

/// A name with its namespace, `v` or `t`.
pub type Key = (char, String);

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub package: String,
    pub exposed: bool,
    /// For each name, its defining module and its qualified parent, which may be empty.
    pub exports: BTreeMap<Key, (String, String)>,
    pub declarations: BTreeMap<Key, Declaration>,
    pub fixities: BTreeMap<String, String>,
    pub instances: Vec<Instance>,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub text: String,
    /// The other names that it binds, and whether each has a default.
    pub children: Vec<(Key, bool)>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// Qualified.
    pub class: String,
    pub heads: Vec<String>,
    pub text: String,
}

pub type Modules = BTreeMap<String, Module>;

pub fn parse(text: &str) -> Result<Modules, FormatError> {
    let mut modules = Modules::new();
    read_into(&mut modules, text, |_, keyword, _| Err(format!("`{keyword}` starts no line of an interface file")))?;
    Ok(modules)
}

/// Adds a file to `modules`. A line that the format lacks goes to `other`, with the current module and its keyword.
pub fn read_into(
    modules: &mut Modules,
    text: &str,
    mut other: impl FnMut((&mut Modules, &str), &str, &str) -> Result<(), String>,
) -> Result<(), FormatError> {
    if text.lines().next() != Some(HEADER) {
        let message = format!("expected `{HEADER}`: write this file again with `ebb interfaces`");
        return Err(FormatError { line: 1, message });
    }
    let (mut package, mut current) = ("", "");
    for (index, line) in text.lines().enumerate().skip(1) {
        let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
        let outcome = match (keyword, modules.get_mut(current)) {
            ("" | "--", _) => Ok(()),
            _ if line.contains('\t') => Err("an interface file has no tabs".to_owned()),
            ("package", _) => {
                package = rest;
                Ok(())
            }
            ("module" | "hidden", _) => {
                current = rest;
                let fresh = || Module { package: package.to_owned(), ..Module::default() };
                modules.entry(rest.to_owned()).or_insert_with(fresh).exposed = keyword == "module";
                Ok(())
            }
            (_, None) => Err("expected a `module` line before this one".to_owned()),
            ("export", Some(module)) => module.read_exports(rest),
            ("declare", Some(module)) => module.read_declaration(rest),
            ("infix" | "infixl" | "infixr", Some(module)) => module.read_fixity(keyword, rest),
            ("instance", Some(module)) => module.read_instance(rest),
            _ => other((modules, current), keyword, rest),
        };
        outcome.map_err(|message| FormatError { line: index + 1, message })?;
    }
    Ok(())
}

impl Module {
    /// `Origin a b C`, or `Origin of Parent.T a b C`
    fn read_exports(&mut self, line: &str) -> Result<(), String> {
        let words: Vec<_> = line.split_whitespace().collect();
        let (origin, parent, names) = match words.as_slice() {
            [origin, "of", parent, names @ ..] => (origin, *parent, names),
            [origin, names @ ..] => (origin, "", names),
            [] => return Err("expected the defining module after `export`".to_owned()),
        };
        self.exports.extend(names.iter().map(|name| (key(name), (origin.to_string(), parent.to_owned()))));
        Ok(())
    }

    /// `name child child = text`
    fn read_declaration(&mut self, line: &str) -> Result<(), String> {
        let (names, text) = line.split_once(" = ").ok_or("expected ` = ` and a declaration")?;
        let mut names = names.split_whitespace();
        let name = names.next().ok_or("expected a name after `declare`")?;
        let children = names.map(|child| match child.strip_prefix("default:") {
            Some(method) => (key(method), true),
            None => (key(child), false),
        });
        self.declarations.insert(key(name), Declaration { text: text.to_owned(), children: children.collect() });
        Ok(())
    }

    /// `6 + -`
    fn read_fixity(&mut self, keyword: &str, line: &str) -> Result<(), String> {
        let mut words = line.split_whitespace();
        let precedence = words.next().and_then(|word| word.parse::<u8>().ok()).filter(|&level| level <= 9);
        let precedence = precedence.ok_or("expected a precedence from 0 to 9")?;
        self.fixities.extend(words.map(|name| (name.to_owned(), format!("{keyword} {precedence}"))));
        Ok(())
    }

    /// `Qualified.Class Head Head = text`
    fn read_instance(&mut self, line: &str) -> Result<(), String> {
        let (names, text) = line.split_once(" = ").ok_or("expected ` = ` and a declaration")?;
        let mut names = names.split_whitespace().map(str::to_owned);
        let class = names.next().ok_or("expected a class after `instance`")?;
        self.instances.push(Instance { class, heads: names.collect(), text: text.to_owned() });
        Ok(())
    }
}

/// Reads `name` or `type:Name`.
pub fn key(word: &str) -> Key {
    word.strip_prefix("type:").map_or_else(|| ('v', word.to_owned()), |name| ('t', name.to_owned()))
}

/// The rows that `Library` searches. The first field says what a row holds.
pub fn rows(modules: &Modules) -> BTreeSet<String> {
    let mut rows = BTreeSet::new();
    for (name, module) in modules {
        rows.insert(format!("m\t{name}\t{}", if module.exposed { "exposed" } else { "hidden" }));
        rows.insert(format!("p\t{name}\t{}", module.package));
        for ((space, export), (origin, parent)) in &module.exports {
            rows.insert(format!("e\t{name}\t{space}\t{export}\t{origin}.{export}\t{parent}"));
        }
        for ((space, declared), Declaration { text, children }) in &module.declarations {
            rows.insert(format!("d\t{name}\t{space}\t{declared}\t{text}"));
            rows.insert(format!("n\t{space}\t{declared}\t{name}.{declared}"));
            for ((space, child), has_default) in children {
                rows.insert(format!("c\t{name}\t{space}\t{child}\t{name}.{declared}"));
                rows.insert(format!("n\t{space}\t{child}\t{name}.{child}"));
                rows.extend(has_default.then(|| format!("o\t{name}\t{space}\t{child}\t")));
            }
        }
        rows.extend(module.fixities.iter().map(|(operator, fixity)| format!("f\t{name}\tv\t{operator}\t{fixity}")));
        for Instance { class, heads, text } in &module.instances {
            rows.extend(heads.iter().map(|head| format!("i\t{class}\t{head}\t{text}")));
            rows.extend(heads.is_empty().then(|| format!("i\t{class}\t{ANY_HEAD}\t{text}")));
        }
    }
    rows
}

pub fn table<'a>(sorted_rows: impl IntoIterator<Item = &'a String>) -> String {
    sorted_rows.into_iter().flat_map(|row| [row, "\n"]).collect()
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for FormatError {}

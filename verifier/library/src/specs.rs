//! The text of the built-in `.spec` files.

use crate::Era;

/// What `build.rs` makes of one era's files. Both lists are sorted.
struct Specs {
    /// Each module's text.
    files: &'static [(&'static str, &'static str)],
    /// The module of each measure and alias.
    logic_names: &'static [(&'static str, &'static str)],
}

include!(concat!(env!("OUT_DIR"), "/specs.rs"));

/// The spec of the entities that `module` defines.
pub fn spec(era: Era, module: &str) -> Option<&'static str> {
    find(specs(era).files, module)
}

/// The module whose spec defines this measure, predicate alias or type alias.
pub fn spec_defining(era: Era, logic_name: &str) -> Option<&'static str> {
    find(specs(era).logic_names, logic_name)
}

/// The modules that have a spec.
pub fn spec_modules(era: Era) -> impl Iterator<Item = &'static str> {
    specs(era).files.iter().map(|&(module, _)| module)
}

fn specs(era: Era) -> &'static Specs {
    match era {
        Era::Modern => &MODERN,
        Era::Of2013 => &OF_2013,
    }
}

fn find(sorted: &[(&str, &'static str)], key: &str) -> Option<&'static str> {
    sorted.binary_search_by_key(&key, |&(name, _)| name).ok().map(|index| sorted[index].1)
}

//! The interfaces: that they are closed and parse, what the overlays change, and the files of users.

use crate::{ERAS, FILE, assert_none};
use ebb_library::{Associativity, Entity, Era, Fixity, GenerateError, Generation, Library, Namespace, PACKAGES};
use ebb_syntax::parse_declarations;
use std::collections::BTreeSet;
use std::path::Path;

#[test]
fn every_export_has_a_declaration_that_parses_and_resolves() {
    for library in ERAS.map(Library::new) {
        let exports = library.modules().flat_map(|module| library.exports(module));
        let mut seen: BTreeSet<_> = exports.map(|export| export.entity).collect();
        let mut pending = Vec::from_iter(seen.clone());
        let mut texts = BTreeSet::new();
        let mut faults = Vec::new();
        while let Some(entity) = pending.pop() {
            let Some(declaration) = library.declaration(entity) else {
                faults.push(format!("{entity:?} is not declared"));
                continue;
            };
            for text in library.all_instances(entity).into_iter().chain([declaration]) {
                if texts.insert(text) {
                    faults
                        .extend(parse_declarations(text, FILE).err().map(|error| format!("{}: {text}", error.message)));
                    pending.extend(mentioned(text).filter(|&found| seen.insert(found)));
                }
            }
        }
        assert!(texts.len() > 10_000);
        assert_none(faults);
    }
}

/// The qualified names in a declaration.
fn mentioned(text: &'static str) -> impl Iterator<Item = Entity<'static>> {
    let outside_strings = text.split('"').step_by(2);
    outside_strings.flat_map(|part| part.split([' ', '(', ')', '[', ']', ',', ';'])).filter_map(|word| {
        let word = word.trim_start_matches('!');
        let namespace = if word.starts_with('\'') { Namespace::Value } else { Namespace::Type };
        let word = word.trim_start_matches('\'');
        let is_qualifier_end = |&(dot, _): &(usize, &str)| word[..dot].ends_with(char::is_alphanumeric);
        let (dot, _) = word.rmatch_indices('.').find(is_qualifier_end)?;
        word.starts_with(char::is_uppercase).then(|| Entity { module: &word[..dot], namespace, name: &word[dot + 1..] })
    })
}

fn exported(library: &Library, module: &str, name: &str) -> Option<Entity<'static>> {
    Some(library.export(module, Namespace::Value, name)?.entity)
}

#[test]
fn the_prelude_of_2013_has_the_older_types() {
    let (modern, old) = (Library::new(Era::Modern), Library::new(Era::Of2013));
    assert_eq!(exported(&modern, "Prelude", "length").unwrap().module, "Data.Foldable");
    assert_eq!(exported(&old, "Prelude", "length").unwrap().module, "GHC.List");
    assert_eq!(exported(&old, "Data.Foldable", "foldr").unwrap().module, "Data.Foldable");
    assert!(exported(&modern, "Prelude", "<*>").is_some() && exported(&old, "Prelude", "<*>").is_none());
    assert!(old.declaration(exported(&old, "Prelude", "fail").unwrap()).unwrap().starts_with("class Monad m where"));
    let less = old.declaration(exported(&old, "GHC.Exts", "<#").unwrap());
    assert_eq!(less, Some("(<#) :: GHC.Prim.Int# -> GHC.Prim.Int# -> GHC.Types.Bool"));
    assert!(old.has_module("GHC.IOBase") && !modern.has_module("GHC.IOBase"));
}

#[test]
fn fixities_defaults_and_instances_are_found() {
    let library = Library::new(Era::Modern);
    let [and, unequal, plus] = [("Data.Bits", ".&."), ("Prelude", "/="), ("Prelude", "+")]
        .map(|(module, name)| exported(&library, module, name).unwrap());
    assert_eq!(library.fixity(and), Some(Fixity { associativity: Associativity::Left, precedence: 7 }));
    assert!(library.has_default(unequal) && !library.has_default(plus));
    let instances: Vec<_> = library.instances(library.parent(unequal).unwrap(), "[]").collect();
    assert_eq!(instances, ["instance (GHC.Classes.Eq a) => GHC.Classes.Eq [a]"]);
    assert!(!library.has_module("Data.OldList"));
}

#[test]
fn a_users_module_hides_the_built_in_one() {
    let mut library = Library::new(Era::Modern);
    let text = "ebb-interfaces 1\npackage mine-1\nmodule Data.Set\nexport Data.Set one\ndeclare one = one :: ()\n";
    library.add_interfaces(text).unwrap();
    assert_eq!(library.exports("Data.Set").count(), 1);
    assert_eq!(library.declaration(exported(&library, "Data.Set", "one").unwrap()), Some("one :: ()"));
}

#[test]
fn a_bad_interface_file_is_an_error_at_its_line() {
    let cases = [
        ("", 1),
        ("ebb-interfaces 2\n", 1),
        ("ebb-interfaces 1\nexport M a\n", 2),
        ("ebb-interfaces 1\nmodule M\ndeclare a\n", 3),
        ("ebb-interfaces 1\nmodule M\n\ninfixl 12 +\n", 4),
        ("ebb-interfaces 1\nmodule M\nhide a\n", 3),
    ];
    for (text, line) in cases {
        assert_eq!(Library::new(Era::Modern).add_interfaces(text).unwrap_err().line, line, "{text:?}");
    }
}

#[test]
fn the_interfaces_of_a_further_package_are_generated_and_loaded() {
    let generation = Generation { ghc: Path::new("ghc"), databases: &[], packages: &["stm"], known: PACKAGES };
    let text = generation.run().unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(text.matches("\npackage ").count(), 1);
    let mut library = Library::new(Era::Modern);
    library.add_interfaces(&text).unwrap();
    let declaration = library.declaration(exported(&library, "Control.Concurrent.STM", "check").unwrap());
    assert_eq!(declaration, Some("check :: GHC.Types.Bool -> GHC.Conc.Sync.STM ()"));
    let missing = Generation { ghc: Path::new("no-such-ghc"), ..generation }.run();
    assert!(matches!(missing, Err(GenerateError::Io { .. })));
}

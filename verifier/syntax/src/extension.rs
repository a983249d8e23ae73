//! Which language extensions are on.

use std::collections::BTreeMap;

/// The extensions that were switched on or off by name. Syntax that is unambiguous is read even without its
/// extension.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extensions(BTreeMap<String, bool>);

/// What `-fglasgow-exts` stands for, as far as ebb can tell the difference.
const GLASGOW: &[&str] = &["MagicHash", "UnboxedTuples", "ScopedTypeVariables", "RankNTypes"];

const IMPLIED: &[(&str, &[&str])] = &[
    ("GHC2021", &["BangPatterns", "ScopedTypeVariables", "RankNTypes", "TypeApplications"]),
    ("GHC2024", &["GHC2021", "MonoLocalBinds"]),
    ("TemplateHaskell", &["TemplateHaskellQuotes"]),
    ("DoRec", &["RecursiveDo"]),
    ("GADTs", &["MonoLocalBinds"]),
    ("TypeFamilies", &["MonoLocalBinds"]),
    ("PatternSignatures", &["ScopedTypeVariables"]),
    ("RebindableSyntax", &["NoImplicitPrelude"]),
    ("Strict", &["StrictData"]),
    ("UnboxedSums", &["UnboxedTuples"]),
];

impl Extensions {
    /// Takes a name as in a `LANGUAGE` pragma: `MagicHash`, `NoImplicitPrelude`.
    pub fn set(&mut self, name: &str) {
        if let Some(negated) = name.strip_prefix("No").filter(|rest| rest.starts_with(char::is_uppercase)) {
            self.0.insert(negated.to_owned(), false);
            return;
        }
        self.0.insert(name.to_owned(), true);
        for implied in IMPLIED.iter().filter(|(cause, _)| *cause == name).flat_map(|(_, implied)| *implied) {
            self.set(implied);
        }
    }

    /// Takes a flag of GHC's, and ignores it unless it stands for extensions.
    pub fn set_flag(&mut self, flag: &str) {
        match flag {
            "-cpp" => self.set("CPP"),
            "-fglasgow-exts" => GLASGOW.iter().for_each(|name| self.set(name)),
            "-fno-implicit-prelude" => self.set("NoImplicitPrelude"),
            "-fbang-patterns" => self.set("BangPatterns"),
            "-fno-monomorphism-restriction" => self.set("NoMonomorphismRestriction"),
            _ => flag.strip_prefix("-X").into_iter().for_each(|name| self.set(name)),
        }
    }

    /// Takes a name without `No`. `ImplicitPrelude`, `MonomorphismRestriction` and `StarIsType` are on unless
    /// switched off.
    pub fn has(&self, name: &str) -> bool {
        self.0
            .get(name)
            .copied()
            .unwrap_or(matches!(name, "ImplicitPrelude" | "MonomorphismRestriction" | "StarIsType"))
    }
}

//! Look-ups of modules, names, declarations and instances.

use crate::Era;
use crate::format::{self, FormatError};
use crate::table::Table;

const SHARED: Table = Table(include_str!(concat!(env!("OUT_DIR"), "/shared.table")));
const ONLY_MODERN: Table = Table(include_str!(concat!(env!("OUT_DIR"), "/modern.table")));
const ONLY_2013: Table = Table(include_str!(concat!(env!("OUT_DIR"), "/2013.table")));

/// The built-in interfaces of one era, and any that a user has added.
#[derive(Clone, Debug)]
pub struct Library {
    tables: Vec<Table>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    /// Variables, methods, fields, data constructors and pattern synonyms.
    Value,
    /// Type constructors, synonyms, families and classes.
    Type,
}

/// A name, with the module that defines it. Operators have no parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Entity<'a> {
    pub module: &'a str,
    pub namespace: Namespace,
    pub name: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Export {
    pub entity: Entity<'static>,
    /// The type or class whose `T(..)` includes it.
    pub parent: Option<Entity<'static>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Library {
    pub fn new(era: Era) -> Self {
        let own = match era {
            Era::Modern => ONLY_MODERN,
            Era::Of2013 => ONLY_2013,
        };
        Self { tables: vec![SHARED, own] }
    }

    /// Adds the text of an interface file. Its modules hide built-in ones of the same name.
    pub fn add_interfaces(&mut self, text: &str) -> Result<(), FormatError> {
        let rows = format::rows(&format::parse(text)?);
        self.tables.insert(0, Table(format::table(&rows).leak()));
        Ok(())
    }

    /// Whether a program may import `module`.
    pub fn has_module(&self, module: &str) -> bool {
        self.rows(format!("m\t{module}\t")).any(|visibility| visibility == "exposed")
    }

    /// The modules that a program may import.
    pub fn modules(&self) -> impl Iterator<Item = &'static str> {
        self.rows("m\t".to_owned()).filter_map(|row| row.strip_suffix("\texposed"))
    }

    /// The package that defines `module`, with its version.
    pub fn package(&self, module: &str) -> Option<&'static str> {
        self.module_rows(module, format!("p\t{module}\t")).next()
    }

    pub fn export(&self, module: &str, namespace: Namespace, name: &str) -> Option<Export> {
        let key = format!("e\t{module}\t{}\t{name}\t", namespace.letter());
        self.module_rows(module, key).find_map(|row| export(namespace, row))
    }

    pub fn exports(&self, module: &str) -> impl Iterator<Item = Export> {
        self.module_rows(module, format!("e\t{module}\t")).filter_map(|row| {
            let (letter, row) = row.split_once('\t')?;
            export(Namespace::from_letter(letter), row.split_once('\t')?.1)
        })
    }

    /// One Haskell declaration, on one line, with explicit braces. The names that it binds are unqualified, and every
    /// other is qualified by its defining module. A constructor, field, method or associated type has its parent's.
    pub fn declaration(&self, entity: Entity<'_>) -> Option<&'static str> {
        self.about('d', entity).or_else(|| self.about('d', self.parent(entity)?))
    }

    /// The type or class whose declaration binds a constructor, field, method or associated type.
    pub fn parent(&self, entity: Entity<'_>) -> Option<Entity<'static>> {
        qualified_type(self.about('c', entity)?)
    }

    /// Whether a class gives this method a default.
    pub fn has_default(&self, method: Entity<'_>) -> bool {
        self.about('o', method).is_some()
    }

    /// `None` stands for the default, `infixl 9`.
    pub fn fixity(&self, entity: Entity<'_>) -> Option<Fixity> {
        let (keyword, precedence) =
            self.about('f', Entity { namespace: Namespace::Value, ..entity })?.split_once(' ')?;
        let associativity = match keyword {
            "infixl" => Associativity::Left,
            "infixr" => Associativity::Right,
            _ => Associativity::None,
        };
        Some(Fixity { associativity, precedence: precedence.parse().ok()? })
    }

    /// The `instance` declarations of a class, or the `type instance` and `data instance` declarations of a family,
    /// that have the type constructor `head` at the head of some argument, and those that have only variables there.
    ///
    /// `head` is unqualified. Those with special syntax are `[]`, `()`, `(,)`, `(,,)` and `->`.
    pub fn instances(&self, class: Entity<'_>, head: &str) -> impl Iterator<Item = &'static str> {
        let for_head = |head| self.rows(format!("i\t{}.{}\t{head}\t", class.module, class.name));
        for_head(head).chain(for_head(format::ANY_HEAD))
    }

    /// Every instance of a class or family.
    pub fn all_instances(&self, class: Entity<'_>) -> Vec<&'static str> {
        let rows = self.rows(format!("i\t{}.{}\t", class.module, class.name));
        let mut instances: Vec<_> = rows.filter_map(|row| Some(row.split_once('\t')?.1)).collect();
        instances.sort_unstable();
        instances.dedup();
        instances
    }

    /// Every entity with this unqualified name, the likeliest first: the Prelude's, then by package.
    pub fn search(&self, namespace: Namespace, name: &str) -> Vec<Entity<'static>> {
        let rows = self.rows(format!("n\t{}\t{name}\t", namespace.letter()));
        let mut found: Vec<_> = rows.filter_map(|row| export(namespace, row)).map(|export| export.entity).collect();
        let in_prelude = self.export("Prelude", namespace, name).map(|export| export.entity);
        found.sort_by_cached_key(|entity| {
            let package = self.package(entity.module).unwrap_or_default();
            let rank = ["ghc-prim-", "base-", "ghc-bignum-", "containers-"].map(|core| !package.starts_with(core));
            (Some(*entity) != in_prelude, rank, entity.module.len(), entity.module)
        });
        found.dedup();
        found
    }

    /// What a name means in the built-in spec of `module`, which has no imports: the entity that the qualifier or else
    /// `module` declares or exports, and failing that the likeliest one.
    pub fn resolve(
        &self,
        module: &str,
        namespace: Namespace,
        qualifier: Option<&str>,
        name: &str,
    ) -> Option<Entity<'static>> {
        let home = qualifier.unwrap_or(module);
        let candidates = self.search(namespace, name);
        let declared = candidates.iter().find(|entity| entity.module == home).copied();
        let exported = || self.export(home, namespace, name).map(|export| export.entity);
        declared.or_else(exported).or(candidates.first().copied())
    }

    fn about(&self, kind: char, entity: Entity<'_>) -> Option<&'static str> {
        let Entity { module, namespace, name } = entity;
        self.module_rows(module, format!("{kind}\t{module}\t{}\t{name}\t", namespace.letter())).next()
    }

    fn rows(&self, prefix: String) -> impl Iterator<Item = &'static str> + use<'_> {
        self.tables.iter().flat_map(move |table| table.after(&prefix))
    }

    /// Like `rows`, but from the user's table alone if that has `module`.
    fn module_rows(&self, module: &str, prefix: String) -> impl Iterator<Item = &'static str> + use<'_> {
        let (added, built_in) = self.tables.split_at(self.tables.len() - 2);
        let owner = added.iter().find(|table| table.after(&format!("m\t{module}\t")).next().is_some());
        owner.map_or(built_in, std::slice::from_ref).iter().flat_map(move |table| table.after(&prefix))
    }
}

impl Namespace {
    fn letter(self) -> &'static str {
        match self {
            Self::Value => "v",
            Self::Type => "t",
        }
    }

    fn from_letter(letter: &str) -> Self {
        if letter == "t" { Self::Type } else { Self::Value }
    }
}

/// Reads a qualified name and perhaps, after a tab, its parent's.
fn export(namespace: Namespace, row: &'static str) -> Option<Export> {
    let (qualified, parent) = row.split_once('\t').unwrap_or((row, ""));
    let (module, name) = split_qualified(qualified)?;
    Some(Export { entity: Entity { module, namespace, name }, parent: qualified_type(parent) })
}

fn qualified_type(qualified: &'static str) -> Option<Entity<'static>> {
    let (module, name) = split_qualified(qualified)?;
    Some(Entity { module, namespace: Namespace::Type, name })
}

/// Splits `Data.Bits..&.` into `Data.Bits` and `.&.`.
fn split_qualified(qualified: &str) -> Option<(&str, &str)> {
    let mut start = 0;
    while let Some(dot) = qualified[start..].find('.') {
        if !qualified[start..].starts_with(char::is_uppercase) {
            break;
        }
        start += dot + 1;
    }
    Some((&qualified[..start.checked_sub(1)?], &qualified[start..]))
}

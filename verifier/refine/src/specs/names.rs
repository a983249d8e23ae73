//! Which alias, measure or type a name in an annotation means.

use super::{Item, Provenance, Specs, UnitId};
use ebb_haskell::program::{ConId, TyConId};
use ebb_syntax::annotation::AnnotationKind;
use ebb_syntax::{Name, Symbol};
use std::cmp::Reverse;

impl<'p> Specs<'p> {
    /// The definitions of a name of the logic that `wanted` picks, the nearest to `from` first.
    pub(super) fn definitions(
        &mut self,
        from: UnitId,
        name: Name,
        wanted: fn(&AnnotationKind) -> bool,
    ) -> Vec<Item<'p>> {
        let home = ebb_library::spec_defining(self.library_era(), name.base.as_str());
        if let Some(home) = home {
            self.load_builtin_named(Symbol::new(home));
        }
        let mut items = self.items_named(name.base);
        let asker = self.unit(from).provenance;
        let is_visible = |item: &Item| match self.unit(item.unit).provenance {
            Provenance::Builtin => true,
            // A measure in a `.spec` file replaces the built-in one everywhere, so that all specs speak of one.
            Provenance::SpecFile => {
                asker != Provenance::Builtin || matches!(item.annotation.kind, AnnotationKind::Measure(_))
            }
            Provenance::Root | Provenance::Import => asker != Provenance::Builtin,
        };
        items.retain(|item| wanted(&item.annotation.kind) && is_visible(item));
        items.sort_by_key(|item| {
            let unit = self.unit(item.unit);
            let is_named = name.qualifier == Some(self.program.module(unit.module).name);
            let is_builtin = unit.provenance == Provenance::Builtin;
            (is_builtin, !is_named, item.unit != from, item.unit > from, Reverse(item.unit))
        });
        items
    }

    pub(super) fn tycon_named(&self, from: UnitId, name: Name) -> Option<TyConId> {
        let known = self.program.known();
        let text = name.base.as_str();
        let commas = text.matches(',').count();
        match text {
            "[]" => Some(known.list),
            "()" => Some(known.unit),
            "->" => Some(known.arrow),
            _ if text.starts_with("(#") => Some(self.program.unboxed_tuple(commas + 1).0),
            _ if text.starts_with("(,") => Some(self.program.tuple(commas + 1).0),
            _ => self.program.lookup_tycon(self.unit(from).module, name).or(match text {
                "Prop" => Some(known.bool),
                "List" => Some(known.list),
                "Set_Set" => self.program.library_tycon("Data.Set", "Set"),
                _ => None,
            }),
        }
    }

    pub(super) fn constructor_named(&self, from: UnitId, name: Name) -> Option<ConId> {
        let known = self.program.known();
        match name.base.as_str() {
            "[]" => Some(known.nil),
            ":" => Some(known.cons),
            "()" => Some(known.unit_value),
            text if text.starts_with("(,") => Some(self.program.tuple(text.len() - 1).1),
            _ => self.program.lookup_constructor(self.unit(from).module, name),
        }
    }

    /// Prefers a constructor of the given type, since files of 2013 name constructors that they do not import.
    pub(super) fn constructor_of(&self, tycon: Option<TyConId>, from: UnitId, name: Name) -> Option<ConId> {
        let own = tycon.map_or(&[][..], |tycon| self.theory.constructors(tycon));
        let is_named = |&each: &ConId| self.program.constructor(each).origin.name == name.base;
        own.iter().copied().find(is_named).or_else(|| self.constructor_named(from, name))
    }
}

//! The types that have syntax of their own, and the entities that the language refers to.

use super::{ARROW, ClassId, ConId, Constructor, Entity, Form, Known, Origin, Program, Sort, TyCon, TyConId};
use crate::types::Type;
use ebb_library::Namespace;
use ebb_syntax::Symbol;

/// Stands for a type that nothing determines.
const ANY: &str = "(Any)";

impl Program {
    pub fn tuple(&self, arity: usize) -> (TyConId, ConId) {
        self.builtin_product(&format!("({})", ",".repeat(arity.saturating_sub(1))))
    }

    pub fn unboxed_tuple(&self, arity: usize) -> (TyConId, ConId) {
        let middle = if arity == 1 { "_".to_owned() } else { ",".repeat(arity.saturating_sub(1)) };
        self.builtin_product(&format!("(#{middle}#)"))
    }

    /// The opaque type of a value that nothing constrains, such as the elements in `null []`.
    pub fn any_type(&self) -> Type {
        Type::con(self.builtin_type(ANY), [])
    }

    /// What a name with special syntax stands for in every module.
    pub(crate) fn builtin(&self, namespace: Namespace, name: Symbol) -> Option<Entity> {
        let text = name.as_str();
        match namespace {
            Namespace::Type if text.starts_with(['[', '(']) || matches!(text, "->" | "~") => {
                Some(Entity::Type(self.builtin_type(text)))
            }
            Namespace::Type if text == "~~" => Some(Entity::Type(self.builtin_type("~"))),
            Namespace::Value if text.starts_with(['[', '(']) || text == ":" => {
                Some(Entity::Constructor(self.builtin_constructor(text)))
            }
            _ => None,
        }
    }

    /// Also an opaque type for each promoted constructor and type-level literal, by its spelling.
    pub(crate) fn builtin_type(&self, name: &str) -> TyConId {
        let sort = if name == "~" { Sort::Class } else { Sort::Generative };
        let origin = self.builtin_origin(name);
        let entity = self.intern(origin, Namespace::Type, || Entity::Type(self.add_type(origin, None, sort)));
        entity.as_type().expect("the namespace of types holds types")
    }

    pub(super) fn builtin_constructor(&self, name: &str) -> ConId {
        let parent = self.builtin_type(if name == ":" { "[]" } else { name });
        let origin = self.builtin_origin(name);
        let add = || Entity::Constructor(self.add_constructor(origin, Some(parent)));
        self.intern(origin, Namespace::Value, add).as_constructor().expect("it is spelt as a constructor")
    }

    pub(super) fn builtin_tycon(&self, origin: Origin) -> Option<TyCon> {
        let name = origin.name.as_str();
        let (arity, form) = match name {
            "->" => (2, Form::Opaque),
            "[]" => (1, Form::Data(vec![self.builtin_constructor("[]"), self.builtin_constructor(":")])),
            _ => (tuple_arity(name)?, Form::Data(vec![self.builtin_constructor(name)])),
        };
        let parameters = (0..arity).map(|place| self.fresh_tyvar(variable_name(place))).collect();
        Some(TyCon { origin, parameters, form })
    }

    pub(super) fn builtin_definition(&self, origin: Origin, tycon: TyConId) -> Option<Constructor> {
        let parameters = &self.tycon(tycon).parameters;
        let mut fields: Vec<_> = parameters.iter().copied().map(Type::var).collect();
        match origin.name.as_str() {
            "[]" => fields.clear(),
            ":" => fields.push(Type::applied_to_variables(tycon, parameters)),
            name => drop(tuple_arity(name)?),
        }
        Some(Constructor::plain(origin, tycon, usize::from(origin.name == ":"), parameters, fields))
    }

    pub(super) fn find_known(&self) -> Known {
        let tycon = |name| self.library_tycon("Prelude", name).unwrap_or_else(|| self.builtin_type(name));
        let constructor = |name| self.library_constructor("Prelude", name).unwrap_or_else(|| self.tuple(0).1);
        let (unit, unit_value) = self.tuple(0);
        Known {
            list: self.builtin_type("[]"),
            nil: self.builtin_constructor("[]"),
            cons: self.builtin_constructor(":"),
            bool: tycon("Bool"),
            true_: constructor("True"),
            false_: constructor("False"),
            int: tycon("Int"),
            integer: tycon("Integer"),
            char: tycon("Char"),
            double: tycon("Double"),
            float: tycon("Float"),
            unit,
            unit_value,
            arrow: ARROW,
            equality: ClassId(self.builtin_type("~").0),
        }
    }

    fn builtin_product(&self, name: &str) -> (TyConId, ConId) {
        (self.builtin_type(name), self.builtin_constructor(name))
    }

    fn builtin_origin(&self, name: &str) -> Origin {
        let module = match tuple_arity(name) {
            _ if name == "->" || name.starts_with("(#") => "GHC.Prim",
            Some(_) => "GHC.Tuple",
            None => "GHC.Types",
        };
        Origin { module: self.intern_module(module), name: Symbol::new(name), span: None }
    }
}

/// That of a boxed or unboxed tuple's name.
pub(crate) fn tuple_arity(name: &str) -> Option<usize> {
    match name.strip_prefix('(')?.strip_suffix(')')?.trim_matches('#') {
        "" => Some(0),
        "_" => Some(1),
        commas => commas.bytes().all(|byte| byte == b',').then_some(commas.len() + 1),
    }
}

/// `a` to `z`, then `t26` and so on.
pub(crate) fn variable_name(place: usize) -> Symbol {
    let letter = "abcdefghijklmnopqrstuvwxyz".get(place..=place);
    letter.map_or_else(|| Symbol::new(&format!("t{place}")), Symbol::new)
}

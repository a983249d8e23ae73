//! Automatic sizes: a constructor counts 1, with the sizes of its fields that are themselves inductive.
//!
//! A user's constructor counts 1 more for each such field, so that putting its fields on a work list in its place
//! makes the list smaller. The empty list counts 0, so that sizes add up under `++`.
//!
//! Each instance of a type has a function of its own, so a list of trees counts the nodes of its trees.

use super::datatypes::visit_tycons;
use super::variance::CONTAINERS;
use super::{Builtin, Embedding, Theory, signature};
use crate::rtype::{Base, RType, Shape, nu};
use ebb_haskell::program::{ConId, TyConId};
use ebb_haskell::types::{Head, Type};
use ebb_logic::{Function, FunctionId, Representation, Term};

impl Theory<'_> {
    /// The type with every part that has no size erased, or `None` if it has none itself.
    fn size_key(&mut self, ty: &Type) -> Option<Type> {
        let (tycon, arguments) = ty.as_con()?;
        if !self.holds_finitely_many(tycon) {
            return None;
        }
        let keys: Vec<Option<Type>> = arguments.iter().map(|argument| self.size_key(argument)).collect();
        let is_user_type = self.library_name(self.program.tycon(tycon).origin).is_none();
        let wraps_recursion = is_user_type && self.reachable(tycon).iter().any(|&inner| self.is_recursive(inner));
        let is_sized = self.is_recursive(tycon) || wraps_recursion || keys.iter().any(Option::is_some);
        let erased = Type::con(self.program.known().unit, []);
        is_sized
            .then(|| Type::con(tycon, keys.into_iter().map(|key| key.unwrap_or(erased.clone())).collect::<Vec<_>>()))
    }

    /// Whether a value holds only finitely many values of its type's arguments: a function or an action does not.
    fn holds_finitely_many(&mut self, tycon: TyConId) -> bool {
        match self.library_name(self.program.tycon(tycon).origin) {
            _ if self.embedding(tycon) != Embedding::Data => false,
            Some(name) => {
                self.is_tuple(tycon) || CONTAINERS.contains(&name) || ["[]", "Maybe", "Either", "Tree"].contains(&name)
            }
            None => !self.constructors(tycon).is_empty() && self.has_finite_values(tycon),
        }
    }

    /// A list of unsized elements goes by `len`, of which the library's specs speak.
    fn length_for(&self, key: &Type) -> Option<FunctionId> {
        let known = self.program.known();
        self.length.filter(|_| *key == Type::con(known.list, [Type::con(known.unit, [])]))
    }

    pub fn automatic_size(&mut self, ty: &Type, value: &Term) -> Option<Term> {
        let key = self.size_key(ty)?;
        if let Some(length) = self.length_for(&key) {
            return Some(Term::apply(length, vec![value.clone()]));
        }
        let size = Function { natural: true, ..signature("autolen", vec![Representation::Boxed], Representation::Int) };
        Some(Term::apply(self.builtin(Builtin::Size(key), |_| size), vec![value.clone()]))
    }

    pub fn size_equation(&mut self, ty: &Type, value: &Term, constructor: ConId, fields: &[Term]) -> Term {
        let Some(key) = self.size_key(ty).filter(|key| self.length_for(key).is_none()) else { return Term::bool(true) };
        let Some(whole) = self.automatic_size(&key, value) else { return Term::bool(true) };
        let origin = self.program.constructor(constructor).origin;
        let (mut own, link) =
            (usize::from(constructor != self.program.known().nil), self.library_name(origin).is_none());
        let mut total = Term::int(0);
        for (ty, field) in self.field_types(constructor, &key).iter().zip(fields) {
            if let Some(size) = self.automatic_size(ty, field) {
                total = Term::sum(total, size);
                own += usize::from(link);
            }
        }
        Term::equal(whole, Term::sum(total, Term::int(own)))
    }

    /// `field2 x` of a type with one constructor, or `field2Of3 x` for the second field of the third; with its type.
    pub fn numbered_field(&mut self, name: &str, ty: &Type, value: &Term) -> Option<(Term, Type)> {
        let (numbers, all) = (name.strip_prefix("field")?, self.constructors(ty.as_con()?.0));
        let (field, constructor) = numbers.split_once("Of").or((all.len() == 1).then_some((numbers, "1")))?;
        let index = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
        let (field, constructor) = (index(field)?, *all.get(index(constructor)?)?);
        let field_type = self.field_types(constructor, ty).into_iter().nth(field)?;
        Some((self.field(constructor, field, value), field_type))
    }

    /// Gives the elements of a container a size below `whole`, so that parametricity carries the bound to them.
    pub fn bound_elements(&mut self, container: &RType, whole: &Term) -> RType {
        let Some(base @ Base { head: Head::Con(tycon), .. }) = container.as_base() else { return container.clone() };
        if !self.is_plain_container(*tycon) {
            return container.clone();
        }
        let mut bounded = base.clone();
        for argument in &mut bounded.arguments {
            if let Some(size) = self.automatic_size(&argument.erase(), &nu()) {
                *argument = self.bound_elements(argument, whole).strengthen(Term::less(size, whole.clone()));
            }
        }
        container.with_shape(Shape::Base(bounded))
    }

    /// Whether the type's size counts every value of its arguments that it can give out.
    pub fn is_plain_container(&mut self, tycon: TyConId) -> bool {
        if !self.holds_finitely_many(tycon) {
            return false;
        }
        let is_user_type = |theory: &Self, each| theory.library_name(theory.program.tycon(each).origin).is_none();
        if !is_user_type(self, tycon) {
            return true;
        }
        let mut family: Vec<TyConId> = self.reachable(tycon).iter().copied().chain([tycon]).collect();
        family.retain(|&each| is_user_type(self, each));
        let constructors: Vec<ConId> = family.iter().flat_map(|&each| self.constructors(each)).copied().collect();
        constructors.iter().flat_map(|&each| &self.program.constructor(each).fields).all(|field| {
            let (mut free, mut plain) = (Vec::new(), is_first_order(&field.ty));
            field.ty.free_variables(&mut free);
            visit_tycons(&field.ty, &mut |inner| {
                plain &= self.program.tycon(inner).parameters.is_empty() || self.holds_finitely_many(inner);
            });
            free.is_empty() || plain
        })
    }
}

fn is_first_order(ty: &Type) -> bool {
    match ty {
        Type::Apply(Head::Con(_), arguments) => arguments.iter().all(is_first_order),
        _ => ty.as_var().is_some(),
    }
}

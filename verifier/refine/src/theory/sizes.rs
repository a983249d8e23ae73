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
use ebb_logic::{Function, FunctionId, Representation, Term, TermKind};
use ebb_syntax::Symbol;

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

    /// `largest xs`: 0 for an empty list, and otherwise 1 more than the greatest size of an element.
    pub fn largest_element(&mut self, ty: &Type, list: &Term) -> Option<Term> {
        let (_, [element]) = ty.as_con().filter(|(tycon, _)| *tycon == self.program.known().list)? else { return None };
        // No type's own size has a function as its key.
        let key = Type::function(self.size_key(ty)?, self.size_key(element)?);
        let size = Function { natural: true, ..signature("largest", vec![Representation::Boxed], Representation::Int) };
        Some(Term::apply(self.builtin(Builtin::Size(key), |_| size), vec![list.clone()]))
    }

    /// `countAdd x`: how many `Add`s a value of a user's recursive type has, through the fields that name that type.
    pub fn count(&mut self, constructor: ConId, value: &Term) -> Option<Term> {
        let declared = self.program.constructor(constructor);
        let (name, tycon) = (declared.origin.name, declared.tycon);
        let is_counted = self.library_name(declared.origin).is_none() && self.constructors(tycon).len() > 2;
        if !(is_counted && self.is_recursive(tycon) && self.holds_finitely_many(tycon)) {
            return None;
        }
        let function = self.builtin(self.count_key(constructor), |theory| {
            theory.revision += 1;
            let name = match name.as_str().starts_with(':') {
                true => format!("count{}", declared.index + 1),
                false => format!("count{name}"),
            };
            Function { natural: true, ..signature(&name, vec![Representation::Boxed], Representation::Int) }
        });
        Some(Term::apply(function, vec![value.clone()]))
    }

    /// A count is kept as a field of its type, under a label that no program can write.
    fn count_key(&self, constructor: ConId) -> Builtin {
        let declared = self.program.constructor(constructor);
        Builtin::Label(declared.tycon, Symbol::new(&format!("count {}", declared.index)))
    }

    /// Those of the counts that are in use.
    fn count_equations(&self, value: &Term, constructor: ConId, fields: &[Term]) -> Term {
        let declared = self.program.constructor(constructor);
        let equation = |&counted: &ConId| {
            let function = *self.builtins.get(&self.count_key(counted))?;
            let count = |value: &Term| Term::apply(function, vec![value.clone()]);
            let is_own = &mut |part: &Type| part.head_tycon() == Some(declared.tycon);
            let links = declared.fields.iter().zip(fields).filter(|(field, _)| field.ty.any(is_own));
            let own = Term::int(usize::from(counted == constructor));
            Some(Term::equal(count(value), links.map(|(_, field)| count(field)).fold(own, Term::sum)))
        };
        Term::and(self.constructors(declared.tycon).iter().filter_map(equation))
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
        Term::and([
            Term::equal(whole, Term::sum(total, Term::int(own))),
            self.count_equations(value, constructor, fields),
        ])
    }

    /// `field2 x` of a type with one constructor, or `field2Of3 x` for the second field of the third; with its type.
    /// Also `largest xs` and `countAdd x`.
    pub fn undeclared_measure(&mut self, name: &str, ty: &Type, value: &Term) -> Option<(Term, Type)> {
        if name == "largest" {
            return Some((self.largest_element(ty, value)?, Type::con(self.program.known().int, [])));
        }
        if let Some(counted) = name.strip_prefix("count") {
            let is_named = |&&each: &&ConId| {
                let declared = self.program.constructor(each);
                declared.origin.name == counted || counted.parse() == Ok(declared.index + 1)
            };
            let constructor = *self.constructors(ty.as_con()?.0).iter().find(is_named)?;
            return Some((self.count(constructor, value)?, Type::con(self.program.known().int, [])));
        }
        let (numbers, all) = (name.strip_prefix("field")?, self.constructors(ty.as_con()?.0));
        let (field, constructor) = numbers.split_once("Of").or((all.len() == 1).then_some((numbers, "1")))?;
        let index = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
        let (field, constructor) = (index(field)?, *all.get(index(constructor)?)?);
        let field_type = self.field_types(constructor, ty).into_iter().nth(field)?;
        Some((self.field(constructor, field, value), field_type))
    }

    /// Whether the term takes a list apart.
    pub fn selects_from_a_list(&self, term: &Term) -> bool {
        let selectors = [0, 1].map(|index| self.builtins.get(&Builtin::Field(self.program.known().cons, index)));
        matches!(term.kind(), TermKind::Apply(function, _) if selectors.contains(&Some(function)))
            || term.operands().any(|operand| self.selects_from_a_list(operand))
    }

    /// Gives the elements of a container a size below `whole`, so that parametricity carries the bound to them.
    pub fn bound_elements(&mut self, container: &RType, whole: &Term) -> RType {
        let bounded = self.bound_sizes(container, whole);
        let TermKind::Apply(size, measured) = whole.kind() else { return bounded };
        // What a type's arguments hold is not counted, so they must hold nothing with a size.
        let is_erased = |ty: &Type| ty.head_tycon() == Some(self.program.known().unit);
        let counted = self.builtins.iter().find_map(|(key, function)| match key {
            Builtin::Size(key) if function == size => key.as_con().filter(|(_, parts)| parts.iter().all(is_erased)),
            _ => None,
        });
        match counted {
            Some((tycon, _)) => self.bound_counts(&bounded, tycon, &measured[0]),
            None => bounded,
        }
    }

    /// A value of `tycon` in one of the library's containers has no more of a constructor than the `whole` around it.
    fn bound_counts(&mut self, ty: &RType, tycon: TyConId, whole: &Term) -> RType {
        let Some(base @ Base { head: Head::Con(outer), .. }) = ty.as_base() else { return ty.clone() };
        if self.library_name(self.program.tycon(*outer).origin).is_none() || !self.is_plain_container(*outer) {
            return ty.clone();
        }
        let counts = self.constructors(tycon).iter().filter_map(|&each| self.builtins.get(&self.count_key(each)));
        let bound = Term::and(
            counts.map(|&count| Term::at_most(Term::apply(count, vec![nu()]), Term::apply(count, vec![whole.clone()]))),
        );
        let mut bounded = base.clone();
        for argument in bounded.arguments.iter_mut().filter(|_| !bound.is_true()) {
            *argument = match argument.as_base() {
                Some(inner) if inner.head == Head::Con(tycon) => argument.strengthen(bound.clone()),
                _ => self.bound_counts(argument, tycon, whole),
            };
        }
        ty.with_shape(Shape::Base(bounded))
    }

    fn bound_sizes(&mut self, container: &RType, whole: &Term) -> RType {
        let Some(base @ Base { head: Head::Con(tycon), .. }) = container.as_base() else { return container.clone() };
        if !self.is_plain_container(*tycon) {
            return container.clone();
        }
        let mut bounded = base.clone();
        for argument in &mut bounded.arguments {
            if let Some(size) = self.automatic_size(&argument.erase(), &nu()) {
                *argument = self.bound_sizes(argument, whole).strengthen(Term::less(size, whole.clone()));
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

//! How much of a value may be endless, and what its type allows.

use super::shapes;
use ebb_haskell::Program;
use ebb_haskell::program::{ConId, TyConId};
use ebb_haskell::types::Type;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    #[default]
    Finite,
    /// It may go on for ever through the fields of its own type, such as a list's tail. Other fields are finite.
    Spine,
    /// Any part may be endless.
    Deep,
}

pub fn are_finite(labels: &[Label]) -> bool {
    labels.iter().all(|label| *label == Label::Finite)
}

pub struct Labeller<'a> {
    program: &'a Program,
    unbounded: FxHashMap<TyConId, bool>,
}

impl<'a> Labeller<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, unbounded: FxHashMap::default() }
    }

    pub fn field(&self, whole: Label, constructor: ConId, index: usize) -> Label {
        match whole {
            Label::Spine if self.is_link(constructor, index) => Label::Spine,
            // A library type such as `NonEmpty` may keep its spine in a field of another type.
            Label::Spine if self.has_links(self.program.constructor(constructor).tycon) => Label::Finite,
            Label::Spine | Label::Deep => Label::Deep,
            Label::Finite => Label::Finite,
        }
    }

    pub fn construction(&self, constructor: ConId, fields: &[Label]) -> Label {
        let whole = |(index, &label): (usize, &Label)| match label {
            Label::Spine if !self.is_link(constructor, index) => Label::Deep,
            label => label,
        };
        fields.iter().enumerate().map(whole).max().unwrap_or_default()
    }

    /// Lowers a label to what the final result of a value of the type can be.
    pub fn fit(&mut self, label: Label, ty: &Type) -> Label {
        if label == Label::Deep { self.greatest(shapes::split(ty).1, false) } else { label }
    }

    /// The label of a result that code makes without end. Values of its type variables are given to it, not made;
    /// and an action that does not end gives no result.
    pub fn of_serious(&mut self, ty: &Type) -> Label {
        let result = shapes::split(ty).1;
        let is_code = |part: &Type| matches!(part, Type::Function(..));
        match result.as_con() {
            Some((tycon, _))
                if self.has_links(tycon) || !shapes::reaches(self.program, result, &mut |it| is_code(it)) =>
            {
                if shapes::is_action(self.program, tycon) {
                    Label::Finite
                } else {
                    self.greatest(result, true)
                }
            }
            _ => Label::Finite,
        }
    }

    fn greatest(&mut self, ty: &Type, variables_are_finite: bool) -> Label {
        let program = self.program;
        let is_flat = |this: &mut Self, ty: &Type| {
            !shapes::any_part(ty, &mut |part| match part.as_con() {
                Some((tycon, _)) => this.is_unbounded(tycon),
                None => !(variables_are_finite && part.as_var().is_some()),
            })
        };
        if is_flat(self, ty) {
            return Label::Finite;
        }
        let Some((tycon, arguments)) = ty.as_con().filter(|(tycon, _)| self.has_links(*tycon)) else {
            return Label::Deep;
        };
        let types = program.tycon(tycon).parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        let is_spine = shapes::constructors(program, tycon).iter().all(|&constructor| {
            let mut fields = program.constructor(constructor).fields.iter().enumerate();
            fields.all(|(index, field)| self.is_link(constructor, index) || is_flat(self, &field.ty.substitute(&types)))
        });
        if is_spine { Label::Spine } else { Label::Deep }
    }

    fn is_link(&self, constructor: ConId, index: usize) -> bool {
        let constructor = self.program.constructor(constructor);
        constructor.fields.get(index).is_some_and(|field| field.ty == constructor.result)
    }

    fn has_links(&self, tycon: TyConId) -> bool {
        shapes::definitions(self.program, tycon).any(|it| it.fields.iter().any(|field| field.ty == it.result))
    }

    /// Whether the type holds a recursive type, one of the library's lazy strings, or a value whose type it hides.
    pub fn is_unbounded(&mut self, tycon: TyConId) -> bool {
        let program = self.program;
        let is_itself_unbounded = |tycon: TyConId| {
            let declared = program.tycon(tycon);
            let is_own = &mut |part: &Type| part.as_con().is_some_and(|(it, _)| it == tycon);
            (shapes::is_library(program, tycon)
                && program.module(declared.origin.module).name.as_str().contains(".Lazy"))
                || shapes::definitions(program, tycon).any(|constructor| {
                    constructor.variables.len() > declared.parameters.len()
                        || constructor.fields.iter().any(|field| shapes::reaches(program, &field.ty, is_own))
                })
        };
        *self.unbounded.entry(tycon).or_insert_with(|| {
            let test = &mut |part: &Type| part.as_con().is_some_and(|(tycon, _)| is_itself_unbounded(tycon));
            shapes::reaches(program, &Type::con(tycon, []), test)
        })
    }
}

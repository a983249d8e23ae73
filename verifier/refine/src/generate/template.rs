//! Refinement types whose refinements are unknowns.

use super::Generator;
use crate::rtype::{Base, Predicate, RType, Shape, nu};
use crate::theory::Polarity;

use ebb_haskell::types::{Head, Type};
use ebb_logic::{Sort, Term, Unknown};

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Code that is not in view may use the value, so nothing is inferred of what it takes in.
    pub is_open: bool,
    pub is_recursive: bool,
}

/// The values, besides the refined one, that an unknown may speak of.
pub(super) type Context = Vec<(Term, Sort)>;

impl Generator<'_, '_> {
    pub(super) fn template(&mut self, ty: &Type) -> RType {
        self.styled_template(ty, Style::default())
    }

    pub(super) fn styled_template(&mut self, ty: &Type, style: Style) -> RType {
        self.template_in(ty, style, &mut Vec::new())
    }

    pub(super) fn template_in(&mut self, ty: &Type, style: Style, context: &mut Context) -> RType {
        let depth = context.len();
        let template = match ty {
            Type::Forall(scheme) => RType::of_scheme(scheme, self.template_in(&scheme.body, style, context)),
            Type::Function(parameter, result) => {
                let refined =
                    if style.is_open { RType::trivial(parameter) } else { self.template_in(parameter, style, context) };
                let sort = self.specs.theory.sort_of_type(parameter);
                let binder = (sort != Sort::Function).then(|| self.specs.theory.placeholder(None));
                context.extend(binder.map(|binder| (Term::var(binder), sort)));
                RType::function(binder, refined, self.template_in(result, style, context))
            }
            Type::Apply(head, arguments) => {
                let shape = RType::new(Shape::Base(self.base_template(ty, *head, arguments, style, context)));
                context.truncate(depth);
                let lacks_arguments =
                    matches!(head, Head::Con(tycon) if arguments.len() < self.program.tycon(*tycon).parameters.len());
                if lacks_arguments {
                    return shape;
                }
                let sort = self.specs.theory.sort_of_type(ty);
                shape.with_refinement(self.unknown(sort, context, style))
            }
        };
        context.truncate(depth);
        template
    }

    fn base_template(
        &mut self,
        ty: &Type,
        head: Head,
        arguments: &[Type],
        style: Style,
        context: &mut Context,
    ) -> Base {
        let mut base = Base { head, arguments: Vec::new(), predicates: Vec::new(), this: None };
        let tycon = ty.as_con().map(|(tycon, _)| self.program.tycon(tycon));

        let is_whole = tycon.is_some_and(|tycon| tycon.parameters.len() == arguments.len());
        let tuple = ty.as_con().map(|(tycon, _)| tycon).filter(|&tycon| is_whole && self.specs.theory.is_tuple(tycon));
        base.this = tuple.map(|_| self.specs.theory.placeholder(None));
        for (index, argument) in arguments.iter().enumerate() {
            let is_fixed = style.is_open && self.specs.theory.variance_at(head, arguments, index) != Polarity::POSITIVE;
            base.arguments.push(if is_fixed {
                RType::trivial(argument)
            } else {
                self.template_in(argument, style, context)
            });
            let sort = self.specs.theory.sort_of_type(argument);
            if let (Some(tuple), Some(this), true) = (tuple, base.this, sort != Sort::Function) {
                context.push((self.specs.theory.component(tuple, index, &Term::var(this)), sort));
            }
        }
        if let Head::Con(tycon) = head
            && (tycon != self.program.known().list || self.specs.orders_lists)
        {
            for (index, slot) in self.specs.predicate_types(ty).iter().enumerate() {
                let is_fixed = style.is_open && self.specs.predicate_variance(tycon, index) != Polarity::POSITIVE;
                base.predicates.push(if is_fixed {
                    Predicate::always()
                } else {
                    self.predicate_in(slot, style, context)
                });
            }
        }
        base
    }

    pub(super) fn predicate_template(&mut self, types: &[Type]) -> Predicate {
        self.predicate_in(types, Style::default(), &Vec::new())
    }

    fn predicate_in(&mut self, types: &[Type], style: Style, context: &Context) -> Predicate {
        let Some((value, others)) = types.split_last() else { return Predicate::always() };
        let parameters: Vec<_> = others.iter().map(|_| self.specs.theory.placeholder(None)).collect();
        let mut context = context.clone();
        for (&parameter, ty) in parameters.iter().zip(others) {
            context.push((Term::var(parameter), self.specs.theory.sort_of_type(ty)));
        }
        let sort = self.specs.theory.sort_of_type(value);
        Predicate { parameters, body: self.unknown(sort, &context, style) }
    }

    pub(super) fn unknown(&mut self, sort: Sort, context: &Context, style: Style) -> Term {
        let system = &mut self.specs.theory.system;
        let sorts = [sort].into_iter().chain(context.iter().map(|(_, sort)| sort.clone()));
        let parameters = sorts.map(|sort| system.add_variable(None, sort)).collect();
        let unknown = system.add_unknown(Unknown { parameters, scope: self.at, preferred_cut: style.is_recursive });
        Term::unknown(unknown, [nu()].into_iter().chain(context.iter().map(|(term, _)| term.clone())).collect())
    }
}

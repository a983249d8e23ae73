//! Chooses refinement types for a polymorphic type's variables and abstract refinements.

use super::Generator;
use super::template::Style;
use crate::rtype::{Base, Forall, Predicate, RType};
use ebb_haskell::program::Form;
use ebb_haskell::types::{ClassConstraint, Head, Substitution, TyVar, Type};

use ebb_logic::Term;
use ebb_syntax::Span;

/// Library classes whose methods only store and fetch the values that they are given.
const STORAGE: [&str; 7] = ["Unbox", "Prim", "Vector", "MVector", "IArray", "MArray", "NFData"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    /// No variable is refined, because the function makes values from nothing.
    None,
    User,
    /// A library function, which is marked if it fetches what was never stored.
    Library,
}

/// A use of a serious function.
pub struct Serious {
    pub span: Span,
    /// Says that the call's result has been evaluated.
    pub evaluated: Option<Term>,
}

fn matched(forall: &Forall, shape: &Type, at: &Type) -> Substitution {
    let mut found = Substitution::default();
    shape.matches(at, &forall.variables, &mut found);
    found
}

/// Whether a context nested in `ty` mentions `part`. Its dictionary may then make values that have no refinement.
fn is_constrained_within(ty: &Type, part: &Type) -> bool {
    // A refinement type keeps no context without variables, so a match against one may have caught it.
    let part = if let Type::Forall(scheme) = part { &scheme.body } else { part };
    let mut is_part = |ty: &Type| match (ty, part) {
        (Type::Apply(head, arguments), Type::Apply(other, first)) => head == other && arguments.starts_with(first),
        _ => ty == part,
    };
    ty.any(&mut |inner| {
        let Type::Forall(scheme) = inner else { return false };
        scheme.context.iter().flat_map(|given| &given.arguments).any(|argument| argument.any(&mut is_part))
    })
}

impl Generator<'_, '_> {
    /// The type at the Haskell type `at`, with unknowns for what the use must determine.
    pub(super) fn instantiate(&mut self, ty: &RType, at: &Type, freedom: Freedom) -> RType {
        self.instantiate_with(ty, at, freedom, None)
    }

    /// A serious function may put ⊥ wherever a variable stands, so what replaces one is weakened too. A variable
    /// that is a parameter's very type is spared, since the argument is a value that could be taken for that ⊥.
    pub(super) fn instantiate_with(
        &mut self,
        ty: &RType,
        at: &Type,
        freedom: Freedom,
        serious: Option<&Serious>,
    ) -> RType {
        let Some(forall) = ty.as_forall() else {
            return serious.map_or(ty.clone(), |serious| self.weaken(ty, serious.evaluated.as_ref()));
        };
        let shape = forall.body.erase();
        let found = matched(forall, &shape, at);
        let context: Vec<_> = forall
            .context
            .iter()
            .map(|given| (given, given.map(|ty| self.program.normalise(&ty.substitute(&found)))))
            .collect();
        let (mut types, mut reduced) = (Vec::new(), Vec::new());
        self.variables_in_reducing_families(&shape, &found, &mut reduced);
        for &variable in &forall.variables {
            let Some(actual) = found.get(&variable) else { continue };
            let is_given_out = freedom != Freedom::None
                && !reduced.contains(&variable)
                && !is_constrained_within(at, actual)
                && self.specs.theory.polarity(variable, &shape).positive;
            types.push((
                variable,
                if is_given_out {
                    self.constrained_template(variable, actual, &context, freedom, 0)
                } else {
                    RType::trivial(actual)
                },
            ));
        }
        let mut predicates = Vec::new();
        for variable in &forall.predicates {
            let parameters: Vec<Type> = variable.parameters.iter().map(|ty| ty.substitute(&found)).collect();
            predicates.push((variable.function, self.predicate_template(&parameters)));
        }
        let body = forall.body.substitute_predicates(&predicates);
        let Some(serious) = serious else { return body.substitute_types(&types, self.program) };
        let (arrows, result) = forall.body.spine();
        let parameters: Vec<Type> = arrows.iter().map(|arrow| arrow.parameter.erase()).collect();
        for (variable, ty) in &mut types {
            let is_it = |ty: &Type| ty.as_var() == Some(*variable);
            if parameters.iter().any(is_it) {
                continue;
            }
            let is_only_result = is_it(&result.erase()) && !parameters.iter().any(|each| each.any(&mut { is_it }));
            if !is_only_result {
                self.guard_unevaluated(ty, serious.span);
            }
            *ty = self.weaken(ty, serious.evaluated.as_ref().filter(|_| is_only_result));
        }
        // The type's own refinements get the guards under which the definition was checked, at its own variables.
        self.weaken(&body, serious.evaluated.as_ref()).substitute_types(&types, self.program)
    }

    /// A family's equation loses the refinements of its arguments, so the variables there must have none.
    fn variables_in_reducing_families(&self, ty: &Type, found: &Substitution, variables: &mut Vec<TyVar>) {
        match ty {
            Type::Apply(Head::Con(tycon), _) if matches!(self.program.tycon(*tycon).form, Form::Family) => {
                let instance = ty.substitute(found);
                if self.program.normalise(&instance) != instance {
                    ty.free_variables(variables);
                }
            }
            Type::Apply(_, arguments) => {
                arguments.iter().for_each(|each| self.variables_in_reducing_families(each, found, variables))
            }
            Type::Function(parameter, result) => {
                [parameter, result].iter().for_each(|each| self.variables_in_reducing_families(each, found, variables))
            }
            Type::Forall(scheme) => self.variables_in_reducing_families(&scheme.body, found, variables),
        }
    }

    /// A template that refines only what the class constraints on the variable allow. `context` holds each
    /// constraint as it is declared, and as it is used.
    fn constrained_template(
        &mut self,
        variable: TyVar,
        actual: &Type,
        context: &[(&ClassConstraint, ClassConstraint)],
        freedom: Freedom,
        depth: usize,
    ) -> RType {
        const DEEPEST: usize = 8;
        let (mut blocking, mut is_observed) = (Vec::new(), false);
        for (declared, used) in context {
            let is_storage = self
                .specs
                .theory
                .library_name(self.program.class(used.class).origin)
                .is_some_and(|name| STORAGE.contains(&name));
            for (index, argument) in declared.arguments.iter().enumerate() {
                let mut free = Vec::new();
                argument.free_variables(&mut free);
                let is_handled = free.contains(&variable) && !(is_storage && freedom == Freedom::Library);
                is_observed |= is_handled;
                if is_handled && !self.specs.theory.permits_refining(used, index) {
                    if argument.as_var().is_none() {
                        return RType::trivial(actual);
                    }
                    blocking.push((used, index));
                }
            }
        }
        match actual.as_con() {
            // An instance makes no value, but may call the function or fill the cell that it is given.
            _ if blocking.is_empty() => {
                self.styled_template(actual, Style { is_open: is_observed, is_recursive: false })
            }
            Some((tycon, arguments)) if !arguments.is_empty() && depth < DEEPEST => {
                let refined = (0..arguments.len())
                    .map(|place| self.template_in_instances(&blocking, place, &arguments[place], depth))
                    .collect();
                RType::base(Head::Con(tycon), refined)
            }
            _ => RType::trivial(actual),
        }
    }

    /// A template for an argument of the type, which the instances that make values of it must be polymorphic in.
    fn template_in_instances(
        &mut self,
        blocking: &[(&ClassConstraint, usize)],
        place: usize,
        actual: &Type,
        depth: usize,
    ) -> RType {
        let program = self.program;
        let [(constraint, index), others @ ..] = blocking else { return self.template(actual) };
        let Some(&id) = program.instances_for(constraint).first() else { return RType::trivial(actual) };
        let instance = program.instance(id);
        let heads = instance.head.arguments[*index].as_con().map_or(&[][..], |(_, heads)| heads);
        let is_unique = |variable: &TyVar| {
            let mut elsewhere = Vec::new();
            heads
                .iter()
                .enumerate()
                .filter(|(each, _)| *each != place)
                .for_each(|(_, ty)| ty.free_variables(&mut elsewhere));
            instance
                .head
                .arguments
                .iter()
                .enumerate()
                .filter(|(each, _)| each != index)
                .for_each(|(_, ty)| ty.free_variables(&mut elsewhere));
            !elsewhere.contains(variable)
        };
        let (Some(variable), Some(found)) =
            (heads.get(place).and_then(Type::as_var).filter(is_unique), program.match_instance(id, constraint))
        else {
            return RType::trivial(actual);
        };
        let context: Vec<_> = instance.context.iter().map(|given| (given, given.substitute(&found))).collect();
        let ours = self.constrained_template(variable, actual, &context, Freedom::User, depth + 1);
        // What one instance allows, another may not.
        let is_full = |template: &RType| !template.refinement.is_true();
        if others.is_empty() || is_full(&ours) && is_full(&self.template_in_instances(others, place, actual, depth)) {
            ours
        } else {
            RType::trivial(actual)
        }
    }

    /// The body of a `Forall` over the rigid variables of `at`. Its abstract refinements stay uninterpreted.
    pub(super) fn skolemise(&self, ty: &RType, at: &Type) -> RType {
        let Some(forall) = ty.as_forall() else { return ty.clone() };
        let found = matched(forall, &forall.body.erase(), at);
        let types: Vec<_> = found
            .iter()
            .filter(|(variable, ty)| ty.as_var() != Some(**variable))
            .map(|(&variable, ty)| (variable, RType::trivial(ty)))
            .collect();
        self.skolemise(&forall.body.substitute_types(&types, self.program), at)
    }

    /// A constructor's type, for building or taking apart a value of type `whole`.
    pub(super) fn constructor_at(&self, ty: &RType, whole: &Base, at: &Type) -> RType {
        let Some(forall) = ty.as_forall() else { return ty.clone() };
        let found = matched(forall, &forall.body.erase(), at);
        let indices = ty.spine().1.as_base().map_or(&[][..], |result| &result.arguments);
        let is = |index: &RType, variable| {
            index.as_base().is_some_and(|base| base.head == Head::Var(variable) && base.arguments.is_empty())
        };
        let choose = |&variable: &TyVar| {
            let refined = indices
                .iter()
                .position(|index| is(index, variable))
                .and_then(|place| whole.arguments.get(place).cloned());
            Some((variable, refined.or_else(|| found.get(&variable).map(RType::trivial))?))
        };
        let types: Vec<_> = forall.variables.iter().filter_map(choose).collect();
        let given = |(place, variable): (usize, &crate::rtype::PredicateVariable)| {
            (variable.function, whole.predicates.get(place).cloned().unwrap_or_else(Predicate::always))
        };
        let predicates: Vec<_> = forall.predicates.iter().enumerate().map(given).collect();
        forall.body.substitute_predicates(&predicates).substitute_types(&types, self.program)
    }
}

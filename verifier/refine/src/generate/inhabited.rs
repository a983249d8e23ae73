//! A value must be taken for each ⊥, so a serious term whose type may have none must not be left unevaluated.

use super::Generator;
use super::obligation::{Blame, Reason};
use crate::rtype::{NU, RType, Shape, replace};
use crate::specs::Warrant;
use crate::theory::{Embedding, Polarity};
use crate::walk;
use ebb_haskell::program::{ConId, TyConId};
use ebb_haskell::types::{Head, TyVar, Type};
use ebb_logic::Term;
use ebb_syntax::Span;
use ebb_termination::Binder;

/// The most combinations of integers that are tried for a constructor's fields.
const MOST_TRIALS: usize = 200;

#[derive(Default)]
struct Search {
    /// The type variables that may stand for a type without values.
    empty: Vec<TyVar>,
    visiting: Vec<TyConId>,
    /// The constants that were taken for values of their types, and that must meet those types' invariants.
    constants: Vec<ConId>,
}

impl Generator<'_, '_> {
    pub(super) fn guard_unevaluated(&mut self, ty: &RType, span: Span) {
        let (blame, erased) = (Blame { span, reason: Reason::Unevaluated }, ty.erase());
        let mut search = Search { empty: self.variables_chosen_by_others(&erased), ..Search::default() };
        if !self.is_inhabited(&erased, &mut search) {
            return self.require(&Term::bool(false), blame);
        }
        for constructor in search.constants {
            let plain = RType::trivial(&self.program.constructor(constructor).result);
            self.branch(|this| this.prove_invariants(constructor, &plain, &[], blame));
        }
        self.require_weak_where_fixed(ty, blame);
    }

    /// Whether the type has values, with no further obligation.
    pub(super) fn is_plainly_inhabited(&mut self, ty: &Type) -> bool {
        let mut search = Search::default();
        self.is_inhabited(ty, &mut search) && search.constants.is_empty()
    }

    /// A binder that holds a serious term is serious, so what replaces its own variables is weakened. That is not so
    /// of the variable of a polymorphic argument or field, or of an existential one.
    fn variables_chosen_by_others(&self, ty: &Type) -> Vec<TyVar> {
        let (mut variables, mut own) = (Vec::new(), Vec::new());
        ty.free_variables(&mut variables);
        if variables.is_empty() {
            return variables;
        }
        let mut bodies = Vec::new();
        for &binder in self.within.iter() {
            match binder {
                Binder::Top(owner) => {
                    let definition = self.program.definition(owner).ok().flatten().map(|(_, found)| found);
                    own.extend(definition.iter().flat_map(|definition| &definition.scheme.variables));
                    bodies.extend(definition.map(|definition| &definition.body));
                }
                Binder::Local(local) => {
                    if let Type::Forall(scheme) = &self.program.code().locals[local.0 as usize].ty {
                        own.extend(&scheme.variables);
                    }
                }
            }
        }
        self.instance.values().for_each(|ty| ty.free_variables(&mut own));
        // The `s` of `runST` names a thread, and has no values to lack.
        let is_thread = |variable: TyVar, ty: &Type| {
            ty.as_con().is_some_and(|(tycon, arguments)| {
                self.specs.theory.library_name(self.program.tycon(tycon).origin) == Some("ST")
                    && arguments.first().and_then(Type::as_var) == Some(variable)
            })
        };
        variables.retain(|&variable| {
            !own.contains(&variable)
                && !bodies.iter().any(|body| walk::any(body, &mut |expr| is_thread(variable, &expr.ty)))
        });
        variables
    }

    /// Whether each user's type in it has a constructor whose refinements are met by small integers.
    fn is_inhabited(&mut self, ty: &Type, search: &mut Search) -> bool {
        let (tycon, arguments) = match ty {
            Type::Function(parameter, result) => {
                return result.as_var().is_some() && parameter == result || self.is_inhabited(result, search);
            }
            Type::Forall(scheme) => {
                let (whole, depth) = (RType::trivial(&scheme.body), search.empty.len());
                let given: Vec<_> = whole.spine().0.iter().filter_map(|each| each.parameter.erase().as_var()).collect();
                search.empty.extend(scheme.variables.iter().filter(|variable| !given.contains(variable)));
                let inhabited = self.is_inhabited(&scheme.body, search);
                search.empty.truncate(depth);
                return inhabited;
            }
            Type::Apply(Head::Var(variable), arguments) => {
                return !search.empty.contains(variable)
                    && arguments.iter().all(|each| self.is_inhabited(each, search));
            }
            Type::Apply(Head::Con(tycon), arguments) => (*tycon, arguments),
        };
        let name = self.specs.theory.library_name(self.program.tycon(tycon).origin);
        if matches!(name, Some("[]" | "Maybe")) && !search.visiting.is_empty() {
            return true;
        }
        let constructors = self.specs.theory.constructors(tycon);
        if !arguments.iter().all(|each| self.is_inhabited(each, search)) {
            return false;
        }
        if constructors.is_empty() || name.is_some() {
            return true;
        }
        // Such an invariant holds of the values that are built, and there may be none.
        if self.specs.invariants_of_any(tycon, ty).iter().any(|each| each.warrant == Warrant::Construction) {
            let constant = constructors.iter().find(|&&each| self.program.constructor(each).fields.is_empty());
            search.constants.extend(constant);
            return constant.is_some();
        }
        // No proof goes by induction over a type without finite values, so an endless one may be taken.
        if search.visiting.contains(&tycon) {
            return !self.specs.theory.has_finite_values(tycon);
        }
        search.visiting.push(tycon);
        let inhabited = constructors.iter().any(|&constructor| {
            let refined = self.specs.constructor_type(constructor);
            let actual = self.specs.theory.field_types(constructor, ty);
            let mut fields = self.program.constructor(constructor).fields.iter().zip(actual);
            self.has_witnesses(refined.body(), &mut { MOST_TRIALS })
                && fields.all(|(field, actual)| {
                    // A family may make of the arguments a type that they do not mention.
                    let reduced = self.program.normalise(&actual);
                    self.is_inhabited(if reduced == actual { &field.ty } else { &reduced }, search)
                })
        });
        search.visiting.pop();
        inhabited
    }

    fn has_witnesses(&mut self, ty: &RType, budget: &mut usize) -> bool {
        let Some(arrow) = ty.as_function() else { return true };
        let field = &arrow.parameter;
        let is_list = field.as_base().is_some_and(|base| base.head == Head::Con(self.program.known().list));
        let embedding = self.embedding(field);
        if !matches!(embedding, Embedding::Integer(_)) {
            return field.refinement.is_true()
                && (is_list || field.is_trivial_inside())
                && self.has_witnesses(&arrow.result, budget);
        }
        let mut witnesses = [0, 1, 2].map(Term::int).to_vec();
        witnesses.extend(super::weaken::near_bounds(&field.refinement));
        witnesses.iter().any(|witness| {
            *budget = budget.saturating_sub(1);
            *budget > 0
                && embedding.range().is_none_or(|range| range.holds(witness).is_true())
                && replace(&field.refinement, NU, witness).is_true()
                && self.has_witnesses(&arrow.result_for(witness), budget)
        })
    }

    /// An argument that a type both takes in and gives out cannot be weakened, so it must be weak already.
    fn require_weak_where_fixed(&mut self, ty: &RType, blame: Blame) {
        if ty.is_trivial_inside() {
            return;
        }
        self.branch(|this| match &*ty.shape {
            Shape::Forall(forall) => this.require_weak_where_fixed(&forall.body, blame),
            Shape::Function(function) => {
                let argument = this.bind(&function.parameter);
                this.require_weak_where_fixed(&function.result_for(&argument.term), blame);
            }
            Shape::Base(base) if base.this.is_some() => {
                let whole = this.bind(&RType::trivial(&ty.erase()));
                this.require_weak_where_fixed(&ty.open(&whole.term), blame);
            }
            Shape::Base(base) => {
                for (index, argument) in base.arguments.iter().enumerate() {
                    let variance = this.specs.theory.variance_in(base, index);
                    if let (Head::Con(tycon), Polarity::BOTH) = (base.head, variance)
                        && !this.specs.theory.only_passes_on(tycon, index)
                    {
                        let weak = this.weaken(argument, None);
                        this.subtype(&weak, argument, blame);
                    }
                    if variance.positive {
                        this.require_weak_where_fixed(argument, blame);
                    }
                }
            }
        });
    }
}

//! Taking values apart.

use super::obligation::{Blame, Reason};
use super::{Generator, Goal, Value};
use crate::rtype::{NU, RType, replace};
use crate::specs::Scope;
use crate::walk;
use ebb_haskell::core::{Arm, Expr, ExprKind, Pattern};
use ebb_haskell::program::{ConId, Form};
use ebb_haskell::types::{Head, Type};
use ebb_logic::{NodeId, NodeKind, Sort, Term, TermKind, Unknown};

/// What a `Fail` goes on with.
pub(super) enum Fallback<'p> {
    /// The alternative is checked in place, so it sees exactly what made the match fail.
    Inline(&'p Expr, Scope<'p>),
    /// The alternative is checked once, under an unknown that holds wherever a match fails.
    Shared(Term),
}

/// A list of type `ty`, whose head and tail are known beneath `node`.
pub(super) struct MatchedCell {
    pub node: NodeId,
    pub ty: RType,
    pub fields: Vec<Value>,
}

impl<'p> Generator<'_, 'p> {
    pub(super) fn case(
        &mut self,
        whole: &'p Expr,
        scrutinee: &'p Expr,
        arms: &'p [Arm],
        default: Option<&'p Expr>,
        pending: &[Value],
        goal: &Goal,
    ) {
        let is_newtype = |arm: &Arm| {
            matches!(self.program.tycon(self.program.constructor(arm.constructor).tycon).form, Form::Newtype(_))
        };
        let forces = !arms.iter().any(is_newtype);
        let value = if forces && goal.is_forced { self.infer_forced(scrutinee) } else { self.infer(scrutinee) };
        let choose = |this: &mut Self, goal: &Goal| {
            this.choose_arm(whole, &value, (arms, default), pending, goal, forces && goal.is_forced)
        };
        if forces && !goal.is_forced && self.is_tainted(scrutinee) {
            self.check_as_serious(whole.span, goal, choose)
        } else {
            choose(self, goal)
        }
    }

    fn choose_arm(
        &mut self,
        whole: &'p Expr,
        value: &Value,
        (arms, default): (&'p [Arm], Option<&'p Expr>),
        pending: &[Value],
        goal: &Goal,
        is_forced: bool,
    ) {
        if is_forced {
            self.force(value);
        }
        for arm in arms {
            if self.specs.theory.has_constructor(&value.term, arm.constructor).is_false() {
                continue;
            }
            self.branch(|this| {
                this.enter_arm(whole, value, arm);
                if is_forced {
                    this.force_strict_fields(arm);
                }
                this.check(&arm.body, pending, goal);
            });
        }
        let Some(default) = default else { return };
        if let Some(arm) = arms.first() {
            let all = self.specs.theory.constructors(self.program.constructor(arm.constructor).tycon);
            let others: Vec<ConId> =
                all.iter().copied().filter(|&each| arms.iter().all(|arm| arm.constructor != each)).collect();
            let facts = self.one_of(value, &others);
            self.assume(facts);
        }
        self.check(default, pending, goal);
    }

    pub(super) fn enter_arm(&mut self, case: &'p Expr, value: &Value, arm: &Arm) {
        let types: Vec<Type> = arm.fields.iter().map(|&field| self.type_of_local(field)).collect();
        let fields = self.destructure(
            value,
            arm.constructor,
            &types,
            self.taint.is_tracking() && self.analysis.is_looping(case),
        );
        if arm.constructor == self.program.known().cons && fields.len() == 2 {
            self.matched_cells.insert(
                value.term.clone(),
                MatchedCell { node: self.at, ty: value.ty.clone(), fields: fields.clone() },
            );
        }
        arm.fields.iter().zip(fields).for_each(|(&local, field)| self.define(local, field));
    }

    /// Assumes that the constructor built the value, and gives its fields, which have the Haskell types `types`.
    pub(super) fn destructure(
        &mut self,
        value: &Value,
        constructor: ConId,
        types: &[Type],
        may_loop: bool,
    ) -> Vec<Value> {
        let declared = self.program.constructor(constructor);
        let is_own = value.ty.as_base().is_some_and(|base| base.head == Head::Con(declared.tycon));
        let value =
            if is_own { value.clone() } else { Value::new(value.term.clone(), &RType::trivial(&declared.result)) };
        let erased = value.ty.erase();
        if self.specs.theory.is_box(constructor) {
            return types.iter().map(|ty| self.adopt(value.term.clone(), &RType::trivial(ty))).collect();
        }
        let mut fields = Vec::new();
        if self.specs.theory.is_tuple(declared.tycon) && is_own {
            fields.extend((0..types.len()).filter_map(|index| self.component(&value, index)));
        } else if let Some(whole) = value.ty.as_base() {
            let general = self.specs.constructor_type(constructor);
            let at = types.iter().rev().fold(erased.clone(), |result, field| Type::function(field.clone(), result));
            let mut ty = self.constructor_at(&general, whole, &at);
            let size = if self.needs_sizes() { self.specs.theory.automatic_size(&erased, &value.term) } else { None };
            for index in 0..declared.fields.len() {
                let Some(arrow) = ty.as_function() else { break };
                let mut field = size.as_ref().map_or_else(
                    || arrow.parameter.clone(),
                    |size| self.specs.theory.bound_elements(&arrow.parameter, size),
                );
                if may_loop && self.analysis.is_negative_field(constructor, index) {
                    field = self.weaken(&field, None);
                }
                let field = self.bind_variable(&field);
                ty = arrow.result_for(&field.term);
                fields.push(field);
            }
            self.assume(replace(&ty.open(&value.term).refinement, NU, &value.term));
        }
        if let Some(released) = self.field_evaluations.get(&(value.term.clone(), constructor)) {
            fields.iter_mut().zip(released).for_each(|(field, facts)| field.if_forced = facts.clone());
        }
        let terms: Vec<Term> = fields.iter().map(|field| field.term.clone()).collect();
        let facts = self.equations(&value.term, &erased, constructor, &terms);
        self.assume(facts);
        fields
    }

    /// All that the logic says of a value which the constructor builds from the fields.
    pub(super) fn equations(&mut self, value: &Term, ty: &Type, constructor: ConId, fields: &[Term]) -> Term {
        let size = if self.needs_sizes() {
            self.specs.theory.size_equation(ty, value, constructor, fields)
        } else {
            Term::bool(true)
        };
        Term::and([
            self.specs.theory.structure(value, constructor, fields),
            self.specs.measure_facts(constructor, ty, value, fields),
            size,
        ])
    }

    /// The same, of each constructor that a refinement applies.
    pub(super) fn equations_in(&mut self, refinement: &Term) -> Term {
        let mut facts = Vec::new();
        for (value, constructor) in self.specs.theory.constructions_in(refinement) {
            let fields: Vec<Term> = value.operands().cloned().collect();
            facts.push(self.equations(&value, &self.program.constructor(constructor).result, constructor, &fields));
        }
        Term::and(facts)
    }

    /// The same, of fields that have no names.
    pub(super) fn constructor_facts(&mut self, value: &Value, constructor: ConId) -> Term {
        let count = self.program.constructor(constructor).fields.len();
        let fields: Vec<Term> =
            (0..count).map(|index| self.specs.theory.field(constructor, index, &value.term)).collect();
        let mut facts = vec![self.equations(&value.term, &value.ty.erase(), constructor, &fields)];

        if let Some(whole) = RType::trivial(&value.ty.erase())
            .as_base()
            .filter(|_| self.specs.is_measured(constructor) || self.specs.has_refined_fields(constructor))
        {
            let general = self.specs.constructor_type(constructor);
            let mut ty = self.constructor_at(&general, whole, &general.body().erase());
            for field in &fields {
                let Some(arrow) = ty.as_function() else { break };
                if self.specs.theory.sort_of(&arrow.parameter) != Sort::Real {
                    facts.push(self.facts_of(field, &arrow.parameter).0);
                }
                ty = arrow.result_for(field);
            }
        }
        Term::and(facts)
    }

    /// That one of the constructors built the value.
    pub(super) fn one_of(&mut self, value: &Value, constructors: &[ConId]) -> Term {
        Term::or(constructors.iter().map(|&each| self.constructor_facts(value, each)).collect::<Vec<_>>())
    }

    pub(super) fn alternatives(&mut self, first: &'p Expr, second: &'p Expr, pending: &[Value], goal: &Goal) {
        let is_inline = matches!(second.kind, ExprKind::Fail | ExprKind::Missing(_)) || walk::count_fails(first) <= 1;
        let reached = (!is_inline).then(|| {
            let unknown = Unknown { parameters: Vec::new(), scope: self.at, preferred_cut: false };
            Term::unknown(self.specs.theory.system.add_unknown(unknown), Vec::new())
        });
        self.fallbacks
            .push(reached.clone().map_or_else(|| Fallback::Inline(second, self.scope.clone()), Fallback::Shared));
        self.check(first, pending, goal);
        self.fallbacks.pop();
        if let Some(reached) = reached {
            self.assume(reached);
            self.check(second, pending, goal);
        }
    }

    pub(super) fn fall_through(&mut self, pending: &[Value], goal: &Goal) {
        let Some(fallback) = self.fallbacks.pop() else { return };
        match &fallback {
            Fallback::Shared(reached) => drop(self.add(NodeKind::Head(reached.clone()))),
            Fallback::Inline(second, scope) => {
                self.scope = scope.clone();
                self.check(second, pending, goal);
            }
        }
        self.fallbacks.push(fallback);
    }

    /// A lazy match, which must not fail.
    pub(super) fn match_lazily(&mut self, pattern: &Pattern, value: Value, may_loop: bool) {
        if let Some((constructor, parts)) = &pattern.parts {
            let span = self.program.code().locals[pattern.local.0 as usize].span;
            self.require_one_of(&value, &[*constructor], Blame { span, reason: Reason::Pattern(None) });
            let types: Vec<Type> = parts.iter().map(|part| self.type_of_local(part.local)).collect();
            let fields = self.destructure(&value, *constructor, &types, may_loop);
            parts.iter().zip(fields).for_each(|(part, field)| self.match_lazily(part, field, may_loop));
        }
        self.define_bound(pattern.local, value);
    }

    /// Requires that no other constructor built the value.
    pub(super) fn require_one_of(&mut self, value: &Value, wanted: &[ConId], blame: Blame) {
        let Some(&first) = wanted.first() else { return };
        let all = self.specs.theory.constructors(self.program.constructor(first).tycon);
        let others: Vec<ConId> = all.iter().copied().filter(|each| !wanted.contains(each)).collect();
        let facts = self.one_of(value, &others);
        if !matches!(facts.kind(), TermKind::Bool(false)) {
            self.branch(|this| {
                this.assume(facts);
                this.require_if_total(Term::bool(false), blame);
            });
        }
    }
}

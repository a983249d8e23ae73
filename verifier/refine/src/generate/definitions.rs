//! Top-level definitions, instances and invariants.

use super::dictionaries::is_polymorphic_method;
use super::globals::without_result;
use super::obligation::{Blame, Purpose, Reason};
use super::template::Style;
use super::{Generator, Goal, Value};
use crate::rtype::RType;
use crate::specs::{Provenance, Spec};
use crate::uses::Uses;
use ebb_haskell::Era;
use ebb_haskell::core::{Definition, Expr, ExprKind, Owner};
use ebb_haskell::program::{ConId, GlobalId, InstanceId, Role};
use ebb_haskell::types::{Substitution, Type};
use ebb_logic::{NodeId, NodeKind, Term};
use ebb_syntax::Span;
use ebb_termination::Binder;

/// The function that a definition calls, beneath its parameters and local bindings.
fn innermost(body: &Expr) -> &Expr {
    match &body.kind {
        ExprKind::Lambda(_, inner) | ExprKind::Let(_, inner) | ExprKind::Apply(inner, _) => innermost(inner),
        _ => body,
    }
}

/// What a measure gives for the constructor.
fn branch_for(body: &Expr, constructor: ConId) -> Option<&Expr> {
    match &body.kind {
        ExprKind::Lambda(_, inner) | ExprKind::Let(_, inner) => branch_for(inner, constructor),
        ExprKind::Try(first, second) => branch_for(first, constructor).or_else(|| branch_for(second, constructor)),
        ExprKind::Case { arms, default, .. } => {
            let chosen = arms.iter().find(|arm| arm.constructor == constructor).map(|arm| &arm.body);
            chosen.or(default.as_deref()).filter(|body| !matches!(body.kind, ExprKind::Fail))
        }
        _ => Some(body),
    }
}

impl<'p> Generator<'_, 'p> {
    pub(super) fn module(&mut self, uses: &Uses) {
        let definitions = &self.program.code().definitions;

        for (index, definition) in definitions.iter().enumerate() {
            if let Owner::Value(global) = definition.owner {
                let ty = self.top_signature(global, definition, uses.is_called(index));
                self.tops.insert(global, ty);
            }
        }
        for (index, definition) in definitions.iter().enumerate() {
            self.top_level(|this| {
                uses.constants_before(index, &this.specs.constants.clone())
                    .for_each(|constant| this.assume_constant(constant));
                this.offer_constants(uses.globals(index));
                this.definition(definition);
            });
        }
        let declared = &self.program.module(self.program.root()).declared;
        declared.globals.iter().for_each(|&global| self.top_level(|this| this.selector(global)));
        declared.instances.iter().for_each(|&instance| self.top_level(|this| this.absent_methods(instance)));
        declared.instances.iter().for_each(|&instance| self.inherited_methods(instance));
        declared.instances.iter().for_each(|&instance| self.trust_derived(instance));
        self.top_level(Self::invariants);
        self.specs.refined_results.clone().into_iter().for_each(|(each, span)| self.constructor_result(each, span));
    }

    fn top_level(&mut self, work: impl FnOnce(&mut Self)) {
        self.at = NodeId::ROOT;
        self.at = self.add(NodeKind::Assume(Term::bool(true)));
        self.has_deferred = false;
        self.branch(work);
    }

    /// `is_called` says that all its calls are in view, or will be taken to be.
    fn top_signature(&mut self, global: GlobalId, definition: &Definition, is_called: bool) -> RType {
        let (binder, ty) = (Binder::Top(definition.owner), definition.scheme.clone().into_type());
        let (spec, is_exported) = (self.specs.signatures(global).first().cloned(), self.program.is_exported(global));
        let is_recursive = self.analysis.group(binder).is_some();
        // Of a stub, inference would find `false`.
        if self.specs.attached(binder).ignored.is_some() || self.is_undefined(&definition.body) {
            return spec.map_or_else(|| RType::trivial(&ty), |spec| spec.ty);
        }
        if let Some(spec) = spec {
            return self.with_holes_filled(
                binder,
                &spec.ty,
                Style { is_open: !is_called || is_exported, is_recursive },
            );
        }
        let is_open = !is_called || is_exported && self.specs.settings.era == Era::Modern;
        if is_exported && !is_open && matches!(definition.scheme.body, Type::Function(..)) {
            let name = self.program.global(global).origin.name;
            self.specs.trust("inferred", name, Some(definition.span));
        }
        self.styled_template(&ty, Style { is_open, is_recursive })
    }

    /// Assumes the spec of a top-level value that refinements mention.
    fn assume_constant(&mut self, constant: GlobalId) {
        let ty = self.program.global(constant).scheme.body.clone();
        let declared = self.global_type(constant, &ty, &[]);
        let declared = self.skolemise(&declared, &ty);
        let is_serious = self.taint.has_constant(constant);
        if is_serious && !self.is_plainly_inhabited(&ty) {
            return;
        }
        let declared = if is_serious { self.weaken(&declared, None) } else { declared };
        let term = Term::var(self.specs.theory.constant(constant));
        let value = self.adopt(term, &declared);
        self.offer(&value);
    }

    fn offer_constants(&mut self, globals: &[GlobalId]) {
        for &global in globals {
            let declared = self.program.global(global);
            let is_constant = declared.scheme.variables.is_empty() && matches!(declared.scheme.body, Type::Apply(..));
            if is_constant && self.specs.theory.library_name(declared.origin).is_none() {
                let term = Term::var(self.specs.theory.constant(global));
                self.offer(&Value::new(term, &RType::trivial(&declared.scheme.body)));
            }
        }
    }

    fn definition(&mut self, definition: &'p Definition) {
        let binder = Binder::Top(definition.owner);
        let plain = RType::trivial(&definition.scheme.body);
        if let Owner::InstanceMethod(_, method) | Owner::DefaultMethod(method) = definition.owner
            && self.taint.has_binder(binder)
            && is_polymorphic_method(self.program, method)
        {
            let name = self.program.global(method).origin.name;
            let claim = format!("other modules' generic code takes no fact from an unevaluated result of {name}");
            self.specs.trust("lazy", claim, Some(definition.span));
        }
        match definition.owner {
            Owner::Value(global) => {
                let (ty, spec) = (self.tops[&global].clone(), self.specs.signatures(global).first().cloned());
                crate::inferred::name_span(self.program, definition)
                    .iter()
                    .for_each(|name| self.observe_type(*name, &ty));
                self.ask_if_vacuous(binder, &ty, definition);
                self.check_binder(binder, &definition.body, &ty, spec.as_ref());
            }
            Owner::DefaultMethod(method) => {
                let ty =
                    self.class_spec(method).map_or(plain, |spec| self.skolemise(&spec.ty, &definition.scheme.body));
                self.check_binder(binder, &definition.body, &ty, None);
            }
            Owner::InstanceMethod(instance, method) => {
                let of_class =
                    self.class_spec(method).map_or(plain, |spec| self.skolemise(&spec.ty, &definition.scheme.body));
                let Some(own) = self.specs.instance_signature(instance, method) else {
                    return self.check_binder(binder, &definition.body, &of_class, None);
                };
                let ty = self.skolemise(&own.ty, &definition.scheme.body);
                if self.class_spec(method).is_some() {
                    self.inside(binder, |this| {
                        this.subtype(&ty, &of_class, Blame { span: own.span, reason: Reason::ClassSpec })
                    });
                } else if self.specs.has_precondition(&ty) {
                    let name = self.program.global(method).origin.name;
                    self.specs.trust(
                        "assume",
                        format!("generic callers of {name} meet this instance's precondition"),
                        Some(own.span),
                    );
                }
                self.check_binder(
                    binder,
                    &definition.body,
                    &ty,
                    Some(&Spec { instance: Substitution::default(), ..own }),
                );
            }
        }
    }

    /// The spec that each instance of the method must meet.
    pub(super) fn class_spec(&mut self, method: GlobalId) -> Option<Spec<'p>> {
        let signatures = self.specs.signatures(method);
        signatures.first().filter(|spec| spec.provenance <= Provenance::Import && !spec.assumed).cloned()
    }

    /// Checks a definition, top-level or local, against its signature.
    pub(super) fn check_binder(&mut self, binder: Binder, body: &'p Expr, signature: &RType, spec: Option<&Spec<'p>>) {
        let name = crate::binders::name_of(self.program, binder);
        if let Some(span) = self.specs.attached(binder).ignored {
            return self.specs.trust("unchecked", name, Some(span));
        }
        let is_assumed = spec.is_some_and(|spec| spec.assumed);
        if is_assumed && self.is_stub(body) {
            return;
        }
        let outer = self.instance.clone();
        for (&variable, ty) in spec.iter().flat_map(|spec| &spec.instance) {
            self.instance.insert(variable, ty.clone());
        }
        let ty = if is_assumed { without_result(signature.body()) } else { signature.body().clone() };

        let goal = self.goal_for(
            &ty,
            self.taint.has_binder(binder)
                && !matches!(binder, Binder::Top(Owner::InstanceMethod(..) | Owner::DefaultMethod(_))),
            Reason::Result,
        );
        self.inside(binder, |this| this.branch(|this| this.check_member(binder, body, goal, spec)));
        self.instance = outer;
    }

    fn is_stub(&self, body: &Expr) -> bool {
        self.is_failure(innermost(body))
    }

    fn is_undefined(&self, body: &Expr) -> bool {
        self.library_name_of(innermost(body)) == Some("undefined")
    }

    fn ask_if_vacuous(&mut self, binder: Binder, ty: &RType, definition: &'p Definition) {
        let (arrows, _) = ty.spine();
        if arrows.iter().all(|arrow| arrow.parameter.refinement.is_true()) || self.is_stub(&definition.body) {
            return;
        }
        self.inside(binder, |this| {
            this.branch(|this| {
                let mut goal = Goal::new(ty.body().clone(), Reason::Result);
                while let Some((_, rest)) = this.enter_function(&goal, definition.span) {
                    goal = rest;
                }
                this.ask(Term::bool(false), Purpose::Vacuous, definition.span);
            });
        });
    }

    /// Proves the signature of a record selector.
    fn selector(&mut self, global: GlobalId) {
        let declared = self.program.global(global);
        let Role::Selector(tycon) = declared.role else { return };
        let Some(spec) = self.specs.signatures(global).first().filter(|spec| !spec.assumed).cloned() else { return };
        let Some((record, goal)) = self.enter_function(&Goal::new(spec.ty.body().clone(), Reason::Result), spec.span)
        else {
            return;
        };
        for (constructor, index) in self.specs.theory.labelled(tycon, declared.origin.name) {
            self.branch(|this| {
                let types = this.specs.theory.field_types(constructor, &record.ty.erase());
                let field = this.destructure(&record, constructor, &types, false).into_iter().nth(index);
                field.and_then(|field| this.conclude(field, spec.span, Some(&goal)));
            });
        }
    }

    fn absent_methods(&mut self, instance: InstanceId) {
        let instance = self.program.instance(instance);
        let (class, Some(span), false) = (self.program.class(instance.head.class), instance.span, instance.derived)
        else {
            return;
        };
        for method in
            class.methods.iter().filter(|method| !instance.methods.contains(method) && !class.defaults.contains(method))
        {
            let reason = Reason::AbsentMethod(self.program.global(*method).origin.name);
            self.require_if_total(Term::bool(false), Blame { span, reason });
        }
    }

    /// Proves an instance's spec of a method that it leaves to this module's default.
    fn inherited_methods(&mut self, instance: InstanceId) {
        let (program, declared) = (self.program, self.program.instance(instance));
        let class = program.class(declared.head.class);
        let is_inherited = |method: &&GlobalId| {
            !declared.derived && class.origin.module == program.root() && !declared.methods.contains(method)
        };
        for &method in class.defaults.iter().filter(is_inherited) {
            let owner = Owner::DefaultMethod(method);
            let (Some(spec), Ok(Some((_, default)))) =
                (self.specs.instance_signature(instance, method), program.definition(owner))
            else {
                continue;
            };
            let mut actual = Substitution::default();
            default.scheme.body.matches(&spec.ty.body().erase(), &default.scheme.variables, &mut actual);
            let outer = std::mem::replace(&mut self.instance, actual);
            let goal = Goal::new(spec.ty.body().clone(), Reason::Result);
            self.top_level(|this| this.inside(Binder::Top(owner), |this| this.check(&default.body, &[], &goal)));
            self.instance = outer;
        }
    }

    /// Proves what a constructor's spec says of its result, unless that is what gives a measure its meaning.
    fn constructor_result(&mut self, constructor: ConId, span: Span) {
        let (general, name) =
            (self.specs.constructor_type(constructor), self.program.constructor(constructor).origin.name);
        let claim = &general.spine().1.refinement;
        if self.specs.settings.era != Era::Modern
            || general.as_forall().is_some_and(|forall| !forall.predicates.is_empty())
            || !self.specs.is_decided_at(constructor, claim)
        {
            return self.specs.trust("assume", name, Some(span));
        }
        self.top_level(|this| {
            let (result, fields) = this.bind_fields(general.body().clone());
            let value = this.built(constructor, &result.with_refinement(Term::bool(true)), &fields);
            this.require_of(&value.term, &result.refinement, Blame { span, reason: Reason::Result });
        });
    }

    /// Binds any fields that a constructor's type allows, and gives them with the type of its result.
    fn bind_fields(&mut self, mut ty: RType) -> (RType, Vec<Term>) {
        let mut fields = Vec::new();
        while let Some(arrow) = ty.as_function() {
            fields.push(self.bind_variable(&arrow.parameter).term);
            ty = arrow.result_for(&fields[fields.len() - 1]);
        }
        (ty, fields)
    }

    /// Proves each invariant at each constructor, given that the fields have theirs.
    fn invariants(&mut self) {
        for invariant in self.specs.inductive_invariants() {
            let (Some((tycon, _)), whole) = (invariant.domain.as_con(), RType::trivial(&invariant.domain)) else {
                continue;
            };
            let Some(base) = whole.as_base() else { continue };
            let measure = self.specs.measure_behind(&invariant).map(Owner::Value);
            let equations = measure.and_then(|owner| self.program.definition(owner).ok().flatten());
            for &constructor in self.specs.theory.constructors(tycon) {
                self.branch(|this| {
                    let general = this.specs.constructor_type(constructor);
                    let (ty, fields) = this.bind_fields(this.constructor_at(&general, base, &general.body().erase()));
                    let value = this.built(constructor, &ty, &fields);
                    let reason = Reason::Invariant(this.program.constructor(constructor).origin.name);
                    let equation = equations.and_then(|(_, found)| branch_for(&found.body, constructor));
                    let span = equation.map_or(invariant.span, |body| body.span);
                    this.subsume(&value, &invariant.ty, Blame { span, reason });
                });
            }
        }
    }
}

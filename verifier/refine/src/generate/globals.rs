//! The refinement type of a name, where it is used.

use super::apply::{Argument, Call};
use super::dictionaries::may_use;
use super::instantiate::Freedom;
use super::obligation::{Blame, Purpose, Reason};
use super::{Generator, Value, arity_of, result_after};
use crate::primitive::{Primitive, is_generic};
use crate::rtype::{Function, RType, Shape};
use crate::specs::Provenance;
use crate::walk::{self, head_of};
use ebb_haskell::Era;
use ebb_haskell::core::{ExprKind, Owner};
use ebb_haskell::program::{GlobalId, InstanceId, Role, TyConId};
use ebb_haskell::types::{ClassConstraint, Head, Type};
use ebb_logic::Term;
use ebb_syntax::Symbol;

/// The head of a call.
pub(super) struct Callee {
    pub ty: RType,
    pub name: Option<Symbol>,
    /// What stands for it in the logic, unless that differs from use to use.
    pub term: Option<Term>,
    /// Its type's refinement is not yet a hypothesis.
    pub is_new: bool,
    pub if_forced: Term,
    pub freedom: Freedom,
    pub is_lifted: bool,
    /// Its preconditions go on the trusted list if they are not proved.
    pub is_excused: bool,
    /// The places of the arguments that it never demands.
    pub ignored: Vec<usize>,
}

/// The type with nothing known of its final result.
pub(super) fn without_result(ty: &RType) -> RType {
    match &*ty.shape {
        Shape::Function(function) => {
            ty.with_shape(Shape::Function(Function { result: without_result(&function.result), ..function.clone() }))
        }
        Shape::Forall(forall) => {
            RType::forall(crate::rtype::Forall { body: without_result(&forall.body), ..forall.clone() })
        }
        Shape::Base(_) => RType::trivial(&ty.erase()),
    }
}

fn replace_tycon(ty: &Type, old: TyConId, new: TyConId) -> Type {
    match ty {
        Type::Apply(head, arguments) => {
            let head = if *head == Head::Con(old) { Head::Con(new) } else { *head };
            Type::Apply(head, arguments.iter().map(|each| replace_tycon(each, old, new)).collect())
        }
        Type::Function(parameter, result) => {
            Type::function(replace_tycon(parameter, old, new), replace_tycon(result, old, new))
        }
        Type::Forall(_) => ty.clone(),
    }
}

impl<'p> Generator<'_, 'p> {
    pub(super) fn callee(&mut self, call: &Call<'p>) -> Callee {
        let plain = |ty: RType| Callee {
            ty,
            name: None,
            term: None,
            is_new: true,
            if_forced: Term::bool(true),
            freedom: Freedom::User,
            is_lifted: false,
            is_excused: false,
            ignored: Vec::new(),
        };
        match &call.head.kind {
            ExprKind::Local(local, constraints) => {
                let given: Vec<_> = constraints.iter().map(|each| each.map(|ty| self.specialised(ty))).collect();
                self.check_dictionaries(&given, call);
                let Value { term, ty, if_forced } = self.local(*local);
                if self.is_specialised(*local) {
                    self.check_described(&ty, call);
                }
                self.check_specialised_instances(&given, None, call);
                let is_new = ty.as_forall().is_some()
                    || !ty.refinement.is_true()
                    || ty.as_base().is_some_and(|base| base.this.is_some());
                let name = self.program.code().locals[local.0 as usize].name;
                let is_one_value = constraints.is_empty()
                    && self.specs.theory.sort_of(&ty).representation()
                        == self.specs.theory.sort_of_type(&call.ty).representation();
                Callee { name, term: is_one_value.then_some(term), is_new, if_forced, ..plain(ty) }
            }
            ExprKind::Global(global, constraints) => {
                let declared = self.program.global(*global);
                let constraints: Vec<_> = constraints.iter().map(|each| each.map(|ty| self.specialised(ty))).collect();
                self.check_dictionaries(&constraints, call);
                self.check_instance(*global, &constraints, call);
                self.trust_inspecting_sizes(*global, &constraints, call);
                let is_one_value = declared.scheme.context.is_empty() && declared.scheme.body.as_var().is_none();
                let mut callee = Callee {
                    name: Some(declared.origin.name),
                    term: (is_one_value && call.arguments.is_empty())
                        .then(|| Term::var(self.specs.theory.constant(*global))),
                    is_lifted: self.specs.is_lifted(*global),
                    ..plain(self.global_type(*global, &call.ty, &constraints))
                };
                if callee.is_lifted {
                    callee.term = None;
                }
                if self.specs.theory.library_name(declared.origin).is_some() {
                    self.behave(*global, &constraints, call, &mut callee);
                }
                callee
            }
            _ => plain(RType::trivial(&call.ty)),
        }
    }

    fn behave(&mut self, global: GlobalId, constraints: &[ClassConstraint], call: &Call<'p>, callee: &mut Callee) {
        callee.freedom = Freedom::Library;
        let is_builtin =
            self.specs.signatures(global).first().is_some_and(|spec| spec.provenance == Provenance::Builtin);
        callee.is_excused = is_builtin && self.has_old_specs();
        let name = self.program.global(global).origin.name;
        for behaviour in self.specs.behaviours(global) {
            match behaviour.word.as_str() {
                "coerces" => callee.freedom = Freedom::None,
                "ignores" if constraints.first().is_some_and(|given| self.may_inspect(global, given)) => {}
                "ignores" => callee.ignored.extend(behaviour.positions.iter().map(|position| position - 1)),
                "partial" if !name.as_str().starts_with("liquidAssume") => {
                    self.specs.trust("unchecked", name, Some(call.span))
                }
                _ => {}
            }
        }
        // A precondition holds even of an argument that is never demanded, as that of `bitSize` does.
        let (arrows, _) = callee.ty.spine();
        callee.ignored.retain(|&place| arrows.get(place).is_none_or(|arrow| arrow.parameter.refinement.is_true()));
        if self.may_fail_unchecked(global, constraints, call) {
            self.specs.trust("unchecked", name, Some(call.span));
        }
        // `const` is how a lemma's facts are brought in, so only a second argument that cannot hold is passed over.
        let fails = |argument: &Argument| matches!(argument, Argument::Written(expr) if self.is_failure(head_of(expr)));
        if name == "const" && !call.arguments.get(1).is_some_and(fails) {
            callee.ignored.clear();
        }
    }

    /// Whether a library's or a derived instance may fail here, at a type for which no rule or spec says when.
    fn may_fail_unchecked(&mut self, global: GlobalId, constraints: &[ClassConstraint], call: &Call<'p>) -> bool {
        let declared = self.program.global(global);
        let is_method = matches!(declared.role, Role::Method(_));
        let Some(constraint) = constraints.first() else { return false };
        if is_method
            && self
                .specs
                .theory
                .written_instance(constraint)
                .is_some_and(|instance| self.program.instance(instance).methods.contains(&global))
            || self.specs.signatures(global).iter().any(|spec| spec.provenance != Provenance::Builtin)
        {
            return false;
        }
        let (theory, result) = (&mut self.specs.theory, result_after(&call.ty, arity_of(&declared.scheme.body)));
        let Some(instance) = constraint.arguments.last() else { return false };
        let is_written = theory.written_instance(constraint).is_some();
        match (self.program.module(declared.origin.module).name.as_str(), declared.origin.name.as_str()) {
            ("GHC.Num" | "GHC.Real", _) if theory.has_narrow_ratio(&result) => true,
            (
                "GHC.Real",
                "fromIntegral" | "realToFrac" | "floor" | "ceiling" | "round" | "truncate" | "properFraction",
            ) => theory.may_hold(&result, "Natural"),
            // A default calls only the methods that the user wrote.
            _ if is_written => false,
            ("GHC.Num", "-" | "subtract" | "negate" | "fromInteger")
            | ("GHC.Real", "fromRational")
            | ("Data.Bits", "complement") => theory.may_hold(instance, "Natural"),
            ("Data.Bits", "bitSize") => theory.may_hold(instance, "Natural") || theory.may_hold(instance, "Integer"),
            ("GHC.Exts", "fromList" | "fromListN") => {
                let name_of = |tycon| theory.library_name(self.program.tycon(tycon).origin);
                matches!(instance.head_tycon().and_then(name_of), None | Some("NonEmpty"))
                    && theory.may_hold(instance, "NonEmpty")
            }
            _ => Primitive::of(theory, global).is_some_and(Primitive::is_partial),
        }
    }

    pub(super) fn global_type(&mut self, global: GlobalId, at: &Type, constraints: &[ClassConstraint]) -> RType {
        if let Some(own) = self.tops.get(&global) {
            return own.clone();
        }
        let declared = self.program.global(global);
        let written = match (declared.role, constraints.first()) {
            (Role::Method(_), Some(constraint)) => self.specs.theory.written_instance(constraint),
            _ => None,
        };
        if let Some(spec) = written.and_then(|instance| self.specs.instance_signature(instance, global)) {
            return spec.ty;
        }
        let signatures = self.specs.signatures(global);
        let fits = |ty: &RType| {
            ty.body().erase().matches(
                at,
                ty.as_forall().map_or(&[], |forall| &forall.variables),
                &mut Default::default(),
            )
        };
        match signatures.iter().find(|spec| spec.instance.is_empty() || fits(&spec.ty)) {
            Some(spec) if spec.provenance != Provenance::Builtin => spec.ty.clone(),
            Some(spec)
                if written.is_none()
                    && self.specs.has_logical_keys(global, constraints)
                    && !self.may_meet_written_fold(global, constraints) =>
            {
                spec.ty.clone()
            }
            // A method that the instance leaves to the library's default keeps the library's precondition.
            Some(spec) if written.is_none_or(|instance| !self.program.instance(instance).methods.contains(&global)) => {
                without_result(&spec.ty)
            }
            None if signatures.iter().any(|spec| spec.provenance != Provenance::Builtin) => signatures[0].ty.clone(),
            _ => RType::of_scheme(&declared.scheme, RType::trivial(&declared.scheme.body)),
        }
    }

    /// A user's spec may describe one instance of a polymorphic function, and nothing is proved of the others.
    fn check_instance(&mut self, global: GlobalId, constraints: &[ClassConstraint], call: &Call<'p>) {
        let method = matches!(self.program.global(global).role, Role::Method(_)).then_some(global);
        self.check_specialised_instances(constraints, method, call);
        let signatures = self.specs.signatures(global);
        if let Some(spec) =
            signatures.first().filter(|spec| spec.provenance != Provenance::Builtin && !spec.instance.is_empty())
        {
            self.check_described(&spec.ty, call);
        }
    }

    /// The same of the specs of instances, which generic code reaches through the dictionaries that it is given.
    pub(super) fn check_specialised_instances(
        &mut self,
        given: &[ClassConstraint],
        method: Option<GlobalId>,
        call: &Call<'p>,
    ) {
        let program = self.program;
        for constraint in given {
            for &instance in program.source_instances().iter().filter(|&&each| may_use(program, constraint, each)) {
                let declared = program.instance(instance);
                let is_chosen = self.specs.theory.written_instance(constraint) == Some(instance);
                let called = method.filter(|method| is_chosen && declared.methods.contains(method));
                for &each in declared.methods.iter().filter(|&&each| called.is_none_or(|called| called == each)) {
                    let spec = self.specs.instance_signature(instance, each);
                    let Some(spec) = spec.filter(|spec| !spec.instance.is_empty()) else { continue };
                    let fits = |(general, actual): (&Type, &Type)| {
                        let (described, mut variables) = (general.substitute(&spec.instance), Vec::new());
                        described.free_variables(&mut variables);
                        described.matches(actual, &variables, &mut Default::default())
                    };
                    if called.is_some() {
                        self.check_described(&spec.ty, call);
                    } else if !spec.instance.keys().all(|variable| declared.variables.contains(variable))
                        || !declared.head.arguments.iter().zip(&constraint.arguments).all(fits)
                    {
                        let reason = Reason::Operation("the instance is used at another type than its spec describes");
                        self.require(&Term::bool(false), Blame { span: call.head.span, reason });
                    }
                }
            }
        }
    }

    fn check_described(&mut self, spec: &RType, call: &Call<'p>) {
        let known = *self.program.known();
        // Both are the logic's integers.
        let unify = |ty: &Type| replace_tycon(ty, known.integer, known.int);
        let variables = spec.as_forall().map_or(&[][..], |forall| &forall.variables);
        if !unify(&spec.body().erase()).matches(&unify(&call.ty), variables, &mut Default::default()) {
            let reason = Reason::Operation("the function is used at another type than its spec describes");
            self.require(&Term::bool(false), Blame { span: call.head.span, reason });
        }
    }

    /// Whether the check is that of 2013, in which only the `.spec` files gave library functions preconditions.
    pub(super) fn has_old_specs(&self) -> bool {
        self.specs.settings.era == Era::Of2013 && !self.specs.settings.totality && self.specs.replaces_arithmetic()
    }

    /// Generic code's specs of `length`, `null` and `toList` agree with each other, which a user's own need not.
    fn may_meet_written_fold(&self, global: GlobalId, constraints: &[ClassConstraint]) -> bool {
        let (program, Role::Method(class)) = (self.program, self.program.global(global).role) else { return false };
        let defines_it = |&instance: &_| {
            let instance = program.instance(instance);
            !instance.derived && instance.methods.contains(&global)
        };
        program.class(class).origin.name == "Foldable"
            && constraints.first().is_some_and(|constraint| constraint.arguments[0].as_con().is_none())
            && program.source_instances().iter().any(defines_it)
    }

    /// Code in another module, such as `alloca`, may give `undefined` to `sizeOf` and `alignment`.
    fn trust_inspecting_sizes(&mut self, global: GlobalId, constraints: &[ClassConstraint], call: &Call<'p>) {
        let (program, origin) = (self.program, self.program.global(global).origin);
        let is_size = |method: GlobalId| {
            matches!(self.specs.theory.library_name(program.global(method).origin), Some("sizeOf" | "alignment"))
        };
        let inspects = |given: &ClassConstraint| {
            program.class(given.class).methods.iter().any(|&method| is_size(method) && self.may_inspect(method, given))
        };
        if origin.module != program.root() && !is_size(global) && constraints.iter().any(inspects) {
            self.specs.trust("unchecked", origin.name, Some(call.span));
        }
    }

    /// Whether the method may look at its first argument, in an instance of a user's that the constraint may stand for.
    fn may_inspect(&self, method: GlobalId, constraint: &ClassConstraint) -> bool {
        let program = self.program;
        if let Some(instance) = self.specs.theory.written_instance(constraint) {
            return self.is_written_to_inspect(instance, method);
        }
        let is_derived = |ty: &Type| {
            ty.head_tycon().is_some_and(|tycon| self.specs.theory.library_name(program.tycon(tycon).origin).is_none())
        };
        let is_open = constraint.arguments.iter().any(|ty| is_generic(ty) || is_derived(ty));
        program.source_instances().iter().any(|&instance| {
            program.instance(instance).methods.contains(&method)
                && (is_open || may_use(program, constraint, instance))
                && self.is_written_to_inspect(instance, method)
        })
    }

    fn is_written_to_inspect(&self, instance: InstanceId, method: GlobalId) -> bool {
        let Ok(Some((_, definition))) = self.program.definition(Owner::InstanceMethod(instance, method)) else {
            return false;
        };
        let ExprKind::Lambda(parameter, body) = &definition.body.kind else {
            return self.library_name_of(head_of(&definition.body)) != Some("const");
        };
        walk::any(body, &mut |part| matches!(part.kind, ExprKind::Local(local, _) if local == *parameter))
    }

    /// Puts an assumption on the trusted list, and asks whether it is needed.
    pub(super) fn note_call(&mut self, call: &Call<'p>, arguments: &[Value]) {
        let ExprKind::Global(global, _) = call.head.kind else { return };
        let origin = self.program.global(global).origin;
        if origin.name.as_str().starts_with("liquidAssume") && origin.module != self.program.root() {
            self.specs.trust("assume", origin.name, Some(call.head.span));
            if let (Some(assumed), true) = (arguments.first(), origin.name == "liquidAssume") {
                self.ask(assumed.term.clone(), Purpose::Assumption, call.head.span);
                self.ask(Term::negation(assumed.term.clone()), Purpose::Contradiction, call.head.span);
            }
        }
    }
}

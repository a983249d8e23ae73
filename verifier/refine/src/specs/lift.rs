//! Haskell definitions as terms of the logic: `measure f` and `inline f`.

use super::measures::{Equation, Measure};
use super::{Provenance, Result, Specs};
use crate::primitive::{GENERIC_ORDER, Meaning, Operation, Primitive, Use, is_generic, real};
use crate::rtype::{definition_in, nu, replace_all};
use crate::theory::Embedding;
use crate::{Fault, Finding, literal};
use ebb_haskell::core::{Arm, Bindings, Expr, ExprKind, LocalId, Owner, Pattern};
use ebb_haskell::program::{ConId, GlobalId, Role};
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::{Sort, Term, TermKind, Var};
use ebb_syntax::Span;
use ebb_syntax::annotation::AnnotationKind;
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(super) enum Lifted {
    Measure(Measure),
    Inline(Vec<Var>, Term),
}

struct Lifter<'s, 'p> {
    specs: &'s mut Specs<'p>,
    locals: FxHashMap<LocalId, Term>,
    /// The constructor and the fields of the measured value.
    measured: Option<(ConId, Vec<Term>)>,
    /// What each enclosing `Try` goes on with.
    fallbacks: Vec<Option<Term>>,
}

impl<'p> Specs<'p> {
    pub fn is_lifted(&mut self, global: GlobalId) -> bool {
        let lifted = self.lift(global);
        self.report(lifted).flatten().is_some()
    }

    /// Whether a lifted function gives in code what it gives in the logic. A comparison that meets NaN does not.
    pub fn agrees_with_logic(&mut self, global: GlobalId) -> bool {
        self.settings.trust_reals || !self.is_lifted(global) || !self.compares_floats(global, &mut Vec::new())
    }

    fn compares_floats(&mut self, global: GlobalId, seen: &mut Vec<GlobalId>) -> bool {
        let Ok(Some((_, definition))) = self.program.definition(Owner::Value(global)) else { return false };
        seen.push(global);
        crate::walk::any(&definition.body, &mut |part| {
            let ExprKind::Global(used, _) = part.kind else { return false };
            match Primitive::of(&self.theory, used) {
                Some(primitive) => {
                    primitive.is_comparison()
                        && Use::at(&mut self.theory, used, &part.ty, false).is_none_or(|found| found.unordered)
                }
                None => !seen.contains(&used) && self.compares_floats(used, seen),
            }
        })
    }

    /// The term for a call of a function that is lifted, or is `None`.
    pub fn lifted_term(&mut self, global: GlobalId, arguments: &[Term]) -> Option<Term> {
        let lifted = self.lift(global);
        match self.report(lifted)?? {
            Lifted::Measure(measure) if arguments.len() == 1 => Some(Term::apply(measure.function, arguments.to_vec())),
            Lifted::Inline(parameters, body) if parameters.len() == arguments.len() => {
                Some(replace_all(&body, &parameters, arguments))
            }
            _ => None,
        }
    }

    /// The term for a call, at type `ty`, in a refinement or in lifted code.
    pub(super) fn lifted_call(&mut self, global: GlobalId, ty: &Type, arguments: &[Term], span: Span) -> Result<Term> {
        let declared = self.program.global(global);
        self.lift(global)?;
        if let Some(term) = self.lifted_term(global, arguments) {
            return Ok(term);
        }
        if !self.items_for(global, |item| matches!(item.annotation.kind, AnnotationKind::Reflect(_))).is_empty() {
            return self.reflected_call(global, arguments, span);
        }
        if let Some(primitive) =
            Use::at(&mut self.theory, global, ty, true).filter(|found| found.primitive.arity() == arguments.len())
            && let Operation { meaning: Meaning::Is(term), trusts, .. } = primitive.apply(arguments)
        {
            trusts.into_iter().for_each(|what| self.trust("logic", what, None));
            return Ok(term);
        }
        if let (Role::Selector(tycon), [value]) = (declared.role, arguments)
            && let Some(&(constructor, index)) = self.theory.labelled(tycon, declared.origin.name).first()
        {
            return Ok(self.theory.field(constructor, index, value));
        }
        if arguments.is_empty()
            && declared.scheme.context.is_empty()
            && self.theory.library_name(declared.origin).is_none()
        {
            if !self.constants.contains(&global) {
                self.constants.push(global);
                self.theory.revision += 1;
            }
            return Ok(Term::var(self.theory.constant(global)));
        }
        let name = declared.origin.name;
        self.defined_by_library(global, ty, arguments).ok_or_else(|| {
            Finding::spec(
                span,
                format!(
                    "`{name}` is not a function of the logic\ntry: a `measure {name}` or `inline {name}` annotation"
                ),
            )
        })
    }

    /// A reflected function is its own body, if that is not recursive.
    fn reflected_call(&mut self, global: GlobalId, arguments: &[Term], span: Span) -> Result<Term> {
        let name = self.program.global(global).origin.name;
        let refusal =
            || Finding::unsupported(span, &format!("the reflected function `{name}`, which it cannot inline"));
        let (code, definition) = self.program.definition(Owner::Value(global)).ok().flatten().ok_or_else(refusal)?;
        if !self.measures.reflecting.insert(global) {
            return Err(refusal());
        }
        code.givens.iter().for_each(|given| self.theory.learn(given));
        let parameters: Vec<Var> = arguments.iter().map(|_| self.theory.placeholder(None)).collect();
        let terms: Vec<Term> = parameters.iter().copied().map(Term::var).collect();
        let body = Lifter::new(self, None).applied(&definition.body, &terms);
        self.measures.reflecting.remove(&global);
        Ok(replace_all(&body.ok().flatten().ok_or_else(refusal)?, &parameters, arguments))
    }

    /// The specs of sets and maps hold only where the keys' order is the logic's own, which is trusted of a variable.
    pub fn has_logical_keys(&mut self, global: GlobalId, constraints: &[ClassConstraint]) -> bool {
        let (program, origin) = (self.program, self.program.global(global).origin);
        let home = program.module(origin.module).name.as_str();
        if !home.starts_with("Data.Set") && !home.starts_with("Data.Map") {
            return true;
        }
        let orders =
            || constraints.iter().filter(|each| matches!(program.class(each.class).origin.name.as_str(), "Eq" | "Ord"));
        let is_logical =
            orders().all(|order| self.theory.is_logical(order.class, &order.arguments[0], self.settings.trust_reals));
        if is_logical && orders().any(|order| is_generic(&order.arguments[0])) {
            self.trust("logic", GENERIC_ORDER, None);
        }
        is_logical
    }

    /// A boxed term would count as an integer, so one that is a real is marked as such.
    pub(super) fn unboxed(&mut self, term: Term, ty: &Type) -> Term {
        let is_real = self.theory.sort_of_type(ty) == Sort::Real;
        if is_real && !matches!(term.kind(), TermKind::Real(..)) { Term::sum(term, real(0)) } else { term }
    }

    /// The `t` of a library spec whose result is `{v | v = t}`.
    fn defined_by_library(&mut self, global: GlobalId, ty: &Type, arguments: &[Term]) -> Option<Term> {
        let signatures = self.signatures(global);
        let fits =
            |spec: &&super::Spec| spec.instance.is_empty() || super::measures::is_instance(&spec.ty.body().erase(), ty);
        let spec = signatures.iter().filter(|spec| spec.provenance >= Provenance::SpecFile).find(fits)?;
        let mut rest = spec.ty.body().clone();
        for argument in arguments {
            rest = rest.as_function()?.result_for(argument);
        }
        definition_in(&rest.refinement)
    }

    pub(super) fn lift(&mut self, global: GlobalId) -> Result<Option<Lifted>> {
        if let Some(known) = self.measures.lifted.get(&global) {
            return Ok(known.clone());
        }
        // While an `inline` is being lifted it is not a function of the logic, so one that is recursive is refused.
        self.measures.lifted.insert(global, None);
        let is_lifting =
            |kind: &AnnotationKind| matches!(kind, AnnotationKind::LiftMeasure(_) | AnnotationKind::Inline(_));
        let Some(&item) = self.items_for(global, |item| is_lifting(&item.annotation.kind)).first() else {
            return Ok(None);
        };
        let (declared, span) = (self.program.global(global), item.annotation.span);
        if matches!(declared.role, Role::Selector(_)) {
            return Ok(None);
        }
        let definition =
            self.program.definition(Owner::Value(global)).map_err(|error| Finding::spec(span, error.message))?;
        let (code, definition) =
            definition.ok_or_else(|| Finding::spec(span, format!("`{}` has no definition to lift", item.name)))?;
        code.givens.iter().for_each(|given| self.theory.learn(given));
        let (mut parameters, mut result) = (Vec::new(), &definition.scheme.body);
        while let Type::Function(parameter, rest) = result {
            parameters.push((**parameter).clone());
            result = rest;
        }
        // A number has no constructors to give equations for.
        let is_of_number = matches!(&parameters[..], [only] if matches!(self.theory.embedding_of(only), Embedding::Integer(_) | Embedding::Real { .. } | Embedding::Char));
        if matches!(item.annotation.kind, AnnotationKind::Inline(_)) || parameters.is_empty() || is_of_number {
            let variables: Vec<Var> = parameters.iter().map(|_| self.theory.placeholder(None)).collect();
            let arguments: Vec<Term> = variables.iter().copied().map(Term::var).collect();
            let body = Lifter::new(self, None).applied(&definition.body, &arguments)?;
            let body = body.ok_or_else(|| Finding::spec(span, format!("`{}` has no value to lift", item.name)))?;
            self.measures.lifted.insert(global, Some(Lifted::Inline(variables, body)));
        } else {
            let [domain] = &parameters[..] else {
                return Err(Finding::spec(
                    span,
                    format!("the measure `{}` must have exactly one parameter", item.name),
                ));
            };
            let measure = self.add_measure(declared.origin.name, parameters.clone(), result.clone(), true);
            self.measures.lifted.insert(global, Some(Lifted::Measure(measure.clone())));
            self.lift_equations(&measure, domain, &definition.body, span)?;
            if let Some(spec) = self.signatures(global).first().cloned() {
                self.derive_invariant(&measure, &spec.ty, item.unit, spec.assumed, spec.span);
            }
        }
        Ok(self.measures.lifted[&global].clone())
    }

    fn lift_equations(&mut self, measure: &Measure, domain: &Type, body: &Expr, span: Span) -> Result<()> {
        let constructors = domain.as_con().map_or(&[][..], |(tycon, _)| self.theory.constructors(tycon));
        if constructors.is_empty() || self.theory.is_box(constructors[0]) {
            return Err(Finding::spec(span, "a measure must take apart a value of a data type\ntry: `inline`"));
        }
        for &constructor in constructors {
            let fields: Vec<Var> =
                self.program.constructor(constructor).fields.iter().map(|_| self.theory.placeholder(None)).collect();
            let measured = (constructor, fields.iter().copied().map(Term::var).collect());
            let Some(value) = Lifter::new(self, Some(measured)).applied(body, &[nu()])? else { continue };
            if !self.descends(measure.function, &value, &fields) {
                let name = &self.theory.system.functions[measure.function.0 as usize].name;
                let message = format!(
                    "the measure `{name}` may not terminate: it may call itself, directly or through other measures, only on the fields of its argument"
                );
                return Err(Finding::error(Fault::Termination, span, message));
            }
            let fact = Term::equal(Term::apply(measure.function, vec![nu()]), value);
            self.measures.equations.entry(constructor).or_default().push(Equation {
                function: measure.function,
                domain: domain.clone(),
                fields,
                fact,
            });
        }
        Ok(())
    }
}

impl<'s, 'p> Lifter<'s, 'p> {
    fn new(specs: &'s mut Specs<'p>, measured: Option<(ConId, Vec<Term>)>) -> Self {
        Self { specs, locals: FxHashMap::default(), measured, fallbacks: Vec::new() }
    }

    fn value(&mut self, expr: &Expr) -> Result<Term> {
        let term = self.applied(expr, &[])?;
        let term = term.ok_or_else(|| Finding::unsupported(expr.span, "lifting an operand that has no value"))?;
        Ok(self.specs.unboxed(term, &expr.ty))
    }

    /// `None` where the expression fails.
    fn applied(&mut self, expr: &Expr, arguments: &[Term]) -> Result<Option<Term>> {
        let unsupported =
            |what: &str| Finding::unsupported(expr.span, &format!("{what} in a measure or an inlined function"));
        match &expr.kind {
            ExprKind::Lambda(parameter, body) => {
                let (first, rest) = arguments.split_first().ok_or_else(|| unsupported("a function"))?;
                self.locals.insert(*parameter, first.clone());
                self.applied(body, rest)
            }
            ExprKind::Local(local, _) => self
                .locals
                .get(local)
                .filter(|_| arguments.is_empty())
                .cloned()
                .map(Some)
                .ok_or_else(|| unsupported("a call of a local function")),
            ExprKind::Literal(written) => {
                if let Some(what) = literal::trusts(&mut self.specs.theory, &expr.ty) {
                    self.specs.trust("logic", what, None);
                }
                let term = literal::term_of(&mut self.specs.theory, written, &expr.ty);
                term.map(Some).ok_or_else(|| unsupported("this literal"))
            }
            ExprKind::Apply(function, _) if self.is_failure(function) => Ok(None),
            ExprKind::Apply(function, written) => {
                let written = written.iter().map(|argument| self.value(argument)).collect::<Result<Vec<_>>>()?;
                self.applied(function, &[&written, arguments].concat())
            }
            ExprKind::Global(..) if self.is_failure(expr) => Ok(None),
            ExprKind::Global(global, constraints) if !self.specs.has_logical_keys(*global, constraints) => {
                Err(unsupported("a set or a map whose keys have an order of their own"))
            }
            ExprKind::Global(global, _) => self.specs.lifted_call(*global, &expr.ty, arguments, expr.span).map(Some),
            ExprKind::Constructor(constructor)
                if self.specs.program.constructor(*constructor).fields.len() == arguments.len() =>
            {
                Ok(Some(self.specs.theory.construction(*constructor, arguments.to_vec())))
            }
            ExprKind::Constructor(_) => Err(unsupported("a constructor without its fields")),
            ExprKind::Let(bindings, body) => {
                match &**bindings {
                    Bindings::Single(binding) => {
                        let value = self.value(&binding.value)?;
                        self.locals.insert(binding.local, value);
                    }
                    Bindings::Pattern(pattern, value) => {
                        let value = self.value(value)?;
                        self.name_parts(pattern, value);
                    }
                    Bindings::Recursive(_) => return Err(unsupported("local recursion")),
                }
                self.applied(body, arguments)
            }
            ExprKind::Case { scrutinee, arms, default } => self.case(scrutinee, arms, default.as_deref(), arguments),
            ExprKind::Try(first, second) => {
                let second = self.applied(second, arguments)?;
                self.fallbacks.push(second);
                let first = self.applied(first, arguments);
                self.fallbacks.pop();
                first
            }
            ExprKind::Fail => Ok(self.fallbacks.last().cloned().flatten()),
            ExprKind::Missing(_) => Ok(None),
        }
    }

    fn is_failure(&self, expr: &Expr) -> bool {
        let ExprKind::Global(global, _) = expr.kind else { return false };
        let origin = self.specs.program.global(global).origin;
        let is_standard = self.specs.theory.library_name(origin).is_some()
            || self.specs.program.module(origin.module).name == "Language.Haskell.Liquid.Prelude";
        is_standard
            && matches!(
                origin.name.as_str(),
                "error" | "errorWithoutStackTrace" | "undefined" | "liquidError" | "unsafeError"
            )
    }

    fn name_parts(&mut self, pattern: &Pattern, value: Term) {
        if let Some((constructor, parts)) = &pattern.parts {
            for (index, part) in parts.iter().enumerate() {
                let field = self.specs.theory.field(*constructor, index, &value);
                self.name_parts(part, field);
            }
        }
        self.locals.insert(pattern.local, value);
    }

    fn case(
        &mut self,
        scrutinee: &Expr,
        arms: &[Arm],
        default: Option<&Expr>,
        arguments: &[Term],
    ) -> Result<Option<Term>> {
        let value = self.value(scrutinee)?;
        if let Some((constructor, fields)) = self.measured.clone().filter(|_| value == nu()) {
            let Some(arm) = arms.iter().find(|arm| arm.constructor == constructor) else {
                return default.map_or(Ok(None), |default| self.applied(default, arguments));
            };
            self.locals.extend(arm.fields.iter().copied().zip(fields));
            return self.applied(&arm.body, arguments);
        }
        let mut rest = default.map_or(Ok(None), |default| self.applied(default, arguments))?;
        for arm in arms.iter().rev() {
            for (index, &local) in arm.fields.iter().enumerate() {
                let field = self.specs.theory.field(arm.constructor, index, &value);
                self.locals.insert(local, field);
            }
            let test = self.specs.theory.has_constructor(&value, arm.constructor);
            rest = match (self.applied(&arm.body, arguments)?, rest) {
                (Some(body), Some(rest)) => Some(Term::ite(test, body, rest)),
                (body, rest) => body.or(rest),
            };
        }
        Ok(rest)
    }
}

//! The refinement signatures of values, methods and local binders.

use super::measures::is_instance;
use super::types::Elaborator;
use super::{Item, Provenance, Result, Scope, Specs};
use crate::rtype::{Forall, NU, RType, Shape, replace};
use ebb_haskell::Era;
use ebb_haskell::program::{GlobalId, InstanceId, Role};
use ebb_haskell::types::{Scheme, Substitution, Type};
use ebb_logic::Term;
use ebb_syntax::Span;
use ebb_syntax::annotation::{AnnotationKind, Expr, Signature};
use std::cmp::Reverse;
use std::rc::Rc;

#[derive(Clone)]
pub struct Spec<'p> {
    pub ty: RType,
    /// The instance of the Haskell type that it describes, if not all of it.
    pub instance: Substitution,
    pub metric: Option<&'p [Expr]>,
    /// Nothing is checked against it.
    pub assumed: bool,
    pub provenance: Provenance,
    pub span: Span,
}

impl<'p> Specs<'p> {
    /// The signatures of a top-level name. Only the library has several, the most specific first.
    pub fn signatures(&mut self, global: GlobalId) -> Rc<[Spec<'p>]> {
        if let Some(known) = self.signatures.get(&global) {
            return known.clone();
        }
        // A spec that needs itself finds none.
        self.signatures.insert(global, Rc::from([]));
        let declared = self.program.global(global);
        let is_for_all =
            |item: &Item| item.signature.is_some() && !matches!(item.annotation.kind, AnnotationKind::Instance { .. });
        let mut items = self.items_for(global, is_for_all);
        items.retain(|item| self.speaks_for(item, global));
        items.sort_by_key(|item| {
            (self.unit(item.unit).provenance, Reverse(item.unit), item.annotation.span.start.column)
        });
        if items.first().is_some_and(|item| self.unit(item.unit).provenance != Provenance::Builtin) {
            items.truncate(1);
        }
        let mut specs = Vec::new();
        for item in items {
            let spec = self.elaborate_signature(item, &declared.scheme);
            let Some(mut spec) = self.report(spec) else { continue };
            // The `.spec` files of 2013 leave much out. What the built-in spec adds must ask for nothing in return.
            if spec.provenance == Provenance::Builtin && self.is_replaced(declared.origin.module) {
                let Some(undemanding) = self.undemanding(&spec.ty, Term::bool(true)) else { continue };
                spec.ty = undemanding;
            }
            let is_class_spec = matches!(item.annotation.kind, AnnotationKind::Class { .. });
            let is_foreign = declared.origin.module != self.program.root() || declared.role == Role::Foreign;
            let is_old_method = matches!(declared.role, Role::Method(_)) && self.settings.era == Era::Of2013;
            spec.assumed |= (is_foreign || is_old_method) && !is_class_spec;
            match spec.provenance {
                // The instances of an imported class are not all in view.
                Provenance::Root if spec.assumed || is_foreign => {
                    self.trust("assume", declared.origin.name, Some(spec.span))
                }
                Provenance::Builtin => self.trust("module", self.program.module(declared.origin.module).name, None),
                _ => {}
            }
            specs.push(spec);
        }
        let specs: Rc<[Spec]> = specs.into();
        self.signatures.insert(global, specs.clone());
        specs
    }

    /// The spec with its preconditions made premises of its result, if they can be.
    fn undemanding(&mut self, ty: &RType, premise: Term) -> Option<RType> {
        match &*ty.shape {
            Shape::Forall(forall) => {
                Some(RType::forall(Forall { body: self.undemanding(&forall.body, premise)?, ..forall.clone() }))
            }
            Shape::Function(arrow) if arrow.parameter.is_trivial_inside() => {
                let binder = arrow.binder.unwrap_or_else(|| self.theory.placeholder(None));
                let premise = Term::and([premise, replace(&arrow.parameter.refinement, NU, &Term::var(binder))]);
                let parameter = arrow.parameter.with_refinement(Term::bool(true));
                Some(RType::function(Some(binder), parameter, self.undemanding(&arrow.result, premise)?))
            }
            Shape::Base(_) if premise.is_true() || ty.is_trivial_inside() => {
                Some(ty.with_refinement(Term::implies(premise, ty.refinement.clone())))
            }
            _ => None,
        }
    }

    /// Elaborates all that is said of a name which the code uses.
    pub fn prepare(&mut self, global: GlobalId) {
        self.is_lifted(global);
        self.signatures(global);
    }

    /// Whether a `.spec` file stands in for the built-in specs of division.
    pub fn replaces_arithmetic(&self) -> bool {
        self.program.library_module("GHC.Real").is_some_and(|module| self.is_replaced(module))
    }

    fn speaks_for(&self, item: &Item, global: GlobalId) -> bool {
        let (unit, home) = (self.unit(item.unit), self.program.global(global).origin.module);
        match unit.provenance {
            // `(.)` has a rule of its own, which says more than any spec.
            Provenance::SpecFile if item.name.base == "." && self.program.module(home).name == "GHC.Base" => false,
            Provenance::Builtin => !self.is_replaced(home) || self.settings.era == Era::Of2013,
            _ => true,
        }
    }

    fn elaborate_signature(&mut self, item: Item<'p>, scheme: &Scheme) -> Result<Spec<'p>> {
        let signature =
            item.signature.ok_or_else(|| crate::Finding::spec(item.annotation.span, "a signature is needed"))?;
        self.signature_in(signature, &Scope::of(item.unit), scheme)
    }

    pub fn signature_in(&mut self, signature: &'p Signature, scope: &Scope<'p>, scheme: &Scheme) -> Result<Spec<'p>> {
        let (ty, instance) = Elaborator::new(self).fitted(&signature.ty, scope, scheme)?;
        let provenance = self.unit(scope.unit).provenance;
        self.scrape(&ty, provenance);
        // In 2013 `assume` did not skip the check of a definition.
        let assumed = signature.assumed && self.settings.era == Era::Modern;
        Ok(Spec { ty, instance, metric: signature.metric.as_deref(), assumed, provenance, span: signature.span })
    }

    /// A method's Haskell type in an instance.
    pub fn method_scheme(&self, instance: InstanceId, method: GlobalId) -> Scheme {
        let (instance, scheme) = (self.program.instance(instance), &self.program.global(method).scheme);
        let count = instance.head.arguments.len().min(scheme.variables.len());
        let actual = scheme.variables.iter().copied().zip(instance.head.arguments.iter().cloned()).collect();
        Scheme {
            variables: instance.variables.iter().chain(&scheme.variables[count..]).copied().collect(),
            context: instance
                .context
                .iter()
                .cloned()
                .chain(scheme.context.iter().skip(1).map(|given| given.substitute(&actual)))
                .collect(),
            body: self.program.normalise(&scheme.body.substitute(&actual)),
        }
    }

    /// What an `instance` annotation says of a method.
    pub fn instance_signature(&mut self, instance: InstanceId, method: GlobalId) -> Option<Spec<'p>> {
        let mut items = self.items_named(self.program.global(method).origin.name);
        items.retain(|item| self.instance_of(item) == Some(instance));
        let spec = self.elaborate_signature(*items.last()?, &self.method_scheme(instance, method));
        self.report(spec)
    }

    pub(super) fn instance_of(&mut self, item: &Item<'p>) -> Option<InstanceId> {
        let AnnotationKind::Instance { class, arguments, .. } = &item.annotation.kind else { return None };
        let (program, scope) = (self.program, Scope::of(item.unit));
        let class = program.lookup_class(self.unit(item.unit).module, *class)?;
        let head = |ty: &Type| ty.as_con().map(|(tycon, _)| tycon);
        // `instance C T a` stands for `instance C (T a)`.
        let written: Vec<Option<Type>> = arguments
            .iter()
            .take(program.class(class).parameters.len())
            .map(|ty| Elaborator::new(self).ty(ty, &scope, None).ok().map(|ty| ty.erase()))
            .collect();
        let arguments_of = |instance: &InstanceId| &program.instance(*instance).head.arguments;
        let mut instances = program.source_instances().to_vec();
        instances.retain(|instance| {
            program.instance(*instance).head.class == class
                && arguments_of(instance).iter().map(head).eq(written.iter().map(|ty| ty.as_ref().and_then(head)))
        });
        if instances.len() > 1 {
            let is_same = |(a, b): (&Type, &Option<Type>)| b.iter().all(|b| is_instance(a, b) && is_instance(b, a));
            instances.retain(|instance| arguments_of(instance).iter().zip(&written).all(is_same));
        }
        if let [only] = instances[..] { Some(only) } else { None }
    }

    /// A metric's components, which must be numbers.
    pub fn metric(&mut self, written: &'p [Expr], scope: &Scope<'p>) -> Option<Vec<Term>> {
        let component = |expr: &'p Expr| {
            let typed = Elaborator::new(self).expression(expr, scope)?;
            match typed.ty.map(|ty| self.theory.sort_of_type(&ty)) {
                None | Some(ebb_logic::Sort::Int | ebb_logic::Sort::Rigid(_)) => Ok(typed.term),
                Some(_) => Err(crate::Finding::spec(expr.span, "a metric's component must be an integer")),
            }
        };
        let metric = written.iter().map(component).collect();
        self.report(metric)
    }
}

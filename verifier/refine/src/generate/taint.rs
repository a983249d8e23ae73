//! Which binders are serious: those that may diverge, and those that are computed from them.

use super::Plan;
use super::dictionaries::{is_polymorphic_method, is_subclass, may_use};
use crate::specs::{Provenance, Specs};
use crate::walk;
use ebb_haskell::core::{Expr, ExprKind, Owner};
use ebb_haskell::program::{GlobalId, ModuleId, ModuleKind, Role};
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::Var;
use ebb_syntax::annotation::AnnotationKind;
use ebb_termination::{Analysis, Binder};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Taint {
    binders: FxHashSet<Binder>,
    /// The occurrences of serious names, and the places where a loop starts, by address.
    occurrences: FxHashSet<*const Expr>,
    /// The expressions that hold such an occurrence, or a variable matched out of one.
    expressions: FxHashSet<*const Expr>,
    has_loops: bool,
    /// The serious top-level values that refinements mention.
    constants: Vec<(GlobalId, Var)>,
}

struct Search<'a, 'p> {
    specs: &'a mut Specs<'p>,
    analysis: &'a Analysis,
    taint: Taint,
    imported: FxHashMap<GlobalId, bool>,
    imports_are_lazy: bool,
}

impl Taint {
    pub fn of(specs: &mut Specs, analysis: &Analysis, plan: &Plan) -> Self {
        if specs.settings.trust_lazy {
            return Self::default();
        }
        let program = specs.theory.program;
        let imports = program.loaded_modules().iter().filter(|&&module| module != program.root());
        let imports_are_lazy = imports
            .flat_map(|&module| &program.module(module).annotations)
            .any(|each| matches!(each.kind, AnnotationKind::Lazy(_)));
        let taint = Self { binders: plan.serious.clone(), has_loops: !analysis.loops().is_empty(), ..Self::default() };
        let mut search = Search { specs, analysis, taint, imported: FxHashMap::default(), imports_are_lazy };
        search.find_imported_methods();
        loop {
            let known = search.taint.binders.len();
            for definition in &program.code().definitions {
                if search.visit(&definition.body) {
                    search.taint.binders.insert(Binder::Top(definition.owner));
                }
            }
            if search.taint.binders.len() == known {
                break;
            }
        }
        for constant in search.specs.constants.clone() {
            if search.is_serious(constant) {
                search.taint.constants.push((constant, search.specs.theory.constant(constant)));
            }
        }
        search.taint
    }

    pub fn has_constant(&self, constant: GlobalId) -> bool {
        self.constants.iter().any(|(each, _)| *each == constant)
    }

    pub fn serious_constants(&self) -> impl Iterator<Item = Var> {
        self.constants.iter().map(|(_, variable)| *variable)
    }

    /// Whether anything in the module is serious.
    pub fn is_tracking(&self) -> bool {
        !self.expressions.is_empty()
    }

    pub fn has_loops(&self) -> bool {
        self.has_loops && self.is_tracking()
    }

    pub fn has_binder(&self, binder: Binder) -> bool {
        self.binders.contains(&binder)
    }

    pub fn has_occurrence(&self, expr: &Expr) -> bool {
        self.occurrences.contains(&std::ptr::from_ref(expr))
    }

    pub fn has_expression(&self, expr: &Expr) -> bool {
        self.expressions.contains(&std::ptr::from_ref(expr))
    }
}

impl Search<'_, '_> {
    fn find_imported_methods(&mut self) {
        let program = self.specs.theory.program;
        let mut waiting = Vec::new();
        for &id in program.source_instances().iter().filter(|_| self.imports_are_lazy) {
            let (instance, is_imported) = (program.instance(id), |module| module != program.root());
            let own = instance.methods.iter().filter(|_| is_imported(instance.module));
            waiting.extend(own.map(|&method| (Owner::InstanceMethod(id, method), instance.module)));
            for &method in &program.class(instance.head.class).defaults {
                let home = program.global(method).origin.module;
                waiting.extend(is_imported(home).then_some((Owner::DefaultMethod(method), home)));
            }
        }
        while let Some(place) = waiting.iter().position(|&(owner, home)| self.holds_lazy(owner, home)) {
            self.taint.binders.insert(Binder::Top(waiting.swap_remove(place).0));
            self.imported.retain(|_, is_serious| *is_serious);
        }
    }

    fn visit(&mut self, expr: &Expr) -> bool {
        let is_serious = self.analysis.is_looping(expr)
            || self.analysis.callees(expr).iter().any(|callee| self.taint.has_binder(callee.binder))
            || self.has_serious_dictionary(expr)
            || self.may_be_serious_method(expr)
            || match expr.kind {
                ExprKind::Global(global, _) => self.is_serious(global),
                // The type of a local value that does not mention itself already withholds what it must.
                ExprKind::Local(local, _) => {
                    let binder = Binder::Local(local);
                    let is_value =
                        matches!(self.specs.theory.program.code().locals[local.0 as usize].ty, Type::Apply(..));
                    self.taint.has_binder(binder) && (!is_value || self.analysis.group(binder).is_some())
                }
                _ => false,
            };
        if is_serious {
            self.taint.occurrences.insert(expr);
        }
        let mut found =
            is_serious || matches!(expr.kind, ExprKind::Local(local, _) if self.taint.has_binder(Binder::Local(local)));
        match &expr.kind {
            ExprKind::Let(bindings, body) => {
                if walk::values_of(bindings).into_iter().fold(is_serious, |any, value| self.visit(value) | any) {
                    self.taint.binders.extend(walk::locals_of(bindings).into_iter().map(Binder::Local));
                }
                found |= self.visit(body);
            }
            ExprKind::Case { scrutinee, arms, default } => {
                found |= self.visit(scrutinee);
                if found {
                    self.taint.binders.extend(arms.iter().flat_map(|arm| &arm.fields).copied().map(Binder::Local));
                }
                arms.iter().map(|arm| &arm.body).chain(default.as_deref()).for_each(|body| found |= self.visit(body));
            }
            _ => walk::each_part(expr, &mut |part| found |= self.visit(part)),
        }
        if found {
            self.taint.expressions.insert(expr);
        }
        found
    }

    /// Whether the occurrence is given an instance with a serious method, and its type could then lend a fact.
    fn has_serious_dictionary(&self, expr: &Expr) -> bool {
        let (ExprKind::Global(_, constraints) | ExprKind::Local(_, constraints)) = &expr.kind else { return false };
        let program = self.specs.theory.program;
        let is_given = |binder: &Binder| match binder {
            Binder::Top(Owner::InstanceMethod(instance, _)) => {
                constraints.iter().any(|each| may_use(program, each, *instance))
            }
            Binder::Top(Owner::DefaultMethod(method)) => {
                constraints.iter().any(|each| program.global(*method).role == Role::Method(each.class))
            }
            _ => false,
        };
        !constraints.is_empty() && self.taint.binders.iter().any(is_given)
    }

    /// Generic code trusts a polymorphic method to invent no values, but a serious one may give ⊥ for them.
    fn may_be_serious_method(&self, expr: &Expr) -> bool {
        let ExprKind::Global(global, constraints) = &expr.kind else { return false };
        let program = self.specs.theory.program;
        let is_open = |constraint: &ClassConstraint| constraint.arguments.iter().any(|ty| ty.as_con().is_none());
        let is_given = |binder: &Binder| match *binder {
            Binder::Top(Owner::InstanceMethod(_, method) | Owner::DefaultMethod(method)) => {
                let Role::Method(class) = program.global(method).role else { return false };
                is_polymorphic_method(program, method)
                    && constraints.iter().any(|each| is_open(each) && is_subclass(program, each.class, class))
            }
            _ => false,
        };
        // The user's own functions are serious only by what is in them.
        let declared = program.global(*global);
        (matches!(declared.role, Role::Method(_)) || declared.origin.module != program.root())
            && constraints.iter().any(is_open)
            && self.taint.binders.iter().any(is_given)
    }

    fn is_serious(&mut self, global: GlobalId) -> bool {
        let program = self.specs.theory.program;
        let declared = program.global(global);
        if declared.origin.module == program.root() && declared.role != Role::Foreign {
            return self.taint.has_binder(Binder::Top(Owner::Value(global)));
        }
        if let Some(&known) = self.imported.get(&global) {
            return known;
        }
        self.imported.insert(global, false);
        let is_serious = match self.specs.theory.library_name(declared.origin) {
            Some("undefined") => !self.specs.settings.totality,
            Some("error" | "errorWithoutStackTrace") => false,
            _ => self.never_returns(global) || self.imports_are_lazy && self.is_lazy_import(global),
        };
        if is_serious {
            // What was judged while this was taken to be trivial may lead back to it.
            self.imported.retain(|_, is_serious| *is_serious);
        }
        self.imported.insert(global, is_serious);
        is_serious
    }

    /// A result of any type at all, from nothing of that type, can only be a loop or an exception.
    fn never_returns(&mut self, global: GlobalId) -> bool {
        let behaviours = self.specs.behaviours(global);
        let scheme = &self.specs.theory.program.global(global).scheme;
        let (mut given, mut result) = (Vec::new(), &scheme.body);
        while let Type::Function(parameter, rest) = result {
            parameter.free_variables(&mut given);
            result = rest;
        }
        scheme.context.iter().flat_map(|constraint| &constraint.arguments).for_each(|ty| ty.free_variables(&mut given));
        let is_uncallable = |specs: &mut Specs| {
            let signatures = specs.signatures(global);
            signatures.first().is_some_and(|spec| {
                spec.provenance == Provenance::Builtin
                    || spec.ty.spine().0.iter().any(|arrow| arrow.parameter.refinement.is_false())
            })
        };
        behaviours.iter().any(|behaviour| behaviour.word == "throws")
            || result.as_var().is_some_and(|variable| !given.contains(&variable))
                && behaviours.iter().all(|behaviour| behaviour.word != "coerces")
                && !is_uncallable(self.specs)
    }

    fn is_lazy_import(&mut self, global: GlobalId) -> bool {
        let home = self.specs.theory.program.global(global).origin.module;
        self.specs.is_marked_lazy(global) || self.holds_lazy(Owner::Value(global), home)
    }

    /// Whether an imported definition is computed from something marked `lazy`.
    fn holds_lazy(&mut self, owner: Owner, home: ModuleId) -> bool {
        let program = self.specs.theory.program;
        let home = program.module(home);
        match program.definition(owner) {
            _ if home.kind != ModuleKind::Source => false,
            Ok(Some((code, definition))) => {
                let is_marked = |name| {
                    home.annotations
                        .iter()
                        .any(|each| matches!(&each.kind, AnnotationKind::Lazy(marked) if Some(marked.base) == name))
                };
                let is_marked_method = matches!(owner, Owner::InstanceMethod(_, method) | Owner::DefaultMethod(method)
                    if is_marked(Some(program.global(method).origin.name)));
                is_marked_method
                    || walk::any(&definition.body, &mut |part| match part.kind {
                        _ if self.has_serious_dictionary(part) || self.may_be_serious_method(part) => true,
                        ExprKind::Global(used, _) => self.is_serious(used),
                        ExprKind::Local(local, _) => is_marked(code.locals[local.0 as usize].name),
                        _ => false,
                    })
            }
            Ok(None) => false,
            Err(_) => true,
        }
    }
}

//! Which of the root's instance methods and class defaults an occurrence may run.
//!
//! A method used at a known instance runs that instance's definition, or the class's default and what that calls.
//! A dictionary handed to other code may run any of its methods that the code uses. A use through a dictionary
//! parameter runs nothing here: it was counted where the dictionary was handed over.

use super::{Binder, Callee, Context, shapes, walk};
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Expr, ExprKind, Literal, LocalId, Owner};
use ebb_haskell::program::{ClassId, Form, GlobalId, InstanceId, ModuleKind, Role};
use ebb_haskell::types::{ClassConstraint, Substitution, Type};
use num_bigint::Sign;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Instances can make ever larger constraints. Beyond so many, every method of the root counts as reached.
const MOST_VISITS: usize = 2_000;
const MOST_DEPTH: usize = 24;

pub struct Dispatch<'c, 'a> {
    context: &'c Context<'a>,
    program: &'a Program,
    /// The root's instance methods and class defaults.
    methods: Vec<Owner>,
    resolved: FxHashMap<(Option<GlobalId>, Vec<ClassConstraint>), Vec<Callee>>,
    used: FxHashMap<GlobalId, Methods>,
    negative_classes: FxHashMap<ClassId, bool>,
}

/// The methods that some code may call through the dictionaries that it is given; `None` for any.
type Methods = Option<Rc<[GlobalId]>>;

#[derive(Default)]
struct Search {
    visited: FxHashSet<(ClassConstraint, GlobalId, bool)>,
    found: Vec<Callee>,
    depth: usize,
    /// Takes a library default whose spec names no callees to call nothing.
    is_exact: bool,
}

impl<'c, 'a> Dispatch<'c, 'a> {
    pub fn new(context: &'c Context<'a>) -> Self {
        let program = context.program;
        let owners = program.code().definitions.iter().map(|definition| definition.owner);
        let methods = owners.filter(|owner| !matches!(owner, Owner::Value(_))).collect();
        let (resolved, used, negative_classes) = Default::default();
        Self { context, program, methods, resolved, used, negative_classes }
    }

    pub fn callees(&mut self, expr: &Expr, within: Binder) -> Vec<Callee> {
        let mut callees = Vec::new();
        if self.methods.is_empty() {
            return callees;
        }
        for key in self.demands(expr) {
            // Whatever the instance, a default that calls itself must terminate.
            if key.0.is_some_and(|global| within == Binder::Top(Owner::DefaultMethod(global)))
                && self.program.instances_for(&key.1[0]).is_empty()
            {
                callees.push(Callee { binder: within, direct: true });
            }
            if !self.resolved.contains_key(&key) {
                let mut search = Search::default();
                self.occurrence(&mut search, key.0, &key.1, matches!(expr.kind, ExprKind::Global(..)));
                self.resolved.insert(key.clone(), search.found);
            }
            callees.extend(&self.resolved[&key]);
        }
        callees
    }

    /// A method that the instance leaves to a default which leads back to itself through defaults alone. Unless
    /// `is_exact`, a library default with no spec may call any other method.
    pub fn circular_default(&mut self, id: InstanceId, is_exact: bool) -> Option<GlobalId> {
        let instance = self.program.instance(id);
        let defaults = self.program.class(instance.head.class).defaults.iter().copied();
        defaults
            .filter(|method| self.leaves_to_defaults(id) && !instance.methods.contains(method))
            .collect::<Vec<_>>()
            .into_iter()
            .find(|&method| {
                let mut search = Search { is_exact, ..Search::default() };
                self.default(&mut search, &instance.head, method, false);
                self.context.behaviour(method, "loops").is_none()
                    && search.visited.contains(&(instance.head.clone(), method, false))
            })
    }

    /// A library instance that the occurrence hands to code which may make an endless list with it.
    pub fn endless_instance(&mut self, expr: &Expr) -> Option<&'static str> {
        let program = self.program;
        for (global, constraints) in self.demands(expr) {
            for constraint in constraints.iter().flat_map(|it| self.with_superclasses(it)).collect::<Vec<_>>() {
                let Some(tycon) = constraint.arguments.first().and_then(Type::head_tycon) else { continue };
                let class = program.class(constraint.class);
                let (instance, makers): (_, &[&str]) =
                    match (class.origin.name.as_str(), program.tycon(tycon).origin.name.as_str()) {
                        _ if !shapes::is_library(program, tycon) => continue,
                        ("Applicative", "ZipList") => ("Applicative ZipList", &["pure"]),
                        ("Enum", "Double") => ("Enum Double", &["enumFromTo", "enumFromThenTo"]),
                        ("Enum", "Float") => ("Enum Float", &["enumFromTo", "enumFromThenTo"]),
                        _ => continue,
                    };
                // A method used at the instance itself is followed as a value, or has a spec.
                if global.is_some_and(|global| self.class_of(global) == Some(constraint.class)) {
                    continue;
                }
                let makes = |&method: &GlobalId| makers.contains(&program.global(method).origin.name.as_str());
                let used = global.filter(|&it| self.class_of(it).is_none()).and_then(|it| self.methods_used_by(it));
                if used.is_none_or(|methods| methods.iter().any(makes)) {
                    return Some(instance);
                }
            }
        }
        None
    }

    /// The globals that an expression uses with dictionaries; `None` stands for a local or a constructor.
    fn demands(&self, expr: &Expr) -> Vec<(Option<GlobalId>, Vec<ClassConstraint>)> {
        match &expr.kind {
            ExprKind::Global(global, constraints) if !constraints.is_empty() => {
                vec![(Some(*global), constraints.clone())]
            }
            ExprKind::Local(_, constraints) if !constraints.is_empty() => vec![(None, constraints.clone())],
            ExprKind::Constructor(id) if !self.program.constructor(*id).context.is_empty() => {
                let constructor = self.program.constructor(*id);
                let fields = constructor.fields.iter().rev();
                let ty = fields.fold(constructor.result.clone(), |rest, field| Type::function(field.ty.clone(), rest));
                let mut types = Substitution::default();
                ty.matches(&expr.ty, &constructor.variables, &mut types);
                vec![(None, constructor.context.iter().map(|given| given.substitute(&types)).collect())]
            }
            ExprKind::Literal(literal)
                if expr.ty.as_con().is_none_or(|(tycon, _)| tycon != self.program.known().int) =>
            {
                let (conversion, is_negative) = match literal {
                    Literal::Integer(value) => (("GHC.Num", "fromInteger"), value.sign() == Sign::Minus),
                    Literal::Fraction(value, _) => (("GHC.Real", "fromRational"), value.sign() == Sign::Minus),
                    Literal::String(_) => (("Data.String", "fromString"), false),
                    Literal::Char(_) => return Vec::new(),
                };
                let demand = |(module, name)| {
                    let method = self.program.library_global(module, name)?;
                    Some((
                        Some(method),
                        vec![ClassConstraint { class: self.class_of(method)?, arguments: vec![expr.ty.clone()] }],
                    ))
                };
                [conversion]
                    .into_iter()
                    .chain(is_negative.then_some(("GHC.Num", "negate")))
                    .filter_map(demand)
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn class_of(&self, global: GlobalId) -> Option<ClassId> {
        if let Role::Method(class) = self.program.global(global).role { Some(class) } else { None }
    }

    fn occurrence(
        &mut self,
        search: &mut Search,
        global: Option<GlobalId>,
        constraints: &[ClassConstraint],
        direct: bool,
    ) {
        let (handed, methods) = match (global, constraints) {
            (Some(method), [own, further @ ..]) if self.class_of(method).is_some() => {
                self.method(search, own, method, direct);
                (further, None)
            }
            _ => (constraints, global.and_then(|function| self.methods_used_by(function))),
        };
        handed.iter().for_each(|constraint| self.dictionary(search, constraint, methods.as_deref()));
    }

    fn dictionary(&mut self, search: &mut Search, constraint: &ClassConstraint, only: Option<&[GlobalId]>) {
        for constraint in self.with_superclasses(constraint) {
            for &method in &self.program.class(constraint.class).methods {
                if only.is_none_or(|only| only.contains(&method)) {
                    self.method(search, &constraint, method, false);
                }
            }
        }
    }

    fn with_superclasses(&self, constraint: &ClassConstraint) -> Vec<ClassConstraint> {
        let mut all = vec![constraint.clone()];
        for index in 0..MOST_VISITS {
            let Some(next) = all.get(index) else { break };
            let class = self.program.class(next.class);
            let types = class.parameters.iter().copied().zip(next.arguments.iter().cloned()).collect();
            let more: Vec<_> =
                class.superclasses.iter().map(|it| it.substitute(&types)).filter(|it| !all.contains(it)).collect();
            all.extend(more);
        }
        all
    }

    fn method(&mut self, search: &mut Search, constraint: &ClassConstraint, method: GlobalId, direct: bool) {
        if search.visited.len() > MOST_VISITS || search.depth > MOST_DEPTH {
            return self.methods.iter().for_each(|&owner| search.add(owner, false));
        }
        let constraint = &constraint.map(|argument| self.program.normalise(argument));
        if !search.visited.insert((constraint.clone(), method, direct)) {
            return;
        }
        search.depth += 1;
        match self.program.instances_for(constraint).first() {
            Some(&instance) => self.instance_method(search, instance, constraint, method, direct),
            None if self.is_negative(constraint.class) => {
                let is_it = |owner: &&Owner| matches!(owner, Owner::InstanceMethod(_, it) | Owner::DefaultMethod(it) if *it == method);
                self.methods.iter().filter(is_it).for_each(|&owner| search.add(owner, direct));
                for &id in &self.program.module(self.program.root()).declared.instances {
                    let instance = self.program.instance(id);
                    if instance.head.class == constraint.class && !instance.methods.contains(&method) {
                        self.method(search, &instance.head, method, false);
                    }
                }
            }
            None => {}
        }
        search.depth -= 1;
    }

    fn instance_method(
        &mut self,
        search: &mut Search,
        id: InstanceId,
        constraint: &ClassConstraint,
        method: GlobalId,
        direct: bool,
    ) {
        let instance = self.program.instance(id);
        if instance.methods.contains(&method) {
            search.add(Owner::InstanceMethod(id, method), direct);
        } else if self.leaves_to_defaults(id) {
            return self.default(search, constraint, method, direct);
        }
        let types = self.program.match_instance(id, constraint).unwrap_or_default();
        instance.context.iter().for_each(|given| self.dictionary(search, &given.substitute(&types), None));
        if instance.derived {
            for part in shapes::derived_parts(self.program, constraint) {
                self.program
                    .class(part.class)
                    .methods
                    .iter()
                    .for_each(|&method| self.method(search, &part, method, false));
            }
        }
    }

    /// Whether a method that the instance does not define is the class's default.
    fn leaves_to_defaults(&self, id: InstanceId) -> bool {
        let (program, instance) = (self.program, self.program.instance(id));
        let is_source = |module| program.module(module).kind == ModuleKind::Source;
        let derived_for = instance.head.arguments.last().and_then(Type::as_con).map(|(tycon, _)| program.tycon(tycon));
        let derives_any_class = is_source(program.class(instance.head.class).origin.module)
            && derived_for.is_none_or(|tycon| !matches!(tycon.form, Form::Newtype(_)));
        is_source(instance.module) && (!instance.derived || derives_any_class)
    }

    fn default(&mut self, search: &mut Search, constraint: &ClassConstraint, method: GlobalId, direct: bool) {
        let class = self.program.class(constraint.class);
        if !class.defaults.contains(&method) {
            return;
        }
        if let Ok(Some((_, definition))) = self.program.definition(Owner::DefaultMethod(method)) {
            search.add(definition.owner, direct);
            let mut types = Substitution::default();
            if let Some(own) = definition.scheme.context.iter().find(|given| given.class == constraint.class) {
                let pairs = own.arguments.iter().zip(&constraint.arguments);
                types.extend(pairs.filter_map(|(variable, ty)| Some((variable.as_var()?, ty.clone()))));
            }
            for (occurrence, forwards) in occurrences(&definition.body) {
                for (global, generic) in self.demands(occurrence) {
                    let constraints: Vec<_> = generic.iter().map(|it| it.substitute(&types)).collect();
                    if constraints != generic && !(global == Some(method) && constraints == [constraint.clone()]) {
                        self.occurrence(search, global, &constraints, direct && forwards);
                    }
                }
            }
            return;
        }
        let callees = match self.context.behaviour(method, "calls") {
            Some(behaviour) => behaviour.callees,
            None if search.is_exact => return,
            None => {
                let classes = self.with_superclasses(constraint);
                let all = classes.iter().flat_map(|it| &self.program.class(it.class).methods);
                all.copied().filter(|&other| other != method).collect()
            }
        };
        // The defaults of `Eq` and `Ord` pass their two operands on in order.
        let forwards =
            ["Eq", "Ord"].iter().any(|name| self.program.library_class("GHC.Classes", name) == Some(constraint.class));
        for constraint in self.with_superclasses(constraint) {
            for &callee in &callees {
                if self.class_of(callee) == Some(constraint.class) {
                    self.method(search, &constraint, callee, direct && forwards);
                }
            }
        }
    }

    fn methods_used_by(&mut self, function: GlobalId) -> Methods {
        if !self.used.contains_key(&function) {
            let mut methods = Vec::new();
            let known = self.collect_methods(function, &mut FxHashSet::default(), &mut methods);
            self.used.insert(function, known.map(|()| methods.into()));
        }
        self.used[&function].clone()
    }

    fn collect_methods(
        &self,
        function: GlobalId,
        seen: &mut FxHashSet<GlobalId>,
        methods: &mut Vec<GlobalId>,
    ) -> Option<()> {
        if !seen.insert(function) {
            return Some(());
        }
        let all_of = |constraints: &[ClassConstraint]| -> Vec<GlobalId> {
            let classes = constraints.iter().flat_map(|constraint| self.with_superclasses(constraint));
            classes.flat_map(|constraint| self.program.class(constraint.class).methods.clone()).collect()
        };
        let Ok(Some((_, definition))) = self.program.definition(Owner::Value(function)) else {
            let named = self.context.behaviour(function, "calls").map(|behaviour| behaviour.callees);
            methods.extend(named.unwrap_or_else(|| all_of(&self.program.global(function).scheme.context)));
            return Some(());
        };
        for (occurrence, _) in occurrences(&definition.body) {
            for (global, constraints) in self.demands(occurrence) {
                let mut variables = Vec::new();
                constraints.iter().flat_map(|it| &it.arguments).for_each(|ty| ty.free_variables(&mut variables));
                if variables.is_empty() {
                    continue;
                }
                for constraint in &constraints {
                    // An instance may call anything in the dictionaries of its context.
                    let instances = self.program.instances_for(constraint);
                    if instances.first().is_some_and(|&instance| !self.program.instance(instance).context.is_empty()) {
                        return None;
                    }
                }
                match global {
                    Some(method) if self.class_of(method).is_some() => {
                        methods.push(method);
                        methods.extend(all_of(&constraints[1..]));
                    }
                    Some(callee) => self.collect_methods(callee, seen, methods)?,
                    None => methods.extend(all_of(&constraints)),
                }
            }
        }
        Some(())
    }

    /// Whether a method of the class can be given a dictionary of the class, which may then be its own.
    fn is_negative(&mut self, class: ClassId) -> bool {
        let program = self.program;
        shapes::is_source_class(program, class)
            && *self.negative_classes.entry(class).or_insert_with(|| shapes::class_reaches_itself(program, class))
    }
}

impl Search {
    fn add(&mut self, owner: Owner, direct: bool) {
        let callee = Callee { binder: Binder::Top(owner), direct };
        if !self.found.contains(&callee) {
            self.found.push(callee);
        }
    }
}

/// The leaves of a function, each with whether it is applied to just the function's parameters, in order.
fn occurrences(function: &Expr) -> Vec<(&Expr, bool)> {
    let parameters = walk::lambdas(function).0;
    let mut aliases: FxHashMap<LocalId, LocalId> = parameters.iter().map(|&parameter| (parameter, parameter)).collect();
    let mut forwarding = function;
    let mut found = Vec::new();
    walk::expression(function, &mut |expr| {
        let parameter =
            |expr: &Expr| if let ExprKind::Local(local, _) = expr.kind { aliases.get(&local).copied() } else { None };
        match &expr.kind {
            ExprKind::Let(group, _) => {
                if let Bindings::Single(binding) = &**group
                    && let Some(parameter) = parameter(&binding.value)
                {
                    aliases.insert(binding.local, parameter);
                }
            }
            ExprKind::Apply(callee, arguments) => {
                let is_saturated = !matches!(expr.ty, Type::Function(..));
                if is_saturated && arguments.iter().map(parameter).eq(parameters.iter().copied().map(Some)) {
                    forwarding = callee;
                }
            }
            ExprKind::Local(..) | ExprKind::Global(..) | ExprKind::Constructor(_) | ExprKind::Literal(_) => {
                found.push((expr, std::ptr::eq(expr, forwarding) && matches!(expr.kind, ExprKind::Global(..))));
            }
            _ => {}
        }
    });
    found
}

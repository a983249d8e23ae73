//! Follows infinite library values, such as `repeat x`, to the consumers that may need all of them.
//!
//! A function's label is that of its final result when its arguments are finite. An endless argument is allowed only
//! where its fate is known: for a constructor, a library function whose spec or type tells, or a function that is
//! not recursive, whose body is then followed with that argument.

use super::{Analysis, Binder, Context, LoopKind, shapes};
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Expr, ExprKind, LocalId, Owner, Pattern};
use ebb_haskell::program::{ConId, Form, GlobalId, ModuleId, ModuleKind, Role, TyConId};
use ebb_haskell::types::{ClassConstraint, Head, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many bodies are followed for one occurrence with an endless argument.
const MOST_FOLLOWED: usize = 32;
/// Library types with so few values that an enumeration of them all is finite in practice.
const SMALL_TYPES: &[&str] = &["Char", "Word8", "Int8", "Word16", "Int16"];

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    #[default]
    Finite,
    /// A list or the like that may go on for ever, of finite elements.
    Spine,
    /// Any part may be endless.
    Deep,
}

pub fn find(context: &Context, analysis: &mut Analysis) {
    let program = context.program;
    let (labels, lists, imported, functions) = Default::default();
    let mut flow = Flow {
        context,
        program,
        analysis,
        labels,
        lists,
        imported,
        functions,
        within: Vec::new(),
        module: program.root(),
        trial: None,
        changed: true,
    };
    while std::mem::take(&mut flow.changed) {
        for definition in &program.code().definitions {
            let label = flow.bind(Binder::Top(definition.owner), &definition.body);
            // Whoever calls a method through a dictionary takes its result to be finite.
            if let Owner::InstanceMethod(_, method) | Owner::DefaultMethod(method) = definition.owner
                && label != Label::Finite
                && !(context.behaviour(method, "infinite").is_some() && label == Label::Spine)
            {
                let cause = "a method's result must be finite, and this one may be an infinite library value";
                flow.analysis.add_loop(
                    context,
                    &definition.body,
                    &[Binder::Top(definition.owner)],
                    LoopKind::Endless,
                    cause,
                );
            }
        }
    }
    let is_visible =
        |(module, binder): &&(ModuleId, Binder)| *module == program.root() || matches!(binder, Binder::Top(_));
    analysis.endless = flow.labels.keys().filter(is_visible).map(|(_, binder)| *binder).collect();
}

struct Flow<'c, 'a> {
    context: &'c Context<'a>,
    program: &'a Program,
    analysis: &'c mut Analysis,
    /// Those that are not finite. Labels only grow.
    labels: FxHashMap<(ModuleId, Binder), Label>,
    /// Whether a data type's own fields can hold a list.
    lists: FxHashMap<TyConId, bool>,
    imported: FxHashSet<GlobalId>,
    /// The local functions that are not recursive.
    functions: FxHashMap<(ModuleId, LocalId), &'a Expr>,
    within: Vec<Binder>,
    /// Whose code is being followed.
    module: ModuleId,
    trial: Option<Trial>,
    changed: bool,
}

/// The following of a function's body with endless arguments, which leaves no label behind.
#[derive(Default)]
struct Trial {
    followed: usize,
    consumed: bool,
}

impl<'a> Flow<'_, 'a> {
    fn bind(&mut self, binder: Binder, value: &'a Expr) -> Label {
        self.within.push(binder);
        let label = self.apply(value, &[]);
        self.within.pop();
        self.raise(binder, label);
        label
    }

    fn raise(&mut self, binder: Binder, label: Label) {
        if label > self.label(self.module, binder) {
            self.labels.insert((self.module, binder), label);
            self.changed = true;
        }
    }

    fn label(&self, module: ModuleId, binder: Binder) -> Label {
        self.labels.get(&(module, binder)).copied().unwrap_or_default()
    }

    /// The label of an expression's final result, given those of its first arguments.
    fn apply(&mut self, expr: &'a Expr, arguments: &[Label]) -> Label {
        let label = match &expr.kind {
            ExprKind::Apply(function, first) => self.application(function, first, arguments),
            ExprKind::Lambda(parameter, body) => {
                let (first, rest) = arguments.split_first().unwrap_or((&Label::Finite, &[]));
                self.raise(Binder::Local(*parameter), *first);
                self.apply(body, rest)
            }
            ExprKind::Let(group, body) => {
                self.bindings(group);
                self.apply(body, arguments)
            }
            ExprKind::Case { scrutinee, arms, default } => {
                let whole = self.apply(scrutinee, &[]);
                for arm in arms {
                    for (index, field) in arm.fields.iter().enumerate() {
                        self.raise(Binder::Local(*field), self.field(whole, arm.constructor, index));
                    }
                }
                let bodies = arms.iter().map(|arm| &arm.body).chain(default.as_deref());
                bodies.map(|body| self.apply(body, arguments)).max().unwrap_or_default()
            }
            ExprKind::Try(first, second) => self.apply(first, arguments).max(self.apply(second, arguments)),
            ExprKind::Constructor(constructor) => match arguments {
                [Label::Finite, tail] if *constructor == self.program.known().cons => *tail,
                _ if are_finite(arguments) => Label::Finite,
                _ => Label::Deep,
            },
            ExprKind::Local(local, _) if are_finite(arguments) => self.label(self.module, Binder::Local(*local)),
            ExprKind::Local(local, _) => {
                let body = self.functions.get(&(self.module, *local)).map(|&body| (self.module, body));
                self.follow(expr, body, arguments)
            }
            ExprKind::Global(global, constraints) => self.global(expr, *global, constraints, arguments),
            ExprKind::Literal(_) | ExprKind::Fail | ExprKind::Missing(_) => Label::Finite,
        };
        self.fit(label, &expr.ty)
    }

    fn application(&mut self, function: &'a Expr, first: &'a [Expr], later: &[Label]) -> Label {
        if let (ExprKind::Global(global, _), [outer, inner, rest @ ..]) = (&function.kind, first)
            && self.program.global(*global).origin.name == "."
            && !self.context.is_source(*global)
        {
            let mut labels: Vec<Label> =
                rest.iter().map(|it| self.apply(it, &[])).chain(later.iter().copied()).collect();
            labels.resize(labels.len().max(1), Label::Finite);
            labels[0] = self.apply(inner, &labels[..1]);
            return self.apply(outer, &labels);
        }
        let labels: Vec<Label> = first.iter().map(|it| self.apply(it, &[])).chain(later.iter().copied()).collect();
        self.apply(function, &labels)
    }

    fn bindings(&mut self, group: &'a Bindings) {
        match group {
            Bindings::Single(binding) => {
                if !shapes::split(&binding.value.ty).0.is_empty() {
                    self.functions.insert((self.module, binding.local), &binding.value);
                }
                self.bind(Binder::Local(binding.local), &binding.value);
            }
            Bindings::Recursive(bindings) => loop {
                let labels = |flow: &Self| -> Vec<Label> {
                    bindings.iter().map(|it| flow.label(flow.module, Binder::Local(it.local))).collect()
                };
                let before = labels(self);
                for binding in bindings {
                    self.bind(Binder::Local(binding.local), &binding.value);
                }
                if labels(self) == before {
                    break;
                }
            },
            Bindings::Pattern(pattern, value) => {
                let whole = self.apply(value, &[]);
                self.pattern(pattern, whole);
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern, whole: Label) {
        self.raise(Binder::Local(pattern.local), whole);
        if let Some((constructor, parts)) = &pattern.parts {
            for (index, part) in parts.iter().enumerate() {
                self.pattern(part, self.field(whole, *constructor, index));
            }
        }
    }

    fn field(&self, whole: Label, constructor: ConId, index: usize) -> Label {
        match whole {
            Label::Spine if constructor == self.program.known().cons => [Label::Finite, Label::Spine][index],
            Label::Spine | Label::Deep => Label::Deep,
            Label::Finite => Label::Finite,
        }
    }

    fn global(
        &mut self,
        expr: &'a Expr,
        global: GlobalId,
        constraints: &[ClassConstraint],
        arguments: &[Label],
    ) -> Label {
        let declared = self.program.global(global);
        let module = declared.origin.module;
        match declared.role {
            Role::Selector(_) if are_finite(arguments) => Label::Finite,
            Role::Selector(_) if are_finite(&arguments[1..]) => Label::Deep,
            Role::Value if self.context.is_source(global) && are_finite(arguments) => {
                self.import(global);
                self.label(module, Binder::Top(Owner::Value(global)))
            }
            Role::Value if self.context.is_source(global) => {
                let is_recursive = self.analysis.group(Binder::Top(Owner::Value(global))).is_some();
                let body = self.definition(global).filter(|_| !is_recursive).map(|body| (module, body));
                self.follow(expr, body, arguments)
            }
            _ => self.library(expr, global, constraints, arguments),
        }
    }

    fn definition(&self, global: GlobalId) -> Option<&'a Expr> {
        self.program.definition(Owner::Value(global)).ok()?.map(|(_, definition)| &definition.body)
    }

    /// Labels a value of another source module, if its type lets it be endless.
    fn import(&mut self, global: GlobalId) {
        let declared = self.program.global(global);
        if declared.origin.module == self.program.root() || !self.imported.insert(global) {
            return;
        }
        let result = shapes::split(&declared.scheme.body).1;
        if shapes::any_part(result, &mut |part| part.as_con().is_some_and(|(tycon, _)| self.has_list(tycon)))
            && let Some(body) = self.definition(global)
        {
            let outer = (std::mem::replace(&mut self.module, declared.origin.module), self.trial.take());
            let binder = Binder::Top(Owner::Value(global));
            // Once more if the value is endless, for the sake of its own recursive calls.
            if self.bind(binder, body) != Label::Finite {
                self.bind(binder, body);
            }
            (self.module, self.trial) = outer;
        }
    }

    /// Follows a source function's body with endless arguments; without a body, the function consumes them.
    fn follow(&mut self, occurrence: &Expr, body: Option<(ModuleId, &'a Expr)>, arguments: &[Label]) -> Label {
        let followed = self.trial.as_ref().map_or(0, |trial| trial.followed);
        let Some((module, body)) = body.filter(|_| followed < MOST_FOLLOWED) else { return self.consume(occurrence) };
        let outer =
            (self.labels.clone(), self.changed, self.imported.clone(), std::mem::replace(&mut self.module, module));
        let outer_trial = self.trial.replace(Trial { followed: followed + 1, consumed: false });
        let label = self.apply(body, arguments);
        let trial = self.trial.take().unwrap_or_default();
        (self.labels, self.changed, self.imported, self.module) = outer;
        self.trial = outer_trial.map(|outer| Trial { followed: trial.followed, ..outer });
        if trial.consumed { self.consume(occurrence) } else { label }
    }

    fn consume(&mut self, occurrence: &Expr) -> Label {
        if let Some(trial) = &mut self.trial {
            trial.consumed = true;
        } else if self.module == self.program.root() {
            let cause =
                format!("{} is given an infinite value, and may need all of it", self.context.describe(occurrence));
            self.analysis.add_loop(self.context, occurrence, &self.within, LoopKind::Endless, &cause);
        }
        Label::Finite
    }

    fn library(
        &mut self,
        expr: &Expr,
        global: GlobalId,
        constraints: &[ClassConstraint],
        arguments: &[Label],
    ) -> Label {
        let is_infinite =
            self.context.behaviour(global, "infinite").is_some() && !self.enumerates_few(global, constraints);
        let mut result = if is_infinite { Label::Spine } else { Label::Finite };
        if are_finite(arguments) {
            return result;
        }
        let positions = |word| self.context.behaviour(global, word).map(|it| it.positions).unwrap_or_default();
        let (keeps, takes, bounds, ignores) =
            (positions("keeps"), positions("takes"), positions("bounds"), positions("ignores"));
        // An argument that is still to come may be finite or not; if not, it meets this function again.
        let is_bounded =
            bounds.iter().any(|&position| arguments.get(position - 1).is_none_or(|it| *it == Label::Finite));
        let scheme = &self.program.global(global).scheme;
        let (declared, actual) = (shapes::split(&scheme.body).0, shapes::split(&expr.ty).0);
        let is_first_order = scheme.context.is_empty() && declared.iter().all(|it| !matches!(it, Type::Function(..)));
        for (index, &label) in arguments.iter().enumerate().filter(|(_, label)| **label != Label::Finite) {
            let position = index + 1;
            let is_listed = [&keeps, &takes, &bounds].iter().any(|positions| positions.contains(&position))
                && actual
                    .get(index)
                    .is_some_and(|ty| ty.as_con().is_some_and(|(tycon, _)| shapes::is_library(self.program, tycon)));
            result = result.max(match label {
                _ if ignores.contains(&position) => Label::Finite,
                Label::Spine
                    if is_listed && (keeps.contains(&position) || (bounds.contains(&position) && !is_bounded)) =>
                {
                    Label::Spine
                }
                Label::Spine if is_listed => Label::Finite,
                _ if (is_listed && is_first_order) || self.only_passes(global, &declared, index) => Label::Deep,
                _ => return self.consume(expr),
            });
        }
        result
    }

    /// Whether the function's type shows that it can only hand on what this parameter holds, as `fst` and `pure` do.
    fn only_passes(&self, global: GlobalId, parameters: &[&Type], index: usize) -> bool {
        let Some(parameter) = parameters.get(index) else { return false };
        let is_opaque = |part: &Type| match part {
            Type::Apply(Head::Con(tycon), parts) => *tycon == self.program.tuple(parts.len().clamp(2, 7)).0,
            _ => part.as_var().is_some(),
        };
        let mut variables = Vec::new();
        parameter.free_variables(&mut variables);
        let others = parameters.iter().enumerate().filter(|(other, ty)| *other != index && ty.as_var().is_none());
        let constrained = self.program.global(global).scheme.context.iter().flat_map(|it| &it.arguments);
        let mut handled = Vec::new();
        others.map(|(_, ty)| *ty).chain(constrained).for_each(|ty| ty.free_variables(&mut handled));
        !shapes::any_part(parameter, &mut |part| !is_opaque(part)) && !variables.iter().any(|it| handled.contains(it))
    }

    /// Whether this is `[x ..]` at a built-in or derived instance for a type with few values.
    fn enumerates_few(&self, global: GlobalId, constraints: &[ClassConstraint]) -> bool {
        let program = self.program;
        let Some(own) = constraints.first().filter(|_| program.global(global).origin.name == "enumFrom") else {
            return false;
        };
        let Some((tycon, _)) = own.arguments.first().and_then(Type::as_con) else { return false };
        let is_written = |&id: &_| {
            !program.instance(id).derived && program.module(program.instance(id).module).kind == ModuleKind::Source
        };
        let is_enumeration = matches!(program.tycon(tycon).form, Form::Data(_))
            && shapes::definitions(program, tycon).all(|it| it.fields.is_empty());
        let is_small =
            shapes::is_library(program, tycon) && SMALL_TYPES.contains(&program.tycon(tycon).origin.name.as_str());
        (is_enumeration || is_small) && !program.instances_for(own).iter().any(is_written)
    }

    /// Lowers a label to what a value of the type can be.
    fn fit(&mut self, label: Label, ty: &Type) -> Label {
        if label != Label::Deep {
            return label;
        }
        let result = shapes::split(ty).1;
        match result.as_con() {
            _ if self.is_flat(result) => Label::Finite,
            Some((tycon, [element])) if tycon == self.program.known().list && self.is_flat(element) => Label::Spine,
            _ => Label::Deep,
        }
    }

    fn is_flat(&mut self, ty: &Type) -> bool {
        !shapes::any_part(ty, &mut |part| part.as_con().is_none_or(|(tycon, _)| self.has_list(tycon)))
    }

    /// Whether the type holds a list, the library's lazy strings, or something of a type that it hides.
    fn has_list(&mut self, tycon: TyConId) -> bool {
        let program = self.program;
        *self.lists.entry(tycon).or_insert_with(|| {
            shapes::reaches(program, &Type::con(tycon, []), &mut |part| {
                part.as_con().is_some_and(|(tycon, _)| {
                    let hides = shapes::definitions(program, tycon)
                        .any(|it| it.variables.len() > program.tycon(tycon).parameters.len());
                    let is_lazy_string = shapes::is_library(program, tycon)
                        && program.module(program.tycon(tycon).origin.module).name.as_str().contains(".Lazy");
                    tycon == program.known().list || hides || is_lazy_string
                })
            })
        })
    }
}

fn are_finite(labels: &[Label]) -> bool {
    labels.iter().all(|label| *label == Label::Finite)
}

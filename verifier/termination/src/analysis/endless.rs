//! Follows infinite library values, such as `repeat x`, to the consumers that may need all of them.
//!
//! A function's label is that of its final result when its arguments are finite. An endless argument is allowed only
//! where its fate is known: for a constructor, a library function whose spec or type tells, or a function that is
//! not recursive, whose body is then followed with that argument.
//!
//! Given [`Marks`], the results of `lazy` binders are endless too, and recursive functions are followed as well: the
//! caller then finds out whether their termination depends on the parameters that were reached.

use super::labels::{Label, Labeller, are_finite};
use super::{Address, Analysis, Binder, Consumption, Context, LoopKind, Marks, address, shapes, walk};
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Expr, ExprKind, Literal, LocalId, Owner, Pattern};
use ebb_haskell::program::{Form, GlobalId, ModuleId, ModuleKind, Role};
use ebb_haskell::types::{ClassConstraint, Head, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many bodies are followed for one occurrence with an endless argument.
const MOST_FOLLOWED: usize = 32;
/// Library types with so few values that an enumeration of them all is finite in practice.
const SMALL_TYPES: &[&str] = &["Char", "Word8", "Int8", "Word16", "Int16"];
/// A `Float` counts in steps of 1 up to here.
const GREATEST_BOUND: u32 = 1 << 24;

pub struct Found {
    pub consumers: FxHashMap<Address, Consumption>,
    /// The binders whose results may be endless.
    pub endless: FxHashSet<Binder>,
    /// The top-level binders that may be endless, or in which a variable may be.
    pub holders: FxHashSet<Binder>,
}

pub fn find(context: &Context, analysis: &Analysis, marks: Option<&Marks>) -> Found {
    let program = context.program;
    let (labels, imported, functions, within, found, holders) = Default::default();
    let (labeller, module) = (Labeller::new(program), program.root());
    let mut flow = Flow {
        context,
        program,
        analysis,
        marks,
        labeller,
        labels,
        imported,
        functions,
        within,
        module,
        trial: None,
        found,
        holders,
        changed: true,
    };
    while std::mem::take(&mut flow.changed) {
        for definition in &program.code().definitions {
            let binder = Binder::Top(definition.owner);
            let label = flow.bind(binder, &definition.body);
            // Whoever calls a method through a dictionary takes its result to be finite.
            if let Owner::InstanceMethod(_, method) | Owner::DefaultMethod(method) = definition.owner
                && label != Label::Finite
                && !(context.behaviour(method, "infinite").is_some() && label == Label::Spine)
            {
                let cause = "a method's result must be finite, and this one may be endless";
                let found = context.loop_at(definition.body.span, &[binder], LoopKind::Endless, cause);
                flow.found.insert(address(&definition.body), Consumption { found, reached: None, imports: Vec::new() });
            }
        }
    }
    let is_visible =
        |(module, binder): &&(ModuleId, Binder)| *module == program.root() || matches!(binder, Binder::Top(_));
    let endless = flow.labels.keys().filter(is_visible).map(|(_, binder)| *binder).collect();
    Found { consumers: flow.found, endless, holders: flow.holders }
}

struct Flow<'c, 'a> {
    context: &'c Context<'a>,
    program: &'a Program,
    analysis: &'c Analysis,
    marks: Option<&'c Marks<'c>>,
    labeller: Labeller<'a>,
    /// Those that are not finite. Labels only grow.
    labels: FxHashMap<(ModuleId, Binder), Label>,
    imported: FxHashSet<GlobalId>,
    /// The local functions.
    functions: FxHashMap<(ModuleId, LocalId), &'a Expr>,
    within: Vec<Binder>,
    /// Whose code is being followed.
    module: ModuleId,
    trial: Option<Trial>,
    found: FxHashMap<Address, Consumption>,
    holders: FxHashSet<Binder>,
    changed: bool,
}

/// The following of functions' bodies with endless arguments, which leaves no label behind.
#[derive(Default)]
struct Trial {
    followed: usize,
    consumed: bool,
    /// The calls in hand, each with the label that its result is supposed to have.
    open: Vec<((ModuleId, Binder), Vec<Label>, Label)>,
    reached: Vec<(Binder, usize)>,
    imports: Vec<String>,
}

impl<'a> Flow<'_, 'a> {
    fn bind(&mut self, binder: Binder, value: &'a Expr) -> Label {
        self.within.push(binder);
        let mut label = self.apply(value, &[]);
        self.within.pop();
        if self.is_marked(self.module, binder, |marks| marks.is_serious) {
            label = label.max(self.labeller.of_serious(&value.ty));
        }
        self.raise(binder, label);
        label
    }

    /// Only the root's locals have marks.
    fn is_marked(
        &self,
        module: ModuleId,
        binder: Binder,
        mark: for<'m> fn(&Marks<'m>) -> &'m dyn Fn(Binder) -> bool,
    ) -> bool {
        (module == self.program.root() || matches!(binder, Binder::Top(_)))
            && self.marks.is_some_and(|marks| mark(marks)(binder))
    }

    fn raise(&mut self, binder: Binder, label: Label) {
        if label > self.label(self.module, binder) {
            self.labels.insert((self.module, binder), label);
            self.holders.extend(if matches!(binder, Binder::Top(_)) { Some(&binder) } else { self.within.first() });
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
                        self.raise(Binder::Local(*field), self.labeller.field(whole, arm.constructor, index));
                    }
                }
                let bodies = arms.iter().map(|arm| &arm.body).chain(default.as_deref());
                bodies.map(|body| self.apply(body, arguments)).max().unwrap_or_default()
            }
            ExprKind::Try(first, second) => self.apply(first, arguments).max(self.apply(second, arguments)),
            ExprKind::Constructor(constructor) => self.labeller.construction(*constructor, arguments),
            ExprKind::Local(local, _) if are_finite(arguments) => self.label(self.module, Binder::Local(*local)),
            ExprKind::Local(local, _) => {
                let body = self.functions.get(&(self.module, *local)).copied();
                self.follow(expr, (self.module, Binder::Local(*local)), body, arguments)
            }
            ExprKind::Global(global, constraints) => self.global(expr, *global, constraints, arguments),
            ExprKind::Literal(_) | ExprKind::Fail | ExprKind::Missing(_) => Label::Finite,
        };
        let is_excused_loop = self.marks.is_some() && self.analysis.is_looping(expr);
        let label = if is_excused_loop { label.max(self.labeller.of_serious(&expr.ty)) } else { label };
        self.labeller.fit(label, &expr.ty)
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
        let is_whole = first.len() == shapes::split(&function.ty).0.len();
        if is_whole && self.is_floating_range(function) && first.iter().all(is_modest_literal) {
            return Label::Finite;
        }
        self.apply(function, &labels)
    }

    fn bindings(&mut self, group: &'a Bindings) {
        let functions = walk::bindings(group).iter().filter(|it| !shapes::split(&it.value.ty).0.is_empty());
        // The proof of an import's loop is not in view, and may rest on the size of an argument that it captures.
        if let (Some(trial), Bindings::Recursive(_), None) = (&mut self.trial, group, self.marks) {
            trial.consumed |= self.module != self.program.root() && functions.clone().next().is_some();
        }
        self.functions.extend(functions.map(|it| ((self.module, it.local), &it.value)));
        match group {
            Bindings::Single(binding) => {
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
                self.pattern(part, self.labeller.field(whole, *constructor, index));
            }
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
                let label = self.label(module, Binder::Top(Owner::Value(global)));
                self.holders.extend(self.within.first().filter(|_| label != Label::Finite));
                label
            }
            Role::Value if self.context.is_source(global) => {
                self.follow(expr, (module, Binder::Top(Owner::Value(global))), self.definition(global), arguments)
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
        if shapes::any_part(result, &mut |part| {
            part.as_con().is_some_and(|(tycon, _)| self.labeller.is_unbounded(tycon))
        }) && let Some(body) = self.definition(global)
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
    fn follow(
        &mut self,
        occurrence: &Expr,
        callee: (ModuleId, Binder),
        body: Option<&'a Expr>,
        arguments: &[Label],
    ) -> Label {
        let (module, binder) = callee;
        if self.is_marked(module, binder, |marks| marks.is_lazy) {
            return self.labeller.fit(Label::Deep, &occurrence.ty);
        }
        let is_recursive = module == self.program.root() && self.analysis.group(binder).is_some();
        let Some(body) = body.filter(|_| self.marks.is_some() || !is_recursive) else {
            return self.consume(occurrence);
        };
        let is_outermost = self.trial.is_none();
        let trial = self.trial.get_or_insert_default();
        match trial.open.iter().find(|(open, labels, _)| *open == callee && labels == arguments) {
            Some((.., supposed)) if self.marks.is_some() && module == self.program.root() => return *supposed,
            // An import's recursion has no proof here to try again.
            Some(&(.., supposed)) if self.marks.is_some() && has_other_size(self.program, &body.ty, arguments) => {
                let name = match binder {
                    Binder::Top(_) => self.context.describe(occurrence),
                    Binder::Local(_) => format!("a local function of `{}`", self.program.module(module).name),
                };
                trial.imports.push(name);
                return supposed;
            }
            None if trial.followed < MOST_FOLLOWED => trial.followed += 1,
            _ => return self.consume(occurrence),
        }
        let endless = (0..arguments.len()).filter(|&index| is_recursive && arguments[index] != Label::Finite);
        trial.reached.extend(endless.map(|index| (binder, index)));
        let label = self.try_body(callee, body, arguments);
        let Some(trial) = self.trial.take_if(|_| is_outermost) else { return label };
        if trial.consumed {
            return self.consume(occurrence);
        }
        if !(trial.reached.is_empty() && trial.imports.is_empty()) {
            self.report(occurrence, Some(trial.reached), trial.imports);
        }
        label
    }

    fn try_body(&mut self, callee: (ModuleId, Binder), body: &'a Expr, arguments: &[Label]) -> Label {
        let outer =
            (self.labels.clone(), self.changed, self.imported.clone(), std::mem::replace(&mut self.module, callee.0));
        self.holders.extend(Some(callee.1).filter(|binder| matches!(binder, Binder::Top(_))));
        let mut supposed = Label::Finite;
        loop {
            self.trial.get_or_insert_default().open.push((callee, arguments.to_vec(), supposed));
            let label = self.apply(body, arguments);
            self.trial.get_or_insert_default().open.pop();
            let is_settled = label <= supposed || self.marks.is_none();
            supposed = supposed.max(label);
            if is_settled {
                (self.labels, self.changed, self.imported, self.module) = outer;
                return supposed;
            }
        }
    }

    fn consume(&mut self, occurrence: &Expr) -> Label {
        match &mut self.trial {
            Some(trial) => trial.consumed = true,
            None => self.report(occurrence, None, Vec::new()),
        }
        if self.marks.is_some() { self.labeller.of_serious(&occurrence.ty) } else { Label::Finite }
    }

    fn report(&mut self, occurrence: &Expr, reached: Option<Vec<(Binder, usize)>>, imports: Vec<String>) {
        if self.module == self.program.root() {
            let value =
                if self.marks.is_some() { "a value that a `lazy` mark lets be endless" } else { "an infinite value" };
            let cause = format!("{} is given {value}, and may need all of it", self.context.describe(occurrence));
            let found = self.context.loop_at(occurrence.span, &self.within, LoopKind::Endless, &cause);
            self.found.insert(address(occurrence), Consumption { found, reached, imports });
        }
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
        let mut result = if is_infinite || self.is_floating_range(expr) { Label::Spine } else { Label::Finite };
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
        let is_action = matches!(shapes::split(&scheme.body).1, Type::Apply(Head::Var(_), _));
        for (index, &label) in arguments.iter().enumerate().filter(|(_, label)| **label != Label::Finite) {
            let position = index + 1;
            let is_listed = [&keeps, &takes, &bounds].iter().any(|positions| positions.contains(&position))
                && actual
                    .get(index)
                    .is_some_and(|ty| ty.as_con().is_some_and(|(tycon, _)| shapes::is_library(self.program, tycon)));
            result = result.max(match label {
                _ if ignores.contains(&position) => Label::Finite,
                Label::Spine if is_listed && keeps.contains(&position) => Label::Spine,
                Label::Spine if is_listed && bounds.contains(&position) && !is_bounded => match is_action {
                    true => return self.consume(expr),
                    false => Label::Spine,
                },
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

    /// Whether this is `[x .. y]` at `Double` or `Float`, where a step may be lost or the end infinite.
    fn is_floating_range(&self, function: &Expr) -> bool {
        let ExprKind::Global(global, constraints) = &function.kind else { return false };
        let known = self.program.known();
        let element = constraints.first().and_then(|own| own.arguments.first()?.as_con());
        element.is_some_and(|(tycon, _)| tycon == known.double || tycon == known.float)
            && matches!(self.program.global(*global).origin.name.as_str(), "enumFromTo" | "enumFromThenTo")
            && !self.context.is_source(*global)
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
}

/// A greater literal may stand for infinity.
fn is_modest_literal(bound: &Expr) -> bool {
    match &bound.kind {
        ExprKind::Literal(Literal::Integer(value)) => *value.magnitude() <= GREATEST_BOUND.into(),
        ExprKind::Literal(Literal::Fraction(above, below)) => *above.magnitude() <= below.magnitude() * GREATEST_BOUND,
        _ => false,
    }
}

/// Whether a function has a parameter besides the endless ones that could be its metric.
fn has_other_size(program: &Program, function: &Type, arguments: &[Label]) -> bool {
    let is_finite = |place: usize| arguments.get(place).is_none_or(|label| *label == Label::Finite);
    let may_have_size = |ty: &Type| ty.head_tycon().is_some_and(|tycon| tycon != program.known().double);
    shapes::split(function).0.into_iter().enumerate().any(|(place, ty)| is_finite(place) && may_have_size(ty))
}

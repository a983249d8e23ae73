//! Records each recursive group's parameters, hints and calls, for the termination strategies.

use super::apply::Call;
use super::sizes::Scans;
use super::{Generator, Value, arity_of};
use crate::Finding;
use crate::rtype::RType;
use crate::specs::Spec;
use crate::walk;
use ebb_haskell::core::{Bindings, Expr, ExprKind, Owner};
use ebb_haskell::types::{Scheme, Type};
use ebb_logic::{NodeId, NodeKind, Sort, Term, TermKind, Var};
use ebb_syntax::Symbol;
use ebb_termination::{self as termination, Binder, Member, Parameter};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// One group, as it was met once. A local group is met wherever it is demanded.
pub struct RecursiveGroup {
    pub binders: Vec<Binder>,
    /// `None` for a binder whose definition is not checked.
    pub members: Vec<Option<Member>>,
    pub calls: Vec<termination::Call>,
    /// The binders around each call.
    pub places: Vec<Rc<[Binder]>>,
    /// The node at which each call was met. Its result's facts lie beneath.
    pub origins: Vec<NodeId>,
    /// The binders around the group.
    pub within: Rc<[Binder]>,
    /// The variables around the group whose values may be endless.
    pub endless: Vec<Var>,
}

#[derive(Default)]
pub struct Frames {
    /// Where each of the analysis's groups was last recorded.
    recorded: FxHashMap<usize, usize>,
    /// The members whose bodies are in hand.
    active: Vec<Binder>,
    /// Their parameters, which a local metric may mention by the names that their own metrics use.
    parameters: Vec<Value>,
    /// The members that have the size of a list's largest element among their sizes.
    by_levels: FxHashSet<Binder>,
    pub scans: Scans,
    /// The top-level binders that may be endless, or in which a variable may be.
    holders: FxHashSet<Binder>,
}

impl Frames {
    pub fn new(holders: FxHashSet<Binder>) -> Self {
        Self { holders, ..Self::default() }
    }
}

impl<'p> Generator<'_, 'p> {
    pub(super) fn needs_sizes(&self) -> bool {
        self.is_in_recursion() || self.specs.speaks_of_sizes()
    }

    pub(super) fn is_in_recursion(&self) -> bool {
        !self.recursion.active.is_empty()
    }

    pub(super) fn scheme_of(&self, binder: Binder) -> Scheme {
        let code = self.program.code();
        match binder {
            Binder::Local(local) => Scheme::of(&code.locals[local.0 as usize].ty),
            Binder::Top(owner) => {
                let definition = self.program.definition(owner).ok().flatten();
                definition.map_or_else(
                    || Scheme::of(&Type::con(self.program.known().unit, [])),
                    |(_, found)| found.scheme.clone(),
                )
            }
        }
    }

    /// How many arguments the occurrence must have for its calls to be compared; 0 if it makes none.
    pub(super) fn recursive_arity(&self, head: &Expr) -> usize {
        let callees = self.analysis.callees(head).iter().filter(|_| self.specs.settings.termination);
        let arity = |callee: &termination::Callee| {
            arity_of(&self.scheme_of(callee.binder).body).max(if callee.direct { 0 } else { arity_of(&head.ty) })
        };
        callees.map(arity).max().unwrap_or(0)
    }

    /// Starts a new record of the binder's group.
    pub(super) fn open_group(&mut self, binder: Binder) {
        let Some(group) = self.analysis.group(binder).filter(|_| self.specs.settings.termination) else { return };
        let binders = self.analysis.members(group).to_vec();
        self.recursion.recorded.insert(group, self.output.groups.len());
        let members = vec![None; binders.len()];
        let endless = self.endless_variables();
        self.output.groups.push(RecursiveGroup {
            endless,
            binders,
            members,
            calls: Vec::new(),
            places: Vec::new(),
            origins: Vec::new(),
            within: self.within.clone(),
        });
    }

    /// The logic gives even an endless list a length, which bounds no loop. Where a definition holds such a value,
    /// any of its variables of a data type may stand for that or be tied to it.
    fn endless_variables(&mut self) -> Vec<Var> {
        let (theory, mut found) = (&mut self.specs.theory, Vec::new());
        for &holder in &self.recursion.holders {
            if let Binder::Top(Owner::Value(global)) = holder {
                found.push(theory.constant(global));
            }
        }
        let is_held = self.within.first().is_some_and(|top| self.recursion.holders.contains(top));
        let mut node = if is_held { self.at } else { NodeId::ROOT };
        while node != NodeId::ROOT {
            if let NodeKind::Bind(variable) = theory.system.node(node).kind {
                found.push(variable);
            }
            node = theory.system.node(node).parent;
        }
        found.retain(|&variable| matches!(theory.system.sort(variable), Sort::Data(..)));
        found
    }

    /// Checks a recursive binder's body with all its parameters bound.
    pub(super) fn check_member(
        &mut self,
        binder: Binder,
        body: &'p Expr,
        mut goal: super::Goal,
        spec: Option<&Spec<'p>>,
    ) {
        let Some(group) = self.analysis.group(binder).filter(|_| self.specs.settings.termination) else {
            return self.check(body, &[], &goal);
        };
        if !self.recursion.recorded.contains_key(&group) {
            self.open_group(binder);
        }
        let (entry, ghosts) = (self.at, self.analysis.ghosts(binder));
        let (maps, removes) = (self.maps(body) || self.analysis.members(group).len() > 1, self.removes(body));
        if maps {
            self.recursion.by_levels.insert(binder);
        }
        self.infer_results_in(body);
        if goal.ty.body().spine().0.iter().any(|arrow| arrow.parameter.refinement.has_unknown()) {
            self.infer_counters_in(body);
        }
        let (mut values, mut parameters) = (Vec::new(), Vec::new());
        goal.ty = self.skolemise(&goal.ty, &self.type_of(body));
        for place in 0..arity_of(&self.scheme_of(binder).body) {
            let Some(arrow) = goal.ty.as_function() else { break };
            // The body may run without the parameters that it does not name, so their facts wait until they are used.
            let value = match place < walk::count_lambdas(body) {
                true => self.bind_variable(&arrow.parameter),
                false => Value {
                    ty: arrow.parameter.clone(),
                    ..self.bind_variable(&RType::trivial(&arrow.parameter.erase()))
                },
            };
            let value = self.with_bounded_elements(value);
            let mut value = if removes { self.with_members(value) } else { value };
            let mut sizes = self.sizes(&value.ty.erase(), &value.term);
            sizes.extend(self.constructor_counts(body, &value));
            sizes.extend(maps.then(|| self.bound_by_largest(&mut value)).flatten());
            let TermKind::Var(variable) = *value.term.kind() else { break };
            let variables = &mut self.specs.theory.system.variables;
            variables[variable.0 as usize].name =
                arrow.binder.and_then(|binder| variables[binder.0 as usize].name).filter(|&name| name != "v");
            self.offer(&value);
            parameters.push(Parameter { variable, sizes, ghost: ghosts.contains(&place) });
            goal.ty = arrow.result_for(&value.term);
            values.push(value);
        }
        self.name_parameters(body, &values);
        let hint = self.hint(binder, spec, &values, &parameters, entry);
        let member = Member { name: crate::binders::name_of(self.program, binder), parameters, hint, entry };
        let record = &mut self.output.groups[self.recursion.recorded[&group]];
        if let Some(place) = record.binders.iter().position(|&each| each == binder) {
            record.members[place] = Some(member);
        }
        let depth = self.recursion.parameters.len();
        self.recursion.parameters.extend(values.iter().cloned());
        self.recursion.active.push(binder);
        self.check(body, &values, &goal);
        self.recursion.active.pop();
        self.recursion.parameters.truncate(depth);
    }

    /// Gives each parameter a name of its own: the signature's, else one from the equations, else `arg1` and so on.
    fn name_parameters(&mut self, mut body: &'p Expr, values: &[Value]) {
        let code = self.program.code();
        let mut taken = Vec::new();
        for (place, value) in values.iter().enumerate() {
            let mut written = None;
            if let ExprKind::Lambda(parameter, inner) = &body.kind {
                written = code.locals[parameter.0 as usize].name;
                crate::specs::visit_bindings(inner, &mut |bindings| {
                    if let Bindings::Single(binding) = bindings
                        && matches!(binding.value.kind, ExprKind::Local(source, _) if source == *parameter)
                    {
                        written = written.or(code.locals[binding.local.0 as usize].name);
                    }
                });
                body = inner;
            }
            let TermKind::Var(variable) = value.term.kind() else { continue };
            let name = &mut self.specs.theory.system.variables[variable.0 as usize].name;
            let chosen = name.or(written.map(Symbol::as_str)).filter(|name| !taken.contains(name));
            let chosen = chosen.unwrap_or_else(|| Symbol::new(&format!("arg{}", place + 1)).as_str());
            *name = Some(chosen);
            taken.push(chosen);
        }
    }

    fn hint(
        &mut self,
        binder: Binder,
        spec: Option<&Spec<'p>>,
        values: &[Value],
        parameters: &[Parameter],
        _entry: NodeId,
    ) -> Option<Vec<Term>> {
        let attached = self.specs.attached(binder);
        if self.specs.settings.ignore_hints {
            return None;
        }
        if let Some(written) = attached.metric.or(spec.and_then(|spec| spec.metric)) {
            let mut scope = self.scope.clone();
            for outer in self.recursion.parameters.iter().rev() {
                if let TermKind::Var(variable) = outer.term.kind()
                    && let Some(name) = self.specs.theory.system.variables[variable.0 as usize].name.map(Symbol::new)
                    && !scope.binds(name)
                {
                    scope = scope.with_value(name, outer.term.clone(), Some(outer.ty.erase()));
                }
            }
            let declared = spec.map(|spec| spec.ty.spine().0).unwrap_or_default();
            for (place, (value, parameter)) in values.iter().zip(parameters).enumerate() {
                let variables = &self.specs.theory.system.variables;
                let in_signature = declared.get(place).and_then(|arrow| variables[arrow.binder?.0 as usize].name);
                for name in
                    [Some(&*format!("arg{}", place + 1)), variables[parameter.variable.0 as usize].name, in_signature]
                        .into_iter()
                        .flatten()
                {
                    scope = scope.with_value(Symbol::new(name), value.term.clone(), Some(value.ty.erase()));
                }
            }
            return self.specs.metric(written, &scope);
        }
        let (positions, span) = attached.positions?;
        let size_at =
            |position: usize| parameters.get(position.checked_sub(1)?)?.sizes.first().map(|size| size.term.clone());
        let shifted = |hidden: usize| {
            positions.iter().map(|position| size_at(position.checked_sub(hidden)?)).collect::<Option<Vec<_>>>()
        };
        let metric = self.hidden_parameters(binder).into_iter().find_map(shifted);
        self.specs.report(metric.ok_or_else(|| Finding::spec(span, "the hint names a parameter that has no size")))
    }

    /// How many parameters GHC may have put before the written ones, which `Decrease` counts; the likeliest first.
    fn hidden_parameters(&self, binder: Binder) -> Vec<usize> {
        let own = self.scheme_of(binder).context.len();
        let mut counts = vec![own, 0];
        if let (Binder::Local(local), Some(&top @ Binder::Top(owner))) = (binder, self.within.first())
            && let Ok(Some((_, definition))) = self.program.definition(owner)
        {
            let (mut body, mut outer) = (&definition.body, definition.scheme.context.len());
            let is_first = loop {
                match &body.kind {
                    ExprKind::Lambda(_, inner) => (body, outer) = (inner, outer + 1),
                    ExprKind::Let(bindings, _) if walk::locals_of(bindings).contains(&local) => break true,
                    ExprKind::Let(bindings, inner)
                        if walk::values_of(bindings).iter().all(|value| matches!(value.kind, ExprKind::Local(..))) =>
                    {
                        body = inner
                    }
                    _ => break false,
                }
            };
            let is_merged = is_first && !definition.scheme.variables.is_empty() && self.analysis.group(top).is_none();
            counts.insert(if is_merged { 0 } else { 2 }, outer);
        }
        counts.extend([1, 2]);
        counts
    }

    pub(super) fn record_recursion(&mut self, call: &Call<'p>, arguments: &[Value]) {
        for callee in self.analysis.callees(call.head).iter().filter(|_| self.specs.settings.termination) {
            let group = self.analysis.group(callee.binder);
            let caller =
                self.recursion.active.iter().rev().copied().find(|&active| self.analysis.group(active) == group);
            let (Some(caller), Some(&index)) = (caller, group.and_then(|group| self.recursion.recorded.get(&group)))
            else {
                continue;
            };
            let ty = RType::trivial(&self.scheme_of(callee.binder).body);
            let (node, arguments) = self.branch(|this| {
                if this.recursion.by_levels.contains(&caller) {
                    arguments.iter().for_each(|argument| _ = this.assume_largest(argument));
                }
                let term = |(place, arrow): (usize, &&crate::rtype::Function)| match arguments.get(place) {
                    Some(value) if callee.direct => value.term.clone(),
                    _ if callee.direct => this.bind(&arrow.parameter).term,
                    _ => this.handed_argument(call, arguments, callee.binder, &arrow.parameter),
                };
                let arguments = ty.spine().0.iter().enumerate().map(term).collect();
                (this.add(NodeKind::Probe), arguments)
            });
            let record = &mut self.output.groups[index];
            let place = |binder| record.binders.iter().position(|&each| each == binder).unwrap_or_default();
            record.calls.push(termination::Call {
                node,
                caller: place(caller),
                callee: place(callee.binder),
                arguments,
                span: call.span,
            });
            record.places.push(self.within.clone());
            record.origins.push(self.at);
        }
    }
}

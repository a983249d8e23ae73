//! Solves class and equality constraints, and defaults what they leave open.

use super::store::Node;
use super::{Inference, Ty, Wanted};
use crate::input::{ErrorKind, LoadError, Outcome};
use crate::program::{ClassId, Entity, InstanceId, ModuleKind, may_unify};
use crate::types::{ClassConstraint, Head, Substitution, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many instances a constraint may come through, since they need not terminate.
const DEEPEST: u32 = 200;
/// How many constraints one may turn into.
const WIDEST: usize = 10_000;

/// The library classes whose instances the compiler makes.
const SOLVED_BY_THE_COMPILER: [&str; 6] = ["Typeable", "Coercible", "KnownNat", "KnownSymbol", "KnownChar", "IP"];

impl Inference<'_> {
    /// Returns the constraints that cannot be solved yet.
    pub(super) fn simplify(&mut self, mut wanted: Vec<Wanted>) -> Outcome<Vec<Wanted>> {
        self.nested(|this| {
            loop {
                let progress = this.progress;
                let mut stuck = Stuck::default();
                for constraint in wanted {
                    this.solve(constraint, &mut stuck)?;
                }
                wanted = stuck.constraints;
                if wanted.is_empty() || this.progress == progress {
                    return Ok(wanted);
                }
            }
        })
    }

    /// Solves the wanted constraints from `start` on. They all wait if one has an unknown below level `least`.
    pub(super) fn settle(&mut self, start: usize, least: u32) -> Outcome<()> {
        let mut wanted = self.wanted.split_off(start);
        loop {
            wanted = self.simplify(wanted)?;
            let Some(first) = wanted.first() else { return Ok(()) };
            let mut order = Vec::new();
            let mut classes: FxHashMap<Ty, Vec<ClassId>> = FxHashMap::default();
            for Wanted { predicate, .. } in &wanted {
                for unknown in self.store.unknowns(&predicate.arguments, 0) {
                    if matches!(self.store.get(unknown).1, Node::Unknown(level) if level < least) {
                        self.wanted.extend(wanted);
                        return Ok(());
                    }
                    if matches!(predicate.arguments[..], [only] if self.store.get(only).0 == unknown) {
                        order.push(unknown);
                        classes.entry(unknown).or_default().push(predicate.class);
                    }
                }
            }
            let progress = self.progress;
            for unknown in order {
                if let Some(ty) = classes.remove(&unknown).and_then(|classes| self.default_for(&classes)) {
                    let ty = self.store.import(&ty, &[]);
                    self.expect(ty, unknown, first.span)?;
                }
            }
            if self.progress == progress {
                return Err(self.unsolved(&wanted));
            }
        }
    }

    fn solve(&mut self, wanted: Wanted, stuck: &mut Stuck) -> Outcome<()> {
        let (span, mut pending, mut steps) = (wanted.span, vec![wanted], 0);
        let mut seen = FxHashSet::default();
        while let Some(wanted) = pending.pop() {
            self.assumed = wanted.assumed;
            steps += 1;
            if wanted.depth > DEEPEST || steps > WIDEST || self.store.overflowed {
                let class = self.program.name(Entity::Type(wanted.predicate.class.as_tycon()));
                return Err(LoadError::new(
                    ErrorKind::Limit,
                    span,
                    format!("the search for an instance of `{class}` does not end"),
                ));
            }
            if let [left, right] = wanted.predicate.arguments[..]
                && wanted.predicate.class == self.program.known().equality
            {
                let start = self.wanted.len();
                self.expect(left, right, span)?;
                stuck.constraints.extend(self.wanted.drain(start..));
                continue;
            }
            let constraint = self.normal_constraint(&wanted.predicate);
            if self.solved.contains(&constraint) || !seen.insert(constraint.clone()) || self.is_given(&constraint) {
                continue;
            }
            let start = self.wanted.len();
            self.improve(&wanted, &constraint, stuck)?;
            pending.extend(self.wanted.drain(start..));
            match self.choose_instance(&constraint) {
                Some((id, found)) => pending.extend(self.instance_context(id, &found, &wanted, constraint)),
                None if stuck.distinct.insert((constraint, wanted.assumed)) => stuck.constraints.push(wanted),
                None => {}
            }
        }
        Ok(())
    }

    fn normal_constraint(&mut self, predicate: &super::Predicate) -> ClassConstraint {
        ClassConstraint {
            class: predicate.class,
            arguments: predicate.arguments.iter().map(|&ty| self.normal_form(ty)).collect(),
        }
    }

    fn givens_of(&mut self, class: ClassId) -> Vec<ClassConstraint> {
        let scopes = std::iter::successors(self.assumed, |&place| self.assumptions[place].outer);
        let givens = scopes.flat_map(|place| &self.assumptions[place].classes).filter(|given| given.class == class);
        givens.cloned().collect::<Vec<_>>().iter().map(|given| self.normal_constraint(given)).collect()
    }

    fn is_given(&mut self, constraint: &ClassConstraint) -> bool {
        let origin = self.program.class(constraint.class).origin;
        SOLVED_BY_THE_COMPILER.contains(&origin.name.as_str())
            && self.program.module(origin.module).kind == ModuleKind::Library
            || self.givens_of(constraint.class).contains(constraint)
    }

    /// The most specific instance, unless what is still unknown could make another or a given apply.
    fn choose_instance(&mut self, constraint: &ClassConstraint) -> Option<(InstanceId, Substitution)> {
        let is_unknown =
            |ty: &Type| matches!(ty, Type::Apply(Head::Var(it), _) if self.store.as_unknown(*it).is_some());
        if !constraint.arguments.is_empty() && constraint.arguments.iter().all(is_unknown) {
            return None;
        }
        let has_unknowns = constraint.arguments.iter().any(|ty| ty.any(&mut |inner| is_unknown(inner)));
        let matching = self.program.instances_for(constraint);
        let chosen = *matching.first()?;
        if has_unknowns {
            let program = self.program;
            let could_apply = |head: &ClassConstraint| {
                head.arguments.iter().zip(&constraint.arguments).all(|(a, b)| may_unify(program, a, b))
            };
            let mut others = program.candidate_instances(constraint).into_iter().filter(|id| !matching.contains(id));
            let is_narrower = |head| program.match_instance(chosen, head).is_some();
            if others.any(|id| could_apply(&program.instance(id).head) && is_narrower(&program.instance(id).head))
                || self
                    .givens_of(constraint.class)
                    .iter()
                    .any(|given| could_apply(given) && program.match_instance(chosen, given).is_some())
            {
                return None;
            }
        }
        Some((chosen, self.program.match_instance(chosen, constraint)?))
    }

    fn instance_context(
        &mut self,
        id: InstanceId,
        found: &Substitution,
        wanted: &Wanted,
        solved: ClassConstraint,
    ) -> Vec<Wanted> {
        let instance = self.program.instance(id);
        if instance.context.is_empty() {
            self.solved.insert(solved);
            return Vec::new();
        }
        let replaced = self.instance_variables(id, found);
        let context = self.store.import_context(&instance.context, &replaced).into_iter();
        context.map(|predicate| Wanted { predicate, depth: wanted.depth + 1, ..*wanted }).collect()
    }

    /// Those that the head leaves open are unknowns, at a level where any type may take their place.
    fn instance_variables(&mut self, id: InstanceId, found: &Substitution) -> Vec<(crate::types::TyVar, Ty)> {
        let ty = |variable| match found.get(variable) {
            Some(ty) => (*variable, self.store.import(ty, &[])),
            None => (*variable, self.store.add(Node::Unknown(u32::MAX - 1))),
        };
        self.program.instance(id).variables.iter().map(ty).collect()
    }

    /// Applies the class's functional dependencies.
    fn improve(&mut self, wanted: &Wanted, constraint: &ClassConstraint, stuck: &Stuck) -> Outcome<()> {
        let program = self.program;
        for (from, to) in &program.class(constraint.class).dependencies {
            let mut peers = self.givens_of(constraint.class);
            let waiting = stuck.constraints.iter().filter(|other| other.predicate.class == constraint.class);
            peers.extend(waiting.map(|other| self.normal_constraint(&other.predicate)));
            let agrees = |peer: &ClassConstraint| {
                from.iter().all(|&place| peer.arguments.get(place) == constraint.arguments.get(place))
            };
            let source = peers.into_iter().find(agrees).map(|peer| (peer, Vec::new())).or_else(|| {
                program.candidate_instances(constraint).into_iter().find_map(|id| {
                    let (instance, mut found) = (program.instance(id), Substitution::default());
                    let mut matches = |&place: &usize| {
                        let pair = instance.head.arguments.get(place).zip(constraint.arguments.get(place));
                        pair.is_some_and(|(own, target)| own.matches(target, &instance.variables, &mut found))
                    };
                    // Where the instance applies as it is, there is nothing to learn from its head.
                    (from.iter().all(&mut matches) && program.match_instance(id, constraint).is_none())
                        .then(|| (instance.head.clone(), self.instance_variables(id, &found)))
                })
            });
            let Some((source, replaced)) = source else { continue };
            for (ty, own) in
                to.iter().filter_map(|&place| source.arguments.get(place).zip(wanted.predicate.arguments.get(place)))
            {
                let ty = self.store.import(ty, &replaced);
                self.expect(ty, *own, wanted.span)?;
            }
        }
        Ok(())
    }

    /// The first default type that is in all the classes, if one of them is numeric.
    fn default_for(&self, classes: &[ClassId]) -> Option<Type> {
        let at = |class, ty: &Type| ClassConstraint { class, arguments: vec![ty.clone()] };
        let mut implied = Vec::new();
        classes.iter().for_each(|&class| self.with_superclasses(at(class, &self.program.any_type()), &mut implied));
        let is_numeric = implied.iter().any(|constraint| Some(constraint.class) == self.literal_classes.num);
        let fits = |ty: &&Type| classes.iter().all(|&class| !self.program.instances_for(&at(class, ty)).is_empty());
        self.defaults.types.iter().find(fits).filter(|_| is_numeric || self.defaults.extended).cloned()
    }

    /// Blames a constraint that is plainly false, if there is one.
    fn unsolved(&mut self, wanted: &[Wanted]) -> LoadError {
        let is_ambiguous = |this: &mut Self, it: &Wanted| {
            it.predicate.arguments.iter().any(|&ty| matches!(this.store.get(ty).1, Node::Unknown(_)))
        };
        let blamed = wanted.iter().find(|it| !is_ambiguous(self, it)).unwrap_or(&wanted[0]);
        let constraint = self.normal_constraint(&blamed.predicate);
        let shown = self.program.show_constraint(&constraint);
        let message = match blamed.predicate.arguments[..] {
            [actual, expected] if constraint.class == self.program.known().equality => {
                format!("expected the type `{}`, but found `{}`", self.show(expected), self.show(actual))
            }
            _ if is_ambiguous(self, blamed) => format!("nothing decides the type in `{shown}`: add a type signature"),
            _ => format!("there is no instance `{shown}`"),
        };
        LoadError::typing(blamed.span, message)
    }
}

/// The constraints that wait, each once.
#[derive(Default)]
struct Stuck {
    constraints: Vec<Wanted>,
    distinct: FxHashSet<(ClassConstraint, Option<usize>)>,
}

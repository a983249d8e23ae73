//! Ghost parameters: those on which no result depends, since they flow only into other ghost arguments.

use super::{Binder, walk};
use ebb_haskell::core::{Bindings, Code, Expr, ExprKind, LocalId, Owner};
use rustc_hash::FxHashMap;

pub fn find(code: &Code) -> FxHashMap<Binder, Vec<usize>> {
    let mut parameters = FxHashMap::default();
    for definition in &code.definitions {
        parameters.insert(Binder::Top(definition.owner), walk::lambdas(&definition.body).0);
        walk::expression(&definition.body, &mut |expr| {
            if let ExprKind::Let(group, _) = &expr.kind {
                let functions = walk::bindings(group).iter().filter(|it| matches!(it.value.kind, ExprKind::Lambda(..)));
                parameters.extend(functions.map(|it| (Binder::Local(it.local), walk::lambdas(&it.value).0)));
            }
        });
    }
    let mut liveness =
        Liveness { parameters: &parameters, live: vec![false; code.locals.len()], waiting: FxHashMap::default() };
    code.definitions.iter().for_each(|definition| liveness.need(&definition.body));
    let ghosts =
        |locals: &[LocalId]| (0..locals.len()).filter(|&index| !liveness.live[locals[index].0 as usize]).collect();
    parameters.iter().map(|(&binder, locals)| (binder, ghosts(locals))).collect()
}

struct Liveness<'a> {
    parameters: &'a FxHashMap<Binder, Vec<LocalId>>,
    /// By local.
    live: Vec<bool>,
    /// The expressions that are needed once a local is.
    waiting: FxHashMap<LocalId, Vec<&'a Expr>>,
}

impl<'a> Liveness<'a> {
    fn need(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Local(local, _) => {
                self.live[local.0 as usize] = true;
                self.waiting.remove(local).into_iter().flatten().for_each(|value| self.need(value));
            }
            ExprKind::Apply(function, arguments) => {
                let callee = match function.kind {
                    ExprKind::Local(local, _) => self.parameters.get(&Binder::Local(local)),
                    ExprKind::Global(global, _) => self.parameters.get(&Binder::Top(Owner::Value(global))),
                    _ => None,
                };
                self.need(function);
                for (index, argument) in arguments.iter().enumerate() {
                    match callee.and_then(|parameters| parameters.get(index)) {
                        Some(&parameter) => self.need_with(parameter, argument),
                        None => self.need(argument),
                    }
                }
            }
            ExprKind::Let(group, body) => match &**group {
                Bindings::Single(binding) if !matches!(binding.value.kind, ExprKind::Lambda(..)) => {
                    self.need_with(binding.local, &binding.value);
                    self.need(body);
                }
                _ => walk::parts(expr, &mut |part| self.need(part)),
            },
            // To force a variable is not to look at it.
            ExprKind::Case { scrutinee, arms, default: Some(rest) }
                if arms.is_empty() && matches!(scrutinee.kind, ExprKind::Local(..)) =>
            {
                self.need(rest);
            }
            _ => walk::parts(expr, &mut |part| self.need(part)),
        }
    }

    fn need_with(&mut self, local: LocalId, value: &'a Expr) {
        if self.live[local.0 as usize] {
            self.need(value);
        } else {
            self.waiting.entry(local).or_default().push(value);
        }
    }
}

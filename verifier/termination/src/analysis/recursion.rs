//! The recursive groups, and the occurrences that are calls within them.

use super::dispatch::Dispatch;
use super::{Analysis, Binder, Callee, Context, LoopKind, address, walk};
use crate::components::components;
use ebb_haskell::core::{Bindings, Expr, ExprKind, Owner};
use rustc_hash::FxHashMap;

/// An occurrence that may run a top-level definition of the root.
struct Use<'a> {
    occurrence: &'a Expr,
    within: Vec<Binder>,
    callee: Callee,
}

pub fn find(context: &Context, analysis: &mut Analysis) {
    let code = context.program.code();
    let tops: Vec<Binder> = code.definitions.iter().map(|definition| Binder::Top(definition.owner)).collect();
    let nodes: FxHashMap<Binder, usize> = tops.iter().copied().zip(0..).collect();
    let mut dispatch = Dispatch::new(context);
    let mut uses = Vec::new();
    walk::code(code, &mut |expr, within| {
        let mut callees = dispatch.callees(expr, within[0]);
        if let Some(instance) = dispatch.endless_instance(expr) {
            let cause = format!("{} may make an endless list by the instance `{instance}`", context.describe(expr));
            analysis.add_loop(context, expr, within, LoopKind::Endless, &cause);
        }
        match &expr.kind {
            ExprKind::Global(global, _) => {
                callees.push(Callee { binder: Binder::Top(Owner::Value(*global)), direct: true })
            }
            ExprKind::Local(local, _) => {
                let binder = Binder::Local(*local);
                if analysis
                    .group(binder)
                    .is_some_and(|group| within.iter().any(|&it| analysis.group(it) == Some(group)))
                {
                    analysis.callees.insert(address(expr), vec![Callee { binder, direct: true }]);
                }
            }
            ExprKind::Let(group, _) => {
                if let Bindings::Recursive(bindings) = &**group {
                    analysis.add_group(bindings.iter().map(|binding| Binder::Local(binding.local)).collect());
                }
            }
            _ => {}
        }
        callees.retain(|callee| nodes.contains_key(&callee.binder));
        uses.extend(callees.into_iter().map(|callee| Use { occurrence: expr, within: within.to_vec(), callee }));
    });

    let edges: Vec<(usize, usize)> = uses.iter().map(|it| (nodes[&it.within[0]], nodes[&it.callee.binder])).collect();
    let mut calls_itself = vec![false; tops.len()];
    edges.iter().filter(|(from, to)| from == to).for_each(|&(node, _)| calls_itself[node] = true);
    for component in components(tops.len(), edges) {
        if component.len() > 1 || calls_itself[component[0]] {
            analysis.add_group(component.into_iter().map(|node| tops[node]).collect());
        }
    }
    for Use { occurrence, within, callee } in uses {
        if analysis.group(callee.binder).is_none_or(|group| analysis.group(within[0]) != Some(group)) {
            continue;
        }
        if matches!(occurrence.kind, ExprKind::Local(..) | ExprKind::Global(..)) {
            analysis.callees.entry(address(occurrence)).or_default().push(callee);
        } else if let Some(name) = context.name(callee.binder) {
            let cause = format!("{} may call the method `{name}`, which leads back here", context.describe(occurrence));
            analysis.add_loop(context, occurrence, &within, LoopKind::Methods, &cause);
        }
    }

    let program = context.program;
    for &instance in &program.module(program.root()).declared.instances {
        if let Some(method) = dispatch.circular_default(instance, true) {
            let cause = "this instance leaves it to class defaults that call each other";
            let span = program.instance(instance).span.unwrap_or_default();
            analysis.loops.push(context.loop_at(
                span,
                &[Binder::Top(Owner::DefaultMethod(method))],
                LoopKind::Methods,
                cause,
            ));
        } else if dispatch.circular_default(instance, false).is_some() {
            let declared = program.instance(instance);
            let class = program.class(declared.head.class).origin.name;
            analysis.assume(declared.span, format!("the defaults of `{class}` do not call each other for ever"));
        }
    }
}

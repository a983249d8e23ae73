//! The value of an expression of the logic.

use super::{Contracts, Meaning, Scope, TEST_STEPS, all};
use crate::Semantics;
use crate::machine::Machine;
use crate::tree::Tree;
use ebb_haskell::program::GlobalId;
use ebb_haskell::types::Type;
use ebb_syntax::Name;
use ebb_syntax::annotation::{Expr, ExprKind, Operator};
use num_integer::Integer;
use num_traits::Signed;
use std::cmp::Ordering;

/// The steps that one call of a lifted measure may take.
const MEASURE_STEPS: u64 = 20_000;

impl<'a> Contracts<'a> {
    pub(super) fn value(&self, expr: &'a Expr, scope: &Scope<'a>) -> Option<Tree> {
        self.linker.afford(TEST_STEPS)?;
        let boolean = |holds| Tree::boolean(self.linker.program, holds);
        match &expr.kind {
            ExprKind::Name(name) => self.call(*name, &[], scope),
            ExprKind::Bool(holds) => Some(boolean(*holds)),
            ExprKind::Integer(number) => Some(Tree::Integer(number.clone())),
            ExprKind::Decimal(above, below) => {
                Some(Tree::Real(Tree::Integer(above.clone()).as_real()? / Tree::Integer(below.clone()).as_real()?))
            }
            ExprKind::Char(point) => Some(Tree::Char(u32::from(*point))),
            ExprKind::String(text) => Some(Tree::String(text.chars().map(|point| Tree::Char(point.into())).collect())),
            ExprKind::Apply(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.value(argument, scope));
                self.call(*name, &arguments.collect::<Option<Vec<_>>>()?, scope)
            }
            ExprKind::Not(inner) => self.is_true(inner, scope).map(|holds| boolean(!holds)),
            ExprKind::Negate(inner) => {
                arithmetic(Operator::Subtract, &Tree::Integer(0.into()), &self.value(inner, scope)?)
            }
            ExprKind::If(test, yes, no) => self.value(if self.is_true(test, scope)? { yes } else { no }, scope),
            ExprKind::Cast(inner, _) => self.value(inner, scope),
            ExprKind::Binary(operator, a, b) => self.binary(*operator, a, b, scope),
        }
    }

    pub(super) fn truth(&self, value: &Tree) -> Option<bool> {
        [false, true].into_iter().find(|holds| *value == Tree::boolean(self.linker.program, *holds))
    }

    pub(super) fn call(&self, name: Name, arguments: &[Tree], scope: &Scope<'a>) -> Option<Tree> {
        let program = self.linker.program;
        if let (Some(Meaning::Value(value)), []) = (scope.get(name.base), arguments) {
            return Some(value.clone()).filter(|value| !matches!(value, Tree::Unknown | Tree::Call(..)));
        }
        if let Some((parameters, body)) = self.specs.expression_alias(name.base) {
            return self.value(body, &Scope::default().with_values(parameters, arguments));
        }
        if name.is_constructor() && !name.base.as_str().starts_with("Set_") && name.base != "Prop" {
            return self.construct(name, arguments);
        }
        if self.specs.measures(name.base).next().is_some() {
            return self.measure(name, arguments.first()?);
        }
        let mut scopes = program.loaded_modules().iter().rev();
        let written = |global: &GlobalId| program.global(*global).origin.span.is_some();
        if let Some(global) = scopes.find_map(|module| program.lookup_value(*module, name).filter(written)) {
            return self.run(global, arguments);
        }
        self.field(name, arguments).or_else(|| self.built_in(name.base.as_str(), arguments))
    }

    fn binary(&self, operator: Operator, a: &'a Expr, b: &'a Expr, scope: &Scope<'a>) -> Option<Tree> {
        let program = self.linker.program;
        let is = |expr, wanted| self.is_true(expr, scope).map(|holds| holds == wanted);
        let ordered =
            |accepts: fn(Ordering) -> bool| self.value(a, scope)?.compare(program, &self.value(b, scope)?).map(accepts);
        let holds = match operator {
            Operator::And => all([is(a, true), is(b, true)].into_iter()),
            Operator::Or => all([is(a, false), is(b, false)].into_iter()).map(|neither| !neither),
            Operator::Implies => all([is(a, true), is(b, false)].into_iter()).map(|refuted| !refuted),
            Operator::Iff | Operator::Equal => ordered(Ordering::is_eq),
            Operator::NotEqual => ordered(Ordering::is_ne),
            Operator::Less => ordered(Ordering::is_lt),
            Operator::LessOrEqual => ordered(Ordering::is_le),
            Operator::Greater => ordered(Ordering::is_gt),
            Operator::GreaterOrEqual => ordered(Ordering::is_ge),
            _ => return arithmetic(operator, &self.value(a, scope)?, &self.value(b, scope)?),
        };
        Some(Tree::boolean(program, holds?))
    }

    fn construct(&self, name: Name, fields: &[Tree]) -> Option<Tree> {
        let program = self.linker.program;
        match (name.base.as_str(), fields) {
            ("[]", _) => Some(Tree::List(fields.to_vec())),
            (":", [first, rest]) => Some(Tree::List([std::slice::from_ref(first), rest.parts()].concat())),
            (tuple, _) if tuple.starts_with('(') => Some(Tree::Data(program.tuple(fields.len()).1, fields.to_vec())),
            _ => Some(Tree::Data(program.lookup_constructor(program.root(), name)?, fields.to_vec())),
        }
    }

    /// A measure that an annotation defines by equations.
    fn measure(&self, name: Name, argument: &Tree) -> Option<Tree> {
        let (id, fields) = argument.view(self.linker.program)?;
        let constructor = self.linker.program.constructor(id).origin.name;
        let mut equations = self.specs.measures(name.base).flat_map(|measure| &measure.equations);
        let equation = equations.find(|equation| equation.constructor.base == constructor)?;
        let scope = Scope::default().with_values(&equation.fields, &fields);
        let is_binder = |expr: &Expr| matches!(expr.kind, ExprKind::Name(name) if Some(name.base) == equation.binder);
        match &equation.body.kind {
            _ if equation.binder.is_none() => self.value(&equation.body, &scope),
            ExprKind::Binary(Operator::Equal | Operator::Iff, own, value) if is_binder(own) => {
                self.value(value, &scope)
            }
            _ => None,
        }
    }

    /// A field that only the annotation of its data type names.
    fn field(&self, name: Name, arguments: &[Tree]) -> Option<Tree> {
        let [Tree::Data(id, fields)] = arguments else { return None };
        let place = self.specs.constructor(*id)?.1.fields.iter().position(|(label, _)| *label == Some(name.base))?;
        fields.get(place).cloned()
    }

    /// A measure that is lifted from Haskell runs as Haskell.
    fn run(&self, global: GlobalId, arguments: &[Tree]) -> Option<Tree> {
        let mut machine = Machine::new(self.linker, Semantics::Lazy, MEASURE_STEPS);
        let mut ty = &self.linker.program.global(global).scheme.body;
        let function = machine.global(global, &[], ty, None).ok()?;
        let mut cells = Vec::new();
        for argument in arguments {
            let Type::Function(_, result) = ty else { return None };
            ty = result;
            cells.push(machine.inject(argument).ok()?);
        }
        let value = machine.apply(function, &cells).ok()?;
        machine.normalise_value(value, ty).ok().filter(|_| !machine.overflowed)
    }

    fn built_in(&self, name: &str, arguments: &[Tree]) -> Option<Tree> {
        let program = self.linker.program;
        let boolean = |holds| Some(Tree::boolean(program, holds));
        let has = |set: &[Tree], x: &Tree| set.iter().any(|y| x.compare(program, y) == Some(Ordering::Equal));
        let kept =
            |a: &[Tree], b, wanted| Tree::set(program, a.iter().filter(|x| has(b, x) == wanted).cloned().collect());
        match (name, arguments) {
            ("Prop", [value]) => Some(value.clone()),
            ("len", [Tree::List(elements) | Tree::String(elements)]) => Some(Tree::Integer(elements.len().into())),
            ("null", [Tree::List(elements) | Tree::String(elements)]) => boolean(elements.is_empty()),
            ("head" | "fst" | "fromJust", [whole]) => whole.parts().first().cloned(),
            ("tail" | "snd", [whole]) => whole.view(program)?.1.get(1).cloned(),
            ("isJust", [Tree::Data(_, fields)]) => boolean(!fields.is_empty()),
            ("ord", [Tree::Char(point)]) => Some(Tree::Integer((*point).into())),
            ("listElts" | "elts", [list]) => Tree::set(program, list.parts().to_vec()),
            ("Set_empty" | "empty", _) => Tree::set(program, Vec::new()),
            ("Set_sng" | "singleton", [_]) => Tree::set(program, arguments.to_vec()),
            ("Set_emp", [Tree::Collection(set)]) => boolean(set.is_empty()),
            ("Set_mem" | "member", [element, Tree::Collection(set)]) => boolean(has(set, element)),
            (_, [Tree::Collection(a), Tree::Collection(b)]) => match name {
                "Set_cup" | "union" => Tree::set(program, [&a[..], b].concat()),
                "Set_cap" | "intersection" => kept(a, b, true),
                "Set_dif" | "difference" => kept(a, b, false),
                "Set_sub" | "isSubsetOf" => boolean(a.iter().all(|element| has(b, element))),
                _ => None,
            },
            _ => None,
        }
    }
}

/// The logic and Haskell round differently when a divisor is negative, so that has no value here.
fn arithmetic(operator: Operator, a: &Tree, b: &Tree) -> Option<Tree> {
    if let (Tree::Integer(a), Tree::Integer(b)) = (a, b) {
        return Some(Tree::Integer(match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide if b.is_positive() => a.div_floor(b),
            Operator::Modulo if b.is_positive() => a.mod_floor(b),
            _ => return None,
        }));
    }
    let (a, b) = (a.as_real()?, b.as_real()?);
    Some(Tree::Real(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        _ => return None,
    }))
}

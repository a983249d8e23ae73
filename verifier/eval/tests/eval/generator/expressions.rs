//! Expressions of a wanted refinement type. Each is an atom or stands in parentheses.

use super::types::{INT, NAT, POSITIVE, Range, Ty, Wrapper};
use super::{Form, Generator, Scope, Smaller};

impl Generator {
    pub fn expr(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        if matches!(wanted, Ty::Int(range) if *range != Range::Any) && self.cheat(4) {
            let weaker = if *wanted == NAT { INT } else { NAT };
            return self.expr(&weaker, scope, depth);
        }
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(wanted, scope) };
        let made = match self.random.u8(..20) {
            0..5 => self.call(wanted, scope, depth),
            5..9 => Some(self.binding(wanted, scope, depth)),
            9..13 => Some(self.matching(wanted, scope, depth)),
            13 => Some(self.conditional(wanted, scope, depth)),
            14 => Some(self.through_library(wanted, scope, depth)),
            15 if depth > 0 => Some(self.local_function(wanted, scope, depth)),
            _ => None,
        };
        made.unwrap_or_else(|| self.construct(wanted, scope, depth))
    }

    /// An expression that needs `bound` to be positive.
    pub fn relying_on(&mut self, bound: Option<&str>, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let Some(bound) = bound else { return self.expr(wanted, scope, depth) };
        let rest = self.expr(wanted, &scope.with(bound, POSITIVE), depth);
        match self.random.u8(..4) {
            0 => format!("(if {bound} > 0 then {rest} else error \"not positive\")"),
            1 => format!("(case {bound} > 0 of {{ True -> {rest} }})"),
            _ if NAT.fits(wanted) => format!("({rest} `div` {bound})"),
            _ => format!("((6 `mod` {bound}) `seq` {rest})"),
        }
    }

    /// Guards over a `where` binding that the first may force.
    pub fn guards(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let (name, (value, ty)) = (self.fresh("x"), self.any(scope, depth));
        let inner = scope.with(&name, ty.clone());
        let other = self.expr(&Ty::Bool, scope, 1);
        let forcing = format!("({name} `seq` {other})");
        let (test, forces_if_true, forces_if_false) = match self.random.u8(..4) {
            0 => (forcing, true, true),
            1 => (format!("{other} && {forcing}"), true, false),
            2 => (format!("{other} || {forcing}"), false, true),
            _ => (other, false, false),
        };
        let yes = self.beside(&ty, forces_if_true, wanted, &inner, depth);
        let no = self.beside(&ty, forces_if_false, wanted, &inner, depth);
        format!("| {test} = {yes} | otherwise = {no} where {{ {name} = {value} }}")
    }

    /// An expression in the presence of a value, which it relies on only if that is a forced number, or to cheat.
    fn beside(&mut self, present: &Ty, is_forced: bool, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let is_shown = matches!(present, Ty::Int(_)) && is_forced;
        let bound = present.evidence().filter(|_| if is_shown { self.chance(70) } else { self.cheat(60) });
        self.relying_on(bound, wanted, scope, depth)
    }

    /// An expression of whatever type.
    fn any(&mut self, scope: &Scope, depth: u32) -> (String, Ty) {
        let ty = match (self.random.u8(..4), self.pick_near(&scope.functions), self.pick_near(&scope.values)) {
            (0 | 1, Some((callee, _)), _) => {
                let bound = self.pick_near(&scope.fitting(&NAT)).unwrap_or_default();
                let own = |name: &str| callee.parameters.iter().any(|(parameter, _)| parameter == name);
                let ty = callee.result.map(&|range| match range {
                    Range::Below(parameter) if own(parameter) => Range::Below(bound.clone()),
                    _ => range.clone(),
                });
                if let Some(call) = self.call(&ty, scope, depth.saturating_sub(1)) {
                    return (call, ty);
                }
                ty
            }
            (2, _, Some(variable)) => return variable,
            _ => self.ty(scope, 2, 55),
        };
        (format!("({} :: {})", self.expr(&ty, scope, depth), ty.haskell()), ty)
    }

    fn leaf(&mut self, wanted: &Ty, scope: &Scope) -> String {
        self.pick_near(&scope.fitting(wanted)).unwrap_or_else(|| self.construct(wanted, scope, 0))
    }

    fn bottom(&mut self, wanted: &Ty) -> String {
        match wanted {
            _ if self.cheat(5) => format!("(undefined :: {})", wanted.haskell()),
            Ty::Int(_) if self.random.bool() => "(never 0)".to_owned(),
            _ => format!("(spin 0 :: {})", wanted.haskell()),
        }
    }

    fn construct(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        if self.diverges && self.chance(2) {
            return self.bottom(wanted);
        }
        match wanted {
            Ty::Int(range) => self.number(range, scope, depth),
            Ty::Bool => match self.random.u8(..if depth == 0 { 3 } else { 5 }) {
                0..3 => {
                    let operator = self.pick(&["<", "<=", "==", "/=", ">"]);
                    format!("({} {operator} {})", self.expr(&INT, scope, depth), self.expr(&INT, scope, 0))
                }
                choice => {
                    let operator = if choice == 3 { "&&" } else { "||" };
                    format!("({} {operator} {})", self.expr(wanted, scope, depth), self.expr(wanted, scope, depth))
                }
            },
            Ty::Wrapped(Wrapper::Maybe, _) if self.chance(20) => "Nothing".to_owned(),
            Ty::Wrapped(Wrapper::List, _) if self.chance(25) => "[]".to_owned(),
            Ty::Wrapped(wrapper @ (Wrapper::List | Wrapper::NonEmpty), element) => {
                self.list(*wrapper, element, scope, depth)
            }
            Ty::Wrapped(wrapper, inner) => format!("({} {})", wrapper.constructor(), self.expr(inner, scope, depth)),
            Ty::Pair(a, b) => format!("({}, {})", self.expr(a, scope, depth), self.expr(b, scope, depth)),
            Ty::Function(parameter, result) => {
                let name = self.fresh("x");
                let inner = scope.with(&name, (**parameter).clone());
                let is_believed = self.chance(30);
                format!("(\\{name} -> {})", self.beside(parameter, is_believed, result, &inner, depth))
            }
            Ty::Cursor(name) => {
                let widths = scope.fitting(if self.diverges && self.chance(40) { &NAT } else { &POSITIVE });
                let width = self.pick(&widths);
                format!("({name} {width} {})", self.expr(&Ty::below(&width), scope, depth))
            }
        }
    }

    fn number(&mut self, range: &Range, scope: &Scope, depth: u32) -> String {
        let choice = self.random.u8(..4);
        let mut binary = |a: &Ty, operator: &str, b: &Ty| {
            format!("({} {operator} {})", self.expr(a, scope, depth), self.expr(b, scope, depth))
        };
        match (range, choice) {
            (Range::Any, 0 | 1) => binary(&INT, "-", &INT),
            (Range::Any, 2) => binary(&INT, "`rem`", &POSITIVE),
            (Range::Any, _) => binary(&INT, "`div`", &POSITIVE),
            (Range::Nat, 0 | 1) => binary(&NAT, "+", &NAT),
            (Range::Nat, 2) => binary(&INT, "`mod`", &POSITIVE),
            (Range::Nat, _) => format!("(length ({} :: [Int]))", self.expr(&INT.wrap(Wrapper::List), scope, depth)),
            (Range::Positive, 0) => binary(&INT, "`max`", &POSITIVE),
            (Range::Positive, _) => binary(&NAT, "+", &POSITIVE),
            (Range::Below(bound), _) if scope.fitting(&POSITIVE).contains(bound) => match choice {
                0 => format!("({} `mod` {bound})", self.expr(&INT, scope, depth)),
                1 => format!("({bound} `div` 2)"),
                _ => format!("({bound} - 1)"),
            },
            (Range::Below(bound), _) => {
                let otherwise = self.expr(&Ty::Int(Range::Empty), scope, 0);
                format!("(if {bound} > 0 then {bound} - 1 else {otherwise})")
            }
            (Range::Empty, _) => self.bottom(&INT),
        }
    }

    fn list(&mut self, wrapper: Wrapper, element: &Ty, scope: &Scope, depth: u32) -> String {
        let (whole, first) = (element.clone().wrap(Wrapper::List), self.expr(element, scope, depth));
        match self.random.u8(..if depth == 0 { 2 } else { 8 }) {
            0 if self.diverges && self.chance(20) => format!("(from {first})"),
            0 | 1 => format!("[{first}]"),
            2 => format!("(take 2 ({} {first}))", self.pick(&["repeat", "from", "replicate 3"])),
            3 => format!("([{first}] ++ {})", self.expr(&whole, scope, depth)),
            4 | 5 => {
                let source = self.ty(scope, 0, 30);
                let function =
                    self.expr(&Ty::Function(Box::new(source.clone()), Box::new(element.clone())), scope, depth);
                format!("(map {function} {})", self.expr(&source.wrap(wrapper), scope, depth))
            }
            _ => format!("({first} : {})", self.expr(&whole, scope, depth)),
        }
    }

    fn call(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> Option<String> {
        let bound = wanted.evidence().filter(|bound| scope.fitting(&NAT).iter().any(|name| name == bound));
        let gives = |result: &Ty| match (result.evidence(), bound) {
            (Some(own), Some(bound)) => result.rename(own, bound).fits(wanted),
            _ => result.fits(wanted),
        };
        let callees: Vec<_> = scope.functions.iter().filter(|(callee, _)| gives(&callee.result)).cloned().collect();
        let (mut callee, smaller) = self.pick_near(&callees)?;
        let mut text = if callee.form == Form::Method { format!("{} Tag", callee.name) } else { callee.name.clone() };
        let (mut scope, mut bindings) = (scope.clone(), String::new());
        for place in 0..callee.parameters.len() {
            let (parameter, ty) = callee.parameters[place].clone();
            let decides_result = callee.result.evidence() == Some(&parameter);
            let mut argument = match (&smaller, bound) {
                (Some(Smaller::Number(own) | Smaller::Tail { whole: own, .. }), _) if place == 0 && self.cheat(30) => {
                    own.clone()
                }
                (Some(Smaller::Number(own)), _) if place == 0 => self.expr(&Ty::below(own), &scope, depth),
                (Some(Smaller::Tail { tail, .. }), _) if place == 0 => tail.clone(),
                (_, Some(bound)) if decides_result && scope.fitting(&ty).iter().any(|name| name == bound) => {
                    bound.into()
                }
                _ => self.expr(&ty, &scope, depth),
            };
            // The types of the later parameters may name this one.
            if matches!(ty, Ty::Int(_)) && argument.starts_with('(') {
                let name = self.fresh("x");
                bindings += &format!("let {{ {name} = {argument} }} in ");
                scope = scope.with(&name, ty);
                argument = name;
            }
            callee.parameters.iter_mut().for_each(|(_, ty)| *ty = ty.rename(&parameter, &argument));
            text = format!("{text} {argument}");
        }
        Some(format!("({bindings}{text})"))
    }

    fn binding(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let (name, (value, ty)) = (self.fresh("x"), self.any(scope, depth));
        let (form, is_forced) = self.pick(&[
            ("let { NAME = VALUE } in BODY", false),
            ("let { NAME = VALUE } in const BODY NAME", false),
            ("let { NAME = VALUE } in ignore NAME BODY", false),
            ("let { NAME = VALUE } in fst (BODY, NAME)", false),
            ("let { (NAME, _) = (VALUE, ()) } in BODY", false),
            ("let { NAME = VALUE } in (\\_ -> NAME) `seq` BODY", false),
            ("let { NAME = VALUE } in [NAME] `seq` BODY", false),
            ("let { NAME = VALUE } in after NAME BODY", false),
            ("(\\NAME -> BODY) VALUE", false),
            ("apply (\\NAME -> BODY) VALUE", false),
            ("maybe (spin 0) (\\NAME -> BODY) (Just VALUE)", false),
            ("feed (\\NAME -> const BODY [NAME, VALUE])", false),
            ("case VALUE of { NAME -> BODY }", false),
            ("let { NAME = VALUE } in NAME `seq` BODY", true),
            ("let { !NAME = VALUE } in BODY", true),
            ("case VALUE of { !NAME -> BODY }", true),
            ("(\\ !NAME -> BODY) VALUE", true),
        ]);
        let body = self.beside(&ty, is_forced, wanted, &scope.with(&name, ty.clone()), depth);
        format!("({})", form.replace("NAME", &name).replace("VALUE", &value).replace("BODY", &body))
    }

    fn matching(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let ((value, ty), a, b) = (self.any(scope, depth), self.fresh("x"), self.fresh("x"));
        let (pattern, inner, shown, is_forced, others) = match &ty {
            Ty::Int(_) => (self.pick(&["0", "1"]).to_owned(), scope.clone(), ty.clone(), true, true),
            Ty::Bool => ("True".to_owned(), scope.clone(), ty.clone(), true, true),
            Ty::Wrapped(wrapper @ (Wrapper::List | Wrapper::NonEmpty), element) => {
                let inner = scope.with(&b, (**element).clone().wrap(Wrapper::List)).with(&a, (**element).clone());
                (format!("({a} : {b})"), inner, (**element).clone(), false, *wrapper == Wrapper::List)
            }
            Ty::Wrapped(wrapper, field) => {
                let (pattern, inner) = (format!("({} {a})", wrapper.constructor()), scope.with(&a, (**field).clone()));
                (pattern, inner, (**field).clone(), *wrapper == Wrapper::Strict, *wrapper == Wrapper::Maybe)
            }
            Ty::Pair(first, second) => {
                let inner = scope.with(&a, (**first).clone()).with(&b, (**second).clone());
                (format!("({a}, {b})"), inner, ty.clone(), false, false)
            }
            Ty::Cursor(name) => {
                let inner = scope.with(&a, NAT).with(&b, Ty::below(&a));
                (format!("({name} {a} {b})"), inner, Ty::below(&a), *name == "Tight" || self.random.bool(), false)
            }
            Ty::Function(parameter, result) => {
                let (argument, inner) = (self.expr(parameter, scope, depth), scope.with(&a, (**result).clone()));
                let body = self.beside(result, false, wanted, &inner, depth);
                return format!("(let {{ {a} = {value} {argument} }} in {body})");
            }
        };
        if !others && self.chance(25) {
            let body = self.beside(&shown, false, wanted, &inner, depth);
            let lazily = [
                format!("(case {value} of {{ ~{pattern} -> {body} }})"),
                format!("(let {{ {pattern} = {value} }} in {body})"),
            ];
            return self.pick(&lazily);
        }
        let body = self.beside(&shown, is_forced, wanted, &inner, depth);
        if !others || self.cheat(10) {
            return format!("(case {value} of {{ {pattern} -> {body} }})");
        }
        format!("(case {value} of {{ {pattern} -> {body}; _ -> {} }})", self.beside(&ty, true, wanted, scope, depth))
    }

    fn conditional(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let number = self.pick_near(&scope.fitting(&INT)).unwrap_or_default();
        let (test, inner) = match self.random.u8(..3) {
            0 => (self.expr(&Ty::Bool, scope, depth), scope.clone()),
            _ if self.cheat(20) => (format!("{number} >= 0"), scope.with(&number, POSITIVE)),
            _ => (format!("{number} > 0"), scope.with(&number, POSITIVE)),
        };
        format!("(if {test} then {} else {})", self.expr(wanted, &inner, depth), self.expr(wanted, scope, depth))
    }

    fn through_library(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let wrapper = if self.cheat(20) { Wrapper::List } else { Wrapper::NonEmpty };
        let (element, total) = (self.fresh("x"), self.fresh("x"));
        let source = self.ty(scope, 0, 40);
        match self.random.u8(..3) {
            0 => {
                format!("({} {})", self.pick(&["head", "last"]), self.expr(&wanted.clone().wrap(wrapper), scope, depth))
            }
            1 => {
                let step = Ty::Function(Box::new(source.clone()), Box::new(wanted.clone()));
                format!("(({} . id) {})", self.expr(&step, scope, depth), self.expr(&source, scope, depth))
            }
            _ => {
                let inner = scope.with(&element, source.clone()).with(&total, wanted.clone());
                let (step, end) = (self.beside(&source, false, wanted, &inner, depth), self.leaf(wanted, scope));
                let list = source.wrap(Wrapper::List);
                let (items, annotation) = (self.expr(&list, scope, depth), list.haskell());
                format!("(foldr (\\{element} {total} -> {step}) {end} ({items} :: {annotation}))")
            }
        }
    }

    /// A function without a spec, whose type the checker must infer.
    fn local_function(&mut self, wanted: &Ty, scope: &Scope, depth: u32) -> String {
        let mut function = self.signature("go", scope);
        function.form = if self.chance(70) { Form::Recursive } else { Form::Plain };
        if self.random.bool() {
            function.result = wanted.clone();
        }
        let definition = self.definition(&function, scope, depth);
        let mut inner = scope.clone();
        inner.functions.push((function.clone(), None));
        let body = self.call(wanted, &inner, depth - 1).unwrap_or_else(|| self.expr(wanted, &inner, depth));
        format!("(let {{ {0} :: {1}; {0} {definition} }} in {body})", function.name, function.haskell_type())
    }
}

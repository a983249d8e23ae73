//! Functions that are checked by rules of their own, since no type says as much of them.

use super::apply::{Argument, Call};
use super::obligation::{Blame, Purpose, Reason};
use super::template::Style;
use super::{Generator, Goal, Value};
use crate::primitive::{Meaning, Primitive, Use};
use crate::rtype::{Base, RType, Shape};
use crate::specs::Provenance;
use crate::theory::Embedding;
use crate::walk;
use ebb_haskell::Era;
use ebb_haskell::core::{Expr, ExprKind};
use ebb_haskell::program::{GlobalId, Role, TyConId};
use ebb_haskell::types::Type;
use ebb_logic::{Binary, Term};
use ebb_syntax::Symbol;

pub(super) enum Special {
    Primitive(Use),
    /// `&&` goes on if its first operand is true, and `||` if it is false.
    Connective(bool),
    /// `when` runs its action if the condition is true, and `unless` if it is false.
    Conditional(bool),
    Compose,
    Dollar,
    Seq,
    Bind,
    Then,
    Error(Symbol),
    Undefined,
    Assert,
    /// `sum` or `product` of a list of unbounded integers: the operator, and its unit.
    Fold(Binary, i32),
    Selector(TyConId, GlobalId),
}

impl Special {
    pub fn arity(&self) -> usize {
        match self {
            Self::Primitive(primitive) => primitive.primitive.arity(),
            Self::Undefined => 0,
            Self::Error(_) | Self::Selector(..) | Self::Fold(..) => 1,
            Self::Compose => 3,
            _ => 2,
        }
    }

    /// It demands its arguments only on some paths, or only once it is applied.
    pub fn is_lazy(&self) -> bool {
        matches!(self, Self::Compose | Self::Dollar | Self::Bind | Self::Then | Self::Seq)
    }

    pub fn diverges(&self) -> bool {
        matches!(self, Self::Error(_) | Self::Undefined)
    }
}

impl<'p> Generator<'_, 'p> {
    pub(super) fn library_name_of(&self, head: &Expr) -> Option<&'static str> {
        let ExprKind::Global(global, _) = head.kind else { return None };
        let origin = self.program.global(global).origin;
        let home = self.program.module(origin.module).name.as_str();
        self.specs
            .theory
            .library_name(origin)
            .filter(|_| matches!(home, "GHC.Base" | "GHC.Err" | "GHC.Prim" | "GHC.Classes" | "Control.Monad"))
    }

    pub(super) fn is_failure(&self, head: &Expr) -> bool {
        matches!(self.library_name_of(head), Some("error" | "errorWithoutStackTrace" | "undefined"))
    }

    /// Whether an `undefined` that is never evaluated lends `false` here, as it does in LiquidHaskell.
    pub(super) fn believes_undefined(&self) -> bool {
        self.within.first().is_some_and(|top| self.plan.credulous.contains(top))
    }

    /// Whether the expression is an `undefined` that is believed.
    pub(super) fn is_believed(&self, expr: &Expr) -> bool {
        self.library_name_of(expr) == Some("undefined") && self.believes_undefined()
    }

    pub(super) fn is_control(&self, head: &Expr) -> bool {
        self.is_failure(head) || matches!(self.library_name_of(head), Some(">>=" | ">>"))
    }

    pub(super) fn special(&mut self, call: &Call<'p>) -> Option<Special> {
        let ExprKind::Global(global, _) = call.head.kind else { return None };
        let declared = self.program.global(global);
        if let Role::Selector(tycon) = declared.role {
            let is_open = self.specs.theory.library_name(declared.origin).is_none();
            return (is_open || self.specs.signatures(global).is_empty()).then_some(Special::Selector(tycon, global));
        }
        if self.specs.theory.library_name(declared.origin)? != "undefined" && self.is_serious_occurrence(call.head) {
            return None;
        }
        let nearest = self.specs.signatures(global).first().map(|spec| spec.provenance);
        if nearest.is_some_and(|nearest| nearest <= Provenance::Import)
            || self.recursive_arity(call.head) > 0 && !matches!(self.library_name_of(call.head), Some(">>=" | ">>"))
        {
            return None;
        }
        let is_of_integers = matches!(&call.ty, Type::Function(list, element)
            if list.head_tycon() == Some(self.program.known().list)
                && self.specs.theory.embedding_of(element) == Embedding::Integer(None));
        match declared.origin.name.as_str() {
            _ if !is_of_integers || nearest.is_some() => {}
            "sum" => return Some(Special::Fold(Binary::Add, 0)),
            "product" => return Some(Special::Fold(Binary::Multiply, 1)),
            _ => {}
        }
        Some(match self.library_name_of(call.head) {
            Some("&&") => Special::Connective(true),
            Some("||") => Special::Connective(false),
            Some("when") => Special::Conditional(true),
            Some("unless") => Special::Conditional(false),
            Some(".") => Special::Compose,
            Some("$" | "$!") => Special::Dollar,
            Some("seq") => Special::Seq,
            // GHC rewrote such calls before the checker of 2013 saw them.
            Some("assert") if self.specs.settings.era == Era::Of2013 => Special::Assert,
            Some(">>=" | ">>") if !self.is_plain_action(call) => return None,
            Some(">>=") => Special::Bind,
            Some(">>") => Special::Then,
            Some("undefined") => Special::Undefined,
            Some("error" | "errorWithoutStackTrace") => Special::Error(declared.origin.name),
            _ => {
                let primitive = Use::at(&mut self.specs.theory, global, &call.ty, self.specs.settings.trust_reals)?;
                let is_literal = |argument: &Argument| {
                    matches!(argument, Argument::Written(Expr { kind: ExprKind::Literal(_), .. }))
                };
                let is_scaling = primitive.primitive == Primitive::Multiply && call.arguments.iter().any(is_literal);
                let is_same = is_scaling
                    || primitive.primitive.is_comparison()
                    || matches!(primitive.primitive, Primitive::Not | Primitive::Add | Primitive::Subtract);
                Special::Primitive(Some(primitive).filter(|_| is_same || nearest != Some(Provenance::SpecFile))?)
            }
        })
    }

    /// Whether the monad's `>>=` is known by its Haskell type alone.
    fn is_plain_action(&mut self, call: &Call<'p>) -> bool {
        let ExprKind::Global(global, constraints) = &call.head.kind else { return false };
        let written = constraints.first().and_then(|constraint| self.specs.theory.written_instance(constraint));
        let is_applied = matches!(super::result_after(&call.ty, 2), Type::Apply(_, arguments) if !arguments.is_empty());
        is_applied
            && self.analysis.callees(call.head).is_empty()
            && written.and_then(|instance| self.specs.instance_signature(instance, *global)).is_none()
    }

    pub(super) fn call_special(&mut self, special: Special, mut call: Call<'p>, goal: Option<&Goal>) -> Option<Value> {
        let (ty, span) = (call.result(), call.span);
        let is_serious =
            call.arguments.iter().any(|argument| matches!(argument, Argument::Written(expr) if self.is_tainted(expr)));
        let mut rest = call.arguments.split_off(special.arity().min(call.arguments.len()));
        let value = match (special, &call.arguments[..]) {
            (Special::Dollar, [function, argument]) => {
                rest.insert(0, argument.clone());
                return self.call_argument(function, rest, span, goal);
            }
            (Special::Compose, [outer, inner, argument]) => {
                let middle = self.call_argument(inner, vec![argument.clone()], inner.span(), None)?;
                rest.insert(0, Argument::Value(middle, inner.span()));
                return self.call_argument(outer, rest, span, goal);
            }
            (Special::Assert, [condition, result]) => {
                let holds = self.evaluate(condition).term;
                self.require_if_total(
                    holds,
                    Blame { span: condition.span(), reason: Reason::Operation("the assertion may fail") },
                );
                return self.call_argument(result, rest, span, goal);
            }
            (Special::Seq, [first, second]) => {
                self.evaluate(first);
                return self.call_argument(second, rest, span, goal);
            }
            (special @ (Special::Error(_) | Special::Undefined), _) => return self.fail(&special, &call, &ty, goal),
            (special @ (Special::Bind | Special::Then), [action, next]) if rest.is_empty() => {
                return self.sequence(matches!(special, Special::Bind), [action, next], &call, is_serious, goal);
            }
            (Special::Conditional(wanted), [condition, action]) => {
                self.conditional(wanted, [condition, action], &call.result(), is_serious)
            }
            (Special::Connective(goes_on), [left, right]) => self.connective(goes_on, left, right, is_serious)?,
            (Special::Selector(tycon, global), [record]) => self.select(tycon, global, record, &call)?,
            (Special::Fold(operator, unit), [list]) => self.fold(operator, unit, list, &call.result()),
            (Special::Primitive(primitive), _) => self.primitive(&primitive, &call),
            _ => {
                let (result, _) = self.pass(RType::trivial(&call.ty), &call.arguments, None);
                self.bind(&result)
            }
        };
        self.call_argument(&Argument::Value(value, span), rest, span, goal)
    }

    fn fail(&mut self, special: &Special, call: &Call<'p>, ty: &Type, goal: Option<&Goal>) -> Option<Value> {
        let settings = self.specs.settings;
        let reason = Reason::Call(if let Special::Error(name) = special { *name } else { Symbol::new("undefined") });
        call.arguments.iter().for_each(|message| drop(self.branch(|this| this.evaluate(message))));
        if matches!(special, Special::Error(_)) || settings.totality && !settings.trust_lazy {
            self.require_if_total(Term::bool(false), Blame { span: call.span, reason });
        } else {
            self.ask(Term::bool(false), Purpose::Excused(reason), call.span);
        }
        let is_serious = self.is_serious_occurrence(call.head);
        if goal.is_none() && matches!(special, Special::Undefined) && !is_serious {
            let lent = Term::bool(!self.believes_undefined());
            let parts = self.template(ty);
            return Some(self.bind(&parts.with_refinement(lent)));
        }
        let value = self.by_checking(
            ty,
            is_serious.then_some(call.span),
            goal.filter(|goal| !is_serious || goal.is_forced),
            |_, _| {},
        )?;
        self.conclude(value, call.span, goal)
    }

    fn primitive(&mut self, primitive: &Use, call: &Call<'p>) -> Value {
        let operands: Vec<Value> = call.arguments.iter().map(|argument| self.evaluate(argument)).collect();
        if matches!(primitive.primitive, Primitive::Equal | Primitive::NotEqual) {
            self.expose_constructors(&primitive.operand, &operands);
        }
        let operation = primitive.apply(&operands.iter().map(|operand| operand.term.clone()).collect::<Vec<_>>());
        if let Some((needed, why)) = operation.requires.filter(|(needed, _)| !needed.is_true()) {
            let reason = Reason::Operation(why);
            if self.has_old_specs() {
                self.ask(needed, Purpose::Excused(reason), call.span);
            } else {
                // A division has evaluated its divisor by the time that it fails.
                self.branch(|this| {
                    operands.last().filter(|_| this.taint.is_tracking()).inspect(|divisor| this.force(divisor));
                    this.require(&needed, Blame { span: call.span, reason });
                });
            }
        }
        operation.trusts.into_iter().for_each(|what| self.specs.trust("logic", what, None));
        let plain = RType::trivial(&primitive.result);
        let mut value = match (operation.meaning, plain.as_base()) {
            (Meaning::Is(term), _) => self.bind_term(term, &plain),
            (Meaning::Satisfies(fact), _) => self.bind(&plain.strengthen(fact)),
            (Meaning::Pair(first, second), Some(pair)) => {
                let arguments =
                    pair.arguments.iter().zip([first, second]).map(|(ty, fact)| ty.strengthen(fact)).collect();
                return self.bind(&plain.with_shape(Shape::Base(Base { arguments, ..pair.clone() })));
            }
            (Meaning::Pair(..), None) => return self.bind(&plain),
        };
        if self.taint.is_tracking() && self.is_flat(&RType::trivial(&primitive.operand)) {
            value.if_forced = Term::and(operands.iter().map(|operand| self.once_forced(operand)).collect::<Vec<_>>());
        }
        value
    }

    /// The result has whatever holds of the unit and is kept by joining an element.
    fn fold(&mut self, operator: Binary, unit: i32, list: &Argument<'p>, ty: &Type) -> Value {
        let (value, blame) = (self.evaluate(list), Blame { span: list.span(), reason: Reason::Result });
        let Some(element) = value.ty.as_base().and_then(|base| base.arguments.first()).filter(|it| !it.is_trivial())
        else {
            return self.bind(&RType::trivial(ty));
        };
        let total = self.styled_template(ty, Style { is_open: false, is_recursive: true });
        self.require_of(&Term::int(unit), &total.refinement, blame);
        self.branch(|this| {
            let joined = Term::binary(operator, this.bind(&total).term, this.bind(element).term);
            this.require_of(&joined, &total.refinement, blame);
        });
        self.bind(&total)
    }

    /// Equality of data is identity in the logic, which needs to know that values are what their constructors make.
    fn expose_constructors(&mut self, ty: &Type, operands: &[Value]) {
        let all = self.specs.theory.constructors_for_equality(ty);
        for operand in operands.iter().filter(|_| !all.is_empty()) {
            let facts = self.one_of(operand, all);
            self.assume(facts);
        }
    }

    /// Whether the expression has no obligation and no fact, so that it matters not where it is evaluated.
    fn is_inert(&mut self, expr: &'p Expr) -> bool {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Constructor(_) => true,
            ExprKind::Local(local, _) => {
                self.deferred(*local).is_none_or(|deferred| self.is_checked(&deferred))
                    && self.analysis.callees(expr).is_empty()
            }
            ExprKind::Apply(head, arguments) => {
                let call = Call { head, ty: self.type_of(head), arguments: Vec::new(), span: expr.span };
                let is_total = match self.special(&call) {
                    Some(Special::Primitive(primitive)) => primitive.apply(&[crate::rtype::nu()]).requires.is_none(),
                    special => matches!(special, Some(Special::Connective(_))),
                };
                is_total && arguments.iter().all(|argument| self.is_inert(argument))
            }
            _ => false,
        }
    }

    fn connective(
        &mut self,
        goes_on: bool,
        left: &Argument<'p>,
        right: &Argument<'p>,
        is_serious: bool,
    ) -> Option<Value> {
        let first = self.evaluate(left);
        let continues = if goes_on { first.term.clone() } else { Term::negation(first.term.clone()) };
        let (span, truth) = (right.span(), first.ty.clone());
        if !matches!(right, Argument::Written(expr) if !self.is_inert(expr)) {
            let second = self.evaluate(right);
            let operands = [first.term.clone(), second.term.clone()];
            let value = self.bind_term(if goes_on { Term::and(operands) } else { Term::or(operands) }, &truth);
            return Some(Value {
                if_forced: Term::and([first.if_forced, Term::implies(continues, second.if_forced)]),
                ..value
            });
        }
        let joined = self.by_checking(&truth.erase(), is_serious.then_some(span), None, |this, goal| {
            if goal.is_forced {
                this.force(&first);
            }
            this.branch(|this| {
                this.assume(Term::negation(continues.clone()));
                this.conclude(Value::new(Term::bool(!goes_on), &truth), span, Some(goal));
            });
            this.assume(continues.clone());
            this.call_argument(right, Vec::new(), span, Some(goal));
        })?;
        // The first operand shows in the term, where the search for a metric looks for guards.
        let operands = [first.term, joined.term.clone()];
        Some(if is_serious {
            joined
        } else {
            Value::new(if goes_on { Term::and(operands) } else { Term::or(operands) }, &truth)
        })
    }

    /// The `()` that it yields tells what follows that the action was skipped, or has yielded.
    fn conditional(
        &mut self,
        wanted: bool,
        [condition, action]: [&Argument<'p>; 2],
        ty: &Type,
        is_serious: bool,
    ) -> Value {
        let condition = self.evaluate(condition);
        let runs = if wanted { condition.term.clone() } else { Term::negation(condition.term.clone()) };
        let result = if is_serious { None } else { self.yield_template(ty) }.unwrap_or_else(|| RType::trivial(ty));
        self.branch(|this| {
            if is_serious {
                this.force(&condition);
            }
            this.assume(runs.clone());
            this.call_argument(action, Vec::new(), action.span(), Some(&Goal::new(result.clone(), Reason::Result)));
        });
        if let Some(yielded) = result.as_base().and_then(|base| base.arguments.last()) {
            self.branch(|this| {
                this.assume(Term::negation(runs));
                let blame = Blame { span: action.span(), reason: Reason::Result };
                this.subtype(&RType::trivial(&yielded.erase()), yielded, blame);
            });
        }
        self.bind(&result)
    }

    /// An action's type with a template for what it yields.
    fn yield_template(&mut self, ty: &Type) -> Option<RType> {
        let (Type::Apply(head, leading), last) = ty.unapply(1).filter(|_| matches!(ty, Type::Apply(..)))? else {
            return None;
        };
        let is_either = self.is_either(ty);
        let mut arguments: Vec<RType> =
            leading.iter().map(|each| if is_either { self.template(each) } else { RType::trivial(each) }).collect();
        arguments.push(self.template(&last[0]));
        Some(RType::base(head, arguments))
    }

    /// Each step of a block in this monad may give the whole block's `Left`.
    fn is_either(&self, ty: &Type) -> bool {
        ty.head_tycon()
            .is_some_and(|tycon| self.specs.theory.library_name(self.program.tycon(tycon).origin) == Some("Either"))
    }

    /// `action >>= next`, or `action >> next`: the rest of a `do` block is checked against the whole block's goal.
    fn sequence(
        &mut self,
        binds: bool,
        [action, next]: [&Argument<'p>; 2],
        call: &Call<'p>,
        is_serious: bool,
        goal: Option<&Goal>,
    ) -> Option<Value> {
        let ty = call.result();
        let is_either = self.is_either(&ty);
        let is_plain = |ty: &RType| {
            let leading = |base: &Base| {
                base.this.is_none()
                    && base.predicates.iter().all(|each| each.body.is_true())
                    && (is_either || base.arguments.iter().rev().skip(1).all(RType::is_trivial))
            };
            ty.refinement.is_true() && ty.as_base().is_some_and(|base| !base.arguments.is_empty() && leading(base))
        };
        let is_simple = is_either || ty.unapply(1).is_some_and(|(monad, _)| self.has_no_refinable_part(&monad));
        let Some(goal) = goal.filter(|goal| is_simple && is_plain(&goal.ty)) else {
            let value = if is_simple {
                let own = self.yield_template(&ty)?;
                let inner = self.goal_for(&own, is_serious, Reason::Result);
                self.branch(|this| this.sequence(binds, [action, next], call, is_serious, Some(&inner)));
                if is_serious { self.bind_serious(&own, call.span) } else { self.bind(&own) }
            } else {
                self.call_function(
                    &mut Call { head: call.head, ty: call.ty.clone(), arguments: call.arguments.clone(), ..*call },
                    false,
                )
            };
            return self.conclude(value, call.span, goal);
        };
        let blame = Blame { span: action.span(), reason: Reason::Argument { function: None, place: 0 } };
        let whole = goal.ty.as_base()?;
        let yielding = |yielded: RType| {
            let mut wanted = whole.clone();
            wanted.arguments.pop();
            wanted.arguments.push(yielded);
            RType::new(Shape::Base(wanted))
        };
        let yielded = match action {
            Argument::Written(expr)
                if !binds && (self.is_better_checked(expr) || walk::head_of(expr).ty == expr.ty) =>
            {
                let (_, last) = self.type_of(expr).unapply(1)?;
                self.check(expr, &[], &Goal::new(yielding(RType::trivial(&last[0])), Reason::Result));
                None
            }
            _ => {
                let value = self.evaluate(action);
                let yielded = value.ty.as_base()?.arguments.last()?.clone();
                self.subsume(&value, &yielding(yielded.clone()), blame);
                Some(yielded)
            }
        };
        // A library's `>>` goes on only if the action has yielded, as after `guard`. A user's may do otherwise.
        let is_lawful = ty
            .head_tycon()
            .is_some_and(|tycon| self.specs.theory.library_name(self.program.tycon(tycon).origin).is_some());
        self.branch(|this| {
            let yielded = yielded.filter(|ty| binds || is_lawful && !ty.refinement.is_true()).map(|ty| this.bind(&ty));
            let arguments = yielded.filter(|_| binds).map(|value| Argument::Value(value, action.span()));
            this.call_argument(next, arguments.into_iter().collect(), next.span(), Some(goal));
        });
        None
    }

    /// True of `IO`, `ST s` and `Maybe`, and false of `State Int`, whose state a block may refine.
    fn has_no_refinable_part(&self, monad: &Type) -> bool {
        let Type::Apply(_, arguments) = monad else { return false };
        let is_state_thread = monad
            .as_con()
            .is_some_and(|(tycon, _)| self.specs.theory.library_name(self.program.tycon(tycon).origin) == Some("ST"));
        let has_predicates =
            monad.as_con().is_some_and(|(tycon, _)| tycon == self.program.known().list && self.specs.orders_lists);
        (arguments.is_empty() || is_state_thread) && !has_predicates
    }

    fn select(&mut self, tycon: TyConId, selector: GlobalId, record: &Argument<'p>, call: &Call<'p>) -> Option<Value> {
        let label = self.program.global(selector).origin.name;
        let (value, having) = (self.evaluate(record), self.specs.theory.labelled(tycon, label));
        let constructors: Vec<_> = having.iter().map(|(constructor, _)| *constructor).collect();
        self.require_one_of(&value, &constructors, Blame { span: call.span, reason: Reason::AbsentField(label) });
        let may_loop = self.taint.is_tracking() && self.analysis.is_looping(call.head);
        let field = |this: &mut Self, (constructor, index): (_, usize)| {
            let types = this.specs.theory.field_types(constructor, &value.ty.erase());
            let field = this.destructure(&value, constructor, &types, may_loop).into_iter().nth(index)?;
            if field.ty.as_forall().is_none() {
                return Some(field);
            }
            let instance = this.instantiate(&field.ty, &call.result(), super::instantiate::Freedom::User);
            Some(this.bind(&instance))
        };
        let selected = match having[..] {
            [only] => field(self, only)?,
            _ => self.by_checking(&call.result(), None, None, |this, goal| {
                for &each in &having {
                    this.branch(|this| field(this, each).and_then(|field| this.conclude(field, call.span, Some(goal))));
                }
            })?,
        };
        let Some(spec) = self.specs.signatures(selector).first().cloned() else { return Some(selected) };
        let ty = self.instantiate(&spec.ty, &call.ty, super::instantiate::Freedom::User);
        let (result, _) = self.pass(ty, &[Argument::Value(value, record.span())], Some(label));
        Some(self.adopt(selected.term, &selected.ty.meet(&result)))
    }
}

//! Random formulas, on which the solver's own search for counter-models must agree with Z3.

use crate::builder::{Builder, call, eq, int, le, lt, op};
use crate::random;
use ebb_logic::Binary::{Add, Divide, Modulo, Multiply, Subtract};
use ebb_logic::{Answer, FunctionId, Limits, Representation, Solver, Sort, Term};
use fastrand::Rng;

struct Generator {
    rng: Rng,
    integers: Vec<Term>,
    flag: Term,
    /// Over boxed values: one to naturals, one to anything.
    functions: [FunctionId; 2],
}

impl Generator {
    fn number(&mut self, depth: u32) -> Term {
        let Some(depth) = depth.checked_sub(1) else {
            return self.integers.get(self.rng.usize(..7)).cloned().unwrap_or_else(|| int(self.rng.i64(-2..4)));
        };
        let (a, literal) = (self.number(depth), int([-3, -1, 2, 4][self.rng.usize(..4)]));
        match self.rng.u8(..16) {
            0 | 1 => op(Add, &a, &self.number(depth)),
            2 => op(Subtract, &a, &self.number(depth)),
            3 => op(Multiply, &literal, &a),
            4 => op([Divide, Modulo][self.rng.usize(..2)], &a, &literal),
            5 => Term::ite(self.predicate(0), a, self.number(depth)),
            6..=8 => call(self.functions[self.rng.usize(..2)], &a),
            9 if depth == 0 => call(self.functions[1], &self.flag),
            _ => a,
        }
    }

    fn predicate(&mut self, depth: u32) -> Term {
        let Some(depth) = depth.checked_sub(1) else {
            let (a, b) = (self.number(2), self.number(1));
            return [eq(&a, &b), eq(&a, &b), le(&a, &b), lt(&a, &b), self.flag.clone()][self.rng.usize(..5)].clone();
        };
        let (a, b) = (self.predicate(depth), self.predicate(depth));
        match self.rng.u8(..8) {
            0 => Term::and([a, b]),
            1 | 2 => Term::or([a, b]),
            3 => Term::negation(a),
            4 => eq(&a, &b),
            _ => a,
        }
    }
}

#[test]
fn a_goal_is_refuted_exactly_when_z3_has_a_counter_model() {
    let (mut refuted, mut refuted_alone, mut proved) = (0, 0, 0);
    for seed in 0..random::seeds() {
        let mut b = Builder::new();
        let functions = [true, false].map(|natural| b.function(Representation::Boxed, Representation::Int, natural));
        let (integers, flag) = ((0..5).map(|_| b.int()).collect(), b.bind(Sort::Bool));
        let mut generator = Generator { rng: Rng::with_seed(seed), integers, flag, functions };
        for _ in 0..4 + seed % 8 {
            b.assume(generator.predicate(2));
        }
        let probe = b.probe();
        let mut solver = Solver::new(&b.system, Limits::default());
        for _ in 0..8 {
            let (goal, before) = (generator.predicate(1), solver.statistics().queries);
            let answer = solver.holds(probe, &goal);
            refuted_alone += u32::from(answer == Answer::Invalid && solver.statistics().queries == before);
            let exists = solver.model(probe, &Term::negation(goal.clone()), &[]).is_some();
            let expected = if exists { Answer::Invalid } else { Answer::Valid };
            assert_eq!(answer, expected, "seed {seed}: {}\n{}", b.system.show(&goal), b.system);
            *(if exists { &mut refuted } else { &mut proved }) += 1;
        }
    }
    assert!(proved * 10 > refuted && refuted_alone * 10 > refuted * 9, "{proved}, {refuted_alone} of {refuted}");
}

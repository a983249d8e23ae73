//! The strategies and the checker on loops over two integers, `x` and `y`.

use ebb_logic::{Binary, Limits, NodeId, NodeKind, Solver, Sort, System, Term, TermKind, Var};
use ebb_syntax::Span;
use ebb_termination::{Call, Group, Member, Parameter, Proof, ProvedBy, Refusal, Settings, Size, SizeKind, prove};

/// `a*x + b*y + c`
type Form = [i64; 3];
const X: Form = [1, 0, 0];
const Y: Form = [0, 1, 0];

/// A call, made where every guard is at least 0.
#[derive(Clone, Debug)]
struct Step {
    guards: Vec<Form>,
    arguments: [Form; 2],
}

fn step(guards: &[Form], x: Form, y: Form) -> Step {
    Step { guards: guards.to_vec(), arguments: [x, y] }
}

#[derive(Default)]
struct Options {
    hint: Option<Vec<Form>>,
    x_is_ghost: bool,
    ignore_hints: bool,
}

fn term([a, b, c]: Form) -> Term {
    let scaled = |factor, index| match factor {
        0 => Term::int(0),
        1 => Term::var(Var(index)),
        _ => Term::binary(Binary::Multiply, Term::int(factor), Term::var(Var(index))),
    };
    Term::sum(Term::sum(scaled(a, 0), scaled(b, 1)), Term::int(c))
}

fn run(strategy: &str, steps: &[Step], options: Options) -> Result<Proof, Refusal> {
    let mut system = System::new();
    let entry = system.add_node(NodeId::ROOT, NodeKind::Assume(Term::bool(true)));
    let mut body = entry;
    let parameters = ["x", "y"].map(|name| {
        let variable = system.add_variable(Some(name), Sort::Int);
        body = system.add_node(body, NodeKind::Bind(variable));
        let sizes = vec![Size { term: Term::var(variable), kind: SizeKind::Value }];
        Parameter { variable, sizes, ghost: options.x_is_ghost && name == "x" }
    });
    let call = |step: &Step| {
        let guard = Term::and(step.guards.iter().map(|&guard| Term::at_most(Term::int(0), term(guard))));
        let guarded = system.add_node(body, NodeKind::Assume(guard));
        let node = system.add_node(guarded, NodeKind::Probe);
        Call { node, caller: 0, callee: 0, arguments: step.arguments.map(term).into(), span: Span::default() }
    };
    let calls = steps.iter().map(call).collect();
    let hint = options.hint.map(|hint| hint.into_iter().map(term).collect());
    let group = Group {
        members: vec![Member { name: "f".into(), parameters: parameters.into(), hint, entry }],
        calls,
        endless: Vec::new(),
    };
    let mut solver = Solver::new(&system, Limits::default());
    assert_eq!(solver.solve(), Ok(Vec::new()));
    let show = |term: &Term| system.show(term).to_string().replace("%0", "").replace("%1", "");
    prove(
        &group,
        &system,
        &mut solver,
        &Settings { strategy, ignore_hints: options.ignore_hints, report_needless: true, explain: true, show: &show },
    )
}

fn provers(steps: &[Step]) -> Vec<&'static str> {
    let names = ebb_termination::strategies().into_iter().map(|(name, _)| name);
    names.filter(|name| run(name, steps, Options::default()).is_ok()).collect()
}

#[test]
fn each_strategy_proves_its_own_kind_of_loop() {
    let count_down = [step(&[[1, 0, -1]], [1, 0, -1], Y)];
    assert_eq!(provers(&count_down), ["paper", "lexicographic", "linear", "size-change", "auto"]);
    let overshoot = [step(&[X], [1, 0, -4], Y)];
    assert_eq!(provers(&overshoot), ["lexicographic", "linear", "size-change", "auto"]);
    let reset = [step(&[X], [1, 0, -1], [0, 0, 9]), step(&[Y], X, [0, 1, -1])];
    assert_eq!(provers(&reset), ["lexicographic", "linear", "size-change", "auto"]);
    let swap = [step(&[X, Y], Y, [1, 0, -1])];
    assert_eq!(provers(&swap), ["linear", "size-change", "auto"]);
    let count_up = [step(&[[-1, 1, 0]], [1, 0, 1], Y)];
    assert_eq!(provers(&count_up), ["linear", "auto"]);
}

#[test]
fn maxima_weights_phases_and_stages_are_found() {
    let maximum = [step(&[X, Y], [1, 0, -1], [1, 0, -1]), step(&[X, Y], [0, 1, -1], [0, 1, -1])];
    assert!(provers(&maximum).contains(&"size-change"));
    let weights = [step(&[X, Y], [1, 0, -1], [0, 1, 2]), step(&[X, Y], [1, 0, 1], [0, 1, -4])];
    let toward_zero = [step(&[[1, 0, -1]], [1, 0, -1], Y), step(&[[-1, 0, -1]], [1, 0, 1], Y)];
    let stages = [step(&[X], [1, 1, 0], [0, 1, -1])];
    for steps in [&weights[..], &toward_zero, &stages] {
        assert_eq!(provers(steps), ["linear", "auto"], "{steps:?}");
    }
}

#[test]
fn a_seesaw_is_refused() {
    let seesaw = [step(&[X, Y], [1, 0, -1], [0, 1, 1]), step(&[X, Y], [1, 0, 1], [0, 1, -1])];
    assert_eq!(provers(&seesaw), [""; 0]);
}

#[test]
fn a_refusal_names_the_call_that_does_not_fall() {
    let refusal = run("auto", &[step(&[X], [1, 0, -1], Y), step(&[X], X, Y)], Options::default()).unwrap_err();
    assert_eq!((refusal.calls, refusal.undecided), (vec![1], false));
    assert!(refusal.message.contains("may repeat its arguments"), "{}", refusal.message);
}

#[test]
fn a_refusal_names_a_missing_precondition() {
    let until_zero = [step(&[[1, 0, -1]], [1, 0, -1], Y), step(&[[-1, 0, -1]], [1, 0, -1], Y)];
    let message = run("auto", &until_zero, Options::default()).unwrap_err().message;
    assert!(message.ends_with("given the precondition `(0 <= x)` (`Nat`)"), "{message}");
}

#[test]
fn hints_are_checked_and_reported_when_needless() {
    let count_up = [step(&[[-1, 1, 0]], [1, 0, 1], Y)];
    let hinted = |strategy, hint| run(strategy, &count_up, Options { hint: Some(vec![hint]), ..Options::default() });
    let proof = hinted("paper", [-1, 1, 0]).unwrap();
    assert_eq!((proof.by, proof.needless.len()), (vec![ProvedBy::Hint], 0));
    assert_eq!(
        hinted("auto", [-1, 1, 0]).unwrap().needless,
        [(0, "`f` needs no hint: ebb finds the metric [(y - x)]".into())]
    );
    let message = hinted("auto", X).unwrap_err().message;
    assert!(message.ends_with("[(y - x)] works"), "{message}");
}

#[test]
fn a_ghost_is_a_witness_unless_it_is_barred() {
    let only_x_falls = [step(&[[1, 0, -1]], [1, 0, -1], Y)];
    let ghostly = |ignore_hints| run("auto", &only_x_falls, Options { hint: None, x_is_ghost: true, ignore_hints });
    assert_eq!(ghostly(false).unwrap().by, [ProvedBy::Witness]);
    assert!(ghostly(true).is_err());
}

fn value(term: &Term, state: [i64; 2]) -> i64 {
    match term.substitute(&|Var(index)| Some(Term::int(state[index as usize]))).kind() {
        TermKind::Int(value) => value.try_into().unwrap(),
        other => panic!("{other:?} is not a number"),
    }
}

#[test]
fn metrics_of_random_loops_fall_on_every_small_state() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut form = |base: Form| base.map(|it| it + if random.u8(..5) < 2 { random.i64(-1..=1) } else { 0 });
    let (mut proved, mut refused) = (0, 0);
    for _ in 0..40 {
        let steps = [
            step(&[form(X), form(Y)], form([1, 0, -1]), form(Y)),
            step(&[form(X), form(Y)], form(X), form([0, 1, -1])),
        ];
        let Ok(proof) = run("auto", &steps, Options::default()) else {
            refused += 1;
            continue;
        };
        proved += 1;
        for state in (-6..=6).flat_map(|x| (-6..=6).map(move |y| [x, y])) {
            for step in steps.iter().filter(|step| step.guards.iter().all(|&guard| value(&term(guard), state) >= 0)) {
                let next = step.arguments.map(|argument| value(&term(argument), state));
                let values = proof.metrics[0].iter().map(|it| (value(it, state), value(it, next)));
                let mut not_rising = values.take_while(|(before, after)| after <= before);
                assert!(not_rising.any(|(before, after)| after < before && before >= 0), "{steps:?} at {state:?}");
            }
        }
    }
    assert!(proved >= 5 && refused >= 5, "{proved} proved, {refused} refused");
}

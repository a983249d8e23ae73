//! The message of a failed obligation: what was needed, what was known, and what to try.

use crate::Fault;
use crate::generate::{Obligation, Reason};
use crate::rtype::NU;
use crate::show::show_with;
use ebb_logic::{Answer, NodeId, NodeKind, Solver, Sort, System, Term, TermKind, Value, Var};

const MOST_FACTS: usize = 8;
const MOST_VALUES: usize = 6;

pub fn summary(reason: Reason) -> String {
    const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];
    match reason {
        Reason::Result => "this value may not meet its refinement".to_owned(),
        Reason::Argument { function, place } => {
            let which = ORDINALS
                .get(place)
                .map_or_else(|| format!("argument {}", place + 1), |ordinal| format!("the {ordinal} argument"));
            format!(
                "{which}{} may not meet its refinement",
                function.map(|name| format!(" of `{name}`")).unwrap_or_default()
            )
        }
        Reason::Unasked(function) => format!("the precondition of `{function}` may not be met"),
        Reason::Invariant(constructor) => format!("a value built by `{constructor}` may break the invariant"),
        Reason::ClassSpec => "the instance's spec does not imply the class's".to_owned(),
        Reason::Operation(what) => what.to_owned(),
        Reason::Call(function) => format!("`{function}` may be reached"),
        Reason::Pattern(Some(example)) => format!("no pattern may match, as for `{example}`"),
        Reason::Pattern(None) => "the match may fail".to_owned(),
        Reason::AbsentField(label) if label == "" => "the record may lack a field that is updated".to_owned(),
        Reason::AbsentField(label) => format!("the record may lack the field `{label}`"),
        Reason::AbsentMethod(method) => format!("the instance does not define `{method}`"),
        Reason::Unevaluated => {
            "this may diverge, and its type's refined fields would be believed without evaluating it".to_owned()
        }
    }
}

fn variables_of(term: &Term, found: &mut Vec<Var>) {
    term.visit(&mut |part| {
        if let TermKind::Var(variable) = part.kind()
            && !found.contains(variable)
        {
            found.push(*variable);
        }
    });
}

/// The hypotheses above a node, the nearest first.
pub fn hypotheses(system: &System, mut node: NodeId) -> Vec<&Term> {
    let mut found = Vec::new();
    while node != NodeId::ROOT {
        node = system.node(node).parent;
        if let NodeKind::Assume(fact) = &system.node(node).kind {
            found.extend(fact.conjuncts());
        }
    }
    found
}

/// Whether the term speaks of what only the checker's own encoding has.
pub fn is_internal(system: &System, term: &Term, convergence: Var) -> bool {
    let mut found = term.has_unknown() || term.mentions(convergence);
    term.visit(&mut |part| {
        if let TermKind::Apply(function, _) = part.kind() {
            let name = system.functions[function.0 as usize].name.as_str();
            found |= matches!(name, "constructorRank" | "literal" | "evaluated" | "autolen" | "head" | "tail")
                || name.strip_prefix("field").is_some_and(|rest| rest.parse::<u32>().is_ok());
        }
    });
    found
}

pub fn explain(
    system: &System,
    solver: &mut Solver,
    node: NodeId,
    obligation: &Obligation,
    convergence: Var,
) -> (Fault, String) {
    let reason = obligation.reason;
    let NodeKind::Head(needed) = &system.node(node).kind else { return (reason.fault(), summary(reason)) };
    let mut facts = hypotheses(system, node);
    // A value that plainly breaks its refinement is at fault, though a withheld `false` would excuse anything.
    let is_withheld = obligation.broken.as_ref().is_none_or(|[refinement, _]| !refinement.mentions(NU))
        && facts.iter().any(|fact| fact.mentions(convergence) || fact.has_unknown())
        && solver.holds(node, &Term::implies(Term::var(convergence), needed.clone())) == Answer::Valid;
    let mut withheld = Vec::new();
    facts
        .iter()
        .filter(|fact| is_withheld && fact.mentions(convergence))
        .for_each(|fact| evaluated_in(system, fact, &mut withheld));
    facts.retain(|fact| !is_internal(system, fact, convergence));
    let mut variables = Vec::new();
    variables_of(needed, &mut variables);
    let mut related: Vec<&Term> =
        if variables.is_empty() { facts.iter().take(MOST_FACTS / 2).copied().collect() } else { Vec::new() };
    for _ in 0..3 {
        related.iter().for_each(|fact| variables_of(fact, &mut variables));
        for &fact in &facts {
            if related.len() < MOST_FACTS
                && !related.contains(&fact)
                && variables.iter().any(|&variable| fact.mentions(variable))
            {
                related.push(fact);
            }
        }
    }
    related.iter().for_each(|fact| variables_of(fact, &mut variables));
    let unnamed: Vec<Var> =
        variables.iter().copied().filter(|variable| system.variables[variable.0 as usize].name.is_none()).collect();
    let name = |term: &Term| {
        Some(format!(
            "?{}",
            char::from(b'a' + (unnamed.iter().position(|&each| *term.kind() == TermKind::Var(each))? % 26) as u8)
        ))
    };
    let show = |term: &Term| show_with(system, term, &name);
    let mut lines = vec![summary(reason)];
    lines.push(match &obligation.broken {
        Some([refinement, value]) if refinement.mentions(NU) => {
            format!("needed: {}, where v is {}", show(refinement), show(value))
        }
        _ if needed.is_false() => "needed: that this place is never reached".to_owned(),
        _ => format!("needed: {}", show(needed)),
    });
    let known: Vec<String> = related.iter().rev().map(|fact| show(fact)).collect();
    lines.push(format!(
        "known: {}",
        if known.is_empty() { "nothing that bears on it".to_owned() } else { known.join(", ") }
    ));
    let mut shown: Vec<Term> = Vec::new();
    for term in [needed].into_iter().chain(related.iter().copied()) {
        term.visit(&mut |part| {
            let is_scalar = match part.kind() {
                TermKind::Var(variable) => {
                    matches!(system.sort(*variable), Sort::Int | Sort::Bool) && !unnamed.contains(variable)
                }
                TermKind::Apply(function, _) => {
                    system.functions[function.0 as usize].result == ebb_logic::Representation::Int
                }
                _ => false,
            };
            if is_scalar
                && shown.len() < MOST_VALUES
                && !shown.contains(part)
                && !is_internal(system, part, convergence)
            {
                shown.push(part.clone());
            }
        });
    }
    if let Some(values) =
        solver.model(node, &Term::negation(needed.clone()), &shown).filter(|values| !values.is_empty())
    {
        let pair = |(term, value): (&Term, &Value)| match value {
            Value::Int(value) => Some(format!("{} = {value}", show(term))),
            Value::Bool(value) => Some(format!("{} = {value}", show(term))),
            _ => None,
        };
        lines.push(format!(
            "not ruled out: {}",
            shown.iter().zip(&values).filter_map(pair).collect::<Vec<_>>().join(", ")
        ));
    }
    let serious = withheld.first().map_or("a term".to_owned(), |name| format!("`{name}`"));
    lines.push(match is_withheld {
        true => format!(
            "try: the fact comes from {serious}, which may diverge; evaluate it first, with `seq`, a bang or a match"
        ),
        false => format!("try: {}", advice(reason)),
    });
    (if is_withheld { Fault::Laziness } else { reason.fault() }, lines.join("\n"))
}

/// The names of the integers whose evaluation would release the fact.
fn evaluated_in(system: &System, fact: &Term, names: &mut Vec<&'static str>) {
    fact.visit(&mut |part| {
        if let TermKind::Apply(function, arguments) = part.kind()
            && system.functions[function.0 as usize].name == "evaluated"
            && let TermKind::Var(variable) = arguments[0].kind()
        {
            names.extend(system.variables[variable.0 as usize].name);
        }
    });
}

fn advice(reason: Reason) -> &'static str {
    match reason {
        Reason::Unevaluated => "proving that it terminates, or giving the type a constructor without refined fields",
        Reason::Call(_) | Reason::Pattern(_) | Reason::AbsentField(_) => {
            "handling the case, or a precondition that rules it out"
        }
        Reason::AbsentMethod(_) => "defining the method",
        Reason::Invariant(_) => "a weaker invariant, or refined fields that imply it",
        Reason::ClassSpec => "a weaker precondition or a stronger result in the instance",
        _ => "a guard or a precondition that implies what is needed, or a stronger spec for what is called",
    }
}

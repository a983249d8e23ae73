//! The candidates of one unknown that have not been refuted.
//!
//! Most of them follow from a few, their *basis*. Only the basis is assumed and proved, which keeps hypotheses small.
//! The scout chooses it, and needs no trust for that: a poor basis is still proved, and is only weaker.

use super::expand::Expander;
use super::problem::Problem;
use super::qualify::{Candidate, Choices};
use crate::formula::{Contents, Formulas, Id, Op};
use crate::outline::Outline;
use crate::scout::{Finding, Scout};
use crate::smt::Prover;
use crate::{Answer, Stop, Term};

/// How many candidates at one head the scout may give up on, before Z3 gets the rest.
const SCOUT_PATIENCE: u32 = 4;

pub(super) struct Conjunction<'a> {
    unknown: usize,
    choices: Choices<'a>,
    /// Those that are likely to imply others come first.
    members: Vec<Member>,
    /// Comparisons that hold wherever the unknown occurs, so that the basis need not repeat them.
    background: Vec<Id>,
    /// Z3 gave up on a candidate, which was dropped.
    pub is_incomplete: bool,
}

struct Member {
    candidate: Candidate,
    status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Refuted,
    /// It follows from the basis.
    Implied,
    /// In the basis, and still to be proved at each head.
    Open,
    Proved,
}

impl<'a> Conjunction<'a> {
    /// It starts as `true`.
    pub fn new(outline: &Outline<'a>, problem: &mut Problem, unknown: usize) -> Self {
        let choices = Choices::new(outline, problem, problem.unknowns[unknown].id);
        let formulas = &problem.formulas;
        let above = problem.path(problem.unknowns[unknown].scope);
        let facts = above.flat_map(|place| formulas.conjuncts(problem.places[place].hypothesis));
        let is_plain = |fact: &Id| !formulas.has(*fact, Contents::UNKNOWN) && rank(formulas, *fact) < OTHER;
        let members = vec![Member { candidate: Candidate::FALSE, status: Status::Refuted }];
        Self { unknown, choices, members, background: facts.filter(is_plain).collect(), is_incomplete: false }
    }

    /// Adds the qualifiers' instances, as refuted. Says whether any was new.
    pub fn add(&mut self, outline: &Outline, problem: &mut Problem, qualifiers: &[usize]) -> bool {
        let new = self.choices.instantiate(outline, problem, qualifiers, self.candidates().collect());
        let is_fruitful = !new.is_empty();
        self.members.extend(new.into_iter().map(|candidate| Member { candidate, status: Status::Refuted }));
        let formulas = &problem.formulas;
        let order = |id: Id| (rank(formulas, id), formulas.size(id));
        self.members.sort_by_cached_key(|member| order(member.candidate.formula));
        is_fruitful
    }

    pub fn candidates(&self) -> impl ExactSizeIterator<Item = Id> {
        self.members.iter().map(|member| member.candidate.formula)
    }

    /// The basis, over the unknown's parameters.
    pub fn formula(&self, formulas: &mut Formulas) -> Id {
        let basis = self.members.iter().filter(|member| matches!(member.status, Status::Open | Status::Proved));
        formulas.and(&basis.map(|member| member.candidate.formula).collect::<Vec<_>>())
    }

    /// All that stands, in the client's terms.
    pub fn term(&self, outline: &Outline) -> Term {
        let standing = self.members.iter().filter(|member| member.status != Status::Refuted);
        Term::and(standing.map(|member| self.choices.term(outline, &member.candidate)))
    }

    pub fn parameters(&self) -> Vec<Id> {
        self.choices.parameters()
    }

    pub fn is_open(&self) -> bool {
        self.members.iter().any(|member| member.status == Status::Open)
    }

    /// Supposes `false` again, since earlier refutations may have rested on weaker hypotheses.
    pub fn reopen(&mut self) {
        for member in self.members.iter_mut().filter(|member| member.status != Status::Proved) {
            member.status = if member.candidate.formula == Id::FALSE { Status::Open } else { Status::Implied };
        }
    }

    /// Two bits for each candidate: whether it stands, and whether it is in the basis.
    pub fn bits(&self) -> impl Iterator<Item = bool> {
        let bits = |status| [status != Status::Refuted, matches!(status, Status::Open | Status::Proved)];
        self.members.iter().flat_map(move |member| bits(member.status))
    }

    /// Takes the basis in what [`Self::bits`] gave to be proved.
    pub fn close(&mut self, bits: &mut impl Iterator<Item = bool>) {
        for member in &mut self.members {
            member.status = match (bits.next(), bits.next()) {
                (_, Some(true)) => Status::Proved,
                (Some(true), _) => Status::Implied,
                _ => Status::Refuted,
            };
        }
    }

    /// Drops what the scout refutes of these arguments under the prover's hypotheses. Says whether there was any.
    pub fn screen(&mut self, expander: &mut Expander, prover: &mut Prover, arguments: &[Id]) -> Result<bool, Stop> {
        let (mut patience, mut is_refuted) = (SCOUT_PATIENCE, false);
        let mut test = |this: &mut Self, expander: &mut Expander, index: usize| {
            if patience == 0 {
                return Ok(());
            }
            let goal = expander.instance(this.unknown, arguments, this.members[index].candidate.formula);
            let formulas = &mut expander.problem.formulas;
            match prover.scout(formulas, goal)? {
                Finding::Nothing => {}
                Finding::GaveUp => patience -= 1,
                Finding::CounterModel => {
                    let mut evaluator = prover.scouted(formulas, index as u64).at(arguments);
                    for member in this.members.iter_mut().filter(|member| member.is_doubtful()) {
                        if evaluator.refutes(member.candidate.formula) {
                            member.status = Status::Refuted;
                        }
                    }
                    this.members[index].status = Status::Refuted;
                }
            }
            Ok(())
        };
        let basis: Vec<usize> = self.indices(|member| member.status == Status::Open);
        for &index in &basis {
            if self.members[index].status == Status::Open {
                test(self, expander, index)?;
            }
            is_refuted |= self.members[index].status == Status::Refuted;
        }
        if is_refuted {
            self.choose_basis(expander, test)?;
        }
        Ok(is_refuted)
    }

    /// Drops what Z3 does not prove of these arguments under the prover's hypotheses. Says whether there was any.
    pub fn sift(&mut self, expander: &mut Expander, prover: &mut Prover, arguments: &[Id]) -> Result<bool, Stop> {
        let mut ask = |this: &Self, indices: &[usize]| {
            let instance =
                |index: &usize| expander.instance(this.unknown, arguments, this.members[*index].candidate.formula);
            let goals: Vec<Id> = indices.iter().map(instance).collect();
            prover.sift(&mut expander.problem.formulas, &goals)
        };
        let basis = self.indices(|member| member.status == Status::Open);
        if ask(self, &basis)?.iter().all(|answer| *answer == Answer::Valid) {
            return Ok(false);
        }
        let doubtful = self.indices(Member::is_doubtful);
        for (index, answer) in doubtful.iter().zip(ask(self, &doubtful)?) {
            self.is_incomplete |= answer == Answer::Unknown;
            if answer != Answer::Valid {
                self.members[*index].status = Status::Refuted;
            }
        }
        self.choose_basis(expander, |_, _, _| Ok(()))?;
        Ok(true)
    }

    /// Lets each implied candidate that no longer follows from the basis join it, unless `test` refutes it.
    fn choose_basis(
        &mut self,
        expander: &mut Expander,
        mut test: impl FnMut(&mut Self, &mut Expander, usize) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (mut basis, known) = (Scout::new(), self.formula(&mut expander.problem.formulas));
        for fact in self.background.iter().chain([&known]) {
            basis.assume(&mut expander.problem.formulas, *fact);
        }
        for index in 0..self.members.len() {
            let Member { candidate: Candidate { formula, .. }, status } = self.members[index];
            if status != Status::Implied || basis.refute(&mut expander.problem.formulas, formula) == Finding::Nothing {
                continue;
            }
            test(self, expander, index)?;
            if self.members[index].status != Status::Refuted {
                self.members[index].status = Status::Open;
                basis.assume(&mut expander.problem.formulas, formula);
            }
        }
        Ok(())
    }

    fn indices(&self, is_wanted: impl Fn(&Member) -> bool) -> Vec<usize> {
        (0..self.members.len()).filter(|index| is_wanted(&self.members[*index])).collect()
    }
}

impl Member {
    fn is_doubtful(&self) -> bool {
        matches!(self.status, Status::Open | Status::Implied)
    }
}

const OTHER: u8 = 4;

/// Orders formulas by how much they tend to imply: `false`, equations, strict and weak inequalities, and the rest.
fn rank(formulas: &Formulas, id: Id) -> u8 {
    match (formulas.op(id), formulas.operands(id)) {
        (Op::False, _) => 0,
        (Op::Equal, _) => 1,
        (Op::Not, &[negated]) if formulas.op(negated) == Op::AtMost => 2,
        (Op::AtMost, _) => 3,
        _ => OTHER,
    }
}

//! One component of a system, lowered: a tree of hypotheses, and the heads that are not trivially true.

use crate::digest::{Digest, Writer};
use crate::formula::{Contents, Formulas, Id, Ids, Lowered, Lowering, Op, Symbols, Type};
use crate::outline::Outline;
use crate::{Binary, NodeId, NodeKind, Stop, Term, TermKind, UnknownId, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A larger definition stays an equation, so that a chain of them makes no deep term.
const INLINED_SIZE: u32 = 24;

pub(crate) struct Problem {
    pub formulas: Formulas,
    pub symbols: Symbols,
    /// In preorder. The first is the root.
    pub places: Vec<Place>,
    /// The last hypothesis at or above each node.
    place_of_node: FxHashMap<NodeId, usize>,
    pub unknowns: Vec<Unknown>,
    pub obligations: Vec<Obligation>,
    /// The node that binds each [`Op::Var`].
    pub binders: FxHashMap<Id, NodeId>,
    /// The nodes at which a variable was replaced by a definition that is assumed only further down.
    pub before_definitions: FxHashSet<NodeId>,
    /// The constraints mention the functions with lower numbers.
    pub constrained_functions: u32,
}

pub(crate) struct Place {
    pub parent: usize,
    pub hypothesis: Id,
    /// The unknowns that the hypothesis applies, once for each distinct application.
    pub unknowns: SmallVec<[usize; 2]>,
    /// How many places and heads hang directly beneath it.
    pub branches: u32,
}

pub(crate) struct Unknown {
    pub id: UnknownId,
    pub scope: usize,
    pub level: u32,
    /// In preorder.
    pub heads: Vec<Head>,
    /// The places whose hypotheses apply it.
    pub uses: Vec<usize>,
}

pub(crate) struct Head {
    pub node: NodeId,
    pub place: usize,
    pub arguments: Ids,
}

/// A head without unknowns.
#[derive(Clone, Copy)]
pub(crate) struct Obligation {
    pub node: NodeId,
    pub place: usize,
    pub goal: Id,
}

impl Problem {
    pub fn new(outline: &Outline, groups: &[NodeId]) -> Result<Self, Stop> {
        let problem = Self {
            formulas: Formulas::new(),
            symbols: Symbols::default(),
            places: vec![Place { parent: 0, hypothesis: Id::TRUE, unknowns: SmallVec::new(), branches: 0 }],
            place_of_node: [(NodeId::ROOT, 0)].into_iter().collect(),
            unknowns: Vec::new(),
            obligations: Vec::new(),
            binders: FxHashMap::default(),
            before_definitions: FxHashSet::default(),
            constrained_functions: 0,
        };
        let mut reader = Reader { outline, problem, facts: FxHashSet::default(), path: Vec::new(), heads: Vec::new() };
        for node in groups.iter().flat_map(|group| outline.subtree(*group)) {
            reader.read(*node).map_err(|fault| malformed(*node, fault))?;
        }
        Ok(reader.finish())
    }

    pub fn place(&self, node: NodeId) -> usize {
        self.place_of_node[&node]
    }

    /// The places from this one up to the root, which is left out.
    pub fn path(&self, place: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(place), |place| Some(self.places[*place].parent)).take_while(|place| *place != 0)
    }

    pub fn lowering<'a>(
        &'a mut self,
        outline: &'a Outline<'a>,
        node: NodeId,
        arguments: &'a [(Var, Lowered)],
    ) -> Lowering<'a> {
        Lowering { outline, formulas: &mut self.formulas, symbols: &mut self.symbols, node, arguments }
    }

    /// Covers the hypotheses and the unknowns' heads.
    pub fn digest(&self) -> Digest {
        let mut writer = Writer::default();
        writer.add((self.places.len(), self.unknowns.len()));
        for place in &self.places {
            writer.add((place.parent, self.formulas.digest(place.hypothesis)));
        }
        for unknown in &self.unknowns {
            writer.add((unknown.scope, unknown.level, unknown.heads.len()));
            for head in &unknown.heads {
                writer.add((head.place, head.arguments.len()));
                head.arguments.iter().for_each(|argument| writer.add(self.formulas.digest(*argument)));
            }
        }
        writer.digest()
    }
}

pub(crate) fn malformed(node: NodeId, fault: &str) -> Stop {
    Stop::Internal(format!("the constraints are malformed at node #{}: {fault}", node.0))
}

/// Takes in the nodes in preorder.
struct Reader<'a> {
    outline: &'a Outline<'a>,
    problem: Problem,
    /// The conjuncts of the hypotheses above the current node.
    facts: FxHashSet<Id>,
    /// Each of them, with the place that brought it.
    path: Vec<(usize, Id)>,
    heads: Vec<(usize, Head)>,
}

impl Reader<'_> {
    fn read(&mut self, node: NodeId) -> Result<(), &'static str> {
        let entry = self.outline.system.node(node);
        let mut place = self.problem.place(entry.parent);
        while let Some((_, fact)) = self.path.pop_if(|(from, _)| *from > place) {
            self.facts.remove(&fact);
        }
        match &entry.kind {
            NodeKind::Bind(variable) => self.bind(node, *variable),
            NodeKind::Assume(term) => {
                let news = self.news(node, term)?;
                if !news.is_empty() {
                    place = self.assume(place, &news);
                }
            }
            NodeKind::Head(term) => {
                let news = self.news(node, term)?;
                self.require(node, place, &news)?;
            }
            NodeKind::Probe => self.problem.places[place].branches += 1,
            NodeKind::Offer(..) => {}
        }
        self.problem.place_of_node.insert(node, place);
        Ok(())
    }

    /// The conjuncts of a term that are not literally known.
    fn news(&mut self, node: NodeId, term: &Term) -> Result<Ids, &'static str> {
        let formula = self.problem.lowering(self.outline, node, &[]).constraint(term)?;
        let mut news = Ids::new();
        if !self.facts.contains(&Id::FALSE) {
            let formulas = &self.problem.formulas;
            let mut pending = Ids::from_slice(&[formula]);
            while let Some(part) = pending.pop() {
                match formulas.op(part) {
                    Op::And | Op::True => pending.extend(formulas.operands(part).iter().rev().copied()),
                    _ if self.facts.contains(&part) => {}
                    _ => news.push(part),
                }
            }
        }
        Ok(news)
    }

    /// Replaces the variable by its definition, if an equation that all its uses lie under gives it one.
    fn bind(&mut self, binder: NodeId, variable: Var) {
        let outline = self.outline;
        let representation = outline.system.sort(variable).representation();
        let mut last = binder;
        while let Some(node) = outline.only_child(last) {
            let conjuncts = match &outline.system.node(node).kind {
                NodeKind::Assume(term) => term.conjuncts(),
                NodeKind::Offer(..) => &[],
                _ => return,
            };
            for definition in conjuncts.iter().filter_map(|conjunct| definition(variable, conjunct)) {
                if let Ok((id, found)) = self.problem.lowering(outline, binder, &[]).term(definition)
                    && Type::from(found) == representation.into()
                    && self.problem.formulas.size(id) <= INLINED_SIZE
                {
                    self.problem.symbols.variables.insert(variable, id);
                    self.problem.before_definitions.extend(outline.subtree(binder).iter().take_while(|n| **n != node));
                    return;
                }
            }
            last = node;
        }
    }

    fn assume(&mut self, parent: usize, conjuncts: &[Id]) -> usize {
        let Problem { formulas, places, .. } = &mut self.problem;
        let hypothesis = formulas.and(conjuncts);
        let mut unknowns = SmallVec::new();
        if formulas.has(hypothesis, Contents::UNKNOWN) {
            formulas.visit([hypothesis], |id| {
                if let Op::Unknown { index, .. } = formulas.op(id) {
                    unknowns.push(index as usize);
                }
                formulas.has(id, Contents::UNKNOWN)
            });
        }
        let place = places.len();
        places[parent].branches += 1;
        places.push(Place { parent, hypothesis, unknowns, branches: 0 });
        self.path.extend(conjuncts.iter().filter(|fact| self.facts.insert(**fact)).map(|fact| (place, *fact)));
        place
    }

    fn require(&mut self, node: NodeId, place: usize, conjuncts: &[Id]) -> Result<(), &'static str> {
        let Problem { formulas, places, obligations, .. } = &mut self.problem;
        let mut concrete = Ids::new();
        for &conjunct in conjuncts {
            match formulas.op(conjunct) {
                Op::Unknown { index, .. } => {
                    let arguments = Ids::from_slice(formulas.operands(conjunct));
                    self.heads.push((index as usize, Head { node, place, arguments }));
                }
                _ if formulas.has(conjunct, Contents::UNKNOWN) => return Err("an unknown in a head is not a conjunct"),
                _ => concrete.push(conjunct),
            }
        }
        if !concrete.is_empty() {
            obligations.push(Obligation { node, place, goal: formulas.and(&concrete) });
        }
        places[place].branches += u32::from(!conjuncts.is_empty());
        Ok(())
    }

    fn finish(self) -> Problem {
        let Self { outline, mut problem, heads, .. } = self;
        let mut numbered: Vec<_> = problem.symbols.unknowns.iter().map(|(id, index)| (*index, *id)).collect();
        numbered.sort_unstable();
        for (_, id) in numbered {
            let scope = outline.system.unknowns[id.0 as usize].scope;
            let (scope, level) = (problem.place(scope), outline.level(scope));
            problem.unknowns.push(Unknown { id, scope, level, heads: Vec::new(), uses: Vec::new() });
        }
        for (unknown, head) in heads {
            problem.unknowns[unknown].heads.push(head);
        }
        for (index, place) in problem.places.iter().enumerate() {
            place.unknowns.iter().for_each(|unknown| problem.unknowns[*unknown].uses.push(index));
        }
        for (variable, id) in &problem.symbols.variables {
            let binder = outline.binder(*variable);
            if matches!(problem.formulas.op(*id), Op::Var { level, .. } if level == outline.level(binder)) {
                problem.binders.insert(*id, binder);
            }
        }
        problem.constrained_functions = problem.symbols.functions.len() as u32;
        problem
    }
}

fn definition(variable: Var, conjunct: &Term) -> Option<&Term> {
    let TermKind::Binary(Binary::Equal, left, right) = conjunct.kind() else { return None };
    let defines = |side: &Term, other: &Term| *side.kind() == TermKind::Var(variable) && !other.mentions(variable);
    if defines(left, right) { Some(right) } else { defines(right, left).then_some(left) }
}

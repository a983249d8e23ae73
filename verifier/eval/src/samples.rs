//! Calls of a function on arguments that meet its preconditions.

use crate::Semantics;
use crate::contract::{Contract, Contracts};
use crate::machine::{Machine, NumberKind, Step, collection, field_types, subexpressions};
use crate::tree::{Tree, show_name};
use ebb_haskell::Program;
use ebb_haskell::core::{ExprKind, Literal, Owner};
use ebb_haskell::program::{ConId, Form, GlobalId};
use ebb_haskell::types::{ClassConstraint, Scheme, Substitution, Type};
use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// How often an argument is drawn before its call is given up.
const DRAWS: usize = 12;
/// How far a value may go on nesting after its size is spent, to reach a constructor without fields.
const SLACK: i32 = 4;
/// The most values that are drawn for one call, whatever its types.
const MOST_VALUES: u32 = 2_000;
const PRODUCER_STEPS: u64 = 2_000;
const REALS: [f64; 7] = [0.0, 1.0, -1.0, 0.5, 1e20, f64::NAN, f64::INFINITY];

pub(crate) struct Sampler<'a> {
    contracts: Contracts<'a>,
    program: &'a Program,
    random: Rng,
    values_left: u32,
    /// The numbers and characters that the module mentions.
    numbers: Vec<BigInt>,
    characters: Vec<u32>,
    /// The functions that may be called.
    pub entries: Vec<GlobalId>,
}

pub(crate) struct Call<'a> {
    global: GlobalId,
    types: Substitution,
    arguments: Vec<(Tree, Type)>,
    result: Type,
    pub postcondition: Contract<'a>,
}

impl<'a> Sampler<'a> {
    pub fn new(contracts: Contracts<'a>, seed: u64) -> Self {
        let program = contracts.linker.program;
        let (mut numbers, mut characters, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        for definition in &program.code().definitions {
            // The checker infers the precondition of a private function without a spec from its calls.
            if let Owner::Value(global) = definition.owner
                && (program.is_exported(global) || contracts.specs.signature(global).is_some())
            {
                entries.push(global);
            }
            for expr in subexpressions(&definition.body) {
                match &expr.kind {
                    ExprKind::Literal(Literal::Integer(number)) => numbers.push(number.clone()),
                    ExprKind::Literal(Literal::Char(point)) => characters.push(*point),
                    _ => {}
                }
            }
        }
        Sampler { contracts, program, random: Rng::with_seed(seed), values_left: 0, numbers, characters, entries }
    }

    /// Draws arguments of about the size. A hint is a parameter's value, or its length if it is a list.
    pub fn call(&mut self, global: GlobalId, size: i32, hints: &[Option<BigInt>]) -> Option<Call<'a>> {
        self.values_left = MOST_VALUES;
        self.draw_call(global, size, hints)
    }

    fn draw_call(&mut self, global: GlobalId, size: i32, hints: &[Option<BigInt>]) -> Option<Call<'a>> {
        let scheme = &self.program.global(global).scheme;
        let types = self.instantiate(scheme)?;
        let (mut result, mut postcondition) = (scheme.body.substitute(&types), self.contracts.of(global));
        let mut arguments: Vec<(Tree, Type)> = Vec::new();
        while let Type::Function(parameter, rest) = result {
            let hint = hints.get(arguments.len()).and_then(Option::as_ref);
            let (argument, asked) = (0..DRAWS).find_map(|draw| {
                let hinted = hint.filter(|_| draw < DRAWS / 2).and_then(|hint| self.hinted(hint, &parameter, size));
                let argument = hinted.or_else(|| self.argument(&parameter, size + draw as i32 / 4, &arguments))?;
                let asked = self.contracts.apply(&postcondition, &argument)?;
                Some((argument, asked))
            })?;
            arguments.push((argument, (*parameter).clone()));
            (result, postcondition) = ((*rest).clone(), asked);
        }
        Some(Call { global, types, arguments, result, postcondition })
    }

    /// Types that meet the constraints: `Int`, or one that has an instance in the source.
    fn instantiate(&mut self, scheme: &Scheme) -> Option<Substitution> {
        let program = self.program;
        let int = Type::con(program.known().int, []);
        let mut choices = vec![int.clone(), Type::con(program.known().double, [])];
        choices.push(Type::con(program.known().list, []));
        for instance in program.source_instances().iter().map(|id| program.instance(*id)) {
            choices.extend(instance.head.arguments.iter().map(|head| head.replace(&|_| Some(int.clone()))));
        }
        let mut types = Substitution::default();
        for &variable in &scheme.variables {
            let own = |given: &&ClassConstraint| given.arguments == [Type::var(variable)];
            let suits = |ty: &&Type| {
                let at = |given: &ClassConstraint| given.map(|_| (*ty).clone());
                scheme.context.iter().filter(own).all(|given| !program.instances_for(&at(given)).is_empty())
            };
            let suited: Vec<&Type> = choices.iter().filter(suits).collect();
            let is_free = |given: &ClassConstraint| program.class(given.class).origin.span.is_none();
            let chosen = if scheme.context.iter().filter(own).all(is_free) {
                suited.first().copied()
            } else {
                self.random.choice(suited)
            };
            types.insert(variable, chosen?.clone());
        }
        Some(types)
    }

    fn hinted(&mut self, hint: &BigInt, ty: &Type, size: i32) -> Option<Tree> {
        match (NumberKind::of(self.program, ty), ty.as_con()) {
            (Some(kind), _) => (kind.is_integral() && kind.holds(hint)).then(|| Tree::Integer(hint.clone())),
            (None, Some((tycon, [element]))) if tycon == self.program.known().list => {
                self.list(element, hint.to_u8()?.into(), size)
            }
            _ => None,
        }
    }

    fn argument(&mut self, ty: &Type, size: i32, earlier: &[(Tree, Type)]) -> Option<Tree> {
        let alike: Vec<&Tree> = earlier.iter().filter(|(_, other)| other == ty).map(|(tree, _)| tree).collect();
        match (self.random.u8(..8), self.random.choice(alike)) {
            (0, Some(same)) => Some(same.clone()),
            (1, _) if size > 1 => self.produced(ty, size).or_else(|| self.value(ty, size)),
            _ => self.value(ty, size),
        }
    }

    /// A value that one of the module's own functions makes. If it is not finite, it stays a call.
    fn produced(&mut self, ty: &Type, size: i32) -> Option<Tree> {
        self.program.tycon(ty.as_con()?.0).origin.span?;
        let makes = |global: &GlobalId| {
            let scheme = &self.program.global(*global).scheme;
            scheme.context.is_empty() && final_result(&scheme.body) == ty
        };
        let producers: Vec<GlobalId> = self.entries.iter().copied().filter(makes).collect();
        let producer = self.random.choice(producers)?;
        self.values_left = self.values_left.checked_sub(MOST_VALUES / 8)?;
        let call = self.draw_call(producer, size / 2 - 1, &[])?;
        match call.run(&mut Machine::new(self.contracts.linker, Semantics::Lazy, PRODUCER_STEPS)) {
            Ok(value) => Some(value).filter(is_printable),
            Err(crate::machine::Stop::OutOfFuel) => {
                Some(Tree::Call(producer, call.arguments.into_iter().map(|(argument, _)| argument).collect()))
            }
            Err(_) => None,
        }
    }

    fn value(&mut self, ty: &Type, size: i32) -> Option<Tree> {
        self.values_left = self.values_left.checked_sub(1)?;
        self.contracts.linker.count(1);
        if let Some(kind) = NumberKind::of(self.program, ty) {
            return self.number(kind, size.max(0) + 1);
        }
        if let Type::Function(_, result) = ty {
            return Some(Tree::Constant(Box::new(self.value(result, size)?)));
        }
        let (tycon, arguments) = ty.as_con().filter(|_| size > -SLACK)?;
        let length = self.random.usize(..=size.clamp(0, 6) as usize);
        match &self.program.tycon(tycon).form {
            _ if tycon == self.program.known().char => {
                let mentioned = self.random.choice(self.characters.iter().copied()).filter(|_| self.random.bool());
                Some(Tree::Char(mentioned.unwrap_or_else(|| u32::from('a') + self.random.u32(..=length as u32))))
            }
            _ if tycon == self.program.known().list => self.list(arguments.first()?, length, size),
            _ if collection(self.program, ty).is_some() => None,
            Form::Data(constructors) => self.data(constructors, ty, size),
            Form::Newtype(constructor) => self.data(&[*constructor], ty, size),
            _ => None,
        }
    }

    fn number(&mut self, kind: NumberKind, reach: i32) -> Option<Tree> {
        if !kind.is_integral() {
            return self.random.choice(REALS.into_iter().take(reach as usize + 1)).map(Tree::Real);
        }
        let small = BigInt::from(self.random.i32(-reach / 2..reach));
        let number = match (self.random.u8(..8), kind.bounds()) {
            (0 | 1, Some((least, greatest))) if kind != NumberKind::Signed(64) => {
                self.random.choice([least, greatest])?
            }
            (2, _) if reach > 3 => {
                self.random.choice(&self.numbers).map_or(small, |near| near + self.random.i32(-1..=1))
            }
            _ => small,
        };
        Some(Tree::Integer(if kind.holds(&number) { number } else { BigInt::ZERO }))
    }

    fn list(&mut self, element: &Type, length: usize, size: i32) -> Option<Tree> {
        let is_flat = NumberKind::of(self.program, element).is_some();
        let size = if is_flat { size } else { size / 2 };
        let mut elements = (0..length).map(|_| self.value(element, size)).collect::<Option<Vec<_>>>()?;
        if self.random.bool() && is_flat && elements.iter().all(|number| matches!(number, Tree::Integer(_))) {
            elements.sort_by(|a, b| a.compare(self.program, b).unwrap_or(std::cmp::Ordering::Equal));
        }
        let is_text = element.as_con().is_some_and(|(tycon, _)| tycon == self.program.known().char);
        Some(if is_text { Tree::String(elements) } else { Tree::List(elements) })
    }

    /// Each node is redrawn until it keeps its type's invariant, which a whole tree would seldom do.
    fn data(&mut self, constructors: &[ConId], ty: &Type, size: i32) -> Option<Tree> {
        let program = self.program;
        let fits = |id: &ConId| {
            let constructor = program.constructor(*id);
            let is_plain = constructor.variables.len() == program.tycon(constructor.tycon).parameters.len();
            is_plain && constructor.result.matches(ty, &constructor.variables, &mut Substitution::default())
        };
        let is_leaf = |id: &ConId| !field_types(program, *id, ty).contains(ty);
        let all: Vec<ConId> = constructors.iter().copied().filter(fits).collect();
        let (leaves, nodes): (Vec<ConId>, Vec<ConId>) = all.iter().copied().partition(is_leaf);
        let grows = !nodes.is_empty() && self.random.i32(0..=size.clamp(0, 4)) > 0;
        let id = self.random.choice(if grows { nodes } else { leaves })?;
        let types = field_types(program, id, ty);
        let mut fields: Vec<Tree> = Vec::new();
        for _ in 0..DRAWS {
            for (place, field) in types.iter().enumerate() {
                let is_flat = NumberKind::of(program, field).is_some();
                match fields.get(place) {
                    None => fields.push(self.value(field, if is_flat { size + 1 } else { (size / 2).min(size - 1) })?),
                    Some(_) if is_flat => fields[place] = self.value(field, 2 * size.max(1))?,
                    Some(_) => {}
                }
            }
            let node = Tree::Data(id, fields.clone());
            if self.contracts.holds(&node, &Contract::Any) == Some(true) {
                return Some(node);
            }
        }
        None
    }
}

impl<'a> Call<'a> {
    /// Evaluates the call completely.
    pub fn run(&self, machine: &mut Machine<'a>) -> Step<'a, Tree> {
        let scheme = &machine.program.global(self.global).scheme;
        let constraints: Vec<_> = scheme.context.iter().map(|given| given.substitute(&self.types)).collect();
        let cells = self.arguments.iter().map(|(argument, _)| machine.inject(argument)).collect::<Step<Vec<_>>>()?;
        let function = machine.global(self.global, &constraints, &scheme.body.substitute(&self.types), None)?;
        let value = machine.apply(function, &cells)?;
        machine.normalise_value(value, &self.result)
    }

    /// As source text. An argument shows its type if that chooses an instance which defaulting would not.
    pub fn show(&self, program: &Program) -> String {
        let entity = program.global(self.global);
        let int = Type::con(program.known().int, []);
        let needs_type = |given: &ClassConstraint| {
            program.class(given.class).origin.span.is_some() || given.substitute(&self.types).arguments != [int.clone()]
        };
        let mut unsettled = Vec::new();
        for given in entity.scheme.context.iter().filter(|given| needs_type(given)) {
            given.arguments.iter().for_each(|ty| ty.free_variables(&mut unsettled));
        }
        let (mut text, mut general) = (show_name(entity.origin.name), &entity.scheme.body);
        for (argument, ty) in &self.arguments {
            let (before, mut mentioned) = (unsettled.len(), Vec::new());
            if let Type::Function(parameter, result) = general {
                parameter.free_variables(&mut mentioned);
                general = result;
            }
            unsettled.retain(|variable| !mentioned.contains(variable));
            let shown = argument.show_argument(program);
            let typed = || format!("({shown} :: {})", program.show_type(ty));
            text = format!("{text} {}", if unsettled.len() < before { typed() } else { shown.clone() });
        }
        text
    }
}

fn final_result(ty: &Type) -> &Type {
    if let Type::Function(_, result) = ty { final_result(result) } else { ty }
}

fn is_printable(value: &Tree) -> bool {
    !matches!(value, Tree::Unknown | Tree::Collection(_)) && value.parts().iter().all(is_printable)
}

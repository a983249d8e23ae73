//! Which top-level definitions use which.

use crate::primitive::{Primitive, Use};
use crate::specs::Specs;
use crate::theory::visit_tycons;
use crate::walk;
use ebb_haskell::core::{ExprKind, Owner};
use ebb_haskell::program::GlobalId;
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_haskell::{Era, Program, graph};
use rustc_hash::{FxHashMap, FxHashSet};

/// Definitions go by their places in the module's code.
pub struct Uses {
    globals: Vec<Vec<GlobalId>>,
    places: FxHashMap<GlobalId, usize>,
    called: Vec<bool>,
    /// A definition's rank is above those of the definitions that it uses, or equal if they also use it.
    ranks: Vec<usize>,
}

impl Uses {
    /// Also elaborates the specs of all that the code uses, so that the measures in use are known from the start.
    pub fn of(program: &Program, specs: &mut Specs) -> Self {
        let definitions = &program.code().definitions;
        let mut uses = Self {
            globals: Vec::new(),
            places: FxHashMap::default(),
            called: vec![false; definitions.len()],
            ranks: vec![0; definitions.len()],
        };
        let mut may_dispatch = vec![false; definitions.len()];
        for (place, definition) in definitions.iter().enumerate() {
            let (mut seen, mut globals) = (FxHashSet::default(), Vec::new());
            walk::visit(&definition.body, &mut |expr| match &expr.kind {
                ExprKind::Local(_, given) => may_dispatch[place] |= may_need_written_instance(specs, given),
                ExprKind::Global(global, given) => {
                    may_dispatch[place] |= may_need_written_instance(specs, given);
                    globals.extend(seen.insert(*global).then_some(*global));
                    prepare_equality(specs, *global, &expr.ty);
                }
                ExprKind::Constructor(constructor) => drop(specs.constructor_type(*constructor)),
                ExprKind::Case { arms, .. } => {
                    arms.iter().for_each(|arm| drop(specs.constructor_type(arm.constructor)))
                }
                _ => {}
            });
            visit_tycons(&definition.scheme.body, &mut |tycon| specs.meet_type(tycon));
            for &global in &globals {
                specs.prepare(global);
                visit_tycons(&program.global(global).scheme.body, &mut |tycon| specs.meet_type(tycon));
            }
            uses.globals.push(globals);
            if let Owner::Value(global) = definition.owner {
                uses.places.insert(global, place);
            }
        }
        uses.find_calls(program, specs);
        uses.rank(program, &specs.constants, &may_dispatch);
        uses
    }

    fn used_by(&self, place: usize) -> Vec<usize> {
        self.globals[place]
            .iter()
            .filter_map(|global| self.places.get(global).copied())
            .filter(|&used| used != place)
            .collect()
    }

    /// A definition is called if one that is checked for all its arguments reaches it.
    fn find_calls(&mut self, program: &Program, specs: &mut Specs) {
        let definitions = &program.code().definitions;
        let mentioned: FxHashSet<usize> = (0..definitions.len()).flat_map(|place| self.used_by(place)).collect();
        let mut is_entry = |place: &usize| match definitions[*place].owner {
            Owner::Value(global) => {
                !mentioned.contains(place)
                    || !specs.signatures(global).is_empty()
                    || specs.settings.era == Era::Modern && program.is_exported(global)
            }
            _ => true,
        };
        let mut waiting: Vec<usize> = (0..definitions.len()).filter(&mut is_entry).collect();
        while let Some(place) = waiting.pop() {
            for used in self.used_by(place) {
                if !std::mem::replace(&mut self.called[used], true) {
                    waiting.push(used);
                }
            }
        }
    }

    /// `may_dispatch` tells the definitions that may run any of the module's methods.
    fn rank(&mut self, program: &Program, constants: &[GlobalId], may_dispatch: &[bool]) {
        // The search starts at a node that leads to the constants, so they rank as low as they can.
        const METHODS: usize = 1;
        const FIRST: usize = 2;
        let definitions = &program.code().definitions;
        let constants = constants.iter().filter_map(|constant| self.places.get(constant).copied());
        let methods = (0..definitions.len()).filter(|&place| !matches!(definitions[place].owner, Owner::Value(_)));
        let mut edges: Vec<Vec<usize>> =
            vec![constants.map(|place| FIRST + place).collect(), methods.map(|place| FIRST + place).collect()];
        for (place, &may_dispatch) in may_dispatch.iter().enumerate() {
            let used = self.used_by(place).into_iter().map(|used| FIRST + used);
            edges.push(used.chain(may_dispatch.then_some(METHODS)).collect());
        }
        for (rank, component) in graph::components(&edges).into_iter().enumerate() {
            component.iter().filter_map(|node| node.checked_sub(FIRST)).for_each(|place| self.ranks[place] = rank);
        }
    }

    pub fn globals(&self, place: usize) -> &[GlobalId] {
        &self.globals[place]
    }

    pub fn is_called(&self, place: usize) -> bool {
        self.called[place]
    }

    /// The constants whose specs a definition may assume without arguing in a circle.
    pub fn constants_before(&self, place: usize, constants: &[GlobalId]) -> impl Iterator<Item = GlobalId> + use<> {
        let is_earlier =
            |constant: &GlobalId| self.places.get(constant).is_none_or(|&own| self.ranks[own] < self.ranks[place]);
        constants.iter().copied().filter(is_earlier).collect::<Vec<_>>().into_iter()
    }
}

/// A constructor that got its term only while the constraints were made would have them made again.
fn prepare_equality(specs: &mut Specs, global: GlobalId, ty: &Type) {
    if let Some(Use { primitive: Primitive::Equal | Primitive::NotEqual, operand, .. }) =
        Use::at(&mut specs.theory, global, ty, specs.settings.trust_reals)
    {
        specs.theory.constructors_for_equality(&operand);
    }
}

/// Whether one of the constraints has a class or a type that is not the library's.
fn may_need_written_instance(specs: &Specs, constraints: &[ClassConstraint]) -> bool {
    let (theory, program) = (&specs.theory, specs.theory.program);
    constraints.iter().any(|constraint| {
        let mut is_written = theory.library_name(program.class(constraint.class).origin).is_none();
        for ty in &constraint.arguments {
            visit_tycons(ty, &mut |tycon| is_written |= theory.library_name(program.tycon(tycon).origin).is_none());
        }
        is_written
    })
}

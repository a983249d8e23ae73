//! Which top-level definitions use which.

use crate::primitive::{Primitive, Use};
use crate::specs::Specs;
use crate::theory::visit_tycons;
use crate::walk;
use ebb_haskell::core::{ExprKind, Owner};
use ebb_haskell::program::GlobalId;
use ebb_haskell::types::Type;
use ebb_haskell::{Era, Program};
use rustc_hash::{FxHashMap, FxHashSet};

/// Definitions go by their places in the module's code.
pub struct Uses {
    globals: Vec<Vec<GlobalId>>,
    places: FxHashMap<GlobalId, usize>,
    called: Vec<bool>,
    /// A definition's rank is above those of the definitions that it uses, unless they also use it.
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
        for (place, definition) in definitions.iter().enumerate() {
            let (mut seen, mut globals) = (FxHashSet::default(), Vec::new());
            walk::visit(&definition.body, &mut |expr| match &expr.kind {
                ExprKind::Global(global, _) => {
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
        let (mut next, mut entered) = (0, vec![false; definitions.len()]);
        let constants: Vec<usize> =
            specs.constants.iter().filter_map(|constant| uses.places.get(constant).copied()).collect();
        constants.into_iter().chain(0..definitions.len()).for_each(|place| uses.rank(place, &mut next, &mut entered));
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

    fn rank(&mut self, place: usize, next: &mut usize, entered: &mut [bool]) {
        if !std::mem::replace(&mut entered[place], true) {
            self.used_by(place).into_iter().for_each(|used| self.rank(used, next, entered));
            *next += 1;
            self.ranks[place] = *next;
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

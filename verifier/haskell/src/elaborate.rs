//! Runs renaming, inference and desugaring over one module.

use crate::convert::Converter;
use crate::core::{Code, Owner};
use crate::desugar;
use crate::infer::{Defaults, Inference};
use crate::input::Outcome;
use crate::program::{ModuleId, Program, Role};
use crate::rename::Renamer;
use crate::types::{Scheme, Type};
use ebb_syntax::ast::DeclarationKind;

/// Types and desugars all of a declared module.
pub(crate) fn code(program: &Program, module: ModuleId) -> Outcome<Code> {
    let mut renamer = Renamer::new(program, module);
    let mut items = renamer.items(|_| true)?;
    let mut inference = inference(program, module, &renamer)?;
    inference.infer_unsigned(&mut items)?;
    inference.check_signed(&mut items)?;
    let instances = &program.module(module).declared.instances;
    instances.iter().try_for_each(|&id| inference.check_instance(program.instance(id)))?;
    inference.conclude()?;
    let code = desugar::code(program, &mut inference, &items, &renamer.locals)?;
    publish(program, inference);
    Ok(code)
}

/// Types only as much of a declared module as its importers need.
pub(crate) fn interface(program: &Program, module: ModuleId) -> Outcome<()> {
    let source = &program.sources[&module];
    let mut renamer = Renamer::new(program, module);
    let mut items = renamer.items(|owner| matches!(owner, Owner::Value(id) if !source.signed.contains_key(&id)))?;
    if items.is_empty() {
        return Ok(());
    }
    let mut inference = inference(program, module, &renamer)?;
    inference.infer_unsigned(&mut items)?;
    if inference.is_settled() {
        publish(program, inference);
        return Ok(());
    }
    source.code.get_or_init(|| code(program, module)).as_ref().map(drop).map_err(Clone::clone)
}

fn inference<'a>(program: &'a Program, module: ModuleId, renamer: &Renamer) -> Outcome<Inference<'a>> {
    let (syntax, known) = (&program.sources[&module].syntax, program.known());
    let extended = syntax.extensions.has("ExtendedDefaultRules");
    let declared = syntax.declarations.iter().find_map(|declaration| match &declaration.kind {
        DeclarationKind::Default(types) => Some(Converter::new(program, module).convert_all(types)),
        _ => None,
    });
    let standard = [known.unit, known.list, known.integer, known.double];
    let standard = standard[if extended { 0 } else { 2 }..].iter().map(|&tycon| Type::con(tycon, []));
    let types = declared.unwrap_or_else(|| Ok(standard.collect()))?;
    Ok(Inference::new(program, renamer.locals.len(), &renamer.types.flexible, Defaults { types, extended }))
}

/// Gives the values without signatures their inferred types.
fn publish(program: &Program, mut inference: Inference) {
    for (id, ty) in inference.globals {
        program.define_global(id, Role::Value, Scheme::of(&inference.store.finish(ty)));
    }
}

//! Finds values that no clause's patterns match, to show in messages (Maranget's algorithm).

use crate::program::{ConId, Entity, Program, tuple_arity};
use crate::rename::tree::{Pattern, PatternKind};
use rustc_hash::FxHashSet;

/// How many patterns the search looks at, since it can take exponential time.
const EFFORT: usize = 20_000;

/// A row's patterns, the next last. An absent one matches anything.
type Row<'t> = Vec<Option<&'t Pattern>>;

enum Example {
    Any,
    Constructor(ConId, Vec<Example>),
}

struct Search<'a> {
    program: &'a Program,
    effort: usize,
}

/// One example for each column. Guards and views are taken to succeed.
pub(super) fn uncovered(program: &Program, rows: Vec<Vec<&Pattern>>) -> Option<String> {
    let width = rows.first()?.len();
    let rows = rows.into_iter().map(|row| row.into_iter().rev().map(Some).collect()).collect();
    let search = &mut Search { program, effort: 0 };
    let examples = search.examples(rows, width)?;
    let shown: Vec<_> = examples.iter().rev().map(|example| search.show(example, width > 1)).collect();
    examples.iter().any(|example| !matches!(example, Example::Any)).then(|| shown.join(" "))
}

impl Search<'_> {
    /// The first column's comes last.
    fn examples(&mut self, mut rows: Vec<Row>, width: usize) -> Option<Vec<Example>> {
        self.effort += 1 + rows.len() * width;
        if rows.is_empty() {
            return Some((0..width).map(|_| Example::Any).collect());
        }
        if width == 0 || self.effort > EFFORT {
            return None;
        }
        let heads: Vec<_> = rows.iter_mut().map(|row| row.pop().flatten().and_then(head)).collect();
        let constructor = |head: &Option<&PatternKind>| match head {
            Some(PatternKind::Constructor { id, .. }) => Some(*id),
            _ => None,
        };
        let present: FxHashSet<_> = heads.iter().filter_map(constructor).collect();
        let all = present
            .iter()
            .next()
            .map_or(&[][..], |&id| self.program.constructors_of(self.program.constructor(id).tycon));
        let arity = |id| self.program.constructor(id).fields.len();
        let absent = all.iter().find(|id| !present.contains(id));
        if present.is_empty() || absent.is_some() {
            let example = absent
                .map_or(Example::Any, |&id| Example::Constructor(id, (0..arity(id)).map(|_| Example::Any).collect()));
            let open = rows.into_iter().zip(&heads).filter(|(_, head)| head.is_none()).map(|(row, _)| row).collect();
            let mut examples = crate::with_stack(|| self.examples(open, width - 1))?;
            examples.push(example);
            return Some(examples);
        }
        all.iter().find_map(|&id| {
            let arity = self.program.constructor(id).fields.len();
            self.effort += rows.len();
            let mut narrowed = Vec::new();
            for (row, head) in rows.iter().zip(&heads).filter(|_| self.effort <= EFFORT) {
                let fields: Row = match head {
                    Some(PatternKind::Constructor { id: other, fields, .. }) if *other == id => {
                        fields.iter().rev().map(Some).collect()
                    }
                    Some(_) => continue,
                    None => vec![None; arity],
                };
                narrowed.push([row.as_slice(), &fields].concat());
            }
            let mut examples =
                (self.effort <= EFFORT).then(|| crate::with_stack(|| self.examples(narrowed, width - 1 + arity)))??;
            let fields = examples.drain(width - 1..).rev().collect();
            examples.push(Example::Constructor(id, fields));
            Some(examples)
        })
    }

    fn show(&self, example: &Example, nested: bool) -> String {
        let Example::Constructor(id, fields) = example else { return "_".to_owned() };
        let name = self.program.name(Entity::Constructor(*id));
        let all = |nested| fields.iter().map(|field| self.show(field, nested)).collect::<Vec<_>>();
        let text = match fields.len() {
            0 => return name.to_owned(),
            _ if tuple_arity(name).is_some() => return format!("({})", all(false).join(", ")),
            2 if name.starts_with(':') => all(true).join(&format!(" {name} ")),
            _ => format!("{name} {}", all(true).join(" ")),
        };
        if nested { format!("({text})") } else { text }
    }
}

/// The constructor or literal that the pattern tests for.
fn head(mut pattern: &Pattern) -> Option<&PatternKind> {
    loop {
        match &pattern.kind {
            PatternKind::As(_, inner) | PatternKind::Bang(inner) | PatternKind::Typed(inner, _) => pattern = inner,
            PatternKind::Constructor { .. } | PatternKind::Literal(_) => return Some(&pattern.kind),
            PatternKind::Wildcard | PatternKind::Lazy(_) | PatternKind::View(..) => return None,
        }
    }
}

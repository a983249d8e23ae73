//! The dump of a system.

use crate::{Binary, NodeId, NodeKind, Sort, System, Term, TermKind, Unary, Var};
use std::fmt::{self, Display, Formatter};

impl System {
    /// Shows a term with this system's names.
    pub fn show<'a>(&'a self, term: &'a Term) -> impl Display + 'a {
        Shown(self, term)
    }

    fn show_binders(&self, variables: &[Var]) -> String {
        let binder = |variable: &Var| format!("{}: {}", self.show(&Term::var(*variable)), self.sort(*variable));
        variables.iter().map(binder).collect::<Vec<_>>().join(", ")
    }
}

impl Display for System {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for qualifier in &self.qualifiers {
            let parameters = self.show_binders(&qualifier.parameters);
            writeln!(out, "qualifier({parameters}) tier {}: {}", qualifier.tier, self.show(&qualifier.body))?;
        }
        for (index, unknown) in self.unknowns.iter().enumerate() {
            let cut = if unknown.preferred_cut { ", preferred cut" } else { "" };
            writeln!(
                out,
                "unknown $k{index}({}) at #{}{cut}",
                self.show_binders(&unknown.parameters),
                unknown.scope.0
            )?;
        }
        let mut children = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            children[node.parent.0 as usize].push(NodeId(index as u32));
        }
        // A last child stays at its parent's indentation, since the tree is deep.
        let mut pending = vec![(NodeId::ROOT, 0, false)];
        while let Some((node, indent, branches)) = pending.pop() {
            let (width, bullet) = if branches { (2 * indent - 2, "- ") } else { (2 * indent, "") };
            write!(out, "{:width$}{bullet}#{} ", "", node.0, width = width.min(200))?;
            match &self.node(node).kind {
                NodeKind::Bind(variable) => writeln!(out, "forall {}", self.show_binders(&[*variable])),
                NodeKind::Offer(term, sort) => writeln!(out, "offer {}: {sort}", self.show(term)),
                NodeKind::Assume(term) => writeln!(out, "assume {}", self.show(term)),
                NodeKind::Head(term) => writeln!(out, "prove {}", self.show(term)),
                NodeKind::Probe => writeln!(out, "probe"),
            }?;
            for (position, child) in children[node.0 as usize].iter().rev().enumerate() {
                pending.push((*child, indent + usize::from(position > 0), position > 0));
            }
        }
        Ok(())
    }
}

impl Display for Sort {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Sort::Int | Sort::Bool | Sort::Real | Sort::Function => write!(out, "{self:?}"),
            Sort::Set(element) => write!(out, "(Set {element})"),
            Sort::Rigid(number) => write!(out, "a{number}"),
            Sort::Any(number) => write!(out, "@{number}"),
            Sort::Data(number, arguments) => {
                write!(out, "(T{number}")?;
                arguments.iter().try_for_each(|argument| write!(out, " {argument}"))?;
                write!(out, ")")
            }
        }
    }
}

struct Shown<'a>(&'a System, &'a Term);

impl Display for Shown<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Shown(system, term) = *self;
        let (prefix, separator) = match term.kind() {
            TermKind::Var(Var(index)) => {
                let name = system.variables.get(*index as usize).and_then(|variable| variable.name);
                return write!(out, "{}%{index}", name.unwrap_or_default());
            }
            TermKind::Bool(value) => return write!(out, "{value}"),
            TermKind::Int(value) => return write!(out, "{value}"),
            TermKind::Real(numerator, denominator) => return write!(out, "{numerator}/{denominator}"),
            TermKind::EmptySet => return write!(out, "empty"),
            TermKind::Apply(function, _) => (system.functions[function.0 as usize].name.clone(), ", "),
            TermKind::Unknown(unknown, _) => (format!("$k{}", unknown.0), ", "),
            TermKind::Unary(Unary::Not, _) => ("not".into(), ""),
            TermKind::Unary(Unary::Singleton, _) => ("singleton".into(), ""),
            TermKind::Binary(operator, ..) => (String::new(), symbol(*operator)),
            TermKind::And(_) => (String::new(), " && "),
            TermKind::Or(_) => (String::new(), " || "),
            TermKind::If(..) => ("if".into(), ", "),
        };
        write!(out, "{prefix}(")?;
        for (index, operand) in term.operands().enumerate() {
            write!(out, "{}{}", if index == 0 { "" } else { separator }, Shown(system, operand))?;
        }
        write!(out, ")")
    }
}

fn symbol(operator: Binary) -> &'static str {
    match operator {
        Binary::Add => " + ",
        Binary::Subtract => " - ",
        Binary::Multiply => " * ",
        Binary::Divide => " / ",
        Binary::Modulo => " mod ",
        Binary::Equal => " == ",
        Binary::Less => " < ",
        Binary::LessOrEqual => " <= ",
        Binary::Implies => " => ",
        Binary::Union => " union ",
        Binary::Intersection => " intersection ",
        Binary::Difference => " without ",
        Binary::Member => " in ",
        Binary::Subset => " subset ",
    }
}

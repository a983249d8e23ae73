//! Templates: specs that several modules or types share, such as those of the five kinds of vector.

use crate::Outcome;
use std::fs;

type IsDeclared<'a> = &'a dyn Fn(&str) -> bool;

/// Replaces each line `use NAME $A=text $B=text` by that template's items about the names that the module declares.
pub fn expand(text: &str, is_declared: IsDeclared<'_>) -> Outcome<String> {
    let mut expanded = String::new();
    for line in text.lines() {
        match line.strip_prefix("use ") {
            Some(call) => expanded += &instantiate(call, is_declared)?,
            None => expanded.extend([line, "\n"]),
        }
    }
    Ok(expanded)
}

fn instantiate(call: &str, is_declared: IsDeclared<'_>) -> Outcome<String> {
    let mut parts = call.split(" $");
    let path = format!("data/specs/templates/{}.spec", parts.next().unwrap_or_default());
    let mut text = fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    for argument in parts {
        let (parameter, value) = argument.split_once('=').ok_or_else(|| format!("expected `=` in `${argument}`"))?;
        // The parameter that a nested `use` passes on keeps its name.
        let passed_on = format!("${parameter}=");
        let pieces: Vec<_> =
            text.split(&passed_on).map(|piece| piece.replace(&format!("${parameter}"), value)).collect();
        text = pieces.join(&passed_on);
    }
    let mut kept = String::new();
    let mut is_kept = true;
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with("--")) {
        if line.starts_with(' ') {
            kept.extend(is_kept.then(|| format!("{line}\n")));
        } else {
            let item = narrow(line, is_declared);
            is_kept = item.is_some();
            kept.extend(item);
        }
    }
    expand(&kept, is_declared)
}

/// The first line of an item without the names that are not declared, or `None` if it is about no others.
fn narrow(line: &str, is_declared: IsDeclared<'_>) -> Option<String> {
    let (keyword, separator) = if line.starts_with("behaviour ") { ("behaviour ", " : ") } else { ("", " :: ") };
    let Some((names, rest)) = line[keyword.len()..].split_once(separator) else { return Some(format!("{line}\n")) };
    let names: Vec<_> = names.split(", ").filter(|name| is_declared(name.trim_matches(['(', ')']))).collect();
    (!names.is_empty()).then(|| format!("{keyword}{}{separator}{rest}\n", names.join(", ")))
}

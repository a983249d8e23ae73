//! Templates: specs that several modules or types share, such as those of the five kinds of vector.

use crate::Outcome;
use std::fs;

/// Replaces each line `use NAME $A=text $B=text` by that template's items about the declared names, and each
/// `prefix*` among a behaviour's names by the declared names that start so.
pub fn expand(text: &str, declared: &[&str]) -> Outcome<String> {
    let mut expanded = String::new();
    for line in text.lines() {
        if let Some(call) = line.strip_prefix("use ") {
            expanded += &instantiate(call, declared)?;
        } else {
            expanded += &rename(line, |name| matching(name, declared)).ok_or(format!("no name fits `{line}`"))?;
        }
    }
    Ok(expanded)
}

fn instantiate(call: &str, declared: &[&str]) -> Outcome<String> {
    let mut parts = call.split(" $");
    let path = format!("data/specs/templates/{}.spec", parts.next().unwrap_or_default());
    let mut text = fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    for argument in parts {
        let (parameter, value) = argument.split_once('=').ok_or_else(|| format!("expected `=` in `${argument}`"))?;
        // The parameter that a nested `use` passes on keeps its name.
        let (parameter, passed_on) = (format!("${parameter}"), format!("${parameter}="));
        text = Vec::from_iter(text.split(&passed_on).map(|piece| piece.replace(&parameter, value))).join(&passed_on);
    }
    let mut kept = String::new();
    let mut is_kept = true;
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with("--")) {
        if line.starts_with(' ') {
            kept.extend(is_kept.then(|| format!("{line}\n")));
        } else {
            let item =
                rename(line, |name| Vec::from_iter(declared.contains(&name.trim_matches(['(', ')'])).then_some(name)));
            is_kept = item.is_some();
            kept.extend(item);
        }
    }
    expand(&kept, declared)
}

fn matching<'a>(pattern: &'a str, declared: &[&'a str]) -> Vec<&'a str> {
    match pattern.strip_suffix('*') {
        Some(prefix) => declared.iter().copied().filter(|name| name.starts_with(prefix)).collect(),
        None => vec![pattern],
    }
}

/// Replaces each name that a signature or behaviour starts with. `None` if that leaves none.
fn rename<'a>(line: &'a str, replace: impl FnMut(&'a str) -> Vec<&'a str>) -> Option<String> {
    let (keyword, separator) = if line.starts_with("behaviour ") { ("behaviour ", " : ") } else { ("", " :: ") };
    let Some((names, rest)) = line[keyword.len()..].split_once(separator) else { return Some(format!("{line}\n")) };
    let names: Vec<_> = names.split(", ").flat_map(replace).collect();
    (!names.is_empty()).then(|| format!("{keyword}{}{separator}{rest}\n", names.join(", ")))
}

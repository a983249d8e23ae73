//! Reads the YAML files that users write, with errors that say where and what was meant.

use anyhow::{Result, anyhow, ensure};
use regex_lite::{Captures, Regex};
use serde::de::{DeserializeOwned, Error, IntoDeserializer, SeqAccess, Visitor, value::SeqAccessDeserializer};
use serde::{Deserialize, Deserializer};
use serde_yaml::Value;
use std::collections::HashSet;
use std::marker::PhantomData;

pub fn parse<T: DeserializeOwned>(text: &str, file: &str) -> Result<T> {
    check_nesting(text, file)?;
    check_expansion(text, file)?;
    serde_yaml::from_str(text).map_err(|error| {
        let mut message = error.to_string();
        let mut place = file.to_owned();
        if let Some(at) = error.location() {
            message = message.replacen(&format!(" at line {} column {}", at.line(), at.column()), "", 1);
            place = format!("{file}:{}:{}", at.line(), at.column());
            let line = text.lines().nth(at.line() - 1).unwrap_or_default();
            if line.trim_start_matches(' ').starts_with('\t') {
                message.push_str("; YAML is indented with spaces, not tabs");
            } else if line.contains('\u{a0}') {
                message.push_str("; the line has a no-break space, which YAML does not take for a space");
            }
        }
        anyhow!("{place}: {}", with_suggestion(&message).unwrap_or_else(|| without_rust_types(&message)))
    })
}

/// The parser's time grows with the square of the depth of brackets, so that is limited beforehand.
fn check_nesting(text: &str, file: &str) -> Result<()> {
    const DEEPEST: usize = 128;
    let mut depth = 0;
    for (number, line) in (1..).zip(text.lines()) {
        for byte in line.bytes() {
            depth = (depth + usize::from(b"[{".contains(&byte))).saturating_sub(usize::from(b"]}".contains(&byte)));
            ensure!(depth <= DEEPEST, "{file}:{number}: brackets are nested deeper than the limit of {DEEPEST}");
        }
    }
    Ok(())
}

/// Aliases let a short file stand for a huge one.
fn check_expansion(text: &str, file: &str) -> Result<()> {
    const MOST_VALUES: usize = 200_000;
    const MOST_BYTES: usize = 64 << 20;
    fn size(value: &Value) -> usize {
        let entries = value.as_mapping().into_iter().flat_map(|mapping| mapping.values());
        1 + value.as_sequence().into_iter().flatten().chain(entries).map(size).sum::<usize>()
    }
    let words = || text.split(|c: char| c.is_whitespace() || ",[]{}".contains(c));
    let anchors: HashSet<&str> = words().filter_map(|word| word.strip_prefix('&')).collect();
    let aliases = words().filter(|word| word.strip_prefix('*').is_some_and(|name| anchors.contains(name))).count();
    let expanded = || serde_yaml::from_str(text).map_or(0, |value| size(&value));
    let small = aliases == 0 || (aliases * text.len() <= MOST_BYTES && expanded() <= MOST_VALUES);
    ensure!(small, "{file}: its aliases may expand past the limit of {MOST_VALUES} values or {} MiB", MOST_BYTES >> 20);
    Ok(())
}

/// Rewrites serde's complaint about an unknown name, which quotes that name and then the known ones.
fn with_suggestion(message: &str) -> Option<String> {
    let complaint = Regex::new("(?s)^(.*)unknown (field|variant) `([^`]*)`, expected (.*)$").ok()?;
    let (_, [path, what, found, expected]) = complaint.captures(message)?.extract();
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let what = if what == "field" { "key" } else { "value" };
    Some(format!("{path}unknown {what} `{found}`; {}", suggestion(found, &known)))
}

fn without_rust_types(message: &str) -> String {
    let plain = |found: &Captures| match &found[1] {
        "f64" => "expected a number",
        "i32" => "expected a whole number",
        "u32" | "u64" => "expected a whole number from 0",
        "a sequence" => "expected a list",
        _ => "expected keys with values",
    };
    let types = Regex::new(r"expected (f64|i32|u32|u64|a sequence|a map|struct \w+)\b");
    types.map_or(message.to_owned(), |types| types.replace(message, plain).into_owned())
}

pub fn suggestion(found: &str, known: &[&str]) -> String {
    let likeness = |name: &str| strsim::jaro_winkler(&name.to_lowercase(), &found.to_lowercase());
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    format!("the nearest known is `{}` (of {})", nearest.unwrap_or(&""), known.join(", "))
}

/// The `version` key of a format that has had one version so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct FirstVersion;

impl<'de> Deserialize<'de> for FirstVersion {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match String::deserialize(deserializer)?.as_str() {
            "1" => Ok(Self),
            other => Err(D::Error::custom(format!("this ebb reads version 1 of the format, not {other}"))),
        }
    }
}

/// Reads a list of strings, or one string as a list of one.
pub fn list<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    struct OneOrMany<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for OneOrMany<T> {
        type Value = Vec<T>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("a string or a list")
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<Vec<T>, E> {
            Ok(vec![T::deserialize(text.into_deserializer())?])
        }

        fn visit_unit<E: Error>(self) -> Result<Vec<T>, E> {
            Ok(Vec::new())
        }

        fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(items))
        }
    }

    deserializer.deserialize_any(OneOrMany(PhantomData))
}

//! The tera templates, and the filters that keep users' text as text.

use crate::embedded;
use crate::sources::read_text;
use anyhow::{Context, Result};
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::Path;
use tera::{Kwargs, State, Tera};

pub struct Templates {
    tera: Tera,
    additions: Vec<String>,
}

impl Templates {
    pub fn built_in() -> Result<Self> {
        Self::with(BTreeMap::new())
    }

    /// Each file in the directory replaces the built-in template of its name, or is a further one.
    pub fn from_directory(directory: &Path) -> Result<Self> {
        let mut own = BTreeMap::new();
        for entry in
            directory.read_dir().with_context(|| format!("cannot read templates in {}", directory.display()))?
        {
            let (path, name) = entry.map(|entry| (entry.path(), entry.file_name().to_string_lossy().into_owned()))?;
            if path.is_file() && !name.starts_with('.') && !name.ends_with('~') {
                own.insert(name.trim_end_matches(".tera").to_owned(), read_text(&path)?);
            }
        }
        Self::with(own)
    }

    fn with(own: BTreeMap<String, String>) -> Result<Self> {
        let built_in =
            embedded::TEMPLATES.iter().map(|(name, bytes)| (name.to_string(), String::from_utf8_lossy(bytes).into()));
        let mut all: BTreeMap<String, String> = built_in.collect();
        let additions = own.keys().filter(|name| !all.contains_key(*name) && !name.starts_with('_')).cloned().collect();
        all.extend(own);
        let mut tera = Tera::default();
        tera.register_filter("tex", |text: &str, _: Kwargs, _: &State| escape_tex(text));
        tera.register_filter("md", |text: &str, _: Kwargs, _: &State| escape_markdown(text));
        tera.register_filter("printable", |text: &str, _: Kwargs, _: &State| printable(text));
        tera.add_raw_templates(all).context("a template is wrong")?;
        Ok(Self { tera, additions })
    }

    /// The user's templates that replace no built-in one, less the partial ones, whose names start with `_`.
    pub fn additions(&self) -> impl Iterator<Item = &str> {
        self.additions.iter().map(String::as_str)
    }

    pub fn render(&self, name: &str, view: &impl Serialize) -> Result<String> {
        let context = tera::Context::from_serialize(view)?;
        self.tera.render(name, &context).with_context(|| format!("cannot render {name}"))
    }
}

/// pdfLaTeX stops at a character that its fonts lack, so those past Latin-1's letters are written by number.
fn escape_tex(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '[' | ']' | '*' | '`' => format!("{{{c}}}"),
        '–' => "--".to_owned(),
        _ if c.is_control() => " ".to_owned(),
        _ if c.is_ascii() || (('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c)) => c.to_string(),
        _ => format!("(U+{:04X})", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

fn escape_markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '#' | '$' | '@' => format!("\\{c}"),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// XML cannot hold control characters, even escaped.
fn printable(text: &str) -> String {
    let allowed = |c: char| c == '\n' || c == '\t' || !(c.is_control() || c == '\u{fffe}' || c == '\u{ffff}');
    text.chars().map(|c| if allowed(c) { c } else { char::REPLACEMENT_CHARACTER }).collect()
}

//! Reads what a check needs from `.cabal` and `cabal.project` files.

use super::project::{Component, Role};
use std::collections::HashMap;

/// A line and the more deeply indented lines under it.
#[derive(Clone, Copy)]
struct Block<'a> {
    head: &'a str,
    body: &'a [&'a str],
}

/// Real files nest conditionals a few deep.
const DEEPEST: usize = 64;

pub fn components(text: &str) -> Vec<Component> {
    let lines = lines(text);
    let mut reader = Reader::default();
    for section in blocks(&lines).filter(|block| block.keyword() == "flag") {
        let default = blocks(section.body).filter_map(Block::field).find(|(name, _)| name == "default");
        let on = default.is_none_or(|(_, values)| values.iter().any(|value| value.eq_ignore_ascii_case("true")));
        reader.flags.insert(section.argument().to_lowercase(), on);
    }
    let mut components = Vec::new();
    for section in blocks(&lines).filter(|block| block.field().is_none()) {
        let mut component = Component { name: section.head.trim().to_owned(), ..Component::default() };
        reader.read(section.body, &mut component, 0);
        component.role = match section.keyword().as_str() {
            "library" | "foreign-library" => Role::Library,
            "executable" => Role::Executable,
            "test-suite" | "benchmark" => Role::Auxiliary,
            "common" => {
                reader.common.insert(section.argument().to_lowercase(), component);
                continue;
            }
            _ => continue,
        };
        components.push(component);
    }
    components
}

/// The package locations of a `cabal.project`.
pub fn packages(text: &str) -> Vec<String> {
    let lines = lines(text);
    let fields = blocks(&lines).filter_map(Block::field);
    fields
        .filter(|(name, _)| name == "packages" || name == "optional-packages")
        .flat_map(|(_, values)| values)
        .collect()
}

#[derive(Default)]
struct Reader {
    flags: HashMap<String, bool>,
    common: HashMap<String, Component>,
}

impl Reader {
    fn read(&self, lines: &[&str], component: &mut Component, depth: usize) {
        let mut branch_taken = false;
        for block in blocks(lines) {
            if let Some((name, values)) = block.field() {
                self.set(&name, values, component);
                continue;
            }
            let keyword = block.keyword();
            branch_taken &= keyword != "if";
            if !branch_taken && depth < DEEPEST && (keyword == "else" || self.holds(block.argument())) {
                branch_taken = true;
                self.read(block.body, component, depth + 1);
            }
        }
    }

    fn set(&self, field: &str, values: Vec<String>, component: &mut Component) {
        let list = match field {
            "hs-source-dirs" | "hs-source-dir" => &mut component.source_dirs,
            "include-dirs" => &mut component.include_dirs,
            "default-extensions" | "extensions" => &mut component.extensions,
            "cpp-options" | "ghc-options" => &mut component.flags,
            "exposed-modules" | "other-modules" | "main-is" => &mut component.modules,
            "default-language" => return drop(component.extensions.splice(0..0, values)),
            "import" => {
                for common in values.iter().filter_map(|name| self.common.get(&name.to_lowercase())) {
                    component.inherit(common);
                }
                return;
            }
            _ => return,
        };
        list.extend(values);
    }

    /// Evaluates a condition for the default flags, this system and the newest GHC.
    fn holds(&self, condition: &str) -> bool {
        let spaced = condition.to_lowercase().replace('(', " ( ").replace(')', " ) ").replace('!', " ! ");
        let spaced = spaced.replace("&&", " && ").replace("||", " || ");
        self.disjunction(&mut spaced.split_whitespace().take(4 * DEEPEST))
    }

    /// Reads up to and including the closing parenthesis.
    fn disjunction<'a>(&self, tokens: &mut impl Iterator<Item = &'a str>) -> bool {
        let (mut any, mut all, mut negated) = (false, true, false);
        while let Some(token) = tokens.next().filter(|&token| token != ")") {
            match token {
                "||" => (any, all) = (any || all, true),
                "&&" => {}
                "!" => negated = !negated,
                _ => all &= self.test(token, tokens) != std::mem::take(&mut negated),
            }
        }
        any || all
    }

    fn test<'a>(&self, name: &str, tokens: &mut impl Iterator<Item = &'a str>) -> bool {
        match name {
            "(" => return self.disjunction(tokens),
            "true" | "false" => return name == "true",
            _ => {}
        }
        let argument: String = tokens.skip(1).take_while(|&token| token != ")").collect();
        match name {
            "flag" => self.flags.get(&argument).copied().unwrap_or(true),
            "os" => argument.replace("osx", "macos").replace("darwin", "macos") == std::env::consts::OS,
            "arch" => argument == std::env::consts::ARCH,
            "impl" => argument.strip_prefix("ghc").is_some_and(|range| {
                range.is_empty() || range.split("||").any(|range| range.starts_with('>') && !range.contains('<'))
            }),
            _ => false,
        }
    }
}

impl Block<'_> {
    /// The name, in lower case, and the values of `name: values`.
    fn field(self) -> Option<(String, Vec<String>)> {
        let (name, first) = self.head.split_once(':').filter(|(name, _)| !name.trim().contains([' ', '(']))?;
        let values = std::iter::once(&first).chain(self.body).flat_map(|line| words(line)).collect();
        Some((name.trim().to_lowercase(), values))
    }

    fn keyword(&self) -> String {
        let word = self.head.trim_start().chars().take_while(|&c| c.is_ascii_alphabetic() || c == '-');
        word.collect::<String>().to_lowercase()
    }

    fn argument(&self) -> &str {
        self.head.trim_start()[self.keyword().len()..].trim()
    }
}

/// The lines that say something. Braces, which old files have besides their indentation, are dropped.
fn lines(text: &str) -> Vec<&str> {
    let lines = text.lines().map(|line| line.trim_end().trim_end_matches('{').trim_end());
    lines.filter(|line| !matches!(line.trim_start(), "" | "}") && !line.trim_start().starts_with("--")).collect()
}

fn blocks<'a>(mut lines: &'a [&'a str]) -> impl Iterator<Item = Block<'a>> {
    let indentation = |line: &str| line.len() - line.trim_start().len();
    std::iter::from_fn(move || {
        let (head, rest) = lines.split_first()?;
        let (body, rest) = rest.split_at(rest.iter().take_while(|line| indentation(line) > indentation(head)).count());
        lines = rest;
        Some(Block { head, body })
    })
}

/// Splits at commas and spaces, but not inside quotes.
pub fn words(line: &str) -> Vec<String> {
    let mut quoted = false;
    let pieces = line.split(|c: char| {
        quoted ^= c == '"';
        !quoted && (c == ',' || c.is_whitespace())
    });
    let pieces = pieces.filter(|piece| !piece.is_empty()).take_while(|&piece| piece != "--");
    pieces
        .map(|piece| piece.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(piece).to_owned())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_stanzas_and_conditionals_reach_the_component() {
        let text = "name: demo\r\nflag Fast\r\n  default: False\r\ncommon shared\r\n  default-extensions:\r\n    \
            LambdaCase,\r\n    -- GADTs\r\n    BangPatterns\r\nLibrary\r\n  import: shared\r\n  \
            Hs-Source-Dirs: src, \"more src\"\r\n  default-language: GHC2021\r\n  \
            if flag(fast) || !(impl(ghc >= 8.0) && true)\r\n    cpp-options: -DFAST\r\n  \
            elif impl(ghc < 7)\r\n    cpp-options: -DOLD\r\n  else\r\n    cpp-options: -DSLOW=2\r\n\
            test-suite spec\r\n  main-is: Spec.hs\r\n";
        let [library, suite] = components(text).try_into().unwrap();
        assert_eq!(library.source_dirs, ["src", "more src"]);
        assert_eq!(library.extensions, ["GHC2021", "LambdaCase", "BangPatterns"]);
        assert_eq!(library.flags, ["-DSLOW=2"]);
        assert_eq!((suite.role, suite.modules), (Role::Auxiliary, vec!["Spec.hs".to_owned()]));
    }
}

//! Counts code and annotations in a module's source.

mod exact;
mod paper;

use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Counting {
    /// By the lexer, with the spellings of both dialects.
    #[default]
    Exact,
    /// By the textual rules that give the paper's table.
    Paper,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub loc: u32,
    pub specs: u32,
    pub spec_lines: u32,
    pub annots: u32,
    pub annot_lines: u32,
    pub qualifs: u32,
    pub qualif_lines: u32,
    pub serious: u32,
    pub hints: u32,
    pub witnesses: u32,
}

enum Class {
    Spec,
    Qualifier,
    Serious,
    Hint,
    OtherAnnotation,
    Pragma,
}

impl Counting {
    pub fn count(self, path: &Path, bytes: &[u8]) -> Counts {
        match self {
            Self::Exact => exact::count(path, bytes),
            Self::Paper => {
                paper::count(&String::from_utf8_lossy(bytes), path.extension().is_some_and(|it| it == "lhs"))
            }
        }
    }
}

impl Counts {
    fn add(&mut self, class: Class, text: &str) {
        self.serious += u32::from(matches!(class, Class::Serious));
        self.hints += u32::from(matches!(class, Class::Hint));
        let (items, lines) = match class {
            Class::Spec => (&mut self.specs, &mut self.spec_lines),
            Class::Qualifier => (&mut self.qualifs, &mut self.qualif_lines),
            Class::Serious | Class::Hint | Class::OtherAnnotation => (&mut self.annots, &mut self.annot_lines),
            Class::Pragma => return,
        };
        *items += 1;
        *lines += 1 + text.matches('\n').count() as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "\
{-# LANGUAGE BangPatterns #-}
{-@ LIQUID \"--no-totality\" @-}
{-# LANGUAGE CPP #-}
module Sample where
{-----
prose
-----}
-- {-@ Lazy commented @-}
{-@ lazy spin @-}
{-@ Decrease go 2 @-}
{-@ qualif Small(v:Int): v < 9 @-}
{-@ lazy :: n:Nat
         -> Nat / [n] @-}
{- LIQUID WITNESS -}
lazy n = length \"{-@ quoted @-}\"
";

    #[test]
    fn exact_counting_follows_the_lexer() {
        let counts = Counting::Exact.count(Path::new("Sample.hs"), SAMPLE.as_bytes());
        let annotations = Counts { specs: 1, spec_lines: 2, annots: 2, annot_lines: 2, ..counts };
        assert_eq!(counts, annotations);
        assert_eq!((counts.loc, counts.qualifs, counts.serious, counts.hints, counts.witnesses), (4, 1, 1, 2, 1));
    }

    #[test]
    fn the_papers_rules_keep_their_quirks() {
        let counts = Counting::Paper.count(Path::new("Sample.hs"), SAMPLE.as_bytes());
        // The LIQUID pragma hides the next line, and the ruled comment counts as two lines of code.
        assert_eq!(counts.loc, 5);
        // `lazy` in lower case and the quoted text are specs; the commented mark is serious; `/ [n]` is no hint.
        assert_eq!((counts.specs, counts.spec_lines, counts.annots), (3, 4, 2));
        assert_eq!((counts.qualifs, counts.serious, counts.hints, counts.witnesses), (1, 1, 1, 1));
    }

    #[test]
    fn only_the_code_of_a_literate_file_counts() {
        for text in ["prose\n> a = 1\n>\n> b = 2\nprose\n", "prose\n\\begin{code}\na = 1\nb = 2\n\\end{code}\nprose\n"]
        {
            for counting in [Counting::Exact, Counting::Paper] {
                assert_eq!(counting.count(Path::new("A.lhs"), text.as_bytes()).loc, 2, "{counting:?} of {text}");
            }
        }
    }
}

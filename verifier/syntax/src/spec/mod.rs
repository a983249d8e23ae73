//! The grammar of annotations.
//!
//! It reads characters, not Haskell's tokens, since `x:a<p>->[b]<q>` must fall apart where Haskell would see long
//! operators. Types and values overlap, so it backtracks, within a budget that keeps its time linear.

mod cursor;
mod data;
mod item;
mod logic;
mod measure;
mod types;

use crate::annotation::{Annotation, SpecFile};
use crate::error::Result;
use crate::fixity::Fixity;
use crate::limits::{Depth, Sharing};
use crate::source::Text;
use crate::{Error, Symbol};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How often each byte may be read again, on average.
const REREADINGS: usize = 32;
const REREADING_ALLOWANCE: usize = 4096;

/// What lasts from one annotation of a module to the next.
#[derive(Default)]
struct ModuleState {
    /// From `{-@ infixl 6 +++ @-}`.
    fixities: FxHashMap<Symbol, Fixity>,
    sharing: Sharing,
}

struct Parser<'a> {
    text: &'a Text,
    /// Of the next token: white space and comments are skipped eagerly.
    at: usize,
    end: usize,
    /// Of the last token that was read.
    previous_end: usize,
    /// In a `.spec` or `.hquals` file, not between `{-@` and `@-}`.
    in_file: bool,
    /// Inside brackets, no line starts a new item.
    enclosed: bool,
    /// The measure whose equations may follow.
    measure: Option<Symbol>,
    template: logic::Template,
    module: &'a mut ModuleState,
    depth: Depth,
    /// Bytes that may still be read again.
    budget: usize,
    /// A malformed comment, which outranks any error that it causes.
    comment_error: Option<Error>,
}

/// Reads the annotations of one module, given the text between each `{-@` and `@-}`.
pub fn annotations(text: &Text, ranges: impl IntoIterator<Item = Range<usize>>) -> Result<Vec<Annotation>> {
    let mut module = ModuleState::default();
    let mut annotations = Vec::new();
    for range in ranges {
        Parser::new(text, range, false, &mut module).items(&mut annotations)?;
    }
    Ok(annotations)
}

pub fn file(text: &Text) -> Result<SpecFile> {
    let mut module = ModuleState::default();
    let mut parser = Parser::new(text, 0..text.as_str().len(), true, &mut module);
    let mut file = SpecFile { module: None, annotations: Vec::new() };
    if parser.eat_word("module") {
        parser.expect_word("spec")?;
        file.module = Some(parser.module_name()?);
        parser.expect_word("where")?;
    }
    parser.items(&mut file.annotations)?;
    Ok(file)
}

impl<'a> Parser<'a> {
    fn new(text: &'a Text, range: Range<usize>, in_file: bool, module: &'a mut ModuleState) -> Self {
        let mut parser = Self {
            text,
            at: range.start,
            end: range.end,
            previous_end: range.start,
            in_file,
            enclosed: false,
            measure: None,
            template: logic::Template::default(),
            module,
            depth: Depth::default(),
            budget: range.len() * REREADINGS + REREADING_ALLOWANCE,
            comment_error: None,
        };
        parser.advance(0);
        parser
    }

    fn items(&mut self, annotations: &mut Vec<Annotation>) -> Result<()> {
        let mut result = Ok(());
        while result.is_ok() && !self.rest().is_empty() {
            result = self.item(annotations);
        }
        self.check_budget()?;
        self.comment_error.take().map_or(result, Err)
    }
}

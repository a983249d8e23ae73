//! A file's comments and lines of code, for counting. Malformed text counts as code.

use crate::lexer::{Kind, Lexeme, Scanner};
use crate::source::Text;
use crate::{Extensions, Source, Span, Symbol};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// Lines with anything but comments, annotations, prose and white space. Pragmas and CPP directives are code.
    pub code_lines: usize,
    /// The outermost ones, in the file's order.
    pub comments: Vec<Comment>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    pub kind: CommentKind,
    /// Between the delimiters.
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommentKind {
    Line,
    Block,
    Annotation,
}

/// Does not run CPP, so every arm of a conditional counts.
pub fn outline(source: Source) -> Outline {
    let text = Text::verbatim(&source.code(), source.file);
    let mut scanner = Scanner::new(&text, &Extensions::default());
    let mut outline = Outline::default();
    let mut last_counted = 0;
    loop {
        let (first_line, code) = match scanner.next() {
            Ok((Lexeme::Token(Kind::End), _)) => return outline,
            Ok((lexeme, range)) => {
                let span = text.span(range.clone());
                if let Some((kind, body)) = comment(lexeme) {
                    outline.comments.push(Comment { kind, text: body.to_owned(), span });
                    continue;
                }
                (span.start.line, &text.as_str()[range])
            }
            Err(error) => (error.span.start.line, "?"),
        };
        for (line, part) in (first_line..).zip(code.lines()) {
            if line > last_counted && !part.trim().is_empty() {
                outline.code_lines += 1;
                last_counted = line;
            }
        }
    }
}

/// The name after the first `module` that precedes every `import`. Does not run CPP.
pub fn module_name(source: Source) -> Option<Symbol> {
    let text = Text::verbatim(&source.code(), source.file);
    let mut scanner = Scanner::new(&text, &Extensions::default());
    let mut after_keyword = false;
    loop {
        match scanner.next() {
            Ok((Lexeme::Token(Kind::End | Kind::Import), _)) => return None,
            Ok((Lexeme::Token(Kind::Con(_)), range)) if after_keyword => {
                return Some(Symbol::new(&text.as_str()[range]));
            }
            Ok((Lexeme::Token(kind), _)) => after_keyword = kind == Kind::Module,
            _ => {}
        }
    }
}

fn comment(lexeme: Lexeme<'_>) -> Option<(CommentKind, &str)> {
    match lexeme {
        Lexeme::LineComment(body) => Some((CommentKind::Line, body)),
        Lexeme::BlockComment(body) => Some((CommentKind::Block, body)),
        Lexeme::Annotation(body) => Some((CommentKind::Annotation, body)),
        Lexeme::Token(_) | Lexeme::Pragma(_) => None,
    }
}

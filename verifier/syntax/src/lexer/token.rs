//! Haskell's tokens.

use crate::{Name, Span};
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// In the preprocessed text.
    pub range: Range<usize>,
    /// For layout: from 1, after CPP, with tab stops 8 apart.
    pub column: u32,
    pub starts_line: bool,
    /// It touches what follows and not what precedes, as the `!` of `f !x` does.
    pub prefix: bool,
    /// The index of the bracket that closes this one, or else the token's own.
    pub last: usize,
}

/// Declares [`Kind`] with the spellings of its fixed tokens.
macro_rules! kinds {
    ($($fixed:ident $spelling:literal $(| $unicode:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            Var(Name),
            Con(Name),
            /// Symbolic or in backquotes.
            VarOperator(Name),
            ConOperator(Name),
            /// An index into the literals.
            Literal(usize),
            /// What the parser sees in place of a token that layout puts outside the current item.
            Break,
            End,
            $($fixed,)*
        }

        impl Kind {
            pub fn fixed(text: &str) -> Option<Self> {
                match text {
                    $($spelling $(| $unicode)? => Some(Self::$fixed),)*
                    _ => None,
                }
            }

            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $(Self::$fixed => Some($spelling),)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    Case "case", Class "class", Data "data", Default "default", Deriving "deriving", Do "do", Else "else",
    If "if", Import "import", In "in", Infix "infix", Infixl "infixl", Infixr "infixr", Instance "instance",
    Let "let", Module "module", Newtype "newtype", Of "of", Then "then", Type "type", Where "where",
    Underscore "_", DotDot "..", DoubleColon "::" | "∷", Equals "=", Backslash "\\", Bar "|", At "@",
    LeftArrow "<-" | "←", Arrow "->" | "→", FatArrow "=>" | "⇒",
    OpenParen "(", CloseParen ")", OpenBracket "[", CloseBracket "]", OpenBrace "{", CloseBrace "}",
    OpenUnboxed "(#", CloseUnboxed "#)", Comma ",", Semicolon ";", Backquote "`", Tick "'",
    SourcePragma "{-# SOURCE #-}",
}

impl Kind {
    pub fn opens(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenBracket | Self::OpenBrace | Self::OpenUnboxed)
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace | Self::CloseUnboxed)
    }

    /// Whether it is this unqualified variable or operator, such as `forall` or `!`, which only some places reserve.
    pub fn is(self, word: &str) -> bool {
        matches!(self, Self::Var(name) | Self::VarOperator(name) if name.qualifier.is_none() && name.base == word)
    }
}

//! Haskell's classes of characters, and its comments.

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn continues_name(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '\'')
        || (!character.is_ascii() && character.general_category() == GeneralCategory::NonspacingMark)
}

pub fn is_symbol(character: char) -> bool {
    use GeneralCategory::{ConnectorPunctuation, DashPunctuation, OtherPunctuation};
    if character.is_ascii() {
        return character.is_ascii_punctuation()
            && !matches!(character, '(' | ')' | ',' | ';' | '[' | ']' | '`' | '{' | '}' | '_' | '"' | '\'');
    }
    character.general_category_group() == GeneralCategoryGroup::Symbol
        || matches!(character.general_category(), ConnectorPunctuation | DashPunctuation | OtherPunctuation)
}

/// The length of the longest prefix whose characters all pass.
pub fn length_while(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|character| !test(character)).unwrap_or(text.len())
}

/// The length of the module names and dots that qualify the name or operator at the start of the text.
pub fn qualifier_length(text: &str) -> usize {
    let mut length = 0;
    while text[length..].starts_with(char::is_uppercase) {
        let end = length + length_while(&text[length..], continues_name);
        match text[end..].strip_prefix('.') {
            Some(rest) if rest.starts_with(|next| starts_name(next) || is_symbol(next)) => length = end + 1,
            _ => break,
        }
    }
    length
}

pub fn starts_line_comment(text: &str) -> bool {
    text.starts_with("--") && !text.trim_start_matches('-').starts_with(is_symbol)
}

pub fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The length of the `{- … -}` at the start of the text, if it is closed.
pub fn block_comment_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"{-" => (at, depth) = (at + 2, depth + 1),
            b"-}" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

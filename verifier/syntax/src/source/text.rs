//! Text that remembers where each part of it stands in the user's file.

use crate::{FileId, Position, Span};
use std::ops::Range;

pub struct Text {
    file: FileId,
    content: String,
    /// Sorted by offset. The first is at 0.
    runs: Vec<Run>,
}

#[derive(Clone, Copy)]
struct Run {
    offset: usize,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    /// Copied from this place. Only the run's last character may be a newline or longer than a byte.
    Copied(Position),
    /// Produced by the macro call or `#include` between these places.
    Produced(Position, Position),
}

const FIRST: Position = Position { line: 1, column: 1 };

impl Text {
    pub fn verbatim(content: &str, file: FileId) -> Self {
        let mut text = Self { file, content: String::new(), runs: Vec::new() };
        text.push_copied(content, FIRST);
        text
    }

    pub fn file(&self) -> FileId {
        self.file
    }

    pub fn as_str(&self) -> &str {
        &self.content
    }

    pub fn push_copied(&mut self, content: &str, mut position: Position) {
        let base = self.content.len();
        self.content.push_str(content);
        self.runs.push(Run { offset: base, origin: Origin::Copied(position) });
        for (at, character) in content.char_indices() {
            position.column += 1;
            if character == '\n' {
                position = Position { line: position.line + 1, column: 1 };
            } else if character.is_ascii() {
                continue;
            }
            self.runs.push(Run { offset: base + at + character.len_utf8(), origin: Origin::Copied(position) });
        }
    }

    pub fn push_produced(&mut self, content: &str, by: Span) {
        self.runs.push(Run { offset: self.content.len(), origin: Origin::Produced(by.start, by.end) });
        self.content.push_str(content);
    }

    /// The place in the user's file of a range of bytes.
    pub fn span(&self, range: Range<usize>) -> Span {
        let start = self.extent(range.start).0;
        let last = self.content[..range.end].char_indices().next_back().filter(|_| !range.is_empty());
        Span { file: self.file, start, end: last.map_or(start, |(offset, _)| self.extent(offset).1) }
    }

    /// Where the character at this offset starts and ends.
    fn extent(&self, offset: usize) -> (Position, Position) {
        let run = self.runs[self.runs.partition_point(|run| run.offset <= offset) - 1];
        match run.origin {
            Origin::Copied(Position { line, column }) => {
                let column = column + (offset - run.offset) as u32;
                (Position { line, column }, Position { line, column: column + 1 })
            }
            Origin::Produced(start, end) => (start, end),
        }
    }
}

//! Seeded mutation of sample files, and what must hold of any input. `examples/fuzz.rs` uses it too.

use ebb_syntax::{
    Error, FileId, Settings, Source, decode, module_name, outline, parse_annotation, parse_module, parse_spec,
};
use fastrand::Rng;
use std::ops::Range;
use std::path::Path;

const FILE: FileId = FileId(0);

const WORDS: &str = "( ) [ ] { } (# #) {- -} {-@ @-} {-# #-} -- // /* */ , ; ` ' \" \\ | = :: -> <- => @ ~ ! - . .. : < > \
    << ? _ # $ * && 0 0x 1e9 1.5 -1# '\\ '\\^ \\& A. A.B x' é ∀ → ⊕ 😀 \u{301} let in where do of if then else case forall \
    data type class instance deriving module import \\case measure qualif assume exists not mod func( @( [<;>] \
    defined TWICE( __LINE__ \\begin{code} \\end{code}";
const LINES: &[&str] = &[
    "\n",
    "\n  ",
    "\t",
    "\r",
    "\\\n",
    "\n> ",
    "\n#if ",
    "\n#elif ",
    "\n#else\n",
    "\n#endif\n",
    "\n#define ",
    "\n#define x(a) x(a a)\n",
    "\n#include \"self.h\"\n",
];
const EXTENSIONS: &[&str] = &[
    "MagicHash",
    "UnboxedTuples",
    "BlockArguments",
    "LambdaCase",
    "TemplateHaskell",
    "QuasiQuotes",
    "DerivingVia",
    "NoStarIsType",
];

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Haskell,
    Cpp,
    Annotations,
}

impl Target {
    pub fn sample(self) -> &'static [u8] {
        match self {
            Self::Haskell => include_bytes!("../samples/Tour.hs"),
            Self::Cpp => include_bytes!("../samples/Macros.hs"),
            Self::Annotations => include_bytes!("../samples/Tour.spec"),
        }
    }
}

/// Some paragraphs of a sample, with a few edits.
pub fn mutate(samples: &[Vec<u8>], rng: &mut Rng) -> Vec<u8> {
    let sample = &samples[rng.usize(..samples.len())];
    let mut breaks = vec![0];
    breaks.extend((1..sample.len()).filter(|&at| sample[..at].ends_with(b"\n\n")));
    breaks.push(sample.len());
    let first = if rng.u8(..4) == 0 { 0 } else { rng.usize(..breaks.len() - 1) };
    let mut input = sample[breaks[first]..breaks[(first + rng.usize(1..8)).min(breaks.len() - 1)]].to_vec();
    for _ in 0..1 << rng.u8(..4) {
        let place = short_range(input.len(), rng);
        let donor = &samples[rng.usize(..samples.len())];
        let word = |rng: &mut Rng| WORDS.split(' ').nth(rng.usize(..WORDS.split(' ').count())).unwrap_or_default();
        let (removed, inserted) = match rng.u8(..16) {
            0..=2 => (place, Vec::new()),
            3..=5 => (place.start..place.start, word(rng).into()),
            6..=8 => (place, format!(" {} ", word(rng)).into()),
            9..=10 => (place.start..place.start, LINES[rng.usize(..LINES.len())].into()),
            11..=12 => (place, donor[short_range(donor.len(), rng)].to_vec()),
            13 => (place.clone(), input[place].repeat(1 << rng.u8(..11))),
            14 => (place, vec![rng.u8(..)]),
            _ => (place.start..input.len(), Vec::new()),
        };
        input.splice(removed, inserted);
    }
    input
}

fn short_range(length: usize, rng: &mut Rng) -> Range<usize> {
    let start = rng.usize(..=length);
    let longest = 1 << rng.u8(..6);
    start..length.min(start + rng.usize(..=longest))
}

/// Panics if a parser does, or misplaces its error. Tells whether the input was accepted.
pub fn check(target: Target, input: &[u8], rng: &mut Rng) -> bool {
    let Ok(text) = decode(input, FILE) else { return false };
    let result = match target {
        Target::Annotations if rng.bool() => parse_spec(&text, FILE).map(drop),
        Target::Annotations => parse_annotation(&text, FILE).map(drop),
        Target::Haskell | Target::Cpp => check_module(target, &text, rng),
    };
    if let Err(Error { span, message, .. }) = &result {
        let width = text.split('\n').nth(span.start.line as usize - 1).map_or(0, |line| line.chars().count());
        assert!(span.start.line as usize <= text.lines().count() + 1, "{span:?} is past the end: {message}");
        assert!((1..=width + 1).contains(&(span.start.column as usize)), "{span:?} is off its line: {message}");
        assert!(span.start <= span.end, "{span:?} runs backwards: {message}");
    }
    result.is_ok()
}

fn check_module(target: Target, text: &str, rng: &mut Rng) -> Result<(), Error> {
    let source = Source { file: FILE, path: Path::new(if rng.u8(..16) == 0 { "A.lhs" } else { "A.hs" }), text };
    assert!(outline(source).code_lines <= text.lines().count());
    assert!(module_name(source).is_none_or(|name| text.contains(name.as_str())));
    let parse = |extensions: &[&str]| {
        let settings =
            Settings { defines: Vec::new(), extensions: extensions.iter().map(|&name| name.to_owned()).collect() };
        parse_module(source, &settings, &mut |_, name| (name == "self.h").then(|| (name.into(), text.into())))
    };
    if let Target::Haskell = target {
        return parse(&EXTENSIONS.iter().copied().filter(|_| rng.bool()).collect::<Vec<_>>()).map(drop);
    }
    let result = parse(&["CPP"]);
    if !["#", "/*", "__", "MIN_VERSION"].iter().any(|mark| text.contains(mark)) {
        assert_eq!(
            format!("{result:?}").replace("\"CPP\": true", ""),
            format!("{:?}", parse(&[])),
            "CPP changed plain text"
        );
    }
    result.map(drop)
}

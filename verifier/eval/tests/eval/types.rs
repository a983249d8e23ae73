//! The inferred types of expressions.

use crate::loading::check;
use ebb_verifier::{Options, Typed};

const SOURCE: &str = "module M where
{-@ lazy below @-}
{-@ below :: n:Nat -> {v:Nat | v < n} @-}
below :: Int -> Int
below n = if n > 0 then n - 1 else below n
f :: [Int] -> Int
f xs = let k = length (reverse (map abs xs)) in below k
g :: Int -> [Int]
g v = map (\\i -> 6 `div` i) (filter (> 0) [v + 1])
";

fn text(typed: &Typed) -> &'static str {
    let line = SOURCE.lines().nth(typed.line as usize - 1).unwrap();
    line.get(typed.column as usize - 1..typed.end_column as usize - 1).unwrap_or_default()
}

#[test]
fn types_use_the_users_names_and_withhold_serious_facts() {
    let mut options = Options::default();
    let plain = check(SOURCE, &options);
    options.types = true;
    let report = check(SOURCE, &options);
    let of = |line, wanted| {
        let typed = report.types.iter().find(|typed| typed.line == line && text(typed) == wanted).expect(wanted);
        (typed.refined.as_str(), typed.serious)
    };
    assert_eq!(of(5, "below"), ("n:{v:Int | v >= 0} -> {v:Int | v >= 0 && v < n}", true));
    assert_eq!(of(7, "reverse (map abs xs)"), ("{v:[{v:Int | v >= 0}] | len v == len xs}", false));
    assert_eq!(of(7, "below k"), ("Int", true));
    assert_eq!(of(9, "v + 1"), ("{v':Int | v' == v + 1}", false));
    assert!(of(9, "i").0.contains("> 0"), "{:?}", of(9, "i"));
    assert!(plain.types.is_empty());
    assert_eq!((plain.verdict, plain.stats.queries), (report.verdict, report.stats.queries));
}

//! A cache changes the time of a check, and nothing else.

use crate::scenario::write;
use ebb_verifier::{Options, Report, Verdict};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// Each `«a¦b»` is a place to edit. With the first choice everywhere the program is SAFE.
const FILES: [(&str, &str); 3] = [
    (
        "Client.hs",
        "module Client where
import Shapes
import Limits
«¦-- A comment, which moves every line below.\n»
{-@ share :: Nat -> «Nat¦Pos» @-}
share :: Int -> Int
share n = n `div` width «1¦0¦2»

{-@ total :: xs:[a] -> {v:Int | v «>=¦=¦>» len xs} @-}
total :: [a] -> Int
total = go 0
  where
    {-@ go :: acc:Int -> ys:[b] -> {v:Int | v >= acc + len ys} @-}
    go :: Int -> [b] -> Int
    go acc [] = acc
    go acc (_ : rest) = go (acc + «1¦2¦0») rest

countdown :: Int -> Int
countdown n = if n «<=¦==» 0 then 0 else countdown (n - step)

{-@ weigh :: Shape -> Nat @-}
weigh :: Shape -> Int
weigh Dot = 0
weigh whole@(Ring inner) = if rings inner < rings whole then 1 else error \"flat\"

guarded :: Int -> Int
guarded d = let evidence = above d in const (1 `div` d) evidence
",
    ),
    (
        "Shapes.hs",
        "module Shapes where
data Shape = Dot | Ring Shape
{-@ measure rings @-}
rings :: Shape -> Int
rings Dot = 0
rings (Ring inner) = «1¦0¦2» + rings inner
{-@ width :: «Nat¦Pos» -> «Pos¦Nat» @-}
width :: Int -> Int
width n = n + 1
«¦{-@ lazy above @-}»
{-@ above :: d:Int -> {v:Int | d > 0} @-}
above :: Int -> Int
above d = if d > 0 then d else above d
",
    ),
    ("Limits.spec", "module spec Limits where\nstep :: {v:Int | v «>¦>=» 0}\n"),
];
const EDITS: usize = 40;

struct Project {
    folder: TempDir,
    /// For each place to edit, in order.
    choices: Vec<usize>,
}

impl Project {
    fn new() -> Self {
        let places = FILES.iter().map(|(_, text)| text.matches('«').count()).sum();
        let project = Self { folder: tempfile::tempdir().unwrap(), choices: vec![0; places] };
        write(project.folder.path(), "Limits.hs", "module Limits where\nstep :: Int\nstep = 1\n");
        project.save();
        project
    }

    fn save(&self) {
        let mut choices = self.choices.iter();
        for (path, template) in FILES {
            let pieces = template.split(['«', '»']).enumerate().map(|(index, piece)| match index % 2 {
                0 => piece,
                _ => piece.split('¦').cycle().nth(*choices.next().unwrap()).unwrap(),
            });
            write(self.folder.path(), path, &pieces.collect::<String>());
        }
    }

    fn cache(&self) -> PathBuf {
        self.folder.path().join("cache")
    }

    fn check(&self, cache: Option<&Path>) -> Report {
        let mut options = Options::default();
        options.include.push(self.folder.path().to_owned());
        options.no_counterexamples = true;
        options.cache = cache.map(Path::to_owned);
        ebb_verifier::check(&self.folder.path().join("Client.hs"), &options)
    }
}

/// All of a report but its measurements, and the values that the solver happened to offer in its messages.
fn findings(report: &Report) -> String {
    let places = report.diagnostics.iter().map(|it| (it.kind, it.line, it.column, it.message.lines().next()));
    format!("{:?} {:?} {:?} {:?}", report.verdict, Vec::from_iter(places), report.recursive, report.trusted)
}

#[test]
fn edits_give_the_same_reports_with_and_without_a_cache() {
    let (mut project, mut random) = (Project::new(), Rng::with_seed(7));
    let mut outcomes = BTreeSet::new();
    for edit in 0..EDITS {
        let (cached, fresh) = (project.check(Some(&project.cache())), project.check(None));
        assert_eq!(findings(&cached), findings(&fresh), "after edit {edit}, with {:?}", project.choices);
        outcomes.insert((fresh.verdict, fresh.diagnostics.len()));
        // Going back to the start now and then keeps SAFE versions in the cache and among the outcomes.
        if random.u8(..3) == 0 {
            project.choices.fill(0);
        }
        let place = random.usize(..project.choices.len());
        project.choices[place] += 1;
        project.save();
    }
    let verdicts: BTreeSet<_> = outcomes.iter().map(|(verdict, _)| *verdict).collect();
    assert_eq!(Vec::from_iter(verdicts), [Verdict::Safe, Verdict::Unsafe]);
    assert!(outcomes.len() > 3, "{outcomes:?}");
}

#[test]
fn every_edit_of_a_cached_safe_program_is_noticed() {
    let mut project = Project::new();
    for place in 0..project.choices.len() {
        project.choices.fill(0);
        project.save();
        assert_eq!(project.check(Some(&project.cache())).verdict, Verdict::Safe);
        project.choices[place] = 1;
        project.save();
        assert_eq!(findings(&project.check(Some(&project.cache()))), findings(&project.check(None)), "place {place}");
    }
}

#[test]
fn a_second_run_asks_fewer_questions() {
    let project = Project::new();
    let [first, second] = [(); 2].map(|()| project.check(Some(&project.cache())));
    assert_eq!(findings(&first), findings(&second));
    assert!(second.stats.queries < first.stats.queries, "{} then {}", first.stats.queries, second.stats.queries);
}

#[test]
fn a_damaged_cache_changes_no_report() {
    let (mut project, mut random) = (Project::new(), Rng::with_seed(11));
    project.choices[1] = 1;
    project.save();
    let expected = project.check(Some(&project.cache()));
    assert_eq!(expected.verdict, Verdict::Unsafe);
    let entry = fs::read_dir(project.cache()).unwrap().next().unwrap().unwrap().path();
    let sound = fs::read(&entry).unwrap();
    for round in 0..12 {
        let (mut bytes, place) = (sound.clone(), random.usize(..sound.len()));
        match round % 4 {
            0 => bytes.truncate(place),
            1 => bytes[place..].fill_with(|| random.u8(..)),
            2 => bytes.extend_from_within(place..),
            _ => bytes[place] ^= 1 << random.u8(..8),
        }
        fs::write(&entry, bytes).unwrap();
        assert_eq!(findings(&project.check(Some(&project.cache()))), findings(&expected), "round {round}");
    }
    assert_eq!(findings(&project.check(Some(&entry))), findings(&expected), "a file in the folder's place");
}

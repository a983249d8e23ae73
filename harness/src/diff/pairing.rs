//! Which module of one run is which of another.

use crate::output::digest;
use crate::run::Module;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap, HashSet};

const SKETCH_SIZE: usize = 16;
/// The share of lines that a renamed module keeps, as git takes it.
const LEAST_LIKENESS: f64 = 0.5;

pub type Pair<'a> = (&'a Module, &'a Module);

pub struct Pairing<'a> {
    /// In the new run's order.
    pub pairs: Vec<Pair<'a>>,
    pub removed: Vec<&'a Module>,
    pub added: Vec<&'a Module>,
}

/// The least hashes of a source's lines, from which to estimate how many lines two sources share (MinHash).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sketch(String);

impl Sketch {
    /// The module's own name is left out, since a renaming changes it.
    pub fn of(source: &str, name: &str) -> Self {
        let hashes: BTreeSet<_> = source.lines().map(|line| digest(line.replace(name, "").trim().as_bytes())).collect();
        Self(hashes.iter().take(SKETCH_SIZE).map(|hash| &hash[..6]).collect::<Vec<_>>().join(" "))
    }

    fn likeness(&self, other: &Self) -> f64 {
        let [ours, theirs] = [self, other].map(|sketch| sketch.0.split(' ').collect::<BTreeSet<_>>());
        let sample: Vec<_> = ours.union(&theirs).take(SKETCH_SIZE).collect();
        sample.iter().filter(|&&hash| ours.contains(hash) && theirs.contains(hash)).count() as f64 / sample.len() as f64
    }
}

impl<'a> Pairing<'a> {
    /// Matches modules by name, then by path, then by likeness.
    pub fn new(old: &'a [Module], new: &'a [Module]) -> Self {
        let mut pairing = Self { pairs: Vec::new(), removed: old.iter().collect(), added: new.iter().collect() };
        let keys: [fn(&Module) -> &str; 2] = [|module| &module.name, |module| &module.path];
        for key in keys {
            let known: HashMap<_, _> = pairing.removed.iter().map(|&module| (key(module), module)).collect();
            pairing.join(pairing.added.iter().filter_map(|&after| Some((*known.get(key(after))?, after))).collect());
        }
        let all = pairing.removed.iter().flat_map(|&before| pairing.added.iter().map(move |&after| (before, after)));
        let scored = all.map(|(before, after)| (before.sketch.likeness(&after.sketch), (before, after)));
        let mut alike: Vec<_> = scored.filter(|(likeness, _)| *likeness >= LEAST_LIKENESS).collect();
        alike.sort_by(|a, b| b.0.total_cmp(&a.0));
        pairing.join(alike.into_iter().map(|(_, pair)| pair).collect());
        pairing.pairs.sort_by_key(|(_, after)| after.position);
        pairing
    }

    /// Takes each candidate of which neither side is taken yet.
    fn join(&mut self, candidates: Vec<Pair<'a>>) {
        let (mut old, mut new) = (HashSet::new(), HashSet::new());
        for (before, after) in candidates {
            if !old.contains(&before.name) && new.insert(&after.name) {
                old.insert(&before.name);
                self.pairs.push((before, after));
            }
        }
        self.removed.retain(|module| !old.contains(&module.name));
        self.added.retain(|module| !new.contains(&module.name));
    }
}

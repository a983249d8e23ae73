//! Finds the commit that brought a regression, measuring as few as it can.

use super::store::Measured;
use crate::diff::{Category, Change, Diff, Direction, Memory, Policy};
use crate::git::Commit;
use crate::run::Run;
use anyhow::{Result, anyhow};

pub struct Culprit<'a> {
    pub first_bad: &'a Commit,
    /// Just before it, and impossible to judge, so that each may be the real one.
    pub unjudged: &'a [Commit],
    pub regressions: Vec<Change>,
}

/// Looks for the regressions that the last commit has against the first; absent if there are none. A fault that
/// came and went in between does not mislead it.
pub fn search<'a>(
    commits: &'a [Commit],
    policy: &Policy,
    mut measure: impl FnMut(&Commit) -> Result<Measured>,
) -> Result<Option<Culprit<'a>>> {
    let [first, .., last] = commits else { return Err(anyhow!("bisecting takes a range of at least two commits")) };
    let mut end = |commit: &Commit| {
        measure(commit)?.map_err(|_| anyhow!("{} cannot be measured, so it cannot end the range", commit.short()))
    };
    let baseline = end(first)?;
    let changes = |run: &Run| Diff::between(&baseline, run, &Memory::default(), policy).changes;
    let sought: Vec<Change> = changes(&end(last)?).into_iter().filter(|change| change.regression).collect();
    if sought.is_empty() {
        return Ok(None);
    }
    let is_sought = |change: &Change| {
        change.regression
            && sought.iter().any(|it| (&it.old_module, it.category) == (&change.old_module, change.category))
    };
    let hides_sought = |change: &Change| {
        (change.category, change.direction) == (Category::Error, Direction::Worse)
            && sought.iter().any(|it| it.old_module == change.old_module)
    };

    let (mut good, mut bad, mut regressions) = (0, commits.len() - 1, sought.clone());
    let mut unjudged = vec![false; commits.len()];
    while let Some(next) = (good + 1..bad).filter(|&at| !unjudged[at]).min_by_key(|&at| at.abs_diff((good + bad) / 2)) {
        match measure(&commits[next])?.map(|run| changes(&run)) {
            Ok(found) if found.iter().any(is_sought) => {
                (bad, regressions) = (next, found.into_iter().filter(is_sought).collect())
            }
            Ok(found) if !found.iter().any(hides_sought) => good = next,
            _ => unjudged[next] = true,
        }
    }
    Ok(Some(Culprit { first_bad: &commits[bad], unjudged: &commits[good + 1..bad], regressions }))
}

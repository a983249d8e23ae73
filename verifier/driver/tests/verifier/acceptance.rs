//! The modules of `tests/cases` and `tests/scenarios` get the reports that they ask for.

use crate::scenario::Scenario;
use std::fs;
use std::path::Path;

#[track_caller]
fn assert_all(scenarios: Vec<Scenario>) {
    assert!(!scenarios.is_empty());
    let faults: Vec<_> = scenarios.iter().filter_map(Scenario::fault).collect();
    assert!(faults.is_empty(), "{} of {} differ:\n{}", faults.len(), scenarios.len(), faults.join("\n"));
}

fn cases(folder: &str) -> Vec<Scenario> {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder)).unwrap();
    let read =
        |path: &Path| Scenario::new(&path.file_stem().unwrap().to_string_lossy(), &fs::read_to_string(path).unwrap());
    files.map(|file| read(&file.unwrap().path())).collect()
}

#[test]
fn unforced_values_lend_no_facts() {
    assert_all(cases("lazy"));
}

#[test]
fn terminating_functions_are_proved_without_hints() {
    assert_all(cases("terminates"));
}

#[test]
fn their_diverging_twins_are_rejected() {
    assert_all(cases("diverges"));
}

#[test]
fn refinements_and_totality_are_checked() {
    assert_all(cases("safety"));
}

#[test]
fn faults_that_users_have_reported_are_found() {
    assert_all(cases("reports"));
}

#[test]
fn facts_from_what_may_diverge_are_refused() {
    assert_all(Scenario::bundle(include_str!("../scenarios/evidence.txt")));
}

#[test]
fn right_programs_are_accepted() {
    assert_all(Scenario::bundle(include_str!("../scenarios/accepted.txt")));
}

#[test]
fn hidden_loops_are_rejected() {
    assert_all(Scenario::bundle(include_str!("../scenarios/loops.txt")));
}

#[test]
fn hidden_crashes_are_rejected() {
    assert_all(Scenario::bundle(include_str!("../scenarios/crashes.txt")));
}

#[test]
fn library_specs_admit_right_uses_and_no_wrong_ones() {
    assert_all(Scenario::bundle(include_str!("../scenarios/library.txt")));
}

#[test]
fn labels_and_specs_cross_modules() {
    assert_all(Scenario::bundle(include_str!("../scenarios/imports.txt")));
}

#[test]
fn what_is_not_checked_is_on_the_trusted_list() {
    assert_all(Scenario::bundle(include_str!("../scenarios/trust.txt")));
}

#[test]
fn contradictions_and_needless_annotations_are_pointed_out() {
    assert_all(Scenario::bundle(include_str!("../scenarios/advice.txt")));
}

#[test]
fn polymorphic_code_is_checked_at_each_instance() {
    assert_all(Scenario::bundle(include_str!("../scenarios/instances.txt")));
}

#[test]
fn annotations_are_read_or_refused() {
    assert_all(Scenario::bundle(include_str!("../scenarios/specs.txt")));
}

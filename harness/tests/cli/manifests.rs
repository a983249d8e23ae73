use crate::sandbox::Sandbox;
use std::os::unix::fs::symlink;

const MANIFEST: &str = "\
version: 1
name: démo
options:
  dialect: 2013
  include: src
groups:
  - name: First
    files: [src/**/*.hs]
    exclude: src/Old
    modules:
      - {path: src/B.hs, name: Renamed, reference: {loc: 7}}
";

fn counted(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    sandbox.ebb(&[&["bench", "--verifier", "none"], arguments].concat()).exits(0);
    sandbox.cells("ebb-run/results.csv", &["module", "group", "loc"])
}

fn with_sources() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.module("A", "a = 1").module("B", "").module("Old.C", "");
    sandbox
}

#[test]
fn a_manifest_is_read_however_it_was_saved() {
    let sandbox = with_sources();
    let utf16 = format!("\u{feff}{MANIFEST}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = MANIFEST.chars().map(|c| c as u8).collect();
    let texts = [
        MANIFEST.to_owned(),
        format!("\u{feff}{}", MANIFEST.replace('\n', "\r\n")),
        format!("---\n{}", MANIFEST.trim()),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, latin1]) {
        sandbox.write("my corpus.yml", bytes);
        assert_eq!(counted(&sandbox, &["my corpus.yml"]), ["A First 2", "Renamed First 1"]);
        assert_eq!(sandbox.json("ebb-run/run.json")["corpus"]["name"], "démo");
    }
    assert!(
        sandbox.read("ebb-run/report.html").contains(r#"<td class="n differs" data-value="1.0">1<small>7</small>"#)
    );
}

#[test]
fn a_mistake_in_a_manifest_is_named_with_its_place() {
    let sandbox = with_sources();
    for (right, wrong, complaint) in [
        ("groups", "gruops", "m.yaml:6:1: unknown key `gruops`; the nearest known is `groups`"),
        ("dialect", "dialekt", "m.yaml:4:3: options: unknown key `dialekt`; the nearest known is `dialect`"),
        ("loc", "lox", "unknown column `lox`; the nearest known is `loc`"),
        ("2013", "2031", "unknown value `2031`; the nearest known is `2013`"),
        ("version: 1", "version: 2", "not 2"),
        ("  dialect", "\tdialect", "not tabs"),
        ("src/**", "lib/**", "`lib/**/*.hs` matches no Haskell file"),
        ("src/B.hs", "src/Z.hs", "there is no file src/Z.hs"),
        ("include: src", "include: specs", "specs does not exist"),
        ("name: démo", "limits: {seconds: -1}", "limits.seconds"),
        (
            "name: démo",
            "limits: {seconds: soon}",
            "m.yaml:2:19: limits.seconds: invalid type: string \"soon\", expected a number",
        ),
        ("name: démo", "limits: 300", "expected keys with values"),
        ("name: démo", "verifier: rm", "unknown key `verifier`"),
        ("name: démo", "source: {git: x, commit: --upload-pack=evil}", "not a full commit hash"),
        ("démo", &"[".repeat(1 << 20), "m.yaml:2: brackets are nested deeper"),
        (MANIFEST, &format!("groups: [&g {{files: [{}]}}{}]", "a, ".repeat(500), ", *g".repeat(500)), "aliases"),
        (MANIFEST, "", "empty"),
    ] {
        sandbox.write("m.yaml", MANIFEST.replace(right, wrong)).ebb(&["bench", "m.yaml"]).exits(2).says(complaint);
    }
    assert!(!sandbox.path("ebb-run").exists());
}

#[test]
fn links_and_build_folders_add_no_module() {
    let sandbox = with_sources();
    sandbox
        .write("src/dist-newstyle/Copy.hs", "")
        .write("src/.stack-work/Copy.hs", "")
        .write("elsewhere/D.hs", "d = 1");
    for (target, link) in
        [(".", "src/loop"), ("Old", "src/Alias"), ("nowhere", "src/.#A.hs"), ("../elsewhere", "src/more")]
    {
        symlink(target, sandbox.path(link)).unwrap();
    }
    assert_eq!(counted(&sandbox, &["src"]), ["A  2", "B  1", "Old.C Old 1", "more/D more 1"]);
    symlink("nowhere", sandbox.path("src/Lost.hs")).unwrap();
    sandbox.ebb(&["bench", "src"]).exits(2).says("Lost.hs");
}

#[test]
fn modules_of_one_name_are_told_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("src/One.hs", "module Main where").write("src/Two.hs", "module Main where");
    assert_eq!(counted(&sandbox, &["src"]), ["One.hs  1", "Two.hs  1"]);
}

#[test]
fn a_git_source_is_fetched_once_at_its_commit() {
    let (origin, sandbox) = (with_sources(), Sandbox::new());
    let commit = origin.commit("first");
    origin.module("A", "").commit("second");
    let url = origin.path("").display().to_string();
    sandbox.write("m.yaml", format!("{MANIFEST}source: {{git: 'file://{url}', commit: {commit}}}\n"));
    let expected = ["A First 2", "Renamed First 1"];
    assert_eq!(counted(&sandbox, &["m.yaml", "--source", &url]), expected);
    assert_eq!(counted(&sandbox, &["m.yaml"]), expected);
    assert_eq!(origin.git(&["status", "--porcelain"]), "");
    drop(origin);
    assert_eq!(counted(&sandbox, &["m.yaml"]), expected);
    sandbox.ebb(&["bench", "m.yaml", "--cache-dir", "empty"]).exits(2).says("--source PATH");
}

#[test]
fn a_manifest_cannot_make_git_run_a_command() {
    let sandbox = with_sources();
    let commit = sandbox.commit("first");
    sandbox.write("permissive", "[protocol \"ext\"]\nallow = always\n");
    for url in ["ext::touch ran", "--upload-pack=touch ran"] {
        sandbox.write("m.yaml", format!("source: {{git: '{url}', commit: {commit}}}\n"));
        let mut command = sandbox.command(crate::sandbox::EBB, &["bench", "m.yaml"]);
        let output = command.env("GIT_CONFIG_GLOBAL", sandbox.path("permissive")).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(!sandbox.path("ran").exists(), "{url}");
    }
}

#[test]
fn a_corpus_cannot_bring_git_configuration_that_runs_a_command() {
    let sandbox = with_sources();
    let missing = "1".repeat(40);
    let configuration = format!(
        "[core]\nrepositoryformatversion = 1\nbare = true\n[extensions]\npartialClone = origin\n\
        [remote \"origin\"]\nurl = .\npromisor = true\nuploadpack = \"touch '{}'; false\"\n",
        sandbox.path("ran").display()
    );
    sandbox.write("src/config", configuration).write("src/HEAD", &missing);
    sandbox.write("src/objects/.keep", "").write("src/refs/.keep", "");
    assert_eq!(counted(&sandbox, &["src"]).len(), 3);
    sandbox.write("m.yaml", format!("source: {{git: src, commit: '{missing}'}}")).ebb(&["bench", "m.yaml"]).exits(2);
    assert!(!sandbox.path("ran").exists());
}

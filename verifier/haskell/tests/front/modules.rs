//! Imports, exports, spec files, and the look-ups that annotations use.

use crate::{failure_of_all, load, load_all, load_with, name, type_of};
use ebb_haskell::core::Owner;
use ebb_haskell::program::ModuleKind;
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_haskell::{Era, ErrorKind, LoadOptions, Program};

const SHAPES: (&str, &str) = (
    "src/Lib/Shapes.hs",
    "module Lib.Shapes (Shape(..), Secret, sides, limit, (<+>), module Data.Maybe) where\n\
     import Data.Maybe (fromJust)\n\
     infixr 5 <+>\n\
     data Shape = Square | Polygon { corners :: Int }\n\
     data Secret = Secret\n\
     x <+> xs = x : xs\n\
     limit = 3\n\
     hidden :: Int\n\
     hidden = limit\n\
     sides :: Shape -> Int\n\
     sides _ = hidden",
);

fn client(imports: &str, body: &str) -> String {
    format!("module Lib.Client where\n{imports}\n{body}")
}

#[test]
fn imports_are_found_at_the_root_that_the_name_implies() {
    let text = client("import Lib.Shapes", "f = corners Square <+> limit <+> fromJust Nothing");
    let program = load_all(&[("src/Lib/Client.hs", &text), SHAPES]);
    assert_eq!([type_of(&program, "f"), type_of(&program, "limit")], ["[Int]", "Int"]);
}

#[test]
fn lists_and_qualifiers_decide_what_is_in_scope() {
    let cases = [
        ("import Lib.Shapes", "hidden", false),
        ("import Lib.Shapes", "Secret", false),
        ("import Lib.Shapes", "isJust", false),
        ("import Lib.Shapes (Shape)", "Square", false),
        ("import Lib.Shapes (Shape(Square))", "Square", true),
        ("import Lib.Shapes (Shape(Square))", "corners", false),
        ("import Lib.Shapes (Shape(..))", "corners", true),
        ("import Lib.Shapes hiding (Square)", "Square", false),
        ("import Lib.Shapes hiding (Shape(..))", "corners", false),
        ("import Lib.Shapes hiding (Shape(..))", "sides", true),
        ("import qualified Lib.Shapes as S", "sides", false),
        ("import qualified Lib.Shapes as S", "S.sides", true),
        ("import qualified Lib.Shapes as S", "Lib.Shapes.sides", false),
        ("import Prelude (Maybe(..))", "Just", true),
        ("import Prelude (Maybe(..))", "not", false),
    ];
    for (import, used, is_in_scope) in cases {
        let text = client(import, &format!("f = {used}"));
        let loaded = load_with(&[("src/Lib/Client.hs", &text), SHAPES], &LoadOptions::default());
        assert_eq!(loaded.is_ok(), is_in_scope, "{import}: {used}");
    }
}

#[test]
fn faulty_imports_say_what_is_wrong_and_where() {
    let cases: [(&[_], _); 4] = [
        (&[("A.hs", "module A where\nimport B")], "A.hs:2: cannot find module `B`"),
        (
            &[("A.hs", "module A where\nimport B"), ("B.hs", "module B where\n\nimport A")],
            "B.hs:3: modules import each other: `A` imports `B` imports `A`",
        ),
        (&[("A.hs", "import B"), ("B.hs", "module C where")], "A.hs:1: B.hs holds module `C`, not `B`"),
        (&[("A.hs", "import B (b)"), ("B.hs", "module B where")], "A.hs:1: module `B` does not export `b`"),
    ];
    for (files, expected) in cases {
        let (kind, message) = failure_of_all(files);
        assert!(kind == ErrorKind::Import && message.starts_with(expected), "{message}");
    }
    assert_eq!(failure_of_all(&[("A.hs", "import B"), ("B.hs", "module B where\nb = )")]).0, ErrorKind::Parse);
}

#[test]
fn an_imported_body_is_typed_when_it_is_asked_for() {
    let root = ("A.hs", "import B");
    let definition_loads = |text| {
        let program = load_all(&[root, ("B.hs", text)]);
        let id = program.lookup_value(program.root(), name("b")).unwrap();
        program.definition(Owner::Value(id)).map(|found| found.is_some()).map_err(|error| error.kind)
    };
    assert_eq!(definition_loads("module B where\nb :: Int\nb = 1"), Ok(true));
    assert_eq!(definition_loads("module B where\nb :: Int\nb = True"), Err(ErrorKind::Type));
}

#[test]
fn a_file_without_a_header_exports_its_main() {
    let program = load("main = print helper\nhelper = 'h'");
    let is_exported = |value| program.is_exported(program.lookup_value(program.root(), name(value)).unwrap());
    assert_eq!(["main", "helper"].map(is_exported), [true, false]);
}

fn loaded(program: &Program) -> Vec<(String, ModuleKind)> {
    let modules = program.loaded_modules().iter().map(|&id| program.module(id));
    modules.map(|module| (module.path.as_ref().unwrap().display().to_string(), module.kind)).collect()
}

#[test]
fn spec_files_are_found_and_may_form_cycles() {
    let files = [
        ("A.hs", "module A where\nimport Data.Maybe\n{-@ include <extra.hquals> @-}"),
        ("extra.hquals", "qualif Big(v:int): v > 9"),
        ("specs/Prelude.spec", "module spec Prelude where\nimport Data.Maybe"),
        ("specs/Data/Maybe.spec", "module spec Data.Maybe where\nimport Prelude\nisJust :: Maybe a -> Bool"),
        ("specs/Data/IORef.spec", "module spec Data.IORef where"),
    ];
    let options = LoadOptions { include: vec!["specs".into()], era: Era::Of2013, ..LoadOptions::default() };
    let program = load_with(&files, &options).unwrap();
    let expected = [
        ("specs/Data/Maybe.spec", ModuleKind::SpecFile),
        ("specs/Prelude.spec", ModuleKind::SpecFile),
        ("extra.hquals", ModuleKind::Qualifiers),
        ("A.hs", ModuleKind::Source),
    ];
    assert_eq!(loaded(&program), expected.map(|(path, kind)| (path.to_owned(), kind)));
    let spec = program.loaded_modules()[0];
    assert_eq!(program.module(spec).specifies, program.library_module("Data.Maybe"));
    assert_eq!(program.lookup_value_in_scope(spec, name("isJust")), program.library_global("Data.Maybe", "isJust"));
}

#[test]
fn annotations_may_name_what_is_not_imported() {
    let program = load("import Prelude ()\nabs = ()");
    let value = |text| program.lookup_value(program.root(), name(text));
    assert_eq!(program.global(value("abs").unwrap()).origin.module, program.root());
    assert_eq!(value("GHC.Num.abs"), program.library_global("Prelude", "abs"));
    assert!(value("GHC.Num.abs").is_some() && value("signum").is_some() && value("nowhere").is_none());
    assert_eq!(program.lookup_value_in_scope(program.root(), name("signum")), None);
    assert_eq!(program.lookup_tycon(program.root(), name("GHC.Integer.Type.Integer")), Some(program.known().integer));
    assert_eq!(program.lookup_tycon(program.root(), name("Prelude.Ord")), None);
}

#[test]
fn the_most_specific_instance_comes_first() {
    let program = load("class C a\ninstance C a\ninstance C [Char]\ninstance C [a]\ninstance C Int");
    let (class, known) = (program.lookup_class(program.root(), name("C")).unwrap(), program.known());
    let wanted = ClassConstraint { class, arguments: vec![Type::con(known.list, [Type::con(known.char, [])])] };
    let found = program.instances_for(&wanted).into_iter();
    let heads: Vec<_> = found.map(|id| program.show_constraint(&program.instance(id).head)).collect();
    assert_eq!(heads, ["C [Char]", "C [a]", "C a"]);
}

#[test]
fn threads_that_share_a_program_see_the_same_entities() {
    let program = load("");
    let look = || program.library_global("Data.Map", "insert").map(|id| (id, program.global(id).scheme.clone()));
    let (first, second) = std::thread::scope(|scope| (scope.spawn(look).join().unwrap(), look()));
    assert!(first.is_some() && first == second);
}

#[test]
fn interface_files_add_to_the_library() {
    let interface = "ebb-interfaces 1\npackage dice-1.0\nmodule Dice\nexport Dice roll\n\
                     declare roll = roll :: GHC.Types.Int -> GHC.Types.Bool\n";
    let root = ("A.hs", "import Dice\nf = roll 6");
    assert_eq!(type_of(&load_all(&[root, ("dice.ebbi", interface)]), "f"), "Bool");
    let (kind, message) = failure_of_all(&[root, ("dice.ebbi", "ebb-interfaces 1\nexport Dice roll")]);
    assert!(kind == ErrorKind::Parse && message.starts_with("dice.ebbi:2: "), "{message}");
}

#[test]
fn a_projects_own_prelude_is_the_implicit_one() {
    let program = load_all(&[("A.hs", "f = not"), ("Prelude.hs", "module Prelude (not) where\nnot = 'n'")]);
    assert_eq!(type_of(&program, "f"), "Char");
}

-- | Prints the interfaces of installed packages in ebb's format. Needs the API of GHC 9.0.
--
-- Arguments: GHC's library folder; the packages to leave out unless wanted; those wanted; any package databases.
module Main (main) where

import Control.Monad (forM, forM_)
import Data.Char (isDigit)
import Data.List (tails)
import qualified Data.Map as Map
import Data.Maybe (catMaybes, mapMaybe, maybeToList)
import qualified Data.Set as Set
import Data.Version (showVersion)
import GHC (Ghc, getSession, getSessionDynFlags, lookupName, parseDynamicFlags, runGhc, setSessionDynFlags)
import GHC.Data.Maybe (MaybeErr (..))
import GHC.Iface.Load (findAndReadIface)
import GHC.Iface.Syntax
import GHC.Plugins hiding (SuccessFlag (..), (<>))
import GHC.Tc.Utils.Monad (initIfaceLoad)
import GHC.Types.Avail
import Render
import System.Environment (getArgs)
import System.Exit (die)
import System.IO (hSetEncoding, stdout, utf8)

main :: IO ()
main = do
  libdir : known : wanted : databases <- getArgs
  hSetEncoding stdout utf8
  let options = [noLoc ("-package-db=" ++ database) | database <- databases]
  runGhc (Just libdir) $ do
    (flags, _, _) <- getSessionDynFlags >>= \defaults -> parseDynamicFlags defaults options
    _ <- setSessionDynFlags flags
    installed <- listUnitInfo . unitState <$> getSessionDynFlags
    let newest name = case [(unitPackageVersion unit, unit) | unit <- installed, unitPackageNameString unit == name] of
          [] -> liftIO (die ("GHC has no package `" ++ name ++ "` installed"))
          found -> pure (snd (Map.findMax (Map.fromList found)))
        skipped = "rts" : words known
        reach seen unit
          | unitPackageNameString unit `Map.member` seen = seen
          | otherwise = foldl reach (Map.insert (unitPackageNameString unit) unit seen) (dependencies unit)
        dependencies unit = [next | next <- installed, unitId next `elem` unitDepends unit, isNew next]
        isNew unit = unitPackageNameString unit `notElem` skipped
    roots <- mapM newest (words wanted)
    forM_ (foldl reach Map.empty roots) $ \unit -> package unit >>= liftIO . putStr . unlines

package :: UnitInfo -> Ghc [String]
package unit = do
  let own = mkModule (mkUnit unit)
      wrappers = mkModuleName "GHC.PrimopWrappers" -- GHC.Prim again, for the code generator
  exposed <- forM (filter ((/= wrappers) . fst) (unitExposedModules unit)) $ \(name, origin) -> do
    interface <- load (maybe (own name) id origin)
    body <- maybe (definitions interface) (const (pure [])) origin
    pure ("" : ("module " ++ moduleNameString name) : exports interface ++ body)
  hidden <- forM (unitHiddenModules unit) $ \name ->
    (["", "hidden " ++ moduleNameString name] ++) <$> (load (own name) >>= definitions)
  let title = "package " ++ unitPackageNameString unit ++ "-" ++ showVersion (unitPackageVersion unit)
  pure (title : concat (exposed ++ hidden))

-- | Reads the file itself, since GHC's cache of interfaces drops their declarations.
load :: Module -> Ghc ModIface
load name = do
  session <- getSession
  found <- liftIO (initIfaceLoad session (findAndReadIface empty (toUnitId <$> name) name NotBoot))
  case found of
    Succeeded (interface, _) -> pure interface
    Failed reason -> liftIO (die (showSDoc (hsc_dflags session) reason))

exports :: ModIface -> [String]
exports interface = [unwords ("export" : origin ++ Set.toList names) | (origin, names) <- Map.toList groups]
  where
    groups = Map.fromListWith Set.union (concatMap entries (mi_exports interface))
    entries avail =
      [ (moduleNameString (moduleName (nameModule name)) : parent, Set.singleton (keyOf name))
      | name <- availNamesWithSelectors avail
      , isUseful name
      , let parent = if name == availName avail then [] else ["of", qualified (availName avail)]
      ]

definitions :: ModIface -> Ghc [String]
definitions interface = do
  things <- lookUp (Map.elems (Map.fromList [(keyOf name, name) | name <- exported ++ types, isUseful name]))
  dictionaries <- lookUp (map ifDFun (mi_insts interface))
  axioms <- lookUp [ifFamInstAxiom found | found <- mi_fam_insts interface, not (isGeneric (ifFamInstFam found))]
  let closed = [axiom | ATyCon tycon <- things, axiom <- maybeToList (isClosedSynFamilyTyConWithAxiom_maybe tycon)]
      instances =
        [classInstance dictionary | AnId dictionary <- dictionaries]
          ++ concatMap equations ([axiom | ACoAxiom axiom <- axioms] ++ closed)
  pure (fixities ++ map (line "declare") (mapMaybe declare things) ++ map (line "instance") instances)
  where
    lookUp names = catMaybes <$> mapM lookupName names
    exported = filter ((== mi_module interface) . nameModule) (concatMap availNamesWithSelectors (mi_exports interface))
    types = filter isTyConName (map (ifName . snd) (mi_decls interface))
    line keyword (Declared keys body) = unwords (keyword : keys ++ ["=", body])
    -- The equations of generic representations are huge, and say nothing that a refinement can use.
    isGeneric family = qualified family `elem` ["GHC.Generics.Rep", "GHC.Generics.Rep1"]
    fixities =
      [ unwords [direction side, show level, occNameString name]
      | (name, Fixity _ level side) <- mi_fixities interface
      , level >= 0
      ]
    direction InfixL = "infixl"
    direction InfixR = "infixr"
    direction InfixN = "infix"

-- | Leaves out syntax, GHC's own helpers, and the thousand SIMD primitives.
isUseful :: Name -> Bool
isUseful name = not (isSyntax name || isDerivedOccName (getOccName name) || isSimd)
  where
    isSimd = moduleName (nameModule name) == mkModuleName "GHC.Prim" && any lanes (tails (getOccString name))
    lanes ('X' : digit : _) = isDigit digit
    lanes _ = False

-- | GHC's entities as plain Haskell, without kinds, levities, multiplicities and call stacks.
module Render (Declared (..), declare, classInstance, equations, qualified, keyOf, isSyntax) where

import Data.Char (isAlpha)
import Data.List (intercalate, nub)
import Data.Maybe (isJust, mapMaybe)
import GHC.Core.Class
import GHC.Core.Coercion.Axiom
import GHC.Core.ConLike
import GHC.Core.PatSyn
import GHC.Core.Predicate (isEqPrimPred, isIPLikePred)
import GHC.Core.TyCo.Rep
import GHC.Plugins hiding (parens, (<>))
import GHC.Tc.Utils.TcType (tcSplitDFunTy, tcSplitSigmaTy)

-- | A declaration, with the keys of the names that it binds.
data Declared = Declared [String] String

declare :: TyThing -> Maybe Declared
declare thing = case thing of
  AnId value
    | RecSelId {sel_tycon = RecSelData tycon} <- idDetails value, isFamInstTyCon tycon ->
        Just (Declared [keyOf value] (dataType tycon))
    | isRecordSelector value || isJust (isClassOpId_maybe value) -> Nothing
    | otherwise -> Just (Declared [keyOf value] (signature emptyTidyEnv value (idType value)))
  AConLike (PatSynCon synonym) ->
    let (universal, required, _, _, fields, result) = patSynSigBndr synonym
        ty = mkInvisForAllTys universal (mkInvisFunTysMany required (mkVisFunTys fields result))
     in Just (Declared [keyOf synonym] ("pattern " ++ signature emptyTidyEnv synonym ty))
  AConLike (RealDataCon constructor)
    | isFamInstTyCon (dataConTyCon constructor) ->
        Just (Declared [keyOf constructor] (dataType (dataConTyCon constructor)))
  ATyCon tycon
    | isSyntax (getName tycon) || isFamInstTyCon tycon || isTyConAssoc tycon -> Nothing
    | Just cls <- tyConClass_maybe tycon -> Just (classDeclaration cls)
    | otherwise -> Just (typeDeclaration tycon)
  _ -> Nothing

typeDeclaration :: TyCon -> Declared
typeDeclaration tycon
  | isFamilyTyCon tycon = alone (familyKeyword tycon ++ " family " ++ left)
  | Just body <- synTyConRhs_maybe tycon =
      alone ("type " ++ left ++ " = " ++ if isIPLikePred body then "()" else render env 0 body)
  | otherwise = Declared (keyOf tycon : map keyOf (tyConDataCons tycon) ++ fields) (dataType tycon)
  where
    (env, left) = declarationHead emptyTidyEnv tycon
    alone = Declared [keyOf tycon]
    fields = map (unpackFS . flLabel) (tyConFieldLabels tycon)

familyKeyword :: TyCon -> String
familyKeyword tycon = if isDataFamilyTyCon tycon then "data" else "type"

declarationHead :: TidyEnv -> TyCon -> (TidyEnv, String)
declarationHead outer tycon = (env, unwords (binder tycon : map (variable env) (tyConVisibleTyVars tycon)))
  where
    env = fst (tidyOpenTyCoVars outer (binderVars (tyConBinders tycon)))

dataType :: TyCon -> String
dataType tycon
  | null constructors = left
  | all isVanillaDataCon constructors = left ++ " = " ++ intercalate " | " (map plain constructors)
  | otherwise = left ++ " where " ++ block (map general constructors)
  where
    constructors = tyConDataCons tycon
    arguments = mkTyVarTys (binderVars (tyConBinders tycon))
    (env, ownHead) = declarationHead emptyTidyEnv tycon
    left
      | isFamInstTyCon tycon = keyword ++ "instance " ++ render env 0 (mkFamilyTyConApp tycon arguments)
      | otherwise = keyword ++ ownHead
    keyword = if isNewTyCon tycon then "newtype " else "data "
    plain con = unwords (binder con : fields env con (dataConInstOrigArgTys con arguments))
    general con =
      let (variables, context, _) = tcSplitSigmaTy (dataConWrapperType con)
          inner = fst (tidyVarBndrs emptyTidyEnv variables)
          result = dataConOrigResTy con
          mentioned = result : context ++ map scaledThing (dataConOrigArgTys con)
       in binder con ++ " :: " ++ quantifier inner variables context mentioned
            ++ intercalate " -> " (fields inner con (dataConOrigArgTys con) ++ [render inner 0 result])
    fields scope con types =
      let bangs = map isBanged (dataConImplBangs con) ++ repeat False
          shown = ["!" `onlyIf` strict ++ render scope 2 (scaledThing ty) | (strict, ty) <- zip bangs types]
          labelled label ty = prefix (unpackFS (flLabel label)) ++ " :: " ++ ty
       in case dataConFieldLabels con of
            [] -> shown
            labels -> ["{ " ++ intercalate ", " (zipWith labelled labels shown) ++ " }"]

classDeclaration :: Class -> Declared
classDeclaration cls = Declared (keyOf cls : map keyOf (classATs cls) ++ map methodKey (classOpItems cls)) text
  where
    (env, left) = declarationHead emptyTidyEnv (classTyCon cls)
    text = "class " ++ constraints env (classSCTheta cls) ++ left ++ dependencies ++ body
    dependencies = case snd (classTvsFds cls) of
      [] -> ""
      pairs -> " | " ++ intercalate ", " [unwords (names from ++ "->" : names to) | (from, to) <- pairs]
    names = map (variable env) . filter (`elem` tyConVisibleTyVars (classTyCon cls))
    members = map associated (classATs cls) ++ map method (classMethods cls)
    body = (" where " ++ block members) `onlyIf` not (null members)
    associated family = familyKeyword family ++ " " ++ snd (declarationHead env family)
    method name = signature env name (funResultTy (piResultTys (idType name) (mkTyVarTys (classTyVars cls))))
    methodKey (name, fallback) = "default:" `onlyIf` isJust fallback ++ keyOf name

-- | An instance, from its dictionary function. The keys are its class and its arguments' heads.
classInstance :: Id -> Declared
classInstance dictionary = Declared (qualified cls : heads (classTyCon cls) arguments) text
  where
    (variables, context, cls, arguments) = tcSplitDFunTy (idType dictionary)
    env = fst (tidyVarBndrs emptyTidyEnv variables)
    text = "instance " ++ constraints env context ++ render env 0 (mkTyConApp (classTyCon cls) arguments)

-- | The instances of a type or data family, keyed like those of a class.
equations :: CoAxiom branches -> [Declared]
equations axiom = map equation (fromBranches (coAxiomBranches axiom))
  where
    family = coAxiomTyCon axiom
    equation branch = Declared (qualified family : heads family (cab_lhs branch)) $ case cab_rhs branch of
      TyConApp representation _ | isDataFamilyTyCon family -> dataType representation
      right ->
        let env = fst (tidyVarBndrs emptyTidyEnv (cab_tvs branch))
         in "type instance " ++ render env 0 (mkTyConApp family (cab_lhs branch)) ++ " = " ++ render env 0 right

heads :: TyCon -> [Type] -> [String]
heads tycon = nub . mapMaybe (fmap name . tyConAppTyCon_maybe) . filterOutInvisibleTypes tycon
  where
    name found = if isFunTyCon found then "->" else getOccString found

signature :: NamedThing a => TidyEnv -> a -> Type -> String
signature env name ty = binder name ++ " :: " ++ render env 0 ty

-- | A type where the precedence is 0 (anything), 1 (left of an arrow) or 2 (an argument).
render :: TidyEnv -> Int -> Type -> String
render env level ty = case ty of
  TyVarTy name -> variable env name
  AppTy function argument -> parens (level > 1) (render env 1 function ++ " " ++ render env 2 argument)
  FunTy VisArg _ from to -> parens (level > 0) (render env 1 from ++ " -> " ++ render env 0 to)
  FunTy InvisArg _ _ _ -> quantified
  ForAllTy _ _ -> quantified
  TyConApp tycon arguments -> application env level tycon (filterOutInvisibleTypes tycon arguments)
  LitTy (NumTyLit number) -> show number
  LitTy (StrTyLit string) -> show (unpackFS string)
  CastTy inner _ -> render env level inner
  CoercionTy _ -> "()"
  where
    quantified =
      let (variables, context, body) = splitQuantifiers ty
          inner = fst (tidyVarBndrs env variables)
       in parens (level > 0) (quantifier inner variables context (body : context) ++ render inner 0 body)

-- | Unlike GHC's own splitters, this does not look through synonyms.
splitQuantifiers :: Type -> ([TyVar], [Type], Type)
splitQuantifiers (ForAllTy (Bndr name _) body) =
  let (variables, context, rest) = splitQuantifiers body in (name : variables, context, rest)
splitQuantifiers (FunTy InvisArg _ constraint body) =
  let (variables, context, rest) = splitQuantifiers body in (variables, constraint : context, rest)
splitQuantifiers ty = ([], [], ty)

application :: TidyEnv -> Int -> TyCon -> [Type] -> String
application env level tycon arguments
  | isFunTyCon tycon = applied "(->)" (drop 1 arguments)
  | tycon == unrestrictedFunTyCon = applied "(->)" arguments
  | tycon == listTyCon = case arguments of
      [element] -> "[" ++ render env 0 element ++ "]"
      _ -> "[]"
  | isUnboxedTupleTyCon tycon = "(# " ++ separated ", " ++ " #)"
  | isUnboxedSumTyCon tycon = "GHC.Types.Any" -- ebb reads no code that could take one apart
  | isTupleTyCon tycon && length arguments == tyConArity tycon && length arguments /= 1 = "(" ++ separated ", " ++ ")"
  | take 2 name == "(%" = "(" ++ separated ", " ++ ")"
  | name `elem` ["~", "~~"], [left, right] <- arguments =
      parens (level > 0) (render env 1 left ++ " ~ " ++ render env 1 right)
  | isSyntax (getName tycon) = applied (tick ++ prefix name) arguments
  | otherwise = applied (tick ++ parens (isOperator name) (qualified tycon)) arguments
  where
    name = getOccString tycon
    tick = "'" `onlyIf` isPromotedDataCon tycon
    separated separator = intercalate separator (map (render env 0) arguments)
    applied function rest = parens (level > 1 && not (null rest)) (unwords (function : map (render env 2) rest))

-- | Binds those of the variables that show in the types.
quantifier :: TidyEnv -> [TyVar] -> [Type] -> [Type] -> String
quantifier env variables context types = binders ++ constraints env context
  where
    shown = filter (`elem` concatMap visibleVariables types) variables
    binders = ("forall " ++ unwords (map (variable env) shown) ++ ". ") `onlyIf` not (null shown)

visibleVariables :: Type -> [TyVar]
visibleVariables ty = case ty of
  TyVarTy name -> [name]
  AppTy function argument -> visibleVariables function ++ visibleVariables argument
  FunTy _ _ from to -> visibleVariables from ++ visibleVariables to
  ForAllTy _ body -> visibleVariables body
  TyConApp tycon arguments -> concatMap visibleVariables (filterOutInvisibleTypes tycon arguments)
  CastTy inner _ -> visibleVariables inner
  _ -> []

constraints :: TidyEnv -> [Type] -> String
constraints env context = case map (render env 0) (filter (\c -> not (isIPLikePred c || isEqPrimPred c)) context) of
  [] -> ""
  shown -> "(" ++ intercalate ", " shown ++ ") => "

variable :: TidyEnv -> TyVar -> String
variable env = getOccString . tidyTyCoVarOcc env

qualified :: NamedThing a => a -> String
qualified name = moduleNameString (moduleName (nameModule (getName name))) ++ "." ++ getOccString name

keyOf :: NamedThing a => a -> String
keyOf name = "type:" `onlyIf` isTcOcc (getOccName name) ++ getOccString name

binder :: NamedThing a => a -> String
binder = prefix . getOccString

prefix :: String -> String
prefix name = parens (isOperator name) name

-- | GHC's own test also takes in the primitive types.
isSyntax :: Name -> Bool
isSyntax name = take 1 spelling `elem` ["(", "["] || spelling `elem` [":", "->", "FUN"]
  where
    spelling = getOccString name

isOperator :: String -> Bool
isOperator = not . all (\first -> isAlpha first || first `elem` "_([") . take 1

block :: [String] -> String
block items = "{ " ++ intercalate "; " items ++ " }"

parens :: Bool -> String -> String
parens needed text = if needed then "(" ++ text ++ ")" else text

onlyIf :: String -> Bool -> String
onlyIf text condition = if condition then text else ""

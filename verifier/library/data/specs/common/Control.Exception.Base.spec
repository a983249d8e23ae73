module spec Control.Exception.Base where

absentError, noMethodBindingError, nonExhaustiveGuardsError, patError :: {v:_ | false} -> a
recConError, recSelError, runtimeError, typeError :: {v:_ | false} -> a

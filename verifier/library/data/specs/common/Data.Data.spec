module spec Data.Data where

behaviour indexConstr, gmapQi, gunfold, fromConstr*, constrIndex, maxConstrIndex, dataTypeConstrs, mk* : partial

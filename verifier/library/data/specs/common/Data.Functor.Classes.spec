module spec Data.Functor.Classes where

behaviour liftReadsPrec, liftReadList : calls liftReadPrec
behaviour liftReadPrec : calls liftReadsPrec
behaviour liftReadsPrec2, liftReadList2 : calls liftReadPrec2
behaviour liftReadPrec2 : calls liftReadsPrec2
behaviour liftShowList : calls liftShowsPrec
behaviour liftShowList2 : calls liftShowsPrec2

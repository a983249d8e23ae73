module spec Control.Arrow where

behaviour loop : loops
behaviour first, second : calls (***) Control.Category.id
behaviour (***) : calls arr first (Control.Category..)
behaviour (&&&) : calls arr (***) (Control.Category..)
behaviour left, right : calls (+++) Control.Category.id
behaviour (+++) : calls arr left (Control.Category..)
behaviour (|||) : calls arr (+++) (Control.Category..)

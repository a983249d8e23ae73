use $TEMPLATE $INDEX=Int $WITHIN=InInterval
use $TEMPLATE $INDEX=Integer $WITHIN=InInterval
use $TEMPLATE $INDEX=Char $WITHIN=InInterval
use $TEMPLATE $INDEX=Word8 $WITHIN=InInterval
use $TEMPLATE $INDEX=(Int, Int) $WITHIN=InRectangle
use $TEMPLATE $INDEX=ix $WITHIN=inIxRange

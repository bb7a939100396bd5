-------------------------------- MODULE Toolbox --------------------------------
\* Names that the TLA+ Toolbox gives to trace expressions.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

\* The trace being explored. A generated configuration replaces this definition.
_TETrace == CHOOSE x : TRUE

\* The position of the current state in that trace.
_TEPosition ==
    LET level == TLCGet("level")
    IN IF level >= Len(_TETrace) THEN Len(_TETrace) ELSE IF level > 0 THEN level ELSE 1
================================================================================

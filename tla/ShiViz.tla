-------------------------------- MODULE ShiViz ---------------------------------
\* Trace expressions that let ShiViz draw the trace of a PlusCal algorithm.
LOCAL INSTANCE FiniteSetsExt
LOCAL INSTANCE Json
INSTANCE Toolbox

\* The process whose pc last changed on the way to the given position, or "--".
LOCAL Mover(position) ==
    LET moves == {i \in 2..position : _TETrace[i].pc # _TETrace[i - 1].pc}
        before == _TETrace[Max(moves) - 1].pc
        after == _TETrace[Max(moves)].pc
    IN IF moves = {} THEN "--" ELSE CHOOSE process \in DOMAIN before : before[process] # after[process]

Host == Mover(_TEPosition)

\* How many steps each process has taken, in JSON.
Clock ==
    ToJsonObject([process \in DOMAIN _TETrace[1].pc |->
                    Quantify(2.._TEPosition, LAMBDA i : Mover(i) = process)])
================================================================================

--------------------------- MODULE TwelveHourClock ---------------------------
(* The hour hand of a clock, and whether it is morning or afternoon: a first
   spec to read. A spec says which states may come first, and which steps may
   follow. In a step, h is the hour before and h' the hour after. *)
EXTENDS Naturals

CONSTANT H0  \* The hour at which the clock is started.

VARIABLES h,        \* The hour.
          meridiem  \* Which half of the day it is, 0 or 1.

ASSUME ParamAssumption == H0 \in 1..12

\* There are two initial states, since the half of the day is left open.
Init ==
  /\ h = H0
  /\ meridiem \in {0, 1}

\* An ordinary hour passes. A variable that is to stay as it is must be named too.
Incr ==
  /\ h < 12
  /\ h' = h + 1
  /\ UNCHANGED <<meridiem>>

\* The hand goes from twelve to one, and the other half of the day begins.
Wrap ==
  /\ h = 12
  /\ h' = 1
  /\ meridiem' = 1 - meridiem

Next == Incr \/ Wrap

\* Start in Init; then every step is a Next step or changes nothing.
Spec == Init /\ [][Next]_<<h, meridiem>>

\* The hand stays on the dial.
TypeOK == h \in 1..12

THEOREM Inv == Spec => []TypeOK
==============================================================================

------------------------------- MODULE RealTime --------------------------------
\* Time bounds on actions, against a real-valued clock `now`.
EXTENDS Reals
VARIABLE now

\* An <<A>>_v step comes no sooner than `earliest`, and no later than `latest`,
\* after it became enabled or was last taken.
RTBound(A, v, earliest, latest) ==
    \EE waited :
        /\ waited = 0
        /\ [][waited' = IF (ENABLED <<A>>_v)' /\ ~<<A>>_v THEN waited + (now' - now) ELSE 0
             ]_<<waited, v, now>>
        /\ [](waited =< latest)
        /\ [][A => waited >= earliest]_v

\* The clock only advances, passes every bound, and never moves together with v.
RTnow(v) ==
    LET Tick == now' \in {later \in Real : later > now} /\ UNCHANGED v
    IN /\ now \in Real
       /\ [][Tick]_now
       /\ \A bound \in Real : WF_now(Tick /\ now' > bound)
================================================================================

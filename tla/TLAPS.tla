--------------------------------- MODULE TLAPS ---------------------------------
\* The names by which a proof picks a prover or a tactic.

\* Provers, each also with a time limit.
AllIsa == TRUE
AllIsaT(seconds) == TRUE
AllProvers == TRUE
AllProversT(seconds) == TRUE
AllSMT == TRUE
AllSMTT(seconds) == TRUE
CVC3 == TRUE
CVC3T(seconds) == TRUE
CVC4 == TRUE
CVC4T(seconds) == TRUE
Isa == TRUE
IsaT(seconds) == TRUE
LS4 == TRUE
LS4T(seconds) == TRUE
SMT == TRUE
SMTT(seconds) == TRUE
Spass == TRUE
SpassT(seconds) == TRUE
veriT == TRUE
veriTT(seconds) == TRUE
Yices == TRUE
YicesT(seconds) == TRUE
Z3 == TRUE
Z3T(seconds) == TRUE
Zenon == TRUE
ZenonT(seconds) == TRUE
Zipper == TRUE
ZipperT(seconds) == TRUE
PTL == TRUE
PropositionalTemporalLogic == TRUE
SimpleArithmetic == TRUE
Trivial == TRUE

\* Tactics of Isabelle.
IsaM(tactic) == TRUE
IsaMT(tactic, seconds) == TRUE
IsaWithSetExtensionality == TRUE
AutoBlast == TRUE
Auto == TRUE
Blast == TRUE
Force == TRUE
Simplification == TRUE
SimplifyAndSolve == TRUE

\* Longer fixed time limits.
SlowAuto == TRUE
SlowerAuto == TRUE
SlowestAuto == TRUE
SlowBlast == TRUE
SlowerBlast == TRUE
SlowestBlast == TRUE
SlowForce == TRUE
SlowerForce == TRUE
SlowestForce == TRUE
SlowSimplification == TRUE
SlowerSimplification == TRUE
SlowestSimplification == TRUE
SlowSimplifyAndSolve == TRUE
SlowerSimplifyAndSolve == TRUE
SlowestSimplifyAndSolve == TRUE
SlowZenon == TRUE
SlowerZenon == TRUE
SlowestZenon == TRUE
VerySlowZenon == TRUE

\* Reasoning about ENABLED, \cdot and levels.
AutoUSE == TRUE
ENABLEDaxioms == TRUE
ENABLEDrewrites == TRUE
ENABLEDrules == TRUE
ExpandCdot == TRUE
ExpandENABLED == TRUE
Lambdify == TRUE
LevelComparison == TRUE

\* Markers that the proof manager uses internally.
CdotWrapper(Action(_)) == FALSE
EnabledWrapper(Action(_)) == FALSE

THEOREM NoSetContainsEverything == \A S : \E x : x \notin S
THEOREM SetExtensionality == \A S, T : (\A x : x \in S <=> x \in T) => S = T
================================================================================

-------------------------------- MODULE Actions --------------------------------
\* Primes, ENABLED, temporal logic and instances. A Good theorem has a right proof,
\* and a Bad one a wrong one.
EXTENDS Integers, TLAPS
CONSTANTS c, S, P(_)
VARIABLES x, y

Above(n) == x > n
Same(v) == v
Stays(v) == v' = v
CanMove(v) == ENABLED (v' # v)

\* Primes
THEOREM GoodConstant == c' = c /\ P(x)' = P(x') /\ Same(x)' = Same(x')  OBVIOUS
THEOREM BadVariable == x = c => x' = c  OBVIOUS
THEOREM BadHiddenState == Above(0) => Above(0)'  OBVIOUS
THEOREM BadHiddenUnchanged == UNCHANGED x /\ Above(0) => Above(0)'  OBVIOUS
THEOREM GoodLeibniz == x = y => (Above(x) <=> Above(y))  OBVIOUS
THEOREM BadNotLeibniz == x = c /\ Stays(c) => Stays(x)  OBVIOUS
THEOREM BadQuantifiedAtVariable == (\A v : Stays(v)) => Stays(x)  OBVIOUS
THEOREM BadListedAtVariable == (\A v \in {x} : Stays(v)) => Stays(x)  OBVIOUS
THEOREM BadLet == LET v == x IN v' = v  OBVIOUS
THEOREM BadWitness == \E v : ~Stays(v) \/ Stays(x)
<1> WITNESS x
<1> QED  OBVIOUS
LEMMA GoodOfConstants == ASSUME NEW v PROVE Stays(v)  BY DEF Stays
THEOREM BadOfVariables == Stays(x)  BY GoodOfConstants
THEOREM BadState == ASSUME STATE f PROVE f' = f  OBVIOUS
LEMMA GoodSchema == ASSUME STATE I, I, UNCHANGED I PROVE I'  OBVIOUS
THEOREM GoodSchemaUsed == Above(0) /\ UNCHANGED Above(0) => Above(0)'  BY GoodSchema
LEMMA GoodConstantOperator == ASSUME NEW F(_), F(c) PROVE []F(c)  BY PTL
THEOREM BadConstantOperator == Above(c) => []Above(c)  BY GoodConstantOperator

\* ENABLED
THEOREM GoodEnabled == ENABLED (x' = y /\ y' \in {0, 1})  BY ExpandENABLED
THEOREM BadEnabled == ENABLED (x' \in S)  BY ExpandENABLED
Reset == x' = 0
THEOREM BadEnabledHidden == ENABLED Reset  BY ExpandENABLED
THEOREM GoodEnabledAutomatic == ENABLED Reset  BY ExpandENABLED, AutoUSE
THEOREM GoodEnabledAlike == ASSUME x = 1 PROVE ENABLED <<Reset>>_x <=> ENABLED Reset
<1>1. <<Reset>>_x <=> Reset  BY DEF Reset
<1> QED  BY <1>1, ENABLEDaxioms
LEMMA GoodNewVariable == ASSUME VARIABLE v PROVE v = 0 => ENABLED (v' # v)  BY ExpandENABLED
THEOREM GoodAtVariable == y = 0 => ENABLED (y' # y)  BY GoodNewVariable
THEOREM BadAtConstant == c = 0 => ENABLED (c' # c)  BY GoodNewVariable
THEOREM BadEnabledHere == x' = 0 => ~ENABLED (x' = 1)  BY ExpandENABLED
THEOREM BadEnabledOfValue == x = c => (CanMove(x) <=> CanMove(c))  OBVIOUS
THEOREM BadEnabledUnderStep == ASSUME x' = 0 PROVE ~ENABLED (x' = 1)
<1>1. x' # 1  OBVIOUS
<1> QED  BY <1>1, ENABLEDaxioms
THEOREM BadEnabledOfUnknown == ASSUME STATE f PROVE ENABLED (f' # f)  BY ExpandENABLED

\* Temporal logic
Step == x' = x + 1
Spec == x = 0 /\ [][Step]_x /\ WF_x(Step)
THEOREM GoodInvariant == Spec => [](x \in Nat)
<1>1. x = 0 => x \in Nat  OBVIOUS
<1>2. x \in Nat /\ [Step]_x => (x \in Nat)'  BY DEF Step
<1> QED  BY <1>1, <1>2, PTL DEF Spec
THEOREM GoodProgress == Spec => (x = 0 ~> x = 1)
<1>1. x = 0 /\ [Step]_x => (x = 0)' \/ (x = 1)'  BY DEF Step
<1>2. x = 0 /\ <<Step>>_x => (x = 1)'  BY DEF Step
<1>3. x = 0 => ENABLED <<Step>>_x  BY ExpandENABLED DEF Step
<1> QED  BY <1>1, <1>2, <1>3, PTL DEF Spec
THEOREM BadProgress == [][Step]_x => (x = 0 ~> x = 1)
<1>1. x = 0 /\ [Step]_x => (x = 0)' \/ (x = 1)'  BY DEF Step
<1>2. x = 0 /\ <<Step>>_x => (x = 1)'  BY DEF Step
<1> QED  BY <1>1, <1>2, PTL
Fair(n) == WF_x(x' = n) /\ WF_x(x' = n + 1) /\ SF_x(x' = n + 2) /\ SF_x(x' = n + 3)
THEOREM GoodMuchFairness ==
    ASSUME Fair(0), Fair(4), Fair(8), Fair(12), Fair(16), [](ENABLED <<x' = 8>>_x)
    PROVE  []<><<x' = 8>>_x
  BY PTL DEF Fair
THEOREM GoodSufficesAlways == x = 0 /\ [][x' = x]_x => [](x = 0)
<1> SUFFICES ASSUME x = 0, [x' = x]_x PROVE (x = 0)'  BY PTL
<1> QED  OBVIOUS
THEOREM BadSufficesAlways == ASSUME x = 0 PROVE [](x = 0)
<1> SUFFICES x = 0  BY PTL
<1> QED  OBVIOUS
THEOREM GoodBoxedAssumption == ASSUME [](x = 0) PROVE [](x < 1)
<1>1. x = 0  BY PTL
<1>2. x < 1  BY <1>1
<1> QED  BY <1>2, PTL
THEOREM BadEventualAssumption == ASSUME <>(x = 0) PROVE []<>(x = 0)  BY PTL
THEOREM BadPickedAlways == \E v : [](x = v)
<1>1. PICK v : x = v  OBVIOUS
<1>2. [](x = v)  BY <1>1, PTL
<1> QED  BY <1>2
THEOREM BadDomainAlways == ASSUME NEW v \in x PROVE [](v \in x)  BY PTL
THEOREM BadRestatedAlways == ASSUME x = 0 PROVE [](x = 0)  BY x = 0, PTL
THEOREM BadPrimedStep == ASSUME x = 0 PROVE (x = 0)'  BY PTL
THEOREM GoodCommutes == (\A v \in S : [](x # v)) <=> [](\A v \in S : x # v)  OBVIOUS
THEOREM BadCommutes == (\A v \in y : [](x # v)) => [](\A v \in y : x # v)  OBVIOUS
THEOREM BadCommutesExists == [](\E v \in S : x = v) => \E v \in S : [](x = v)  OBVIOUS
THEOREM BadEqualAlways == x = y /\ [](x = 0) => [](y = 0)  OBVIOUS

\* Instances
-------------------------------- MODULE Inner ---------------------------------
CONSTANT n
VARIABLES u, w
ASSUME Size == n \in Nat
Low == u < n
THEOREM GoodSize == n + 1 > 0  BY Size
THEOREM GoodApart == ENABLED (u' # w')  BY ExpandENABLED
================================================================================
Fit == INSTANCE Inner WITH n <- 2, u <- x, w <- y
Unfit == INSTANCE Inner WITH n <- -1, u <- x, w <- x
Each(k) == INSTANCE Inner WITH n <- k, u <- y, w <- x

THEOREM GoodInstance == Fit!GoodSize  BY Fit!GoodSize
THEOREM BadInstance == FALSE  BY Unfit!GoodSize
THEOREM BadInstanceAssumption == FALSE  BY Unfit!Size
THEOREM GoodParameter == ASSUME NEW k \in Nat PROVE k + 1 > 0  BY Each(k)!GoodSize
THEOREM BadParameter == ASSUME NEW k \in Int PROVE k + 1 > 0  BY Each(k)!GoodSize
THEOREM GoodInstanceExpanded == Fit!Low <=> x < 2  BY DEF Fit!Low
THEOREM BadOtherInstanceExpanded == Unfit!Low <=> x < -1  BY DEF Fit!Low
THEOREM BadInstancesAlike == Fit!Low <=> Each(2)!Low  OBVIOUS
THEOREM BadParametersAlike == Each(1)!Low <=> Each(2)!Low  OBVIOUS
THEOREM GoodRenamed == ENABLED (x' # y')  BY Fit!GoodApart
THEOREM BadMerged == FALSE  BY Unfit!GoodApart, ExpandENABLED

------------------------------- MODULE Beside ---------------------------------
VARIABLE u
Can(A) == ENABLED (A /\ u' = TRUE)
THEOREM GoodBeside == ENABLED (u' = TRUE /\ y' = FALSE)  BY ExpandENABLED
THEOREM GoodCannot == ~Can(u' = FALSE)  BY ExpandENABLED DEF Can
================================================================================
Onto == INSTANCE Beside WITH u <- y
THEOREM BadOntoOuter == FALSE  BY Onto!GoodBeside, ExpandENABLED
THEOREM BadOuterAction == ~Onto!Can(y' = FALSE)  BY Onto!GoodCannot

------------------------------- MODULE Closed ---------------------------------
ASSUME Absurd == FALSE
THEOREM GoodAbsurd == FALSE  BY Absurd
================================================================================
INSTANCE Closed
THEOREM BadImportedAssumption == FALSE  BY Absurd
THEOREM BadImportedTheorem == FALSE  BY GoodAbsurd

------------------------------ MODULE Operator --------------------------------
CONSTANTS F(_), a, b
THEOREM GoodSubstitutes == a = b => F(a) = F(b)  OBVIOUS
================================================================================
Later(v) == LET w == v IN w'
Primes == INSTANCE Operator WITH F <- Later, a <- x, b <- y
THEOREM BadPrimingOperator == x = y => x' = y'  BY Primes!GoodSubstitutes DEF Later

------------------------------- MODULE Lasting --------------------------------
CONSTANT F(_)
Lasts == F(0) => []F(0)
================================================================================
Of(F(_)) == INSTANCE Lasting
LEMMA GoodLasts == ASSUME NEW G(_) PROVE Of(G)!Lasts  BY PTL DEF Of!Lasts
THEOREM BadHiddenBox == Above(0) => []Above(0)  BY GoodLasts, PTL DEF Of!Lasts
================================================================================

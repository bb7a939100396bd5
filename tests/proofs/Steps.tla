--------------------------------- MODULE Steps ---------------------------------
\* The proof language. A Good theorem has a right proof, and a Bad one a wrong one.
EXTENDS Integers, FiniteSets, NaturalsInduction, FiniteSetTheorems, TLAPS
CONSTANTS c, S, T, P(_), Q(_)

ASSUME Positive == c \in Nat /\ c > 0
ASSUME T # {}
Twice(n) == n + n

\* What a step can see
THEOREM GoodCited == c # 0  BY Positive
THEOREM BadUncited == c # 0  OBVIOUS
THEOREM GoodPart == c > 0  BY Positive!2
THEOREM GoodRestated == \E x : x \in T  BY T # {}
THEOREM BadCitedFormula == FALSE  BY c # c
THEOREM GoodExpanded == Twice(1) = 2  BY DEF Twice
THEOREM BadUnexpanded == Twice(1) = 2  OBVIOUS
THEOREM BadItself == FALSE  BY BadItself
THEOREM BadThroughAnother == FALSE  BY BadItself
THEOREM BadThroughItsStatement == FALSE  BY FALSE
THEOREM BadOwnStep == FALSE
<1>1. FALSE  BY <1>1
<1> QED  BY <1>1
THEOREM BadUnusedStep == TRUE
<1>1. FALSE  OBVIOUS
<1> QED  OBVIOUS
THEOREM GoodUnnamedStep == c # 0
<1> c > 0  BY Positive
<1> QED  OBVIOUS
THEOREM BadNamedStep == c # 0
<1>1. c > 0  BY Positive
<1> QED  OBVIOUS
THEOREM BadAssumptionEscapes == P(c)
<1>1. ASSUME P(c) PROVE P(c)  BY <1>1
<1> QED  BY <1>1

\* USE, HIDE, ONLY and DEFINE
THEOREM GoodUse == Twice(c) > c
<1> USE Positive DEF Twice
<1> QED  OBVIOUS
THEOREM BadUseEscapes == c # 0
<1>1. TRUE
  <2> USE Positive
  <2> QED  OBVIOUS
<1> QED  OBVIOUS
THEOREM BadHidden == c # 0
<1> USE Positive
<1> HIDE Positive
<1> QED  OBVIOUS
THEOREM GoodOnly == ASSUME NEW n \in Nat, P(n) PROVE n + c > 0  BY ONLY Positive
THEOREM BadOnly == ASSUME P(c) PROVE P(c) \/ Q(c)  BY ONLY Positive
THEOREM GoodDefine == 1 + 1 = 2
<1> DEFINE two == 2
<1>1. 1 + 1 = two  OBVIOUS
<1> HIDE DEF two
<1> QED  BY <1>1 DEF two
THEOREM BadHiddenDefinition == 1 + 1 = 2
<1> DEFINE two == 2
<1> HIDE DEF two
<1>1. 1 + 1 = two  OBVIOUS
<1> QED  OBVIOUS

\* Steps that change the goal
THEOREM GoodSuffices == \A n \in Nat : n + 1 > 0
<1> SUFFICES ASSUME NEW n \in Nat PROVE n >= 0  OBVIOUS
<1> QED  OBVIOUS
THEOREM GoodSufficesOnly == P(c) => P(c) \/ Q(c)
<1>1. SUFFICES ASSUME P(c) PROVE P(c)  BY ONLY <1>1
<1> QED  BY <1>1
THEOREM BadSuffices == FALSE
<1> SUFFICES ASSUME FALSE PROVE FALSE  OBVIOUS
<1> QED  OBVIOUS
THEOREM GoodHave == P(c) /\ Q(c) => Q(c)
<1> HAVE Q(c)
<1> QED  OBVIOUS
THEOREM BadHave == P(c) => Q(c)
<1> HAVE Q(c)
<1> QED  OBVIOUS
THEOREM BadHaveNoImplication == Q(c)
<1> HAVE Q(c)
<1> QED  OBVIOUS
THEOREM GoodTake == \A x \in 1..3, <<y, z>> \in Nat \X Nat : x + y + z >= 0
<1> TAKE i \in Nat, <<j, k>> \in Nat \X Nat
<1> QED  OBVIOUS
THEOREM BadTake == \A x \in Int : x >= 0
<1> TAKE x \in Nat
<1> QED  OBVIOUS
THEOREM BadTakeBounded == \A x : x \in Nat
<1> TAKE x \in Nat
<1> QED  OBVIOUS
THEOREM GoodWitness == \E x \in Int, y \in Nat : x + y = 1 /\ x < 0
<1> WITNESS -1 \in Int, 2
<1> QED  OBVIOUS
THEOREM GoodWitnessTuple == \E <<x, y>> \in Nat \X Nat : x < y
<1> WITNESS <<0, 1>> \in Nat \X Nat
<1> QED  OBVIOUS
THEOREM BadWitness == \E x \in Nat : x < 0
<1> WITNESS -1 \in Int
<1> QED  OBVIOUS
THEOREM BadWitnessOutside == \E x \in Nat : x < 0
<1> WITNESS -1
<1> QED  OBVIOUS
THEOREM GoodPick == ASSUME \E x \in S : P(x) PROVE S # {}
<1> PICK x \in S : P(x)  OBVIOUS
<1> QED  OBVIOUS
THEOREM BadPickUncited == ASSUME \E x \in S : P(x) PROVE \E y : P(y) \/ Q(y)
<1>1. PICK x \in S : P(x)  OBVIOUS
<1>2. P(x)  OBVIOUS
<1> QED  BY <1>2
THEOREM GoodChain == 1 + 1 < 4
<1>1. 1 + 1 = 2  OBVIOUS
<1>2. @ < 4  OBVIOUS
<1> QED  BY <1>1, <1>2

\* Facts about every operator
Sum[n \in Nat] == IF n = 0 THEN 0 ELSE Sum[n - 1] + 2
THEOREM GoodRecursion == \A n \in Nat : Sum[n] = IF n = 0 THEN 0 ELSE Sum[n - 1] + 2
<1>1. NatInductiveDefHypothesis(Sum, 0, LAMBDA v, n : v + 2)  BY DEF Sum, NatInductiveDefHypothesis
<1>2. NatInductiveDefConclusion(Sum, 0, LAMBDA v, n : v + 2)  BY <1>1, NatInductiveDef
<1> QED  BY <1>2 DEF NatInductiveDefConclusion
THEOREM GoodInduction == \A n \in Nat : Sum[n] = 2 * n
<1>1. Sum[0] = 2 * 0  BY GoodRecursion
<1>2. \A n \in Nat : Sum[n] = 2 * n => Sum[n + 1] = 2 * (n + 1)  BY GoodRecursion
<1> QED  BY <1>1, <1>2, NatInduction
THEOREM BadInduction == ASSUME \A n \in Nat : P(n) => P(n + 1) PROVE \A n \in Nat : P(n)
  BY NatInduction
THEOREM GoodSetInduction ==
    ASSUME IsFiniteSet(S), P({}), \A X, x : P(X) => P(X \cup {x}) PROVE P(S)
  BY FS_Induction
THEOREM BadSetInduction == ASSUME P({}), \A X, x : P(X) => P(X \cup {x}) PROVE P(S)
  BY FS_Induction
THEOREM BadSize == Cardinality(S) \in Nat  BY FS_CardinalityType

\* A definition with no solution says nothing.
Endless[n \in Nat] == ~Endless[n]
THEOREM BadFunctionEquation == Endless[0] <=> ~Endless[0]  BY DEF Endless
RECURSIVE Liar
Liar == ~Liar
THEOREM BadOperatorEquation == FALSE  BY Liar \/ ~Liar DEF Liar
================================================================================

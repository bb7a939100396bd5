-------------------------------- MODULE Samples --------------------------------
\* The small values on which the library's statements are tried. `samples.rs`
\* says which set serves which name.
EXTENDS Integers, Sequences, FiniteSets, TLC, TLCExt

----
\* The outcomes of a statement, as a set of strings

Given(hypothesis, outcomes) == IF ~AssertError("", hypothesis) /\ hypothesis THEN outcomes ELSE {}

Conclude(goal, sample) ==
    IF AssertError("", goal) THEN {"undefined for " \o ToString(sample)}
    ELSE IF goal THEN {"true"}
    ELSE {"false for " \o ToString(sample)}

----
\* Finite stand-ins

SmallNat == 0..3
SmallInt == -1..3
ShortSeq(S) == UNION {[1..length -> S] : length \in SmallNat}
ShortPath(Path(_), G) == {p \in ShortSeq(G.node) : p \in Path(G)}

\* f[key], with some value outside the domain, as in TLA+ proper.
At(f, key) == IF key \in DOMAIN f THEN f[key] ELSE TLCModelValue("Unspecified")

\* A chain in a finite set descends for ever just if it can take a step for each element.
IsWellFoundedOn(R, S) ==
    LET RECURSIVE Starts(_)
        Starts(steps) ==
            IF steps = 0 THEN S
            ELSE LET lower == Starts(steps - 1) IN {a \in S : \E b \in lower : <<b, a>> \in R}
    IN Starts(Cardinality(S)) = {}

----
\* Values

Elements == 0..3
Bits == 0..1
Truths == BOOLEAN

Sets == {{}, {1}, {1, 2}, {2, 3}, 1..3}
Alphabets == {{}, {1}, {1, 2}}
Carriers == {{}, {1}, 0..1, 0..2}
SetsOfSets == {{}, {{}}, {{1}, {2, 3}}, {{1, 2}, {2, 3}}}

Words == ShortSeq({1, 2})
Runs == {<<>>, <<1>>, <<1, 1>>, <<2, 1>>}
SetsOfWords == {{}, {<<1, 2>>}, {<<1>>, <<2>>}, {<<1, 2>>, <<1, 2, 1>>, <<1, 2, 2>>}}
WordsOfWords == ShortSeq({<<>>, <<1>>, <<2, 1>>})

Functions ==
    {<<>>, <<0>>, <<2, -1>>, <<2, 1>>, <<0, 0, 0>>, <<1, 1, 2>>, <<0, 1, 2>>, <<2, 3, 1>>,
     2 :> 1 @@ 3 :> 2}

\* Constant and alternating functions, which solve the equations of Step and Def.
Solutions(domains, Size(_)) ==
    {[k \in S |-> (first + slope * Size(k)) % 2] : S \in domains, first \in Bits, slope \in Bits}
SolutionsOnNumbers == Solutions({SmallNat, {}, 1..2, 1..3}, LAMBDA k : k)
SolutionsOnWords == Solutions({ShortSeq({}), ShortSeq({1})}, Len)

Bags == {<<>>, <<1>>, <<2>>, <<1, 3>>, <<2, 2, 1>>, 2 :> 1 @@ 3 :> 2, <<0, 1>>}
SetsOfBags == {{}, {<<>>}, {<<1>>, <<1, 3>>, 2 :> 1 @@ 3 :> 2}}

Relations ==
    {{},
     {<<1, 2>>, <<2, 3>>},
     {<<1, 2>>, <<2, 3>>, <<1, 3>>},
     {<<1, 1>>, <<2, 2>>, <<2, 1>>},
     {<<1, 2>>, <<2, 1>>},
     {<<1, 2>>, <<2, 3>>, <<3, 1>>}}
Tables == {[pair \in (1..3) \X (1..3) |-> pair \in R] : R \in Relations}

\* Some have an edge with an end outside `node`.
Graphs ==
    [node : {{}, {1, 2}, 1..3}, edge : Relations] \cup
    {[node |-> {3}, edge |-> {}],
     [node |-> {1, 2}, edge |-> {<<1, 2>>}],
     [node |-> 1..3, edge |-> {<<2, 1>>, <<3, 1>>}],
     [node |-> 1..3, edge |-> {<<1, 2>>, <<1, 3>>}]}
UndirectedGraphs == {[G EXCEPT !.edge = {{e[1], e[2]} : e \in @}] : G \in Graphs}

----
\* Operators. The first argument says which of a family it is.

Maps == {"same", "less", "parity"}
Map(kind, n) == CASE kind = "same" -> n [] kind = "less" -> n - 2 [] kind = "parity" -> n % 2

Renamings == {"same", "mirror", "merge"}
Renaming(kind, n) == CASE kind = "same" -> n [] kind = "mirror" -> 4 - n [] kind = "merge" -> 1

\* The first two are associative and commutative, the third only associative.
Operations == {"max", "sum", "left", "difference"}
Operation(kind, a, b) ==
    CASE kind = "max" -> IF a > b THEN a ELSE b
      [] kind = "sum" -> (a + b) % 3
      [] kind = "left" -> a
      [] kind = "difference" -> (a - b) % 3

Picks == {"least", "greatest"}
Pick(kind, S) == CHOOSE a \in S : \A b \in S : IF kind = "least" THEN a =< b ELSE a >= b

Orders == Relations
Order(kind, a, b) == <<a, b>> \in kind

\* Predicates on numbers, and on the sizes of sets and sequences.
Tests == {"always", "never", "small", "large", "even"}
Test(kind, n) ==
    CASE kind = "always" -> TRUE
      [] kind = "never" -> FALSE
      [] kind = "small" -> n < 2
      [] kind = "large" -> n > 1
      [] kind = "even" -> n % 2 = 0
SetTests == Tests
SetTest(kind, S) == Test(kind, Cardinality(S))
WordTests == Tests
WordTest(kind, s) == Test(kind, Len(s))

Flip(bit) == IF bit = 0 THEN 1 ELSE 0

\* A function's value at `key`, from the value before.
Steps == {"same", "flip"}
Step(kind, before, key) == IF kind = "same" THEN before ELSE Flip(before)

\* A function's value at a key, from the whole function. "circular" defines nothing.
NumberRules == {"constant", "previous", "circular"}
NumberRule(kind, f, k) ==
    CASE kind = "constant" -> 1
      [] kind = "previous" -> IF k = 0 THEN 0 ELSE Flip(At(f, k - 1))
      [] kind = "circular" -> At(f, k)

WordRules == NumberRules
WordRule(kind, f, s) ==
    CASE kind = "constant" -> 1
      [] kind = "previous" -> IF s = <<>> THEN 0 ELSE Flip(At(f, Tail(s)))
      [] kind = "circular" -> At(f, s)
================================================================================

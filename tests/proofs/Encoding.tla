------------------------------- MODULE Encoding --------------------------------
\* A pair of theorems for each axiom of the encoding. A Good one needs the axiom.
\* A Bad one would follow from a careless form of it, and does not follow in TLA+.
EXTENDS Integers, Sequences, TLAPS
CONSTANTS a, b, f, g, s, t, S, T, P(_)

\* Booleans
THEOREM GoodTruth == TRUE # FALSE  OBVIOUS
THEOREM BadTruth == ~a => a = FALSE  OBVIOUS
THEOREM GoodFormulaValue == (a = b) \in BOOLEAN /\ ((a = b) = (b = a))  OBVIOUS
THEOREM BadFormulaValue == (a <=> b) => a = b  OBVIOUS
THEOREM GoodRelation == P(a) => f[P(a)] = f[TRUE]  OBVIOUS
THEOREM BadRelation == P(a) \in BOOLEAN  OBVIOUS
THEOREM GoodIf == P(IF a = b THEN a ELSE b) = P(b)  OBVIOUS
THEOREM BadIf == (IF a THEN TRUE ELSE FALSE) = a  OBVIOUS

\* Strings, and values of different kinds
THEOREM GoodStrings == \A x \in {"a", "b", "c"} : x # "d" /\ x # "e" /\ x \in STRING  OBVIOUS
THEOREM BadStrings == \A x \in STRING : x = "a" \/ x = "b"  OBVIOUS
THEOREM BadStringIsNoNumber == "a" \notin Int  OBVIOUS
THEOREM BadStringIsNoTuple == "" # <<>>  OBVIOUS
THEOREM BadNumberIsNoSet == 0 # {}  OBVIOUS
THEOREM BadNumberIsNoBoolean == 1 # TRUE  OBVIOUS
THEOREM BadDecimal == 1.0 # 1  OBVIOUS

\* CHOOSE and CASE
THEOREM GoodChoose == P(a) => P(CHOOSE x : P(x))  OBVIOUS
THEOREM BadChoose == (CHOOSE x \in S : P(x)) \in S  OBVIOUS
THEOREM GoodChooseAlike == (CHOOSE x \in S : P(x)) = CHOOSE y : P(y) /\ y \in S  OBVIOUS
THEOREM BadChooseAlike == S \subseteq T => (CHOOSE x \in S : TRUE) = CHOOSE x \in T : TRUE  OBVIOUS
THEOREM GoodCase == a = 1 => (CASE a = 1 -> s [] a = 2 -> t [] OTHER -> b) = s  OBVIOUS
THEOREM BadCaseInOrder == (CASE TRUE -> 1 [] TRUE -> 2) = 1  OBVIOUS
THEOREM BadCaseWithNoArm == (CASE a = 1 -> 1 [] a = 2 -> 2) \in {1, 2}  OBVIOUS

\* Integers
THEOREM GoodInjection == \A x, y \in Int : x - y = 0 => P(x) = P(y)  OBVIOUS
THEOREM BadInjection == a - b = 0 => a = b  OBVIOUS
THEOREM GoodSum == a \in Nat /\ b \in Nat => a + b = b + a /\ a + b \in Nat  OBVIOUS
THEOREM BadSum == a + b = b + a  OBVIOUS
THEOREM BadSumIsInteger == a + 1 \in Int  OBVIOUS
THEOREM BadSummandIsInteger == a + 1 \in Int => a \in Int  OBVIOUS
THEOREM GoodWholeSum == a + b \in 0..3 => a + b < 4  OBVIOUS
THEOREM GoodProduct == a \in Int => 2 * a = a + a /\ -(-a) = a  OBVIOUS
THEOREM BadProduct == 0 * a = 0  OBVIOUS
THEOREM GoodQuotient == (-7) \div 2 = -4 /\ (-7) % 2 = 1  OBVIOUS
THEOREM BadQuotient == 7 \div (-2) \in Int  OBVIOUS
THEOREM BadRemainder == \A n \in Int : 7 % n >= 0  OBVIOUS
THEOREM GoodPower == 2 ^ 10 = 1024 /\ \A n \in Nat : 2 ^ n >= 1  OBVIOUS
THEOREM BadPowerOfZero == 0 ^ 0 = 1  OBVIOUS
THEOREM BadNegativePower == 2 ^ (-1) \in Int  OBVIOUS
THEOREM GoodOrder == a < b => b >= a /\ a # b  OBVIOUS
THEOREM GoodOrderValue == a \in Int => (a <= 1) \in BOOLEAN /\ (a <= 1) = (a < 2)  OBVIOUS
THEOREM BadOrderValue == (a <= 1) \in BOOLEAN  OBVIOUS
THEOREM BadTotalOrder == a <= b \/ b <= a  OBVIOUS
THEOREM BadTransitive == a < b /\ b < s => a < s  OBVIOUS
THEOREM GoodOrderBeyond == f[a] >= 5 => f[a] > 3  OBVIOUS
THEOREM BadOrderBeyond == f[a] > 0 => f[a] >= 1  OBVIOUS
THEOREM BadOrderMakesInteger == a >= 0 => a \in Nat  OBVIOUS
THEOREM BadOrderBetween == f[a] >= 5 => ~(f[a] <= 3)  OBVIOUS
THEOREM GoodRange == \A x \in a..b : x \in Int /\ a <= x  OBVIOUS
THEOREM BadRange == a \in a..a  OBVIOUS

\* Sets
THEOREM GoodListed == {a, b} = {b, a, b}  OBVIOUS
THEOREM BadListed == {a, b} # {a}  OBVIOUS
THEOREM GoodAlgebra == (S \cup T) \ (S \cap T) = (S \ T) \cup (T \ S)  OBVIOUS
THEOREM BadAlgebra == (S \cup T) \ T = S  OBVIOUS
THEOREM GoodSubsets == s = SUBSET S => {} \in s /\ S \in s  OBVIOUS
THEOREM BadSubsets == SUBSET (S \cup T) = (SUBSET S) \cup (SUBSET T)  OBVIOUS
THEOREM GoodUnion == UNION {S, T} = S \cup T  OBVIOUS
THEOREM BadUnion == UNION S = {} => S = {}  OBVIOUS
THEOREM GoodFilter == s = {x \in S : P(x)} /\ a \in s => P(a)  OBVIOUS
THEOREM BadFilter == P(a) => a \in {x \in S : P(x)}  OBVIOUS
THEOREM BadRussell == LET R == {x \in S : x \notin x} IN R \in S  OBVIOUS
THEOREM GoodMap == a \in S /\ b \in T => <<a, b>> \in {<<x, y>> : x \in S, y \in T}  OBVIOUS
THEOREM BadMap == P(a) \in {P(x) : x \in S} => a \in S  OBVIOUS
THEOREM GoodExtensional == S \subseteq T /\ T \subseteq S => S = T  OBVIOUS
THEOREM BadExtensional == S \subseteq T => S = T  OBVIOUS
THEOREM GoodOperand == P(S \cup T) = P(T \cup S)  OBVIOUS
THEOREM BadOperand == P(S \ T) = P(T \ S)  OBVIOUS
THEOREM GoodOfferedSet == \E X \in SUBSET S : \A x \in X : P(x)  OBVIOUS
THEOREM BadUniverse == \E X : \A x : x \in X  OBVIOUS

\* Functions
THEOREM GoodFunction == [x \in S |-> P(x)] \in [S -> {P(x) : x \in S}]  OBVIOUS
THEOREM BadFunction == DOMAIN f = S /\ (\A x \in S : f[x] \in T) => f \in [S -> T]  OBVIOUS
THEOREM BadOutsideDomain == f \in [S -> T] => f[a] \in T  OBVIOUS
THEOREM GoodAgree == f \in [S -> T] => f = [x \in S |-> f[x]]  OBVIOUS
THEOREM GoodAgreeInTuple ==
    f \in [S -> T] /\ g \in [S -> T] /\ (\A x \in S : f[x] = g[x]) => <<f, a>> = <<g, a>>  OBVIOUS
THEOREM BadAgree == f = [x \in DOMAIN f |-> f[x]]  OBVIOUS
THEOREM BadAgreeOnDomain == DOMAIN f = DOMAIN g /\ (\A x : f[x] = g[x]) => f = g  OBVIOUS
THEOREM GoodExcept == f \in [S -> T] => [f EXCEPT ![a] = f[a]] = f  OBVIOUS
THEOREM BadExcept == [f EXCEPT ![a] = f[a]] = f  OBVIOUS
THEOREM BadExceptElsewhere == a # b => [f EXCEPT ![a] = 1][b] = f[b]  OBVIOUS
THEOREM GoodNestedExcept ==
    f \in [S -> [T -> Nat]] /\ a \in S /\ b \in T => [f EXCEPT ![a][b] = @ + 1] \in [S -> [T -> Nat]]
    OBVIOUS
THEOREM GoodExceptInOrder == [<<1>> EXCEPT ![1] = 2, ![1] = @ + 1] = <<3>>  OBVIOUS
THEOREM GoodTwoBounds == a \in S /\ b \in T => [x \in S, y \in T |-> y][a, b] = b  OBVIOUS
THEOREM GoodTupleBound == [<<x, y>> \in {<<a, b>>} |-> y][a, b] = b  OBVIOUS
THEOREM BadTupleBound == [<<x, y>> \in {<<a, b, s>>} |-> y][a, b, s] = b  OBVIOUS

\* Records and tuples
THEOREM GoodRecord == [p |-> a, q |-> b] \in [q : {b}, p : {a}]  OBVIOUS
THEOREM BadRecord == [p |-> a, q |-> b] \in [p : {a}]  OBVIOUS
THEOREM GoodRecordsDiffer == \A r \in [p : S] : r \notin [p : S, q : T]  OBVIOUS
THEOREM BadMissingField == [p |-> a].q = [p |-> b].q  OBVIOUS
THEOREM GoodRecordIsFunction == [p |-> a] = [x \in {"p"} |-> a]  OBVIOUS
THEOREM GoodProductOfSets == \A x \in S \X T : x = <<x[1], x[2]>> /\ Len(x) = 2  OBVIOUS
THEOREM BadProductOfSets == a[1] \in S /\ a[2] \in T => a \in S \X T  OBVIOUS
THEOREM BadProductAssociates == (S \X S) \X S = S \X S \X S  OBVIOUS
THEOREM BadBeyondTuple == <<a>>[2] = <<b>>[2]  OBVIOUS

\* Sequences
THEOREM GoodLength == s \in Seq(S) => Len(s) \in Nat /\ (Len(s) = 0 <=> s = <<>>)  OBVIOUS
THEOREM BadLength == Len(s) \in Nat  OBVIOUS
THEOREM GoodCount == \A n \in Int : Len([i \in 1..n |-> a]) = IF n < 0 THEN 0 ELSE n  OBVIOUS
THEOREM BadCount == \A n \in Int : Len([i \in 1..n |-> a]) = n  OBVIOUS
THEOREM BadLengthMakesSequence == Len(s) = 0 => s = <<>>  OBVIOUS
THEOREM GoodAppend == s \in Seq(S) => Append(s, a)[Len(s) + 1] = a  OBVIOUS
THEOREM BadAppend == Len(Append(s, a)) = Len(s) + 1  OBVIOUS
THEOREM GoodAppendType == s \in Seq(S) /\ a \in S => Append(s, a) \in Seq(S)  OBVIOUS
THEOREM BadAppendType == s \in Seq(S) => Append(s, a) \in Seq(S)  OBVIOUS
THEOREM GoodConcat == <<a>> \o <<b>> = <<a, b>>  OBVIOUS
THEOREM BadConcat == s \o <<>> = s  OBVIOUS
THEOREM GoodTail == Tail(<<a, b>>) = <<b>>  OBVIOUS
THEOREM GoodTailKeeps ==
    s \in Seq(S) => \A i \in 2..Len(s) : \E j \in 1..Len(Tail(s)) : Tail(s)[j] = s[i]  OBVIOUS
THEOREM BadTailKeeps == s \in Seq(S) /\ s # <<>> => \E j : Tail(s)[j] = s[1]  OBVIOUS
THEOREM BadTail == Tail(<<>>) = <<>>  OBVIOUS
THEOREM BadTailType == s \in Seq(S) => Tail(s) \in Seq(S)  OBVIOUS
THEOREM GoodSubSeq == SubSeq(<<a, b>>, 2, 2) = <<b>> /\ SubSeq(s, 3, 1) = <<>>  OBVIOUS
THEOREM BadSubSeq == s \in Seq(S) => SubSeq(s, 1, 2) \in Seq(S)  OBVIOUS
================================================================================

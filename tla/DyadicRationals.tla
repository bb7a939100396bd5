---------------------------- MODULE DyadicRationals ----------------------------
\* Fractions [num, den] whose denominator is a power of two.
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

Zero == [num |-> 0, den |-> 1]
One == [num |-> 1, den |-> 1]

LOCAL Gcd(m, n) ==
    LET RECURSIVE Euclid(_, _)
        Euclid(a, b) == IF b = 0 THEN a ELSE Euclid(b, a % b)
    IN Euclid(m, n)

LOCAL InLowestTerms(num, den) ==
    LET common == Gcd(num, den) IN [num |-> num \div common, den |-> den \div common]

IsDyadicRational(r) ==
    LET RECURSIVE IsPowerOfTwo(_)
        IsPowerOfTwo(n) == n = 1 \/ (n > 1 /\ n % 2 = 0 /\ IsPowerOfTwo(n \div 2))
    IN IsPowerOfTwo(r.den)

\* Of two powers of two, the larger is a common denominator.
Add(r, s) ==
    LET den == IF r.den > s.den THEN r.den ELSE s.den
        Scaled(t) == t.num * (den \div t.den)
    IN IF r = Zero THEN s ELSE InLowestTerms(Scaled(r) + Scaled(s), den)

Half(r) == InLowestTerms(r.num, 2 * r.den)

PrettyPrint(r) == ToString(r.num) \o (IF r \in {Zero, One} THEN "" ELSE "/" \o ToString(r.den))
================================================================================

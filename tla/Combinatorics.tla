----------------------------- MODULE Combinatorics -----------------------------
\* Counting arrangements and selections.
EXTENDS Naturals

factorial[n \in Nat] == IF n > 1 THEN factorial[n - 1] * n ELSE 1

\* The binomial coefficient, built up term by term to stay far smaller than n!.
choose(n, k) ==
    LET steps == IF 2 * k > n THEN n - k ELSE k
        ways[i \in 0..steps] == IF i = 0 THEN 1 ELSE (ways[i - 1] * (n + 1 - i)) \div i
    IN CASE n \in Nat /\ k \in Nat -> IF k > n THEN 0 ELSE ways[steps]
================================================================================

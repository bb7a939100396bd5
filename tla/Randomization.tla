----------------------------- MODULE Randomization -----------------------------
\* Random samples of sets too large to list. The first two are native.
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE Naturals

\* `count` distinct elements of S.
RandomSubset(count, S) == CHOOSE sample \in SUBSET S : count = Cardinality(sample)

\* The result of `count` draws of a subset of S, whose mean size is `size`.
RandomSetOfSubsets(count, size, S) ==
    CHOOSE sample \in SUBSET (SUBSET S) : count >= Cardinality(sample)

\* How many distinct subsets each of five trials yields.
TestRandomSetOfSubsets(count, size, S) ==
    [trial \in 1..5 |-> Cardinality(RandomSetOfSubsets(count, size, S))]
================================================================================

------------------------------- MODULE FoldsTest -------------------------------
EXTENDS Folds, Naturals, Sequences
Greatest(S) == CHOOSE m \in S : \A n \in S : n =< m
ASSUME MapThenFoldSet(\o, <<0>>, LAMBDA n : <<10 * n>>, Greatest, 1..3) = <<30, 20, 10, 0>>
ASSUME MapThenFoldSet(+, 9, LAMBDA n : n, Greatest, {}) = 9
================================================================================

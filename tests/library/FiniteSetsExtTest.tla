--------------------------- MODULE FiniteSetsExtTest ---------------------------
EXTENDS FiniteSetsExt
Digits(digit, number) == 10 * number + digit
ASSUME FoldSet(Digits, 9, 1..3) = 9123 /\ FoldSet(Digits, 9, {}) = 9 /\ ReduceSet(Digits, 4..5, 0) = 45
ASSUME SumSet(1..100) = 5050 /\ ProductSet(2..4) = 24 /\ ProductSet({}) = 1
ASSUME MapThenSumSet(LAMBDA n : n * n, {-2, 2}) = 8
ASSUME Max({-4, -9}) = -4 /\ Min({6, 2, 8}) = 2
ASSUME FlattenSet({{1}, {2, 3}}) = 1..3 /\ SymDiff(1..3, 2..4) = {1, 4}
ASSUME Quantify(1..10, LAMBDA n : n % 3 = 0) = 3
ASSUME kSubset(2, 1..3) = {{1, 2}, {1, 3}, {2, 3}} /\ kSubset(0, 1..3) = {{}} /\ kSubset(4, 1..3) = {}
ASSUME Choices({{1, 2}, {2, 3}}) = {{1, 2}, {1, 3}, {2}, {2, 3}} /\ Choices({}) = {{}} /\ Choices({{}}) = {}
ASSUME ChooseUnique(1..9, LAMBDA n : n * n = 49) = 7
================================================================================

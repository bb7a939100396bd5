--------------------------- MODULE SequencesExtTest ----------------------------
EXTENDS SequencesExt
Row == <<5, 8, 5, 2>>
IsEven(n) == n % 2 = 0
Push(number, digit) == 10 * number + digit
PushFlipped(digit, number) == Push(number, digit)

ASSUME FoldLeft(Push, 1, Row) = 15852 /\ FoldRight(PushFlipped, Row, 1) = 12585 /\ FoldSeq(PushFlipped, 1, Row) = 15852
ASSUME FoldLeftDomain(Push, 0, Row) = 1234 /\ FoldRightDomain(PushFlipped, Row, 0) = 4321

ASSUME ToSet(Row) = {2, 5, 8} /\ ToBag(Row) = (2 :> 1) @@ (5 :> 2) @@ (8 :> 1)
ASSUME SetToSeq({8, 2, 5}) = <<2, 5, 8>> /\ SetToSeq({}) = <<>> /\ SetToSortSeq({8, 2, 5}, >) = <<8, 5, 2>>
ASSUME SetToSeqs({6, 7}) = {<<6, 7>>, <<7, 6>>} /\ SetToSeqs({}) = {<<>>}
ASSUME SetToAllKPermutations({6, 7}) = {<<>>, <<6>>, <<7>>, <<6, 7>>, <<7, 6>>}
ASSUME TupleOf({0}, 2) = {<<0, 0>>} /\ SeqOf({0}, 2) = {<<>>, <<0>>, <<0, 0>>} /\ BoundedSeq({0}, 0) = {<<>>}

ASSUME Contains(Row, 8) /\ ~Contains(Row, 3) /\ IsSorted(<<1, 1, 4>>, =<) /\ ~IsSorted(Row, =<)
ASSUME SelectInSeq(Row, IsEven) = 2 /\ SelectLastInSeq(Row, IsEven) = 4 /\ SelectInSeq(<<1>>, IsEven) = 0
ASSUME SelectInSubSeq(Row, 3, 4, IsEven) = 4 /\ SelectLastInSubSeq(Row, 2, 3, IsEven) = 2
ASSUME SelectInSubSeq(Row, 4, 1, IsEven) = 0 /\ SelectLastInSubSeq(Row, 3, 3, IsEven) = 0

ASSUME Cons(1, <<2>>) = <<1, 2>> /\ Snoc(1, <<2>>) = <<2, 1>>
ASSUME Last(Row) = 2 /\ Front(Row) = <<5, 8, 5>> /\ Front(<<>>) = <<>> /\ Reverse(Row) = <<2, 5, 8, 5>>
ASSUME InsertAt(Row, 5, 0) = <<5, 8, 5, 2, 0>> /\ ReplaceAt(Row, 1, 0) = <<0, 8, 5, 2>>
ASSUME RemoveAt(Row, 2) = <<5, 5, 2>> /\ Remove(Row, 5) = <<8, 2>> /\ ReplaceAll(Row, 5, 0) = <<0, 8, 0, 2>>
ASSUME RemoveFirst(Row, 5) = <<8, 5, 2>> /\ RemoveFirst(Row, 3) = Row /\ RemoveFirstMatch(Row, IsEven) = <<5, 5, 2>>
ASSUME FlattenSeq(<< <<1>>, <<>>, <<2, 3>> >>) = <<1, 2, 3>> /\ FlattenSeq(<<"el", "m">>) = "elm"
ASSUME Zip(Row, <<0, 1>>) = << <<5, 0>>, <<8, 1>> >>
ASSUME Interleave(<<1, 2>>, <<3, 4>>) = << <<1>>, <<3>>, <<2>>, <<4>> >>
ASSUME SeqMod(6, 3) = 3 /\ SeqMod(7, 3) = 1 /\ SeqMod(0, 3) = 3

ASSUME IsPrefix(<<5, 8>>, Row) /\ IsPrefix(Row, Row) /\ ~IsStrictPrefix(Row, Row) /\ IsPrefix("el", "elm")
ASSUME IsSuffix(<<5, 2>>, Row) /\ IsStrictSuffix(<<>>, Row) /\ ~IsSuffix(<<5>>, Row)
ASSUME Prefixes(<<1, 2>>) = {<<>>, <<1>>, <<1, 2>>} /\ Suffixes(<<1, 2>>) = {<<>>, <<2>>, <<1, 2>>}
ASSUME LongestCommonPrefix({Row, <<5, 8, 0>>}) = <<5, 8>> /\ LongestCommonPrefix({"elm", "elder"}) = "el"
ASSUME CommonPrefixes({Row, <<5, 0>>}) = {<<>>, <<5>>}

ASSUME AllSubSeqs(<<1, 2, 3>>) \ SubSeqs(<<1, 2, 3>>) = {<<1, 3>>} /\ Cardinality(SubSeqs(<<1, 2, 3>>)) = 7
ASSUME IndexFirstSubSeq(<<5, 2>>, Row) = 3 /\ ReplaceSubSeqAt(2, <<0>>, <<8, 5>>, Row) = <<5, 0, 2>>
ASSUME ReplaceFirstSubSeq(<<>>, <<5>>, Row) = <<8, 5, 2>> /\ ReplaceFirstSubSeq("u", "a", "banana") = "bunana"
ASSUME ReplaceAllSubSeqs(<<0>>, <<1, 1>>, <<1, 1, 1>>) = <<0, 1>>
ASSUME ReplaceAllSubSeqs("", "an", "banana") = "ba" /\ ReplaceAllSubSeqs("-", "", "elm") = "-e-l-m"
================================================================================

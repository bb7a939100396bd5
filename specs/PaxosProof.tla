----------------------------- MODULE PaxosProof ------------------------------
(* A proof that Basic Paxos agrees, for any acceptors, quorums and values. The
   statements follow the paper's appendix C. `tlars prove specs/PaxosProof.tla`
   checks every step.

   A step sees only the facts after BY and the definitions after DEF, and those
   that a USE has brought in. *)
EXTENDS PaxosProp, TLAPS

USE DEF Ballots

\* A vote follows a proposal (I15), and proposals are safe (I13).
LEMMA VotedInv ==
  MsgInv /\ TypeOK =>
    \A a \in Acceptors, v \in Values, b \in Ballots :
      VotedForIn(a, v, b) => SafeAt(v, b)
BY DEF MsgInv, VotedForIn

\* A ballot has a single proposal (I14), so its votes cannot differ.
LEMMA VotedOnce ==
  MsgInv =>
    \A a1, a2 \in Acceptors, v1, v2 \in Values, b \in Ballots :
      VotedForIn(a1, v1, b) /\ VotedForIn(a2, v2, b) => v1 = v2
BY DEF MsgInv, VotedForIn

\* Neither votes nor promises are taken back, so what is safe stays safe.
LEMMA SafeAtStable ==
  Inv /\ Next =>
    \A v \in Values, b \in Ballots : SafeAt(v, b) => SafeAt(v, b)'
<1> HAVE Inv /\ Next
<1>new. PICK new : /\ Send(new)
                   /\ new.type = "2b" =>
                        /\ new.bal \in Ballots
                        /\ \A m \in sent :
                             m.type \in {"1b", "2b"} /\ m.acc = new.acc => new.bal >= m.bal
  BY DEF Inv, TypeOK, Messages, Next, Phase1a, Phase1b, Phase2a, Phase2b
<1>votes. \A a, v, b : VotedForIn(a, v, b) => VotedForIn(a, v, b)'
  BY <1>new DEF Send, VotedForIn
\* A new vote is in a ballot that its acceptor has not gone past.
<1>promises. \A a, b : b \in Ballots /\ WontVoteIn(a, b) => WontVoteIn(a, b)'
  BY <1>new DEF Inv, TypeOK, Messages, Send, VotedForIn, WontVoteIn
<1> QED
  BY <1>votes, <1>promises DEF SafeAt

\* By induction: Inv holds at the start, and each step keeps it.
THEOREM Invariant == Spec => []Inv
<1>start. Init => Inv
  BY DEF Init, Inv, TypeOK, MsgInv
<1>idle. Inv /\ UNCHANGED vars => Inv'
  BY DEF vars, Inv, TypeOK, MsgInv, SafeAt, WontVoteIn, VotedForIn
<1>step. Inv /\ Next => Inv'
  <2> HAVE Inv /\ Next
  <2> USE DEF Inv, Send
  <2>safe. \A m \in sent : m.type = "2a" => SafeAt(m.val, m.bal)'
    BY SafeAtStable DEF TypeOK, Messages, MsgInv

  \* Only a vote changes who has voted.
  <2>quiet. ASSUME NEW new, Send(new), new.type # "2b"
            PROVE  \A a, v, b : VotedForIn(a, v, b)' <=> VotedForIn(a, v, b)
    BY <2>quiet DEF VotedForIn

  <2>1a. ASSUME NEW b \in Ballots, Phase1a(b) PROVE Inv'
    <3> DEFINE new == [type |-> "1a", bal |-> b]
    <3>1. Send(new) BY <2>1a DEF Phase1a
    <3> QED BY <3>1, <2>safe, <2>quiet DEF TypeOK, Messages, MsgInv

  <2>1b. ASSUME NEW a \in Acceptors, Phase1b(a) PROVE Inv'
    <3>1. PICK m \in sent, r \in max_prop(a) : Phase1b(a)!(m, r)
      BY <2>1b DEF Phase1b
    <3> DEFINE new == [type |-> "1b", bal |-> m.bal,
                       maxVBal |-> r.bal, maxVal |-> r.val, acc |-> a]
    <3>2. /\ r.bal \in Ballots \cup {-1}
          /\ r.val \in Values \cup {None}
          /\ VotedForIn(a, r.val, r.bal) \/ r.bal = -1
          /\ \A v, c : VotedForIn(a, v, c) => c \in Ballots /\ c <= r.bal
      BY DEF max_prop, 2bs, TypeOK, Messages, VotedForIn
    <3>3. Send(new) /\ m.bal \in Ballots
      BY <3>1 DEF TypeOK, Messages
    <3> QED BY <3>2, <3>3, <2>safe, <2>quiet DEF TypeOK, Messages, MsgInv

  <2>2a. ASSUME NEW b \in Ballots, Phase2a(b) PROVE Inv'
    <3>1. PICK v \in Values, Q \in Quorums,
               S \in SUBSET {m \in sent : m.type = "1b" /\ m.bal = b} :
            Phase2a(b)!2!(v, Q, S)
      BY <2>2a DEF Phase2a
    <3> DEFINE new == [type |-> "2a", bal |-> b, val |-> v]

    \* After the latest vote that it reports, and before b, a member of Q is silent for good.
    <3>silent. \A m \in S : /\ m.maxVBal \in Int
                            /\ \A c \in (m.maxVBal + 1)..(b - 1) : WontVoteIn(m.acc, c)
      BY DEF TypeOK, Messages, MsgInv, WontVoteIn
    <3>2. SafeAt(v, b)
      <4> SUFFICES ASSUME NEW c \in 0..(b - 1)
                   PROVE  \E R \in Quorums : \A a \in R : VotedForIn(a, v, c) \/ WontVoteIn(a, c)
        BY DEF SafeAt
      <4>1. CASE \A m \in S : m.maxVBal < c
        BY <4>1, <3>1, <3>silent
      <4>2. CASE \E m \in S : m.maxVBal >= c
        <5>1. PICK top \in S : /\ top.maxVBal >= c
                               /\ top.maxVal = v
                               /\ \A m \in S : m.maxVBal <= top.maxVBal
          BY <4>2, <3>1, <3>silent
        <5>2. /\ top.acc \in Acceptors
              /\ top.maxVBal \in Ballots
              /\ VotedForIn(top.acc, v, top.maxVBal)
          BY <5>1 DEF TypeOK, Messages, MsgInv
        <5>3. CASE c < top.maxVBal
          BY <5>2, <5>3, VotedInv DEF SafeAt

        \* In the ballot of that vote, whoever voted did so for v.
        <5>4. CASE c = top.maxVBal
          <6>1. \A a \in Acceptors, w \in Values : VotedForIn(a, w, c) => w = v
            BY <5>2, <5>4, VotedOnce
          <6>2. \A m \in S : VotedForIn(m.acc, v, c) \/ WontVoteIn(m.acc, c)
            BY <6>1 DEF TypeOK, Messages, WontVoteIn
          <6> QED BY <6>2, <3>1
        <5> QED BY <5>1, <5>2, <5>3, <5>4
      <4> QED BY <4>1, <4>2, <3>silent
    <3>3. SafeAt(v, b)' BY <3>2, SafeAtStable
    <3>4. Send(new) /\ \A m \in sent : m.type = "2a" => m.bal # b
      BY <3>1, <2>2a DEF Phase2a
    <3> QED BY <3>3, <3>4, <2>safe, <2>quiet DEF TypeOK, Messages, MsgInv

  \* The new vote is in no ballot that a reply of its acceptor has called empty.
  <2>2b. ASSUME NEW a \in Acceptors, Phase2b(a) PROVE Inv'
    <3>1. PICK m \in sent : Phase2b(a)!(m)
      BY <2>2b DEF Phase2b
    <3>2. \A x, v, b :
            VotedForIn(x, v, b)' <=> VotedForIn(x, v, b) \/ (x = a /\ v = m.val /\ b = m.bal)
      BY <3>1 DEF VotedForIn
    <3> QED BY <3>1, <3>2, <2>safe DEF TypeOK, Messages, MsgInv

  <2> QED BY <2>1a, <2>1b, <2>2a, <2>2b DEF Next
<1> QED
  BY <1>start, <1>idle, <1>step, PTL DEF Spec

(* The later of two winners is safe, so a quorum was lost to its rivals in the
   earlier ballot. That quorum meets the one that voted for the earlier winner. *)
THEOREM Agreement == Spec => []Agree
<1>1. ASSUME Inv, NEW v \in Values, NEW b \in Ballots, ChosenIn(v, b),
             NEW w \in Values, NEW c \in Ballots, ChosenIn(w, c), b <= c
      PROVE  v = w
  <2> USE <1>1, QuorumAssumption DEF Inv
  <2>1. CASE b = c
    BY <2>1, VotedOnce DEF ChosenIn
  <2>2. CASE b < c
    <3>1. SafeAt(w, c)
      BY VotedInv DEF ChosenIn
    <3>2. PICK a \in Acceptors : /\ VotedForIn(a, v, b)
                                 /\ VotedForIn(a, w, b) \/ WontVoteIn(a, b)
      BY <2>2, <3>1 DEF SafeAt, ChosenIn
    <3> QED BY <3>2, VotedOnce DEF WontVoteIn
  <2> QED BY <2>1, <2>2
<1>2. Inv => Agree
  BY <1>1 DEF Agree, Chosen
<1> QED
  BY Invariant, <1>2, PTL
==============================================================================

------------------------- MODULE ChandMultiPaxosSpec -------------------------
(* Multi-Paxos with derived variables, after Chand, Liu and Stoller, as the paper
   sets it beside MultiPaxosSpec. The invariants are in ChandMultiPaxosProp.

   The paper prints only the acceptors' side of this version. The rest follows
   MultiPaxosSpec, messages included, except that a proposer works on nothing but
   its latest ballot, which is what pBal is for. *)
EXTENDS Integers

CONSTANTS Proposers,  \* Those who open ballots and name values.
          Acceptors,  \* Those who vote.
          Quorums,    \* The groups of acceptors large enough to decide.
          Values      \* What a slot can be filled with.

VARIABLES sent,    \* Every message ever sent.
          pBal,    \* pBal[p] is the latest ballot that p opened, or -1.
          aBal,    \* aBal[a] is the latest ballot that a took part in, or -1.
          aVoted   \* aVoted[a] holds the latest vote of a in each slot.

\* Two quorums share a member, who carries news from one ballot to a later one.
ASSUME QuorumAssumption ==
  /\ Quorums \subseteq SUBSET Acceptors
  /\ \A Q1, Q2 \in Quorums : Q1 \cap Q2 # {}

\* A configuration cuts these down to finite sets.
Ballots == Nat
Slots == Nat

vars == <<sent, pBal, aBal, aVoted>>

\* Here m is a set of messages, since one step may vote in several slots.
Send(m) == sent' = sent \cup m

\* Proposer p gives up its ballot, if it has one, for any later one.
Phase1a(p) ==
  \E b \in Ballots :
    /\ b > pBal[p]
    /\ Send({[type |-> "1a", from |-> p, bal |-> b]})
    /\ pBal' = [pBal EXCEPT ![p] = b]
    /\ UNCHANGED <<aBal, aVoted>>

\* Acceptor a joins a later ballot, notes that it has, and reports its votes.
Phase1b(a) ==
  \E m \in sent :
    /\ m.type = "1a"
    /\ m.bal > aBal[a]
    /\ Send({[type |-> "1b", from |-> a, bal |-> m.bal, voted |-> aVoted[a]]})
    /\ aBal' = [aBal EXCEPT ![a] = m.bal]
    /\ UNCHANGED <<pBal, aVoted>>

\* Of the votes T, the latest in each slot.
PartialBmax(T) == {t \in T : \A t1 \in T : t.slot = t1.slot => t.bal >= t1.bal}

\* The decrees that votes T force: a slot keeps the value of its latest vote.
Bmax(T) == {[slot |-> t.slot, val |-> t.val] : t \in PartialBmax(T)}

\* The slots in which T forces nothing.
FreeSlots(T) == {s \in Slots : ~ \E t \in T : t.slot = s}

(* Decrees for some of the free slots, no two for one slot. The empty set
   qualifies, and a checker that takes the first witness never sees a vote:
   run tlars with --choose-any NewProposals to try them all. *)
NewProposals(T) ==
  CHOOSE D \in SUBSET [slot : FreeSlots(T), val : Values] :
    \A d1, d2 \in D : d1.slot = d2.slot => d1 = d2

ProposeDecrees(T) == Bmax(T) \cup NewProposals(T)

\* The votes that the members of Q report in the replies S.
VS(S, Q) == UNION {m.voted : m \in {m \in S : m.from \in Q}}

\* Proposer p gives its latest ballot one set of decrees, once a quorum has joined.
Phase2a(p) ==
  /\ ~ \E m \in sent : m.type = "2a" /\ m.bal = pBal[p]
  /\ \E Q \in Quorums,
        S \in SUBSET {m \in sent : m.type = "1b" /\ m.bal = pBal[p]} :
       /\ \A a \in Q : \E m \in S : m.from = a
       /\ Send({[type |-> "2a", from |-> p, bal |-> pBal[p],
                 decrees |-> ProposeDecrees(VS(S, Q))]})
  /\ UNCHANGED <<pBal, aBal, aVoted>>

(* Acceptor a votes for all of a ballot's decrees, unless it has moved on. In its
   memory the new votes replace the old ones of the same slots. *)
Phase2b(a) ==
  \E m \in sent :
    /\ m.type = "2a"
    /\ m.bal >= aBal[a]
    /\ Send({[type |-> "2b", from |-> a, bal |-> m.bal,
              slot |-> d.slot, val |-> d.val] : d \in m.decrees})
    /\ aBal' = [aBal EXCEPT ![a] = m.bal]
    /\ aVoted' = [aVoted EXCEPT ![a] =
         {[bal |-> m.bal, slot |-> d.slot, val |-> d.val] : d \in m.decrees}
           \cup {e \in aVoted[a] : ~ \E r \in m.decrees : e.slot = r.slot}]
    /\ UNCHANGED <<pBal>>

Init ==
  /\ sent = {}
  /\ pBal = [p \in Proposers |-> -1]
  /\ aBal = [a \in Acceptors |-> -1]
  /\ aVoted = [a \in Acceptors |-> {}]

Next ==
  \/ \E p \in Proposers : Phase1a(p) \/ Phase2a(p)
  \/ \E a \in Acceptors : Phase1b(a) \/ Phase2b(a)

Spec == Init /\ [][Next]_vars
==============================================================================

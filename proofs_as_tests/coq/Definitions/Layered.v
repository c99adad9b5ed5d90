(** The problem after the reductions of §2.1, as in checks/model.py.

    Arms i, nodes u and v, and actions a are numbered from 0, and times t from 1. Node 0 of an arm
    is its root. The number [size i], one past the last node, stands for φ: the arm is gone. *)

From Refimpl Require Export Sums.

Class Layered := {
  budget : nat;
  preemption : bool;
  arm_count : nat;
  size : nat -> nat;
  depth : nat -> nat -> nat;
  bridge : nat -> nat -> bool;
  action_count : nat -> nat -> nat;
  reward : nat -> nat -> nat -> Q;  (** [reward i u a] is r^a_u. *)
  prob : nat -> nat -> nat -> nat -> Q  (** [prob i u a v] is p^a_{u,v}. *)
}.

Section Instance.
  Context {I : Layered}.

  Definition times := seq 1 budget.
  Definition arms := seq 0 arm_count.
  Definition nodes i := seq 0 (size i).
  Definition actions i u := seq 0 (action_count i u).
  Definition gone i := size i.

  (** Whether an arm that is not played stays on u. Without preemption only roots wait. *)
  Definition may_wait (u : nat) := preemption || (u =? 0).

  (** An action pays no less than 0, and leads one layer down with a total probability of 1. *)
  Definition is_move i u a :=
    (0 ≤? reward i u a)
    && (Σ v ∈ nodes i, prob i u a v ≟ 1)
    && all v ∈ (nodes i),
         (0 ≤? prob i u a v) && ((prob i u a v ≟ 0) || (depth i v =? S (depth i u))).

  (** Just the root is at depth 0. A bridge is no root, and has one action. φ has none. *)
  Definition is_arm i :=
    (0 <? size i) && (action_count i (gone i) =? 0) && negb (bridge i (gone i))
    && all u ∈ (nodes i),
         eqb (depth i u =? 0) (u =? 0)
         && (bridge i u ==> negb (u =? 0) && (action_count i u =? 1))
         && all a ∈ (actions i u), is_move i u a.

  Definition well_formed := all i ∈ arms, is_arm i.
End Instance.

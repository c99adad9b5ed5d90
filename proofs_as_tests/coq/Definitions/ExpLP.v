(** ExpLP, or ExpLP′ without preemption (§2.2 and §2.3), as in checks/lps/exp_lp.py.

    Its feasible points are the policies. The paper gathers each y from the states before it. Here
    each variable is pushed forward to the states that it feeds, which makes the same sums. *)

From Refimpl Require Export Joints PolyLP Laws.

(** [z P t π i a] and [y P t π]. Values outside the instance's ranges are never read. *)
Record exp_point := { z : nat -> joint -> nat -> nat -> Q; y : nat -> joint -> Q }.

Definition chance (l : law joint) (π : joint) := Σ e ∈ l, (if same (fst e) π then snd e else 0).

Module Exp.
Section Step.
  Context {I : Layered} (y : joint -> Q) (z : joint -> nat -> nat -> Q).

  Definition arm_plays π i := Σ a ∈ actions i (π @ i), z π i a.
  Definition plays π := Σ i ∈ arms, arm_plays π i.

  (** Where the chance of π goes: with no play, and with each play and each outcome. *)
  Definition leaving π : law joint :=
    (unplayed π, y π - plays π)
    :: flat_map (fun i => flat_map (fun a =>
         let here := z π i a in
         if here ≟ 0 then []
         else map (fun v => (played π i v, here * prob i (π @ i) a v)) (nodes i))
       (actions i (π @ i))) arms.

  (** The law one step later. *)
  Definition pushed := possible (flat_map leaving joints).
End Step.

Section Constraints.
  Context {I : Layered} (P : exp_point).

  (** (1) and (5) *)
  Definition objective :=
    Σ t ∈ times, Σ π ∈ joints, Σ i ∈ arms, Σ a ∈ actions i (π @ i),
      z P t π i a * reward i (π @ i) a.

  (** (2a) and (6a) *)
  Definition played_only_where_present := all t ∈ times, all π ∈ joints, plays (z P t) π ≤? y P t π.

  (** (2b) and (6b) *)
  Definition bridges_are_played :=
    all t ∈ times, all π ∈ joints, all i ∈ arms,
      bridge i (π @ i) ==> (arm_plays (z P t) π i ≟ y P t π).

  (** (2c) and (6c) *)
  Definition nonnegative :=
    all t ∈ times, all π ∈ joints, all i ∈ arms, all a ∈ (actions i (π @ i)), 0 ≤? z P t π i a.

  (** (3a) and (3b), or (7a) and (7b) *)
  Definition starts_on_roots := all π ∈ joints, y P 1 π ≟ ⟦same roots π⟧.

  (** (3c), or (7c) to (7e) *)
  Definition presence_is_updated :=
    all t ∈ (seq 1 (budget - 1)),
      let next := pushed (y P t) (z P t) in all π ∈ joints, y P (S t) π ≟ chance next π.

  Definition feasible :=
    played_only_where_present
    && bridges_are_played
    && nonnegative
    && starts_on_roots
    && presence_is_updated.
End Constraints.
End Exp.

(** Lemmas 2.2 and 2.3: z and y, summed over the other arms. *)
Definition marginals {I : Layered} (P : exp_point) : poly_point := {|
  x i u a t := Σ π ∈ joints, ⟦π @ i =? u⟧ * z P t π i a;
  s i u t := Σ π ∈ joints, ⟦π @ i =? u⟧ * y P t π
|}.

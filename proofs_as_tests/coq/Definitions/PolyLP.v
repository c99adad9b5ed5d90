(** PolyLP, or PolyLP′ without preemption (§2.5), as in checks/lps/poly_lp.py. *)

From Refimpl Require Export Layered.

(** [x P i u a t] and [s P i u t]. Values outside the instance's ranges are never read. *)
Record poly_point := { x : nat -> nat -> nat -> nat -> Q; s : nat -> nat -> nat -> Q }.

Module Poly.
Section Constraints.
  Context {I : Layered} (P : poly_point).

  (** (9) *)
  Definition objective :=
    Σ t ∈ times, Σ i ∈ arms, Σ u ∈ nodes i, Σ a ∈ actions i u, x P i u a t * reward i u a.

  (** The paper's x with no action. *)
  Definition played i u t := Σ a ∈ actions i u, x P i u a t.

  (** What waits on v after time t, and what arrives there. *)
  Definition due i v t :=
    ⟦may_wait v⟧ * (s P i v t - played i v t)
    + Σ u ∈ nodes i, Σ a ∈ actions i u, x P i u a t * prob i u a v.

  (** (10a) *)
  Definition played_only_where_present :=
    all t ∈ times, all i ∈ arms, all u ∈ (nodes i), played i u t ≤? s P i u t.

  (** (10b) *)
  Definition bridges_are_played :=
    all t ∈ times, all i ∈ arms, all u ∈ (nodes i), bridge i u ==> (played i u t ≟ s P i u t).

  (** (10c) *)
  Definition nonnegative :=
    all t ∈ times, all i ∈ arms, all u ∈ (nodes i), all a ∈ (actions i u), 0 ≤? x P i u a t.

  (** (11) *)
  Definition one_play_a_step := all t ∈ times, Σ i ∈ arms, Σ u ∈ nodes i, played i u t ≤? 1.

  (** (12a) and (12b), or (13a) and (13b) *)
  Definition starts_on_roots := all i ∈ arms, all u ∈ (nodes i), s P i u 1 ≟ ⟦u =? 0⟧.

  (** (12c), or (13c) and (13d) *)
  Definition presence_is_updated :=
    all t ∈ (seq 1 (budget - 1)), all i ∈ arms, all v ∈ (nodes i), s P i v (S t) ≟ due i v t.

  Definition feasible :=
    played_only_where_present
    && bridges_are_played
    && nonnegative
    && one_play_a_step
    && starts_on_roots
    && presence_is_updated.
End Constraints.
End Poly.

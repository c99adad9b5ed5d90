(** The upper bound from a price on each time step, as in checks/lps/prices.py. *)

From Refimpl Require Export Layered.

Section Prices.
  Context {I : Layered} (price : nat -> Q).

  (** What playing a on u at time t is worth to an arm alone, if [later] values its next node. *)
  Definition worth i u a t (later : nat -> Q) :=
    reward i u a - price t + Σ v ∈ nodes i, prob i u a v * later v.

  (** V_i on each node, with k steps left. A bridge is played at any price. *)
  Fixpoint arm_value i (k : nat) : nat -> Q :=
    match k with
    | O => fun _ => 0
    | S rest =>
        let later := arm_value i rest in
        let play u a := worth i u a (budget - rest) later in
        memo (size i) (fun u =>
          Qred (if bridge i u then play u 0%nat
                else greatest (⟦may_wait u⟧ * later u) (actions i u) (play u)))
    end.

  (** Σλ_t + ΣV_i *)
  Definition upper_bound := Σ t ∈ times, price t + Σ i ∈ arms, arm_value i budget 0.
End Prices.

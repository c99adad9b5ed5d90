(** §3.4: Policy on estimates of Free, as in checks/claims/sampling.py.

    The procedure gives up where its chances of starting add up to more than 1. This rule has no
    such clause, because (17) shows that it is never needed before a failure. *)

From Coq Require Export Qabs.
From Refimpl Require Export Half.

Section Sampled.
  (** [estimate i t] is Free^emp. *)
  Context {I : Layered} (L : poly_point) (ε : Q) (estimate : nat -> nat -> Q).

  (** Step 1a starts an arm with its x times this. *)
  Definition start_factor i t := (1 - ε) * (1 - ε) / (2 * estimate i t).

  Definition sampled_solution := following (fun t _ π i a =>
    if π @ i =? 0 then freed L t π * (x L i 0 a t * start_factor i t) else going_on L t π i a).

  Definition started i t := Poly.played (marginals sampled_solution) i 0 t.

  (** ε/(4|S|B), and the share of x/2 that survives sampling. *)
  Definition negligible := ε / (4 * (Σ i ∈ arms, number (size i)) * number budget).
  Definition kept := (1 - ε) * (1 - ε) / (1 + ε).

  (** Each estimate at time t is close to Free, or is the fall-back where Free is negligible. *)
  Definition no_failure_at t :=
    all i ∈ arms,
      let free := readiness sampled_solution i t in
      (Qabs (estimate i t - free) ≤? ε * free)
      || (estimate i t ≟ all_starts L t / 2) && (free ≤? negligible).
End Sampled.

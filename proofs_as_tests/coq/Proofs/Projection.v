(** Lemmas 2.2 and 2.3, in one proof: [may_wait] is all that tells the two variants apart. *)

From Refimpl Require Export Constraints.

Section Projection.
  Context {I : Layered} (formed : well_formed) (P : exp_point).
  Let M := marginals P.

  (** A sum over an arm's nodes and actions is a sum over the joint nodes. φ has no action. *)
  Lemma regroup i t g :
    In i arms ->
    Σ u ∈ nodes i, Σ a ∈ actions i u, x M i u a t * g u a
    == Σ π ∈ joints, Σ a ∈ actions i (π @ i), z P t π i a * g (π @ i) a.
  Proof.
    intro Hi.
    transitivity (Σ u ∈ nodes i, Σ π ∈ joints,
      ⟦π @ i =? u⟧ * Σ a ∈ actions i u, z P t π i a * g u a).
    { inside u Hu; etransitivity; [|apply sum_ext; intros; apply sum_mul_l].
      rewrite sum_swap; inside a Ha; cbn; rewrite <- sum_mul_r; inside π Hπ; ring. }
    rewrite sum_swap; inside π Hπ; destruct (node_or_gone π i Hπ Hi) as [H| ->].
    - apply (sum_at _ _ (fun u => Σ a ∈ actions i u, z P t π i a * g u a)); ranges.
    - rewrite gone_has_no_action by easy; apply sum_zero; intros u Hu.
      destruct (Nat.eqb_spec (gone i) u); [ranges | cbn; ring].
  Qed.

  Lemma marginal_played i u t :
    Poly.played M i u t == Σ π ∈ joints, ⟦π @ i =? u⟧ * Exp.arm_plays (z P t) π i.
  Proof.
    unfold Poly.played; cbn; rewrite sum_swap; inside π Hπ; rewrite sum_mul_l.
    destruct (Nat.eqb_spec (π @ i) u) as [<-|]; [easy | cbn; ring].
  Qed.

  Lemma same_objective : Poly.objective M == Exp.objective P.
  Proof. inside t Ht; rewrite (sum_swap joints); inside i Hi; now apply regroup. Qed.

  (** After a step with no play, arm i is on v if it was there and may wait. *)
  Lemma unplayed_is_on π i v :
    In i arms -> In v (nodes i) -> ⟦(unplayed π) @ i =? v⟧ == ⟦may_wait v⟧ * ⟦π @ i =? v⟧.
  Proof.
    intros Hi Hv; rewrite at_unplayed by easy.
    assert (gone i =? v = false) as Hgone by (apply Nat.eqb_neq; ranges).
    destruct (Nat.eqb_spec (π @ i) v) as [->|E%Nat.eqb_neq].
    - destruct (may_wait v); now rewrite ?Nat.eqb_refl, ?Hgone.
    - destruct (may_wait (π @ i)); rewrite ?E, ?Hgone; cbn; ring.
  Qed.

  (** The terms of the arms j ≠ i cancel. *)
  Lemma other_arms_cancel t π i v :
    In π joints -> In i arms -> In v (nodes i) ->
    onward (y P t) (z P t) (fun ρ => ⟦ρ @ i =? v⟧) π
    == ⟦may_wait v⟧ * (⟦π @ i =? v⟧ * y P t π - ⟦π @ i =? v⟧ * Exp.arm_plays (z P t) π i)
       + Σ a ∈ actions i (π @ i), z P t π i a * prob i (π @ i) a v.
  Proof.
    intros Hπ Hi Hv; unfold onward; set (h := fun ρ : joint => ⟦ρ @ i =? v⟧).
    pose (brought j := Σ a ∈ actions j (π @ j), z P t π j a * ahead h π j a).
    pose (net j := brought j - Exp.arm_plays (z P t) π j * h (unplayed π)).
    assert (sum arms net == net i) as Hnet.
    { apply sum_single; [apply seq_NoDup | easy |]; intros j Hj Hne.
      unfold net, brought, Exp.arm_plays; rewrite <- sum_mul_r, <- sum_sub.
      apply sum_zero; intros a Ha; rewrite (ahead_constant formed h (h (unplayed π))); try easy;
        [ring|].
      intros w _; unfold h; rewrite at_played by easy; now destruct (Nat.eqb_spec i j);
        [congruence|]. }
    assert (brought i == Σ a ∈ actions i (π @ i), z P t π i a * prob i (π @ i) a v) as <-.
    { inside a Ha; apply Qmult_comp; [easy|].
      rewrite <- (sum_at v (size i) (prob i (π @ i) a)) by ranges; inside w Hw.
      unfold h; rewrite at_played, Nat.eqb_refl, (Nat.eqb_sym w) by easy; ring. }
    unfold net in Hnet; rewrite sum_sub, sum_mul_r in Hnet.
    transitivity (y P t π * h (unplayed π)
                  + (sum arms brought - Exp.plays (z P t) π * h (unplayed π)));
      [unfold brought, h; ring|].
    unfold Exp.plays; rewrite Hnet; unfold h; rewrite unplayed_is_on by easy; ring.
  Qed.

  (** (12c), or (13c) and (13d). It needs nothing but the update of y. *)
  Lemma marginals_are_updated t i v :
    is_updated P t -> In i arms -> In v (nodes i) -> s M i v (S t) == Poly.due M i v t.
  Proof.
    intros Ht Hi Hv; unfold Poly.due;
      rewrite marginal_played, (regroup i t (fun u a => prob i u a v) Hi).
    cbn [s M marginals]; rewrite <- sum_sub, <- sum_mul_l, <- sum_add.
    transitivity (Σ π ∈ joints, y P (S t) π * ⟦π @ i =? v⟧); [inside π Hπ; ring|].
    rewrite (mean_is_updated P t _ Ht); inside π Hπ; now apply other_arms_cancel.
  Qed.

  Lemma marginals_start i u :
    (forall π, In π joints -> y P 1 π == ⟦same roots π⟧) -> In i arms -> s M i u 1 == ⟦u =? 0⟧.
  Proof.
    intros H Hi; transitivity (Σ π ∈ joints, y P 1 π * ⟦π @ i =? u⟧); [inside π Hπ; ring|].
    now rewrite mean_at_first, at_roots, Nat.eqb_sym.
  Qed.

  Context (ok : exp_ok P).

  Lemma total_chance : forall t, In t times -> Σ π ∈ joints, y P t π * 1 == 1.
  Proof.
    apply times_ind; [apply (mean_at_first formed P (fun _ => 1)), ok|]; intros t Ht _ IH.
    rewrite (mean_is_updated P t (fun _ => 1)) by now apply ok.
    etransitivity; [|apply IH]; inside π Hπ; unfold onward.
    rewrite (sum_ext arms _ (fun i => Exp.arm_plays (z P t) π i)); [unfold Exp.plays; ring|].
    intros i Hi; inside a Ha; rewrite (ahead_constant formed _ 1) by easy; ring.
  Qed.

  (** (4) and (8) give (11). *)
  Lemma one_play t : In t times -> Σ i ∈ arms, Σ u ∈ nodes i, Poly.played M i u t <= 1.
  Proof.
    intro Ht; rewrite <- (total_chance t Ht).
    rewrite (sum_ext arms _ (fun i => Σ π ∈ joints, Exp.arm_plays (z P t) π i)).
    - rewrite sum_swap; inside π Hπ; rewrite Qmult_1_r; now apply ok.
    - intros i Hi; etransitivity; [|etransitivity; [apply (regroup i t (fun _ _ => 1) Hi)|]].
      + inside u Hu; inside a Ha; ring.
      + inside π Hπ; inside a Ha; ring.
  Qed.

  Lemma marginals_ok : poly_ok M.
  Proof.
    split.
    - intros t Ht i Hi u Hu; rewrite marginal_played; inside π Hπ.
      assert (Exp.arm_plays (z P t) π i <= Exp.plays (z P t) π).
      { apply term_le_sum; auto using arm_plays_nonneg. }
      pose proof (exp_present P ok t Ht π Hπ); destruct (π @ i =? u); cbn [indicator]; lra.
    - intros t Ht i Hi u Hu Hbridge; rewrite marginal_played; inside π Hπ.
      destruct (Nat.eqb_spec (π @ i) u) as [<-|]; [now rewrite exp_bridges | cbn; ring].
    - intros t Ht i Hi u Hu a Ha; apply sum_nonneg; intros π Hπ.
      destruct (Nat.eqb_spec (π @ i) u) as [<-|]; cbn [indicator]; [|lra].
      rewrite Qmult_1_l; now apply ok.
    - exact one_play.
    - intros i Hi u _; apply marginals_start; [apply ok | easy].
    - intros t Ht i Hi v Hv; apply marginals_are_updated; [now apply ok | easy | easy].
  Qed.
End Projection.

Lemma projection {I : Layered} (formed : well_formed) P :
  Exp.feasible P -> Poly.feasible (marginals P) /\ Poly.objective (marginals P) == Exp.objective P.
Proof.
  intros ok%exp_feasible_spec; split;
    [now apply poly_feasible_spec, marginals_ok | now apply same_objective].
Qed.

(** The point that a rule gives starts on the roots and is updated, whatever the rule is. *)

From Refimpl Require Export Constraints Half.

Section Following.
  Context {I : Layered} (formed : well_formed) (d : rule).
  Let P := following d.

  Lemma following_y t : y P t = chance (law_after d (t - 1)).
  Proof. apply (memo_eq _ (fun t => chance (law_after d (t - 1)))). Qed.

  Lemma following_plays t : z P t = plays_under d t (y P t).
  Proof. apply (memo_eq _ (fun t => plays_under d t (y P t))). Qed.

  Lemma following_z t π i a : z P t π i a == y P t π * d t (y P t) π i a.
  Proof.
    rewrite following_plays; unfold plays_under; destruct (y P t π ≟ 0) eqn:E; [|easy].
    apply Qeq_bool_iff in E; rewrite E; ring.
  Qed.

  Lemma following_arm_plays t π i :
    Exp.arm_plays (z P t) π i == y P t π * Exp.arm_plays (d t (y P t)) π i.
  Proof. unfold Exp.arm_plays; rewrite <- sum_mul_l; inside a Ha; apply following_z. Qed.

  Lemma following_all_plays t π : Exp.plays (z P t) π == y P t π * Exp.plays (d t (y P t)) π.
  Proof. unfold Exp.plays; rewrite <- sum_mul_l; inside i Hi; apply following_arm_plays. Qed.

  Lemma following_starts π : y P 1 π == ⟦same roots π⟧.
  Proof.
    rewrite following_y; cbn [Nat.sub law_after]; rewrite chance_as_sum, sum_cons, sum_nil;
      cbn [fst snd]; ring.
  Qed.

  Lemma following_is_updated t : (1 <= t)%nat -> is_updated P t.
  Proof.
    intros Ht π _; rewrite following_plays, !following_y.
    destruct t as [|t]; [lia|]; cbn [Nat.sub]; now rewrite Nat.sub_0_r.
  Qed.

  (** At time t the rule's chances are probabilities. *)
  Definition is_admissible t :=
    forall π, In π joints ->
      Exp.plays (d t (y P t)) π <= 1
      /\ forall i a, In i arms -> In a (actions i (π @ i)) -> 0 <= d t (y P t) π i a.

  Definition is_nonnegative t := forall π, In π joints -> 0 <= y P t π.

  Lemma starts_nonnegative : is_nonnegative 1.
  Proof. intros π _; rewrite following_starts; apply indicator_range. Qed.

  Lemma stays_nonnegative t :
    (1 <= t)%nat -> is_admissible t -> is_nonnegative t -> is_nonnegative (S t).
  Proof.
    intros Ht Hd Hy π' Hπ'; rewrite (following_is_updated t Ht π' Hπ'), chance_pushed.
    apply sum_nonneg; intros π Hπ; destruct (Hd π Hπ) as [Hsum Hpos]; specialize (Hy π Hπ).
    unfold onward; rewrite following_all_plays, <- (Qplus_0_l 0); apply Qplus_le_compat.
    - apply Qmult_le_0_compat; [nra | apply indicator_range].
    - apply sum_nonneg; intros i Hi; apply sum_nonneg; intros a Ha; rewrite following_z.
      apply Qmult_le_0_compat; [apply Qmult_le_0_compat; auto|].
      apply sum_nonneg; intros v Hv; apply Qmult_le_0_compat; [|apply indicator_range].
      eauto using prob_nonneg, playable_is_node.
  Qed.

  Lemma following_ok :
    (forall t, In t times -> is_admissible t) ->
    (forall t π i, In t times -> In π joints -> In i arms -> bridge i (π @ i) = true ->
       y P t π == 0 \/ Exp.arm_plays (d t (y P t)) π i == 1) ->
    exp_ok P.
  Proof.
    intros Hd Hbridge.
    assert (forall t, In t times -> is_nonnegative t) as Hy.
    { apply times_ind; [apply starts_nonnegative | intros; apply stays_nonnegative; auto; ranges]. }
    split.
    - intros t Ht π Hπ; rewrite following_all_plays.
      pose proof (Hy t Ht π Hπ); destruct (Hd t Ht π Hπ); nra.
    - intros t Ht π Hπ i Hi Hb; rewrite following_arm_plays.
      destruct (Hbridge t π i) as [-> | ->]; (easy || ring).
    - intros t Ht π Hπ i Hi a Ha; rewrite following_z.
      apply Qmult_le_0_compat; [now apply Hy | now apply Hd].
    - intros; apply following_starts.
    - intros; apply following_is_updated; ranges.
  Qed.
End Following.

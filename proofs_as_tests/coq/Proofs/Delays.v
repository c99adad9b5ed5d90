(** The variables Y_j of §4.2 and §4.3: their means are small, so a long delay is rare. *)

From Coq Require Import ZifyNat.
From Refimpl Require Export Schedule TailFacts.

(** What the analysis asks of a rule. For the index θ, [span θ] is the τ of checks/claims/delays.py.
    If [drifts], a bridge can carry a priority past θ. The priorities that matter are at most
    [width] halves of τ. *)
Record analysed {I : Layered} (R : discipline) (span : nat -> nat) (drifts : bool) (width : nat)
  : Prop := {
  index_rises : forall p c, follows p c -> (index R p <= index R c)%nat;
  roots_wait : starts_freely R;
  span_fits : forall p, (depth_of p < priority p)%nat -> plays_on R p = false ->
    (1 <= span (index R p) /\ span (index R p) + 2 * depth_of p <= 2 * priority p)%nat;
  urgent_are_early : forall θ p, valid p -> (2 * depth_of p < span θ)%nat ->
    plays_on R p || (index R p <=? θ) = true ->
    drifts && on_bridge p = true \/ (priority p <= θ + if drifts then depth_of p else 0)%nat;
  window_fits : forall θ m, (2 * m < span θ)%nat ->
  (2 * (θ + if drifts then m else 0) <= width * span θ)%nat
}.

Section Delays.
  Context {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q)
          (given : setting C L q).

  Let count (b : nat -> bool) (l : list status) := Σ p ∈ l, ⟦b (priority p)⟧.
  Let load b := Σ i ∈ arms, mean (arm_law C L q i) (count b).

  Lemma count_nonneg b l : 0 <= count b l.
  Proof. apply sum_nonneg; intros; apply indicator_range. Qed.

  Lemma scale_range : 0 < / C.
  Proof. pose proof (is_thinned _ _ _ given); apply Qinv_lt_0_compat; lra. Qed.

  (** ** Each priority is reached with a total chance of at most 1/C *)

  Lemma load_within_budget t : (t <= budget)%nat -> load (fun t' => t' =? t) <= ⟦0 <? t⟧ * / C.
  Proof.
    intro Ht; unfold load, count.
    erewrite sum_ext by (intros; apply (arm_total C L q given); [easy | intros p _ ?; now compare]).
    unfold Qdiv; rewrite sum_mul_r; apply Qmult_le_compat_r; [|apply Qlt_le_weak, scale_range].
    erewrite sum_ext by (intros; apply sum_statuses); rewrite sum_swap; cbn [priority].
    apply Qle_trans with (Σ t' ∈ times, ⟦t' =? t⟧).
    - inside t' Ht'; pose proof (poly_one_play L (is_feasible _ _ _ given) t' Ht').
      apply Qle_trans with ((Σ i ∈ arms, Σ u ∈ nodes i, Poly.played L i u t') * ⟦t' =? t⟧);
        [|compare; lra].
      rewrite <- sum_mul_r; inside i Hi; rewrite <- sum_mul_r; inside u Hu; rewrite sum_mul_r;
        apply Qle_refl.
    - destruct t; [|apply at_most_one_time]; rewrite sum_zero; [easy|]; intros t' ?%in_seq;
        now compare.
  Qed.

  (** Past B there is no (11), but a status there only continues one of the priority before. *)
  Lemma only_continued t o l :
    (budget <= t)%nat -> chain o l ->
    count (fun t' => t' =? S t) l
    <= count (fun t' => t' =? t) l + or_zero (fun p => ⟦priority p =? S t⟧) o.
  Proof.
    intro Ht; unfold count; induction 1 as [[p|]|p o l _ Hfollows _ IH];
      rewrite ?sum_cons, ?sum_nil;
      cbn [or_zero]; [compare; lra | lra |].
    destruct o as [c|]; [destruct (Hfollows c eq_refl) as (_ & _ & _ & _ & ?)|]; revert IH;
      cbn [or_zero];
      compare; lra.
  Qed.

  Lemma load_at t : load (fun t' => t' =? t) <= ⟦0 <? t⟧ * / C.
  Proof.
    induction t as [|t IH]; [apply load_within_budget; lia|].
    destruct (le_lt_dec budget t); [|now apply load_within_budget].
    apply Qle_trans with (load (fun t' => t' =? t));
      [|pose proof scale_range; revert IH; compare; lra].
    inside i Hi; averaged l' Hl; [now apply (arm_is_lawful C L q)|].
    destruct (arm_outcomes C L q given i l' Hi Hl) as (o & Hchain%(only_continued t) & Hstarts);
      [|easy].
    destruct o as [p|]; [destruct (Hstarts p eq_refl) as (_ & _ & _ & _ & ?)|]; revert Hchain;
      cbn [or_zero];
      compare; lra.
  Qed.

  Lemma load_up_to t : load (fun t' => t' <=? t) <= number t * / C.
  Proof.
    induction t as [|t IH].
    - eapply Qle_trans; [|apply (load_at 0)]; apply Qle_lteq; right.
      inside i Hi; averaged l Hl; inside p Hp; now compare.
    - enough (load (fun t' => t' <=? S t)
            == load (fun t' => t' <=? t) + load (fun t' => t' =? S t)).
      { pose proof (load_at (S t)) as G; change ⟦0 <? S t⟧ with 1 in G; rewrite number_S; lra. }
      unfold load, count; rewrite <- sum_add; inside i Hi; rewrite <- mean_add; averaged l Hl.
      rewrite <- sum_add; inside p Hp; now compare.
  Qed.

  (** ** A long delay needs ΣY ≥ τ/2 *)

  Context (R : discipline) span drifts width (rule : analysed R span drifts width) (θ : nat).

  Let early := count (fun t => t <=? width * span θ / 2).
  Let level := (1 # 2) * number (span θ).
  Let Y l := Qmin level (early l).

  Lemma urgent_plays_are_counted o l : chain o l -> forall m,
    (forall p, o = Some p ->
        depth_of p = m /\ (drifts && on_bridge p = true -> (priority p <= θ + m)%nat)) ->
    number (urgent R θ l) <= early l \/ level <= number m + early l.
  Proof.
    induction 1 as [|p o l Hp Hfollows _ IH]; intros m H; [now left|];
      destruct (H p eq_refl) as [Hm Hbridge].
    pose proof (count_nonneg (fun t => t <=? width * span θ / 2) (p :: l)) as Hpos;
      fold early in Hpos.
    cbn [urgent]; destruct (_ || _) eqn:E; [|now left].
    destruct (le_lt_dec (span θ) (m + m)) as [G%number_le|];
      [rewrite number_add in G; unfold level; lra|].
    assert (priority p <= θ + if drifts then m else 0)%nat.
    { destruct (urgent_are_early _ _ _ _ rule θ p Hp ltac:(lia) E), drifts; subst; (easy || auto). }
    pose proof (window_fits _ _ _ _ rule θ m ltac:(lia)).
    assert (early (p :: l) == 1 + early l) by (unfold early, count; rewrite sum_cons; now compare).
    destruct (IH (S m)); rewrite ?number_S in *; [|lra | lra].
    intros c (_ & _ & ? & _ & ?)%Hfollows; split; [lia|]; intros [-> ?]%andb_true_iff;
      intuition lia.
  Qed.

  Lemma level_nonneg : 0 <= level.
  Proof.
    pose proof (number_le 0 (span θ) ltac:(lia)) as H; change (number 0) with 0 in H; unfold level;
      lra.
  Qed.

  Lemma Y_range l : 0 <= Y l <= level /\ Y l <= early l.
  Proof.
    pose proof level_nonneg; assert (0 <= early l) by apply count_nonneg.
    unfold Y; destruct (Q.min_spec level (early l)); lra.
  Qed.

  Lemma delay_is_counted xs :
    (forall l, In l xs -> exists i, In i arms /\ In l (outcomes (arm_law C L q i))) ->
    number (delay R xs θ) <= sum xs Y \/ level <= sum xs Y.
  Proof.
    induction xs as [|l xs IH]; intro H; [now left|]; specialize (IH ltac:(auto with datatypes)).
    change (delay R (l :: xs) θ) with (urgent R θ l + delay R xs θ)%nat;
      rewrite number_add, sum_cons.
    assert (0 <= sum xs Y) by (apply sum_nonneg; intros; apply Y_range); pose proof (Y_range l).
    destruct (H l (or_introl eq_refl)) as
        (i & Hi & (o & Hchain & Hstarts)%(arm_outcomes C L q given)); [|easy].
    enough (number (urgent R θ l) <= early l \/ level <= 0 + early l)
      by (unfold Y in *; destruct (Q.min_spec level (early l)); lra).
    apply (urgent_plays_are_counted o l Hchain 0%nat); intros p (_ & _ & ? & -> & _)%Hstarts.
    now rewrite andb_false_r.
  Qed.

  (** ** The means of the Y_j *)

  Lemma each_mean i : In i arms -> small (level * / C) (image Y (arm_law C L q i)).
  Proof.
    intro Hi; pose proof level_nonneg; split; [split|].
    - now apply image_is_lawful, (arm_is_lawful C L q).
    - intros ? (l & _ & ->)%image_outcomes; apply Y_range.
    - pose proof (seldom_touched C L q given i Hi).
      apply Qle_trans with (level * mean (first_status C L i) (or_zero (fun _ => 1))); [|nra].
      unfold expectation, arm_law; rewrite mean_image, mean_bind, <- mean_mul.
      averaged o Ho; [now apply (first_is_lawful C L q)|]; destruct o as [p|]; cbn [or_zero].
      + apply mean_at_most;
          [eauto using lists_are_lawful, first_is_held | intros l _; pose proof (Y_range l); lra].
      + rewrite lists_of_none, mean_sure; pose proof (Y_range []) as G;
          change (early []) with 0 in G; lra.
  Qed.

  Lemma all_means :
    sum (map (image Y) (map (arm_law C L q) arms)) expectation <= number width * (level * / C).
  Proof.
    rewrite !sum_map; eapply Qle_trans;
      [|eapply Qle_trans; [apply (load_up_to (width * span θ / 2))|]].
    - inside i Hi; unfold expectation; rewrite mean_image.
      averaged l Hl; [now apply (arm_is_lawful C L q) | apply Y_range].
    - rewrite Qmult_assoc; apply Qmult_le_compat_r; [|apply Qlt_le_weak, scale_range].
      pose proof (number_le (width * span θ / 2 + width * span θ / 2) (width * span θ) ltac:(lia))
          as H.
      rewrite number_add, number_mul in H; unfold level; lra.
  Qed.

  Lemma long_delays_are_rare late :
    (forall cap, 0 < cap -> bounds_tails_at cap (number width) C late) -> (1 <= span θ)%nat ->
    mean (together (map (arm_law C L q) arms)) (fun xs => ⟦span θ <=? 2 * delay R xs θ⟧) <= late.
  Proof.
    intros Hbound H%number_le; change (number 1) with 1 in H; pose proof scale_range.
    eapply Qle_trans; [|apply (Hbound (level * / C)); [unfold level; nra | | apply all_means]].
    - rewrite (tail_level _ _ level), <- tail_together
        by (pose proof (is_thinned _ _ _ given); field; lra).
      averaged xs Hxs; [now apply (arms_are_lawful C L q)|]; compare; [|apply indicator_range].
      pose proof (number_le (span θ) (delay R xs θ + delay R xs θ) ltac:(lia)) as G;
        rewrite number_add in G.
      enough (level <= sum xs Y) by weigh.
      destruct (delay_is_counted xs); [|unfold level; lra | easy].
      apply together_outcomes in Hxs as [E Hxs]; intros l (j & Hj & <-)%(In_nth _ _ []);
        rewrite E in Hj.
      specialize (Hxs j [] [] Hj); rewrite map_length in Hj; unfold arms in Hj;
        rewrite seq_length in Hj.
      rewrite at_map in Hxs by ranges; exists j; split; [ranges | easy].
    - apply Forall_map, Forall_map, Forall_forall, each_mean.
  Qed.
End Delays.

(** Cases 1 and 2 of §4.2: a status is on time unless the last one that waited was long delayed. *)

From Refimpl Require Export Delays.

Section OnTime.
  Context {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q)
          (given : setting C L q).
  Context (R : discipline) span drifts width (rule : analysed R span drifts width).
  Context (late : Q) (rare : forall cap, 0 < cap -> bounds_tails_at cap (number width) C late).
  Context (g : status -> Q) (g_nonneg : forall p, valid p -> 0 <= g p) (k : nat)
          (Hk : (k <= budget)%nat).

  Let all_lists := together (map (arm_law C L q) arms).
  Let lawful_lists : lawful all_lists := arms_are_lawful C L q given.
  Let due p := ⟦priority p <=? k⟧ * g p.

  Lemma case_1 p :
    (depth_of p < priority p)%nat -> plays_on R p = false ->
    1 - late <= mean all_lists (fun xs => ⟦depth_of p + delay R xs (index R p) <? priority p⟧).
  Proof.
    intros Hdepth E; destruct (span_fits _ _ _ _ rule p Hdepth E) as [Hspan Hfits].
    pose proof (long_delays_are_rare C L q given R _ _ _ rule _ late rare Hspan) as H;
      fold all_lists in H.
    apply Qle_trans with
        (mean all_lists (fun xs => 1 - ⟦span (index R p) <=? 2 * delay R xs (index R p)⟧)).
    - rewrite mean_sub, mean_const by easy; lra.
    - averaged xs Hxs; [apply lawful_lists | compare; lra].
  Qed.

  Lemma list_is_on_time o l : chain o l -> forall m (w : list (list status) -> nat),
    (forall p, o = Some p ->
       depth_of p = m /\ (m < priority p)%nat
       /\ (plays_on R p = true ->
           1 - late <= mean all_lists (fun xs => ⟦m + w xs <? priority p⟧))) ->
    (1 - late) * sum l due <= mean all_lists (fun xs => assured R g (delay R xs) k m (w xs) l).
  Proof.
    induction 1 as [|p o l Hp Hfollows _ IH]; intros m w H;
      [rewrite mean_zero, sum_nil by easy; lra|].
    destruct (H p eq_refl) as (<- & Hdepth & Hinherited); cbn [assured].
    pose (w' xs := if plays_on R p then w xs else delay R xs (index R p)).
    assert (1 - late <= mean all_lists (fun xs => ⟦depth_of p + w' xs <? priority p⟧)) as Hown.
    { unfold w'; destruct (plays_on R p) eqn:E; auto using case_1. }
    assert (forall t m, (priority p + m <= t + depth_of p)%nat ->
              1 - late <= mean all_lists (fun xs => ⟦m + w' xs <? t⟧)) as Hlater.
    { intros; eapply Qle_trans; [apply Hown|]; averaged xs Hxs;
        [apply lawful_lists | compare; lra]. }
    rewrite sum_cons, Qmult_plus_distr_r, mean_add; apply Qplus_le_compat.
    - rewrite (mean_ext _ _ (fun xs => g p * ⟦depth_of p + w' xs <? k⟧)), mean_mul
        by (intros; apply Qmult_comm).
      assert (0 <= mean all_lists (fun xs => ⟦depth_of p + w' xs <? k⟧)).
      { apply mean_nonneg; [apply lawful_lists | intros; apply indicator_range]. }
      specialize (g_nonneg p Hp); unfold due; destruct (Nat.leb_spec (priority p) k); tidy; [|nra].
      specialize (Hlater k (depth_of p) ltac:(lia)); nra.
    - apply (IH _ w'); intros c (_ & _ & ? & ? & _)%Hfollows; repeat split;
        [easy | lia | intro; apply Hlater; lia].
  Qed.

  (** The delay is taken from fresh lists for all arms, one's own too. That only makes it longer. *)
  Lemma arm_is_on_time i :
    In i arms ->
    (1 - late) * ((Σ p ∈ statuses i, planned L p * due p) / C)
    <= mean all_lists (fun xs => assured R g (delay R (put i [] xs)) k 0 0 (nth i xs [])).
  Proof.
    intro Hi; assert (i < length (map (arm_law C L q) arms))%nat as Hlength.
    { unfold arms; rewrite map_length, seq_length; ranges. }
    pose proof (arm_is_lawful C L q given i Hi) as Hown.
    unfold all_lists;
      rewrite <- (@put_nth (law _) [] (map (arm_law C L q) arms) i), (together_put _ []), mean_swap;
      rewrite ?at_map by easy; try easy; fold all_lists.
    rewrite <- (arm_total C L q given), <- mean_mul
      by (easy || (intros p _ ?; unfold due; compare; ring)).
    averaged l Hl; [apply Hown|];
      destruct (arm_outcomes C L q given i l Hi Hl) as (o & Hchain & Hstarts).
    eapply Qle_trans; [apply (list_is_on_time o l Hchain 0%nat (fun _ => 0%nat))|].
    - intros p Hp%Hstarts; rewrite (roots_wait _ _ _ _ rule i p Hp);
        now destruct Hp as ((_ & _ & _ & ?) & _ & ? & _).
    - averaged xs Hxs; [apply lawful_lists|]; apply together_outcomes in Hxs as [E _];
        rewrite <- E in Hlength.
      rewrite put_twice, nth_put, Nat.eqb_refl by easy.
      apply (assured_le R (index_rises _ _ _ _ rule) g g_nonneg _ _ _ _ o l Hchain); [|lia].
      intros _ θ _ _; pose proof (delay_put R (nth i xs []) θ xs i Hlength) as G;
        rewrite put_nth in G; lia.
  Qed.

  Lemma share_is_earned ties :
    is_tie_rule ties ->
    (1 - late) / C * (Σ i ∈ arms, Σ p ∈ statuses i, planned L p * (⟦priority p <=? k⟧ * g p))
    <= expected R C ties L q g k.
  Proof.
    intro fair; eapply Qle_trans; [|apply (policy_earns C L q given R); try easy; apply rule].
    unfold guaranteed; rewrite mean_sum, <- sum_mul_l; inside i Hi.
    eapply Qle_trans; [|now apply arm_is_on_time]; unfold due, Qdiv; lra.
  Qed.
End OnTime.

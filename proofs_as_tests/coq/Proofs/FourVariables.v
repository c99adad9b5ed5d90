(** The tail bound behind 27/256, from Samuels' bound for four variables. *)

From Refimpl Require Export ProductBound TailFacts.

(** Means of at most 1, gambling for the level h. *)
Lemma capped_case means h :
  capped 1 means -> 1 + Σ m ∈ means, m <= h <= 4 -> 27 # 64 <= none_of (map (fun m => m / h) means).
Proof.
  intros Hmeans Hh; assert (0 <= Σ m ∈ means, m) by (apply sum_nonneg; intros; now apply Hmeans).
  apply (gambles_miss _ h); try lra.
  - intros ? (m & <- & ?%Hmeans)%in_map_iff; split; [apply div_nonneg; lra|].
    setoid_replace (m / h * h) with m by (field; lra); lra.
  - rewrite sum_map, <- sum_mul_r, (sum_ext _ _ (fun m => m)) by (intros; field; lra); lra.
Qed.

Section Merged.
  (** The largest mean is that of two merged variables, so each other is at least half of it. *)
  Context (a b c d : Q) (large : 1 <= a <= 2 * d) (sorted : d <= c <= b)
          (total : a + b + c + d <= 3).

  Lemma two_gamble : let h := 4 - (c + d) in (27 # 64) * (h * h) <= (h - a) * (h - b).
  Proof. cbv zeta; nra. Qed.

  Lemma three_gamble : let h := 4 - d in (27 # 64) * (h * h * h) <= (h - a) * (h - b) * (h - c).
  Proof.
    intro h; pose (half := (1 # 2) * a).
    assert ((h - half) * (1 + 3 * half) <= (h - b) * (h - c)) as H by (unfold h, half; nra).
    apply (Qmult_le_compat_r _ _ (h - a)) in H; [|unfold h; lra].
    assert (10 # 3 <= h <= 4 - half /\ 1 <= a <= 6 # 5) as [Hh Ha] by (unfold h, half; lra).
    clearbody h; clear large sorted total; unfold half in *; destruct (Qlt_le_dec a (11 # 10)).
    - assert ((167 # 200) * h * ((507 # 1000) * (h * h)) <= (h - half) * ((h - a) * (1 + 3 * half)))
        by (unfold half; apply times_le; split; nra).
      assert (0 <= h * h * h) by (repeat apply Qmult_le_0_compat; lra); unfold half in *; lra.
    - assert ((41 # 50) * h * ((103 # 200) * (h * h)) <= (h - half) * ((h - a) * (1 + 3 * half)))
        by (unfold half; apply times_le; split; nra).
      assert (0 <= h * h * h) by (repeat apply Qmult_le_0_compat; lra); unfold half in *; lra.
  Qed.

  Lemma four_gamble : 108 <= (4 - a) * (4 - b) * (4 - c) * (4 - d).
  Proof.
    pose (far := 4 - (1 # 2) * a).
    assert (far * (8 - b - c - far) * (4 - d) <= (4 - b) * (4 - c) * (4 - d))
      by (unfold far; apply times_le; split; nra).
    assert (far * (far * (1 + 2 * a)) <= far * ((8 - b - c - far) * (4 - d)))
      by (unfold far; apply times_le; split; nra).
    assert (far * far * (1 + 2 * a) <= (4 - b) * (4 - c) * (4 - d)) as G by lra.
    apply (Qmult_le_compat_r _ _ (4 - a)) in G; [|lra]; assert (1 <= a <= 6 # 5) by lra.
    assert (((63 # 4) - (7 # 2) * a) * ((32 # 5) + (13 # 5) * a)
            <= far * far * ((1 + 2 * a) * (4 - a)))
      by (unfold far; apply times_le; split; nra).
    assert (0 <= (a - 1) * ((6 # 5) - a)) by (apply Qmult_le_0_compat; lra); lra.
  Qed.
End Merged.

Lemma every_case a b c d k :
  0 <= d <= c -> c <= b <= a -> a + b + c + d <= 3 -> a <= 1 \/ a <= 2 * d -> In k (seq 1 4) ->
  samuels_case [a; b; c; d] 4 k <= 37 # 64.
Proof.
  intros Hd Hb Hsum Ha Hk; unfold samuels_case; set (h := 4 - _).
  enough (27 # 64 <= none_of (map (fun m => m / h) (firstn k [a; b; c; d]))) by lra.
  assert (h == 4 - Σ m ∈ skipn k [a; b; c; d], m) as E by easy; clearbody h.
  destruct (Qlt_le_dec 1 a).
  - destruct Hk as [<-|[<-|[<-|[<-|[]]]]]; cbn [skipn firstn map none_of fold_right] in *;
      rewrite ?sum_cons, sum_nil in E.
    + apply Qle_trans with ((h - a) / h);
        [apply Qle_shift_div_l; lra | apply Qle_lteq; right; field; lra].
    + apply Qle_trans with ((h - a) * (h - b) / (h * h)); [|apply Qle_lteq; right; field; lra].
      apply Qle_shift_div_l; [nra|]; pose proof (two_gamble a b c d) as G; cbv zeta in G; rewrite E;
        lra.
    + apply Qle_trans with ((h - a) * (h - b) * (h - c) / (h * h * h));
        [|apply Qle_lteq; right; field; lra].
      apply Qle_shift_div_l; [repeat apply Qmult_lt_0_compat; lra|].
      pose proof (three_gamble a b c d) as G; cbv zeta in G; rewrite E; lra.
    + rewrite E; unfold Qdiv; change (/ (4 - 0)) with (1 # 4); pose proof (four_gamble a b c d);
        lra.
  - apply capped_case; destruct Hk as [<-|[<-|[<-|[<-|[]]]]]; cbn [skipn firstn] in *;
      rewrite ?sum_cons, ?sum_nil in *; try lra; intros m Hm; cbn [In] in Hm; intuition subst; lra.
Qed.

Section Samuels.
  Context (samuels : samuels_for_four).

  Lemma four_variables Xs :
    length Xs = 4%nat -> Forall variable Xs -> sum Xs expectation <= 3 ->
    (forall X Y, In X Xs -> In Y Xs -> expectation X <= 1 \/ expectation X <= 2 * expectation Y) ->
    tail Xs 4 <= 37 # 64.
  Proof.
    intros Hlength Hvariables Hsum Hclose; eapply Qle_trans; [apply samuels; [easy|]|].
    { apply andb_true_iff; split; [|now weigh; unfold sum in *; lra].
      apply forallb_forall; intros X HX; apply is_variable_spec; revert X HX;
        now apply Forall_forall. }
    unfold samuels_limit; rewrite Hlength; apply greatest_le; [easy|]; intros k Hk.
    destruct (falling_facts expectation Xs) as [Hperm Hsorted].
    rewrite (proj2 (reordered _ _ Hperm)) in Hsum; rewrite (Permutation_length Hperm) in Hlength.
    apply (Permutation_Forall Hperm) in Hvariables; setoid_rewrite Hperm in Hclose.
    destruct (falling expectation Xs) as [|A [|B [|C [|D [|]]]]]; try easy; members.
    rewrite !sum_cons, sum_nil in Hsum; pose proof (expectation_nonneg D ltac:(easy)).
    apply every_case; try (easy || lra); apply Hclose; cbn; auto.
  Qed.

  (** Merge down to five variables, and then merge the two smallest anyway. *)
  Lemma thirty_seven_in_64 : forall cap, 0 < cap -> bounds_tails_at cap 3 4 (37 # 64).
  Proof.
    apply rescaled, (few_suffice 2); intro Xs; change (number 2) with 2.
    destruct (falling_facts (fun X => - expectation X) Xs) as [Hperm Hsorted].
    destruct (reordered _ _ Hperm) as [-> ->]; rewrite (Permutation_length Hperm).
    intros Hlength H%(Permutation_Forall Hperm).
    destruct (falling _ Xs) as [|E [|D [|C [|B [|A [|]]]]]]; try easy; members; unfold small in *.
    destruct (merged_facts E D [C; B; A]) as (Hmerged & Hmean & -> & ->); try easy.
    intro Hsum; apply four_variables; [easy | now repeat apply Forall_cons | lra |].
    intros X Y HX HY; cbn [In] in HX, HY; intuition subst; lra.
  Qed.
End Samuels.

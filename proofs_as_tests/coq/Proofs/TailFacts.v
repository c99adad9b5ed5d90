(** What leaves a tail as it is: reordering, merging, adding zeros and scaling. And Markov's
    bound. *)

From Coq Require Export Permutation Sorted.
From Refimpl Require Export LawFacts Tails.

Definition variable (X : law Q) := lawful X /\ forall v, In v (outcomes X) -> 0 <= v.
Definition small cap (X : law Q) := variable X /\ expectation X <= cap.

(** Means of at most 1 each and [total] in all reach the level with a chance of at most [late].
    [cap] is the unit. *)
Definition bounds_tails_at cap total level late :=
  forall Xs, Forall (small cap) Xs -> sum Xs expectation <= total * cap ->
  tail Xs (level * cap) <= late.

Lemma is_variable_spec X : is_variable X = true <-> variable X.
Proof.
  unfold is_variable, variable; rewrite andb_true_iff, is_law_spec; apply and_iff_compat_l;
    reflect_bool.
Qed.

Lemma expectation_nonneg X : variable X -> 0 <= expectation X.
Proof. intros [[? _] ?]; now apply mean_nonneg. Qed.

Lemma total_nonneg cap Xs : Forall (small cap) Xs -> 0 <= sum Xs expectation.
Proof.
  rewrite Forall_forall; intro H; apply sum_nonneg; intros; now apply expectation_nonneg, H.
Qed.

(** Decide a comparison of rationals in the goal. *)
Lemma Qle_bool_spec a b : BoolSpec (a <= b) (b < a) (a ≤? b).
Proof.
  pose proof (Qle_bool_iff a b); destruct (a ≤? b); constructor; [|apply Qnot_le_lt];
    intuition easy.
Qed.
Ltac weigh := repeat match goal with |- context [?a ≤? ?b] => destruct (Qle_bool_spec a b); tidy;
  try lra end.

Lemma tail_level Xs : forall a b, a == b -> tail Xs a == tail Xs b.
Proof.
  induction Xs as [|X Xs IH]; intros a b E; cbn [tail]; [now weigh | averaged v Hv; apply IH; lra].
Qed.

Lemma tail_together {A} (Y : A -> Q) ls : forall level,
  mean (together ls) (fun xs => ⟦level ≤? sum xs Y⟧) == tail (map (image Y) ls) level.
Proof.
  induction ls as [|l ls IH]; intro level; [cbn [together]; now rewrite mean_sure|]; cbn [map tail].
  rewrite together_cons, mean_image; averaged a Ha; rewrite <- IH; averaged xs Hxs.
  pose proof (sum_cons a xs Y); now weigh.
Qed.

Lemma markov level : 0 < level -> forall Xs, Forall variable Xs ->
  forall head, 0 <= head -> level * tail Xs (level - head) <= head + sum Xs expectation.
Proof.
  intro Hlevel; induction 1 as [|X Xs [HX Hv] _ IH]; intros head H; cbn [tail];
    [rewrite sum_nil; weigh|].
  rewrite sum_cons, <- mean_mul;
    apply Qle_trans with (mean X (fun v => v + (head + sum Xs expectation))).
  - averaged v Hin; [apply HX|]; specialize (Hv v Hin); specialize (IH (head + v)).
    rewrite (tail_level Xs _ (level - (head + v))); lra.
  - rewrite mean_add, mean_const by easy; unfold expectation at 2; lra.
Qed.

Lemma markov_suffices cap : 0 < cap -> bounds_tails_at cap 3 6 (1 # 2).
Proof.
  intros Hcap Xs H Hsum;
    pose proof (markov (6 * cap) ltac:(lra) Xs (Forall_impl _ (fun _ => @proj1 _ _) H) 0) as G.
  rewrite (tail_level Xs _ (6 * cap)) in G by ring; specialize (G ltac:(lra)); nra.
Qed.

Lemma rescaled total level late :
  bounds_tails_at 1 total level late -> forall cap, 0 < cap -> bounds_tails_at cap total level late.
Proof.
  intros H cap Hcap Xs Hsmall Hsum; pose (shrunk := image (fun v => / cap * v)).
  assert (0 < / cap /\ / cap * cap == 1) as [Hinv Hone]
    by (split; [now apply Qinv_lt_0_compat | field; lra]).
  assert (forall X, expectation (shrunk X) == / cap * expectation X) as E.
  { intro X; unfold expectation, shrunk; now rewrite mean_image, mean_mul. }
  assert (forall a b, b == / cap * a -> tail Xs a == tail (map shrunk Xs) b) as G.
  { clear Hsmall Hsum; induction Xs as [|X Xs IH]; intros a b ?; cbn [map tail]; [weigh; nra|].
    unfold shrunk at 1; rewrite mean_image; averaged v Hv; apply IH; lra. }
  rewrite (G _ (level * 1)) by (field; lra); apply H.
  - apply Forall_map; revert Hsmall; apply Forall_impl; intros X [[HX Hv] ?]; split;
      [|rewrite E; nra].
    split; [now apply image_is_lawful | intros ? (v & ?%Hv & ->)%image_outcomes; nra].
  - rewrite sum_map, (sum_ext _ _ _ (fun X _ => E X)), sum_mul_l.
    setoid_replace (total * 1) with (/ cap * (total * cap)) by (field; lra); nra.
Qed.

(** ** Lists with the same tails and the same total mean *)

Definition alike Xs Ys :=
  (forall level, tail Xs level == tail Ys level) /\ sum Xs expectation == sum Ys expectation.

Lemma alike_trans Xs Ys Zs : alike Xs Ys -> alike Ys Zs -> alike Xs Zs.
Proof. intros [H1 E1] [H2 E2]; split; [intro; now rewrite H1 | lra]. Qed.

Lemma alike_cons X Xs Ys : alike Xs Ys -> alike (X :: Xs) (X :: Ys).
Proof. intros [H E]; split; [intro; cbn [tail]; now averaged v Hv | now rewrite !sum_cons, E]. Qed.

Lemma reordered Xs Ys : Permutation Xs Ys -> alike Xs Ys.
Proof.
  induction 1; eauto using alike_cons, alike_trans; [easy|]; split; [|rewrite !sum_cons; ring].
  intro; cbn [tail]; rewrite mean_swap; averaged a Ha; averaged b Hb; apply tail_level; ring.
Qed.

Definition merged (X Y : law Q) := bind X (fun a => image (Qplus a) Y).

Lemma merged_facts X Y Zs :
  variable X -> variable Y ->
  variable (merged X Y) /\ expectation (merged X Y) == expectation X + expectation Y
  /\ alike (X :: Y :: Zs) (merged X Y :: Zs).
Proof.
  intros [HX Ha] [HY Hb]; assert (expectation (merged X Y) == expectation X + expectation Y) as E.
  { unfold expectation, merged; rewrite mean_bind, <- (mean_const X (mean Y _) HX), <- mean_add.
    averaged a H; now rewrite mean_image, mean_add, mean_const. }
  split; [split | split; [easy | split]].
  - apply bind_is_lawful; auto using image_is_lawful.
  - intros ? (a & ?%Ha & (b & ?%Hb & ->)%image_outcomes)%bind_outcomes; lra.
  - intro; cbn [tail]; unfold merged; rewrite mean_bind; averaged a H; rewrite mean_image;
      averaged b G.
    apply tail_level; ring.
  - rewrite !sum_cons, E; ring.
Qed.

(** Among n+1 pairs whose means add up to at most n+1, some pair's add up to at most 1. *)
Lemma one_less n : forall Xs,
  Forall (small 1) Xs -> sum Xs expectation <= number n + 1 -> (2 * n + 2 <= length Xs)%nat ->
  exists Ys, Forall (small 1) Ys /\ alike Xs Ys /\ S (length Ys) = length Xs.
Proof.
  induction n as [n IH] using lt_wf_ind; intros [|X [|Y Zs]] H Hsum Hlength; cbn [length] in *;
    try lia.
  apply Forall_cons_iff in H as [HX [HY HZs]%Forall_cons_iff]; rewrite !sum_cons in Hsum.
  destruct (Qlt_le_dec 1 (expectation X + expectation Y)).
  - destruct n as [|n];
      [pose proof (total_nonneg 1 Zs HZs); change (number 0) with 0 in Hsum; lra|].
    rewrite number_S in Hsum; destruct (IH n ltac:(lia) Zs HZs) as (Ys & ? & ? & ?); [lra | lia |].
    exists (X :: Y :: Ys); cbn [length]; auto using alike_cons.
  - destruct (merged_facts X Y Zs (proj1 HX) (proj1 HY)) as (? & ? & ?); exists (merged X Y :: Zs).
    split; [constructor; [split; [easy | lra] | easy] | easy].
Qed.

Lemma one_more Xs : small 1 (sure 0) /\ alike Xs (sure 0 :: Xs).
Proof.
  split; [split; [split; [apply sure_is_lawful | now intros ? [<-|[]]] | easy]|].
  split; [intro; cbn [tail]; rewrite mean_sure; apply tail_level;
    ring | now rewrite sum_cons, Qplus_0_l].
Qed.

(** So it is enough to bound the tail of exactly 2n+1 variables. *)
Lemma few_suffice n level late :
  (forall Xs, length Xs = (2 * n + 1)%nat -> Forall (small 1) Xs ->
      sum Xs expectation <= number n + 1 ->
     tail Xs level <= late) ->
  bounds_tails_at 1 (number n + 1) level late.
Proof.
  intros H Xs; rewrite (tail_level _ _ level), Qmult_1_r by ring.
  remember ((length Xs - (2 * n + 1)) + (2 * n + 1 - length Xs))%nat as distance eqn:E.
  revert Xs E; induction distance as [|distance IH]; intros Xs E Hsmall Hsum;
    [apply H; (easy || lia)|].
  destruct (le_lt_dec (length Xs) (2 * n + 1)).
  - destruct (one_more Xs) as (? & -> & ?); apply IH; [cbn [length]; lia | auto | lra].
  - destruct (one_less n Xs) as (Ys & ? & [-> ?] & ?); try apply IH; (easy || lia || lra).
Qed.

(** ** Sorting *)

Lemma falling_facts {A} (key : A -> Q) l :
  Permutation l (falling key l) /\ Sorted (fun a b => key b <= key a) (falling key l).
Proof.
  induction l as [|a l [Hperm Hsorted]]; [split; constructor|]; cbn [falling fold_right];
    fold (falling key l).
  rewrite Hperm at 1; clear Hperm; induction Hsorted as [|b m Hm [Hperm IH] Hb]; cbn [insert];
    [auto|].
  destruct (Qle_bool_spec (key b) (key a)); [auto|]; split; [now rewrite perm_swap, Hperm|].
  constructor; [easy|]; destruct Hb as [|c]; cbn [insert]; [|destruct (_ ≤? _)]; constructor; lra.
Qed.

(** Take apart what is known of each member of an explicit list, and of each two neighbours. *)
Ltac members :=
  repeat match goal with
  | H : Forall _ (_ :: _) |- _ => apply Forall_cons_iff in H as [? H]
  | H : Sorted _ (_ :: _) |- _ => apply Sorted_inv in H as [H ?]
  | H : HdRel _ _ (_ :: _) |- _ => apply HdRel_inv in H
  end.

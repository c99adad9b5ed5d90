(** However ties are broken, the policy earns at least what the arms' lists alone guarantee. *)

From Refimpl Require Export Agendas StatusLists.

Section Schedule.
  Context {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q)
          (given : setting C L q).
  Context (R : discipline) (rises : forall p c, follows p c -> (index R p <= index R c)%nat).
  Context (g : status -> Q) (g_nonneg : forall p, valid p -> 0 <= g p).

  (** How many plays of a list can be made while another arm waits with an index of θ or less. *)
  Fixpoint urgent θ (l : list status) : nat :=
    match l with
    | p :: rest => if plays_on R p || (index R p <=? θ) then S (urgent θ rest) else 0%nat
    | [] => 0%nat
    end.

  Definition delay (xs : list (list status)) θ := list_sum (map (urgent θ) xs).

  (** What a list is sure to pay in k steps. Its head comes after m plays of its own arm. It waits
      for D of its index, or if it is played on, for the same w plays as its parent. *)
  Fixpoint assured (D : nat -> nat) (k m w : nat) (l : list status) : Q :=
    match l with
    | p :: rest =>
        let w' := if plays_on R p then w else D (index R p) in
        ⟦m + w' <? k⟧ * g p + assured D k (S m) w' rest
    | [] => 0
    end.

  Definition guaranteed k xs := Σ i ∈ arms, assured (delay (put i [] xs)) k 0 0 (nth i xs []).

  Lemma assured_le D D' k k' o l : chain o l -> forall m m' w w',
    (forall p θ, o = Some p -> (index R p <= θ)%nat -> (k + m' + D' θ <= k' + m + D θ)%nat) ->
    (forall p, o = Some p -> plays_on R p = true -> (k + m' + w' <= k' + m + w)%nat) ->
    assured D k m w l <= assured D' k' m' w' l.
  Proof.
    induction 1 as [|p o l Hp Hfollows _ IH]; intros m m' w w' HD Hw; [easy|]; cbn [assured].
    set (v := if plays_on R p then w else _); set (v' := if plays_on R p then w' else _).
    assert (k + m' + v' <= k' + m + v)%nat by (unfold v, v'; destruct (plays_on R p) eqn:E; eauto).
    apply Qplus_le_compat; [specialize (g_nonneg p Hp); compare; lra | apply IH; [|lia]].
    intros c θ Hc%Hfollows%rises ?; specialize (HD p θ eq_refl); lia.
  Qed.

  Lemma assured_in_no_time D l : forall m w, assured D 0 m w l == 0.
  Proof.
    induction l as [|p l IH]; intros; [easy|]; cbn [assured Nat.ltb Nat.leb]; rewrite IH; tidy;
      ring.
  Qed.

  Lemma delay_put l θ xs : forall i,
    (i < length xs)%nat -> delay (put i l xs) θ = (urgent θ l + delay (put i [] xs) θ)%nat.
  Proof.
    unfold delay, list_sum; induction xs as [|l' xs IH]; intros [|i] H; cbn in *; try lia;
      rewrite IH; lia.
  Qed.

  (** A legal play pays for all that it takes off the guarantee. *)
  Lemma one_step k A p o rest xs :
    is_next R A p -> valid p -> length xs = arm_count -> chain o rest ->
    (forall j, In j arms -> chain (nth j A None) (nth j xs [])) ->
    guaranteed (S k) (put (arm p) (p :: rest) xs) <= g p + guaranteed k (put (arm p) rest xs).
  Proof.
    intros [_ Hfirst] Hp Hlength Hrest Hchains; pose proof (g_nonneg p Hp).
    assert (arm p < length xs)%nat as Hi by (destruct Hp; ranges).
    rewrite <- (sum_at (arm p) arm_count (fun _ => g p)) by lia; unfold guaranteed; fold arms.
    rewrite <- sum_add; inside j Hj; rewrite !nth_put, (Nat.eqb_sym j) by easy.
    destruct (Nat.eqb_spec (arm p) j) as [<-|Hne]; tidy.
    - rewrite !put_twice; cbn [assured]; apply Qplus_le_compat; [destruct (_ <? _); tidy; lra|].
      apply (assured_le _ _ _ _ _ _ Hrest); lia.
    - rewrite Qmult_0_l, Qplus_0_l; apply (assured_le _ _ _ _ _ _ (Hchains j Hj)).
      + intros p' θ [_ Hurgent]%Hfirst Hθ; [|congruence]; rewrite !(put_swap _ _ _ j) by congruence.
        rewrite (delay_put rest), (delay_put (p :: rest)) by now rewrite put_length.
        cbn [urgent]; revert Hurgent; destruct (plays_on R p); tidy; compare; (easy || lia).
      + intros p' [E _]%Hfirst; congruence.
  Qed.

  Context (ties : tie_rule) (fair : is_tie_rule ties).

  (** Each arm has the law of its next k statuses, or of more. *)
  Definition drawn k (A : agenda) (ls : list (law (list status))) :=
    length ls = arm_count
    /\ forall j, In j arms -> exists n, (k <= n)%nat /\ nth j ls [] = lists q n (nth j A None).

  Lemma drawn_facts k A current ls :
    sound R A current -> drawn k A ls ->
    (forall l, In l ls -> lawful l)
    /\ forall xs, In xs (outcomes (together ls)) ->
         length xs = arm_count /\ forall j, In j arms -> chain (nth j A None) (nth j xs []).
  Proof.
    intros Hsound [Hlength H].
    assert (forall j, is_held (nth j A None)) as Hheld by (intros j p; apply Hsound); split.
    - intros l (j & Hj & <-)%(In_nth _ _ []); unfold law in *.
      destruct (H j) as (n & _ & E); [ranges|]; rewrite E; now apply (lists_are_lawful C L).
    - intros xs [E G]%together_outcomes; split; [congruence|]; intros j Hj;
        destruct (H j Hj) as (n & _ & En).
      apply (lists_are_chains C L q given n); [easy|]; rewrite <- En; apply G; ranges.
  Qed.

  Lemma run_earns k : forall past A current ls,
    sound R A current -> drawn k A ls ->
    mean (together ls) (guaranteed k) <= run R ties q g k past A current.
  Proof.
    induction k as [|k IH]; intros past A current ls Hsound Hdrawn.
    { rewrite mean_zero; [easy|]; intros; apply sum_zero; intros; apply assured_in_no_time. }
    destruct (drawn_facts _ _ _ _ Hsound Hdrawn) as [Hlawful Hchains]; cbn [run].
    destruct (choice_spec R ties fair past A current Hsound) as [[-> Hnone]|[Hlaw Hnext]].
    { rewrite mean_zero; [easy|]; intros xs [_ H]%Hchains; apply sum_zero; intros j Hj.
      specialize (H j Hj); rewrite Hnone in H; now inversion H. }
    apply mean_at_least; [easy|]; intros p Hp%Hnext.
    destruct (next_is_valid R _ _ _ Hsound Hp) as [Hvalid Hi], Hdrawn as [Hlength Hlists].
    destruct (Hlists _ (proj1 Hvalid)) as ([|n] & Hn & E); [lia|]; rewrite (proj1 Hp) in E.
    assert (lawful (nth (arm p) ls [])) as Hown by (apply Hlawful, nth_In; lia).
    rewrite <- (put_nth [] ls (arm p)), (together_put _ [] ls) by (easy || lia).
    rewrite mean_swap; unfold law in *; rewrite E, lists_step.
    rewrite <- (mean_const (next_status q p) (g p)), <- mean_add by now apply (next_is_lawful C L).
    averaged o Ho; [now apply (next_is_lawful C L)|];
      pose proof (next_is_held C L q given p o Hvalid Ho) as Hheld.
    eapply Qle_trans; [|apply Qplus_le_r, (IH _ _ _ (put (arm p) (lists q n o) ls))].
    - rewrite (together_put _ [] ls), <- mean_swap by (easy || (unfold law; lia)).
      apply together_is_lawful in Hlawful;
        pose proof (lists_are_lawful C L q given n o Hheld) as Hrest.
      rewrite <- (mean_const _ (g p) Hlawful), <- mean_add; averaged xs Hxs; [apply Hlawful|].
      rewrite <- (mean_const _ (g p) Hrest), <- mean_add; averaged rest Hin; [apply Hrest|].
      apply (one_step k A p o); try easy; try now apply Hchains.
      now apply (lists_are_chains C L q given n).
    - now apply (stays_sound C L q given R A current).
    - split; [now rewrite put_length|]; intros j Hj.
      rewrite !nth_put by (rewrite ?(has_each_arm _ _ _ Hsound); unfold law; lia).
      destruct (j =? arm p); [exists n | destruct (Hlists j Hj) as (n' & ? & ?); exists n']; split;
        (easy || lia).
  Qed.

  Lemma policy_earns k :
    starts_freely R -> (k <= budget)%nat ->
    mean (together (map (arm_law C L q) arms)) (guaranteed k) <= expected R C ties L q g k.
  Proof.
    intros Hfree Hk; unfold arm_law;
      rewrite <- (map_map (first_status C L) (fun l => bind l _)), together_bind.
    averaged A HA; [now apply (firsts_are_lawful C L q)|];
      apply (starts_sound C L q given R A Hfree) in HA.
    apply run_earns; [easy|]; pose proof (has_each_arm _ _ _ HA); split; [now rewrite map_length|].
    intros j Hj; exists budget; split; [easy|].
    rewrite (nth_indep _ _ (lists q budget None)) by (rewrite map_length; ranges); apply map_nth.
  Qed.
End Schedule.

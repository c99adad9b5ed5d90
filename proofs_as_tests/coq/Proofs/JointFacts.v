(** The list of joint nodes has no repeats, and no step leaves it. *)

From Coq Require Import FinFun.
From Refimpl Require Export LayeredFacts Joints.

Lemma same_spec π π' : reflect (π = π') (same π π').
Proof.
  revert π'; induction π as [|u π IH]; intros [|u' π']; cbn; try now constructor.
  destruct (Nat.eqb_spec u u'), (IH π'); constructor; congruence.
Qed.

Lemma in_lists_up_to bounds π :
  In π (lists_up_to bounds)
  <-> length π = length bounds /\ forall i, (i < length bounds)%nat -> (π @ i <= bounds @ i)%nat.
Proof.
  revert π; induction bounds as [|most rest IH]; intro π; cbn [lists_up_to length].
  - split; [intros [<-|[]]; now split | destruct π; now left + intros []].
  - rewrite in_flat_map; split.
    + intros (tail & [E H]%IH & (u & <- & Hu%in_seq)%in_map_iff); split; [cbn; lia|].
      intros [|i] Hi; cbn; [|apply H]; lia.
    + destruct π as [|u tail]; intros [E H]; [easy|]. exists tail; split.
      * apply IH; split; [cbn in E; lia | intros i Hi; apply (H (S i)); lia].
      * apply (in_map (fun u => u :: tail)), in_seq. specialize (H 0%nat); cbn in H; lia.
Qed.

Lemma NoDup_append {A} (l m : list A) :
  NoDup l -> NoDup m -> (forall a, In a l -> ~ In a m) -> NoDup (l ++ m).
Proof.
  induction 1 as [|a l Ha _ IH]; intros Hm H; [easy|]; cbn; constructor; [|auto with datatypes].
  rewrite in_app_iff; intros [?|?]; [easy | apply (H a); auto with datatypes].
Qed.

Lemma lists_up_to_NoDup bounds : NoDup (lists_up_to bounds).
Proof.
  induction bounds as [|most rest IH]; cbn [lists_up_to]; [repeat constructor; easy|].
  induction IH as [|π l Hπ _ IHl]; cbn [flat_map]; [constructor|].
  apply NoDup_append; [apply Injective_map_NoDup, seq_NoDup; now intros ? ? [=] | easy |].
  intros ? (u & <- & _)%in_map_iff (π' & H & (? & [= _ ->] & _)%in_map_iff)%in_flat_map; easy.
Qed.

Section Facts.
  Context {I : Layered} (formed : well_formed).

  Lemma at_map {A} (f : nat -> A) d i : In i arms -> nth i (map f arms) d = f i.
  Proof.
    intro H; rewrite (nth_indep _ _ (f 0%nat))
      by (unfold arms; rewrite map_length, seq_length; ranges).
    rewrite map_nth; unfold arms; rewrite seq_nth by ranges; reflexivity.
  Qed.

  Lemma at_roots i : In i arms -> roots @ i = 0%nat.
  Proof. apply at_map. Qed.

  Lemma at_unplayed π i :
    In i arms -> (unplayed π) @ i = if may_wait (π @ i) then π @ i else gone i.
  Proof. apply at_map. Qed.

  Lemma at_played π i v j :
    In j arms -> (played π i v) @ j = if j =? i then v else (unplayed π) @ j.
  Proof. apply (at_map (fun j => if j =? i then v else _)). Qed.

  Lemma joints_NoDup : NoDup joints.
  Proof. apply NoDup_filter, lists_up_to_NoDup. Qed.

  Lemma in_joints π :
    In π joints <->
    length π = arm_count /\ (forall i, In i arms -> (π @ i <= gone i)%nat) /\ is_state π = true.
  Proof.
    unfold joints; rewrite filter_In, in_lists_up_to, map_length; unfold arms at 1 2.
    rewrite seq_length, and_assoc; apply and_iff_compat_l, and_iff_compat_r.
    split; intros H i Hi; [rewrite <- (at_map gone 0%nat) | rewrite at_map]; try apply H; ranges.
  Qed.

  Lemma is_state_spec π :
    is_state π = true <->
    if preemption then forall i, In i arms -> π @ i <> gone i
    else forall i, In i arms -> forall j, In j arms ->
           is_active π i && is_active π j = true -> i = j.
  Proof.
    unfold is_state; destruct preemption; repeat (apply all_spec; intro).
    - now rewrite negb_true_iff, Nat.eqb_neq.
    - apply implies_spec, Nat.eqb_eq.
  Qed.

  Lemma node_or_gone π i : In π joints -> In i arms -> In (π @ i) (nodes i) \/ π @ i = gone i.
  Proof. intros (_ & H & _)%in_joints Hi; specialize (H i Hi); ranges. Qed.

  (** An arm that has an action is on a node. *)
  Lemma playable_is_node π i a :
    In π joints -> In i arms -> In a (actions i (π @ i)) -> In (π @ i) (nodes i).
  Proof.
    intros Hπ Hi; destruct (node_or_gone π i Hπ Hi) as [H| ->]; [easy|].
    now rewrite gone_has_no_action.
  Qed.

  Lemma bridge_is_node π i :
    In π joints -> In i arms -> bridge i (π @ i) = true -> In (π @ i) (nodes i).
  Proof.
    intros Hπ Hi; destruct (node_or_gone π i Hπ Hi) as [H| ->]; [easy|].
    now rewrite gone_is_no_bridge.
  Qed.

  (** A joint node is one if each arm but [moved] is as after a step with no play. *)
  Lemma resting_is_joint f moved :
    (forall i, In i arms -> (f i <= gone i)%nat /\ (preemption = true -> f i <> gone i)) ->
    (forall i, In i arms -> preemption = false -> i <> moved -> f i = 0%nat \/ f i = gone i) ->
    In (map f arms) joints.
  Proof.
    intros Hrange Hrest; apply in_joints; repeat split.
    - now unfold arms; rewrite map_length, seq_length.
    - intros i Hi; rewrite at_map by easy; now apply Hrange.
    - apply is_state_spec; destruct preemption; intros i Hi;
        [rewrite at_map by easy; now apply Hrange|].
      intros j Hj; unfold is_active;
        rewrite !at_map, !andb_true_iff, !negb_true_iff, !Nat.eqb_neq by easy.
      pose proof (Hrest i Hi eq_refl); pose proof (Hrest j Hj eq_refl); lia.
  Qed.

  Lemma unplayed_facts π i :
    In π joints -> In i arms ->
    let u := if may_wait (π @ i) then π @ i else gone i in
    ((u <= gone i)%nat /\ (preemption = true -> u <> gone i))
    /\ (preemption = false -> u = 0%nat \/ u = gone i).
  Proof.
    intros (_ & Hrange & Hstate%is_state_spec)%in_joints Hi; specialize (Hrange i Hi);
      unfold may_wait.
    destruct preemption; cbn; [repeat split; now auto|].
    destruct (Nat.eqb_spec (π @ i) 0); repeat split; now auto.
  Qed.

  Lemma roots_is_joint : In roots joints.
  Proof.
    apply (resting_is_joint _ 0%nat); auto.
    intros i Hi; pose proof (root_is_node formed i Hi); ranges.
  Qed.

  Lemma unplayed_is_joint π : In π joints -> In (unplayed π) joints.
  Proof. intro H; apply (resting_is_joint _ 0%nat); intros; now apply unplayed_facts. Qed.

  Lemma played_is_joint π i v : In π joints -> In v (nodes i) -> In (played π i v) joints.
  Proof.
    intros Hπ Hv; apply (resting_is_joint _ i); intros j Hj; destruct (Nat.eqb_spec j i) as [->|];
      try ranges; rewrite at_unplayed by easy; intros; now apply unplayed_facts.
  Qed.

  Lemma sum_at_joint π f : In π joints -> Σ π' ∈ joints, ⟦same π π'⟧ * f π' == f π.
  Proof.
    intro H; rewrite (sum_single _ _ π joints_NoDup H); [|intros π' _ ?].
    - destruct (same_spec π π); [cbn; ring | easy].
    - destruct (same_spec π π'); [congruence | cbn; ring].
  Qed.
End Facts.

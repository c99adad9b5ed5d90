(** What a well-formed instance gives. *)

From Refimpl Require Export SumFacts Layered.

Ltac ranges := unfold times, arms, nodes, actions, gone in *; rewrite ?in_seq in *; lia.

Section Facts.
  Context {I : Layered} (formed : well_formed) (i : nat) (Hi : In i arms).

  Let arm_facts : is_arm i = true.
  Proof. now apply (proj1 (forallb_forall _ _) formed). Qed.

  Lemma root_is_node : In 0%nat (nodes i).
  Proof.
    generalize arm_facts; unfold is_arm; rewrite !andb_true_iff, Nat.ltb_lt; intros [[[H _] _] _].
    ranges.
  Qed.

  Lemma gone_has_no_action : actions i (gone i) = [].
  Proof.
    generalize arm_facts; unfold is_arm, actions; rewrite !andb_true_iff, Nat.eqb_eq.
    now intros [[[_ ->] _] _].
  Qed.

  Lemma gone_is_no_bridge : bridge i (gone i) = false.
  Proof. generalize arm_facts; unfold is_arm; rewrite !andb_true_iff, negb_true_iff; tauto. Qed.

  Context (u : nat) (Hu : In u (nodes i)).

  Let node_facts :
    (depth i u =? 0) = (u =? 0)
    /\ (bridge i u ==> negb (u =? 0) && (action_count i u =? 1)) = true
    /\ forall a, In a (actions i u) -> is_move i u a = true.
  Proof.
    generalize arm_facts; unfold is_arm; rewrite andb_true_iff, forallb_forall; intros [_ H].
    generalize (H u Hu); rewrite !andb_true_iff, eqb_true_iff, forallb_forall; tauto.
  Qed.

  Lemma depth_is_zero : (depth i u =? 0) = (u =? 0).
  Proof. apply node_facts. Qed.

  Lemma bridge_facts : bridge i u = true -> u <> 0%nat /\ actions i u = [0%nat].
  Proof.
    destruct node_facts as (_ & H & _); intro E; rewrite E in H; cbn in H; unfold actions.
    rewrite andb_true_iff, negb_true_iff, Nat.eqb_neq, Nat.eqb_eq in H; now destruct H as [? ->].
  Qed.

  Context (a : nat) (Ha : In a (actions i u)).

  Let move_facts :
    0 <= reward i u a /\ Σ v ∈ nodes i, prob i u a v == 1
    /\ forall v, In v (nodes i) ->
         0 <= prob i u a v /\ (prob i u a v == 0 \/ depth i v = S (depth i u)).
  Proof.
    destruct node_facts as (_ & _ & H); generalize (H a Ha); unfold is_move.
    rewrite !andb_true_iff, Qle_bool_iff, Qeq_bool_iff, forallb_forall; intros [[? ?] G].
    do 2 (split; [easy|]); intros v Hv; generalize (G v Hv).
    now rewrite andb_true_iff, orb_true_iff, Qle_bool_iff, Qeq_bool_iff, Nat.eqb_eq.
  Qed.

  Lemma reward_nonneg : 0 <= reward i u a.
  Proof. apply move_facts. Qed.

  Lemma prob_total : Σ v ∈ nodes i, prob i u a v == 1.
  Proof. apply move_facts. Qed.

  Lemma prob_nonneg v : In v (nodes i) -> 0 <= prob i u a v.
  Proof. apply move_facts. Qed.

  Lemma prob_goes_down v : In v (nodes i) -> prob i u a v == 0 \/ depth i v = S (depth i u).
  Proof. apply move_facts. Qed.
End Facts.

(** No play leads back to a root. *)
Lemma prob_to_root {I : Layered} (formed : well_formed) i u a :
  In i arms -> In u (nodes i) -> In a (actions i u) -> prob i u a 0 == 0.
Proof.
  intros Hi Hu Ha; pose proof (root_is_node formed i Hi) as Hroot.
  destruct (prob_goes_down formed i Hi u Hu a Ha _ Hroot) as [H|H]; [easy|].
  pose proof (depth_is_zero formed i Hi _ Hroot) as E; now rewrite H in E.
Qed.

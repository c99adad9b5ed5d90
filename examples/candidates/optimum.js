// A candidate for the task "optimum": memoised recursion in exact BigInt fractions.
//   refimpl conform --task optimum -- node examples/candidates/optimum.js
"use strict";

const gcd = (a, b) => (b ? gcd(b, a % b) : a);
const fraction = (n, d) => [n / gcd(n, d), d / gcd(n, d)];
const add = ([a, b], [c, d]) => fraction(a * d + c * b, b * d);
const times = ([a, b], [c, d]) => fraction(a * c, b * d);
const over = (x, [c, d]) => times(x, [d, c]);
const max = (x, y) => (y[0] * x[1] > x[0] * y[1] ? y : x);
const ZERO = [0n, 1n], ONE = [1n, 1n];

// A request's numbers are integers, or strings such as "1/3".
function number(value) {
  const [top, bottom = "1"] = String(value).split("/");
  return [BigInt(top), BigInt(bottom)];
}

// Where an arm stands: the steps a job has run, [successes, failures], or a node. null is gone.
const start = (arm) => ({ job: 0, "beta-bernoulli": [0, 0], mdp: arm.root })[arm.type];

function mean(arm, [wins, losses]) {
  const good = add(number(arm.alpha), number(wins));
  return over(good, add(good, add(number(arm.beta), number(losses))));
}

// Each action is a list of {prob, time, reward, to}.
function actions(arm, at) {
  if (arm.type === "mdp") {
    const listed = Object.values(arm.nodes[at]);
    return listed.map((out) => out.map((x) => ({ ...x, prob: number(x.prob) })));
  }
  if (arm.type === "beta-bernoulli") {
    const p = mean(arm, at), time = arm.time ?? 1;
    const success = { prob: p, time, reward: 1, to: [at[0] + 1, at[1]] };
    return [[success, { prob: [p[1] - p[0], p[1]], time, reward: 0, to: [at[0], at[1] + 1] }]];
  }
  const possible = arm.outcomes.filter((o) => o.size > at && number(o.prob)[0]);
  const alive = possible.map((o) => number(o.prob)).reduce(add);
  return [possible.map((o) => {
    const prob = over(number(o.prob), alive);
    if (arm.cancel && o.size > at + 1) return { prob, time: 1, reward: 0, to: at + 1 };
    return { prob, time: o.size - at, reward: o.reward, to: null };
  })];
}

function paid({ time, reward }, left) {
  if (Array.isArray(reward)) return reward.slice(0, left).map(number).reduce(add);
  return time <= left ? number(reward) : ZERO;
}

function optimum({ budget, preemption, objective, arms: listed }) {
  const arms = listed.flatMap((arm) => Array(arm.copies ?? 1).fill(arm));
  const picks = objective === "pick-best";
  const worth = (arm, at) => (arm.type === "mdp" ? number(arm.values[at] ?? 0) : mean(arm, at));
  const known = new Map();

  function value(state, last, left) {
    const key = JSON.stringify([state, last, left]);
    if (known.has(key)) return known.get(key);
    let best = ZERO;
    arms.forEach((arm, i) => {
      if (state[i] === null) return;
      if (picks) best = max(best, worth(arm, state[i]));
      for (const action of left ? actions(arm, state[i]) : []) {
        let total = ZERO;
        for (const x of action) {
          const next = state.map((at, j) => (j === i ? x.to : j === last ? null : at));
          const later = x.time > left ? ZERO : value(next, preemption ? null : i, left - x.time);
          total = add(total, times(x.prob, picks ? later : add(paid(x, left), later)));
        }
        best = max(best, total);
      }
    });
    known.set(key, best);
    return best;
  }
  return value(arms.map(start), null, budget).join("/");
}

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, task, instance } = JSON.parse(line);
  const reply = task === "optimum" ? { id, value: optimum(instance) } : { id, unsupported: true };
  console.log(JSON.stringify(reply));
});

"""Short ways to write the instance documents that serve as witnesses."""


def instance(budget, *arms, preemption=False):
    """Return an instance whose objective is the total reward."""
    return {"budget": budget, "preemption": preemption, "arms": list(arms)}


def pick_best(budget, *arms, preemption=False):
    """Return an instance whose objective is the value of the arm picked."""
    return {**instance(budget, *arms, preemption=preemption), "objective": "pick-best"}


def job(*outcomes, cancel=False, copies=1):
    """Return a job with these (size, prob, reward) outcomes."""
    listed = [{"size": size, "prob": prob, "reward": reward} for size, prob, reward in outcomes]
    return {"type": "job", "cancel": cancel, "outcomes": listed, "copies": copies}


def beta_arm(alpha=1, beta=1, **more):
    """Return a Beta arm."""
    return {"type": "beta-bernoulli", "alpha": alpha, "beta": beta, **more}


def process(nodes, **more):
    """Return a process that starts on its first node. A node that is only reached is finished."""
    reached = [o["to"] for actions in nodes.values() for move in actions.values() for o in move]
    ends = {name: {} for name in reached if name not in nodes}
    return {"type": "mdp", "root": next(iter(nodes)), "nodes": {**nodes, **ends}, **more}


def chain(nodes, **more):
    """Return a Markov chain, given the list of outcomes of each node."""
    return process({name: {"play": outcomes} for name, outcomes in nodes.items()}, **more)


def to(node, prob=1, reward=0, time=1):
    """Return one outcome of a process's action."""
    return {"to": node, "prob": prob, "reward": reward, "time": time}


def steady(reward=1, **more):
    """Return an arm that pays the same reward on every play."""
    return chain({"on": [to("on", reward=reward)]}, **more)


def finished(copies):
    """Return arms that cannot be played, which serve to give later arms high numbers."""
    return process({"over": {}}, copies=copies)


def long_shot(odds, prize):
    """Return an arm whose second play pays a prize, which it reaches with probability 1/odds."""
    first = [to("won", f"1/{odds}"), to("lost", f"{odds - 1}/{odds}")]
    return chain({"start": first, "won": [to("paid", reward=prize)]})

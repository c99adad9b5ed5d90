"""Points that are wrong in one way each. A change at time B upsets no later constraint."""

from fractions import Fraction

from checks import ExpPoint, PolyPoint
from checks.lps import poly_lp

HAIR = Fraction(1, 10**20)


def nudged(values, key, amount):
    return {**values, key: values.get(key, 0) + amount}


def halved(values):
    return {key: value / 2 for key, value in values.items()}


def poly_points(layered, point, rng):
    x, s, last = point.x, point.s, layered.budget
    statuses = [(u, a, t) for u in layered.moves for a in layered.moves[u] for t in layered.times]
    yield "halved", PolyPoint(halved(x), halved(s))
    yield "any s changed", PolyPoint(x, nudged(s, rng.choice(list(s)), rng.choice([HAIR, -HAIR])))
    yield "the last s raised", PolyPoint(x, nudged(s, (rng.choice(layered.roots), last), HAIR))
    yield "no last plays", PolyPoint({key: q for key, q in x.items() if key[2] < last}, s)
    if statuses:
        u, a, t = rng.choice(statuses)
        yield "any x raised", PolyPoint(nudged(x, (u, a, t), HAIR), s)
        yield "a last x raised", PolyPoint(nudged(x, (u, a, last), HAIR), s)
        yield "a last x negative", PolyPoint({**x, (u, a, last): -HAIR}, s)
    crowd = {(u, a, last): Fraction(2, 3) for u in layered.roots for a in [*layered.moves[u]][:1]}
    yield "every arm at once", poly_lp.completed(layered, crowd)


def exp_points(layered, point, rng):
    z, y, last = point.z, point.y, layered.budget
    plays = [(pi, u.arm, a, t) for pi, t in y for u in pi if u for a in layered.moves[u]]
    yield "halved", ExpPoint(halved(z), halved(y))
    yield "any y changed", ExpPoint(z, nudged(y, rng.choice(list(y)), rng.choice([HAIR, -HAIR])))
    yield "the last y raised", ExpPoint(z, nudged(y, (layered.roots, last), HAIR))
    yield "no last plays", ExpPoint({key: q for key, q in z.items() if key[3] < last}, y)
    if plays:
        pi, i, a, t = rng.choice(plays)
        yield "any z raised", ExpPoint(nudged(z, (pi, i, a, t), HAIR), y)
        yield "a last z raised", ExpPoint(nudged(z, (pi, i, a, last), HAIR), y)
        yield "a last z negative", ExpPoint({**z, (pi, i, a, last): -HAIR}, y)


def tables(table, rng):
    state = rng.choice(list(table))
    yield "an entry raised", nudged(table, state, HAIR)
    yield "an entry missing", {key: worth for key, worth in table.items() if key != state}

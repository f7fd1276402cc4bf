"""EPMs over ensembles and local chains by their definitions, and random input for them."""

from functools import cache
from itertools import combinations, pairwise
from math import log2, sqrt

from hypothesis import strategies as st

import epmtools as epm

from .epm_oracles import ordered, partners


@st.composite
def uncertain(draw, longest, letters="AAG", probabilities=(0.1, 0.2, 0.45)):
    """Rival pairs, which leave every base some chance to be unpaired."""
    rng = draw(st.randoms(use_true_random=True))
    length = rng.randint(max(longest // 2, 2), longest)
    paired, pairs = [0.0] * length, {}
    for _ in range(2 * length):
        (i, j), p = sorted(rng.sample(range(length), 2)), rng.choice(probabilities)
        if (i, j) not in pairs and max(paired[i], paired[j]) + p <= 0.9:
            pairs[i, j], paired[i], paired[j] = p, paired[i] + p, paired[j] + p
    sequence = "".join(rng.choices(letters, k=length))
    return epm.Rna(sequence, pair_probabilities=[(i, j, p) for (i, j), p in pairs.items()])


@cache
def probabilities(rna):
    if rna.pair_probabilities is None:
        return {(i, j): 1.0 for i, j in partners(rna).items() if i < j}
    return {(i, j): p for i, j, p in rna.pair_probabilities}


def pair_probability(a, b, pair):
    return sqrt(probabilities(a).get(pair[:2], 0) * probabilities(b).get(pair[2:], 0))


def is_pattern(matches, base_pairs):
    """Whether pairs are nested, and connect the matches together with the backbones."""
    if not all(x[1] < y[0] or x[0] < y[0] < y[1] < x[1] for x, y in combinations(base_pairs, 2)):
        return False
    across = {(i, k): (j, last) for i, j, k, last in base_pairs}
    across |= {y: x for x, y in across.items()}
    reached = [matches[0]]
    for i, k in reached:
        linked = {(i - 1, k - 1), (i + 1, k + 1), across.get((i, k))}
        reached += linked.intersection(matches).difference(reached)
    return len(reached) == len(matches) and set(across) <= set(matches)


def best_pattern(a, b, matches):
    """The greatest value of any EPM that begins with these matches, by trying all."""
    possible = [(i, j, k, last) for (i, k), (j, last) in combinations(matches, 2)]
    possible = [pair for pair in possible if pair_probability(a, b, pair)]
    choices = (x for size in range(len(matches) // 2 + 1) for x in combinations(possible, size))
    values = [value(a, b, matches, x) for x in choices if is_pattern(matches, x)]
    for i in range(matches[-1][0] + 1, len(a)):
        for k in range(matches[-1][1] + 1, len(b)):
            if a.sequence[i] == b.sequence[k]:
                values.append(best_pattern(a, b, [*matches, (i, k)]))
    return max(values, default=0)


def value(a, b, matches, base_pairs):
    return len(matches) + sum(pair_probability(a, b, pair) for pair in base_pairs)


def states(rna, at):
    opens, closes = (
        sum(p for x, p in probabilities(rna).items() if x[end] == at) for end in (0, 1)
    )
    return opens, closes, max(1 - opens - closes, 0)


def points(a, b, found):
    """The weight of an EPM in a local cluster."""
    total = 0.25 * sum(pair_probability(a, b, pair) for pair in found.base_pairs or ())
    for i, k in found.pairs:
        base = a.sequence[i]
        x, y = (
            (s.count(base) + 10) / (len(s) - s.count("N") + 40) for s in (a.sequence, b.sequence)
        )
        likeness = sum(sqrt(p * q) for p, q in zip(states(a, i), states(b, k), strict=True))
        total += -log2(x * y) / 4 * (0.7 + 0.3 * likeness)
    return total


def gap_between(x, y, costs):
    """The cost of the bases between two matches."""
    in_a, in_b = y[0] - x[0] - 1, y[1] - x[1] - 1
    return costs[0] * (in_a + in_b) + costs[1] * (in_a != in_b)


def gaps(matches, costs):
    return sum(gap_between(x, y, costs) for x, y in pairwise(sorted(matches)))


def best_local(weighted, costs, chosen=()):
    """The best score of any set of `(matches, weight)` that keeps the order, by trying all."""
    scores = [-gaps(chosen, costs)]
    for at, (matches, weight) in enumerate(weighted):
        if ordered(joined := (*chosen, *matches)):
            scores.append(weight + best_local(weighted[at + 1 :], costs, joined))
    return max(scores)


def plain_local(weighted, costs):
    """The same by the recursion, with no bounds and no sweep."""

    def before(x, y):
        return x[0] < y[0] and x[1] < y[1]

    @cache
    def own(index):
        matches, weight = weighted[index]
        return weight + sum(between(x, y) for x, y in pairwise(matches))

    @cache
    def between(start, end):
        """The best chain up to a match, from the match `start` or else from anywhere."""
        return max(
            [-gap_between(start, end, costs) if start else 0]
            + [
                between(start, x[0]) + own(index) - gap_between(x[-1], end, costs)
                for index, (x, _) in enumerate(weighted)
                if before(x[-1], end) and (not start or before(start, x[0]))
            ]
        )

    return max([0] + [between(None, x[0]) + own(index) for index, (x, _) in enumerate(weighted)])

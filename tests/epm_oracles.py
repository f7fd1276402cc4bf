"""EPMs, chains, clusters and the edit distance by their definitions, and random input for them."""

from functools import cache
from itertools import combinations, pairwise, product

from hypothesis import strategies as st

import epmtools as epm
from benches.data import base_pairs


@st.composite
def structured(draw, longest, letters="AAAGGCN"):
    """Few letters and any nested pairs, so that matches abound."""
    rng, length = draw(st.randoms(use_true_random=True)), draw(st.integers(1, longest))
    structure, depth = "", 0
    for left in range(length, 0, -1):
        allowed = "." * 2 * (left > depth) + "(" * (left > depth + 1) + ")" * (depth > 0)
        structure += rng.choice(allowed)
        depth += {"(": 1, ")": -1, ".": 0}[structure[-1]]
    return epm.Rna("".join(rng.choices(letters, k=length)), structure=structure)


@cache
def partners(rna):
    pairs = base_pairs(rna.structure)
    return dict(pairs) | {j: i for i, j in pairs}


def ordered(matches):
    return all(x[0] < y[0] and x[1] < y[1] for x, y in pairwise(sorted(matches)))


def agreeing(a, b):
    kinds = [list(enumerate(zip(x.sequence, x.structure, strict=True))) for x in (a, b)]
    return {(i, k) for (i, x), (k, y) in product(*kinds) if x == y and x[0] in "ACGU"}


def components(a, b, matches):
    left, found = set(matches), []
    while left:
        found.append([left.pop()])
        for i, k in found[-1]:
            linked = left & {
                (i - 1, k - 1),
                (i + 1, k + 1),
                (partners(a).get(i), partners(b).get(k)),
            }
            left -= linked
            found[-1] += linked
    return sorted(map(sorted, found))


def is_pattern(a, b, part, component):
    """Whether part of a component is connected, in order, and breaks none of its pairs."""
    mates = {(partners(a).get(i), partners(b).get(k)) for i, k in part} & set(component)
    return ordered(part) and mates <= set(part) and len(components(a, b, part)) == 1


def largest_pattern(a, b, component):
    """Of the parts that hold the first match."""
    first, *rest = component
    return next(
        size + 1
        for size in range(len(rest), -1, -1)
        if any(is_pattern(a, b, (first, *part), component) for part in combinations(rest, size))
    )


def best_chain(epms, power, chosen=()):
    if not epms:
        return 0
    (first, *rest), joined = epms, (*chosen, *epms[0])
    taken = len(first) ** power + best_chain(rest, power, joined) if ordered(joined) else 0
    return max(taken, best_chain(rest, power, chosen))


def plain_chain(epms, n, m):
    """The recursion of the thesis, over cells."""
    ending = {x.pairs[-1]: x for x in epms}

    @cache
    def best(i, k, j, last):
        if j <= i or last <= k:
            return 0
        score = max(best(i, k, j - 1, last), best(i, k, j, last - 1))
        if (x := ending.get((j - 1, last - 1))) and x.pairs[0][0] >= i and x.pairs[0][1] >= k:
            holes = sum(best(p + 1, q + 1, r, s) for (p, q), (r, s) in pairwise(x.pairs))
            score = max(score, best(i, k, *x.pairs[0]) + x.size + holes)
        return score

    return best(0, 0, n, m)


def sequence_distances(x, y):
    """Section 5.2.1: from the end of `x` to the next match of `y`, unless `y` is within `x`."""
    after = [match for match in y if match > x[-1]]
    if not after or any(x[0] < match < x[-1] for match in y):
        return None
    return after[0][0] - x[-1][0], after[0][1] - x[-1][1]


def within_steps(rna, positions, steps):
    reached = set(positions)
    for _ in range(steps):
        reached |= {to for at in reached for to in (at - 1, at + 1, partners(rna).get(at, at))}
    return reached


def check_cluster(cluster, max_distance, distance="sequence", max_difference=None):
    """Definition 5.1.1, and more: the neighbours link all EPMs, not only each to some other."""
    epms = [x.pairs for x in cluster.epms]
    assert ordered([match for x in epms for match in x])

    @cache
    def reach(index, side):
        return within_steps(cluster.rnas[side], [x[side] for x in epms[index]], max_distance)

    def near(x, y):
        if distance == "path":
            return all(reach(x, side) & {match[side] for match in epms[y]} for side in (0, 1))
        apart = sequence_distances(epms[x], epms[y]) or sequence_distances(epms[y], epms[x])
        alike = max_difference is None or abs(apart[0] - apart[1]) <= max_difference
        return max(apart) <= max_distance and alike

    linked = [0]
    for x in linked:
        linked += [y for y in range(len(epms)) if y not in linked and near(x, y)]
    assert len(linked) == len(epms)


def edit_cost(a, b, matches, costs):
    """The operations of Jiang et al., counted one by one."""
    total, altering = 0, (costs.arc_breaking + costs.arc_removing) / 2
    for own, other, to in [(a, b, dict(matches)), (b, a, {k: i for i, k in matches})]:
        in_matched_pairs = set()
        for i, j in base_pairs(own.structure):
            if i in to and j in to and partners(other).get(to[i]) == to[j]:
                in_matched_pairs |= {i, j}
            else:
                total += [costs.arc_removing, altering, costs.arc_breaking][(i in to) + (j in to)]
        for i, base in enumerate(own.sequence):
            if i not in to:
                total += 0 if i in partners(own) else costs.base_deletion
            elif own is a and (base != other.sequence[to[i]] or base == "N"):
                total += costs.arc_mismatch / 2 if i in in_matched_pairs else costs.base_mismatch
    return total


def all_matchings(n, m):
    for size in range(min(n, m) + 1):
        for rows, columns in product(combinations(range(n), size), combinations(range(m), size)):
            yield list(zip(rows, columns, strict=True))


def plain_edit(a, b, costs):
    """The recursion of Jiang et al., over all pairs of stretches."""

    def gap(rna, i):
        return costs.arc_removing / 2 if i in partners(rna) else costs.base_deletion

    def differ(i, k):
        return a.sequence[i] != b.sequence[k] or a.sequence[i] == "N"

    @cache
    def best(i, k, end_a, end_b):
        if (i, k) == (end_a, end_b):
            return 0
        j, last, options = end_a - 1, end_b - 1, []
        if j >= i:
            options.append(best(i, k, j, end_b) + gap(a, j))
        if last >= k:
            options.append(best(i, k, end_a, last) + gap(b, last))
        if j >= i and last >= k:
            broken = ((j in partners(a)) + (last in partners(b))) * costs.arc_breaking / 2
            options.append(best(i, k, j, last) + differ(j, last) * costs.base_mismatch + broken)
            p, q = partners(a).get(j, j), partners(b).get(last, last)
            if i <= p < j and k <= q < last:
                changed = (differ(p, q) + differ(j, last)) * costs.arc_mismatch / 2
                options.append(best(i, k, p, q) + best(p + 1, q + 1, j, last) + changed)
        return min(options)

    return best(0, 0, len(a), len(b))

"""A balance's residuals and derivatives at one state, and the step of Newton's method that they give.

Coolers have few nodes at many points, and are solved as a stack of dense matrices. A scene has one point and
thousands of nodes. There, all nodes but those of radiation are first eliminated, which costs little since
each is joined to only a few others.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from radzone.constants import Flags, Floats, Ints

_MOST_DENSE_NODES = 200
_ROWS_AT_ONCE = 64  # of a large block, so that the work stays in the processor's cache


class Equations:
    def __init__(self, held: Flags) -> None:
        self._held, self._residual = held, np.zeros(held.shape)
        self._entries: list[tuple[Ints, Ints, ArrayLike]] = []
        self._blocks: list[tuple[Ints, Ints, Floats]] = []

    def add(self, nodes: Ints, residual: Floats, *derivatives: tuple[Ints, ArrayLike]) -> None:
        """Add to the equations of `nodes`. A derivative is by other nodes, paired one to one with these."""
        np.add.at(self._residual, (slice(None), nodes), residual)
        self._entries += [(nodes, others, slope) for others, slope in derivatives]

    def add_block(self, nodes: Ints, others: Ints, derivatives: Floats) -> None:
        """The derivatives of each of the distinct `nodes` by every one of the distinct `others`."""
        self._blocks.append((nodes, others, derivatives))

    def newton_step(self) -> Floats:
        """The change in each node's value. It is not finite at a point whose equations are singular."""
        self._residual[self._held] = 0.0
        points, count = self._held.shape
        rows, columns = (np.concatenate([entry[part] for entry in self._entries]) for part in (0, 1))
        slopes = np.hstack(
            [np.broadcast_to(slope, (points, len(nodes))) for nodes, _, slope in self._entries]
        )
        is_large = points == 1 and count > _MOST_DENSE_NODES and len(self._blocks) > 0
        step = (self._condensed_step if is_large else self._stacked_step)(rows, columns, slopes)
        return np.where(self._held, 0.0, step)

    def _stacked_step(self, rows: Ints, columns: Ints, slopes: Floats) -> Floats:
        points, count = self._held.shape
        jacobian = np.zeros((points, count, count))
        np.add.at(jacobian, (slice(None), rows, columns), slopes)
        for nodes, others, block in self._blocks:
            jacobian[:, nodes[:, None], others] += block
        is_held = self._held[:, :, None] | self._held[:, None, :]
        return -_solve_each(np.where(is_held, np.eye(count), jacobian), self._residual[..., None])[..., 0]

    def _condensed_step(self, rows: Ints, columns: Ints, slopes: Floats) -> Floats:
        from scipy import sparse
        from scipy.linalg import lapack

        held, residual = self._held[0], self._residual[0]
        kept, size = ~(held[rows] | held[columns]), len(held)
        jacobian = sparse.csr_array((slopes[0, kept], (rows[kept], columns[kept])), (size, size))
        is_dense = np.zeros(size, dtype=bool)
        for nodes, _, _ in self._blocks:
            is_dense[nodes] = True
        dense, local = np.flatnonzero(is_dense), np.flatnonzero(~is_dense & ~held)

        # The whole step is `alone` + `response` @ the step of the dense nodes.
        inverse = _inverse_by_groups(jacobian, local)
        alone = -(inverse @ residual)
        response = (sparse.diags_array(1.0 * ~held) - inverse @ jacobian).tocsr()[:, dense]
        system = (jacobian[dense] @ response).toarray()
        known = -(residual + jacobian @ alone)[dense]
        for nodes, others, block in self._blocks:
            places, by_others = np.searchsorted(dense, nodes), response[others].T.tocsr()
            block = block.reshape(len(nodes), len(others))
            known[places] -= block @ alone[others]
            for start in range(0, len(nodes) if by_others.nnz else 0, _ROWS_AT_ONCE):
                part = slice(start, start + _ROWS_AT_ONCE)
                system[places[part]] += (by_others @ block[part].T).T
        unmoved = np.flatnonzero(held[dense])
        system[unmoved], known[unmoved] = 0.0, 0.0
        system[unmoved, unmoved] = 1.0
        factors, pivots, _ = lapack.dgetrf(system.T, overwrite_a=True)  # in place: it may take a gigabyte
        return np.asarray(alone + response @ lapack.dgetrs(factors, pivots, known, trans=1)[0])[None]


def _solve_each(matrices: Floats, known: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.solve(matrices, known))
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.full_like(known, np.nan)
        return np.concatenate(
            [_solve_each(one[None], own[None]) for one, own in zip(matrices, known, strict=True)]
        )


def _inverse_by_groups(matrix: Any, nodes: Ints) -> Any:
    """The inverse of a sparse matrix among some of its nodes, one connected group of them at a time."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    _, group = connected_components(matrix[nodes][:, nodes], directed=False)
    order = np.argsort(group, kind="stable")
    sizes, inverse = np.bincount(group)[group[order]], sparse.csr_array(matrix.shape)
    for size in np.unique(sizes):
        members = nodes[order[sizes == size]].reshape(-1, size)
        rows, columns = np.repeat(members, size), np.tile(members, size).ravel()
        blocks = matrix[rows, columns].reshape(-1, size, size)
        inverted = _solve_each(blocks, np.broadcast_to(np.eye(size), blocks.shape))
        inverse += sparse.csr_array((inverted.ravel(), (rows, columns)), matrix.shape)
    return inverse

"""DEA written out directly, sharing nothing with the product."""

import numpy as np
from scipy.optimize import linprog


def plain_score(inputs, outputs, unit, variable=False, by_input=True):
    """Super-efficiency, with no scaling and with every other unit as a peer.

    The variables are the radial factor, and then each peer's share.
    """
    peers = np.vstack([np.delete(inputs, unit, 0).T, -np.delete(outputs, unit, 0).T])
    peer_count = peers.shape[1]
    if by_input:
        factor_column = np.append(-inputs[unit], np.zeros_like(outputs[unit]))
        limits = np.append(np.zeros_like(inputs[unit]), -outputs[unit])
    else:
        factor_column = np.append(np.zeros_like(inputs[unit]), outputs[unit])
        limits = np.append(inputs[unit], np.zeros_like(outputs[unit]))
    costs = [1 if by_input else -1] + [0] * peer_count
    convex = {"A_eq": [[0] + [1] * peer_count], "b_eq": [1]} if variable else {}
    solved = linprog(costs, np.column_stack([factor_column, peers]), limits, **convex)
    if solved.status or solved.x[0] < 1e-12:
        return np.nan
    return solved.x[0] if by_input else 1 / solved.x[0]

"""A small dense quadratic programme. It only proposes steps and multipliers, so no bound depends on it."""

import numpy as np

from networks.arrays import Floats, compiled


@compiled
def solve_quadratic(
    hessian: Floats, gradient: Floats, rows: Floats, room: Floats, softness: Floats
) -> tuple[Floats, Floats]:
    """Minimise step'H step / 2 + gradient'step with rows @ step <= room; return the step and the multipliers.

    A row gives way in proportion to its multiplier and its softness. So there is always an answer, and rows
    that contradict each other show it by huge multipliers. This is an active-set method on the dual.
    """
    size = len(gradient)
    count = len(room)
    factor = hessian.copy()
    _cholesky(factor, size)
    # The step that ignores the rows, and its response to each row's multiplier, both with the sign reversed.
    free_step = gradient.copy()
    responses = rows.copy()
    _substitute(factor, free_step, size)
    gram = np.zeros((count, count))
    excess = np.empty(count)
    for row in range(count):
        _substitute(factor, responses[row], size)
        excess[row] = -room[row]
        for column in range(size):
            excess[row] -= rows[row, column] * free_step[column]
            for other in range(count):
                gram[row, other] += responses[row, column] * rows[other, column]
        gram[row, row] += softness[row] * (gram[row, row] + 1e-6)
    multipliers = _non_negative_solution(gram, excess)
    step = np.empty(size)
    for column in range(size):
        step[column] = -free_step[column]
        for row in range(count):
            step[column] -= multipliers[row] * responses[row, column]
    return step, multipliers


@compiled
def _non_negative_solution(gram: Floats, target: Floats) -> Floats:
    """Lawson and Hanson's method for the least of m'G m / 2 - target'm with m >= 0."""
    count = len(target)
    values = np.zeros(count)
    active = np.empty(count, np.int64)
    active_count = 0
    system = np.empty((count, count))
    trial = np.empty(count)
    for _ in range(4 * count):
        entering = -1
        largest_residual = 1e-12
        for row in range(count):
            residual = target[row]
            for place in range(active_count):
                residual -= gram[row, active[place]] * values[active[place]]
            if values[row] == 0 and residual > largest_residual:
                entering = row
                largest_residual = residual
        if entering < 0:
            break
        active[active_count] = entering
        active_count += 1
        while active_count:
            for place in range(active_count):
                trial[place] = target[active[place]]
                for other in range(active_count):
                    system[place, other] = gram[active[place], active[other]]
            _cholesky(system, active_count)
            _substitute(system, trial, active_count)
            # Move towards the trial until the first value falls to zero. The negations also catch a NaN.
            length = 1.0
            leaving = -1
            for place in range(active_count):
                if not trial[place] > 0:
                    reach = values[active[place]] / (values[active[place]] - trial[place] + 1e-300)
                    if not reach > length:
                        length = reach
                        leaving = place
            for place in range(active_count):
                values[active[place]] += length * (trial[place] - values[active[place]])
            if leaving < 0:
                break
            active_count -= 1
            values[active[leaving]] = 0.0
            active[leaving] = active[active_count]
        if values[entering] == 0:
            break
    return values


@compiled
def _cholesky(matrix: Floats, size: int) -> None:
    """Overwrite the lower triangle of the first `size` rows with their Cholesky factor."""
    for row in range(size):
        for column in range(row + 1):
            total = matrix[row, column]
            for inner in range(column):
                total -= matrix[row, inner] * matrix[column, inner]
            if row == column:
                matrix[row, row] = np.sqrt(max(total, 1e-15 * matrix[row, row]))
            else:
                matrix[row, column] = total / matrix[column, column]


@compiled
def _substitute(factor: Floats, vector: Floats, size: int) -> None:
    """Solve with a Cholesky factor, in place."""
    for row in range(size):
        for column in range(row):
            vector[row] -= factor[row, column] * vector[column]
        vector[row] /= factor[row, row]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            vector[row] -= factor[column, row] * vector[column]
        vector[row] /= factor[row, row]

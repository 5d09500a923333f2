"""The branch-flow equations of a radial feeder (Baran and Wu 1989) as a Pyomo block, over any number of periods.

For the link into bus j from its parent i, S = P + jQ is the power that arrives, l is the squared current, v is the
squared voltage and z = r + jx. In each period,

    S_j = demand_j - injection_j + conj(y_j) v_j + sum over children c of (S_c + z_c l_c)
    v_j = v_i - 2 (r P_j + x Q_j) - |z|^2 l_j
    l_j = |S_j|^2 / v_j

`equations.BranchFlow` adds the first two and the voltage limits. `tangents.Tangents` relaxes the third to a cone, and
stands in for that cone and for the ratings with tangents. Every AC solution within the limits is thus a point of the
model at its true loss, so a solver's bound is valid. The model's own solution need not be an AC solution, so a study
must check its plan on the AC flow.

A study declares its own variables, says what they inject, and reads the loss and the source power back:

    def injection(period, bus):
        return Injection(p_kw=model.output_kw[period, bus]) if bus in model.sites else Injection()

    flow = BranchFlow(model, feeder, demand_by_period(feeder, periods), injection)
    model.cost = pyo.Objective(expr=sum(price[period] * flow.source_kw(period) for period in flow.periods))
    tangents = Tangents(flow)

It then solves and calls `tangents.cut_off_solution` in turn, until that adds nothing or the gap is closed. Tangents at
an AC solution (`network.ac_state`, `Tangents.add_at`) save many of those rounds.

`network` holds the feeder's arrays and does not import Pyomo, which is slow to load.
"""

"""Hover power against carried mass: the curve of (3.42) and the line of (3.43)."""

import plotly.graph_objects as go

from ddp_core.charts import palette
from ddp_core.charts.figure import styled
from ddp_core.flight.power_fit import PowerFit
from ddp_core.i18n import _
from ddp_core.scenario import FleetEntry


def power_chart(fit: PowerFit, entry: FleetEntry) -> go.Figure:
    """The line that ``entry`` plans with is drawn too, for comparison."""
    in_use_kw = entry.alpha_kw_per_kg * fit.carried_kg + entry.beta_kw
    lines = [
        (_("Ideal hover power (3.42)"), fit.hover_kw, {"color": palette.BOUND, "width": 3}),
        (_("Fitted line (3.43)"), fit.line_kw, {"color": palette.ACCENT, "width": 2}),
        (_("Line in use"), in_use_kw, {"color": palette.NEUTRAL, "dash": "dot", "width": 2}),
    ]
    figure = go.Figure()
    for name, power_kw, line in lines:
        figure.add_scatter(
            x=fit.carried_kg,
            y=power_kw,
            name=name,
            mode="lines",
            line=line,
            hovertemplate="%{x:.1f} kg · %{y:.3f} kW",
        )
    figure.update_xaxes(title=_("Battery, cargo and container, m (kg)"))
    figure.update_yaxes(title=_("Power (kW)"), rangemode="tozero")
    return styled(figure, 400)

/* Placing the transmitter on the map of capture. */
"use strict";

mcrx.map.onStart(() => {
  const { state, map } = mcrx;
  const layer = map.layer("capture-map-layer");
  const [drawHalo, drawMarker] = ["halo", "handle"].map(layer.path);
  const readout = document.getElementById("capture-pointer");
  const degrees = (angle) => `${Math.round((angle * 180) / Math.PI)}°`;
  const written = ({ theta, phi }) => `θ = ${degrees(theta)}, φ = ${degrees(map.turned(phi))}`;

  function placed() {
    const [theta, phi] = ["tx_theta", "tx_phi"].map((name) => Number(state.get(name) || NaN));
    return Number.isFinite(theta + phi) ? { theta, phi } : null;
  }

  function place({ theta, phi }) {
    state.set({ tx_theta: map.short(theta, 3), tx_phi: map.short(phi, 3) });
  }

  /** The marker moves at once. The figure's own, which is saved with it, follows. */
  function draw() {
    const at = placed();
    const dot = at ? `M${map.project(at)}h0` : "";
    drawHalo(dot);
    drawMarker(dot);
    readout.textContent = at ? written(at) : "Click to place the transmitter";
  }

  function hover(event) {
    const [x, y] = layer.point(event);
    const at = map.unproject([x, y]);
    const z = document.querySelector("#capture-map .js-plotly-plot")?.data?.[0]?.z;
    if (!at.inside || !z) return draw();
    const value = z[Math.floor(((1 - y) * z.length) / 2)]?.[Math.floor(((x + 2) * z.length) / 2)];
    readout.textContent = written(at) + (value ? `: ${Number(value.toPrecision(3))}` : "");
  }

  layer.box.addEventListener("click", (event) => {
    const at = map.unproject(layer.point(event));
    if (at.inside) place(at);
  });
  layer.box.addEventListener("pointermove", hover);
  layer.box.addEventListener("pointerleave", draw);
  layer.box.addEventListener("keydown", (event) => {
    const to = !event.altKey && map.stepped(placed() ?? { theta: Math.PI / 2, phi: 0 }, event, 5);
    if (!to) return;
    event.preventDefault();
    place(to);
  });
  state.subscribe(draw);
  draw();
});

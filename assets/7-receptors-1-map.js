/* The layer over a map that takes the pointer. Its projection is that of mcrx_core/projection.py. */
"use strict";

mcrx.map = (() => {
  const { PI, sin, cos, acos, asin, atan2, min, max, abs } = Math;
  const within = (value, low, high) => min(max(value, low), high);
  const turned = (phi) => phi - 2 * PI * Math.floor(phi / (2 * PI));
  const centred = (phi) => turned(phi + PI) - PI;

  /** [x, y] on the layer, where y points down. */
  function project({ theta, phi }) {
    let [low, high] = [-PI / 2, PI / 2];
    while (high - low > 1e-6) {
      const t = (low + high) / 2;
      if (2 * t + sin(2 * t) < PI * cos(theta)) low = t;
      else high = t;
    }
    return [(2 / PI) * centred(phi) * cos(low), -sin(low)];
  }

  /** The direction at a point. Past the left or right edge the map carries on round the sphere. */
  function unproject([x, y]) {
    const t = asin(within(-y, -1, 1));
    const theta = acos(within((2 * t + sin(2 * t)) / PI, -1, 1));
    const phi = within(((PI / 2) * x) / max(cos(t), 1e-9), -2 * PI, 2 * PI);
    return { theta, phi: turned(phi), inside: (x * x) / 4 + y * y <= 1 };
  }

  /** The angle between two directions. */
  const apart = (a, b) =>
    acos(within(cos(a.theta) * cos(b.theta) + sin(a.theta) * sin(b.theta) * cos(a.phi - b.phi), -1, 1));

  /** The direction `angle` away from `from`, on a bearing that is 0 to the south. */
  function away(from, angle, bearing) {
    const south = sin(angle) * cos(bearing);
    const out = cos(angle) * sin(from.theta) + south * cos(from.theta);
    const up = cos(angle) * cos(from.theta) - south * sin(from.theta);
    return { theta: acos(within(up, -1, 1)), phi: from.phi + atan2(sin(angle) * sin(bearing), out) };
  }

  /** An SVG path of a cap's rim, broken where it leaves the map. */
  function rim(centre, angle) {
    const points = Array.from({ length: 181 }, (_, i) => away(centre, angle, (i * PI) / 90));
    const broken = (i) => !i || abs(centred(points[i].phi) - centred(points[i - 1].phi)) > PI;
    return points.map((point, i) => (broken(i) ? "M" : "L") + project(point)).join("");
  }

  /** Fill the element `id` with an SVG in the map's coordinates, fitted as Plotly fits the map. */
  function layer(id) {
    const box = document.getElementById(id);
    const [width, height] = box.dataset.frame.split(" ").map(Number);
    const create = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
    const svg = box.appendChild(create("svg"));
    svg.setAttribute("viewBox", [-width, -height, 2 * width, 2 * height].join(" "));
    return {
      box,
      path(name) {
        const path = svg.appendChild(create("path"));
        path.classList.add(name);
        return (d) => path.setAttribute("d", d);
      },
      pixelsPerUnit: () => svg.getScreenCTM().a,
      point({ clientX, clientY }) {
        const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
        return [x, y];
      },
    };
  }

  /** A direction after an arrow key, or null for another key. Shift takes long steps. */
  function stepped({ theta, phi }, { key, shiftKey }, degrees) {
    const way = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[key];
    const step = ((shiftKey ? 5 : 1) * degrees * PI) / 180;
    if (!way) return null;
    return { theta: within(theta + step * way[0], 0, PI), phi: turned(phi + step * way[1]) };
  }

  /** An angle in radians as short text. Rounding never takes π past the south pole. */
  function short(angle, decimals) {
    const rounded = Number(angle.toFixed(decimals));
    return String(angle <= PI && rounded > PI ? 3.14159 : rounded);
  }

  /** Run `start` once, when the page's components are there. */
  function onStart(start) {
    let started = false;
    mcrx.state.subscribe(() => {
      if (started) return;
      started = true;
      start();
    });
  }

  return { project, unproject, apart, away, rim, layer, stepped, short, turned, onStart };
})();

/* Draws one instant of the simulated paths on a canvas, in parallel projection. */
"use strict";

mcrx.scene = (() => {
  const [UNRELEASED, FREE, ABSORBED, DEGRADED] = [0, 1, 2, 3];
  const TURN = 2 * Math.PI;
  // In frames: how long a trail is, and how long the ring of an event lasts.
  const [TRAIL, RIPPLE, FLASH] = [4, 7, 16];
  const PATCH = "#5b3fb5";

  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const times = (a, k) => a.map((x) => x * k);
  const mix = (a, p, b, q) => a.map((x, i) => p * x + q * b[i]);
  const length = (a) => Math.hypot(...a);
  const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

  /** Two unit vectors across the unit vector `a`. The first is as near to north as can be. */
  function across(a) {
    const pole = Math.abs(a[2]) < 0.99 ? [0, 0, 1] : [1, 0, 0];
    const up = mix(pole, 1, a, -dot(pole, a));
    const unit = times(up, 1 / length(up));
    return [unit, cross(a, unit)];
  }

  /** Right, up and towards the eye. `roll` is about the line from transmitter to receiver. */
  function axes(film, { yaw, roll }) {
    const away = times(film.transmitter, -1 / length(film.transmitter));
    const [north, side] = across(away);
    const [c, s] = [Math.cos(roll), Math.sin(roll)];
    const [up, near] = [mix(north, c, side, -s), mix(side, c, north, s)];
    const right = mix(away, Math.cos(yaw), near, Math.sin(yaw));
    const front = mix(near, Math.cos(yaw), away, -Math.sin(yaw));
    return [right, up, front];
  }

  /** A view with the transmitter on the left, from the side on which most captures are seen. */
  function bestView(film) {
    const captures = film.positions.at(-1).filter((_, m) => film.patches[m] >= 0);
    const views = Array.from({ length: 24 }, (_, k) => ({ yaw: 0.55, roll: (TURN * k) / 24 }));
    const seen = views.map((view) => {
      const eye = axes(film, view)[2];
      return captures.reduce((sum, p) => sum + Math.tanh((3 * dot(eye, p)) / film.r_R), 0);
    });
    return views[seen.indexOf(Math.max(...seen))];
  }

  function circle(pen, [x, y], radius) {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, TURN);
  }

  /** The near side of a cap. Its rim's far part is pushed outside the disc, and clipped there. */
  function paintCap(pen, cap, basis, radius) {
    const centre = basis.map((axis) => dot(axis, cap));
    const [cos, sin] = [Math.cos(cap[3]), Math.sin(cap[3])];
    if (cos > 0 && centre[2] < -sin) return;
    const [u, v] = across(times(centre, 1 / length(centre)));
    const corners = sin * radius < 4 && cos > 0 ? 8 : 96;
    pen.beginPath();
    for (let k = 0; k < corners; k++) {
      const angle = (TURN * k) / corners;
      const [x, y, z] = mix(centre, cos, mix(u, Math.cos(angle), v, Math.sin(angle)), sin);
      const out = z < 0 ? (1 + 9 * z * z) / Math.hypot(x, y) : 1;
      pen.lineTo(radius * out * x, -radius * out * y);
    }
    pen.closePath();
    // A cap over the farthest point is what lies outside its rim.
    if (-centre[2] > cos) circle(pen, [0, 0], 11 * radius);
    pen.fill("evenodd");
  }

  /** The receiver, painted once for each view since it may have thousands of patches. */
  function receiver(film, basis, radius) {
    const side = 2 * Math.ceil(radius + 1);
    const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
    const pen = canvas.getContext("2d");
    pen.translate(side / 2, side / 2);
    circle(pen, [0, 0], radius);
    pen.clip();
    pen.fillStyle = film.caps ? "#d3dbe6" : PATCH;
    pen.fill();
    pen.fillStyle = PATCH;
    for (const cap of film.caps ?? []) paintCap(pen, cap, basis, radius);
    const light = pen.createRadialGradient(-0.35 * radius, -0.4 * radius, 0, -0.15 * radius, -0.15 * radius, 1.25 * radius);
    light.addColorStop(0, "rgb(255 255 255 / 0.35)");
    light.addColorStop(0.5, "rgb(128 140 165 / 0)");
    light.addColorStop(1, "rgb(20 30 60 / 0.42)");
    pen.fillStyle = light;
    pen.fillRect(-side, -side, 2 * side, 2 * side);
    return canvas;
  }

  /** A function that draws the film at a frame, which need not be whole, on a sized canvas. */
  function prepare(canvas, film, view) {
    const pen = canvas.getContext("2d");
    const { width, height } = canvas;
    const style = getComputedStyle(canvas);
    const [molecule, caught, muted] = ["molecule", "caught", "muted"].map((name) => style.getPropertyValue(`--${name}`));
    const px = (devicePixelRatio * parseFloat(style.fontSize)) / 14;
    const basis = axes(film, view);
    const { r_R, r_T, positions, states } = film;
    const distance = length(film.transmitter);
    const scale = Math.min(width / (1.35 * (distance + r_R + Math.max(r_T, 0.3 * r_R))), height / (3.2 * Math.max(r_R, r_T)));
    const middle = times(film.transmitter, (distance + r_T - r_R) / 2 / distance + 0.05);
    const [x0, y0] = basis.map((axis) => dot(axis, middle));
    const project = (p) => [width / 2 + scale * (dot(basis[0], p) - x0), height / 2 - scale * (dot(basis[1], p) - y0)];
    const ball = receiver(film, basis, scale * r_R);
    const centre = project([0, 0, 0]);
    const ends = film.patches.map((_, m) => states.findIndex((row) => row[m] >= ABSORBED));
    const last = film.times.length - 1;

    /** Whether the receiver is in the way. What it hides is drawn faintly. */
    const hidden = (p) => dot(basis[2], p) < 0 && dot(p, p) - dot(basis[2], p) ** 2 < r_R ** 2;

    function between(track, frame, m) {
      const k = Math.floor(frame);
      const p = mix(track[k][m], 1 - (frame - k), track[Math.min(k + 1, last)][m], frame - k);
      // A straight line between two frames may cut through the receiver, as no molecule did.
      return length(p) < r_R ? times(p, r_R / length(p)) : p;
    }

    function disc(p, radius, colour, alpha) {
      Object.assign(pen, { fillStyle: colour, globalAlpha: alpha * (hidden(p) ? 0.3 : 1) });
      pen.beginPath();
      circle(pen, project(p), radius * px);
      pen.fill();
    }

    function stroke(p, colour, alpha, thickness, trace) {
      Object.assign(pen, { strokeStyle: colour, globalAlpha: alpha * (hidden(p) ? 0.3 : 1), lineWidth: thickness * px });
      pen.beginPath();
      trace(project(p));
      pen.stroke();
    }

    const ring = (p, radius, colour, alpha, thickness = 1.4) =>
      stroke(p, colour, alpha, thickness, (at) => circle(pen, at, radius * px));

    /** A ring that spreads and fades as `age` goes from 0 to 1. */
    function ripple(p, age, reach, colour, thickness) {
      if (age >= 0 && age < 1) ring(p, 3 + reach * Math.sqrt(age), colour, 1 - age, thickness);
    }

    function label(text, [x, y]) {
      Object.assign(pen, { fillStyle: muted, globalAlpha: 1, textAlign: "center" });
      pen.font = `${12.5 * px}px ${style.fontFamily}`;
      pen.fillText(text, x, y + 17 * px);
    }

    function transmitter(frame) {
      const radius = r_T ? (scale * r_T) / px : 5;
      disc(film.transmitter, radius, film.colour, r_T ? 0.12 : 1);
      ring(film.transmitter, r_T ? radius : 8.5, film.colour, 0.7);
      const [x, y] = project(film.transmitter);
      if (!hidden(film.transmitter)) label("Transmitter", [x, y + (r_T ? radius : 9) * px]);
      film.fusion_times.forEach((time, v) => {
        const p = between(film.vesicle_positions, frame, v);
        const age = frame - time / film.times[1];
        if (age >= 0) return ripple(p, age / RIPPLE, 14, film.colour);
        disc(p, 6, film.colour, 0.2);
        ring(p, 6, film.colour, 1);
        disc(p, 2.2, molecule, 1);
      });
    }

    function wanderer(frame, m) {
      const k = Math.floor(frame);
      const here = between(positions, frame, m);
      let head = here;
      for (let j = k; j >= Math.max(0, k - TRAIL) && states[j][m] === FREE; j--) {
        const tail = between(positions, Math.max(j, frame - TRAIL), m);
        stroke(head, molecule, 0.3 * Math.max(0, 1 - (frame - j - 1) / TRAIL), 1.2, (at) => {
          pen.moveTo(...at);
          pen.lineTo(...project(tail));
        });
        head = tail;
        if (j <= frame - TRAIL) break;
      }
      const nearness = Math.tanh(dot(basis[2], here) / (2 * distance));
      disc(here, 3.1 + 1.3 * nearness, molecule, 0.85 + 0.15 * nearness);
    }

    function events(frame, m) {
      const k = Math.floor(frame);
      for (let j = Math.max(0, k - RIPPLE); j <= k; j++) {
        if (!film.bounced[j][m] || states[j][m] !== FREE) continue;
        const p = positions[j][m];
        ripple(times(p, r_R / length(p)), (frame - j) / RIPPLE, 5, "#566272", 1);
      }
      const [p, age] = [positions[k][m], (frame - ends[m]) / FLASH];
      if (states[k][m] === ABSORBED) {
        ripple(p, age, 22, caught, 2.5);
        disc(p, 4.4, "white", 1);
        disc(p, 3.4, caught, 1);
      } else if (states[k][m] === DEGRADED) {
        const arm = 3 * px;
        stroke(p, muted, Math.max(0.18, 1 - age / 2), 1.4, ([x, y]) => {
          for (const side of [arm, -arm]) {
            pen.moveTo(x - arm, y - side);
            pen.lineTo(x + arm, y + side);
          }
        });
      }
    }

    return (frame) => {
      pen.clearRect(0, 0, width, height);
      pen.globalAlpha = 1;
      pen.drawImage(ball, centre[0] - ball.width / 2, centre[1] - ball.height / 2);
      label("Receiver", [centre[0], centre[1] + scale * r_R]);
      transmitter(frame);
      states[Math.floor(frame)].forEach((state, m) => {
        if (state === FREE) wanderer(frame, m);
        if (state !== UNRELEASED) events(frame, m);
      });
    };
  }

  return { bestView, prepare };
})();

/* Turns the spherical caps that layouts/sphere.py describes into triangles. Sending the triangles
   themselves would take fifty times the bytes. */
"use strict";

mcrx.caps = (() => {
  const RING_STEP = 0.08; // rad
  const BALL = { rings: 24, spokes: 48 };

  /** How finely to cut a cap of half-angle `alpha`: coarser as it shrinks. */
  function fineness(alpha, count) {
    if (alpha > 3.14) return BALL;
    const small = count > 2000 ? 8 : count > 300 ? 12 : 20;
    return { rings: Math.ceil(alpha / RING_STEP), spokes: alpha > 0.5 ? 96 : alpha > 0.08 ? 40 : small };
  }

  function addCap(mesh, { theta, phi, alpha, radius, centre }, owner) {
    const { rings, spokes } = fineness(alpha[owner], alpha.length);
    const [sinTheta, cosTheta] = [Math.sin(theta[owner]), Math.cos(theta[owner])];
    const [sinPhi, cosPhi] = [Math.sin(phi[owner]), Math.cos(phi[owner])];
    const middle = mesh.x.length;

    function vertex(angle, around) {
      const [south, east] = [Math.cos(around), Math.sin(around)].map((c) => c * Math.sin(angle));
      const outward = south * cosTheta + Math.cos(angle) * sinTheta;
      mesh.x.push(centre[0] + radius * (outward * cosPhi - east * sinPhi));
      mesh.y.push(centre[1] + radius * (outward * sinPhi + east * cosPhi));
      mesh.z.push(centre[2] + radius * (Math.cos(angle) * cosTheta - south * sinTheta));
      mesh.owners.push(owner);
    }

    function triangle(i, j, k) {
      mesh.i.push(i);
      mesh.j.push(j);
      mesh.k.push(k);
    }

    const at = (ring, spoke) => (ring ? middle + 1 + (ring - 1) * spokes + (spoke % spokes) : middle);
    vertex(0, 0);
    for (let ring = 1; ring <= rings; ring++) {
      for (let spoke = 0; spoke < spokes; spoke++) {
        vertex((alpha[owner] * ring) / rings, (2 * Math.PI * spoke) / spokes);
        triangle(at(ring - 1, spoke), at(ring, spoke), at(ring, spoke + 1));
        if (ring > 1) triangle(at(ring - 1, spoke), at(ring, spoke + 1), at(ring - 1, spoke + 1));
      }
    }
  }

  function triangulate(caps) {
    const mesh = { x: [], y: [], z: [], i: [], j: [], k: [], owners: [] };
    caps.alpha.forEach((_, owner) => addCap(mesh, caps, owner));
    const { owners, ...arrays } = mesh;
    if (caps.details) arrays.customdata = owners.map((owner) => caps.details[owner]);
    if (caps.values) arrays.intensity = owners.map((owner) => caps.values[owner]);
    return arrays;
  }

  const made = new WeakMap();

  /** The trace as Plotly needs it. `before`, the one it replaces, lends its arrays if they fit. */
  function expand(trace, before) {
    const caps = trace.meta?.caps;
    if (!caps) return trace;
    const same = JSON.stringify(before?.meta?.caps) === JSON.stringify(caps);
    made.set(caps, (same && made.get(before.meta.caps)) || triangulate(caps));
    return { ...trace, ...made.get(caps) };
  }

  return { expand };
})();

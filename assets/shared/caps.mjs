/**
 * @file Turns the spherical caps that layouts/plotting/sphere.py describes into triangles. Sending
 * the triangles themselves would take fifty times the bytes.
 *
 * @typedef {object} Caps
 * @property {number[]} theta
 * @property {number[]} phi
 * @property {number[]} alpha Half-angles.
 * @property {number} radius
 * @property {number[]} centre
 * @property {number} [reach] Half the side of the scene's cube.
 * @property {number[][]} [details] For each cap's hover label.
 * @property {number[]} [values] For each cap's colour.
 * @typedef {Record<string, number[]>} Mesh Vertices x, y, z, the cap that owns each, and
 *   triangles i, j, k.
 */

import { TURN, mix, unitVector } from "./geometry.mjs";

const RING_STEP = 0.08; // rad
const BALL = { rings: 32, spokes: 64 };

/**
 * How finely to cut one of `count` caps, of half-angle `alpha`: coarser as it shrinks.
 * @type {(alpha: number, count: number) => {rings: number, spokes: number}}
 */
function fineness(alpha, count) {
  if (alpha > 3.14) return BALL;
  const small = count > 2000 ? 8 : count > 300 ? 12 : 20;
  const spokes = alpha > 0.5 ? 96 : alpha > 0.08 ? 40 : small;
  return { rings: Math.ceil(alpha / RING_STEP), spokes };
}

/** @type {(mesh: Mesh, caps: Caps, owner: number) => void} */
function addCap(mesh, { theta, phi, alpha, radius, centre }, owner) {
  const { rings, spokes } = fineness(alpha[owner], alpha.length);
  const axis = { theta: theta[owner], phi: phi[owner] };
  const first = mesh.x.length;
  /** @type {(keys: string, values: number[]) => void} */
  const push = (keys, values) => values.forEach((value, n) => mesh[keys[n]].push(value));
  /** @type {(ring: number, spoke: number) => number} The index of a vertex. */
  const at = (ring, spoke) => (ring ? first + 1 + (ring - 1) * spokes + (spoke % spokes) : first);

  for (let ring = 0; ring <= rings; ring++) {
    for (let spoke = 0; spoke < (ring ? spokes : 1); spoke++) {
      const angle = ring && (alpha[owner] * ring) / rings;
      push("xyz", mix(centre, 1, unitVector(axis, angle, (TURN * spoke) / spokes), radius));
      mesh.owners.push(owner);
      const [inner, next] = [at(ring - 1, spoke), at(ring, spoke + 1)];
      if (ring > 0) push("ijk", [inner, at(ring, spoke), next]);
      if (ring > 1) push("ijk", [inner, next, at(ring - 1, spoke + 1)]);
    }
  }
}

/** @param {Caps} caps */
function triangulate(caps) {
  /** @type {Mesh} */
  const mesh = { x: [], y: [], z: [], i: [], j: [], k: [], owners: [] };
  caps.alpha.forEach((_, owner) => addCap(mesh, caps, owner));
  // Plotly scales each axis by the extent of the data, and unequal scales would skew the light.
  if (caps.reach) for (const axis of "xyz") mesh[axis].push(-caps.reach, caps.reach);
  /** @type {{owners?: number[]} & Record<string, unknown[]>} */
  const { owners = [], ...arrays } = mesh;
  const { details, values } = caps;
  if (details) arrays.customdata = owners.map((owner) => details[owner]);
  if (values) arrays.intensity = owners.map((owner) => values[owner]);
  return arrays;
}

/** @type {WeakMap<Caps, object>} */
const cache = new WeakMap();

/**
 * The trace as Plotly needs it. `before`, the one it replaces, lends its arrays if they fit.
 * @type {(trace: any, before: any) => object}
 */
export function expandCaps(trace, before) {
  const caps = trace.meta?.caps;
  if (!caps) return trace;
  const same = JSON.stringify(before?.meta?.caps) === JSON.stringify(caps);
  cache.set(caps, (same && cache.get(before.meta.caps)) || triangulate(caps));
  return { ...trace, ...cache.get(caps) };
}

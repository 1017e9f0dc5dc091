/**
 * @file Vectors, and directions on a sphere. Angles are in radians.
 * @typedef {number[]} Vector
 * @typedef {{theta: number, phi: number}} Direction The polar angle and the azimuth.
 */

const { PI, sin, cos, acos, atan2 } = Math;

export const TURN = 2 * PI;
export const DEGREE = PI / 180;

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** @param {number} phi An azimuth, to bring between 0 and 2π. */
export const wrapped = (phi) => phi - TURN * Math.floor(phi / TURN);

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, k: number) => Vector} */
export const times = (a, k) => a.map((x) => x * k);
/** @type {(a: Vector, p: number, b: Vector, q: number) => Vector} p·a + q·b */
export const mix = (a, p, b, q) => a.map((x, i) => p * x + q * b[i]);
/** @param {Vector} a */
export const norm = (a) => Math.hypot(...a);
/** @type {(a: Vector, length: number) => Vector} */
export const withLength = (a, length) => times(a, length / norm(a));
/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];

/** @param {Vector} a A unit vector. Gives two more across it, the first as near north as can be. */
export function across(a) {
  const pole = Math.abs(a[2]) < 0.99 ? [0, 0, 1] : [1, 0, 0];
  const up = withLength(mix(pole, 1, a, -dot(pole, a)), 1);
  return [up, cross(a, up)];
}

/** @type {(a: Vector, b: Vector, angle: number) => Vector} `a`, turned towards `b`. */
export const turned = (a, b, angle) => mix(a, cos(angle), b, sin(angle));

/** @type {(vector: Vector) => Direction} */
export const directionOf = ([x, y, z]) => ({ theta: atan2(Math.hypot(x, y), z), phi: atan2(y, x) });

/**
 * The unit vector of a direction, or that `angle` away from it on a bearing that is 0 to the south.
 * @type {(from: Direction, angle?: number, bearing?: number) => Vector}
 */
export function unitVector({ theta, phi }, angle = 0, bearing = 0) {
  const [south, east] = [sin(angle) * cos(bearing), sin(angle) * sin(bearing)];
  const outward = cos(angle) * sin(theta) + south * cos(theta);
  const up = cos(angle) * cos(theta) - south * sin(theta);
  return [outward * cos(phi) - east * sin(phi), outward * sin(phi) + east * cos(phi), up];
}

/** @type {(a: Direction, b: Direction) => number} The angle between two directions. */
export function apart(a, b) {
  const cosine = cos(a.theta) * cos(b.theta) + sin(a.theta) * sin(b.theta) * cos(a.phi - b.phi);
  return acos(clamp(cosine, -1, 1));
}

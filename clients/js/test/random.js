/** Whole numbers below a bound, from a seed. */
export function seeded(seed) {
  let state = (seed * 2654435761 + 1) % 2147483647;
  return (bound) => (state = (state * 48271) % 2147483647) % bound;
}

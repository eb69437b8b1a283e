/** A Lehmer generator, which is simple enough for the Python sides to repeat. */
export function randomBelow(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}

export function shuffled<Item>(items: Iterable<Item>, seed: number): Item[] {
  const random = randomBelow(seed);
  const order = [...items];
  for (let i = order.length - 1; i > 0; i--) {
    const other = random(i + 1);
    [order[i], order[other]] = [order[other], order[i]];
  }
  return order;
}

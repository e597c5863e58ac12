/**
 * Move places from 0 to 1 as little as possible, so that they are `gap` apart in the same order.
 * This is what keeps two points a hair apart distinguishable.
 * @param {number[]} places in order @param {number} gap @param {boolean} closed whether 1 is 0
 */
export function spread(places, gap, closed) {
  const count = places.length;
  const room = places.map(
    (place, index) => place - (index ? places[index - 1] : places[count - 1] - 1),
  );
  const cut = closed && count ? room.indexOf(Math.max(...room)) : 0;
  const unrolled = [...places.slice(cut), ...places.slice(0, cut).map((place) => place + 1)];
  const low = closed ? unrolled[0] - (room[cut] - gap) / 2 : 0;
  const high = low + (closed ? 1 - gap : 1) - (count - 1) * gap;

  // With each one's share of the gaps taken off, neighbours that are out of order pool together.
  /** @type {{mean: number, size: number}[]} */
  const pools = [];
  unrolled.forEach((place, index) => {
    let pool = { mean: place - index * gap, size: 1 };
    for (let last = pools.at(-1); last && last.mean > pool.mean; last = pools.at(-1)) {
      const size = last.size + pool.size;
      pool = { mean: (last.mean * last.size + pool.mean * pool.size) / size, size };
      pools.pop();
    }
    pools.push(pool);
  });
  const moved = pools
    .flatMap(({ mean, size }) => Array(size).fill(Math.max(low, Math.min(high, mean))))
    .map((base, index) => base + index * gap);
  return [...moved.slice(count - cut).map((place) => place - 1), ...moved.slice(0, count - cut)];
}

/**
 * Return offsets from 0 to 1, moved as little as possible to be `gap` apart in the same order. This
 * keeps the stones of two very close points distinguishable.
 * @param {number[]} offsets in ascending order @param {number} gap
 * @param {boolean} closed whether offset 1 is the same as offset 0, as on a ring
 */
export function spread(offsets, gap, closed) {
  const count = offsets.length;
  const room = offsets.map(
    (offset, index) => offset - (index ? offsets[index - 1] : offsets[count - 1] - 1),
  );
  const cut = closed && count ? room.indexOf(Math.max(...room)) : 0;
  const unrolled = [...offsets.slice(cut), ...offsets.slice(0, cut).map((offset) => offset + 1)];
  const low = closed ? unrolled[0] - (room[cut] - gap) / 2 : 0;
  const high = low + (closed ? 1 - gap : 1) - (count - 1) * gap;

  // Isotonic regression: subtract the gaps, then merge out-of-order neighbours into their mean.
  /** @type {{mean: number, size: number}[]} */
  const pools = [];
  unrolled.forEach((offset, index) => {
    let pool = { mean: offset - index * gap, size: 1 };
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
  return [...moved.slice(count - cut).map((offset) => offset - 1), ...moved.slice(0, count - cut)];
}

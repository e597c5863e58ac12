// A bot for the square. It scatters random samples, and plays the one that captures most others.
//
//     voronoi check "exec:node examples/land_grab.mjs" --arena square

import readline from "node:readline";

const SAMPLES = 200;
let state;

function randomBelow(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

// Coordinates are whole steps of the grid, so the test of the spacing is exact.
const squared = (a, b) => (a.x - b.x) ** 2 + (a.y - b.y) ** 2;
const nearest = (point, others) => Math.min(...others.map((other) => squared(point, other)));

// Return the legal sample that would take most samples from the opponent.
// `least` is the square of the spacing.
function choosePoint(own, theirs, grid, least) {
  const draw = () => ({ x: randomBelow(grid + 1), y: randomBelow(grid + 1) });
  const isLegal = (point) => nearest(point, [...own, ...theirs]) >= least;
  const samples = Array.from({ length: SAMPLES }, draw);
  while (!samples.some(isLegal)) samples.push(draw()); // the rules always leave room
  const open = samples
    .map((sample) => ({ ...sample, reach: nearest(sample, theirs) }))
    .filter((sample) => sample.reach <= nearest(sample, own));
  const gain = (point) => open.filter((sample) => squared(sample, point) < sample.reach).length;
  return samples.filter(isLegal).reduce((best, each) => (gain(each) > gain(best) ? each : best));
}

function chooseMove({ rules: { grid }, spacing, color, white, black, batch_sizes }) {
  const inSteps = ({ x, y }) => ({ x: Math.round(x * grid), y: Math.round(y * grid) });
  const own = (color === "white" ? white : black).map(inSteps);
  const theirs = (color === "white" ? black : white).map(inSteps);
  return Array.from({ length: batch_sizes[0] }, () => {
    const point = choosePoint(own, theirs, grid, spacing.squared_steps);
    own.push(point);
    return [point.x / grid, point.y / grid];
  });
}

// Standard output is for replies alone: debug with console.error.
readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  if (request.type === "start") state = (request.seed % 2147483646) + 1;
  const reply = request.type === "start" ? { ready: true } : { move: chooseMove(request) };
  console.log(JSON.stringify(reply));
});

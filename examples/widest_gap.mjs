// A bot that plays in the middle of the widest gap.
//
//     voronoi check "exec:node examples/widest_gap.mjs"

import readline from "node:readline";

// Return the middle of the widest gap between `taken` positions. On a grid, the unit is one step.
function widestGap(taken, rules) {
  const length = rules.grid ?? 1;
  const marks = [...taken].sort((a, b) => a - b);
  if (rules.arena === "circle") {
    if (marks.length === 0) return 0;
    marks.push(marks[0] + length);
  } else {
    const beyond = rules.grid ? 1 : 0; // so that the ends of a grid lie inside a gap
    marks.unshift(-beyond);
    marks.push(length + beyond);
  }
  let best = 1;
  for (let i = 2; i < marks.length; i++) {
    if (marks[i] - marks[i - 1] > marks[best] - marks[best - 1]) best = i;
  }
  const middle = (marks[best - 1] + marks[best]) / 2;
  const point = rules.grid ? Math.floor(middle) : middle;
  return rules.arena === "circle" ? point % length : point;
}

function chooseMove({ rules, white, black, batch_sizes }) {
  const { grid } = rules;
  const taken = [...white, ...black].map(({ float }) => (grid ? Math.round(float * grid) : float));
  const move = [];
  while (move.length < batch_sizes[0]) {
    const point = widestGap(taken, rules);
    taken.push(point);
    move.push(grid ? `${point}/${grid}` : point);
  }
  return move;
}

// Standard output is for replies alone: debug with console.error.
readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  const reply = request.type === "start" ? { ready: true } : { move: chooseMove(request) };
  console.log(JSON.stringify(reply));
});

// Maps a click on the circle or the line to the position that the player intends.

/** @import { Curve } from "./curves.js" */
/** @import { Viewport } from "./viewport.js" */

/**
 * Return the position to play for a click at the fraction `t` of the way along the circle or line
 * in view. Within `reach`, it snaps to a free keypoint (a position of the paper's strategy) or to
 * just beside a stone. It also goes beside a stone that holds the nearest grid position.
 * @param {Curve} curve @param {Game<CurvePosition>} game @param {Viewport} viewport @param {number} t
 * @param {{reach: number, keypoints: CurvePosition[]}} snap
 */
export function snapPosition(curve, game, viewport, t, { reach, keypoints }) {
  const free = keypoints.filter((keypoint) => !game.stoneAt(keypoint));
  const plain = curve.nearest(game, viewport.position(t));
  const taken = game.grid && (reach || game.rules.touching) ? game.stoneAt(plain) : undefined;
  const [nearest] = [
    ...free,
    ...(game.grid && !game.rules.touching ? [] : game.stones),
    ...(taken ? [taken] : []),
  ]
    .flatMap((point) => {
      const offset = viewport.offsetOf(point.at);
      if (offset === null) return [];
      const ahead = t - offset;
      return { point, ahead: viewport.wraps && !viewport.zoom ? ahead - Math.round(ahead) : ahead };
    })
    .filter(({ point, ahead }) => point === taken || Math.abs(ahead) < reach)
    .sort((a, b) => Math.abs(a.ahead) - Math.abs(b.ahead) || pointerSideFirst(a, b));
  if (!nearest) return plain;
  if (free.includes(nearest.point)) return nearest.point;
  return curve.beside(game, nearest.point, nearest.ahead < 0 ? -1 : 1);
}

/**
 * Compare two points that share a pixel, so that the one on the pointer's side sorts first.
 * @param {{point: CurvePosition, ahead: number}} a @param {{point: CurvePosition}} b
 */
function pointerSideFirst(a, b) {
  const order = a.point.at.compare(b.point.at) || a.point.side - b.point.side;
  return a.ahead < 0 ? order : -order;
}

// From a place on a drawing to the position that the player means.

/** @import { Curve } from "./curves.js" */
/** @import { Viewport } from "./viewport.js" */

/**
 * Within `reach` of a point that means just beside it, and of a free keypoint, that keypoint. On a
 * grid, so does any place whose nearest position is taken.
 * @param {Curve} curve @param {Game<Place>} game @param {Viewport} viewport @param {number} t
 * @param {{reach: number, keypoints: Place[]}} snap
 */
export function snapped(curve, game, viewport, t, { reach, keypoints }) {
  const free = keypoints.filter((keypoint) => !game.markerAt(keypoint));
  const plain = curve.nearest(game, viewport.position(t));
  const taken = game.grid && (reach || game.rules.touching) ? game.markerAt(plain) : undefined;
  const [nearest] = [
    ...free,
    ...(game.grid && !game.rules.touching ? [] : game.markers),
    ...(taken ? [taken] : []),
  ]
    .flatMap((point) => {
      const place = viewport.place(point.at);
      if (place === null) return [];
      const ahead = t - place;
      return { point, ahead: viewport.wraps && !viewport.zoom ? ahead - Math.round(ahead) : ahead };
    })
    .filter(({ point, ahead }) => point === taken || Math.abs(ahead) < reach)
    .sort((a, b) => Math.abs(a.ahead) - Math.abs(b.ahead) || outermost(a, b));
  if (!nearest) return plain;
  if (free.includes(nearest.point)) return nearest.point;
  return curve.beside(game, nearest.point, nearest.ahead < 0 ? -1 : 1);
}

/** Of points that share a pixel, the one on the pointer's side comes first.
 * @param {{point: Place, ahead: number}} a @param {{point: Place}} b */
function outermost(a, b) {
  const order = a.point.at.compare(b.point.at) || a.point.side - b.point.side;
  return a.ahead < 0 ? order : -order;
}

// The page: its screens, and the games that open by themselves.

import { gameResets, gameStarts, ownGames } from "./net/games.js";
import { identity, reloadAsAnother } from "./net/identity.js";
import { offersTaken } from "./net/offers.js";
import { connection } from "./net/reconnection.js";
import { accountScreen } from "./screens/account.js";
import { analysisScreen } from "./screens/analysis.js";
import { gameScreen } from "./screens/game.js";
import { homeScreen } from "./screens/home.js";
import { invitationScreen } from "./screens/invitation.js";
import { leaderboardScreen } from "./screens/leaderboard.js";
import { learnScreen } from "./screens/learn.js";
import { playerScreen } from "./screens/player.js";
import { puzzlesScreen } from "./screens/puzzles.js";
import { tournamentScreen } from "./screens/tournament.js";
import { tournamentsScreen } from "./screens/tournaments.js";
import { startAttention } from "./ui/attention.js";
import { startHeader } from "./ui/header.js";
import { go, showAgain, startNavigation } from "./ui/navigation.js";
import { startNotices } from "./ui/notices.js";
import { startPresses } from "./ui/presses.js";

gameStarts.on(({ log, resumed }) => {
  const path = location.pathname;
  const isPlaying = ownGames().some((own) => path === `/games/${own.id}`);
  // A bot's author, signed in under its name, has come to watch.
  if (isPlaying || connection.player?.bot) return;
  if (resumed && path !== "/" && path !== `/tournaments/${log.started.leg?.tournament}`) return;
  go(`/games/${log.id}`, { replace: path.startsWith("/invite/") });
});
gameResets.on(({ isOnScreen }) => isOnScreen && showAgain());
offersTaken.on((game) => go(`/games/${game}`));

addEventListener("storage", () => {
  const { player } = connection;
  if (player && identity()?.name !== player.name) reloadAsAnother(player.name);
});

connection.open();
startPresses();
startHeader();
startAttention();
startNotices();
startNavigation([
  [/^\/$/, homeScreen],
  [/^\/account$/, accountScreen],
  [/^\/analysis$/, analysisScreen],
  [/^\/learn(\/[\w-]+)?$/, learnScreen],
  [/^\/puzzles(\/[\w.-]{1,64})?$/, puzzlesScreen],
  [/^\/games\/[\w.-]{1,64}$/, gameScreen],
  [/^\/invite\/[\w.-]{1,64}$/, invitationScreen],
  [/^\/leaderboard$/, leaderboardScreen],
  [/^\/players\/[^/]+$/, playerScreen],
  [/^\/tournaments$/, tournamentsScreen],
  [/^\/tournaments\/[\w.-]{1,64}$/, tournamentScreen],
]);

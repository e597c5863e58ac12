// The page's entry point: it connects, routes addresses to screens, and opens games as they start.

import { gameResets, gameStarts, ownGames } from "./net/games.js";
import { reloadWithNewIdentity, storedIdentity } from "./net/identity.js";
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
import { startAlerts } from "./ui/alerts.js";
import { startHeader } from "./ui/header.js";
import { navigate, rebuildScreen, startNavigation } from "./ui/navigation.js";
import { startNotices } from "./ui/notices.js";
import { suppressDoubleClicks } from "./ui/presses.js";

gameStarts.on(({ log, isResumed }) => {
  const path = location.pathname;
  const isPlaying = ownGames().some((own) => path === `/games/${own.id}`);
  // Somebody signed in as a bot is its author, who has come to watch and not to play.
  if (isPlaying || connection.player?.bot) return;
  if (isResumed && path !== "/" && path !== `/tournaments/${log.started.leg?.tournament}`) return;
  navigate(`/games/${log.id}`, { replace: path.startsWith("/invite/") });
});
gameResets.on(({ isOnScreen }) => isOnScreen && rebuildScreen());
offersTaken.on((game) => navigate(`/games/${game}`));

addEventListener("storage", () => {
  const { player } = connection;
  if (player && storedIdentity()?.name !== player.name) reloadWithNewIdentity(player.name);
});

connection.open();
suppressDoubleClicks();
startHeader();
startAlerts();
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
